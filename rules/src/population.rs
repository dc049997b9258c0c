//! The instances that rules speak of, with the references between them indexed both ways.

mod parameter;
mod settle;

use std::collections::hash_map;
use std::sync::Arc;

use part21_schema::{AttributeId, EntityId};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub use parameter::Parameter;

use crate::Program;
use crate::layout::Layout;
use crate::value::Value;

/// Stands for an id that is defined or referred to, for as long as it is either.
pub(crate) type Node = u32;

/// A place in [`Population::layouts`].
pub(crate) type LayoutIndex = u32;

#[derive(Debug, Default, PartialEq)]
pub(crate) enum State {
    /// The id is not defined.
    #[default]
    Absent,
    /// An instance without an error, with a value for each slot of its layout.
    Sound(LayoutIndex, Box<[Value]>),
    /// An instance with an error: its layout if that is known, and what it refers to.
    Broken(Option<LayoutIndex>, Box<[Node]>),
}

impl State {
    pub(crate) fn layout(&self) -> Option<LayoutIndex> {
        match self {
            State::Absent => None,
            State::Sound(layout, _) => Some(*layout),
            State::Broken(layout, _) => *layout,
        }
    }
}

/// That `source` refers to an instance, once or more, in one attribute.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Use {
    pub(crate) attribute: AttributeId,
    pub(crate) source: Node,
}

impl Use {
    /// The attribute in which a broken instance refers to others. It sorts last.
    pub(crate) const UNKNOWN: AttributeId = AttributeId {
        entity: EntityId(u16::MAX),
        index: u16::MAX,
    };
}

/// What a population knows of one id.
#[derive(Debug, Default)]
pub(crate) struct Entry {
    pub(crate) id: u64,
    pub(crate) state: State,
    /// The references to it. They are sorted by attribute and then by the source's id, so that no
    /// result depends on the order of edits.
    pub(crate) uses: SmallVec<[Use; 2]>,
    /// Whether it is in [`Population::changed`].
    is_changed: bool,
}

/// The instances that a [`Checker`](crate::Checker) checks, by id.
///
/// Changes take effect at the next run. An instance put back as it was counts as unchanged.
#[derive(Debug)]
pub struct Population {
    program: Arc<Program>,

    nodes: FxHashMap<u64, Node>,
    /// By node.
    entries: Vec<Entry>,
    /// The nodes that stand for no id, and can be used again.
    free: Vec<Node>,
    /// The entries changed since the population was last settled, each with its state then.
    changed: Vec<(Node, State)>,

    /// Every layout that an instance has had. The list only grows.
    layouts: Vec<Arc<Layout>>,
    /// By [`Layout::id`].
    layout_indices: FxHashMap<u32, LayoutIndex>,
    /// For each of `layouts`, its instances, sound or broken.
    instances_by_layout: Vec<Vec<Node>>,
    /// How many broken instances could be of any entity.
    without_layout: usize,
    /// By the entities, in the order in which they were given.
    parameter_orders: FxHashMap<Box<[EntityId]>, Arc<ParameterOrder>>,
}

/// For one order of entities, where each parameter goes among the values of their layout.
#[derive(Debug)]
struct ParameterOrder {
    layout: Arc<Layout>,
    layout_index: LayoutIndex,
    positions: Vec<usize>,
}

impl Population {
    pub(crate) fn new(program: Arc<Program>) -> Population {
        Population {
            program,
            nodes: FxHashMap::default(),
            entries: Vec::new(),
            free: Vec::new(),
            changed: Vec::new(),
            layouts: Vec::new(),
            layout_indices: FxHashMap::default(),
            instances_by_layout: Vec::new(),
            without_layout: 0,
            parameter_orders: FxHashMap::default(),
        }
    }

    /// The program whose schema the instances belong to.
    pub fn program(&self) -> &Arc<Program> {
        &self.program
    }

    /// Adds or replaces an instance.
    ///
    /// `entities` includes supertypes, and `parameters` holds the own attributes of each in turn.
    /// If the parameters do not fit their types, the instance is broken.
    pub fn insert(&mut self, id: u64, entities: &[EntityId], parameters: &[Parameter]) {
        let order = self.parameter_order(entities);
        if let Some(values) = self.values(&order, parameters) {
            self.set(id, State::Sound(order.layout_index, values));
            return;
        }

        let mut references = Vec::new();
        for parameter in parameters {
            parameter.collect_references(&mut references);
        }
        self.insert_broken(id, entities, &references);
    }

