//! `$/progress` for long work.

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use part21_syntax::Cancel;
use tokio::sync::oneshot;
use tokio::time::timeout;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

use super::connection::{Connection, without_links};
use super::threads::locked;
use super::uri;

const REPORT_INTERVAL: Duration = Duration::from_millis(100);
/// Work of unknown length is not shown if it ends within this time.
const QUIET_TIME: Duration = Duration::from_millis(300);

/// How much work there is.
pub(super) enum Extent {
    /// The work advances `counter` towards `total` bytes.
    Bytes {
        counter: Cancel,
        total: u32,
    },
    /// The work says itself how far it is.
    Steps(Arc<Steps>),
    Unknown,
}

/// What work that the user may stop shares with the report on it.
#[derive(Default)]
pub(super) struct Steps {
    pub cancel: Cancel,
    latest: Mutex<WorkDoneProgressReport>,
}

impl Steps {
    /// Says what is being done, and how much of the whole is behind.
    pub fn tell(&self, message: String, done: u64, total: u64) {
        *locked(&self.latest) = WorkDoneProgressReport {
            cancellable: Some(true),
            message: Some(without_links(&message)),
            percentage: Some(percentage(done, total)),
        };
    }
}

fn percentage(done: u64, total: u64) -> u32 {
    (done.saturating_mul(100) / total.max(1)).min(100) as u32
}

impl Extent {
    fn report(&self) -> Option<WorkDoneProgressReport> {
        match self {
            Extent::Bytes { counter, total } => Some(WorkDoneProgressReport {
                percentage: Some(percentage(counter.progress(), u64::from(*total))),
                ..Default::default()
            }),
            Extent::Steps(steps) => Some(locked(&steps.latest).clone()),
            Extent::Unknown => None,
        }
    }
}

/// A report on some work, which ends when this is dropped.
pub(super) struct Progress {
    _alive: oneshot::Sender<()>,
}

impl Progress {
    /// Starts a report on work for a document, if the client shows such reports.
    pub fn start(
        connection: &Arc<Connection>,
        title: &str,
        document: &Url,
        extent: Extent,
    ) -> Progress {
        let begin = WorkDoneProgressBegin {
            title: title.to_owned(),
            message: Some(without_links(&uri::file_name(document))),
            percentage: extent.report().map(|_| 0),
            cancellable: None,
        };
        Progress::begin(connection, begin, extent)
    }

    /// The same for work that the user asked for, and may stop.
    pub fn cancellable(connection: &Arc<Connection>, title: &str, steps: &Arc<Steps>) -> Progress {
        let begin = WorkDoneProgressBegin {
            title: title.to_owned(),
            message: None,
            percentage: Some(0),
            cancellable: Some(true),
        };
        Progress::begin(connection, begin, Extent::Steps(Arc::clone(steps)))
    }

    fn begin(
        connection: &Arc<Connection>,
        begin: WorkDoneProgressBegin,
        extent: Extent,
    ) -> Progress {
        let (alive, ended) = oneshot::channel();
        if connection.abilities().progress {
            let task = report(Arc::clone(connection), begin, extent, ended);
            connection.runtime.spawn(task);
        }
        Progress { _alive: alive }
    }
}

async fn report(
    connection: Arc<Connection>,
    begin: WorkDoneProgressBegin,
    extent: Extent,
    mut ended: oneshot::Receiver<()>,
) {
    if matches!(extent, Extent::Unknown) && timeout(QUIET_TIME, &mut ended).await.is_ok() {
        return;
    }
    let Some(token) = create_token(&connection).await else {
        return;
    };

    if let Extent::Steps(steps) = &extent {
        connection
            .cancellable
            .insert(token.clone(), steps.cancel.clone());
    }

    send(&connection, &token, WorkDoneProgress::Begin(begin));
    while timeout(REPORT_INTERVAL, &mut ended).await.is_err() {
        if let Some(report) = extent.report() {
            send(&connection, &token, WorkDoneProgress::Report(report));
        }
    }

    connection.cancellable.remove(&token);
    let end = WorkDoneProgressEnd::default();
    send(&connection, &token, WorkDoneProgress::End(end));
}

/// `None` if the client declines.
async fn create_token(connection: &Connection) -> Option<ProgressToken> {
    static NEXT_NUMBER: AtomicU32 = AtomicU32::new(1);

    let number = NEXT_NUMBER.fetch_add(1, Ordering::Relaxed);
    let token = ProgressToken::String(format!("part21/{number}"));
    let params = WorkDoneProgressCreateParams {
        token: token.clone(),
    };
    let request = connection
        .client
        .send_request::<WorkDoneProgressCreate>(params);
    request.await.ok()?;
    Some(token)
}

fn send(connection: &Connection, token: &ProgressToken, value: WorkDoneProgress) {
    let params = ProgressParams {
        token: token.clone(),
        value: ProgressParamsValue::WorkDone(value),
    };
    connection.outbox.notify::<notification::Progress>(params);
}
