//! JSON with the slips that Python's users make, as a flat list of entries that know their lines.

use serde_json::{Map, Value};

use super::LpOptionsError;

/// A value with the line of its key. Within a group, the path is `group.key`.
pub struct Entry {
    pub line: usize,
    pub path: String,
    pub value: Value,
}

/// The entries in the order of the file. Objects under a path that `is_group` are opened.
pub fn entries(
    text: &str,
    is_group: fn(&str) -> bool,
    warnings: &mut Vec<String>,
) -> Result<Vec<Entry>, LpOptionsError> {
    let expected = "expected a JSON object such as {\"maxEval\": 20000}";
    let json = repair(text.trim_start_matches('\u{feff}'), warnings)?;
    match serde_json::from_str(&json) {
        Ok(Value::Object(object)) => {
            let mut entries = Vec::new();
            flatten(object, "", is_group, &mut entries);
            Ok(entries)
        }
        Ok(_) => Err(LpOptionsError { line: 1, problem: expected.to_owned() }),
        Err(_) if json.trim().is_empty() => {
            Err(LpOptionsError { line: 1, problem: format!("the file is empty; {expected}") })
        }
        Err(error) => {
            // The column would be that of the repaired text.
            let message = error.to_string();
            let cause = message.split(" at line ").next().unwrap_or_default();
            Err(LpOptionsError { line: error.line(), problem: format!("this is not valid JSON ({cause})") })
        }
    }
}

fn flatten(object: Map<String, Value>, prefix: &str, is_group: fn(&str) -> bool, entries: &mut Vec<Entry>) {
    for (key, value) in object {
        let (line, name) = untag(&key);
        let path = format!("{prefix}{name}");
        match value {
            Value::Object(inner) if is_group(&path) => flatten(inner, &format!("{path}."), is_group, entries),
            value => entries.push(Entry { line, path, value: without_tags(value) }),
        }
    }
}

/// serde_json keeps neither the line of a key nor a repeated key, so [`repair`] writes each as `"line token key"`.
fn untag(key: &str) -> (usize, &str) {
    let mut parts = key.splitn(3, ' ');
    (parts.next().and_then(|line| line.parse().ok()).unwrap_or(1), parts.nth(1).unwrap_or(key))
}

fn without_tags(value: Value) -> Value {
    match value {
        Value::Array(items) => items.into_iter().map(without_tags).collect(),
        Value::Object(object) => {
            object.into_iter().map(|(key, item)| (untag(&key).1.to_owned(), without_tags(item))).collect()
        }
        plain => plain,
    }
}

/// Strict JSON with each token in its old line.
fn repair(text: &str, warnings: &mut Vec<String>) -> Result<String, LpOptionsError> {
    let tokens: Vec<(usize, &str)> =
        (1..).zip(text.lines()).flat_map(|(line, text)| split(text).map(move |token| (line, token))).collect();
    let (mut json, mut written_line) = (String::new(), 1);
    for (index, &(line, token)) in tokens.iter().enumerate() {
        json.extend((written_line..line).map(|_| '\n'));
        written_line = line;
        let (next, mut warn) =
            (tokens.get(index + 1).map(|next| next.1), |what: String| warnings.push(format!("line {line}: {what}")));
        let mut read_as = |meant: &'static str| {
            warn(format!("`{token}` is not JSON; read as `{meant}`"));
            meant
        };
        match token {
            "True" => json += read_as("true"),
            "False" => json += read_as("false"),
            "None" => json += read_as("null"),
            "Infinity" | "np.inf" => json += read_as("\"np.inf\""),
            "," if matches!(next, Some("}" | "]")) => warn("the comma after the last entry is ignored".to_owned()),
            _ if token.starts_with('"') && next == Some(":") => json += &format!("\"{line} {index} {}", &token[1..]),
            _ if token.starts_with(['"', '{', '}', '[', ']', ',', ':'])
                || serde_json::from_str::<Value>(token).is_ok() =>
            {
                json += token
            }
            _ => {
                let problem = format!(
                    "{token:?} is not valid JSON; expected a plain number, true, false, or text in double quotes"
                );
                return Err(LpOptionsError { line, problem });
            }
        }
        if !matches!(token, "{" | "[" | "," | ":") && next.is_some_and(|next| !matches!(next, "}" | "]" | "," | ":")) {
            warnings.push(format!(
                "line {line}: a comma is missing after `{}`; read as if it were there",
                token.escape_debug()
            ));
            json.push(',');
        }
    }
    Ok(json)
}

/// The strings, marks and bare words of a line.
fn split(mut line: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        line = line.trim_start();
        let is_mark = |c: char| "{}[],:".contains(c);
        let length = match line.chars().next()? {
            '"' => {
                let mut escaped = true;
                let closes = |c: char| {
                    let is_end = c == '"' && !escaped;
                    escaped = c == '\\' && !escaped;
                    is_end
                };
                line.find(closes).map(|end| end + 1)
            }
            first if is_mark(first) => Some(1),
            _ => line.find(|c: char| c.is_whitespace() || is_mark(c) || c == '"'),
        };
        let (token, rest) = line.split_at(length.unwrap_or(line.len()));
        line = rest;
        Some(token)
    })
}
