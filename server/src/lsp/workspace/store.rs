//! The summaries of the checked files, and which of their findings the client has.
//!
//! An open document has findings of its own, so those of its file on disk are held back.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tower_lsp::lsp_types::notification::PublishDiagnostics;
use tower_lsp::lsp_types::{Diagnostic, PublishDiagnosticsParams, SymbolInformation, Url};

use super::summary::{Stamp, Summary};
use crate::config::Resolved;
use crate::lsp::connection::Connection;
use crate::lsp::documents::Documents;

pub(super) struct Store {
    connection: Arc<Connection>,
    documents: Arc<Documents>,
    /// The folders that were checked to the end. A new file in one of them is checked too.
    pub folders: BTreeSet<PathBuf>,
    files: BTreeMap<PathBuf, Entry>,
}

struct Entry {
    summary: Summary,
    findings: Findings,
}

#[derive(Clone, Copy, PartialEq)]
enum Findings {
    None,
    Published,
    /// The file is open, or was. They are worked out again once it is closed.
    HeldBack,
}

impl Store {
    pub fn new(connection: Arc<Connection>, documents: Arc<Documents>) -> Store {
        Store {
            connection,
            documents,
            folders: BTreeSet::new(),
            files: BTreeMap::new(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.folders.is_empty() && self.files.is_empty()
    }

    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.files.keys()
    }

    /// Keeps a file's summary, and sends its findings unless it is open.
    pub fn insert(&mut self, path: &Path, summary: Summary, diagnostics: Vec<Diagnostic>) {
        let findings = if self.documents.at(path).is_some() {
            Findings::HeldBack
        } else if diagnostics.is_empty() {
            self.withdraw(path);
            Findings::None
        } else {
            self.publish(path, diagnostics);
            Findings::Published
        };
        self.files
            .insert(path.to_owned(), Entry { summary, findings });
    }

    pub fn remove(&mut self, path: &Path) {
        self.withdraw(path);
        self.files.remove(path);
    }

    /// Takes back the findings of a file that has just been opened or closed.
    pub fn hold_back(&mut self, path: &Path) {
        self.withdraw(path);
        if let Some(entry) = self.files.get_mut(path) {
            entry.findings = Findings::HeldBack;
        }
    }

    pub fn clear(&mut self) {
        for path in self.files.keys() {
            self.withdraw(path);
        }
        self.files.clear();
        self.folders.clear();
    }

    /// Whether checking a file now would tell the client nothing new.
    pub fn is_current(&self, path: &Path, stamp: &Stamp, settings: &Resolved) -> bool {
        let Some(Entry { summary, findings }) = self.files.get(path) else {
            return false;
        };
        if *findings == Findings::HeldBack {
            return self.documents.at(path).is_some();
        }
        summary.stamp == *stamp && summary.settings.has_same_effect(settings)
    }

    pub fn names_files(&self, path: &Path) -> bool {
        self.files
            .get(path)
            .is_some_and(|it| it.summary.names_files)
    }

    /// Of the files that are not open, the first products and categories that match a query.
    pub fn symbols(&self, query: &str, limit: usize) -> Vec<SymbolInformation> {
        let query = query.to_lowercase();
        let words: Vec<&str> = query.split_whitespace().collect();

        let files = self.files.iter();
        let unopened = files.filter(|(path, _)| self.documents.at(path).is_none());
        let symbols = unopened.flat_map(|(_, entry)| entry.summary.matching(&words));
        symbols.take(limit).cloned().collect()
    }

    fn withdraw(&self, path: &Path) {
        if self.files.get(path).map(|it| it.findings) == Some(Findings::Published) {
            self.publish(path, Vec::new());
        }
    }

    fn publish(&self, path: &Path, diagnostics: Vec<Diagnostic>) {
        if let Ok(uri) = Url::from_file_path(path) {
            let params = PublishDiagnosticsParams::new(uri, diagnostics, None);
            self.connection.outbox.notify::<PublishDiagnostics>(params);
        }
    }
}
