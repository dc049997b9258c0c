//! Geometry that is taken without its product, and the new instances that a reader needs around it.

mod ifc;
mod step;

use part21_syntax::Id;
use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Graph, Node};
use super::selection::Selection;
use super::ties::Tie;
use super::wanted::Asked;
use crate::dialect::Dialect;
use crate::layout::shape::ShapeRole;

const GEOMETRY: &[&str] = &[
    "GEOMETRIC_REPRESENTATION_ITEM",
    "TOPOLOGICAL_REPRESENTATION_ITEM",
    "MAPPED_ITEM",
    "IFCREPRESENTATIONITEM",
];

/// These say how geometry looks, and it is the geometry in them that needs a shape.
const PRESENTATION: &[&str] = &["STYLED_ITEM", "DRAUGHTING_CALLOUT", "IFCSTYLEDITEM"];

const SHAPES: &[&str] = &["SHAPE_REPRESENTATION", "IFCSHAPEREPRESENTATION"];

const REPRESENTATIONS: &[&str] = &["REPRESENTATION", "IFCREPRESENTATION"];

/// One piece of geometry that no kept shape has.
struct Piece {
    node: Node,
    /// The representation that had it, at any depth.
    home: Option<Node>,
    /// What gives it its units.
    context: Option<Node>,
}

#[derive(Default)]
pub(super) struct Lone {
    pieces: Vec<Piece>,
    /// The representations that no kept product has.
    shapes: Vec<Node>,
    /// The contexts that no kept representation is in.
    contexts: Vec<Node>,
    /// In IFC, what the new element goes into.
    project: Option<Node>,
}

impl Lone {
    /// `is_kept` tells, by node, what comes along with the products.
    pub fn find(graph: &Graph<'_>, asked: &Asked, is_kept: &[bool]) -> Lone {
        let mut lone = Lone {
            project: graph.all("IFCPROJECT").next(),
            ..Lone::default()
        };
        let mut homes = Homes::default();
        let mut contexts = FxHashMap::default();
        let mut any_shape = SHAPES.iter().flat_map(|entity| graph.all(entity));
        let any_context = any_shape.find_map(|shape| context_of(graph, shape));

        for node in topmost(graph, asked, is_kept) {
            if is_shape(graph, node) {
                lone.shapes.push(node);
                continue;
            }

            let home = homes.of(graph, node);
            let context =
                home.and_then(|it| *contexts.entry(it).or_insert_with(|| context_of(graph, it)));
            lone.pieces.push(Piece {
                node,
                home,
                context: context.or(any_context),
            });
        }

        for &node in &asked.all {
            let mut users = graph.users(node).iter().map(|edge| edge.node());
            if graph.is(node, "REPRESENTATION_CONTEXT")
                && !users
                    .any(|it| is_kept[it] || (asked.has(it) && graph.class(it).is_representation))
            {
                lone.contexts.push(node);
            }
        }
        lone
    }

    /// The original's instances that the new ones refer to.
    pub fn targets(&self) -> Vec<Node> {
        let mut targets = [&self.shapes[..], &self.contexts].concat();
        for piece in &self.pieces {
            targets.push(piece.node);
            targets.extend(piece.context);
        }
        targets
    }

    /// An instance in whose section the new ones belong.
    pub fn neighbour(&self) -> Option<Node> {
        self.targets().first().copied()
    }

    /// The new instances, one on each line. Their ids go on from `last_id`, which moves with them.
    pub fn write(&self, selection: &Selection<'_>, last_id: &mut u64) -> Vec<String> {
        let Some(neighbour) = self.neighbour() else {
            return Vec::new();
        };
        let graph = &selection.index.graph;
        let mut lines = Lines {
            selection,
            graph,
            dialect: graph.db.dialect_at(graph.offset(neighbour)),
            last_id,
            lines: Vec::new(),
        };

        if graph
            .class(neighbour)
            .is_any(&["IFCREPRESENTATIONITEM", "IFCREPRESENTATION"])
        {
            ifc::write(self, &mut lines);
        } else {
            step::write(self, &mut lines);
        }
        lines.lines
    }
}

