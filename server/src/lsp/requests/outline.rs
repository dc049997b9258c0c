//! Symbols, the category tree, folding and selection.

use part21_analysis::categories::{Node, NodeKind, TreeLimits};
use part21_analysis::ide::{self, Symbol};
use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::*;

use crate::lsp::convert::View;

const MAX_WORKSPACE_SYMBOLS: usize = 500;
/// What an editor's tree view can show without stalling.
const TREE_LIMITS: TreeLimits = TreeLimits {
    nodes: 3000,
    children: 500,
    products: true,
};
/// Deeper than this, a client's JSON reader may give up on a selection range.
const MAX_SELECTION_LEVELS: usize = 48;

fn symbol_kind(symbol: &Symbol) -> SymbolKind {
    match symbol.kind {
        ide::SymbolKind::Group => SymbolKind::NAMESPACE,
        ide::SymbolKind::HeaderEntity => SymbolKind::PROPERTY,
        ide::SymbolKind::Product => SymbolKind::OBJECT,
        ide::SymbolKind::Category => SymbolKind::CLASS,
    }
}

#[expect(deprecated, reason = "the struct has no constructor")]
fn nested(view: &View, symbol: Symbol) -> DocumentSymbol {
    let kind = symbol_kind(&symbol);
    let children = symbol.children.into_iter().map(|child| nested(view, child));

    DocumentSymbol {
        kind,
        name: symbol.name,
        detail: Some(symbol.detail).filter(|detail| !detail.is_empty()),
        tags: None,
        deprecated: None,
        range: view.range(symbol.span),
        selection_range: view.range(symbol.name_span),
        children: Some(children.collect()),
    }
}

/// Adds a symbol and all below it to `all`.
#[expect(deprecated, reason = "the struct has no constructor")]
fn flatten(
    view: &View,
    symbol: &Symbol,
    container: Option<&str>,
    all: &mut Vec<SymbolInformation>,
) {
    all.push(SymbolInformation {
        name: symbol.name.clone(),
        kind: symbol_kind(symbol),
        tags: None,
        deprecated: None,
        location: view.location(symbol.span),
        container_name: container.map(str::to_owned),
    });

    for child in &symbol.children {
        flatten(view, child, Some(&symbol.name), all);
    }
}

/// The outline: a tree, or a list for a client that takes none.
pub fn document_symbols(view: &View) -> Option<DocumentSymbolResponse> {
    let symbols = ide::document_symbols(&view.snapshot);
    if view.abilities.nested_symbols {
        let roots = symbols.into_iter().map(|symbol| nested(view, symbol));
        return Some(DocumentSymbolResponse::Nested(roots.collect()));
    }

    let mut all = Vec::new();
    for symbol in &symbols {
        flatten(view, symbol, None, &mut all);
    }
    Some(DocumentSymbolResponse::Flat(all))
}

/// The products in the open documents that match a query, and then the other instances that do.
#[expect(deprecated, reason = "the struct has no constructor")]
pub fn workspace_symbols(views: &[View], query: &str) -> Vec<SymbolInformation> {
    let mut all = Vec::new();
    for view in views {
        let room = MAX_WORKSPACE_SYMBOLS.saturating_sub(all.len());
        let products = ide::product_symbols(&view.snapshot, query, room);
        for product in &products {
            flatten(view, product, Some(&product.detail), &mut all);
        }

        let mut others = ide::search(&view.snapshot, query, room);
        others.retain(|found| products.iter().all(|product| product.span != found.span));
        others.truncate(room - products.len());
        for found in others {
            all.push(SymbolInformation {
                // Editors match the query against the name once more, so all of the label is in it.
                name: format!("{} {}", found.id, found.label),
                kind: SymbolKind::OBJECT,
                tags: None,
                deprecated: None,
                location: view.location(found.span),
                container_name: None,
            });
        }
    }
    all
}

/// The parameters of `part21/categoryTree`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct CategoryTreeParams {
    pub text_document: TextDocumentIdentifier,
}

/// The answer to `part21/categoryTree`.
#[derive(Serialize)]
pub struct CategoryTree {
    profile: Option<&'static str>,
    roots: Vec<TreeNode>,
    uncategorized: Vec<TreeNode>,
    omitted: usize,
}

#[derive(Serialize)]
struct TreeNode {
    kind: &'static str,
    id: String,
    name: String,
    detail: String,
    range: Range,
    children: Vec<TreeNode>,
    omitted: usize,
}

fn tree_nodes(view: &View, nodes: Vec<Node>) -> Vec<TreeNode> {
    nodes
        .into_iter()
        .map(|node| tree_node(view, node))
        .collect()
}

fn tree_node(view: &View, node: Node) -> TreeNode {
    TreeNode {
        kind: match node.kind {
            NodeKind::Category => "category",
            NodeKind::Product => "product",
        },
        id: node.id.to_string(),
        name: node.name,
        detail: node.detail,
        range: view.range(node.span),
        children: tree_nodes(view, node.children),
        omitted: node.omitted,
    }
}

/// The categories with their products.
pub fn category_tree(view: &View) -> CategoryTree {
    let tree = view.snapshot.category_tree(TREE_LIMITS);
    let profile = view.snapshot.dialect().profile();

    CategoryTree {
        profile: profile.map(|profile| profile.name),
        roots: tree_nodes(view, tree.roots),
        uncategorized: tree_nodes(view, tree.uncategorized),
        omitted: tree.omitted,
    }
}

/// Sections come first, so they are the last to fall to the client's limit.
pub fn folding_ranges(view: &View) -> Option<Vec<FoldingRange>> {
    let buffer = view.snapshot.buffer();
    let mut ranges = Vec::new();

    for fold in ide::folds(&view.snapshot) {
        let mut range = FoldingRange {
            start_line: buffer.line_of(fold.span.start),
            end_line: buffer.line_of(fold.span.end),
            ..Default::default()
        };
        if fold.is_comment && view.abilities.comment_folds {
            range.kind = Some(FoldingRangeKind::Comment);
        }
        if range.start_line < range.end_line {
            ranges.push(range);
        }
    }

    ranges.truncate(view.abilities.max_folds);
    Some(ranges)
}

/// For each position, ever larger ranges around it.
pub fn selection_ranges(view: &View, positions: &[Position]) -> Option<Vec<SelectionRange>> {
    positions
        .iter()
        .map(|&position| selection_range(view, position))
        .collect()
}

fn selection_range(view: &View, position: Position) -> Option<SelectionRange> {
    let mut spans = ide::selection_spans(&view.snapshot, view.offset(position));
    if spans.len() > MAX_SELECTION_LEVELS {
        // The innermost and the outermost are the ones that people use.
        let kept_at_each_end = MAX_SELECTION_LEVELS / 2;
        spans.drain(kept_at_each_end..spans.len() - kept_at_each_end);
    }

    let mut innermost = None;
    for span in spans.into_iter().rev() {
        innermost = Some(SelectionRange {
            range: view.range(span),
            parent: innermost.map(Box::new),
        });
    }
    innermost
}
