//! The pages of `part21 explain` about an entity of the built-in schemas.

use std::sync::Arc;

use part21_analysis::glossary::{
    SchemaFamily, attribute_meaning, describe_entity, display_name, display_slot_type,
};
use part21_analysis::wording::series;
use part21_schema::{Builtin, EntityId, Published, Schema, Slot, header_schema};

use super::wrapped;

/// Where several schemas of a family have an entity, the first of these is the one described.
const PREFERRED: [Builtin; 3] = [Builtin::Ap242e3, Builtin::Ap239Arm, Builtin::Ifc4];

/// An entity as one schema declares it.
struct Declared {
    title: &'static str,
    schema: Arc<Schema>,
    entity: EntityId,
}

impl Declared {
    fn slots(&self) -> &[Slot] {
        self.schema.slots(self.entity)
    }

    fn attribute_names(&self) -> Vec<&str> {
        self.slots().iter().map(|slot| &*slot.name).collect()
    }
}

/// Each built-in schema with its title.
fn schemas() -> Vec<(&'static str, Arc<Schema>)> {
    let mut schemas: Vec<_> = Published::all()
        .filter_map(|it| Some((it.title(), it.schema()?)))
        .collect();
    schemas.push(("the header of any file", header_schema()));
    schemas
}

/// The name of every entity, once for each schema that has it.
pub(super) fn all_names() -> Vec<String> {
    let mut names = Vec::new();
    for (_, schema) in schemas() {
        for (entity, _) in schema.entities() {
            names.push(display_name(&schema, entity).to_owned());
        }
    }
    names
}

/// One page for each family of schemas that has an entity of this name, in any case.
pub(super) fn pages(name: &str) -> Vec<String> {
    let mut families: Vec<(Option<SchemaFamily>, Vec<Declared>)> = Vec::new();

    for (title, schema) in schemas() {
        let Some(entity) = schema.entity_written(name) else {
            continue;
        };
        let family = SchemaFamily::of(&schema);
        let declared = Declared {
            title,
            schema,
            entity,
        };

        match families.iter_mut().find(|(known, _)| *known == family) {
            Some((_, declarations)) => declarations.push(declared),
            None => families.push((family, vec![declared])),
        }
    }

    families.iter().filter_map(|(_, all)| page(all)).collect()
}

fn page(declarations: &[Declared]) -> Option<String> {
    let preferred = declarations
        .iter()
        .find(|declared| PREFERRED.iter().any(|it| it.title() == declared.title));
    let shown = preferred.or(declarations.last())?;

    let mut paragraphs = vec![heading(shown)];
    if let Some(meaning) = describe_entity(&shown.schema, shown.entity) {
        paragraphs.push(wrapped(&meaning, "", ""));
    }
    if let Some(supertypes) = supertypes(shown) {
        paragraphs.push(wrapped(&supertypes, "", ""));
    }
    if !shown.slots().is_empty() {
        paragraphs.push(attributes(shown));
    }

    let titles = series(declarations.iter().map(|it| it.title), "and", usize::MAX);
    paragraphs.push(wrapped(&format!("Found in {titles}."), "", ""));
    for other in declarations {
        if other.attribute_names() != shown.attribute_names() {
            let names = other.attribute_names().join(", ");
            let difference = format!("In {}, its attributes are ({names}).", other.title);
            paragraphs.push(wrapped(&difference, "", "  "));
        }
    }

    Some(paragraphs.join("\n"))
}

fn heading(declared: &Declared) -> String {
    let name = display_name(&declared.schema, declared.entity);
    let is_abstract = declared.schema.entity(declared.entity).is_abstract;
    let kind = if is_abstract {
        "abstract entity"
    } else {
        "entity"
    };

    format!("{name} ({kind}, as in {})\n", declared.title)
}

fn supertypes(declared: &Declared) -> Option<String> {
    let schema = &declared.schema;
    let (_itself, supertypes) = schema.ancestors(declared.entity).split_last()?;
    if supertypes.is_empty() {
        return None;
    }

    let names = supertypes.iter().rev().map(|&it| display_name(schema, it));
    Some(format!("Subtype of {}.", series(names, "and", usize::MAX)))
}

fn attributes(declared: &Declared) -> String {
    const MEANING_INDENT: &str = "        ";
    let schema = &declared.schema;

    let mut text = "Attributes:\n\n".to_owned();
    for slot in declared.slots() {
        let ty = display_slot_type(schema, slot);
        text += &format!("    {}: {ty}\n", slot.name);

        if let Some(meaning) = attribute_meaning(schema, &[declared.entity], slot.attribute) {
            text += &wrapped(meaning, MEANING_INDENT, MEANING_INDENT);
        }
    }
    text
}