fn is_shape(graph: &Graph<'_>, node: Node) -> bool {
    let class = graph.class(node);
    class.is_any(SHAPES) && !class.is_view && !class.is("SHAPE_DIMENSION_REPRESENTATION")
}

fn context_of(graph: &Graph<'_>, representation: Node) -> Option<Node> {
    let context = graph.target(representation, "context_of_items");
    context.or_else(|| graph.target(representation, "ContextOfItems"))
}

/// The shapes and the geometry that were asked for and are not in other such, in file order.
fn topmost(graph: &Graph<'_>, asked: &Asked, is_kept: &[bool]) -> Vec<Node> {
    let is_candidate = |node: Node| {
        let class = graph.class(node);
        is_shape(graph, node) || (class.is_any(GEOMETRY) && !class.is_any(PRESENTATION))
    };
    let mut candidates = asked.all.clone();
    candidates.retain(|&node| !is_kept[node] && is_candidate(node));

    // These have a use for their geometry, which is not to be seen as a product.
    let users = [
        "IFCPRODUCTREPRESENTATION",
        "IFCREPRESENTATIONCONTEXT",
        "IFCOBJECTPLACEMENT",
    ];
    let mut pending = asked.all.clone();
    pending.retain(|&node| graph.class(node).is_any(&users));
    pending.extend(&candidates);

    let mut inner = FxHashSet::default();
    while let Some(node) = pending.pop() {
        for edge in graph.edges(node).iter().filter(|edge| !edge.tie.is_cut()) {
            if inner.insert(edge.node()) {
                pending.push(edge.node());
            }
        }
    }

    candidates.retain(|node| !inner.contains(node));
    candidates
}

/// The representations that instances are in. All that one search passes gets its answer, so that
/// many searches together pass each instance once.
#[derive(Default)]
struct Homes(FxHashMap<Node, Option<Node>>);

impl Homes {
    fn of(&mut self, graph: &Graph<'_>, start: Node) -> Option<Node> {
        let mut passed = FxHashSet::default();
        let mut pending = vec![start];
        let mut home = None;

        while home.is_none()
            && let Some(node) = pending.pop()
        {
            if let Some(&known) = self.0.get(&node) {
                home = known;
            } else if passed.insert(node) {
                let users = graph.users(node).iter();
                let users = users.filter(|user| matches!(user.tie, Tie::Plain | Tie::Item));
                let users: Vec<Node> = users.map(|user| user.node()).collect();

                // Of several, the one that shows the instance comes before one that measures it.
                let holders = users
                    .iter()
                    .filter(|&&it| graph.class(it).is_any(REPRESENTATIONS));
                home = holders.min_by_key(|&&it| !is_shape(graph, it)).copied();
                pending.extend(users.iter().rev());
            }
        }

        self.0.extend(passed.into_iter().map(|node| (node, home)));
        home
    }
}

/// New instances in the making.
struct Lines<'a> {
    selection: &'a Selection<'a>,
    graph: &'a Graph<'a>,
    /// That of the section that they go into.
    dialect: &'a Dialect,
    last_id: &'a mut u64,
    lines: Vec<String>,
}

impl Lines<'_> {
    /// Writes an instance with this record.
    fn add(&mut self, record: impl AsRef<str>) -> Id {
        let id = self.free_id();
        self.lines.push(format!("{id}={};", record.as_ref()));
        id
    }

    fn free_id(&mut self) -> Id {
        *self.last_id += 1;
        Id(*self.last_id)
    }

    /// The new id of one of the [targets](Lone::targets), which are all kept.
    fn id(&self, node: Node) -> Id {
        self.selection.id_of(node).unwrap_or(Id(0))
    }

    /// Whether the file's schema has all these entities. An unknown one may have any.
    fn has_entities(&self, entities: &[&str]) -> bool {
        let Some(layouts) = &self.dialect.layouts else {
            return true;
        };
        let mut entities = entities.iter();
        entities.all(|entity| layouts.schema.entity_id(entity).is_some())
    }

    fn is_body(&self, node: Node) -> bool {
        self.graph.class(node).shape_role() == Some(ShapeRole::Body)
    }
}

/// `#1,#2,#3`
fn list(ids: &[Id]) -> String {
    let ids: Vec<String> = ids.iter().map(Id::to_string).collect();
    ids.join(",")
}
