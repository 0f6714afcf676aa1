//! The summary of a run or of a result file. Its keys are a promise to scripts.

use std::io::{self, Write};

use serde_json::{Map, Value, json};
use sondage_learners::{CenteringReport, Simd};
use sondage_runner::{Report, Snapshot, Status};

use crate::model::{Method, Part};

/// Keys in the order in which they are shown. A number that is not finite is null.
pub type Summary = Map<String, Value>;

macro_rules! summary {
    ($($key:literal: $value:expr),* $(,)?) => { Summary::from_iter([$(($key.to_owned(), json!($value))),*]) };
}

/// What a run that took `seconds` found.
pub fn of_run(report: &Report, seconds: f64, parts: &mut [Part]) -> Summary {
    let progress = &report.progress;
    let mut summary = summary! {
        "stop": report.stop.name(),
        "points": progress.points,
        "evaluated": progress.evaluated,
        "failed": progress.failed,
        "non_finite": progress.non_finite,
        "loss": progress.loss,
        "seconds": seconds,
        "overhead": progress.overhead,
        "ranks": report.ranks,
        "simd": Simd::detect().name(),
    };
    summary.extend(results(parts));
    summary
}

/// What a file holds. `seconds` is the sum over all runs.
pub fn of_snapshot(snapshot: &Snapshot, parts: &mut [Part]) -> Summary {
    let last = snapshot.history.last();
    let mut summary = summary! {
        "stop": if let Status::Stopped(stop) = &snapshot.status { Some(stop.name()) } else { None },
        "points": snapshot.data.len(),
        "failed": snapshot.failures.len(),
        "non_finite": snapshot.data.non_finite(),
        "loss": parts.iter_mut().map(|part| part.method.learner().loss()).fold(0.0, f64::max),
        "seconds": last.map(|moment| moment.seconds),
        "overhead": last.map(|moment| moment.overhead),
    };
    summary.extend(results(parts));
    summary
}

/// The learner's own keys. With several learners each key lists theirs, in the order of `children`, and
/// `estimated_error` is the largest.
fn results(parts: &mut [Part]) -> Summary {
    let errors = parts.iter_mut().filter_map(|part| part.method.learner().estimated_error());
    let mut summary = errors.reduce(f64::max).map(|error| summary! {"estimated_error": error}).unwrap_or_default();
    if let [only] = parts {
        summary.extend(result(&only.method));
        return summary;
    }
    let mut lists = Summary::new();
    for part in parts {
        let params: Summary = part.labels.iter().map(|(name, value)| (name.clone(), json!(value))).collect();
        let child = summary! {"children": json!({"params": params, "points": part.method.learner().data().len()})};
        for (key, value) in child.into_iter().chain(result(&part.method)) {
            lists.entry(key).or_insert(json!([])).as_array_mut().expect("every entry is a list").push(value);
        }
    }
    summary.extend(lists);
    summary
}

fn result(method: &Method) -> Summary {
    let number_or_list = |values: Vec<f64>| if let [only] = values[..] { json!(only) } else { json!(values) };
    match method {
        Method::Line(_) | Method::Mesh(_) | Method::Sweep(_) => Summary::new(),
        Method::Integral(learner) => {
            summary! {"integral": number_or_list(learner.integral()), "error": number_or_list(learner.error())}
        }
        Method::Mean(learner) => {
            summary! {"mean": learner.mean(), "std": learner.std(), "standard_error": learner.standard_error()}
        }
        Method::MeanCurve(learner) => {
            let means = learner.means();
            summary! {
                "at": means.iter().map(|point| point.x).collect::<Vec<_>>(),
                "mean": means.iter().map(|point| point.mean).collect::<Vec<_>>(),
                "std": means.iter().map(|point| point.std).collect::<Vec<_>>(),
                "standard_error": means.iter().map(|point| point.standard_error).collect::<Vec<_>>(),
            }
        }
        Method::Center(learner) => centering(&learner.report()),
    }
}

fn centering(report: &CenteringReport) -> Summary {
    let stages = report.stages.iter().map(|stage| {
        summary! {
            "hit_probability": stage.hit_probability,
            "evaluations": stage.evaluations,
            "hit_rate": stage.hit_rate,
            "center": stage.center,
            "radius": stage.radius,
            "volume": stage.ln_volume.exp(),
            "ln_volume": stage.ln_volume,
        }
    });
    summary! {
        "center": report.center,
        "center_feasible": report.center_feasible,
        "feasible_point": report.feasible_point,
        "volume": report.volume,
        "ln_volume": report.ln_volume,
        "volume_interval": report.volume_interval,
        "reliable": report.reliable,
        "doubt": report.doubt,
        "schedule_end": report.schedule_end.as_ref().map(ToString::to_string),
        "stages": stages.collect::<Vec<_>>(),
    }
}

/// Writes one JSON object, or a line for each key that has a value.
pub fn print_summary(summary: &Summary, json: bool, out: &mut dyn Write) -> io::Result<()> {
    if json {
        return writeln!(out, "{}", json!(summary));
    }
    for (key, value) in summary.iter().filter(|(_, value)| !value.is_null()) {
        let shown = match (key.as_str(), value.as_f64()) {
            ("seconds", Some(seconds)) => format!("{seconds:.3}"),
            ("overhead", Some(percent)) => format!("{percent:.1}%"),
            ("loss" | "error" | "estimated_error" | "standard_error", Some(small)) => format!("{small:.3e}"),
            _ => plain(value),
        };
        writeln!(out, "{:16} {}", key.replace('_', " "), shown.replace('\n', &format!("\n{:17}", "")))?;
    }
    Ok(())
}

/// A list longer than this is for scripts.
const MAX_LISTED: usize = 24;

fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Bool(yes) => if *yes { "yes" } else { "no" }.to_owned(),
        Value::Null => "none".to_owned(),
        Value::Array(items) if items.len() > MAX_LISTED => format!("{} values; --json lists them", items.len()),
        Value::Array(items) => {
            let flat = items.iter().all(|item| !item.is_object() && !item.is_array());
            items.iter().map(plain).collect::<Vec<_>>().join(if flat { ", " } else { "\n" })
        }
        Value::Object(fields) => {
            fields.iter().map(|(key, value)| format!("{key} {}", plain(value))).collect::<Vec<_>>().join("; ")
        }
        Value::Number(number) => number.to_string(),
    }
}
