//! Links and definitions that lead into the local files that a document names.

use std::path::{Path, PathBuf};

use part21_analysis::ide::{self, NamedFile};
use percent_encoding::percent_decode_str;
use tower_lsp::lsp_types::*;

use crate::lsp::convert::View;
use crate::source::{Address, Neighbours, Whereabouts};

/// A place that a document names by a file's name or a URI.
pub struct Elsewhere {
    /// `None` for the document itself.
    pub path: Option<PathBuf>,
    /// `None` for the start of the file.
    pub anchor: Option<String>,
}

/// The names of other files in the document that exist on this machine.
pub fn links(view: &View) -> Option<Vec<DocumentLink>> {
    let mut links = Vec::new();
    let Some(document) = view.path().map(Address::of_file) else {
        return Some(links);
    };
    let neighbours = Neighbours::of(&document);

    for file in ide::named_files(&view.snapshot) {
        if let Some(link) = file.link()
            && let Some(path) = path_of(&file, &neighbours)
        {
            links.push(DocumentLink {
                range: view.range(link.span),
                target: Url::from_file_path(path).ok(),
                tooltip: None,
                data: None,
            });
        }
    }
    Some(links)
}

/// Where the name of a file at `offset` leads, if it is one and the file is there.
pub fn named_at(view: &View, offset: u32) -> Option<Elsewhere> {
    let file = ide::named_file_at(&view.snapshot, offset)?;

    let mut path = None;
    if !file.names.is_empty() {
        let document = Address::of_file(view.path()?);
        path = Some(path_of(&file, &Neighbours::of(&document))?);
    }
    let anchor = file.anchor;
    Some(Elsewhere { path, anchor })
}

/// An editor cannot open a file inside an archive, but for the one that the archive stands for.
fn path_of(file: &NamedFile, neighbours: &Neighbours<'_>) -> Option<PathBuf> {
    match neighbours.find_any(&file.names) {
        Whereabouts::At(Address { path, member: None }) => normal(&path),
        _ => None,
    }
}

/// Parsing a URI takes out `..` and `.`.
fn normal(path: &Path) -> Option<PathBuf> {
    let uri = Url::from_file_path(path).ok()?;
    Url::parse(uri.as_str()).ok()?.to_file_path().ok()
}

/// The place of an anchor in a document, which may spell it with or without percent escapes.
pub fn anchor_in(view: &View, anchor: &str) -> Option<Location> {
    let decoded = percent_decode_str(anchor).decode_utf8_lossy();
    let span = ide::anchored(&view.snapshot, anchor);
    let span = span.or_else(|| ide::anchored(&view.snapshot, &decoded))?;
    Some(view.location(span))
}
