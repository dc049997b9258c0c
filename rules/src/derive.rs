//! The derived attributes of one instance, computed on no more of a file than they read.

use std::sync::Arc;

use part21_schema::{EntityId, Member};
use rustc_hash::FxHashSet;

use crate::journal::Journal;
use crate::machine::Machine;
use crate::meter::Budget;
use crate::population::State;
use crate::value::{Logical, Value};
use crate::{Population, Program, threads};

const BUDGET: Budget = Budget {
    steps: 200_000,
    depth: 200,
    cells: 200_000,
};
const MAX_ROUNDS: usize = 100;
const MAX_INSTANCES: usize = 5_000;
/// Of one attribute's value.
const MAX_PARTS: usize = 200;

/// The instances of a file.
pub trait Source: Sync {
    /// Inserts the instance, if it is defined.
    fn load(&self, id: u64, population: &mut Population);
    /// The instances that refer to it.
    fn users(&self, id: u64) -> Vec<u64>;
}

#[derive(Debug, Clone, PartialEq)]
pub enum Computed {
    Unset,
    /// `None` is UNKNOWN.
    Logical(Option<bool>),
    Integer(i64),
    Real(f64),
    String(String),
    /// The digits `0` and `1`.
    Binary(String),
    /// In upper case.
    Item(String),
    Reference(u64),
    List(Vec<Computed>),
    /// A value that an expression made: its most specific entities, and its explicit attributes.
    Entity(Vec<EntityId>, Vec<Computed>),
    /// The rest of a large value.
    Elided,
}

/// Each derived attribute that can be computed within a small budget, with its name.
pub fn derive(program: &Arc<Program>, id: u64, source: &dyn Source) -> Vec<(String, Computed)> {
    threads::run(|stack| {
        let mut loader = Loader {
            population: Population::new(program.clone()),
            source,
            loaded: FxHashSet::default(),
            traced: FxHashSet::default(),
        };
        loader.load(id);
        let attributes = loader.derived_attributes(id);
        attributes
            .into_iter()
            .filter_map(|(name, member)| Some((name, loader.compute(id, member, stack)?)))
            .collect()
    })
}

struct Loader<'a> {
    population: Population,
    source: &'a dyn Source,
    loaded: FxHashSet<u64>,
    /// The instances whose users are all loaded.
    traced: FxHashSet<u64>,
}

impl Loader<'_> {
    fn load(&mut self, id: u64) {
        if self.loaded.len() < MAX_INSTANCES && self.loaded.insert(id) {
            self.source.load(id, &mut self.population);
        }
    }

    fn derived_attributes(&self, id: u64) -> Vec<(String, Member)> {
        let schema = self.population.program().schema();
        let Some(State::Sound(shape, _)) = self
            .population
            .find(id)
            .map(|node| &self.population.entry(node).state)
        else {
            return Vec::new();
        };
        let mut entities = self.population.shapes[*shape as usize].entities.to_vec();
        entities.sort_by_key(|&entity| schema.ancestors(entity).len());
        let mut attributes: Vec<(String, Member)> = Vec::new();
        for entity in entities {
            for (derived, index) in schema.entity(entity).derived.iter().zip(0..) {
                let member = derived.redeclares.unwrap_or(Member::Derived(entity, index));
                attributes.retain(|(_, known)| *known != member);
                attributes.push((derived.name.to_string(), member));
            }
        }
        attributes
    }

    /// Evaluates, loads what the evaluation found lacking, and starts again until nothing lacks.
    fn compute(&mut self, id: u64, member: Member, stack: usize) -> Option<Computed> {
        for _ in 0..MAX_ROUNDS {
            self.population.settle();
            let mut journal = Journal::default();
            let owner = Value::Instance(self.population.find(id)?);
            let result = Machine::new(&self.population, &mut journal, BUDGET, &|| false, stack)
                .attribute(&owner, |_| Some(member));
            // An extent would need the whole file.
            if journal.keys().any(|key| key.is_extent()) {
                return None;
            }
            let mut wanted = Vec::new();
            for (node, needs_users) in journal.keys().filter_map(|key| key.instance()) {
                let entry = self.population.entry(node);
                wanted.push(entry.id);
                if needs_users && self.traced.insert(entry.id) {
                    wanted.extend(self.source.users(entry.id));
                }
                // One missing instance ends an evaluation, so its siblings are fetched with it.
                if let State::Sound(_, values) = &entry.state {
                    values.iter().for_each(|it| {
                        it.each_instance(&mut |next| wanted.push(self.population.entry(next).id))
                    });
                }
            }
            wanted.retain(|id| !self.loaded.contains(id));
            if wanted.is_empty() {
                return Some(self.plain(&result.ok()?, &mut { MAX_PARTS }));
            }
            wanted.into_iter().for_each(|id| self.load(id));
            if self.loaded.len() == MAX_INSTANCES {
                // Some that count as traced may lack users now.
                self.traced.clear();
                return None;
            }
        }
        None
    }

    fn plain(&self, value: &Value, room: &mut usize) -> Computed {
        let schema = self.population.program().schema();
        *room = room.saturating_sub(1);
        let mut all = |values: &[Value]| {
            let mut parts = Vec::new();
            for value in values {
                if *room == 0 {
                    parts.push(Computed::Elided);
                    break;
                }
                parts.push(self.plain(value, room));
            }
            parts
        };
        match value {
            Value::Unset | Value::Missing => Computed::Unset,
            Value::Logical(value, _) => {
                Computed::Logical((*value != Logical::Unknown).then_some(*value == Logical::True))
            }
            Value::Integer(value, _) => Computed::Integer(*value),
            Value::Real(value, _) => Computed::Real(*value),
            Value::String(text, _) => Computed::String(text.text.to_string()),
            Value::Binary(bits, _) => Computed::Binary(bits.text.to_string()),
            Value::Item(name, _) => Computed::Item(
                schema
                    .syntax()
                    .map_or("", |it| it.names().text(*name))
                    .to_owned(),
            ),
            Value::Instance(node) => Computed::Reference(self.population.entry(*node).id),
            Value::Aggregate(aggregate, _) => Computed::List(all(aggregate.items())),
            Value::Built(built) => {
                let shape = &built.shape;
                let is_leaf = |id: &&EntityId| {
                    !schema
                        .entity(**id)
                        .subtypes
                        .iter()
                        .any(|&it| shape.is_a(it))
                };
                let leaves: Vec<EntityId> =
                    shape.entities.iter().filter(is_leaf).copied().collect();
                let mut seen = FxHashSet::default();
                let in_order = leaves
                    .iter()
                    .flat_map(|&leaf| schema.ancestors(leaf))
                    .filter(|&&it| seen.insert(it));
                let values: Vec<Value> = in_order
                    .flat_map(|&it| &built.values[shape.positions(it)])
                    .cloned()
                    .collect();
                Computed::Entity(leaves, all(&values))
            }
        }
    }
}
