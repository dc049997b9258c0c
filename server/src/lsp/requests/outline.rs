//! Symbols, folding and selection.

use part21_analysis::ide::{self, Symbol};
use tower_lsp::lsp_types::*;

use crate::lsp::convert::View;

/// For the open documents, and again for the others.
pub const MAX_WORKSPACE_SYMBOLS: usize = 500;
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

fn named_symbols(view: &View, query: &str, limit: usize) -> Vec<Symbol> {
    let mut named = ide::product_symbols(&view.snapshot, query, limit);
    let room = limit - named.len();
    named.extend(ide::category_symbols(&view.snapshot, query, room));
    named
}

/// All that a search can find in a file that is not open: its products or IFC objects, and its
/// categories. There are at most `limit` of each.
pub fn all_named_symbols(view: &View, limit: usize) -> Vec<SymbolInformation> {
    let mut symbols = ide::product_symbols(&view.snapshot, "", limit);
    symbols.extend(ide::object_symbols(&view.snapshot, limit));
    symbols.extend(ide::category_symbols(&view.snapshot, "", limit));

    let mut all = Vec::new();
    for symbol in &symbols {
        flatten(view, symbol, Some(&symbol.detail), &mut all);
    }
    all
}

/// The products and categories in the open documents that match a query, and then the other
/// instances that do.
#[expect(deprecated, reason = "the struct has no constructor")]
pub fn workspace_symbols(views: &[View], query: &str) -> Vec<SymbolInformation> {
    let mut all = Vec::new();
    for view in views {
        let room = MAX_WORKSPACE_SYMBOLS.saturating_sub(all.len());
        let named = named_symbols(view, query, room);
        for symbol in &named {
            flatten(view, symbol, Some(&symbol.detail), &mut all);
        }

        let mut others = ide::search(&view.snapshot, query, room);
        others.retain(|found| named.iter().all(|symbol| symbol.span != found.span));
        others.truncate(room - named.len());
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
