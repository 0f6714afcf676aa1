//! The processor time that a piece of work takes, and the rest that is owed for it.

use std::time::Duration;

/// After work that the run causes, the next waits this many times as long.
const REST: u32 = 5;

/// Counts one thread's processor time. By the wall clock, a busy node would make each wait lengthen the next.
pub struct Effort(Duration);

impl Effort {
    pub fn start() -> Self {
        Self(thread_time())
    }

    pub fn spent(&self) -> Duration {
        thread_time().saturating_sub(self.0)
    }

    pub fn rest(&self) -> Duration {
        REST * self.spent()
    }
}

#[allow(unsafe_code)]
fn thread_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call writes only to `time`, which is valid.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}
