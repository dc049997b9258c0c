//! Work on many files at once, with the results in order.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use part21_syntax::Cancel;

use super::inputs::Input;
use super::progress::ProgressBar;

/// Parsing and rules recurse, further than a thread's usual stack allows.
const STACK_SIZE: usize = 16 << 20;

/// How often the progress bar moves while no result comes.
const REDRAW_INTERVAL: Duration = Duration::from_millis(50);

/// Runs `work` on all inputs in parallel, and hands the results to `report` in the inputs' order.
///
/// The token that `work` gets is never cancelled. It counts the bytes done, for the progress bar.
pub(super) fn process<T: Send>(
    inputs: &[Input],
    work: impl Fn(&Input, &Cancel) -> T + Sync,
    report: impl FnMut(&Input, T),
) {
    let queue = Queue {
        inputs,
        next_index: AtomicUsize::new(0),
        progress: Cancel::default(),
    };
    let (sender, receiver) = mpsc::channel();

    thread::scope(|scope| {
        for _ in 0..worker_count(inputs) {
            let own_sender = sender.clone();
            let spawned = thread::Builder::new()
                .stack_size(STACK_SIZE)
                .spawn_scoped(scope, || queue.work_through(&work, own_sender));

            // If the system allows no more threads, this one does the work.
            if spawned.is_err() {
                queue.work_through(&work, sender.clone());
            }
        }

        // The results end when the last sender is gone.
        drop(sender);
        report_in_order(&queue, &receiver, report);
    });
}

fn worker_count(inputs: &[Input]) -> usize {
    // Asking rayon starts its threads, which one small file does not need.
    if inputs.len() <= 1 {
        return 1;
    }

    rayon::current_num_threads().min(inputs.len())
}

/// The inputs, from which each worker takes the next when it is free.
struct Queue<'a> {
    inputs: &'a [Input],
    next_index: AtomicUsize,
    progress: Cancel,
}

/// The result for the input at `index`.
struct Finished<T> {
    index: usize,
    result: T,
}

impl Queue<'_> {
    fn work_through<T>(&self, work: impl Fn(&Input, &Cancel) -> T, sender: Sender<Finished<T>>) {
        loop {
            let index = self.next_index.fetch_add(1, Ordering::Relaxed);
            let Some(input) = self.inputs.get(index) else {
                return;
            };

            let result = work(input, &self.progress);
            if sender.send(Finished { index, result }).is_err() {
                return;
            }
        }
    }
}

fn report_in_order<T>(
    queue: &Queue<'_>,
    receiver: &Receiver<Finished<T>>,
    mut report: impl FnMut(&Input, T),
) {
    let mut bar = ProgressBar::new(queue.inputs);
    let mut waiting = BTreeMap::new();
    let mut next_index = 0;

    loop {
        match receiver.recv_timeout(REDRAW_INTERVAL) {
            Ok(Finished { index, result }) => {
                waiting.insert(index, result);
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }

        while let Some(result) = waiting.remove(&next_index) {
            bar.hide_during(|| report(&queue.inputs[next_index], result));
            next_index += 1;
        }

        if next_index < queue.inputs.len() {
            bar.show(queue.progress.progress());
        }
    }

    bar.clear();
}
