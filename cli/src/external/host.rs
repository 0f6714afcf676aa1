//! Keeps a library that shares this process from speaking for it.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsFd;
use std::sync::OnceLock;

/// The real standard output, once a library's has been sent to stderr.
static STDOUT: OnceLock<Option<File>> = OnceLock::new();

thread_local! {
    static IS_IN_LIBRARY: Cell<bool> = const { Cell::new(false) };
}

/// Sends what a library prints to stderr, and makes its `exit` a failure. Call it before loading one.
pub(super) fn prepare() {
    STDOUT.get_or_init(|| {
        let real = io::stdout().as_fd().try_clone_to_owned().ok().map(File::from);
        // SAFETY: both descriptors stay open, and the handler lives as long as the program.
        unsafe {
            libc::dup2(libc::STDERR_FILENO, libc::STDOUT_FILENO);
            libc::atexit(refuse_exit);
        }
        real
    });
}

/// Runs a call into the library.
pub(super) fn calling<T>(call: impl FnOnce() -> T) -> T {
    IS_IN_LIBRARY.set(true);
    let result = call();
    IS_IN_LIBRARY.set(false);
    result
}

/// Where the summary goes.
pub fn stdout() -> Box<dyn Write> {
    match STDOUT.get() {
        Some(Some(real)) => Box::new(real),
        _ => Box::new(io::stdout()),
    }
}

/// Fortran's STOP exits with 0, which a batch script would take for a finished run.
extern "C" fn refuse_exit() {
    if IS_IN_LIBRARY.get() {
        crate::messages::say(
            "error: the --lib function ended the program, with exit or STOP; make it return a status other than 0 \
             instead, or run it with --worker or --command",
        );
        // SAFETY: neither has a precondition.
        unsafe {
            libc::fflush(std::ptr::null_mut());
            libc::_exit(1);
        }
    }
}
