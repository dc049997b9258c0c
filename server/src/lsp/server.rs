//! A session: what happens when the client opens, changes and closes documents.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tokio::sync::Notify;
use tower_lsp::lsp_types::notification::PublishDiagnostics;
use tower_lsp::lsp_types::*;

use super::capabilities::Abilities;
use super::configuration::Configuration;
use super::connection::Connection;
use super::document::{Document, Trust};
use super::documents::Documents;
use super::worker::Worker;
use super::workspace::Workspace;
use super::{client_process, diagnostics, offer, uri};

/// Why a document with [`Trust::UnsureOfLines`] gets no edits, and what the user can do about it.
pub(super) const UNSURE_OF_LINES: &str = "part21 cannot tell whether this editor starts a new line \
    at a lone carriage return (CR), so it holds back edits that could land in the wrong place; \
    change the file's line endings to LF or CRLF, and open it again";

pub(super) struct Server {
    pub connection: Arc<Connection>,
    pub documents: Arc<Documents>,
    pub configuration: Arc<Configuration>,
    pub workspace: Arc<Workspace>,
    /// Notified when the editor's process has ended.
    pub client_gone: Arc<Notify>,
    is_shut_down: AtomicBool,
}

impl Server {
    pub fn new(connection: Connection) -> Server {
        let connection = Arc::new(connection);
        let documents = Arc::new(Documents::default());
        let configuration = Configuration::new(Arc::clone(&connection), Arc::clone(&documents));
        let configuration = Arc::new(configuration);
        let workspace = Workspace::new(
            Arc::clone(&connection),
            Arc::clone(&configuration),
            Arc::clone(&documents),
        );

        Server {
            connection,
            documents,
            configuration,
            workspace: Arc::new(workspace),
            client_gone: Arc::default(),
            is_shut_down: AtomicBool::new(false),
        }
    }

    pub fn initialize(&self, params: InitializeParams) -> ServerCapabilities {
        self.connection.initialize(Abilities::of(&params));
        if let Some(id) = params.process_id {
            client_process::watch(id, &self.client_gone);
        }
        self.configuration.editor.initialize(params);

        offer::capabilities(&self.connection.abilities())
    }

    pub fn open(&self, item: TextDocumentItem) {
        let document = Arc::new(Document::new(item.uri, self.connection.abilities()));
        if let Some(replaced) = self.documents.insert(Arc::clone(&document)) {
            replaced.close();
        }
        if let Some(path) = document.path() {
            self.workspace.hold_back(path);
        }

        let whole_text = TextDocumentContentChangeEvent {
            range: None,
            range_length: None,
            text: item.text,
        };
        self.change(&document.uri, item.version, vec![whole_text]);

        let worker = Worker {
            connection: Arc::clone(&self.connection),
            configuration: Arc::clone(&self.configuration),
            document,
        };
        worker.start();
    }

    pub fn change(&self, uri: &Url, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        let Some(document) = self.documents.get(uri) else {
            let uri = uri::spelling(uri);
            tracing::warn!("ignoring a change to {uri}, which is not open");
            return;
        };

        let before = document.trust();
        document.change(version, changes);
        match document.trust() {
            trust if trust == before => {}
            Trust::Full => {}
            Trust::UnsureOfLines => {
                let message = format!("{}: {UNSURE_OF_LINES}", uri::file_name(uri));
                self.connection.show(MessageType::WARNING, &message);
            }
            // A change that could be read loses the text only by making it too large.
            Trust::Lost => {
                let diagnostics = vec![diagnostics::too_large(&self.connection.abilities())];
                let params = PublishDiagnosticsParams::new(uri.clone(), diagnostics, Some(version));
                self.connection.outbox.notify::<PublishDiagnostics>(params);
            }
        }
    }

    pub fn close(&self, uri: &Url) {
        if let Some(document) = self.documents.remove(uri) {
            document.close();
            self.connection.clear_diagnostics(uri);
            // The line above may have undone what a check of the workspace has just sent.
            if let Some(path) = document.path() {
                self.workspace.hold_back(path);
            }
            // Its folders may need no more watching.
            self.configuration.reload_soon();
        }
    }

    /// An edit could not be read. It was to the document at `uri`, or else to any.
    pub fn lose_sync(&self, uri: Option<&Url>) {
        for document in self.documents.all() {
            let is_another = uri.is_some_and(|uri| *uri != document.uri);
            if is_another || document.trust() == Trust::Lost {
                continue;
            }

            document.lose_text();
            self.connection.clear_diagnostics(&document.uri);
            let message = format!(
                "part21 could not read an edit to {} and is out of step with it; close the file \
                 and open it again",
                uri::file_name(&document.uri)
            );
            self.connection.show(MessageType::ERROR, &message);
        }
    }

    pub fn shut_down(&self) {
        self.is_shut_down.store(true, Ordering::Relaxed);
        self.workspace.stop();
        for document in self.documents.all() {
            document.close();
        }
    }

    pub fn is_shut_down(&self) -> bool {
        self.is_shut_down.load(Ordering::Relaxed)
    }
}
