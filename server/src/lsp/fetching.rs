//! Downloads a schema for the editor.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use tower_lsp::jsonrpc;

use super::connection::Connection;
use super::progress::Steps;
use super::{jobs, threads};
use crate::config;

/// How soon a download that was cancelled is answered for.
const CANCEL_DELAY: Duration = Duration::from_millis(50);

/// A sentence for the user, whether it went well or not.
type Fetched = Result<String, String>;

/// Shows the download's progress, with a Cancel button.
pub(super) async fn fetch(connection: &Arc<Connection>, name: String) -> jsonrpc::Result<Fetched> {
    jobs::run(connection, "Fetching the schema", |steps| {
        await_download(name, steps)
    })
    .await
}

/// People cancel when nothing comes, and then the download cannot notice. So it has a thread of its
/// own, which is left to run out.
fn await_download(name: String, steps: &Arc<Steps>) -> Fetched {
    let (sender, outcome) = mpsc::channel();
    let own_steps = Arc::clone(steps);
    let started = threads::spawn("download", move || {
        let _ = sender.send(download(&name, &own_steps));
    });
    started.map_err(|error| format!("cannot start a thread: {error}"))?;

    loop {
        match outcome.recv_timeout(CANCEL_DELAY) {
            Ok(fetched) => return fetched,
            Err(RecvTimeoutError::Timeout) if !steps.cancel.is_cancelled() => {}
            Err(RecvTimeoutError::Timeout) => return Err("the download was cancelled".to_owned()),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(
                    "the download met an internal error; the log has the details".to_owned(),
                );
            }
        }
    }
}

fn download(name: &str, steps: &Steps) -> Fetched {
    config::fetch(name, &mut |done, total| {
        let message = format!("{name}, {} kB", done / 1000);
        steps.tell(message, done, total.unwrap_or(u64::MAX));

        if steps.cancel.is_cancelled() {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    })
}
