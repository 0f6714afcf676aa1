//! Option files of Lp-Adaptation, as users of its MATLAB and Python programs have them.

mod keys;
mod syntax;
#[cfg(test)]
mod tests;

use sondage_learners::{CenteringOptions, HitSchedule};

use keys::Draft;

/// What an options file asks for.
#[derive(Clone, Debug, PartialEq)]
pub struct LpOptions {
    /// The learner's settings. The learner checks their ranges.
    pub options: CenteringOptions,
    /// What was repaired or ignored.
    pub warnings: Vec<String>,
    /// `nOut`, which is also in `options`.
    pub outputs: Option<usize>,
    /// `verboseModulo`: the calls between messages of progress.
    pub progress_every: Option<usize>,
    /// `oracleInopts` as JSON, unless it is empty.
    pub oracle_options: Option<String>,
}

/// Why an options file cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {problem}")]
pub struct LpOptionsError {
    line: usize,
    problem: String,
}

/// Reads the text of an options file, for a start with `dimension` coordinates.
pub fn read(text: &str, dimension: usize) -> Result<LpOptions, LpOptionsError> {
    let mut warnings = Vec::new();
    let entries = syntax::entries(text, keys::is_group, &mut warnings)?;
    let mut draft = Draft { dimension, ..Draft::default() };
    let mut seen: Vec<(&str, usize)> = Vec::new();
    for syntax::Entry { line, path, value } in entries {
        let Some(key) = keys::find(&path) else {
            let nearest = keys::nearest(&path);
            warnings
                .push(format!("line {line}: unknown key {path:?} is ignored; the nearest known one is {nearest:?}"));
            continue;
        };
        if let Some((name, earlier)) = seen.iter().find(|(name, _)| *name == key.name()) {
            warnings.push(format!("line {line}: {name} was already given in line {earlier}; the later value is used"));
        }
        seen.push((key.name(), line));
        if !value.is_null() {
            key.apply(&mut draft, &value)
                .map_err(|problem| LpOptionsError { line, problem: format!("{path}: {problem}") })?;
        }
    }
    let Draft {
        mut options,
        schedule,
        schedule_is_on,
        names_schedule_kind,
        outputs,
        progress_every,
        oracle_options,
        ..
    } = draft;
    if schedule_is_on.unwrap_or(names_schedule_kind) {
        options = options.with_schedule(schedule);
    } else if schedule_is_on.is_none() && schedule != HitSchedule::default() {
        warnings.push("the schedule is ignored; turn it on with \"hitP_adapt_cond\": true".to_owned());
    }
    Ok(LpOptions { options, warnings, outputs, progress_every, oracle_options })
}
