//! Who refers to whom, in both directions, with the instances numbered from 0 in file order.

use std::ops::Range;
use std::sync::LazyLock;

use part21_schema::Builtin;
use part21_syntax::{Id, OwnedStatement, Statement, SyntaxKind, Value};
use rustc_hash::FxHashMap;

use super::frame::Frame;
use super::ties::{Class, Tie};
use crate::db::Db;
use crate::db::node;
use crate::dialect::Dialect;
use crate::facts::Reference;
use crate::layout::layouts::{Layout, Layouts};

/// AP242 has what all of STEP's application protocols share.
static CORE: LazyLock<Layouts> = LazyLock::new(|| Layouts::new(Builtin::Ap242e3.schema()));

/// An instance, by its number.
pub(super) type Node = usize;

/// One reference, seen from either end.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    /// A file of the greatest size has far fewer than 2^32 instances.
    other_end: u32,
    /// Of the user.
    pub field: u8,
    pub tie: Tie,
}

impl Edge {
    /// The instance at the other end.
    pub fn node(self) -> Node {
        self.other_end as Node
    }
}

struct Entry {
    id: Id,
    /// A place in the statement that has its values.
    offset: u32,
    class: u32,
}

/// A list of edges for each node.
struct Edges {
    /// One for each node, and then the end of the last.
    starts: Vec<u32>,
    edges: Vec<Edge>,
}

impl Edges {
    fn of(&self, node: Node) -> &[Edge] {
        &self.edges[self.starts[node] as usize..self.starts[node + 1] as usize]
    }

    /// The same references, listed by their other ends.
    fn reversed(&self) -> Edges {
        let mut starts = vec![0; self.starts.len()];
        for edge in &self.edges {
            starts[edge.node() + 1] += 1;
        }
        for node in 1..starts.len() {
            starts[node] += starts[node - 1];
        }

        let mut edges = self.edges.clone();
        let mut next = starts.clone();
        for node in 0..starts.len() - 1 {
            for &edge in self.of(node) {
                let other_end = node as u32;
                edges[next[edge.node()] as usize] = Edge { other_end, ..edge };
                next[edge.node()] += 1;
            }
        }
        Edges { starts, edges }
    }
}

pub(super) struct Graph<'a> {
    pub db: &'a Db,
    /// By slot, the number of each block's first instance.
    first_nodes: Vec<Node>,
    entries: Vec<Entry>,
    classes: Vec<Class<'a>>,
    /// By the address of a layout, the index of its class.
    class_of_layout: FxHashMap<usize, u32>,
    targets: Edges,
    users: Edges,
}

/// The index of the class of unknown entities.
const UNKNOWN: u32 = 0;

impl<'a> Graph<'a> {
    pub fn new(db: &'a Db, frame: &Frame) -> Graph<'a> {
        let (first_nodes, len) = db.instance_numbers();
        let no_edges = || Edges {
            starts: vec![0],
            edges: Vec::new(),
        };
        let mut graph = Graph {
            db,
            first_nodes,
            entries: Vec::with_capacity(len),
            classes: vec![Class::default()],
            class_of_layout: FxHashMap::default(),
            targets: no_edges(),
            users: no_edges(),
        };

        for placed in db.document.blocks() {
            for instance in db.nodes_in(placed) {
                graph.add(instance, frame);
            }
        }
        graph.users = graph.targets.reversed();
        graph
    }

    fn add(&mut self, instance: node::Node<'a>, frame: &Frame) {
        let id = instance.id();
        let first_edge = self.targets.edges.len();
        let offset = frame.scope_ends.get(&id).copied();
        let offset = offset.unwrap_or(instance.offset());

        let class = match self.add_from_facts(instance) {
            Some(class) => class,
            None => self.add_from_text(offset),
        };
        for &target in frame.local_references.get(&id).into_iter().flatten() {
            self.add_edge(target, Reference::NO_FIELD, Tie::Needs);
        }

        // Nothing can refer to the second definition of an id, so it comes along with nothing.
        if self.node(id) != Some(self.entries.len()) {
            self.targets.edges.truncate(first_edge);
        }
        self.targets.starts.push(self.targets.edges.len() as u32);
        self.entries.push(Entry { id, offset, class });
    }

    /// Gives the class, or `None` where the facts do not tell which attribute holds a reference.
    fn add_from_facts(&mut self, instance: node::Node<'a>) -> Option<u32> {
        let notes = instance.placed.facts().notes.as_deref();
        if !instance.instance.is_sound() || notes.is_some_and(|it| !it.ownerless.is_empty()) {
            return None;
        }

        let (layouts, layout) = self.db.declared(instance.instance)?;
        let class = self.intern(layouts, layout);
        for reference in instance.references() {
            let tie = self.classes[class as usize].tie(reference.field);
            self.add_edge(reference.target, reference.field, tie);
        }
        Some(class)
    }

    fn add_from_text(&mut self, offset: u32) -> u32 {
        let Some(owned) = self.db.document.read_statement(offset) else {
            return UNKNOWN;
        };
        let statement = owned.get();
        let class = match declaration(statement, self.db.dialect_at(offset)) {
            Some((layouts, layout)) => self.intern(layouts, layout),
            None => UNKNOWN,
        };

        for (field, parameter) in parameters(statement) {
            let tie = match self.classes[class as usize].tie(field) {
                tie if tie.is_cut() && parameter.kind() != SyntaxKind::List => Tie::Subject,
                tie => tie,
            };
            for target in parameter.descendants().filter_map(Value::id) {
                self.add_edge(target, field, tie);
            }
        }
        class
    }

    fn intern(&mut self, layouts: &'a Layouts, layout: &'a Layout) -> u32 {
        let address = std::ptr::from_ref(layout).addr();
        *self.class_of_layout.entry(address).or_insert_with(|| {
            self.classes.push(Class::new(layouts, layout));
            self.classes.len() as u32 - 1
        })
    }

    fn add_edge(&mut self, target: Id, field: u8, tie: Tie) {
        if let Some(node) = self.node(target) {
            self.targets.edges.push(Edge {
                other_end: node as u32,
                field,
                tie,
            });
        }
    }

    pub fn nodes(&self) -> Range<Node> {
        0..self.entries.len()
    }

    /// The first definition of `id`.
    pub fn node(&self, id: Id) -> Option<Node> {
        let place = self.db.index.ids.first(id.0)?;
        Some(self.first_nodes[place.slot.0 as usize] + usize::from(place.index))
    }

    pub fn id(&self, node: Node) -> Id {
        self.entries[node].id
    }

    /// A place in the statement that has the node's values.
    pub fn offset(&self, node: Node) -> u32 {
        self.entries[node].offset
    }

    pub fn read(&self, node: Node) -> Option<OwnedStatement> {
        self.db.document.read_statement(self.offset(node))
    }

    pub fn classes(&self) -> &[Class<'a>] {
        &self.classes
    }

    pub fn class_index(&self, node: Node) -> usize {
        self.entries[node].class as usize
    }

    pub fn class(&self, node: Node) -> &Class<'a> {
        &self.classes[self.class_index(node)]
    }

