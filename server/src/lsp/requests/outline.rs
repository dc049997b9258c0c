//! Symbols, the category tree, folding and selection.

use part21_analysis::categories::{Node, NodeKind, TreeLimits};
use part21_analysis::ide::{self, Symbol};
use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::*;

use crate::lsp::convert::View;

const MAX_WORKSPACE_SYMBOLS: usize = 500;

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
    DocumentSymbol {
        kind: symbol_kind(&symbol),
        name: symbol.name,
        detail: Some(symbol.detail).filter(|detail| !detail.is_empty()),
        tags: None,
        deprecated: None,
        range: view.range(symbol.span),
        selection_range: view.range(symbol.name_span),
        children: Some(
            symbol
                .children
                .into_iter()
                .map(|child| nested(view, child))
                .collect(),
        ),
    }
}

#[expect(deprecated, reason = "the struct has no constructor")]
fn flatten(
    view: &View,
    symbol: Symbol,
    container_name: Option<String>,
    all: &mut Vec<SymbolInformation>,
) {
    let (name, kind) = (symbol.name.clone(), symbol_kind(&symbol));
    all.push(SymbolInformation {
        name,
        kind,
        tags: None,
        deprecated: None,
        location: view.location(symbol.span),
        container_name,
    });
    symbol
        .children
        .into_iter()
        .for_each(|child| flatten(view, child, Some(symbol.name.clone()), all));
}

pub fn document_symbols(view: &View) -> Option<DocumentSymbolResponse> {
    let symbols = ide::document_symbols(&view.snapshot).into_iter();
    if view.abilities.nested_symbols {
        return Some(DocumentSymbolResponse::Nested(
            symbols.map(|symbol| nested(view, symbol)).collect(),
        ));
    }
    let mut all = Vec::new();
    symbols.for_each(|symbol| flatten(view, symbol, None, &mut all));
    Some(DocumentSymbolResponse::Flat(all))
}

pub fn workspace_symbols(views: &[View], query: &str) -> Vec<SymbolInformation> {
    let mut all = Vec::new();
    for view in views {
        for symbol in ide::product_symbols(&view.snapshot, query, MAX_WORKSPACE_SYMBOLS - all.len())
        {
            let detail = Some(symbol.detail.clone());
            flatten(view, symbol, detail, &mut all);
        }
    }
    all
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct CategoryTreeParams {
    pub text_document: TextDocumentIdentifier,
}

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
    let convert = |Node {
                       kind,
                       id,
                       name,
                       detail,
                       span,
                       children,
                       omitted,
                   }| {
        let kind = if kind == NodeKind::Category {
            "category"
        } else {
            "product"
        };
        TreeNode {
            kind,
            id: id.to_string(),
            name,
            detail,
            range: view.range(span),
            children: tree_nodes(view, children),
            omitted,
        }
    };
    nodes.into_iter().map(convert).collect()
}

pub fn category_tree(view: &View) -> CategoryTree {
    let tree = view.snapshot.category_tree(TreeLimits {
        nodes: 3000,
        children: 500,
        products: true,
    });
    let profile = view
        .snapshot
        .dialect()
        .profile()
        .map(|profile| profile.name);
    CategoryTree {
        profile,
        roots: tree_nodes(view, tree.roots),
        uncategorized: tree_nodes(view, tree.uncategorized),
        omitted: tree.omitted,
    }
}

pub fn folding_ranges(view: &View) -> Option<Vec<FoldingRange>> {
    let buffer = view.snapshot.buffer();
    let ranges = ide::folds(&view.snapshot)
        .into_iter()
        .map(|fold| FoldingRange {
            start_line: buffer.line_of(fold.span.start),
            end_line: buffer.line_of(fold.span.end),
            kind: fold.is_comment.then_some(FoldingRangeKind::Comment),
            ..Default::default()
        });
    Some(
        ranges
            .filter(|range| range.start_line < range.end_line)
            .collect(),
    )
}

pub fn selection_ranges(view: &View, positions: &[Position]) -> Option<Vec<SelectionRange>> {
    /// Deeper than this, a client's JSON reader may give up.
    const MAX_LEVELS: usize = 48;
    let chain = |&position: &Position| {
        let mut spans = ide::selection_spans(&view.snapshot, view.offset(position));
        if spans.len() > MAX_LEVELS {
            spans.drain(MAX_LEVELS / 2..spans.len() - MAX_LEVELS / 2);
        }
        spans.into_iter().rev().fold(None, |parent, span| {
            Some(SelectionRange {
                range: view.range(span),
                parent: parent.map(Box::new),
            })
        })
    };
    positions.iter().map(chain).collect()
}
