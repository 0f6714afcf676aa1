//! A job as TOML: what `sondage run` reads, and what a checkpoint keeps.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::settings::{Settings, parser};
use super::task::Task;
use crate::suggest::nearest;

/// The contents of a job file.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct JobFile {
    pub task: Task,
    pub settings: Settings,
    /// The text of the files that define the problem, by flag, so that a result can be read without them.
    pub files: BTreeMap<String, String>,
}

const TASKS: &str = "sample, integrate, average, sweep or center";

impl JobFile {
    /// Errors: the line, the cause and the remedy.
    pub fn parse(text: &str) -> Result<Self, String> {
        let at = |span: Range<usize>, problem: String| {
            format!("line {}: {problem}", text.bytes().take(span.start).filter(|&byte| byte == b'\n').count() + 1)
        };
        let document = DeTable::parse(text).map_err(|error| {
            at(error.span().unwrap_or_default(), format!("{}; write key = value, with text in quotes", error.message()))
        })?;
        let entries = in_order(document.get_ref());
        let Some((_, span, named)) = entries.iter().find(|(key, ..)| key.eq_ignore_ascii_case("task")) else {
            return Err(format!("the job names no task; begin with a line such as task = \"sample\" ({TASKS})"));
        };
        let task = named.as_str().and_then(|name| Task::named(&name.trim().to_lowercase()));
        let task = task.ok_or_else(|| at(span.clone(), format!("the task must be {TASKS}")))?;
        let mut job = Self { task, settings: Settings::default(), files: BTreeMap::new() };
        for (key, span, value) in entries {
            job.add(&key.to_lowercase().replace('_', "-"), value).map_err(|problem| at(span, problem))?;
        }
        Ok(job)
    }

    fn add(&mut self, key: &str, value: &DeValue) -> Result<(), String> {
        let parser = parser();
        let flag = match (key, value) {
            ("task", _) => return Ok(()),
            ("files", DeValue::Table(files)) => {
                for (flag, _, text) in in_order(files) {
                    self.files.insert(flag.to_owned(), word(text)?);
                }
                return Ok(());
            }
            _ => parser.get_arguments().find(|flag| flag.get_long() == Some(key) && self.task.takes(key)),
        };
        let Some(flag) = flag else {
            let keys = parser.get_arguments().filter_map(|flag| flag.get_long()).filter(|key| self.task.takes(key));
            return Err(format!(
                "`{key}` is not a key of {}; the nearest is `{}`",
                self.task.name(),
                nearest(key, keys)
            ));
        };
        if self.settings.0.iter().any(|(known, _)| known == key) {
            return Err(format!("`{key}` is given twice; remove one"));
        }
        let values = match (flag.get_action().takes_values(), value) {
            (false, DeValue::Boolean(true)) => Vec::new(),
            (false, DeValue::Boolean(false)) => return Ok(()),
            (false, _) => return Err(format!("`{key}` must be true or false, without quotes")),
            (true, DeValue::Table(named)) if key == "var" || key == "param" => {
                let separator = if key == "var" { ":" } else { "," };
                let entry = |(name, _, value)| Ok(format!("{name}={}", words(value)?.join(separator)));
                in_order(named).into_iter().map(entry).collect::<Result<_, String>>()?
            }
            (true, _) => words(value).map_err(|problem| format!("`{key}`: {problem}"))?,
        };
        if values.is_empty() && flag.get_action().takes_values() {
            return Ok(());
        }
        // Each key is tried alone, so that a bad value is reported with its line.
        let alone = Settings(vec![(key.to_owned(), values)]);
        alone.parse()?;
        self.settings.0.extend(alone.0);
        Ok(())
    }

    /// The inverse of [`JobFile::parse`].
    pub fn to_toml(&self) -> String {
        let quoted = |text: &String| toml::Value::from(text.as_str()).to_string();
        let mut toml = format!("task = \"{}\"\n", self.task.name());
        for (flag, values) in &self.settings.0 {
            let _ = match values.as_slice() {
                [] => writeln!(toml, "{flag} = true"),
                [value] => writeln!(toml, "{flag} = {}", quoted(value)),
                _ => writeln!(toml, "{flag} = [{}]", values.iter().map(quoted).collect::<Vec<_>>().join(", ")),
            };
        }
        for (flag, text) in &self.files {
            let _ = writeln!(toml, "files.{flag} = {}", quoted(text));
        }
        toml
    }
}

/// The keys of a table as they were written, since the order of axes is the order of columns.
fn in_order<'a, 'text>(table: &'a DeTable<'text>) -> Vec<(&'a str, Range<usize>, &'a DeValue<'text>)> {
    let mut entries: Vec<_> =
        table.iter().map(|(key, value)| (&**key.get_ref(), key.span(), value.get_ref())).collect();
    entries.sort_by_key(|(_, span, _)| span.start);
    entries
}

fn words(value: &DeValue) -> Result<Vec<String>, String> {
    match value {
        DeValue::Array(items) => items.iter().map(Spanned::get_ref).map(word).collect(),
        single => Ok(vec![word(single)?]),
    }
}

fn word(value: &DeValue) -> Result<String, String> {
    match value {
        DeValue::String(text) => Ok(text.to_string()),
        DeValue::Integer(integer) => {
            i128::from_str_radix(integer.as_str(), integer.radix()).map(|n| n.to_string()).map_err(|e| e.to_string())
        }
        DeValue::Float(float) => Ok(float.as_str().to_owned()),
        DeValue::Datetime(time) => Ok(time.to_string()),
        other => Err(format!("expected a number or text, but found a {}", other.type_str())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_reads_back_from_its_own_text() {
        let text = "task = 'sample'\nexpr = ['-x', \"y\\n\"]\nKeep_Going = true\njson = false\npoints = 1e3\n\
                    files.hull = \"x,y\\n\\\"'''\"\n[var]\ny = [1e-3, 1_0, 'log']\nx = '-1:1'\n[param]\na = [1, 2.5]";
        let job = JobFile::parse(text).unwrap();
        let flags = job.settings.parse().unwrap();
        let vars: Vec<_> = flags.var.iter().map(|var| format!("{}={}", var.name, var.axis)).collect();
        assert_eq!(vars, ["y=0.001:10.0:log", "x=-1.0:1.0"]);
        assert_eq!((flags.points, flags.keep_going, flags.json), (Some(1000), true, false));
        assert_eq!(flags.param[0].values, [1.0, 2.5]);
        assert_eq!(JobFile::parse(&job.to_toml()).unwrap(), job);
    }

    #[test]
    fn a_mistake_gets_its_line() {
        let cases = [
            ("poinst = 5", "line 3: `poinst` is not a key of sample; the nearest is `points`"),
            ("rtol = 0.1", "line 3: `rtol` is not a key of sample"),
            ("points = -5", "line 3: invalid value '-5' for '--points <N>': expected a whole number"),
            ("json = 'yes'", "line 3: `json` must be true or false"),
            ("expr = x + 1", "line 3: "),
            ("out = ['a', 'b']", "line 3: the argument '--out <FILE.h5>' cannot be used multiple times"),
        ];
        for (line, message) in cases {
            let problem = JobFile::parse(&format!("# A job\ntask = 'sample'\n{line}\n")).unwrap_err();
            assert!(problem.starts_with(message), "{problem}");
        }
        assert!(JobFile::parse("points = 5").unwrap_err().contains("names no task"));
    }
}
