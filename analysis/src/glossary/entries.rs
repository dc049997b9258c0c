//! Reads the files in `texts/`, those of one family at a time and only when it is first asked for.
//!
//! ```text
//! # A comment.
//! ENTITY_NAME: What it is, in one to three sentences. A line that is indented by four
//!     goes on from the one before.
//!   attribute_name: What it holds. The attribute may be an inherited one.
//! ```
//!
//! The texts are this project's own words, and never those of a standard.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::family::SchemaFamily;

const HEADER_FILES: &[&str] = &[include_str!("texts/header.txt")];
const AIM_FILES: &[&str] = &[
    include_str!("texts/documents.txt"),
    include_str!("texts/geometry.txt"),
    include_str!("texts/people.txt"),
    include_str!("texts/presentation.txt"),
    include_str!("texts/products.txt"),
    include_str!("texts/properties.txt"),
    include_str!("texts/simulation.txt"),
    include_str!("texts/tolerances.txt"),
    include_str!("texts/topology.txt"),
    include_str!("texts/units.txt"),
];
const ARM_FILES: &[&str] = &[include_str!("texts/plcs.txt")];
const IFC_FILES: &[&str] = &[
    include_str!("texts/ifc_geometry.txt"),
    include_str!("texts/ifc_objects.txt"),
];

const ATTRIBUTE_INDENT: &str = "  ";
const CONTINUATION_INDENT: &str = "    ";

/// What the glossary says about an entity, or about one of its attributes.
#[derive(Debug, PartialEq)]
pub(super) struct Entry {
    pub name: &'static str,
    pub text: String,
    attributes: Vec<Entry>,
}

impl Entry {
    /// The entry of an attribute, whatever the case of `name`.
    pub fn attribute(&self, name: &str) -> Option<&Entry> {
        let mut attributes = self.attributes.iter();
        attributes.find(|attribute| attribute.name.eq_ignore_ascii_case(name))
    }
}

/// The entries of a family, by the entity's name in upper case.
type Entries = FxHashMap<String, Entry>;

/// The entry of an entity, whose name is in upper case.
pub(super) fn entry(family: SchemaFamily, name: &str) -> Option<&'static Entry> {
    static HEADER: LazyLock<Entries> = LazyLock::new(|| load(HEADER_FILES));
    static AIM: LazyLock<Entries> = LazyLock::new(|| load(AIM_FILES));
    static ARM: LazyLock<Entries> = LazyLock::new(|| load(ARM_FILES));
    static IFC: LazyLock<Entries> = LazyLock::new(|| load(IFC_FILES));

    match family {
        SchemaFamily::Header => HEADER.get(name),
        SchemaFamily::Aim => AIM.get(name),
        SchemaFamily::Arm => ARM.get(name),
        SchemaFamily::Ifc => IFC.get(name),
    }
}

fn load(files: &[&'static str]) -> Entries {
    let mut entries = Entries::default();
    for file in files {
        for entry in parse(file).expect("a test reads every file of the glossary") {
            entries.insert(entry.name.to_ascii_uppercase(), entry);
        }
    }
    entries
}

/// The entries of a file, or `None` if a line does not keep to the format.
fn parse(file: &'static str) -> Option<Vec<Entry>> {
    let mut entities: Vec<Entry> = Vec::new();

    for line in file.lines() {
        if line.is_empty() || line.starts_with('#') {
            continue;
        }

        if let Some(more) = line.strip_prefix(CONTINUATION_INDENT) {
            let entity = entities.last_mut()?;
            let text = match entity.attributes.last_mut() {
                Some(attribute) => &mut attribute.text,
                None => &mut entity.text,
            };
            text.push(' ');
            text.push_str(more);
        } else if let Some(line) = line.strip_prefix(ATTRIBUTE_INDENT) {
            entities.last_mut()?.attributes.push(first_line(line)?);
        } else {
            entities.push(first_line(line)?);
        }
    }
    Some(entities)
}

fn first_line(line: &'static str) -> Option<Entry> {
    let (name, text) = line.split_once(": ")?;

    Some(Entry {
        name,
        text: text.to_owned(),
        attributes: Vec::new(),
    })
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use part21_schema::{Builtin, Schema, header_schema};

    use super::*;

    const FAMILIES: [(SchemaFamily, &[&str]); 4] = [
        (SchemaFamily::Header, HEADER_FILES),
        (SchemaFamily::Aim, AIM_FILES),
        (SchemaFamily::Arm, ARM_FILES),
        (SchemaFamily::Ifc, IFC_FILES),
    ];

    fn schemas_of(family: SchemaFamily) -> Vec<Arc<Schema>> {
        let mut schemas = Builtin::ALL.map(Builtin::schema).to_vec();
        schemas.push(header_schema());
        schemas.retain(|schema| SchemaFamily::of(schema) == Some(family));
        schemas
    }

    fn has_attribute(schema: &Schema, entity: &str, name: &str) -> bool {
        let Some(entity) = schema.entity_id(entity) else {
            return false;
        };

        let mut slots = schema.slots(entity).iter();
        slots.any(|slot| &*schema.attribute(slot.attribute).name == name)
    }

    #[test]
    fn each_entry_is_about_something_that_exists_and_is_the_only_one() {
        for (family, files) in FAMILIES {
            let schemas = schemas_of(family);

            for entity in files.iter().flat_map(|file| parse(file).unwrap()) {
                let name = entity.name;
                assert!(
                    schemas.iter().any(|it| it.entity_id(name).is_some()),
                    "{name}"
                );
                assert_eq!(entry(family, &name.to_ascii_uppercase()), Some(&entity));
                assert!(entity.text.ends_with('.'), "{name}");

                for attribute in &entity.attributes {
                    let exists = schemas
                        .iter()
                        .any(|it| has_attribute(it, name, attribute.name));
                    assert!(exists, "{name}.{}", attribute.name);
                    assert_eq!(entity.attribute(attribute.name), Some(attribute));
                    assert!(attribute.text.ends_with('.'), "{name}.{}", attribute.name);
                }
            }
        }
    }

    #[test]
    fn lines_are_joined_whatever_they_end_with() {
        let entries = parse("# c\r\n\r\nA: One\r\n    two.\r\n  b: Three:\r\n    c: four.\r\n");
        let [entity] = &entries.unwrap()[..] else {
            panic!("there is one entity");
        };

        assert_eq!(entity.text, "One two.");
        assert_eq!(entity.attribute("B").unwrap().text, "Three: c: four.");
    }

    #[test]
    fn a_stray_line_is_refused() {
        for file in ["A has no colon", "  b: No entity.", "    No start."] {
            assert_eq!(parse(file), None, "{file}");
        }
    }
}
