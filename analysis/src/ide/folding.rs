//! What can be folded, and how a selection grows.

use part21_syntax::{Marker, Span, Statement, SyntaxKind};

use crate::db::landmarks::landmarks;
use crate::facts::notes::Item;
use crate::snapshot::Snapshot;

/// Text that an editor can fold away.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fold {
    /// All of it, with the line that stays in view.
    pub span: Span,
    /// Whether it is a comment, and not a section or a statement.
    pub is_comment: bool,
}

const MAX_FOLDS: usize = 5000;

/// Editors ask after every edit, so statements fold only this far into a file.
const FOLDED_BYTES: u32 = 1 << 20;

/// The sections, then the statements and comments that take more than one line.
pub fn folds(snapshot: &Snapshot) -> Vec<Fold> {
    let mut folds = Vec::new();
    for span in sections(snapshot) {
        folds.push(Fold {
            span,
            is_comment: false,
        });
    }

    let document = &snapshot.db.document;
    for placed in document.blocks_in(Span::new(0, FOLDED_BYTES)) {
        document.for_each_statement(placed, |statement| {
            add_folds(statement, placed.start, &mut folds);
        });
        if folds.len() >= MAX_FOLDS {
            break;
        }
    }

    folds.truncate(MAX_FOLDS);
    folds
}

/// `base` is the start of the statement's block.
fn add_folds(statement: Statement<'_>, base: u32, folds: &mut Vec<Fold>) {
    let comments = statement.comments().iter().map(|&span| (span, true));

    for (span, is_comment) in comments.chain([(statement.span(), false)]) {
        if statement.text(span).contains(['\n', '\r']) {
            let span = span.shifted(base);
            folds.push(Fold { span, is_comment });
        }
    }
}

/// Ever larger spans around a cursor, from its token to the whole file.
pub fn selection_spans(snapshot: &Snapshot, offset: u32) -> Vec<Span> {
    let mut spans = Vec::new();
    if let Some(token) = snapshot.db.document.token_at(offset) {
        let span = token.span();
        if token.kind() == SyntaxKind::String {
            let content = Span::new(span.start + 1, span.end - 1);
            if content.touches(offset) {
                spans.push(content);
            }
        }

        spans.push(span);
        spans.extend(token.enclosing_spans());
    }

    let widest = spans.last().copied().unwrap_or(Span::empty(offset));
    let mut sections = sections(snapshot).into_iter();
    if let Some(section) = sections.find(|section| section.cover(widest) == *section) {
        spans.push(section);
    }

    spans.push(Span::new(0, snapshot.buffer().len()));
    spans.dedup();
    spans
}

/// Each section, from its opening keyword to its `ENDSEC;`.
fn sections(snapshot: &Snapshot) -> Vec<Span> {
    let mut sections = Vec::new();
    let mut opening: Option<Span> = None;

    for landmark in landmarks(&snapshot.db) {
        match landmark.item {
            Item::Marker(Marker::Header | Marker::Anchor | Marker::Reference | Marker::Data) => {
                opening = Some(landmark.span);
            }
            Item::Marker(Marker::EndSection) => {
                if let Some(opening) = opening.take() {
                    sections.push(opening.cover(snapshot.db.statement_span(landmark.span)));
                }
            }
            _ => {}
        }
    }
    sections
}
