//! The derived attributes of one instance, computed on no more of a file than they read.

mod computed;

use std::sync::Arc;

use part21_schema::Member;
use rustc_hash::FxHashSet;

pub use computed::Computed;

use crate::journal::{Journal, Key};
use crate::machine::Machine;
use crate::meter::Budget;
use crate::population::State;
use crate::value::Value;
use crate::{Population, Program, threads};

/// For each attempt at one attribute. It is small because someone is waiting for a hover.
const BUDGET: Budget = Budget {
    steps: 200_000,
    depth: 200,
    cells: 200_000,
};
/// How often the evaluation of one attribute may start again with more instances.
const MAX_ATTEMPTS: usize = 100;
/// How many instances are loaded for all attributes together.
const MAX_INSTANCES: usize = 5_000;

/// The instances of a file, from which [`derive()`] loads those that it needs.
pub trait Source: Sync {
    /// Inserts the instance, if it is defined.
    fn load(&self, id: u64, population: &mut Population);

    /// The instances that refer to it.
    fn users(&self, id: u64) -> Vec<u64>;
}

/// The name and the value of each derived attribute of an instance that can be computed within a
/// small budget.
pub fn derive(program: &Arc<Program>, id: u64, source: &dyn Source) -> Vec<(String, Computed)> {
    threads::run(|stack_bytes| {
        let mut loader = Loader {
            population: Population::new(program.clone()),
            source,
            loaded: FxHashSet::default(),
            with_users: FxHashSet::default(),
        };
        loader.load(id);

        let mut values = Vec::new();
        for (name, member) in loader.derived_attributes(id) {
            if let Some(value) = loader.compute(id, member, stack_bytes) {
                values.push((name, value));
            }
        }
        values
    })
}

/// A population that grows by what evaluations turn out to need.
struct Loader<'a> {
    population: Population,
    source: &'a dyn Source,
    loaded: FxHashSet<u64>,
    /// The instances whose users are all loaded.
    with_users: FxHashSet<u64>,
}

impl Loader<'_> {
    fn load(&mut self, id: u64) {
        if self.loaded.len() < MAX_INSTANCES && self.loaded.insert(id) {
            self.source.load(id, &mut self.population);
        }
    }

    /// Those of supertypes come first. A broken instance has none.
    fn derived_attributes(&self, id: u64) -> Vec<(String, Member)> {
        let Some(node) = self.population.find(id) else {
            return Vec::new();
        };
        let State::Sound(layout, _) = self.population.entry(node).state else {
            return Vec::new();
        };

        let schema = self.population.program().declarations();
        let mut attributes: Vec<(String, Member)> = Vec::new();
        for entity in self.population.layout(layout).supertypes_first(schema) {
            for (derived, index) in schema.entity(entity).derived.iter().zip(0..) {
                // A redeclaration takes the place of what it redeclares.
                let member = derived.redeclares.unwrap_or(Member::Derived(entity, index));
                attributes.retain(|(_, known)| *known != member);
                attributes.push((derived.name.to_string(), member));
            }
        }
        attributes
    }

    /// Evaluates, loads what the evaluation found lacking, and starts again until nothing lacks.
    fn compute(&mut self, id: u64, member: Member, stack_bytes: usize) -> Option<Computed> {
        for _ in 0..MAX_ATTEMPTS {
            self.population.settle();
            let population = &self.population;
            let owner = Value::Instance(population.find(id)?);
            let mut journal = Journal::default();
            let result = Machine::new(population, &mut journal, BUDGET, &|| false, stack_bytes)
                .member(&owner, member);

            // An extent would need the whole file.
            if journal.keys().any(Key::is_extent) {
                return None;
            }

            let lacking = self.find_lacking(&journal);
            if lacking.is_empty() {
                return Some(Computed::of(&result.ok()?, &self.population));
            }

            for id in lacking {
                self.load(id);
            }
            if self.loaded.len() == MAX_INSTANCES {
                // The limit may have kept some users out.
                self.with_users.clear();
                return None;
            }
        }
        None
    }

    /// The ids to load for what an evaluation read. It counts the users among them as loaded.
    fn find_lacking(&mut self, journal: &Journal) -> Vec<u64> {
        let mut ids = Vec::new();
        for key in journal.keys() {
            let Some(node) = key.instance() else {
                continue;
            };
            let entry = self.population.entry(node);
            ids.push(entry.id);

            if key == Key::users(node) && self.with_users.insert(entry.id) {
                ids.extend(self.source.users(entry.id));
            }

            // An evaluation ends at the first instance that it lacks. Loading all that this one
            // refers to saves an attempt for each.
            if let State::Sound(_, values) = &entry.state {
                for value in values.cells() {
                    value.each_instance(&mut |target| ids.push(self.population.entry(target).id));
                }
            }
        }

        ids.retain(|id| !self.loaded.contains(id));
        ids
    }
}
