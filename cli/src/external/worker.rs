//! `--worker`: long-lived processes that answer each line of inputs with a line of values.
//!
//! Nothing in an answer says which point it is for, so one line too many would shift all later results. Against that,
//! a point's first byte is sent alone. When it has been taken from the pipe the worker is reading again, so all that
//! it printed before belongs to the past, and only then does the rest of the point follow.

use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, Once};
use std::time::{Duration, Instant};
use std::{iter, thread};

use sondage_runner::Context;

use super::process::{Launcher, Process, backoff, check_limits, describe_exit};
use super::{ExternalError, environment, lock, output};
use crate::messages::{say, warn};
use crate::text::{Exact, excerpt};

/// How long the first answer of a run may take before the user is told about flushing.
const PATIENCE: Duration = Duration::from_secs(5);
/// How long a process's first answer is held back, to see whether a second follows.
const FIRST_ANSWER_HOLD: Duration = Duration::from_millis(30);
/// How long a worker has to exit by itself when the run is over.
const FAREWELL: Duration = Duration::from_secs(2);
/// A worker that is waiting takes its input within this time, which is less than the shortest sleep.
const WAKE_UP: Duration = Duration::from_micros(50);

const FLUSH_HINT: &str = "a worker must end each answer with a newline and flush it: print(..., flush=True) in \
                          Python, fflush(stdout) in C, flush(6) in Fortran";

pub(super) struct Workers {
    command: String,
    idle: Mutex<Vec<Process>>,
    pub launcher: Launcher,
    has_answered: AtomicBool,
    /// Set once a worker has answered twice. Each point then gets its own process, which is heard to the end.
    is_distrusted: AtomicBool,
    flush_advice: Once,
    text_advice: Once,
}

impl Workers {
    pub fn new(command: &str, inputs: &[String]) -> Result<Self, ExternalError> {
        if command.trim().is_empty() {
            return Err(ExternalError::Empty { flag: "--worker" });
        }
        let mut launcher = Launcher::new();
        launcher.set("SONDAGE_INPUTS", &inputs.join(" "));
        Ok(Self {
            command: command.into(),
            idle: Mutex::default(),
            launcher,
            has_answered: AtomicBool::new(false),
            is_distrusted: AtomicBool::new(false),
            flush_advice: Once::new(),
            text_advice: Once::new(),
        })
    }

    pub fn evaluate(&self, point: &[f64], outputs: Option<usize>, context: &Context) -> Result<Vec<f64>, String> {
        let request = point.iter().map(|&input| Exact(input).to_string()).collect::<Vec<_>>().join(" ") + "\n";
        loop {
            let idle = lock(&self.idle).pop();
            let is_new = idle.is_none();
            let mut process = idle.map_or_else(|| self.start(), Ok)?;
            let mut exchange =
                Exchange { workers: self, process: &mut process, context, is_new, start: Instant::now() };
            match exchange.run(request.as_bytes(), outputs) {
                Ok(Some(values)) => {
                    self.has_answered.store(true, Relaxed);
                    if process.has_open_input() {
                        lock(&self.idle).push(process)
                    } else {
                        self.launcher.end(process)
                    }
                    return Ok(values);
                }
                Ok(None) => self.launcher.end(process),
                Err(deed) => return Err(self.launcher.fail(process, "the worker", &deed)),
            }
        }
    }

    fn start(&self) -> Result<Process, String> {
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", &self.command]).stdin(Stdio::piped());
        self.launcher.start(&mut shell).map_err(|cause| format!("cannot start the worker: {cause}"))
    }
}

impl Drop for Workers {
    /// The end of its input tells a worker to close its files and exit.
    fn drop(&mut self) {
        let mut idle = std::mem::take(&mut *lock(&self.idle));
        idle.iter_mut().for_each(Process::close_input);
        let start = Instant::now();
        for mut process in idle {
            while process.outcome().is_none() && start.elapsed() < FAREWELL {
                process.read_on(start);
                while process.lines.take().is_some() {}
            }
            self.launcher.end(process);
        }
    }
}

/// One point's way to a worker and back. An error says what the worker did.
struct Exchange<'a> {
    workers: &'a Workers,
    process: &'a mut Process,
    context: &'a Context,
    is_new: bool,
    start: Instant,
}

