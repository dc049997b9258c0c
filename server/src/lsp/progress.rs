//! `$/progress` for long work.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use part21_syntax::Cancel;
use tokio::sync::oneshot;
use tokio::time::timeout;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

use super::server::Server;
use super::uri;

/// The report ends when this is dropped.
pub(super) struct Progress {
    _alive: oneshot::Sender<()>,
}

const INTERVAL: Duration = Duration::from_millis(100);
const PATIENCE: Duration = Duration::from_millis(300);

impl Progress {
    /// For work that advances `cancel` towards `total` bytes.
    pub fn measured(
        server: &Arc<Server>,
        title: &str,
        uri: &Url,
        cancel: &Cancel,
        total: u32,
    ) -> Option<Progress> {
        Progress::start(server, title, uri, Some((cancel.clone(), total)))
    }

    /// For work of unknown length, which shows only if it takes a while.
    pub fn if_slow(server: &Arc<Server>, title: &str, uri: &Url) -> Option<Progress> {
        Progress::start(server, title, uri, None)
    }

    fn start(
        server: &Arc<Server>,
        title: &str,
        uri: &Url,
        measure: Option<(Cancel, u32)>,
    ) -> Option<Progress> {
        static NEXT: AtomicU32 = AtomicU32::new(1);
        if !server.abilities().progress {
            return None;
        }
        let (alive, mut ended) = oneshot::channel();
        let name = uri::file_name(uri);
        let begin = WorkDoneProgressBegin {
            title: title.to_owned(),
            message: Some(name),
            percentage: measure.as_ref().map(|_| 0),
            cancellable: None,
        };
        let shared = Arc::clone(server);
        server.runtime.spawn(async move {
            if measure.is_none() && timeout(PATIENCE, &mut ended).await.is_ok() {
                return;
            }
            let token =
                NumberOrString::String(format!("part21/{}", NEXT.fetch_add(1, Ordering::Relaxed)));
            if shared
                .client
                .send_request::<WorkDoneProgressCreate>(WorkDoneProgressCreateParams {
                    token: token.clone(),
                })
                .await
                .is_err()
            {
                return;
            }
            let send = |value| {
                shared
                    .outbox
                    .notify::<notification::Progress>(ProgressParams {
                        token: token.clone(),
                        value: ProgressParamsValue::WorkDone(value),
                    })
            };
            send(WorkDoneProgress::Begin(begin));
            while timeout(INTERVAL, &mut ended).await.is_err() {
                if let Some((cancel, total)) = &measure {
                    let percentage =
                        (cancel.progress() * 100 / u64::from(*total).max(1)).min(100) as u32;
                    send(WorkDoneProgress::Report(WorkDoneProgressReport {
                        percentage: Some(percentage),
                        ..Default::default()
                    }));
                }
            }
            send(WorkDoneProgress::End(WorkDoneProgressEnd::default()));
        });
        Some(Progress { _alive: alive })
    }
}
