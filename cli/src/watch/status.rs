//! The figures and messages that the page shows, as JSON.

use std::fmt::Display;
use std::path::Path;

use serde_json::{Value, json};
use sondage_runner::{Failure, Moment};

use crate::plot::function_of;
use crate::stored::Stored;
use crate::text::Exact;

const LISTED_FAILURES: usize = 20;
const LONGEST_MESSAGE: usize = 2000;
/// The rate is that of about the last tenth of the time, but of no fewer seconds than this.
const RATE_SECONDS: f64 = 5.0;

pub fn without_run(file: &Path, status: &str, message: impl Display) -> Value {
    json!({ "file": file.to_string_lossy(), "status": status, "messages": [message.to_string()] })
}

/// Numbers that are not finite become `null`.
pub fn of_run(file: &Path, stored: &Stored) -> Value {
    let snapshot = &stored.snapshot;
    let (data, now) = (&snapshot.data, snapshot.history.last());
    let failure = |failure: &Failure| {
        let inputs = data.input_names().iter().zip(&failure.point).map(|(name, &x)| format!("{name} = {}", Exact(x)));
        let message: String = failure.message.chars().take(LONGEST_MESSAGE).collect();
        json!({ "point": inputs.collect::<Vec<_>>().join(", "), "message": message })
    };
    let messages = [&snapshot.message].into_iter().chain(&snapshot.warnings).filter(|message| !message.is_empty());
    json!({
        "file": file.to_string_lossy(),
        "status": snapshot.status.name(),
        "messages": messages.collect::<Vec<_>>(),
        "task": stored.job.task.name(),
        "function": function_of(stored),
        "problem": [&snapshot.problem, &snapshot.identity, &data.input_names().join(","), &data.output_names().join(",")],
        "points": data.len(),
        "budget": stored.job.flags.points,
        "seconds": now.map(|now| now.seconds),
        "rate": rate(&snapshot.history),
        "overhead": now.map(|now| now.overhead),
        "loss": now.map(|now| now.loss),
        "estimated_error": now.and_then(|now| now.estimated_error),
        "non_finite": data.non_finite(),
        "failed": snapshot.failures.len(),
        "failures": snapshot.failures.iter().rev().take(LISTED_FAILURES).map(failure).collect::<Vec<_>>(),
    })
}

/// Points a second, of late. The stretch reaches back to a result, so that a slow function's rate is not zero.
fn rate(history: &[Moment]) -> Option<f64> {
    let now = history.last()?;
    let start = now.seconds - (now.seconds / 10.0).max(RATE_SECONDS);
    let then =
        history.iter().rev().find(|then| then.seconds <= start && then.points < now.points).unwrap_or(&history[0]);
    Some(now.points.saturating_sub(then.points) as f64 / (now.seconds - then.seconds))
}
