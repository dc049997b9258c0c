//! Definitions, references, and the hierarchy of uses.

use part21_analysis::ide::{self, Definition, Use};
use part21_syntax::Id;
use tower_lsp::lsp_types::*;

use super::declarations;
use crate::lsp::convert::View;

/// Where the instance, entity or type at an offset is defined.
pub fn definition(view: &View, offset: u32) -> Option<GotoDefinitionResponse> {
    let locations: Vec<Location> = match ide::definition(&view.snapshot, offset)? {
        Definition::Names(spans) => spans.into_iter().map(|span| view.location(span)).collect(),
        Definition::Declaration {
            schema,
            path,
            declaration,
        } => vec![declarations::locate(&schema, path, declaration)?],
    };

    if locations.is_empty() {
        return None;
    }
    Some(locations.into())
}

/// Where the thing at an offset is used.
pub fn references(view: &View, offset: u32, with_definition: bool) -> Option<Vec<Location>> {
    let locations = ide::references(&view.snapshot, offset)
        .into_iter()
        .filter(|occurrence| with_definition || !occurrence.is_definition)
        .map(|occurrence| view.location(occurrence.span));
    Some(locations.collect())
}

/// The places to mark while the cursor is at an offset.
pub fn highlights(view: &View, offset: u32) -> Option<Vec<DocumentHighlight>> {
    let mut highlights = Vec::new();
    for occurrence in ide::highlights(&view.snapshot, offset) {
        let kind = if occurrence.is_definition {
            DocumentHighlightKind::WRITE
        } else {
            DocumentHighlightKind::READ
        };
        highlights.push(DocumentHighlight {
            range: view.range(occurrence.span),
            kind: Some(kind),
        });
    }
    Some(highlights)
}

/// The instance at an offset, as the root of a hierarchy in which a reference is a "call".
pub fn prepare_call_hierarchy(view: &View, offset: u32) -> Option<Vec<CallHierarchyItem>> {
    let id = ide::id_at(&view.snapshot, offset)?;
    Some(vec![call_item(view, id)?])
}

/// The instances that refer to an item.
pub fn incoming_calls(
    view: &View,
    item: &CallHierarchyItem,
) -> Option<Vec<CallHierarchyIncomingCall>> {
    let calls = ide::used_by(&view.snapshot, id_of(item)?)
        .into_iter()
        .filter_map(|user| call(view, user))
        .map(|(from, from_ranges)| CallHierarchyIncomingCall { from, from_ranges });
    Some(calls.collect())
}

/// The instances that an item refers to.
pub fn outgoing_calls(
    view: &View,
    item: &CallHierarchyItem,
) -> Option<Vec<CallHierarchyOutgoingCall>> {
    let calls = ide::uses(&view.snapshot, id_of(item)?)
        .into_iter()
        .filter_map(|used| call(view, used))
        .map(|(to, from_ranges)| CallHierarchyOutgoingCall { to, from_ranges });
    Some(calls.collect())
}

/// The other instance, and the ranges of the references between the two.
fn call(view: &View, other: Use) -> Option<(CallHierarchyItem, Vec<Range>)> {
    let ranges = other.spans.iter().map(|&span| view.range(span));
    Some((call_item(view, other.id)?, ranges.collect()))
}

fn call_item(view: &View, id: Id) -> Option<CallHierarchyItem> {
    let summary = ide::summary(&view.snapshot, id)?;
    let label = view.snapshot.label(id)?;
    Some(CallHierarchyItem {
        name: format!("{id} {}", label.entity()),
        kind: SymbolKind::OBJECT,
        tags: None,
        detail: label.phrase(),
        uri: view.uri.clone(),
        range: view.range(summary.span),
        selection_range: view.range(summary.name_span),
        data: None,
    })
}

/// The id is read from the name, which outlives edits and is exact where a JSON number would round.
fn id_of(item: &CallHierarchyItem) -> Option<Id> {
    Id::parse(item.name.split(' ').next()?)
}
