//! Finds the text that says most about an entity or an attribute.

use std::collections::VecDeque;

use part21_schema::{AttributeId, EntityId, Schema};

use super::entries::entry;
use super::family::SchemaFamily;
use super::spelling::display_name;

/// What an entity is, in one to three sentences.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Meaning {
    /// Plain text, on one line.
    pub text: &'static str,
    /// What the text was written about: the entity itself, or else a supertype.
    pub entity: EntityId,
}

/// The entity's own text, or else that of its nearest supertype that has one.
pub fn entity_meaning(schema: &Schema, entity: EntityId) -> Option<Meaning> {
    let family = SchemaFamily::of(schema)?;

    let mut seen = vec![entity];
    let mut queue = VecDeque::from([entity]);
    while let Some(entity) = queue.pop_front() {
        let declaration = schema.entity(entity);
        if let Some(entry) = entry(family, &declaration.name) {
            let text = &entry.text;
            return Some(Meaning { text, entity });
        }

        for &supertype in &declaration.supertypes {
            if !seen.contains(&supertype) {
                seen.push(supertype);
                queue.push_back(supertype);
            }
        }
    }
    None
}

/// The [meaning](entity_meaning) as it is shown. A supertype's text says whose it is.
pub fn describe_entity(schema: &Schema, entity: EntityId) -> Option<String> {
    let meaning = entity_meaning(schema, entity)?;
    if meaning.entity == entity {
        return Some(meaning.text.to_owned());
    }

    Some(format!(
        "It has no description of its own. That of its supertype {} is: {}",
        display_name(schema, meaning.entity),
        meaning.text
    ))
}

/// What an attribute holds in an instance of `entities`, which are several if it is complex.
///
/// A subtype's text goes before a supertype's. An attribute whose name says it all has none.
pub fn attribute_meaning(
    schema: &Schema,
    entities: &[EntityId],
    attribute: AttributeId,
) -> Option<&'static str> {
    let family = SchemaFamily::of(schema)?;
    let name = &schema.attribute(attribute).name;

    let mut best_text = None;
    let mut best_depth = 0;
    for &entity in entities.iter().flat_map(|&it| schema.ancestors(it)) {
        // Another branch of the hierarchy may have another attribute of the same name.
        if !schema.is_a(entity, attribute.entity) {
            continue;
        }

        let depth = schema.ancestors(entity).len();
        if depth > best_depth
            && let Some(entry) = entry(family, &schema.entity(entity).name)
            && let Some(attribute) = entry.attribute(name)
        {
            best_text = Some(attribute.text.as_str());
            best_depth = depth;
        }
    }
    best_text
}
