//! The state of a session: the client, its settings and its open documents.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use dashmap::DashMap;
use part21_analysis::wording::excerpt;
use serde_json::json;
use tower_lsp::Client;
use tower_lsp::lsp_types::notification::{PublishDiagnostics, ShowMessage};
use tower_lsp::lsp_types::*;

use super::capabilities::Abilities;
use super::document::Document;
use super::settings::Settings;
use super::transport::Outbox;
use super::uri;
use super::worker::Worker;
use crate::config::{self, Problem};

/// Not every client can watch files, and `part21.toml` may lie above the folders that one watches.
const POLL_INTERVAL: Duration = Duration::from_secs(1);

pub(super) struct Server {
    pub client: Client,
    pub outbox: Outbox,
    pub runtime: tokio::runtime::Handle,
    pub settings: Settings,
    abilities: OnceLock<Arc<Abilities>>,
    documents: DashMap<Url, Arc<Document>>,
    reported: Mutex<BTreeSet<Problem>>,
    /// Held while settings are read and applied, so that older ones never overtake newer.
    configuring: Mutex<()>,
    is_shut_down: AtomicBool,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Server {
    pub fn new(client: Client, outbox: Outbox) -> Arc<Server> {
        Arc::new(Server {
            client,
            outbox,
            runtime: tokio::runtime::Handle::current(),
            settings: Settings::default(),
            abilities: OnceLock::new(),
            documents: DashMap::new(),
            reported: Mutex::default(),
            configuring: Mutex::default(),
            is_shut_down: AtomicBool::new(false),
        })
    }

    pub fn initialize(&self, params: InitializeParams) -> ServerCapabilities {
        let offer = self
            .abilities
            .get_or_init(|| Arc::new(Abilities::new(&params)))
            .offer();
        let root = params
            .workspace_folders
            .into_iter()
            .flatten()
            .map(|folder| folder.uri)
            .chain(params.root_uri)
            .find_map(|uri| uri::local_path(&uri));
        self.settings
            .initialize(root, params.initialization_options);
        offer
    }

    pub fn abilities(&self) -> Arc<Abilities> {
        self.abilities
            .get()
            .cloned()
            .unwrap_or_else(|| Arc::new(Abilities::new(&InitializeParams::default())))
    }

    /// Starts to follow the settings.
    pub fn start(self: &Arc<Self>) {
        self.pull_configuration();
        if self.abilities().watchers {
            let watchers = [config::FILE_NAME, "*.exp"]
                .map(|name| json!({ "globPattern": format!("**/{name}") }));
            let registration = Registration {
                id: "part21-settings".to_owned(),
                method: "workspace/didChangeWatchedFiles".to_owned(),
                register_options: Some(json!({ "watchers": watchers })),
            };
            // Polling covers for a client that refuses.
            let client = self.client.clone();
            self.runtime
                .spawn(async move { client.register_capability(vec![registration]).await });
        }
        let server = Arc::clone(self);
        std::thread::spawn(move || {
            while !server.is_shut_down() {
                server.reconfigure_all();
                std::thread::sleep(POLL_INTERVAL);
            }
        });
    }

    pub fn pull_configuration(self: &Arc<Self>) {
        if !self.abilities().configuration {
            return;
        }
        let server = Arc::clone(self);
        self.runtime.spawn(async move {
            let item = ConfigurationItem {
                scope_uri: None,
                section: Some("part21".to_owned()),
            };
            if let Ok(sections) = server.client.configuration(vec![item]).await {
                server
                    .settings
                    .set_pulled(sections.into_iter().next().unwrap_or_default());
                server.reconfigure_soon();
            }
        });
    }

    pub fn reconfigure_soon(self: &Arc<Self>) {
        let server = Arc::clone(self);
        self.runtime
            .spawn_blocking(move || server.reconfigure_all());
    }

    fn reconfigure_all(&self) {
        let _turn = locked(&self.configuring);
        let mut standing = self.settings.resolve(None).problems;
        self.report(&standing);
        standing.extend(
            self.documents()
                .iter()
                .flat_map(|document| self.apply_settings(document)),
        );
        // A problem that was mended is news again if it comes back.
        let mut reported = locked(&self.reported);
        standing.extend(self.settings.library.failures());
        reported.retain(|problem| standing.contains(problem));
    }

    /// Gives a new document its first settings.
    pub fn configure(&self, document: &Document) {
        let _turn = locked(&self.configuring);
        self.apply_settings(document);
    }

    /// Reads a document's settings, and returns what is wrong with them.
    fn apply_settings(&self, document: &Document) -> Vec<Problem> {
        let resolved = self.settings.resolve(document.folder.as_deref());
        self.report(&resolved.problems);
        if document.configure(&resolved) {
            self.refresh_hints();
        }
        resolved.problems
    }

    pub fn refresh_hints(&self) {
        if self.abilities().refreshes_hints {
            let client = self.client.clone();
            self.runtime
                .spawn(async move { client.inlay_hint_refresh().await });
        }
    }

    /// Shows each problem once.
    pub fn report(&self, problems: &[Problem]) {
        let mut reported = locked(&self.reported);
        for problem in problems
            .iter()
            .filter(|&problem| reported.insert(problem.clone()))
        {
            match problem {
                Problem::Fatal(message) => self.show(
                    MessageType::ERROR,
                    format!("{message} (part21 goes on without it)"),
                ),
                Problem::Warning(message) => self.show(MessageType::WARNING, message.clone()),
            }
        }
    }

    pub fn show(&self, typ: MessageType, message: String) {
        let message = excerpt(&message, 1000);
        tracing::warn!("{message}");
        self.outbox
            .notify::<ShowMessage>(ShowMessageParams { typ, message });
    }

    pub fn document(&self, uri: &Url) -> Option<Arc<Document>> {
        self.documents
            .get(uri)
            .map(|document| Arc::clone(&document))
    }

    /// In order of URI.
    pub fn documents(&self) -> Vec<Arc<Document>> {
        let mut documents: Vec<_> = self
            .documents
            .iter()
            .map(|document| Arc::clone(&document))
            .collect();
        documents.sort_by(|a, b| a.uri.cmp(&b.uri));
        documents
    }

    pub fn open(
        self: &Arc<Self>,
        TextDocumentItem {
            uri, version, text, ..
        }: TextDocumentItem,
    ) {
        let path = uri::local_path(&uri);
        let folder = path
            .and_then(|path| Some(path.parent()?.to_owned()))
            .or_else(|| self.settings.root());
        let document = Arc::new(Document::new(uri.clone(), folder));
        self.documents
            .insert(uri.clone(), Arc::clone(&document))
            .inspect(|replaced| replaced.close());
        self.change(
            &uri,
            version,
            vec![TextDocumentContentChangeEvent {
                range: None,
                range_length: None,
                text,
            }],
        );
        Worker {
            server: Arc::clone(self),
            document,
        }
        .start();
    }

    pub fn change(&self, uri: &Url, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        let Some(document) = self.document(uri) else {
            let uri = uri::spelling(uri);
            return tracing::warn!("ignoring a change to {uri}, which is not open");
        };
        if document.change(version, changes, &self.abilities()) {
            let finding = crate::source::too_large();
            let diagnostic = Diagnostic {
                severity: Some(DiagnosticSeverity::ERROR),
                code: Some(NumberOrString::String(finding.code.name().to_owned())),
                source: Some("part21".to_owned()),
                message: finding.message,
                ..Default::default()
            };
            self.publish(uri, vec![diagnostic], Some(version));
        }
    }

    fn publish(&self, uri: &Url, diagnostics: Vec<Diagnostic>, version: Option<i32>) {
        self.outbox
            .notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(
                uri.clone(),
                diagnostics,
                version,
            ));
    }

    pub fn close(&self, uri: &Url) {
        if let Some((_, document)) = self.documents.remove(uri) {
            document.close();
            self.publish(uri, Vec::new(), None);
        }
    }

    /// An edit could not be read. It was to the document at `uri`, or else to any.
    pub fn lose_sync(&self, uri: Option<&Url>) {
        for document in self
            .documents()
            .iter()
            .filter(|document| uri.is_none_or(|uri| *uri == document.uri))
        {
            if document.lose_text() {
                self.publish(&document.uri, Vec::new(), None);
                let advice = "and is out of step with it; close the file and open it again";
                self.show(
                    MessageType::ERROR,
                    format!(
                        "part21 could not read an edit to {} {advice}",
                        uri::spelling(&document.uri)
                    ),
                );
            }
        }
    }

    pub fn shut_down(&self) {
        self.is_shut_down.store(true, Ordering::Relaxed);
        self.documents()
            .iter()
            .for_each(|document| document.close());
    }

    pub fn is_shut_down(&self) -> bool {
        self.is_shut_down.load(Ordering::Relaxed)
    }
}