    /// Whether an instance is of this entity, or of a subtype.
    pub fn is(&self, node: Node, entity: &str) -> bool {
        self.class(node).is(entity)
    }

    /// The instances of an entity, in file order.
    pub fn all(&self, entity: &str) -> impl Iterator<Item = Node> + use<'_, 'a> {
        let fits: Vec<bool> = self.classes.iter().map(|it| it.is(entity)).collect();
        let nodes = if fits.contains(&true) {
            self.nodes()
        } else {
            Range::default()
        };
        nodes.filter(move |&node| fits[self.class_index(node)])
    }

    /// The references in an instance, in the order written.
    pub fn edges(&self, node: Node) -> &[Edge] {
        self.targets.of(node)
    }

    /// The references to an instance, in file order.
    pub fn users(&self, node: Node) -> &[Edge] {
        self.users.of(node)
    }

    /// The instances that an attribute refers to.
    pub fn targets(&self, node: Node, attribute: &str) -> impl Iterator<Item = Node> + use<'_> {
        let field = self.class(node).field_named(attribute);
        let edges = self.edges(node).iter();
        edges
            .filter(move |edge| Some(edge.field) == field)
            .map(|edge| edge.node())
    }

    pub fn target(&self, node: Node, attribute: &str) -> Option<Node> {
        self.targets(node, attribute).next()
    }

    /// The instances of an entity that refer to `node` in this attribute.
    pub fn users_by(
        &self,
        node: Node,
        entity: &str,
        attribute: &str,
    ) -> impl Iterator<Item = Node> {
        let users = self.users(node).iter().filter(move |edge| {
            let class = self.class(edge.node());
            class.is(entity) && class.field_named(attribute) == Some(edge.field)
        });
        users.map(|edge| edge.node())
    }
}

/// An entity that the file's schema lacks is mostly one of a sibling, as colours are in AP203.
fn declaration<'a>(
    statement: Statement<'_>,
    dialect: &'a Dialect,
) -> Option<(&'a Layouts, &'a Layout)> {
    for layouts in dialect.layouts.iter().chain([&*CORE]) {
        if let Some(layout) = layouts.layout_of(statement) {
            return Some((layouts, layout));
        }
    }

    let records = statement.records();
    let records = records.map(|it| (it.keyword().text(), it.parameters().count()));
    dialect.stand_in(records)
}

/// The parameters of all records, each with the number of its field.
pub(super) fn parameters(statement: Statement<'_>) -> impl Iterator<Item = (u8, Value<'_>)> {
    let numbers = (0..Reference::NO_FIELD).chain(std::iter::repeat(Reference::NO_FIELD));
    numbers.zip(statement.records().flat_map(Value::parameters))
}