impl Exchange<'_> {
    /// `None` if the process had exited after its last answer, which is no fault of this point.
    fn run(&mut self, request: &[u8], outputs: Option<usize>) -> Result<Option<Vec<f64>>, String> {
        let is_distrusted = self.workers.is_distrusted.load(Relaxed);
        let (first, rest) = request.split_at(if is_distrusted && self.is_new { 0 } else { 1 });
        if !first.is_empty() && !self.await_reading(first)? {
            return Ok(None);
        }
        if !self.is_new {
            self.process.stderr = output::Tail::default();
        }
        let (line, values) = self.answer(rest, is_distrusted)?;
        output::counted(values, outputs, &line).map(Some)
    }

    /// Sends `byte`, and discards all that is printed until the worker takes it. False if an old worker exits instead.
    fn await_reading(&mut self, byte: &[u8]) -> Result<bool, String> {
        let is_sent = self.process.write(byte).is_empty();
        loop {
            let is_taken = is_sent && !self.process.has_unread_input();
            if !is_taken && self.start.elapsed() < WAKE_UP {
                thread::yield_now();
                continue;
            }
            self.process.read(if is_taken { Duration::ZERO } else { backoff(self.start) });
            let outcome = if is_taken { None } else { self.process.outcome() };
            // A prompt has no line end, and must not run into the answer. But `cat` has begun its answer.
            if is_taken && self.process.lines.unfinished() != byte {
                self.process.lines.end_line();
            }
            let mut last = None;
            while let Some(line) = self.process.lines.take() {
                if !self.is_new && output::values(&line).is_some() {
                    return Err(self.distrust(&line, "after its answer to the point before, which may be wrong"));
                }
                last = Some(line);
            }
            match outcome {
                Some(status) if self.is_new => {
                    let last_words = last.map(|line| format!(", and printed `{}`", excerpt(&line))).unwrap_or_default();
                    return Err(format!(
                        "{} before it read a point from stdin{last_words}",
                        describe_exit(status, self.context)
                    ));
                }
                Some(_) => return Ok(false),
                None if is_taken => return Ok(true),
                None => self.check_time("has not read its stdin, where it gets each point as a line")?,
            }
        }
    }

    /// Sends `unsent`, and gives the one line of values that comes back.
    fn answer(&mut self, mut unsent: &[u8], to_the_end: bool) -> Result<(String, Vec<f64>), String> {
        let (mut answer, mut text) = (None, None);
        let mut answered_at = None;
        loop {
            if !unsent.is_empty() {
                unsent = self.process.write(unsent);
            }
            // Text may be a remark or a failed answer. Only a worker without input is sure to show which, by exiting.
            if unsent.is_empty() && (to_the_end || (text.is_some() && answer.is_none())) {
                self.process.close_input();
            }
            self.process.read_on(self.start);
            let outcome = self.process.outcome();
            let lines: Vec<String> =
                iter::from_fn(|| self.process.lines.take()).filter(|line| !line.starts_with('#')).collect();
            for line in lines {
                match output::values(&line) {
                    Some(_) if answer.is_some() => return Err(self.distrust(&line, "after its answer")),
                    Some(values) => answer = Some((line, values)),
                    None => text = Some(line),
                }
            }
            let is_held = answer.is_some()
                && (to_the_end
                    || (self.is_new && answered_at.get_or_insert_with(Instant::now).elapsed() < FIRST_ANSWER_HOLD));
            if let Some(answer) = answer.take_if(|_| !is_held || outcome.is_some()) {
                if let Some(text) = text.filter(|_| !self.process.has_open_input()) {
                    advise(&self.workers.text_advice, || {
                        format!(
                            "the worker printed `{}` before its answer, and is restarted each time it does so; send \
                             such lines to stderr, or start them with #",
                            excerpt(&text)
                        )
                    });
                }
                return Ok(answer);
            }
            match (outcome, &text) {
                (Some(status), Some(text)) => {
                    return Err(format!(
                        "printed `{}` instead of a line of values, and {}",
                        excerpt(text),
                        describe_exit(status, self.context)
                    ));
                }
                (Some(status), None) => {
                    return Err(format!("{} without an answer", describe_exit(status, self.context)));
                }
                (None, _) if answer.is_some() && !to_the_end => {}
                (None, _) => self.check_time("has not answered")?,
            }
        }
    }

    fn distrust(&self, line: &str, when: &str) -> String {
        // A retry may clear the failure, but the user must still learn that an earlier result is in doubt.
        if !self.workers.is_distrusted.swap(true, Relaxed) {
            warn(
                "the worker printed two lines of numbers for one point, so an earlier result may be the \
                 wrong one of two; from now on each point gets a new process",
            );
        }
        format!(
            "printed `{}` {when}; it must print one line of numbers for each point, and others to stderr",
            excerpt(line)
        )
    }

    /// A worker that does not flush looks like a slow one, so until one has answered the user hears of both.
    fn check_time(&self, state: &str) -> Result<(), String> {
        if self.workers.has_answered.load(Relaxed) && self.process.lines.unfinished().is_empty() {
            return check_limits(self.context);
        }
        if self.start.elapsed() > PATIENCE && !self.workers.has_answered.load(Relaxed) {
            advise(&self.workers.flush_advice, || {
                format!("after {PATIENCE:?} the worker {state}. If it is just slow, all is well; but {FLUSH_HINT}")
            });
        }
        check_limits(self.context).map_err(|deed| format!("{deed} and {state} ({FLUSH_HINT})"))
    }
}

fn advise(once: &Once, advice: impl FnOnce() -> String) {
    once.call_once(|| {
        if environment::may_advise() {
            say(format_args!("hint: {}", advice()));
        }
    });
}
