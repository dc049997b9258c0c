//! Go to definition, which may lead into another file.

use std::path::PathBuf;
use std::sync::Arc;

use part21_syntax::Cancel;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::{Backend, isolated};
use crate::lsp::requests::{self, Elsewhere};
use crate::lsp::unopened::{self, Unopened};

/// Where the first look leads.
enum Lead {
    Found(GotoDefinitionResponse),
    IntoFile(PathBuf, Option<String>),
}

impl Backend {
    pub(super) async fn definition(
        &self,
        at: TextDocumentPositionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        let lead = self.answer_at(at, |view, offset| match requests::named_at(view, offset) {
            None => requests::definition(view, offset).map(Lead::Found),
            Some(Elsewhere { path: None, anchor }) => {
                let location = requests::anchor_in(view, &anchor?)?;
                Some(Lead::Found(vec![location].into()))
            }
            Some(Elsewhere {
                path: Some(path),
                anchor,
            }) => Some(Lead::IntoFile(path, anchor)),
        });

        match lead.await? {
            None => Ok(None),
            Some(Lead::Found(response)) => Ok(Some(response)),
            Some(Lead::IntoFile(path, anchor)) => {
                let location = self.place_in(path, anchor).await?;
                Ok(location.map(|location| vec![location].into()))
            }
        }
    }

    /// The place of an anchor in a file, or else its start. The editor's text counts over the disk's.
    async fn place_in(&self, path: PathBuf, anchor: Option<String>) -> Result<Option<Location>> {
        let open = self.server.documents.at(&path);
        let uri = match &open {
            Some(document) => Some(document.uri.clone()),
            None => Url::from_file_path(&path).ok(),
        };
        let start = uri.map(|uri| Location::new(uri, Range::default()));
        let Some(anchor) = anchor else {
            return Ok(start);
        };

        let found = if let Some(document) = open {
            let work = move |view: &_| requests::anchor_in(view, &anchor);
            self.answer(&document.uri, work).await?
        } else {
            let abilities = self.server.connection.abilities();
            isolated(move || {
                match unopened::analyse(&path, Arc::default(), abilities, &Cancel::default()) {
                    Ok(Unopened::Analysed(view)) => requests::anchor_in(&view, &anchor),
                    Ok(Unopened::Refused(_)) | Err(_) => None,
                }
            })
            .await?
        };
        Ok(found.or(start))
    }
}
