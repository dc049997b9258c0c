//! The values of derived attributes, for hover.

use part21_rules::{Computed, Population, Source, real_notation};
use part21_schema::Schema;
use part21_syntax::{Id, string};

use super::{instances, programs};
use crate::layout::layouts::SchemaNumber;
use crate::snapshot::Snapshot;

const BITS_PER_HEX_DIGIT: usize = 4;

/// The name and the value, in Part 21 notation, of each derived attribute of an instance that can
/// be evaluated.
///
/// It needs no session, and reads only the instances that the expressions reach, within a small
/// budget.
pub fn derived_values(snapshot: &Snapshot, id: Id) -> Vec<(String, String)> {
    let Some(located) = snapshot.instance(id) else {
        return Vec::new();
    };
    let dialect = snapshot.db.dialect_at(located.name.start);
    let Some(program) = programs::of(dialect) else {
        return Vec::new();
    };

    part21_rules::derive(&program, id.0, &InSchema(snapshot, dialect.number))
        .into_iter()
        .map(|(name, value)| (name, notation(program.schema(), &value)))
        .collect()
}

/// A snapshot as the rules of one of its schemas see it.
struct InSchema<'a>(&'a Snapshot, SchemaNumber);

impl Source for InSchema<'_> {
    fn load(&self, id: u64, population: &mut Population) {
        let InSchema(snapshot, schema) = *self;
        let (Some(place), Some(owned)) = (snapshot.db.index.ids.first(id), snapshot.read(Id(id)))
        else {
            return;
        };
        let Some(placed) = snapshot.document().block(place.slot) else {
            return;
        };
        let Some(located) = snapshot.db.at(place) else {
            return;
        };

        let is_flawed = instances::flawed(snapshot, placed).any(|flawed| flawed == Id(id));
        instances::insert(
            snapshot,
            schema,
            located.instance,
            owned.get(),
            is_flawed,
            population,
        );
    }

    fn users(&self, id: u64) -> Vec<u64> {
        self.0.users(id)
    }
}

impl Source for Snapshot {
    fn load(&self, id: u64, population: &mut Population) {
        InSchema(self, SchemaNumber::MAIN).load(id, population);
    }

    fn users(&self, id: u64) -> Vec<u64> {
        self.references_to(Id(id))
            .filter_map(|(placed, reference)| placed.facts().owner(reference.span().start))
            .map(|owner| owner.id.0)
            .collect()
    }
}

/// A value as Part 21 would write it.
fn notation(schema: &Schema, value: &Computed) -> String {
    match value {
        Computed::Unset => "$".to_owned(),
        Computed::Elided => "…".to_owned(),
        Computed::Logical(Some(true)) => ".T.".to_owned(),
        Computed::Logical(Some(false)) => ".F.".to_owned(),
        Computed::Logical(None) => ".U.".to_owned(),
        Computed::Integer(value) => value.to_string(),
        Computed::Real(value) => real_notation(*value),
        Computed::String(text) => string::encode(text),
        Computed::Binary(bits) => binary(bits),
        Computed::Item(name) => format!(".{name}."),
        Computed::Reference(id) => Id(*id).to_string(),
        Computed::List(values) => list(schema, values),
        Computed::Entity(entities, values) => {
            let names: Vec<&str> = entities
                .iter()
                .map(|&entity| &*schema.entity(entity).name)
                .collect();
            names.join("+") + &list(schema, values)
        }
    }
}

fn list(schema: &Schema, values: &[Computed]) -> String {
    let values: Vec<String> = values.iter().map(|value| notation(schema, value)).collect();
    format!("({})", values.join(","))
}

/// Hex digits in double quotes, after one digit that counts the leading bits of padding.
fn binary(bits: &str) -> String {
    let padding = bits.len().next_multiple_of(BITS_PER_HEX_DIGIT) - bits.len();
    let padded = "0".repeat(padding) + bits;

    let mut digits = String::new();
    for group in padded.as_bytes().chunks(BITS_PER_HEX_DIGIT) {
        let digit = group
            .iter()
            .fold(0, |digit, &bit| digit * 2 + u8::from(bit == b'1'));
        digits += &format!("{digit:X}");
    }
    format!("\"{padding}{digits}\"")
}
