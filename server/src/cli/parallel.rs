//! Work on many files at once, with results in order and a progress bar.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use part21_syntax::Cancel;

use super::inputs::Input;

const STACK: usize = 16 << 20;
const TICK: Duration = Duration::from_millis(50);
/// Work that ends sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(100);

/// Runs `work` on all inputs in parallel, and hands the results to `take` in the inputs' order.
pub(super) fn process<T: Send>(
    inputs: &[Input],
    work: impl Fn(&Input, &Cancel) -> T + Sync,
    take: impl FnMut(&Input, T),
) {
    let (next, progress) = (&AtomicUsize::new(0), &Cancel::default());
    let (sender, receiver) = mpsc::channel();
    // Asking rayon starts its threads, which one small file does not need.
    let workers = if inputs.len() > 1 {
        rayon::current_num_threads().min(inputs.len())
    } else {
        1
    };
    let work = &work;
    thread::scope(|scope| {
        for sender in vec![sender; workers] {
            let worker = move || {
                loop {
                    let index = next.fetch_add(1, Ordering::Relaxed);
                    let Some(input) = inputs.get(index) else {
                        break;
                    };
                    if sender.send((index, work(input, progress))).is_err() {
                        break;
                    }
                }
            };
            if thread::Builder::new()
                .stack_size(STACK)
                .spawn_scoped(scope, worker.clone())
                .is_err()
            {
                worker();
            }
        }
        collect(inputs, &receiver, progress, take);
    });
}

fn collect<T>(
    inputs: &[Input],
    results: &Receiver<(usize, T)>,
    progress: &Cancel,
    mut take: impl FnMut(&Input, T),
) {
    let started = Instant::now();
    let (mut waiting, mut taken, mut bar) = (BTreeMap::new(), 0, None::<ProgressBar>);
    loop {
        match results.recv_timeout(TICK) {
            Ok((index, result)) => drop(waiting.insert(index, result)),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
        while let Some(result) = waiting.remove(&taken) {
            match &bar {
                Some(bar) => bar.suspend(|| take(&inputs[taken], result)),
                None => take(&inputs[taken], result),
            }
            taken += 1;
        }
        if taken < inputs.len() && started.elapsed() >= PATIENCE {
            bar.get_or_insert_with(|| new_bar(inputs))
                .set_position(progress.progress());
        }
    }
    if let Some(bar) = bar {
        bar.finish_and_clear();
    }
}

/// It is drawn only if standard error is a terminal, and never over someone typing standard input.
fn new_bar(inputs: &[Input]) -> ProgressBar {
    let total = inputs
        .iter()
        .filter_map(|input| input.path.metadata().ok())
        .map(|metadata| metadata.len())
        .sum();
    if total == 0 {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template(
        "{spinner} {wide_bar} {decimal_bytes}/{decimal_total_bytes} {elapsed}",
    );
    ProgressBar::new(total).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}
