//! The outline of a document: its header, its products and its category tree.

use part21_syntax::{Marker, Span};

use crate::base::wording::{count, excerpt};
use crate::db::landmarks::landmarks;
use crate::facts::notes::Item;
use crate::model::categories::Product;
use crate::model::category_tree::{Node, NodeKind, TreeLimits};
use crate::snapshot::Snapshot;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Group,
    HeaderEntity,
    Product,
    Category,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Symbol {
    /// Never blank.
    pub name: String,
    pub detail: String,
    pub kind: SymbolKind,
    /// Its own statement alone, since editors name the symbol around the cursor in their breadcrumbs.
    /// Its children may be anywhere in the file.
    pub span: Span,
    /// Within `span`.
    pub name_span: Span,
    pub children: Vec<Symbol>,
}

const MAX_SYMBOLS: usize = 1000;

fn leaf(
    snapshot: &Snapshot,
    kind: SymbolKind,
    name: String,
    detail: String,
    name_span: Span,
) -> Symbol {
    let name = if name.trim().is_empty() {
        "''".to_owned()
    } else {
        name
    };
    Symbol {
        name,
        detail,
        kind,
        span: snapshot.db.statement_span(name_span),
        name_span,
        children: Vec::new(),
    }
}

fn group(name: &str, detail: String, children: Vec<Symbol>) -> Option<Symbol> {
    let first = children.first()?;
    let (span, name_span) = (first.span, first.name_span);
    Some(Symbol {
        name: name.to_owned(),
        detail,
        kind: SymbolKind::Group,
        span,
        name_span,
        children,
    })
}

/// The header's lines stand together, so their group can span them all.
fn header_group(schema: String, entities: Vec<Symbol>) -> Option<Symbol> {
    let last = entities.last()?.span;
    let mut header = group("Header", schema, entities)?;
    header.span = header.span.cover(last);
    Some(header)
}

fn product_symbol(snapshot: &Snapshot, product: &Product) -> Option<Symbol> {
    let detail = if product.label.trim().is_empty() || *product.label == product.title() {
        product.id.to_string()
    } else {
        format!("{} {}", product.id, excerpt(&product.label, 60))
    };
    Some(leaf(
        snapshot,
        SymbolKind::Product,
        product.title(),
        detail,
        snapshot.instance(product.id)?.name,
    ))
}

fn category_symbol(snapshot: &Snapshot, node: Node) -> Symbol {
    let children = node
        .children
        .into_iter()
        .filter(|child| child.kind == NodeKind::Category)
        .map(|child| category_symbol(snapshot, child));
    let detail = format!("{} {}", node.id, node.detail).trim_end().to_owned();
    let own = leaf(snapshot, SymbolKind::Category, node.name, detail, node.span);
    Symbol {
        children: children.collect(),
        ..own
    }
}

pub fn document_symbols(snapshot: &Snapshot) -> Vec<Symbol> {
    let landmarks = landmarks(&snapshot.db);
    let header = landmarks.iter().take_while(|landmark| {
        !matches!(
            landmark.item,
            Item::Marker(Marker::EndSection) | Item::Instances
        )
    });
    let entities = header
        .filter(|landmark| {
            matches!(
                landmark.item,
                Item::Required(_) | Item::OtherHeader | Item::UnknownHeader
            )
        })
        .take(MAX_SYMBOLS);
    let entities = entities.map(|landmark| {
        leaf(
            snapshot,
            SymbolKind::HeaderEntity,
            excerpt(&snapshot.buffer().slice(landmark.span), 60),
            String::new(),
            landmark.span,
        )
    });
    let schema = snapshot
        .db
        .dialect
        .known_schema()
        .map_or(String::new(), |known| known.title().to_owned());
    let graph = snapshot.category_graph();
    let products = graph
        .products
        .iter()
        .take(MAX_SYMBOLS)
        .filter_map(|product| product_symbol(snapshot, product));
    let tree = snapshot.category_tree(TreeLimits {
        nodes: MAX_SYMBOLS,
        children: MAX_SYMBOLS,
        products: false,
    });
    let categories = tree
        .roots
        .into_iter()
        .map(|node| category_symbol(snapshot, node));
    let groups = [
        header_group(schema, entities.collect()),
        group(
            "Products",
            count(graph.products.len(), "product"),
            products.collect(),
        ),
        group(
            "Categories",
            count(graph.categories.len(), "category"),
            categories.collect(),
        ),
    ];
    groups.into_iter().flatten().collect()
}

/// The products whose name, part number or id holds every word of `query`.
pub fn product_symbols(snapshot: &Snapshot, query: &str, limit: usize) -> Vec<Symbol> {
    let query = query.to_lowercase();
    let matches = |product: &&Product| {
        let text = format!("{} {} {}", product.name, product.label, product.id).to_lowercase();
        query.split_whitespace().all(|word| text.contains(word))
    };
    snapshot
        .category_graph()
        .products
        .iter()
        .filter(matches)
        .take(limit)
        .filter_map(|product| product_symbol(snapshot, product))
        .collect()
}
