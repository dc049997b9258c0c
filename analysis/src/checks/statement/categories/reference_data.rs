//! Reads identifications, classifications, owners, classes and libraries, in the ARM or the MIM.

use std::sync::Arc;

use part21_syntax::{Id, Statement, Value};

use crate::facts::reference_data::{Class, Identification, ReferenceFact, RoleName};
use crate::layout::layouts::Layout;
use crate::layout::role::ReferenceRole;

pub(super) fn read(
    role: ReferenceRole,
    layout: &Layout,
    statement: Statement<'_>,
) -> ReferenceFact {
    let mut records = statement.records().zip(&layout.parts);
    let is_whole = !statement.is_broken()
        && records.all(|(record, part)| record.parameters().count() == part.fields.len());

    let reader = Reader { layout, statement };
    match reader.read(role) {
        Some(fact) if is_whole || role == ReferenceRole::Organization => fact,
        _ => doubt(statement),
    }
}

/// The fact that a statement may have been meant to assign something to what it mentions.
pub(super) fn doubt(statement: Statement<'_>) -> ReferenceFact {
    ReferenceFact::Doubt(statement.descendants().filter_map(Value::id).collect())
}

struct Reader<'a> {
    layout: &'a Layout,
    statement: Statement<'a>,
}

impl<'a> Reader<'a> {
    /// Where two names are given for an attribute, the first is the ARM's and the rest the MIM's.
    fn read(&self, role: ReferenceRole) -> Option<ReferenceFact> {
        Some(match role {
            ReferenceRole::Identification => ReferenceFact::Identification {
                identification: Identification {
                    text: self.text(&["identifier", "assigned_id"])?,
                    role: self.role_name()?,
                },
                items: self.items()?,
            },
            ReferenceRole::Classification => ReferenceFact::Classification {
                class: self.value(&["assigned_class"])?.id()?,
                items: self.items()?,
            },
            ReferenceRole::Party => {
                let names = [
                    "assigned_entity",
                    "assigned_organization",
                    "assigned_person_and_organization",
                ];
                ReferenceFact::Party {
                    party: self.value(&names)?.id()?,
                    role: self.role_name()?,
                    items: self.items()?,
                }
            }
            ReferenceRole::Organization => ReferenceFact::Organization,
            ReferenceRole::Class => ReferenceFact::Class(Class {
                name: self.text(&["name"])?,
                library: self
                    .value(&["external_source", "source"])
                    .and_then(Value::id),
            }),
            ReferenceRole::Library => ReferenceFact::Text(self.text(&["id", "source_id"])?),
            ReferenceRole::RoleName => ReferenceFact::Text(self.text(&["name"])?),
        })
    }

    fn role_name(&self) -> Option<RoleName> {
        if let Some(id) = self.value(&["role"])?.id() {
            return Some(RoleName::Instance(id));
        }
        // Only an alias derives its role, and so has `*` for it.
        let text = self.text(&["role"]).unwrap_or_else(|| "alias".into());
        Some(RoleName::Text(text))
    }

    fn items(&self) -> Option<Box<[Id]>> {
        let items = self.value(&["items"])?.descendants();
        Some(items.filter_map(Value::id).collect())
    }

    /// A string, with or without the name of its type around it.
    fn text(&self, names: &[&str]) -> Option<Arc<str>> {
        let text = self.value(names)?.descendants().find_map(Value::string)?;
        Some(text.into())
    }

    fn value(&self, names: &[&str]) -> Option<Value<'a>> {
        let is_wanted = |name: &str| names.iter().any(|it| name.eq_ignore_ascii_case(it));
        let (_, field) = self
            .layout
            .fields()
            .find(|(_, it)| is_wanted(&it.slot.name))?;
        self.layout.value(self.statement, field.slot.attribute)
    }
}
