//! `--command`: one process for each point.

use std::process::{Command, Stdio};
use std::time::Instant;

use sondage_runner::Context;

use super::process::{Launcher, Process, check_limits, describe_exit};
use super::template::Template;
use super::{ExternalError, output};
use crate::text::excerpt;

pub(super) struct PerPoint {
    template: Template,
    pub launcher: Launcher,
}

impl PerPoint {
    pub fn new(template: &str, inputs: &[String]) -> Result<Self, ExternalError> {
        Ok(Self { template: Template::parse(template, inputs)?, launcher: Launcher::new() })
    }

    pub fn evaluate(&self, point: &[f64], outputs: Option<usize>, context: &Context) -> Result<Vec<f64>, String> {
        let words = self.template.fill(point);
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).stdin(Stdio::null());
        let mut process =
            self.launcher.start(&mut command).map_err(|cause| format!("cannot start {}: {cause}", words[0]))?;
        match last_values(&mut process, outputs, context) {
            Ok(values) => {
                self.launcher.retire(process);
                Ok(values)
            }
            Err(deed) => Err(self.launcher.fail(process, &format!("`{}`", excerpt(&words.join(" "))), &deed)),
        }
    }
}

fn last_values(process: &mut Process, outputs: Option<usize>, context: &Context) -> Result<Vec<f64>, String> {
    let (start, mut last) = (Instant::now(), None);
    let status = loop {
        process.read_on(start);
        let outcome = process.outcome();
        last = std::iter::from_fn(|| process.lines.take()).last().or(last);
        match outcome {
            Some(status) => break status,
            None => check_limits(context)?,
        }
    };
    if !status.success() {
        let last_words = last.map(|line| format!(" after it printed `{}`", excerpt(&line)));
        return Err(describe_exit(status, context) + &last_words.unwrap_or_default());
    }
    let line = last.ok_or("printed nothing, but must print the values on stdout")?;
    let values = output::values(&line)
        .ok_or_else(|| format!("printed `{}` last, but its last line must hold only the values", excerpt(&line)))?;
    output::counted(values, outputs, &line)
}
