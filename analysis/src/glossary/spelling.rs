//! IFC's names in their usual case. Files and schemas here hold every name in upper case.

use std::sync::LazyLock;

use part21_schema::{EntityId, Schema, Slot, Type, TypeId};
use rustc_hash::FxHashMap;

use super::family::SchemaFamily;

/// Each entity and type of the built-in IFC schemas, by its name in upper case.
static IFC_NAMES: LazyLock<FxHashMap<String, &str>> = LazyLock::new(|| {
    let names = include_str!("ifc_names.txt").lines();
    names
        .map(|name| (name.to_ascii_uppercase(), name))
        .collect()
});

/// An entity's name as people write it: `IfcWallStandardCase` in IFC, and upper case elsewhere.
pub fn display_name(schema: &Schema, entity: EntityId) -> &str {
    usual_case(schema, &schema.entity(entity).name)
}

/// The same for a defined type: `IfcLengthMeasure`.
pub fn display_type_name(schema: &Schema, ty: TypeId) -> &str {
    usual_case(schema, &schema.type_decl(ty).name)
}

/// The same for any type, as EXPRESS writes it: `SET [1:?] OF IfcProduct`.
pub fn display_type(schema: &Schema, ty: &Type) -> String {
    let description = schema.describe(ty);
    let words = description.split(' ').map(|word| usual_case(schema, word));
    words.collect::<Vec<_>>().join(" ")
}

/// What an attribute holds: `OPTIONAL IfcLabel`, or `derived INTEGER`.
pub fn display_slot_type(schema: &Schema, slot: &Slot) -> String {
    let ty = display_type(schema, &slot.ty);
    if slot.derived {
        format!("derived {ty}")
    } else if slot.optional {
        format!("OPTIONAL {ty}")
    } else {
        ty
    }
}

/// A message with its IFC names in their usual case. What it cites from the file stays as it is:
/// a name after a quotation mark, or before a parenthesis.
pub(crate) fn respell_ifc_names(message: &str) -> String {
    let is_in_word = |it: char| it.is_ascii_alphanumeric();
    let mut respelled = message.to_owned();

    for (start, _) in message.match_indices("IFC") {
        let after = message[start..].trim_start_matches(is_in_word);
        let word = start..message.len() - after.len();
        let is_cited = message[..start].ends_with(['\'', '`']) || after.starts_with('(');

        // The two spellings are of one length, so no later name moves.
        if !is_cited && let Some(name) = IFC_NAMES.get(&message[word.clone()]) {
            respelled.replace_range(word, name);
        }
    }
    respelled
}

fn usual_case<'a>(schema: &Schema, name: &'a str) -> &'a str {
    if SchemaFamily::of(schema) != Some(SchemaFamily::Ifc) {
        return name;
    }
    IFC_NAMES.get(name).copied().unwrap_or(name)
}
