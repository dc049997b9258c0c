//! Locks and threads, as the server needs them.

use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The stack of each thread that may analyse, with room for deeply nested values and rules.
pub(super) const STACK_SIZE: usize = 16 << 20;

/// Locks a mutex even if a thread panicked with it: one fault must not end the session.
pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts a thread that nobody waits for.
pub(super) fn spawn(name: &str, run: impl FnOnce() + Send + 'static) -> io::Result<()> {
    let builder = std::thread::Builder::new().name(name.to_owned());
    builder.stack_size(STACK_SIZE).spawn(run)?;
    Ok(())
}

/// Lowers the priority of this thread and those that it starts. Only Linux has one for each thread.
pub(super) fn give_way_to_keystrokes() {
    #[cfg(target_os = "linux")]
    {
        const NICENESS: i32 = 15;
        let _ = rustix::process::nice(NICENESS);
    }
}
