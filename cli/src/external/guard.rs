//! Ending a program with all its children, whatever becomes of us.
//!
//! No code of ours runs after a SIGKILL, but the kernel closes our pipes. So each process group is led by a small
//! shell that waits for the end of a pipe and then ends the group: SIGTERM, and SIGKILL a second later. A timeout, a
//! stop and a kill all take this one path. Without `/proc` it sends SIGKILL to the group at once.

use std::env;
use std::ffi::OsString;
use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

/// The leader of a process group. Dropping it ends the group, and waits for that.
pub(super) struct Guard(Child);

impl Guard {
    pub fn start() -> io::Result<Self> {
        let mut path = OsString::from("/usr/bin:/bin:");
        path.extend(env::var_os("PATH"));
        let mut shell = Command::new("/bin/sh");
        // From the environment, the script does not clutter the output of `ps`.
        shell.args(["-c", "eval \"$GUARD\""]).env_clear().env("GUARD", include_str!("guard.sh")).env("PATH", path);
        shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).process_group(0).spawn().map(Self)
    }

    pub fn group(&self) -> i32 {
        self.0.id() as i32
    }

    /// Starts to end the group, and does not wait.
    pub fn release(&mut self) {
        self.0.stdin = None;
    }

    pub fn is_gone(&mut self) -> bool {
        !matches!(self.0.try_wait(), Ok(None))
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        self.release();
        let _ = self.0.wait();
    }
}
