//! The instances that rules speak of, with the references between them indexed both ways.

mod parameter;
mod settle;

use std::sync::Arc;

use part21_schema::{AttributeId, EntityId};
use rustc_hash::FxHashMap;

pub use parameter::Parameter;

use crate::Program;
use crate::shape::Shape;
use crate::value::Value;

/// The place of an id that is defined or referred to. It lasts as long as either holds.
pub(crate) type Node = u32;

/// An index in [`Population::shapes`].
pub(crate) type ShapeIndex = u32;

#[derive(Debug, Default, PartialEq)]
pub(crate) enum State {
    #[default]
    Absent,
    Sound(ShapeIndex, Box<[Value]>),
    /// Its entities if they are known, and what it refers to.
    Broken(Option<ShapeIndex>, Box<[Node]>),
}

impl State {
    pub(crate) fn shape(&self) -> Option<ShapeIndex> {
        match self {
            State::Absent => None,
            State::Sound(shape, _) => Some(*shape),
            State::Broken(shape, _) => *shape,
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

#[derive(Debug, Default)]
pub(crate) struct Entry {
    pub(crate) id: u64,
    pub(crate) state: State,
    /// Sorted by attribute, then by the source's id, so that no result depends on the order of edits.
    pub(crate) users: smallvec::SmallVec<[Use; 2]>,
    is_changed: bool,
}

/// Changes take effect at the next run. An instance put back as it was counts as unchanged.
#[derive(Debug)]
pub struct Population {
    program: Arc<Program>,
    nodes: FxHashMap<u64, Node>,
    entries: Vec<Entry>,
    free: Vec<Node>,
    /// The entries changed since they were last settled, each with its state then.
    changed: Vec<(Node, State)>,
    pub(crate) shapes: Vec<Arc<Shape>>,
    /// The instances of each shape, sound or broken.
    members: Vec<Vec<Node>>,
    layouts: FxHashMap<Box<[EntityId]>, Arc<Layout>>,
    shape_indices: FxHashMap<u32, ShapeIndex>,
    /// How many broken instances could be of any entity.
    pub(crate) shapeless: usize,
}

/// For one order of entities, where each parameter goes among the values of their shape.
#[derive(Debug)]
struct Layout {
    index: ShapeIndex,
    shape: Arc<Shape>,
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
            shapes: Vec::new(),
            members: Vec::new(),
            layouts: FxHashMap::default(),
            shape_indices: FxHashMap::default(),
            shapeless: 0,
        }
    }

    pub fn program(&self) -> &Arc<Program> {
        &self.program
    }

    /// Adds or replaces an instance. `entities` includes supertypes, and `parameters` holds the own
    /// attributes of each in turn. If they do not fit their types, the instance is broken.
    pub fn insert(&mut self, id: u64, entities: &[EntityId], parameters: &[Parameter]) {
        let (program, layout) = (self.program.clone(), self.layout(entities));
        let mut values = vec![Value::Unset; layout.shape.slots.len()];
        let is_whole =
            parameters.len() == layout.positions.len() && parameters.len() == values.len();
        let fits = is_whole
            && parameters
                .iter()
                .zip(&layout.positions)
                .all(|(parameter, &at)| {
                    self.read_slot(&program, &layout.shape.slots[at], parameter)
                        .map(|value| values[at] = value)
                        .is_some()
                });
        if fits {
            return self.set(id, State::Sound(layout.index, values.into()));
        }
        let mut references = Vec::new();
        parameters
            .iter()
            .for_each(|parameter| parameter.collect_references(&mut references));
        self.insert_broken(id, entities, &references);
    }

    /// Adds or replaces an instance that has an error. No rule runs on it, and a rule that reads
    /// it, or asks who uses one of its `references`, has no verdict. `entities` is empty if unknown.
    pub fn insert_broken(&mut self, id: u64, entities: &[EntityId], references: &[u64]) {
        let shape = (!entities.is_empty()).then(|| self.layout(entities).index);
        let references = references.iter().map(|&target| self.node(target)).collect();
        self.set(id, State::Broken(shape, references));
    }

    pub fn remove(&mut self, id: u64) {
        self.set(id, State::Absent);
    }

    fn set(&mut self, id: u64, state: State) {
        let node = self.node(id);
        let entry = &mut self.entries[node as usize];
        let old = std::mem::replace(&mut entry.state, state);
        if !std::mem::replace(&mut entry.is_changed, true) {
            self.changed.push((node, old));
        }
    }

    fn node(&mut self, id: u64) -> Node {
        *self.nodes.entry(id).or_insert_with(|| {
            let node = self.free.pop().unwrap_or_else(|| {
                self.entries.push(Entry::default());
                self.entries.len() as Node - 1
            });
            self.entries[node as usize] = Entry {
                id,
                is_changed: true,
                ..Entry::default()
            };
            self.changed.push((node, State::Absent));
            node
        })
    }

    fn layout(&mut self, entities: &[EntityId]) -> Arc<Layout> {
        if let Some(layout) = self.layouts.get(entities) {
            return layout.clone();
        }
        let shape = self.program.shape(entities.iter().copied());
        let index = *self.shape_indices.entry(shape.id).or_insert_with(|| {
            self.shapes.push(shape.clone());
            self.members.push(Vec::new());
            self.shapes.len() as ShapeIndex - 1
        });
        let positions = entities
            .iter()
            .flat_map(|&entity| shape.positions(entity))
            .collect();
        self.layouts
            .entry(entities.into())
            .or_insert(Arc::new(Layout {
                index,
                shape,
                positions,
            }))
            .clone()
    }

    pub(crate) fn find(&self, id: u64) -> Option<Node> {
        self.nodes.get(&id).copied()
    }

    #[inline]
    pub(crate) fn entry(&self, node: Node) -> &Entry {
        &self.entries[node as usize]
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Of a sound or a broken instance; `None` if its entities are unknown.
    #[inline]
    pub(crate) fn is_a(&self, node: Node, entity: EntityId) -> Option<bool> {
        Some(self.shapes[self.entry(node).state.shape()? as usize].is_a(entity))
    }

    /// In the order of their ids.
    pub(crate) fn extent(&self, entity: EntityId) -> Vec<Node> {
        let shapes = self
            .shapes
            .iter()
            .zip(&self.members)
            .filter(|(shape, _)| shape.is_a(entity));
        let mut nodes: Vec<Node> = shapes.flat_map(|(_, members)| members).copied().collect();
        nodes.sort_by_key(|&node| self.entry(node).id);
        nodes
    }
}