    /// Adds or replaces an instance that has an error. `entities` is empty if they are unknown.
    ///
    /// No rule runs on it. A rule that reads it, or asks who uses one of its `references`, has no
    /// verdict.
    pub fn insert_broken(&mut self, id: u64, entities: &[EntityId], references: &[u64]) {
        let layout = match entities {
            [] => None,
            _ => Some(self.parameter_order(entities).layout_index),
        };

        let mut targets = Vec::with_capacity(references.len());
        for &reference in references {
            targets.push(self.find_or_add(reference));
        }
        self.set(id, State::Broken(layout, targets.into()));
    }

    /// Removes an instance, if there is one. A rule that follows a reference to it has no verdict.
    pub fn remove(&mut self, id: u64) {
        self.set(id, State::Absent);
    }

    /// The value for each slot. `None` if the parameters do not fit, in number or in type.
    fn values(&mut self, order: &ParameterOrder, parameters: &[Parameter]) -> Option<Box<[Value]>> {
        let slots = &order.layout.slots;
        if parameters.len() != order.positions.len() || parameters.len() != slots.len() {
            return None;
        }

        let program = Arc::clone(&self.program);
        let mut values = vec![Value::Unset; slots.len()];
        for (parameter, &position) in parameters.iter().zip(&order.positions) {
            values[position] = self.read_slot(&program, &slots[position], parameter)?;
        }
        Some(values.into())
    }

    fn set(&mut self, id: u64, state: State) {
        let node = self.find_or_add(id);
        let entry = &mut self.entries[node as usize];
        let old = std::mem::replace(&mut entry.state, state);

        if !entry.is_changed {
            entry.is_changed = true;
            self.changed.push((node, old));
        }
    }

    fn find_or_add(&mut self, id: u64) -> Node {
        let vacancy = match self.nodes.entry(id) {
            hash_map::Entry::Occupied(known) => return *known.get(),
            hash_map::Entry::Vacant(vacancy) => vacancy,
        };

        let entry = Entry {
            id,
            is_changed: true,
            ..Entry::default()
        };
        let node = match self.free.pop() {
            Some(node) => {
                self.entries[node as usize] = entry;
                node
            }
            None => {
                self.entries.push(entry);
                self.entries.len() as Node - 1
            }
        };

        // It counts as changed, so that settling frees the node again if nothing uses it.
        self.changed.push((node, State::Absent));
        *vacancy.insert(node)
    }

    fn parameter_order(&mut self, entities: &[EntityId]) -> Arc<ParameterOrder> {
        if let Some(order) = self.parameter_orders.get(entities) {
            return order.clone();
        }

        let layout = self.program.layout(entities.iter().copied());
        let positions = entities
            .iter()
            .flat_map(|&entity| layout.positions(entity))
            .collect();
        let order = Arc::new(ParameterOrder {
            layout_index: self.find_or_add_layout(&layout),
            layout,
            positions,
        });
        self.parameter_orders.insert(entities.into(), order.clone());
        order
    }

    fn find_or_add_layout(&mut self, layout: &Arc<Layout>) -> LayoutIndex {
        if let Some(&index) = self.layout_indices.get(&layout.id) {
            return index;
        }

        let index = self.layouts.len() as LayoutIndex;
        self.layouts.push(layout.clone());
        self.layout_indices.insert(layout.id, index);
        self.instances_by_layout.push(Vec::new());
        index
    }

    pub(crate) fn find(&self, id: u64) -> Option<Node> {
        self.nodes.get(&id).copied()
    }

    #[inline]
    pub(crate) fn entry(&self, node: Node) -> &Entry {
        &self.entries[node as usize]
    }

    /// How many ids are defined or referred to.
    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub(crate) fn layout(&self, index: LayoutIndex) -> &Arc<Layout> {
        &self.layouts[index as usize]
    }

    pub(crate) fn layouts(&self) -> &[Arc<Layout>] {
        &self.layouts
    }

    /// Whether some broken instance could be of any entity.
    pub(crate) fn has_unknown_entities(&self) -> bool {
        self.without_layout > 0
    }

    /// Whether a sound or broken instance is of `entity`. `None` if its entities are unknown.
    #[inline]
    pub(crate) fn is_a(&self, node: Node, entity: EntityId) -> Option<bool> {
        let index = self.entry(node).state.layout()?;
        Some(self.layout(index).is_a(entity))
    }

    /// The instances of `entity`, sound or broken, in the order of their ids.
    pub(crate) fn extent(&self, entity: EntityId) -> Vec<Node> {
        let mut nodes = Vec::new();
        for (layout, instances) in self.layouts.iter().zip(&self.instances_by_layout) {
            if layout.is_a(entity) {
                nodes.extend_from_slice(instances);
            }
        }
        nodes.sort_by_key(|&node| self.entry(node).id);
        nodes
    }
}
