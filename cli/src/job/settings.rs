//! Flags as the text that was given, which is how flags and job files are merged and stored.

use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, FromArgMatches};

use super::flags::{FUNCTION_FLAGS, Flags};

/// Each flag that was given, by its long name, with its values. A switch has none.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings(pub Vec<(String, Vec<String>)>);

/// A parser of [`Flags`] alone.
pub(super) fn parser() -> Command {
    Flags::augment_args(Command::new("sondage").no_binary_name(true).disable_help_flag(true))
}

impl Settings {
    /// The flags of a command line.
    pub fn given(matches: &ArgMatches) -> Self {
        let mut settings = Vec::new();
        for flag in parser().get_arguments() {
            let id = flag.get_id().as_str();
            if matches.value_source(id) == Some(ValueSource::CommandLine) {
                let values = matches.get_raw(id).into_iter().flatten().filter(|_| flag.get_action().takes_values());
                let values = values.map(|value| value.to_string_lossy().into_owned()).collect();
                settings.push((flag.get_long().unwrap_or(id).to_owned(), values));
            }
        }
        Self(settings)
    }

    /// Lets `newer` win. An axis or a parameter replaces the one of its name, and a function replaces any other.
    pub(super) fn override_with(&mut self, newer: Self) {
        let is_function = |flag: &str| FUNCTION_FLAGS.contains(&flag);
        if newer.0.iter().any(|(flag, _)| is_function(flag)) {
            self.0.retain(|(flag, _)| !is_function(flag));
        }
        for (flag, values) in newer.0 {
            match self.0.iter_mut().find(|(known, _)| *known == flag) {
                Some((_, old)) if flag == "var" || flag == "param" => replace_by_name(old, values),
                Some((_, old)) => *old = values,
                None => self.0.push((flag, values)),
            }
        }
    }

    /// The typed flags, or the first line of the parser's complaint.
    pub(super) fn parse(&self) -> Result<Flags, String> {
        let mut words = Vec::new();
        for (flag, values) in &self.0 {
            words.extend(values.is_empty().then(|| format!("--{flag}")));
            words.extend(values.iter().map(|value| format!("--{flag}={value}")));
        }
        parser().try_get_matches_from(words).and_then(|matches| Flags::from_arg_matches(&matches)).map_err(|error| {
            let message = error.render().to_string();
            message.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ").trim_end().to_owned()
        })
    }
}

fn replace_by_name(old: &mut Vec<String>, new: Vec<String>) {
    let name = |value: &str| value.split('=').next().unwrap_or_default().trim().to_owned();
    for value in new {
        match old.iter_mut().find(|known| name(known) == name(&value)) {
            Some(known) => *known = value,
            None => old.push(value),
        }
    }
}
