//! References from a section of one schema into a section of another.
//!
//! Schemas share the entities that they take from the same standard, and those have the same name
//! in each. Partners may also agree that an entity stands for one of another name, which no file
//! shows. So a reference is wrong only if one of the two schemas knows both sides of it.

use part21_schema::{EntityId, Type};

use crate::layout::layouts::{Layout, Layouts};

/// Whether an instance of the schema `other` certainly cannot stand where `own` wants this type.
#[cold]
pub(super) fn is_refused(own: &Layouts, wanted: &Type, other: &Layouts, found: &Layout) -> bool {
    let namesake = |&entity: &EntityId| own.schema.entity_id(other.name(entity));
    let mut shared = found.entities.iter().filter_map(namesake);
    if shared.any(|entity| own.accepts(wanted, own.simple(entity))) {
        return false;
    }

    let knows_found = found
        .parts
        .iter()
        .all(|part| namesake(&part.entity).is_some());
    let knows_wanted = match own.underlying(wanted) {
        Type::Entity(entity) => other.schema.entity_id(own.name(*entity)).is_some(),
        _ => false,
    };
    knows_found || knows_wanted
}
