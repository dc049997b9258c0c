//! Definitions, references, the hierarchy of uses, and links to other files.

use part21_analysis::ide::{self, Definition, Link, Use};
use part21_syntax::Id;
use tower_lsp::lsp_types::*;

use super::declarations;
use crate::lsp::convert::View;

pub fn definition(view: &View, offset: u32) -> Option<GotoDefinitionResponse> {
    let locations: Vec<Location> = match ide::definition(&view.snapshot, offset)? {
        Definition::Names(spans) => spans.into_iter().map(|span| view.location(span)).collect(),
        Definition::Declaration {
            schema,
            path,
            declaration,
        } => {
            vec![declarations::locate(&schema, path, declaration)?]
        }
    };
    (!locations.is_empty()).then(|| locations.into())
}

pub fn references(view: &View, offset: u32, with_definition: bool) -> Option<Vec<Location>> {
    let occurrences = ide::references(&view.snapshot, offset)
        .into_iter()
        .filter(|occurrence| with_definition || !occurrence.is_definition);
    Some(
        occurrences
            .map(|occurrence| view.location(occurrence.span))
            .collect(),
    )
}

pub fn highlights(view: &View, offset: u32) -> Option<Vec<DocumentHighlight>> {
    let highlights = ide::highlights(&view.snapshot, offset)
        .into_iter()
        .map(|occurrence| DocumentHighlight {
            range: view.range(occurrence.span),
            kind: Some(if occurrence.is_definition {
                DocumentHighlightKind::WRITE
            } else {
                DocumentHighlightKind::READ
            }),
        });
    Some(highlights.collect())
}

fn call_item(view: &View, id: Id) -> Option<CallHierarchyItem> {
    let summary = ide::summary(&view.snapshot, id)?;
    Some(CallHierarchyItem {
        name: format!("{id} {}", summary.entity),
        kind: SymbolKind::OBJECT,
        tags: None,
        detail: summary.name,
        uri: view.uri.clone(),
        range: view.range(summary.span),
        selection_range: view.range(summary.name_span),
        data: None,
    })
}

pub fn prepare_call_hierarchy(view: &View, offset: u32) -> Option<Vec<CallHierarchyItem>> {
    Some(vec![call_item(view, ide::id_at(&view.snapshot, offset)?)?])
}

fn calls<T>(
    view: &View,
    item: &CallHierarchyItem,
    find: fn(&part21_analysis::Snapshot, Id) -> Vec<Use>,
    call: fn(CallHierarchyItem, Vec<Range>) -> T,
) -> Option<Vec<T>> {
    // The name outlives edits, and is exact for ids that a JSON number would round.
    let uses = find(&view.snapshot, Id::parse(item.name.split(' ').next()?)?);
    Some(
        uses.into_iter()
            .filter_map(|other| {
                Some(call(
                    call_item(view, other.id)?,
                    other
                        .spans
                        .into_iter()
                        .map(|span| view.range(span))
                        .collect(),
                ))
            })
            .collect(),
    )
}

pub fn incoming_calls(
    view: &View,
    item: &CallHierarchyItem,
) -> Option<Vec<CallHierarchyIncomingCall>> {
    calls(view, item, ide::used_by, |from, from_ranges| {
        CallHierarchyIncomingCall { from, from_ranges }
    })
}

pub fn outgoing_calls(
    view: &View,
    item: &CallHierarchyItem,
) -> Option<Vec<CallHierarchyOutgoingCall>> {
    calls(view, item, ide::uses, |to, from_ranges| {
        CallHierarchyOutgoingCall { to, from_ranges }
    })
}

pub fn links(view: &View) -> Option<Vec<DocumentLink>> {
    let document = view.path().and_then(|path| Url::from_file_path(path).ok());
    let links = ide::links(&view.snapshot).into_iter().filter_map(|link| {
        Some(DocumentLink {
            target: Some(local_file(document.as_ref()?, &link)?),
            range: view.range(link.span),
            tooltip: None,
            data: None,
        })
    });
    Some(links.collect())
}

/// The file that a link names, if it is on this machine. No URL is ever followed, and no network share is touched.
fn local_file(document: &Url, link: &Link) -> Option<Url> {
    let target = link.target.replace('\\', "/");
    if target.starts_with(['#', '?']) || target.starts_with("//") {
        return None;
    }
    let path = if link.is_uri || target.starts_with("file:") {
        document
            .join(&target)
            .ok()
            .filter(|url| url.scheme() == "file" && url.host() == document.host())?
            .to_file_path()
            .ok()?
    } else {
        document.to_file_path().ok()?.parent()?.join(target)
    };
    // Parsing the URL again takes out `..` and `.`.
    path.is_file()
        .then(|| Url::parse(Url::from_file_path(&path).ok()?.as_str()).ok())
        .flatten()
}
