//! Threads with room for deep recursion, whatever the stack of the caller.

use std::sync::{Mutex, PoisonError};
use std::thread;

const KIB: usize = 1024;
const MIB: usize = 1024 * KIB;

const STACK_SIZE: usize = 64 * MIB;
/// What is left to evaluate one expression after the last call that the depth check allows.
const STACK_RESERVE: usize = 16 * MIB;
/// Assumed of the caller's stack when the system refuses a thread.
const FALLBACK_STACK: usize = 256 * KIB;

/// Runs each task on a thread of its own, and tells it how many bytes of stack it may use.
pub(crate) fn run_all<T: Send>(
    tasks: impl IntoIterator<Item = impl FnOnce(usize) -> T + Send>,
) -> Vec<T> {
    // A thread that fails to start drops what it was given. So it only borrows its task, which
    // can then still run on this thread.
    let tasks: Vec<_> = tasks
        .into_iter()
        .map(|task| Mutex::new(Some(task)))
        .collect();

    thread::scope(|scope| {
        let mut threads = Vec::with_capacity(tasks.len());
        for task in &tasks {
            let thread = thread::Builder::new()
                .name("part21-rules".to_owned())
                .stack_size(STACK_SIZE)
                .spawn_scoped(scope, || take_and_run(task, STACK_SIZE - STACK_RESERVE));
            threads.push(thread);
        }

        let mut results = Vec::with_capacity(tasks.len());
        for (thread, task) in threads.into_iter().zip(&tasks) {
            let result = match thread {
                Ok(thread) => match thread.join() {
                    Ok(result) => result,
                    Err(panic) => std::panic::resume_unwind(panic),
                },
                Err(_) => take_and_run(task, FALLBACK_STACK),
            };
            results.extend(result);
        }
        results
    })
}

/// [`run_all`] for one task.
pub(crate) fn run<T: Send>(task: impl FnOnce(usize) -> T + Send) -> T {
    run_all([task]).remove(0)
}

/// `None` if the task has run already.
fn take_and_run<T>(task: &Mutex<Option<impl FnOnce(usize) -> T>>, stack_bytes: usize) -> Option<T> {
    let task = task.lock().unwrap_or_else(PoisonError::into_inner).take()?;
    Some(task(stack_bytes))
}

/// The part of a thread's own stack that a recursion may use.
pub(crate) struct NativeStack {
    start: usize,
    bytes: usize,
}

impl NativeStack {
    /// So many bytes, counted from the frame of the caller.
    pub(crate) fn from_here(bytes: usize) -> NativeStack {
        let start = stack_address();
        NativeStack { start, bytes }
    }

    #[inline]
    pub(crate) fn is_full(&self) -> bool {
        self.start.abs_diff(stack_address()) > self.bytes
    }
}

/// Roughly where the top of this thread's stack is.
fn stack_address() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(std::hint::black_box(&marker)).addr()
}
