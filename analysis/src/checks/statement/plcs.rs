//! The PLCS conventions that one instance can break: roles and ids belong in assignments, not in
//! attributes.

use part21_schema::Type;
use part21_syntax::{Statement, SyntaxKind, Value};

use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::base::wording::quoted;
use crate::layout::layouts::{Field, Layout, Layouts, Part};

pub(super) fn check(
    layouts: &Layouts,
    layout: &Layout,
    statement: Statement<'_>,
    findings: &mut Vec<Finding>,
) {
    for (record, part) in statement.records().zip(&layout.parts) {
        if record.parameters().count() != part.fields.len() {
            continue;
        }
        for (value, field) in record.parameters().zip(&part.fields) {
            if let Some(finding) = check_value(layouts, layout, part, field, value) {
                findings.push(finding.inside(statement.id()));
            }
        }
    }
}

fn check_value(
    layouts: &Layouts,
    layout: &Layout,
    part: &Part,
    field: &Field,
    value: Value<'_>,
) -> Option<Finding> {
    if value.kind() != SyntaxKind::String
        || field.slot.derived
        || !matches!(layouts.underlying(&field.slot.ty), Type::String(_))
    {
        return None;
    }

    let entity = layouts.name(part.entity);
    let text = value.string()?;
    match (&*field.slot.name, &*text) {
        (_, "" | "/IGNORE") | ("id", "/NULL") => None,
        ("role", _)
            if is_assignment(layouts, layout) && is_in(layouts, layout, "CLASSIFICATION_ITEM") =>
        {
            let message = format!(
                "{entity}.role is {}; in PLCS the role of an assignment is given by a \
                 Classification_assignment, and the attribute is set to '/IGNORE'",
                quoted(&text)
            );
            let finding = Finding::new(Code::PlcsRoleNotIgnored, value.span(), message);
            Some(finding.suggesting(Some("'/IGNORE'")))
        }
        // The id of a class or a library is its address, by which readers know it.
        ("id", _)
            if layouts.is_a(layout, "CLASS") || layouts.is_a(layout, "EXTERNAL_CLASS_LIBRARY") =>
        {
            None
        }
        ("id", _) if is_in(layouts, layout, "IDENTIFICATION_ITEM") => {
            let message = format!(
                "{entity}.id is {}; PLCS prefers an Identification_assignment, which can have an \
                 owner and change over time, with the attribute set to '/IGNORE'",
                quoted(&text)
            );
            Some(Finding::new(Code::PlcsExplicitId, value.span(), message))
        }
        _ => None,
    }
}

fn is_assignment(layouts: &Layouts, layout: &Layout) -> bool {
    let mut entities = layout.entities.iter();
    entities.any(|&entity| layouts.name(entity).ends_with("_ASSIGNMENT"))
}

/// Whether the select of this name takes such an instance.
fn is_in(layouts: &Layouts, layout: &Layout, select: &str) -> bool {
    let schema = &layouts.schema;
    let Some(members) = schema.type_id(select).and_then(|id| schema.select(id)) else {
        return false;
    };
    layout.parts.iter().any(|part| members.accepts(part.entity))
}
