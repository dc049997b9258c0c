//! Long work that a user asks for, and can stop.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use part21_syntax::Cancel;
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::Result;

use super::connection::{Connection, internal_error, refusal};
use super::progress::{Progress, Steps};
use super::threads;

/// A request that the client cancels is dropped, and this with it.
struct StopsWhenDropped(Cancel);

impl Drop for StopsWhenDropped {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// Runs `work` on a thread of its own, with a report on its progress that has a Cancel button.
pub(super) async fn run<T: Send + 'static>(
    connection: &Arc<Connection>,
    title: &str,
    work: impl FnOnce(&Arc<Steps>) -> T + Send + 'static,
) -> Result<T> {
    let steps = Arc::new(Steps::default());
    let _stop = StopsWhenDropped(steps.cancel.clone());
    let _progress = Progress::cancellable(connection, title, &steps);

    let (sender, outcome) = oneshot::channel();
    let started = threads::spawn("job", move || {
        if let Ok(result) = catch_unwind(AssertUnwindSafe(|| work(&steps))) {
            // Nobody waits for a job that was cancelled.
            let _ = sender.send(result);
        }
    });
    started.map_err(|error| refusal(format!("part21 cannot start a thread: {error}")))?;
    outcome.await.map_err(|_| internal_error())
}
