//! Threads with room for deep recursion, whatever the stack of the caller.

use std::sync::{Mutex, PoisonError};
use std::thread;

const STACK: usize = 64 << 20;
/// What is left to evaluate one expression after the last call that the depth check allows.
const RESERVE: usize = 16 << 20;
/// Assumed of the caller's stack when the system refuses a thread.
const FALLBACK: usize = 256 << 10;

/// Runs each task on a thread of its own, and tells it how many bytes of stack it may use.
pub(crate) fn run_all<T: Send>(
    tasks: impl IntoIterator<Item = impl FnOnce(usize) -> T + Send>,
) -> Vec<T> {
    let tasks: Vec<_> = tasks
        .into_iter()
        .map(|task| Mutex::new(Some(task)))
        .collect();
    let run = |at: usize, stack| {
        let task = tasks[at]
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take();
        task.map(|task| task(stack))
    };
    thread::scope(|scope| {
        let spawn = |at| {
            let builder = thread::Builder::new()
                .name("part21-rules".to_owned())
                .stack_size(STACK);
            builder.spawn_scoped(scope, move || run(at, STACK - RESERVE))
        };
        let handles: Vec<_> = (0..tasks.len()).map(spawn).collect();
        let results = handles
            .into_iter()
            .enumerate()
            .filter_map(|(at, handle)| match handle {
                Ok(handle) => handle
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                Err(_) => run(at, FALLBACK),
            });
        results.collect()
    })
}

pub(crate) fn run<T: Send>(task: impl FnOnce(usize) -> T + Send) -> T {
    run_all([task]).remove(0)
}
