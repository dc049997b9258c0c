//! The PLCS conventions that one instance can break: roles and ids belong in assignments, not in attributes.

use part21_syntax::{Statement, SyntaxKind};

use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::base::wording::quoted;
use crate::layout::layouts::{Layout, Layouts};

pub(super) fn check(
    layouts: &Layouts,
    layout: &Layout,
    statement: Statement<'_>,
    findings: &mut Vec<Finding>,
) {
    let is_in = |select: &str| {
        let members = layouts
            .schema
            .type_id(select)
            .and_then(|id| layouts.schema.select(id));
        members.is_some_and(|members| layout.parts.iter().any(|part| members.accepts(part.entity)))
    };
    let is_assignment = || {
        layout
            .entities
            .iter()
            .any(|&entity| layouts.name(entity).ends_with("_ASSIGNMENT"))
    };
    let records = statement
        .records()
        .zip(&layout.parts)
        .filter(|(record, part)| record.parameters().count() == part.fields.len());
    for (record, part) in records {
        for (value, field) in record
            .parameters()
            .zip(&part.fields)
            .filter(|(value, field)| value.kind() == SyntaxKind::String && !field.slot.derived)
        {
            let (entity, text) = (
                layouts.name(part.entity),
                value.string().unwrap_or_default(),
            );
            let is_string = matches!(
                layouts.underlying(&field.slot.ty),
                part21_schema::Type::String(_)
            );
            let finding = match (&*field.slot.name, &*text) {
                (_, "" | "/IGNORE") | ("id", "/NULL") => continue,
                ("role", _) if is_string && is_assignment() && is_in("CLASSIFICATION_ITEM") => {
                    let message = format!(
                        "{entity}.role is {}; in PLCS the role of an assignment is given by a Classification_assignment, and the attribute is set to '/IGNORE'",
                        quoted(&text)
                    );
                    Finding::new(Code::PlcsRoleNotIgnored, value.span(), message)
                        .suggesting(Some("'/IGNORE'"))
                }
                ("id", _) if is_string && is_in("IDENTIFICATION_ITEM") => {
                    let message = format!(
                        "{entity}.id is {}; PLCS prefers an Identification_assignment, which can have an owner and change over time, with the attribute set to '/IGNORE'",
                        quoted(&text)
                    );
                    Finding::new(Code::PlcsExplicitId, value.span(), message)
                }
                _ => continue,
            };
            findings.push(finding.inside(statement.id()));
        }
    }
}
