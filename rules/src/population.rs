//! The instances that rules speak of, with the references between them indexed both ways.

mod nodes;
mod packed;
mod parameter;
mod settle;

use std::sync::Arc;

use part21_schema::{AttributeId, EntityId, Name};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(crate) use packed::{Cell, Packed, Piece};
pub use parameter::Parameter;

use self::nodes::Nodes;
use self::packed::Packer;
use crate::Program;
use crate::bits::BitSet;
use crate::layout::Layout;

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
    Sound(LayoutIndex, Packed),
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
}

/// The instances that a [`Checker`](crate::Checker) checks, by id.
///
/// Changes take effect at the next run. An instance put back as it was counts as unchanged.
#[derive(Debug)]
pub struct Population {
    program: Arc<Program>,

    nodes: Nodes,
    /// By node.
    entries: Vec<Entry>,
    /// The nodes that stand for no id, and can be used again.
    free: Vec<Node>,
    changed: Changed,

    packer: Packer,
    /// The enumeration items that values have had, by the numbers that they are packed as.
    items: Vec<Name>,
    item_numbers: FxHashMap<Name, u32>,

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

/// The entries changed since the population was last settled.
#[derive(Debug, Default)]
struct Changed {
    nodes: Vec<Node>,
    is_listed: BitSet,
    /// The state that each had then, unless it was absent.
    earlier: FxHashMap<Node, State>,
}

impl Changed {
    #[inline]
    fn note(&mut self, node: Node, old: State) {
        if self.is_listed.contains(node as usize) {
            return;
        }

        self.is_listed.insert(node as usize);
        self.nodes.push(node);
        if old != State::Absent {
            self.earlier.insert(node, old);
        }
    }
}

/// For one order of entities, which parameter each slot of their layout takes.
#[derive(Debug)]
struct ParameterOrder {
    layout: Arc<Layout>,
    layout_index: LayoutIndex,
    /// `None` if the entities are not those of the layout, each once.
    parameter_indices: Option<Vec<usize>>,
}

impl Population {
    pub(crate) fn new(program: Arc<Program>) -> Population {
        Population {
            program,
            nodes: Nodes::default(),
            entries: Vec::new(),
            free: Vec::new(),
            changed: Changed::default(),
            packer: Packer::default(),
            items: Vec::new(),
            item_numbers: FxHashMap::default(),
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

    /// Makes room for so many instances in all.
    pub fn reserve(&mut self, count: usize) {
        let more = count.saturating_sub(self.entries.len());
        self.entries.reserve(more);
        self.changed.nodes.reserve(more);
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
    fn values(&mut self, order: &ParameterOrder, parameters: &[Parameter]) -> Option<Packed> {
        let indices = order.parameter_indices.as_ref()?;
        if parameters.len() != indices.len() {
            return None;
        }

        let program = Arc::clone(&self.program);
        self.packer.clear();
        for (slot, &index) in order.layout.slots.iter().zip(indices) {
            self.pack_slot(&program, slot, &parameters[index])?;
        }
        Some(self.packer.packed())
    }

    fn set(&mut self, id: u64, state: State) {
        let node = self.find_or_add(id);
        let old = std::mem::replace(&mut self.entries[node as usize].state, state);
        self.changed.note(node, old);
    }

    fn find_or_add(&mut self, id: u64) -> Node {
        self.nodes.get_or_insert_with(id, || {
            let entry = Entry {
                id,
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
            self.changed.note(node, State::Absent);
            node
        })
    }

    fn item_number(&mut self, item: Name) -> u32 {
        *self.item_numbers.entry(item).or_insert_with(|| {
            self.items.push(item);
            self.items.len() as u32 - 1
        })
    }

    fn parameter_order(&mut self, entities: &[EntityId]) -> Arc<ParameterOrder> {
        if let Some(order) = self.parameter_orders.get(entities) {
            return order.clone();
        }

        let layout = self.program.layout(entities.iter().copied());
        let positions: Vec<usize> = entities
            .iter()
            .flat_map(|&entity| layout.positions(entity))
            .collect();
        let mut indices: Vec<usize> = (0..positions.len()).collect();
        indices.sort_by_key(|&index| positions[index]);
        let sorted = indices.iter().map(|&index| positions[index]);
        let fills_each_slot = sorted.eq(0..layout.slots.len());

        let order = Arc::new(ParameterOrder {
            layout_index: self.find_or_add_layout(&layout),
            layout,
            parameter_indices: fills_each_slot.then_some(indices),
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
        self.nodes.get(id)
    }

    /// The enumeration item that is packed as `number`.
    pub(crate) fn item(&self, number: u32) -> Name {
        self.items[number as usize]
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
        Some(self.layout_of(node)?.is_a(entity))
    }

    /// That of a sound or broken instance, if its entities are known.
    #[inline]
    pub(crate) fn layout_of(&self, node: Node) -> Option<&Layout> {
        Some(self.layout(self.entry(node).state.layout()?))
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
