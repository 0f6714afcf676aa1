//! A request to stop, shared between threads and signal handlers.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// What the flag holds when the program, not a signal, raised it.
const BY_CALL: usize = usize::MAX;

/// Asks a run to stop in order. Clones share one flag, and it is never lowered.
#[derive(Clone, Debug, Default)]
pub struct StopFlag(Arc<AtomicUsize>);

impl StopFlag {
    /// A flag that is not raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Raises the flag.
    pub fn raise(&self) {
        self.raise_with(BY_CALL);
    }

    /// Whether the flag is raised.
    #[inline]
    pub fn is_raised(&self) -> bool {
        self.code() != 0
    }

    /// The number of the signal that raised the flag, if one did.
    pub fn signal(&self) -> Option<i32> {
        i32::try_from(self.code()).ok().filter(|&signal| signal != 0)
    }

    /// The word into which a signal handler stores its signal's number, as `signal_hook::flag::register_usize` does.
    pub fn shared(&self) -> Arc<AtomicUsize> {
        Arc::clone(&self.0)
    }

    #[inline]
    pub(crate) fn code(&self) -> usize {
        self.0.load(Ordering::Relaxed)
    }

    pub(crate) fn raise_with(&self, code: usize) {
        // The first cause stays.
        let _ = self.0.compare_exchange(0, code, Ordering::Relaxed, Ordering::Relaxed);
    }
}
