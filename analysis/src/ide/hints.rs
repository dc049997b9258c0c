//! Attribute names where the parameters are: signature help and inlay hints.

use std::ops::Range;

use part21_syntax::Span;

use crate::Snapshot;
use crate::model::{Field, Model};

#[derive(Clone, Debug, PartialEq)]
pub struct Signature {
    /// `PRODUCT(id: IDENTIFIER, name: LABEL, ...)`
    pub label: String,
    /// Where each parameter is in the label, which is ASCII.
    pub parameters: Vec<Range<usize>>,
    /// Past the last parameter if the cursor is.
    pub active: usize,
}

fn declaration(model: &Model, field: &Field) -> String {
    match &field.slot {
        slot if slot.derived => "* (derived)".to_owned(),
        slot if slot.optional => format!("OPTIONAL {}", model.schema.describe(&slot.ty)),
        slot => model.schema.describe(&slot.ty),
    }
}

pub fn signature(snapshot: &Snapshot, offset: u32) -> Option<Signature> {
    let site = snapshot.site(offset)?;
    let declared = site.declaration?;
    let mut label = format!("{}(", declared.model.name(declared.part.entity));
    let mut parameters = Vec::new();
    for field in &declared.part.fields {
        label.push_str(if parameters.is_empty() { "" } else { ", " });
        let start = label.len();
        label.push_str(&format!(
            "{}: {}",
            field.slot.name,
            declaration(declared.model, field)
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

const MAX_HINTS: usize = 5000;

pub fn inlay_hints(snapshot: &Snapshot, span: Span) -> Vec<InlayHint> {
    let mut hints = Vec::new();
    for statement in snapshot.document.statements_in(span).take(MAX_HINTS) {
        let Some((_, layout)) = snapshot.layout_in_tree(&statement) else {
            continue;
        };
        for (record, part) in statement.records().zip(&layout.parts) {
            let named = record
                .parameters()
                .zip(&part.fields)
                .map(|(parameter, field)| (parameter.span().start, field));
            hints.extend(named.filter(|(offset, _)| span.touches(*offset)).map(
                |(offset, field)| InlayHint {
                    offset,
                    attribute: field.slot.name.to_string(),
                },
            ));
        }
        if hints.len() >= MAX_HINTS {
            break;
        }
    }
    hints
}
