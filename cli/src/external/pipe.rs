//! The three calls on pipes that the standard library lacks.
#![allow(unsafe_code)]

use std::io;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::time::Duration;

pub(super) fn set_nonblocking(pipe: &impl AsFd) -> io::Result<()> {
    // SAFETY: the descriptor is open while it is borrowed, and F_SETFL takes an integer.
    let result = unsafe { libc::fcntl(pipe.as_fd().as_raw_fd(), libc::F_SETFL, libc::O_NONBLOCK) };
    if result < 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

/// The number of bytes written and not yet read, or 0 where the system does not tell.
pub(super) fn unread(pipe: &impl AsFd) -> usize {
    let mut count: libc::c_int = 0;
    // SAFETY: the descriptor is open while it is borrowed, and FIONREAD writes one int.
    unsafe { libc::ioctl(pipe.as_fd().as_raw_fd(), libc::FIONREAD, &raw mut count) };
    count as usize
}

/// Waits until a pipe has data or is closed, a signal comes, or `limit` is over.
pub(super) fn wait_for_data(pipes: [Option<BorrowedFd<'_>>; 2], limit: Duration) {
    // poll counts in milliseconds.
    if limit < Duration::from_millis(1) {
        return std::thread::sleep(limit);
    }
    let entry = |pipe: Option<BorrowedFd<'_>>| libc::pollfd {
        fd: pipe.map_or(-1, |pipe| pipe.as_raw_fd()),
        events: libc::POLLIN,
        revents: 0,
    };
    let mut entries = pipes.map(entry);
    // SAFETY: `entries` has the two elements stated, and poll skips a negative descriptor.
    unsafe { libc::poll(entries.as_mut_ptr(), 2, limit.as_millis() as libc::c_int) };
}
