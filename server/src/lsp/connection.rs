//! The way to the client, for all that the server sends of its own accord.

use std::fmt::Display;
use std::io;
use std::sync::{Arc, OnceLock};

use dashmap::DashMap;
use part21_analysis::wording::excerpt;
use part21_syntax::Cancel;
use serde_json::{Value, json};
use tokio::runtime::Handle;
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, ErrorCode};
use tower_lsp::lsp_types::notification::{PublishDiagnostics, ShowMessage};
use tower_lsp::lsp_types::{
    MessageType, ProgressToken, PublishDiagnosticsParams, Registration, ShowMessageParams, Url,
};

use super::capabilities::Abilities;
use super::transport::Outbox;

/// The most characters of a message that are shown.
const MAX_MESSAGE: usize = 1000;

/// Any thread may use it, and nothing in it waits for the client.
pub(super) struct Connection {
    /// For requests, which have to be spawned on the `runtime`.
    pub client: Client,
    pub runtime: Handle,
    /// For notifications, which keep their order.
    pub outbox: Outbox,
    /// What stops each piece of work whose progress has a Cancel button.
    pub cancellable: DashMap<ProgressToken, Cancel>,
    abilities: OnceLock<Arc<Abilities>>,
}

impl Connection {
    pub fn new(client: Client, outbox: Outbox) -> Connection {
        Connection {
            client,
            runtime: Handle::current(),
            outbox,
            cancellable: DashMap::new(),
            abilities: OnceLock::new(),
        }
    }

    /// Notes what the client can do. Only the first call counts.
    pub fn initialize(&self, abilities: Abilities) {
        self.abilities.get_or_init(|| Arc::new(abilities));
    }

    /// Before `initialize`, these are the abilities of a client that declares none.
    pub fn abilities(&self) -> Arc<Abilities> {
        match self.abilities.get() {
            Some(abilities) => Arc::clone(abilities),
            None => Arc::new(Abilities::new(&Value::Null, "")),
        }
    }

    /// Shows a message to the user. It may quote any text.
    pub fn show(&self, level: MessageType, message: &str) {
        let message = without_links(message);
        tracing::warn!("{message}");
        self.outbox.notify::<ShowMessage>(ShowMessageParams {
            typ: level,
            message,
        });
    }

    pub fn show_thread_failure(&self, error: &io::Error) {
        let message = format!("part21 cannot start a thread: {error}");
        self.show(MessageType::ERROR, &message);
    }

    pub fn clear_diagnostics(&self, uri: &Url) {
        let nothing = PublishDiagnosticsParams::new(uri.clone(), Vec::new(), None);
        self.outbox.notify::<PublishDiagnostics>(nothing);
    }

    /// Stops the work that reports its progress under this token.
    pub fn cancel_work(&self, token: &ProgressToken) {
        if let Some(cancel) = self.cancellable.get(token) {
            cancel.cancel();
        }
    }

    /// Asks the client, if it can, to tell of changes to files with such names in any folder.
    pub fn watch(&self, id: &str, names: impl IntoIterator<Item = impl Display>) {
        if !self.abilities().watchers {
            return;
        }

        let watchers = names.into_iter();
        let watchers = watchers.map(|name| json!({ "globPattern": format!("**/{name}") }));
        let registration = Registration {
            id: id.to_owned(),
            method: "workspace/didChangeWatchedFiles".to_owned(),
            register_options: Some(json!({ "watchers": Value::from_iter(watchers) })),
        };
        let client = self.client.clone();
        let request = async move { client.register_capability(vec![registration]).await };
        self.runtime.spawn(request);
    }

    /// Has the client ask for its inlay hints again.
    pub fn refresh_hints(&self) {
        if self.abilities().refreshes_hints {
            let client = self.client.clone();
            self.runtime
                .spawn(async move { client.inlay_hint_refresh().await });
        }
    }

    /// Has the client ask for its semantic tokens again.
    pub fn refresh_tokens(&self) {
        if self.abilities().refreshes_tokens {
            let client = self.client.clone();
            self.runtime
                .spawn(async move { client.semantic_tokens_refresh().await });
        }
    }
}

/// One line of text, in which no editor finds a link.
///
/// The protocol calls messages plain text, yet VS Code makes `[text](command:id)` a link that runs
/// a command, and knows no escape for it. Others render Markdown or HTML, and the rest would show a
/// backslash. A space inside the mark is harmless in all of them.
pub(super) fn without_links(text: &str) -> String {
    const MARKS: [(&str, &str); 3] = [("](", "] ("), ("<", "< "), ("://", ": //")];

    let mut line = excerpt(text, MAX_MESSAGE);
    for (mark, broken) in MARKS {
        line = line.replace(mark, broken);
    }
    line
}

/// The protocol's code for a request that was understood, and is refused.
const REQUEST_FAILED: ErrorCode = ErrorCode::ServerError(-32803);

/// The answer to a request that is understood, but cannot be met.
pub(super) fn refusal(message: impl AsRef<str>) -> Error {
    Error {
        message: without_links(message.as_ref()).into(),
        ..Error::new(REQUEST_FAILED)
    }
}

/// The answer to a request whose handler panicked.
pub(super) fn internal_error() -> Error {
    Error {
        message: "part21 met an internal error; its log has the details".into(),
        ..Error::internal_error()
    }
}
