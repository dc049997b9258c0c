//! Attribute names where the parameters are: signature help and inlay hints.

use std::ops::Range;

use part21_syntax::{Span, Statement, SyntaxKind, Value};

use crate::layout::layouts::{Field, Layouts};
use crate::snapshot::Snapshot;

#[derive(Clone, Debug, PartialEq)]
pub struct Signature {
    /// `PRODUCT(id: IDENTIFIER, name: LABEL, ...)`
    pub label: String,
    /// Where each parameter is in the label, which is ASCII.
    pub parameters: Vec<Range<usize>>,
    /// Past the last parameter if the cursor is.
    pub active: usize,
}

fn declaration(layouts: &Layouts, field: &Field) -> String {
    match &field.slot {
        slot if slot.derived => "* (derived)".to_owned(),
        slot if slot.optional => format!("OPTIONAL {}", layouts.schema.describe(&slot.ty)),
        slot => layouts.schema.describe(&slot.ty),
    }
}

pub fn signature(snapshot: &Snapshot, offset: u32) -> Option<Signature> {
    let site = snapshot.db.site(offset)?;
    let declared = site.declaration?;
    let mut label = format!("{}(", declared.layouts.name(declared.part.entity));
    let mut parameters = Vec::new();
    for field in &declared.part.fields {
        label.push_str(if parameters.is_empty() { "" } else { ", " });
        let start = label.len();
        label.push_str(&format!(
            "{}: {}",
            field.slot.name,
            declaration(declared.layouts, field)
        ));
        parameters.push(start..label.len());
    }
    label.push(')');
    Some(Signature {
        label,
        parameters,
        active: site.index,
    })
}

#[derive(Clone, Debug, PartialEq)]
pub struct InlayHint {
    /// The start of a parameter.
    pub offset: u32,
    pub attribute: String,
}

/// Neovim asks for the hints of the whole file after every edit. Up to this size it gets them all.
const MAX_WHOLE_SPAN: u32 = 2 << 20;

/// Of a larger span, only the first so many are given.
const MAX_HINTS_OF_LARGE_SPAN: usize = 5000;

/// The attribute's name for each parameter in `span` that says something, in file order.
pub fn inlay_hints(snapshot: &Snapshot, span: Span) -> Vec<InlayHint> {
    let blocks = snapshot.db.document.blocks_in(span);
    let limit = if span.len() <= MAX_WHOLE_SPAN {
        usize::MAX
    } else {
        MAX_HINTS_OF_LARGE_SPAN
    };

    let mut hints = Vec::new();
    for placed in blocks {
        if hints.len() >= limit || placed.start > span.start.saturating_add(MAX_WHOLE_SPAN) {
            break;
        }
        snapshot
            .db
            .document
            .for_each_statement(placed, |statement| {
                add_hints(snapshot, statement, placed.start, &mut hints);
            });
    }
    hints.retain(|hint| span.touches(hint.offset));
    hints
}

/// `base` is the start of the statement's block.
fn add_hints(snapshot: &Snapshot, statement: Statement<'_>, base: u32, hints: &mut Vec<InlayHint>) {
    let dialect = &snapshot.db.dialect;
    let own = dialect
        .layouts_for(statement.kind())
        .and_then(|layouts| layouts.layout_of(statement));
    let records = statement
        .records()
        .map(|record| (record.keyword().text(), record.parameters().count()));
    let Some(layout) = own.or_else(|| Some(dialect.stand_in(records)?.1)) else {
        return;
    };

    for (record, part) in statement.records().zip(&layout.parts) {
        for (value, field) in record.parameters().zip(&part.fields) {
            if says_something(value) {
                hints.push(InlayHint {
                    offset: base + value.span().start,
                    attribute: field.slot.name.to_string(),
                });
            }
        }
    }
}

/// Exporters fill in `''` or `'NONE'` for every name that they lack.
fn says_something(value: Value<'_>) -> bool {
    match value.kind() {
        SyntaxKind::Unset | SyntaxKind::Derived => false,
        SyntaxKind::String => !matches!(value.raw(), "''" | "' '" | "'NONE'"),
        _ => true,
    }
}
