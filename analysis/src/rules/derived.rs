//! The values of derived attributes, for hover.

use part21_rules::{Computed, Population, Source};
use part21_schema::Schema;
use part21_syntax::{Id, string};

use super::{instances, programs};
use crate::Snapshot;

/// The name and the value, in Part 21 notation, of each derived attribute of an instance that can be evaluated.
/// It needs no session and reads only the instances that the expressions reach, within a small budget.
pub fn derived_values(snapshot: &Snapshot, id: Id) -> Vec<(String, String)> {
    let Some(program) = programs::of(snapshot) else {
        return Vec::new();
    };
    let values = part21_rules::derive(&program, id.0, snapshot);
    values
        .into_iter()
        .map(|(name, value)| (name, notation(program.schema(), &value)))
        .collect()
}

impl Source for Snapshot {
    fn load(&self, id: u64, population: &mut Population) {
        let (Some(place), Some(owned)) = (self.index.ids.first(id), self.read(Id(id))) else {
            return;
        };
        let (Some(placed), Some(located)) = (self.document().block(place.slot), self.at(place))
        else {
            return;
        };
        let is_flawed = instances::flawed(self, placed).any(|flawed| flawed == Id(id));
        instances::insert(self, located.instance, owned.get(), is_flawed, population);
    }

    fn users(&self, id: u64) -> Vec<u64> {
        let owners = self
            .references_to(Id(id))
            .filter_map(|(placed, reference)| placed.facts().owner(reference.span().start));
        owners.map(|owner| owner.id.0).collect()
    }
}

fn notation(schema: &Schema, value: &Computed) -> String {
    let list = |values: &[Computed]| {
        values
            .iter()
            .map(|value| notation(schema, value))
            .collect::<Vec<_>>()
            .join(",")
    };
    match value {
        Computed::Unset => "$".to_owned(),
        Computed::Elided => "…".to_owned(),
        Computed::Logical(value) => value
            .map_or(".U.", |value| if value { ".T." } else { ".F." })
            .to_owned(),
        Computed::Integer(value) => value.to_string(),
        Computed::Real(value) => real(*value),
        Computed::String(text) => string::encode(text),
        Computed::Binary(bits) => binary(bits),
        Computed::Item(name) => format!(".{name}."),
        Computed::Reference(id) => Id(*id).to_string(),
        Computed::List(values) => format!("({})", list(values)),
        Computed::Entity(entities, values) => {
            let names: Vec<&str> = entities
                .iter()
                .map(|&entity| &*schema.entity(entity).name)
                .collect();
            format!("{}({})", names.join("+"), list(values))
        }
    }
}

fn real(value: f64) -> String {
    // Adding zero turns -0.0 into 0.0.
    let text = format!("{:?}", value + 0.0);
    let (mantissa, exponent) = text
        .split_once('e')
        .map_or((&*text, String::new()), |(mantissa, exponent)| {
            (mantissa, format!("E{exponent}"))
        });
    let mantissa = mantissa.strip_suffix(".0").unwrap_or(mantissa);
    format!(
        "{mantissa}{}{exponent}",
        if mantissa.contains('.') { "" } else { "." }
    )
}

fn binary(bits: &str) -> String {
    let padding = bits.len().next_multiple_of(4) - bits.len();
    let padded = format!("{}{bits}", "0".repeat(padding));
    let digit = |bits: &[u8]| {
        format!(
            "{:X}",
            bits.iter().fold(0, |digit, bit| digit << 1 | bit & 1)
        )
    };
    format!(
        "\"{padding}{}\"",
        padded.as_bytes().chunks(4).map(digit).collect::<String>()
    )
}
