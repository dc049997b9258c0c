//! Notes what a statement adds to the product structure.

use part21_schema::AttributeId;
use part21_syntax::{Id, Statement, Value};

use crate::dialect::Dialect;
use crate::dialect::stand_in::spelt_out;
use crate::facts::structure::{StructureFact, Usage};
use crate::layout::layouts::Layout;
use crate::layout::structure::StructureRole;

/// `layout` is the statement's in the file's own schema.
#[inline]
pub(super) fn note(
    dialect: &Dialect,
    layout: Option<&Layout>,
    id: Id,
    statement: Statement<'_>,
    facts: &mut Vec<StructureFact>,
) {
    if dialect.layouts.is_none() {
        note_without_schema(dialect, id, statement, facts);
    } else if let Some(layout) = layout
        && let Some(role) = layout.structure_role
    {
        note_role(role, layout, id, statement, facts);
    }
}

/// A protocol that we do not know, such as AP210, has the common core and its own subtypes of it.
fn note_without_schema(
    dialect: &Dialect,
    id: Id,
    statement: Statement<'_>,
    facts: &mut Vec<StructureFact>,
) {
    let noted = facts.len();
    match dialect.reading_layouts().layout_of(statement) {
        Some(layout) => {
            if let Some(role) = layout.structure_role {
                note_role(role, layout, id, statement, facts);
            }
        }
        None => facts.extend(guess(id, statement)),
    }

    if let Some(&StructureFact::Usage { parent, child, .. }) = facts.get(noted) {
        facts.extend([parent, child].map(StructureFact::Implied));
    }
}

/// What an instance of an unknown entity seems to be, by the core's positions of attributes.
fn guess(id: Id, statement: Statement<'_>) -> Option<StructureFact> {
    const FORMATION: usize = 2;
    const RELATING: usize = 3;
    const RELATED: usize = 4;
    let record = |name: &str| {
        statement
            .records()
            .find(|it| spelt_out(&it.keyword().text()).eq_ignore_ascii_case(name))
    };

    if record("NEXT_ASSEMBLY_USAGE_OCCURRENCE").is_some() {
        let relationship = record("PRODUCT_DEFINITION_RELATIONSHIP")?;
        return Some(StructureFact::Usage {
            usage: Usage { id, quantity: None },
            parent: relationship.parameters().nth(RELATING)?.id()?,
            child: relationship.parameters().nth(RELATED)?.id()?,
        });
    }

    let definition = record("PRODUCT_DEFINITION").or_else(|| statement.records().next())?;
    let version = definition.parameters().nth(FORMATION)?.id()?;
    Some(StructureFact::PossibleDefinition { id, version })
}

/// A statement with a slip in it keeps its place for as long as its references can be told.
fn note_role(
    role: StructureRole,
    layout: &Layout,
    id: Id,
    statement: Statement<'_>,
    facts: &mut Vec<StructureFact>,
) -> Option<()> {
    let target =
        |attribute: AttributeId| -> Option<Id> { layout.value(statement, attribute)?.id() };

    match role {
        StructureRole::Product => facts.push(StructureFact::Product(id)),
        StructureRole::Object => facts.push(StructureFact::Object(id)),
        StructureRole::Version { product } => {
            let product = target(product)?;
            facts.push(StructureFact::Version { id, product });
        }
        StructureRole::Definition { version } => {
            let version = target(version)?;
            facts.push(StructureFact::Definition { id, version });
        }
        StructureRole::Occurrence { definition } => {
            let definition = target(definition)?;
            facts.push(StructureFact::Occurrence { id, definition });
        }
        StructureRole::Usage {
            parent,
            children,
            quantity,
        } => {
            let parent = target(parent)?;
            let usage = Usage {
                id,
                quantity: quantity.and_then(target),
            };
            for child in layout
                .value(statement, children)?
                .descendants()
                .filter_map(Value::id)
            {
                facts.push(StructureFact::Usage {
                    usage,
                    parent,
                    child,
                });
            }
        }
    }
    Some(())
}
