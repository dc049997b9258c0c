//! The outline of a document: its header, its product structure and its category tree.

use part21_syntax::{Marker, Span};
use rustc_hash::FxHashSet;

use super::category_outline;
use crate::base::wording::{count, excerpt, is_filler};
use crate::db::landmarks::landmarks;
use crate::facts::notes::Item;
use crate::model::categories::Product;
use crate::model::category_outline::Entry;
use crate::model::category_tree::TreeLimits;
use crate::model::product_tree::ProductNode;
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

/// The categories whose name holds every word of `query`, each at its first instance.
pub fn category_symbols(snapshot: &Snapshot, query: &str, limit: usize) -> Vec<Symbol> {
    let (graph, query) = (snapshot.category_graph(), query.to_lowercase());

    let mut symbols = Vec::new();
    for index in graph.first_of_each_name() {
        if symbols.len() == limit {
            break;
        }
        let category = &graph.categories[index];
        let name = category.name().to_lowercase();

        if query.split_whitespace().all(|word| name.contains(word))
            && let Some(located) = snapshot.instance(category.id)
        {
            let name = excerpt(category.name(), MAX_NAME_LENGTH);
            let mut symbol = leaf(snapshot, SymbolKind::Category, name, located.name);
            symbol.detail = format!("category {}", graph.paths(index, 1).concat());
            symbols.push(symbol);
        }
    }
    symbols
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

    let schemas = snapshot.db.dialect.all().filter_map(|it| it.known_schema());
    let titles: Vec<&str> = schemas.map(|known| known.title()).collect();
    let title = titles.join(", ");

    // The header's statements stand together, so their group can span them all.
    let last = entities.last()?.span;
    let mut header = group("Header", title, entities)?;
    header.span = header.span.cover(last);
    Some(header)
}

/// The product structure; for IFC, the spatial one.
fn product_group(snapshot: &Snapshot) -> Option<Symbol> {
    let tree = snapshot.product_tree();
    let mut outline = ProductOutline {
        snapshot,
        room: MAX_SYMBOLS,
        expanded: FxHashSet::default(),
    };
    let symbols = tree
        .roots()
        .map_while(|root| outline.node(root, 1))
        .collect();

    let total = tree.nodes().len();
    if tree.is_spatial() {
        return group("Spatial structure", count(total, "object"), symbols);
    }
    group("Products", count(total, "product"), symbols)
}

struct ProductOutline<'a> {
    snapshot: &'a Snapshot,
    /// How many more entries there may be.
    room: usize,
    /// A shared sub-assembly is under each of its parents, with its components under the first.
    expanded: FxHashSet<usize>,
}

impl ProductOutline<'_> {
    fn node(&mut self, node: ProductNode<'_>, depth: usize) -> Option<Symbol> {
        self.room = self.room.checked_sub(1)?;
        let identity = node.identity();
        let mut symbol = leaf(
            self.snapshot,
            SymbolKind::Product,
            identity.title(),
            node.span(),
        );

        let remark = if self.snapshot.product_tree().is_spatial() {
            node.categories().concat()
        } else {
            identity.remark()
        };
        symbol.detail = format!("{} {remark}", node.product()).trim_end().to_owned();

        if depth < TreeLimits::DEPTH && self.expanded.insert(node.index()) {
            for component in node.components() {
                let Some(mut child) = self.node(component.node(), depth + 1) else {
                    break;
                };
                let quantity = component.quantity();
                if !quantity.is_one() {
                    child.detail = format!("× {quantity} {}", child.detail);
                }
                symbol.children.push(child);
            }
        }
        Some(symbol)
    }
}

fn product_symbol(snapshot: &Snapshot, product: &Product) -> Option<Symbol> {
    let name_span = snapshot.instance(product.id)?.name;
    let mut symbol = leaf(snapshot, SymbolKind::Product, product.title(), name_span);

    symbol.detail = product.id.to_string();
    if !is_filler(&product.label) && *product.label != product.title() {
        symbol.detail += &format!(" {}", excerpt(&product.label, MAX_NAME_LENGTH));
    }
    Some(symbol)
}

fn category_group(snapshot: &Snapshot) -> Option<Symbol> {
    let tree = category_outline(
        snapshot,
        TreeLimits {
            nodes: MAX_SYMBOLS,
            children: MAX_SYMBOLS,
            products: false,
        },
    );
    let roots = tree.roots.into_iter();
    let symbols = roots.map(|node| category_symbol(snapshot, node)).collect();

    let total = snapshot.category_graph().first_of_each_name().count();
    group("Categories", count(total, "category"), symbols)
}

fn category_symbol(snapshot: &Snapshot, entry: Entry) -> Symbol {
    let detail = format!("{} {}", entry.id(), entry.detail);
    let mut symbol = leaf(snapshot, SymbolKind::Category, entry.name, entry.span);
    symbol.detail = detail.trim_end().to_owned();

    let children = entry.children.into_iter();
    symbol.children = children.map(|it| category_symbol(snapshot, it)).collect();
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
