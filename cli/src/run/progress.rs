//! Progress on stderr: a bar on a terminal, and an occasional line in a log.

use std::io::{IsTerminal, stderr};
use std::time::{Duration, SystemTime};

use indicatif::{HumanCount, HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};
use sondage_runner::Progress;

use crate::messages::say;

/// A log gets its first line after this time. The gaps then double, up to [`LONGEST_GAP`].
const FIRST_LINE: Duration = Duration::from_secs(2);
const LONGEST_GAP: Duration = Duration::from_secs(300);
const BAR_STEPS: f64 = 1000.0;

pub(super) struct Display {
    budget: Option<usize>,
    deadline: Option<SystemTime>,
    bar: Option<ProgressBar>,
    next_line: Duration,
}

impl Display {
    /// For a run that ends after `budget` points or at `deadline`, if not before.
    pub fn new(budget: Option<usize>, deadline: Option<SystemTime>) -> Self {
        let bar = stderr().is_terminal().then(|| {
            let bounded = budget.is_some() || deadline.is_some();
            let template = if bounded { "{bar:12} {wide_msg}" } else { "{spinner} {wide_msg}" };
            let style = ProgressStyle::with_template(template).expect("the template is valid");
            ProgressBar::new(BAR_STEPS as u64).with_style(style).with_finish(ProgressFinish::AndClear)
        });
        Self { budget, deadline, bar, next_line: FIRST_LINE }
    }

    pub fn show(&mut self, progress: &Progress) {
        let rate = progress.evaluated as f64 / progress.elapsed.as_secs_f64().max(1e-9);
        let left = self.time_left(progress.points, rate);
        if let Some(bar) = &self.bar {
            let by_points = self.budget.map_or(0.0, |budget| progress.points as f64 / budget as f64);
            let by_time = left.filter(|_| self.deadline.is_some());
            let by_time = by_time.map_or(0.0, |left| progress.elapsed.div_duration_f64(progress.elapsed + left));
            bar.set_position((by_points.max(by_time) * BAR_STEPS) as u64);
            bar.set_message(self.line(progress, rate, left));
            bar.tick();
        } else if progress.elapsed >= self.next_line {
            self.next_line = progress.elapsed + progress.elapsed.min(LONGEST_GAP);
            say(format!("after {:#}: {}", HumanDuration(progress.elapsed), self.line(progress, rate, left)));
        }
    }

    fn time_left(&self, points: usize, rate: f64) -> Option<Duration> {
        let by_points = self.budget.map(|budget| budget.saturating_sub(points) as f64 / rate);
        let by_clock = self.deadline.map(|deadline| deadline.duration_since(SystemTime::now()).unwrap_or_default());
        by_points.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).into_iter().chain(by_clock).min()
    }

    fn line(&self, progress: &Progress, rate: f64, left: Option<Duration>) -> String {
        let of_budget = self.budget.map(|budget| format!("/{}", HumanCount(budget as u64))).unwrap_or_default();
        let parts = [
            Some(format!("{}{of_budget} points", HumanCount(progress.points as u64))),
            Some(if rate < 100.0 { format!("{rate:.2}/s") } else { format!("{}/s", HumanCount(rate as u64)) }),
            left.map(|left| format!("{:#} left", HumanDuration(left))),
            Some(match progress.estimated_error {
                Some(error) => format!("error {error:.1e}"),
                None => format!("loss {:.1e}", progress.loss),
            }),
            (progress.failed > 0).then(|| format!("{} failed", progress.failed)),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}
