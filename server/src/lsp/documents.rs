//! The open documents, by the URI that the client gave each.

use std::path::Path;
use std::sync::Arc;

use dashmap::DashMap;
use tower_lsp::lsp_types::Url;

use super::document::Document;

use super::uri;

#[derive(Default)]
pub(super) struct Documents(DashMap<Url, Arc<Document>>);

impl Documents {
    pub fn get(&self, uri: &Url) -> Option<Arc<Document>> {
        self.0.get(uri).map(|entry| Arc::clone(&entry))
    }

    /// The document of a file, however its URI is spelt.
    pub fn at(&self, path: &Path) -> Option<Arc<Document>> {
        let entry = self.0.iter().find(|entry| entry.path() == Some(path))?;
        Some(Arc::clone(&entry))
    }

    /// In order of URI.
    pub fn all(&self) -> Vec<Arc<Document>> {
        let mut documents: Vec<_> = self.0.iter().map(|entry| Arc::clone(&entry)).collect();
        documents.sort_by_cached_key(|document| uri::spelling(&document.uri).into_owned());
        documents
    }

    /// Returns the document that was open under the same URI.
    pub fn insert(&self, document: Arc<Document>) -> Option<Arc<Document>> {
        self.0.insert(document.uri.clone(), document)
    }

    pub fn remove(&self, uri: &Url) -> Option<Arc<Document>> {
        self.0.remove(uri).map(|(_, document)| document)
    }
}
