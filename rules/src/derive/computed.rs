//! The value of a derived attribute, in a form that outlives its population.

use part21_schema::{EntityId, Schema};
use rustc_hash::FxHashSet;

use crate::Population;
use crate::value::{Built, Logical, Value};

/// How many values, at any depth, are shown of one attribute.
const MAX_PARTS: usize = 200;

/// The value of a derived attribute.
#[derive(Debug, Clone, PartialEq)]
pub enum Computed {
    /// No value.
    Unset,
    /// A boolean or a logical. `None` is UNKNOWN.
    Logical(Option<bool>),
    /// An integer.
    Integer(i64),
    /// A real.
    Real(f64),
    /// A string.
    String(String),
    /// A binary, as the digits `0` and `1`.
    Binary(String),
    /// An enumeration item, in upper case.
    Item(String),
    /// The id of an instance.
    Reference(u64),
    /// The elements of an array, a list, a set or a bag.
    List(Vec<Computed>),
    /// A value that an expression made: its most specific entities, and its explicit attributes.
    Entity(Vec<EntityId>, Vec<Computed>),
    /// The rest of a large value.
    Elided,
}

impl Computed {
    pub(super) fn of(value: &Value, population: &Population) -> Computed {
        let mut converter = Converter {
            population,
            schema: population.program().declarations(),
            room: MAX_PARTS,
        };
        converter.value(value)
    }
}

struct Converter<'a> {
    population: &'a Population,
    schema: &'a Schema,
    /// How many more values may be shown.
    room: usize,
}

impl Converter<'_> {
    fn value(&mut self, value: &Value) -> Computed {
        self.room = self.room.saturating_sub(1);
        match value {
            Value::Unset | Value::Missing => Computed::Unset,
            Value::Logical(Logical::True, _) => Computed::Logical(Some(true)),
            Value::Logical(Logical::False, _) => Computed::Logical(Some(false)),
            Value::Logical(Logical::Unknown, _) => Computed::Logical(None),
            Value::Integer(value, _) => Computed::Integer(*value),
            Value::Real(value, _) => Computed::Real(*value),
            Value::String(text, _) => Computed::String(text.text.to_string()),
            Value::Binary(bits, _) => Computed::Binary(bits.text.to_string()),
            Value::Item(name, _) => {
                let syntax = self.schema.syntax();
                let text = syntax.map_or("", |syntax| syntax.names().text(*name));
                Computed::Item(text.to_owned())
            }
            Value::Instance(node) => Computed::Reference(self.population.entry(*node).id),
            Value::Aggregate(aggregate, _) => Computed::List(self.values(aggregate.elements())),
            Value::Built(built) => self.entity(built),
        }
    }

    fn values<'v>(&mut self, values: impl IntoIterator<Item = &'v Value>) -> Vec<Computed> {
        let mut parts = Vec::new();
        for value in values {
            if self.room == 0 {
                parts.push(Computed::Elided);
                break;
            }
            parts.push(self.value(value));
        }
        parts
    }

    /// The attributes come in the order of a Part 21 instance: those of supertypes first.
    fn entity(&mut self, built: &Built) -> Computed {
        let mut leaves = built.layout.most_specific(self.schema);

        let mut seen = FxHashSet::default();
        let mut values = Vec::new();
        for &leaf in &leaves {
            for &entity in self.schema.ancestors(leaf) {
                if seen.insert(entity) {
                    values.extend(&built.values[built.layout.positions(entity)]);
                }
            }
        }

        // The caller's schema lacks the entities that only an algorithm declares.
        let known = self.population.program().schema().entities().len();
        leaves.retain(|leaf| usize::from(leaf.0) < known);
        Computed::Entity(leaves, self.values(values))
    }
}
