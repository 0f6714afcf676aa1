//! A running program whose pipes are always drained, so that neither side can block the other.

use std::ffi::OsString;
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::Mutex;
use std::thread;
use std::time::{Duration, Instant};

use sondage_runner::Context;

use super::guard::Guard;
use super::output::{Lines, Tail};
use super::{environment, lock, pipe};

/// The longest wait between two looks at the clock and the stop flag.
pub(super) const TICK: Duration = Duration::from_millis(20);
/// How long output may still come once a program has exited: a filter such as `tee` may be passing it on.
const LATE_OUTPUT: Duration = Duration::from_millis(500);

/// Starts processes, and sees to those that are being ended. Dropping it waits for them.
pub(super) struct Launcher {
    hidden: Vec<OsString>,
    added: Vec<(String, String)>,
    /// Guards whose program ended in order. Reusing them halves the cost of starting one.
    spare: Mutex<Vec<Guard>>,
    ending: Mutex<Vec<Process>>,
}

impl Launcher {
    pub fn new() -> Self {
        Self {
            hidden: environment::launcher_variables(),
            added: Vec::new(),
            spare: Mutex::default(),
            ending: Mutex::default(),
        }
    }

    pub fn set(&mut self, name: &str, value: &str) {
        self.added.push((name.into(), value.into()));
    }

    pub fn start(&self, command: &mut Command) -> io::Result<Process> {
        let spare = lock(&self.spare).pop().and_then(|mut guard| (!guard.is_gone()).then_some(guard));
        let guard = spare.map_or_else(Guard::start, Ok)?;
        for name in &self.hidden {
            command.env_remove(name);
        }
        command.envs(self.added.iter().cloned());
        let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).process_group(guard.group()).spawn()?;
        let process =
            Process { guard, child: Reaped(child), lines: Lines::default(), stderr: Tail::default(), exit: None };
        let Child { stdin, stdout, stderr, .. } = &process.child.0;
        stdin.iter().try_for_each(pipe::set_nonblocking)?;
        stdout.iter().try_for_each(pipe::set_nonblocking)?;
        stderr.iter().try_for_each(pipe::set_nonblocking)?;
        Ok(process)
    }

    /// Ends `process` and its children, and does not wait.
    pub fn end(&self, mut process: Process) {
        process.guard.release();
        let mut ending = lock(&self.ending);
        ending.retain_mut(|process| !process.guard.is_gone());
        ending.push(process);
    }

    /// Takes back a process that has exited. Whatever still holds its pipes is ended.
    pub fn retire(&self, process: Process) {
        if process.has_open_output() { self.end(process) } else { lock(&self.spare).push(process.guard) }
    }

    /// Ends `process`, and gives the message for its failure: what `subject` did, then the end of its stderr.
    pub fn fail(&self, mut process: Process, subject: &str, deed: &str) -> String {
        process.read(Duration::ZERO);
        let stderr = process.stderr.text();
        self.end(process);
        if stderr.is_empty() {
            format!("{subject} {deed}")
        } else {
            format!("{subject} {deed}; its stderr ends with:\n{stderr}")
        }
    }
}

impl Drop for Launcher {
    fn drop(&mut self) {
        // All at once, since each may take a second.
        lock(&self.spare).iter_mut().for_each(Guard::release);
    }
}

/// Leaves no zombie.
struct Reaped(Child);

impl Drop for Reaped {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub(super) struct Process {
    /// Dropped first, so that the child has its chance to end in order.
    guard: Guard,
    child: Reaped,
    pub lines: Lines,
    pub stderr: Tail,
    /// How it exited, and when that was seen.
    exit: Option<(ExitStatus, Instant)>,
}

impl Process {
    /// Writes what fits of `bytes`, and gives the rest.
    pub fn write<'a>(&mut self, bytes: &'a [u8]) -> &'a [u8] {
        &bytes[self.child.0.stdin.as_mut().and_then(|stdin| stdin.write(bytes).ok()).unwrap_or(0)..]
    }

    pub fn has_unread_input(&self) -> bool {
        self.child.0.stdin.as_ref().is_some_and(|stdin| pipe::unread(stdin) > 0)
    }

    pub fn close_input(&mut self) {
        self.child.0.stdin = None;
    }

    pub fn has_open_input(&self) -> bool {
        self.child.0.stdin.is_some()
    }

    fn has_open_output(&self) -> bool {
        self.child.0.stdout.is_some() || self.child.0.stderr.is_some()
    }

    /// Takes in what has been printed, after waiting up to `limit` for something.
    pub fn read(&mut self, limit: Duration) {
        let Child { stdout, stderr, .. } = &mut self.child.0;
        if !limit.is_zero() {
            pipe::wait_for_data([stdout.as_ref().map(AsFd::as_fd), stderr.as_ref().map(AsFd::as_fd)], limit);
        }
        drain(stdout, |bytes| self.lines.feed(bytes));
        drain(stderr, |bytes| self.stderr.feed(bytes));
        if stdout.is_none() {
            self.lines.end_line();
        }
    }

    /// Reads, and waits for more as suits something that has been going on `since` then.
    pub fn read_on(&mut self, since: Instant) {
        // With the pipes closed, nothing wakes us when the program exits.
        self.read(if self.has_open_output() { TICK } else { backoff(since) });
    }

    /// The exit status, once the program has exited and all its output is in.
    pub fn outcome(&mut self) -> Option<ExitStatus> {
        if self.exit.is_none() {
            self.exit = self.child.0.try_wait().ok().flatten().map(|status| (status, Instant::now()));
        }
        let (status, _) = self.exit.filter(|(_, seen)| !self.has_open_output() || seen.elapsed() > LATE_OUTPUT)?;
        self.read(Duration::ZERO);
        self.lines.end_line();
        Some(status)
    }
}

/// Reads no more than a pipe holds, so that a flood cannot keep us from the clock. Closes the pipe at its end.
fn drain(pipe: &mut Option<impl Read>, mut sink: impl FnMut(&[u8])) {
    let mut buffer = [0; 8192];
    for _ in 0..16 {
        match pipe.as_mut().map(|pipe| pipe.read(&mut buffer)) {
            Some(Ok(count @ 1..)) => sink(&buffer[..count]),
            Some(Err(error)) if error.kind() == ErrorKind::Interrupted => {}
            Some(Err(error)) if error.kind() == ErrorKind::WouldBlock => return,
            _ => return *pipe = None,
        }
    }
}

/// A pause that adds at most a quarter to a wait that began `since` then.
pub(super) fn backoff(since: Instant) -> Duration {
    (since.elapsed() / 4).min(TICK)
}

/// Why the evaluation must end now, if it must.
pub(super) fn check_limits(context: &Context) -> Result<(), String> {
    if context.is_stopping() {
        return Err("was stopped with the run".into());
    }
    match (context.deadline(), context.timeout()) {
        (Some(deadline), Some(timeout)) if Instant::now() >= deadline => Err(format!("timed out after {timeout:?}")),
        _ => Ok(()),
    }
}

/// How a program ended, to follow its name in a message.
pub(super) fn describe_exit(status: ExitStatus, context: &Context) -> String {
    // A batch system signals all processes of a job. Once our own signal is in, this is no failure of the point.
    if matches!(
        status.signal().or(status.code().map(|code| code - 128)),
        Some(libc::SIGTERM | libc::SIGINT | libc::SIGUSR1)
    ) && !context.is_stopping()
    {
        thread::sleep(5 * TICK);
    }
    status.code().map_or_else(|| format!("was killed by {status}"), |code| format!("exited with status {code}"))
}
