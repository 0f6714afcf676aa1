//! The words of a `--command`, with places for the inputs.

use std::env;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use super::ExternalError;
use crate::text::Exact;

const SHELL_OPERATORS: [&str; 9] = ["|", "||", "&&", "&", ";", "<", ">", ">>", "2>&1"];

#[derive(Debug)]
enum Piece {
    Text(String),
    Input(usize),
}

/// At least one word. It is split before anything is filled in, and no shell sees it.
#[derive(Debug)]
pub(super) struct Template(Vec<Vec<Piece>>);

impl Template {
    pub fn parse(template: &str, inputs: &[String]) -> Result<Self, ExternalError> {
        let words = shlex::split(template).ok_or(ExternalError::Quoting)?;
        let program = words.first().ok_or(ExternalError::Empty { flag: "--command" })?;
        let is_bare = |word: &str| template.split_whitespace().any(|typed| typed == word);
        if let Some(word) = words.iter().find(|word| SHELL_OPERATORS.contains(&word.as_str()) && is_bare(word)) {
            return Err(ExternalError::ShellSyntax { word: word.clone() });
        }
        let pieces = words.iter().map(|word| pieces(word, inputs)).collect::<Result<_, _>>()?;
        if !program.contains('{') && !can_run(program) {
            return Err(ExternalError::NoProgram { program: program.clone() });
        }
        Ok(Self(pieces))
    }

    pub fn fill(&self, point: &[f64]) -> Vec<String> {
        let text = |piece: &Piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Input(input) => Exact(point[*input]).to_string(),
        };
        self.0.iter().map(|word| word.iter().map(text).collect()).collect()
    }
}

/// Braces around anything but a name stay as they are, so that awk programs and JSON need no escapes.
fn pieces(word: &str, inputs: &[String]) -> Result<Vec<Piece>, ExternalError> {
    let is_name = |name: &str| {
        name.starts_with(|first: char| !first.is_ascii_digit())
            && name.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
    };
    let (mut pieces, mut rest) = (Vec::new(), word);
    while let Some((before, after)) = rest.split_once('{') {
        pieces.push(Piece::Text(before.into()));
        let escaped =
            after.strip_prefix('{').and_then(|inner| inner.split_once("}}")).filter(|(name, _)| is_name(name));
        let (name, following) = after.split_once('}').unwrap_or(("", after));
        let (piece, following) = if let Some((name, following)) = escaped {
            (Piece::Text(format!("{{{name}}}")), following)
        } else if let Some(input) = inputs.iter().position(|input| input == name) {
            (Piece::Input(input), following)
        } else if is_name(name) {
            return Err(ExternalError::UnknownName { name: name.into(), inputs: inputs.join(", ") });
        } else {
            (Piece::Text("{".into()), after)
        };
        pieces.push(piece);
        rest = following;
    }
    pieces.push(Piece::Text(rest.into()));
    Ok(pieces)
}

fn can_run(program: &str) -> bool {
    let is_executable =
        |path: &Path| path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0);
    if program.contains('/') {
        return is_executable(Path::new(program));
    }
    env::var_os("PATH").is_none_or(|path| env::split_paths(&path).any(|folder| is_executable(&folder.join(program))))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fill(template: &str) -> Result<Vec<String>, String> {
        let template = Template::parse(template, &["x".into(), "seed".into()]).map_err(|error| error.to_string())?;
        Ok(template.fill(&[0.1 + 0.2, 9007199254740991.0]))
    }

    #[test]
    fn inputs_are_filled_into_words_and_other_braces_stay() {
        let words = fill(r#"echo --x={x} '{"a": {"s": {seed}}}' {{x}} '$HOME; {print $1}' '>' {} {"#).unwrap();
        let json = r#"{"a": {"s": 9007199254740991}}"#;
        assert_eq!(words, ["echo", "--x=0.30000000000000004", json, "{x}", "$HOME; {print $1}", ">", "{}", "{"]);
    }

    #[test]
    fn mistakes_are_refused_before_anything_runs() {
        let mistakes = [
            ("echo {X}", "has {X}, but the inputs are x, seed; use one of those, or write {{X}}"),
            ("echo 'x", "unclosed quote"),
            (" ", "is empty"),
            ("echo {x} | cat", "runs no shell"),
            ("./no-such-program {x}", "not an executable file"),
        ];
        for (template, message) in mistakes {
            assert!(fill(template).unwrap_err().contains(message), "{template}");
        }
    }
}
