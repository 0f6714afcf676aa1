//! What the examples share.

use std::time::Duration;

/// The CPU time that this thread has used. Unlike the wall clock, it stands still while the thread waits for a core.
#[allow(unsafe_code)]
pub fn thread_cpu_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the pointer is to one `timespec`.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &raw mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}
