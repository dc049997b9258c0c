//! Numbers what references can refer to, so that a link can be made before its target is read.

use part21_syntax::{Id, Statement, SyntaxKind as K, Value};
use rustc_hash::FxHashMap;

use super::Node;
use crate::db::Db;

/// The first definition of a `#12` or an `@12`.
#[derive(Clone, Copy)]
pub(super) struct Definition(pub u32);

pub(super) struct Definitions<'a> {
    db: &'a Db,
    /// By slot, the number of a block's first instance.
    starts: Vec<usize>,
    value_names: FxHashMap<Id, Definition>,
    /// By definition, once its statement has been read.
    nodes: Vec<Option<Node>>,
}

impl<'a> Definitions<'a> {
    pub fn new(db: &'a Db) -> Definitions<'a> {
        let (starts, instance_count) = db.instance_numbers();

        let mut value_names = FxHashMap::default();
        for placed in db.document.blocks() {
            let notes = placed.facts().notes.as_ref();
            if notes.is_none_or(|notes| notes.names.is_empty()) {
                continue;
            }

            db.document.for_each_statement(placed, |statement| {
                if let Some(id) = defined_value_name(statement) {
                    let next = Definition((instance_count + value_names.len()) as u32);
                    value_names.entry(id).or_insert(next);
                }
            });
        }

        Definitions {
            db,
            starts,
            nodes: vec![None; instance_count + value_names.len()],
            value_names,
        }
    }

    #[inline]
    pub fn of(&self, name: Value<'_>) -> Option<Definition> {
        match name.kind() {
            K::InstanceName => self.of_instance(name.id()?),
            K::ValueName => self.value_names.get(&Id::parse(name.raw())?).copied(),
            _ => None,
        }
    }

    #[inline]
    pub fn of_instance(&self, id: Id) -> Option<Definition> {
        let place = self.db.index.ids.first(id.0)?;
        let number = self.starts[place.slot.0 as usize] + usize::from(place.index);
        Some(Definition(number as u32))
    }

    #[inline]
    pub fn node(&self, definition: Definition) -> Option<Node> {
        self.nodes[definition.0 as usize]
    }

    /// Notes that `node` defines `name`, and tells whether it is the first to do so.
    #[inline]
    pub fn define(&mut self, name: Value<'_>, node: Node) -> bool {
        let Some(definition) = self.of(name) else {
            return false;
        };
        *self.nodes[definition.0 as usize].get_or_insert(node) == node
    }
}

fn defined_value_name(statement: Statement<'_>) -> Option<Id> {
    let name = statement.name().filter(|it| it.kind() == K::ValueName)?;
    Id::parse(name.raw())
}
