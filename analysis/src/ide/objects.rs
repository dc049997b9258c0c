//! The objects of an IFC model as symbols to search for.

use super::symbols::{Symbol, SymbolKind};
use crate::snapshot::Snapshot;

/// The first objects of the spatial structure; none for a STEP file.
pub fn object_symbols(snapshot: &Snapshot, limit: usize) -> Vec<Symbol> {
    let tree = snapshot.product_tree();
    if !tree.is_spatial() {
        return Vec::new();
    }

    let symbols = tree.nodes().take(limit).map(|node| Symbol {
        name: node.identity().title(),
        detail: format!("{} {}", node.id(), node.categories().concat()),
        kind: SymbolKind::Product,
        span: snapshot.db.statement_span(node.span()),
        name_span: node.span(),
        children: Vec::new(),
    });
    symbols.collect()
}
