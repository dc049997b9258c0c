//! The outline of a document: its header, its products and its category tree.

use part21_syntax::{Marker, Span};

use crate::base::wording::{count, excerpt};
use crate::db::landmarks::landmarks;
use crate::facts::notes::Item;
use crate::model::categories::Product;
use crate::model::category_tree::{Node, NodeKind, TreeLimits};
use crate::snapshot::Snapshot;

/// What an entry of the outline stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    /// A heading, such as "Products".
    Group,
    /// A statement of the header.
    HeaderEntity,
    /// A product.
    Product,
    /// A product category.
    Category,
}

/// An entry of the outline.
#[derive(Clone, Debug, PartialEq)]
pub struct Symbol {
    /// Never blank.
    pub name: String,
    /// A few words beside the name.
    pub detail: String,
    /// What it stands for.
    pub kind: SymbolKind,
    /// Its own statement alone, since breadcrumbs name the symbol around the cursor.
    /// Its children may be anywhere in the file.
    pub span: Span,
    /// Within `span`.
    pub name_span: Span,
    /// The entries under it.
    pub children: Vec<Symbol>,
}

/// How many entries each group may have.
const MAX_SYMBOLS: usize = 1000;

const MAX_NAME_LENGTH: usize = 60;

/// The outline. A group that would be empty is left out.
pub fn document_symbols(snapshot: &Snapshot) -> Vec<Symbol> {
    let groups = [
        header_group(snapshot),
        product_group(snapshot),
        category_group(snapshot),
    ];
    groups.into_iter().flatten().collect()
}

/// The products whose name, part number or id holds every word of `query`.
pub fn product_symbols(snapshot: &Snapshot, query: &str, limit: usize) -> Vec<Symbol> {
    let query = query.to_lowercase();
    let products = snapshot.category_graph().products.iter();

    products
        .filter(|product| matches_query(product, &query))
        .take(limit)
        .filter_map(|product| product_symbol(snapshot, product))
        .collect()
}

fn matches_query(product: &Product, query: &str) -> bool {
    let text = format!("{} {} {}", product.name, product.label, product.id).to_lowercase();
    query.split_whitespace().all(|word| text.contains(word))
}

fn header_group(snapshot: &Snapshot) -> Option<Symbol> {
    let mut entities = Vec::new();
    for landmark in landmarks(&snapshot.db) {
        match landmark.item {
            Item::Marker(Marker::EndSection) | Item::Instances => break,
            _ if entities.len() == MAX_SYMBOLS => break,
            Item::Required(_) | Item::OtherHeader | Item::UnknownHeader => {
                let name = excerpt(&snapshot.buffer().slice(landmark.span), MAX_NAME_LENGTH);
                entities.push(leaf(
                    snapshot,
                    SymbolKind::HeaderEntity,
                    name,
                    landmark.span,
                ));
            }
            _ => {}
        }
    }

    let schema = snapshot.db.dialect.known_schema();
    let title = schema.map_or(String::new(), |known| known.title().to_owned());

    // The header's statements stand together, so their group can span them all.
    let last = entities.last()?.span;
    let mut header = group("Header", title, entities)?;
    header.span = header.span.cover(last);
    Some(header)
}

fn product_group(snapshot: &Snapshot) -> Option<Symbol> {
    let products = &snapshot.category_graph().products;
    let symbols = products
        .iter()
        .take(MAX_SYMBOLS)
        .filter_map(|product| product_symbol(snapshot, product))
        .collect();

    group("Products", count(products.len(), "product"), symbols)
}

fn product_symbol(snapshot: &Snapshot, product: &Product) -> Option<Symbol> {
    let name_span = snapshot.instance(product.id)?.name;
    let mut symbol = leaf(snapshot, SymbolKind::Product, product.title(), name_span);

    symbol.detail = product.id.to_string();
    if !product.label.trim().is_empty() && *product.label != product.title() {
        symbol.detail += &format!(" {}", excerpt(&product.label, MAX_NAME_LENGTH));
    }
    Some(symbol)
}

fn category_group(snapshot: &Snapshot) -> Option<Symbol> {
    let tree = snapshot.category_tree(TreeLimits {
        nodes: MAX_SYMBOLS,
        children: MAX_SYMBOLS,
        products: false,
    });
    let roots = tree.roots.into_iter();
    let symbols = roots.map(|node| category_symbol(snapshot, node)).collect();

    let total = snapshot.category_graph().categories.len();
    group("Categories", count(total, "category"), symbols)
}

fn category_symbol(snapshot: &Snapshot, node: Node) -> Symbol {
    let mut symbol = leaf(snapshot, SymbolKind::Category, node.name, node.span);
    symbol.detail = format!("{} {}", node.id, node.detail).trim_end().to_owned();

    for child in node.children {
        if child.kind == NodeKind::Category {
            symbol.children.push(category_symbol(snapshot, child));
        }
    }
    symbol
}

/// The entry for the statement that starts with `name_span`, as yet without detail or children.
fn leaf(snapshot: &Snapshot, kind: SymbolKind, mut name: String, name_span: Span) -> Symbol {
    // LSP forbids a blank name.
    if name.trim().is_empty() {
        name = "''".to_owned();
    }

    Symbol {
        name,
        detail: String::new(),
        kind,
        span: snapshot.db.statement_span(name_span),
        name_span,
        children: Vec::new(),
    }
}

/// A heading, which leads to the first of its children.
fn group(name: &str, detail: String, children: Vec<Symbol>) -> Option<Symbol> {
    let first = children.first()?;

    Some(Symbol {
        name: name.to_owned(),
        detail,
        kind: SymbolKind::Group,
        span: first.span,
        name_span: first.name_span,
        children,
    })
}
