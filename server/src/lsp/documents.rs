//! The open documents, by the URI that the client gave each.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use tower_lsp::lsp_types::Url;

use super::document::Document;
use super::threads::locked;
use super::uri;

#[derive(Default)]
pub(super) struct Documents(Mutex<HashMap<Url, Arc<Document>>>);

impl Documents {
    pub fn get(&self, uri: &Url) -> Option<Arc<Document>> {
        locked(&self.0).get(uri).cloned()
    }

    /// In order of URI.
    pub fn all(&self) -> Vec<Arc<Document>> {
        let mut documents: Vec<_> = locked(&self.0).values().cloned().collect();
        documents.sort_by_cached_key(|document| uri::spelling(&document.uri).into_owned());
        documents
    }

    /// Returns the document that was open under the same URI.
    pub fn insert(&self, document: Arc<Document>) -> Option<Arc<Document>> {
        locked(&self.0).insert(document.uri.clone(), document)
    }

    pub fn remove(&self, uri: &Url) -> Option<Arc<Document>> {
        locked(&self.0).remove(uri)
    }
}
