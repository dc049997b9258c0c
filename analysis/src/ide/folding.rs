//! What can be folded, and how a selection grows.

use part21_syntax::{Marker, Span};

use crate::db::landmarks::landmarks;
use crate::facts::notes::Item;
use crate::snapshot::Snapshot;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fold {
    pub span: Span,
    pub is_comment: bool,
}

const MAX_FOLDS: usize = 5000;
/// Editors ask after every edit, so statements fold only this far into a file.
const FOLDED_BYTES: u32 = 1 << 20;

/// Each from its opening keyword to its `ENDSEC`.
fn sections(snapshot: &Snapshot) -> impl Iterator<Item = Span> {
    let mut open = None;
    landmarks(&snapshot.db)
        .into_iter()
        .filter_map(move |landmark| match landmark.item {
            Item::Marker(Marker::EndSection) => open
                .take()
                .map(|start: Span| start.cover(snapshot.db.statement_span(landmark.span))),
            Item::Marker(Marker::Header | Marker::Anchor | Marker::Reference | Marker::Data) => {
                open = Some(landmark.span);
                None
            }
            _ => None,
        })
}

/// The sections, then the statements and comments that take more than one line.
pub fn folds(snapshot: &Snapshot) -> Vec<Fold> {
    let mut folds: Vec<Fold> = sections(snapshot)
        .map(|span| Fold {
            span,
            is_comment: false,
        })
        .collect();
    for placed in snapshot.db.document.blocks_in(Span::new(0, FOLDED_BYTES)) {
        snapshot
            .db
            .document
            .for_each_statement(placed, |statement| {
                let spans = statement
                    .comments()
                    .iter()
                    .map(|&span| (span, true))
                    .chain([(statement.span(), false)]);
                let long = spans.filter(|&(span, _)| statement.text(span).contains(['\n', '\r']));
                folds.extend(long.map(|(span, is_comment)| Fold {
                    span: span.shifted(placed.start),
                    is_comment,
                }));
            });
        if folds.len() >= MAX_FOLDS {
            break;
        }
    }
    folds.truncate(MAX_FOLDS);
    folds
}

/// Ever larger spans around a cursor, from its token to the whole file.
pub fn selection_spans(snapshot: &Snapshot, offset: u32) -> Vec<Span> {
    let mut spans = Vec::new();
    if let Some(token) = snapshot.db.document.token_at(offset) {
        let span = token.span();
        let inside = Span::new(span.start + 1, span.end.saturating_sub(1));
        spans.extend(
            (token.kind() == part21_syntax::SyntaxKind::String && inside.touches(offset))
                .then_some(inside),
        );
        spans.push(span);
        spans.extend(token.enclosing_spans());
    }
    let inner = spans.last().copied().unwrap_or(Span::empty(offset));
    spans.extend(sections(snapshot).find(|section| section.cover(inner) == *section));
    spans.push(Span::new(0, snapshot.buffer().len()));
    spans.dedup();
    spans
}
