//! Attribute names where the parameters are: signature help and inlay hints.

use std::ops::Range;

use part21_schema::Slot;
use part21_syntax::{Span, Statement, SyntaxKind, Value};

use crate::dialect::Dialect;
use crate::glossary::{attribute_meaning, describe_entity, display_name, display_type};
use crate::layout::layouts::{Layout, Layouts};
use crate::snapshot::Snapshot;

/// An entity's attributes, while its parameters are being written.
#[derive(Clone, Debug, PartialEq)]
pub struct Signature {
    /// `PRODUCT(id: IDENTIFIER, name: LABEL, ...)`
    pub label: String,
    /// Where each parameter is in the label, which is ASCII.
    pub parameters: Vec<Range<usize>>,
    /// The position of the parameter at the cursor. It may be past the last one.
    pub active: usize,
}

/// The signature of the record whose parentheses are around `offset`.
pub fn signature(snapshot: &Snapshot, offset: u32) -> Option<Signature> {
    let site = snapshot.db.site(offset)?;
    let declared = site.declaration?;

    let entity = display_name(&declared.layouts.schema, declared.part.entity);
    let mut label = format!("{entity}(");
    let mut parameters = Vec::new();
    for field in &declared.part.fields {
        if !parameters.is_empty() {
            label.push_str(", ");
        }

        let start = label.len();
        label.push_str(&declaration(declared.layouts, &field.slot));
        parameters.push(start..label.len());
    }
    label.push(')');

    Some(Signature {
        label,
        parameters,
        active: site.index,
    })
}

fn declaration(layouts: &Layouts, slot: &Slot) -> String {
    let name = &slot.name;
    let ty = display_type(&layouts.schema, &slot.ty);

    if slot.derived {
        format!("{name}: * (derived)")
    } else if slot.optional {
        format!("{name}: OPTIONAL {ty}")
    } else {
        format!("{name}: {ty}")
    }
}

/// What the names in a [`Signature`] mean, as plain text.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SignatureMeanings {
    /// What the entity is.
    pub entity: Option<String>,
    /// What each parameter holds, in the order of [`Signature::parameters`].
    pub parameters: Vec<Option<&'static str>>,
}

/// The meanings that go with the [`signature`] at `offset`.
pub fn signature_meanings(snapshot: &Snapshot, offset: u32) -> Option<SignatureMeanings> {
    let declared = snapshot.db.site(offset)?.declaration?;
    let schema = &declared.layouts.schema;
    let entities = &declared.layout.entities;

    let fields = declared.part.fields.iter();
    let parameters = fields.map(|field| attribute_meaning(schema, entities, field.slot.attribute));
    Some(SignatureMeanings {
        entity: describe_entity(schema, declared.part.entity),
        parameters: parameters.collect(),
    })
}

/// An attribute's name, to be shown before its parameter.
#[derive(Clone, Debug, PartialEq)]
pub struct InlayHint {
    /// The start of a parameter.
    pub offset: u32,
    /// The name of its attribute.
    pub attribute: String,
}

/// Neovim asks for the hints of the whole file after every edit. Up to this size it gets them all.
const MAX_WHOLE_SPAN: u32 = 2 << 20;

/// Of a larger span, only the first so many are given.
const MAX_HINTS_OF_LARGE_SPAN: usize = 5000;

/// The attribute's name for each parameter in `span` that says something, in file order.
pub fn inlay_hints(snapshot: &Snapshot, span: Span) -> Vec<InlayHint> {
    let mut hints = gather_hints(snapshot, span, |statement, base, hints| {
        add_hints(snapshot, statement, base, hints)
    });
    hints.retain(|hint| span.touches(hint.offset));
    hints
}

/// Has `add` give the hints of each statement in the blocks of `span`, with its block's start.
pub(super) fn gather_hints<T>(
    snapshot: &Snapshot,
    span: Span,
    mut add: impl FnMut(Statement<'_>, u32, &mut Vec<T>),
) -> Vec<T> {
    let document = &snapshot.db.document;
    let limit = if span.len() <= MAX_WHOLE_SPAN {
        usize::MAX
    } else {
        MAX_HINTS_OF_LARGE_SPAN
    };

    let mut hints = Vec::new();
    for placed in document.blocks_in(span) {
        if hints.len() >= limit || placed.start > span.start.saturating_add(MAX_WHOLE_SPAN) {
            break;
        }
        document.for_each_statement(placed, |statement| add(statement, placed.start, &mut hints));
    }
    hints
}

/// `base` is the start of the statement's block.
fn add_hints(snapshot: &Snapshot, statement: Statement<'_>, base: u32, hints: &mut Vec<InlayHint>) {
    let Some(layout) = layout_of(
        snapshot.db.dialect_at(base + statement.span().start),
        statement,
    ) else {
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

/// The layout of a statement. That of a category is known even without a schema.
fn layout_of<'a>(dialect: &'a Dialect, statement: Statement<'_>) -> Option<&'a Layout> {
    if let Some(layouts) = dialect.layouts_for(statement.kind())
        && let Some(layout) = layouts.layout_of(statement)
    {
        return Some(layout);
    }

    let records = statement
        .records()
        .map(|record| (record.keyword().text(), record.parameters().count()));
    let (_, layout) = dialect.stand_in(records)?;
    Some(layout)
}

/// Exporters fill in `''` or `'NONE'` for every name that they lack.
fn says_something(value: Value<'_>) -> bool {
    match value.kind() {
        SyntaxKind::Unset | SyntaxKind::Derived => false,
        SyntaxKind::String => !matches!(value.raw(), "''" | "' '" | "'NONE'"),
        _ => true,
    }
}
