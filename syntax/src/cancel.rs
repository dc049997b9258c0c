//! Lets whoever started long work stop it and watch it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

/// A flag that stops long work, and a count of how far it has come. Clones share both.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<State>);

#[derive(Debug, Default)]
struct State {
    cancelled: AtomicBool,
    progress: AtomicU64,
}

impl Cancel {
    /// Asks the work to stop soon. It cannot be undone.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether the work should stop.
    pub fn is_cancelled(&self) -> bool {
        self.0.cancelled.load(Ordering::Relaxed)
    }

    /// Notes that the work has been through so many more bytes of text.
    pub fn advance(&self, bytes: u64) {
        self.0.progress.fetch_add(bytes, Ordering::Relaxed);
    }

    /// How many bytes of text the work has been through.
    pub fn progress(&self) -> u64 {
        self.0.progress.load(Ordering::Relaxed)
    }
}
