//! Which items of the product structure an extract has.

use rustc_hash::FxHashSet;

use super::graph::{Graph, Node};
use super::ties::Tie;
use crate::layout::structure::StructureRole;
use crate::model::structure::Structure;

/// The relationships by which an item brings another that is not its component: the entity, the
/// attribute that has the item, and the one that has the other.
#[rustfmt::skip]
const COMPANIONS: &[(&str, &str, &str)] = &[
    ("IFCRELFILLSELEMENT", "RelatingOpeningElement", "RelatedBuildingElement"),
    ("IFCRELPROJECTSELEMENT", "RelatingElement", "RelatedFeatureElement"),
    ("IFCRELADHERESTOELEMENT", "RelatingElement", "RelatedSurfaceFeatures"),
    ("MAKE_FROM_USAGE_OPTION", "relating_product_definition", "related_product_definition"),
    ("MAKE_FROM_RELATIONSHIP", "relating_view", "related_view"),
];

/// How much of an item is taken.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Depth {
    Nothing,
    /// Without its components, since it is only what something else is in.
    Alone,
    Whole,
}

#[derive(Clone)]
pub(super) struct Wanted<'a> {
    graph: &'a Graph<'a>,
    pub structure: &'a Structure,
    /// By item.
    pub depths: Vec<Depth>,
    /// The companions that have been looked at. Thousands of parts may be of one material.
    seen_companions: FxHashSet<Node>,
}

impl<'a> Wanted<'a> {
    /// `asked` has the instances that were asked for, with all that they refer to.
    pub fn new(graph: &'a Graph<'a>, structure: &'a Structure, asked: &Asked) -> Wanted<'a> {
        let mut wanted = Wanted {
            graph,
            structure,
            depths: vec![Depth::Nothing; structure.items.len()],
            seen_companions: FxHashSet::default(),
        };

        let (items, parents) = wanted.items_among(asked);
        for item in items {
            if parents.contains(&item) {
                wanted.add_alone(item);
            } else {
                wanted.add_whole(item);
            }
        }

        // The project has the units, whether or not anything is placed in it.
        if let Some(project) = graph.all("IFCPROJECT").next() {
            wanted.add_node_alone(project);
        }
        wanted
    }

    /// Gives the items, and those of them that only a usage brings in as its parent.
    fn items_among(&self, asked: &Asked) -> (Vec<usize>, FxHashSet<usize>) {
        let (graph, structure) = (self.graph, self.structure);
        let mut items: Vec<usize> = asked.all.iter().filter_map(|&it| self.item(it)).collect();

        // A product or a version stands for all its definitions, unless one of them was asked for.
        let mut is_spoken_for = FxHashSet::default();
        for &item in &items {
            let item = &structure.items[item];
            is_spoken_for.extend(item.version.into_iter().chain([item.product]));
        }
        for &node in &asked.all {
            let is_version = matches!(
                graph.class(node).structure_role(),
                Some(StructureRole::Version { .. })
            );
            if is_version && !structure.items_of(graph.id(node)).is_empty() {
                is_spoken_for.extend(graph.target(node, "of_product").map(|it| graph.id(it)));
            }
        }

        let mut parents = FxHashSet::default();
        for &node in &asked.all {
            let id = graph.id(node);
            if asked.named.contains(&node) || !is_spoken_for.contains(&id) {
                items.extend(structure.items_of(id));
            }
            parents.extend(self.parent_in(node));
        }

        for &node in &asked.named {
            for item in structure.items_of(graph.id(node)) {
                parents.remove(&item);
            }
        }
        (items, parents)
    }

    /// The item that a usage puts others into.
    fn parent_in(&self, usage: Node) -> Option<usize> {
        let class = self.graph.class(usage);
        let StructureRole::Usage { parent, .. } = class.structure_role()? else {
            return None;
        };
        let field = class.fields().find(|it| it.slot.attribute == parent)?;

        let mut edges = self.graph.edges(usage).iter();
        self.item(edges.find(|edge| edge.field == field.number)?.node())
    }

    pub fn item(&self, node: Node) -> Option<usize> {
        self.structure.item(self.graph.id(node))
    }

    /// Each item that is taken, with its instance.
    pub fn nodes(&self) -> impl Iterator<Item = (Node, Depth)> {
        let items = self.structure.items.iter().zip(&self.depths);
        items
            .filter(|&(_, &depth)| depth != Depth::Nothing)
            .filter_map(|(item, &depth)| Some((self.graph.node(item.id)?, depth)))
    }

    /// Tells whether the instance is an item that was not taken before.
    pub fn add_node_alone(&mut self, node: Node) -> bool {
        let Some(item) = self.item(node) else {
            return false;
        };
        let is_new = self.depths[item] == Depth::Nothing;
        self.add_alone(item);
        is_new
    }

    /// An element of a building comes with all that it is in. A part is itself in any assembly.
    fn add_alone(&mut self, item: usize) {
        let mut pending = vec![item];
        while let Some(item) = pending.pop() {
            if self.depths[item] != Depth::Nothing {
                continue;
            }
            self.depths[item] = Depth::Alone;

            if self.structure.is_spatial {
                pending.extend(&self.structure.items[item].parents);
            }
        }
    }

    fn add_whole(&mut self, item: usize) {
        let mut pending = vec![item];
        while let Some(item) = pending.pop() {
            if self.depths[item] == Depth::Whole {
                continue;
            }
            self.add_alone(item);
            self.depths[item] = Depth::Whole;

            let components = &self.structure.items[item].components;
            pending.extend(components.iter().map(|component| component.item));
            pending.extend(self.companions(item));
        }
    }

    fn companions(&mut self, item: usize) -> Vec<usize> {
        let graph = self.graph;
        let Some(node) = graph.node(self.structure.items[item].id) else {
            return Vec::new();
        };

        let mut companions = Vec::new();
        for &(entity, own, other) in COMPANIONS {
            for relationship in graph.users_by(node, entity, own) {
                for other in graph.targets(relationship, other) {
                    // What a part is made from is a material, unless it has a shape as other parts do.
                    if self.seen_companions.insert(other) && !has_shape(graph, other) {
                        companions.extend(self.item(other));
                    }
                }
            }
        }
        companions
    }
}

/// Whether a product's definition is given a shape.
pub(super) fn has_shape(graph: &Graph<'_>, definition: Node) -> bool {
    let mut shapes = graph.users_by(definition, "PRODUCT_DEFINITION_SHAPE", "definition");
    shapes.any(|shape| {
        let mut attachments =
            graph.users_by(shape, "SHAPE_DEFINITION_REPRESENTATION", "definition");
        attachments.next().is_some()
    })
}

/// The instances that were asked for.
pub(super) struct Asked {
    /// Those that were named.
    pub named: FxHashSet<Node>,
    /// The same with all that they refer to, at any depth, in file order.
    pub all: Vec<Node>,
}

impl Asked {
    pub fn new(graph: &Graph<'_>, nodes: &[Node]) -> Asked {
        let mut named: FxHashSet<Node> = nodes.iter().copied().collect();
        for &node in nodes {
            named.extend(product_attachment(graph, node));
        }

        let mut seen = named.clone();
        let mut pending = Vec::from_iter(named.iter().copied());
        while let Some(node) = pending.pop() {
            // A list that is asked for by name is not cut down.
            let is_named = named.contains(&node);

            // How much of a product's shape is taken depends on how much of the product is.
            let has_items =
                graph.class(node).is_representation && product_attachment(graph, node).is_none();

            for edge in graph.edges(node) {
                let is_needed = edge.tie.is_binding() || (has_items && edge.tie == Tie::Item);
                if (is_needed || is_named) && seen.insert(edge.node()) {
                    pending.push(edge.node());
                }
            }
        }

        let mut all = Vec::from_iter(seen);
        all.sort_unstable();
        Asked { named, all }
    }

    pub fn has(&self, node: Node) -> bool {
        self.all.binary_search(&node).is_ok()
    }
}

/// What makes a representation the shape of a product, which it then stands for.
fn product_attachment(graph: &Graph<'_>, representation: Node) -> Option<Node> {
    let entity = "SHAPE_DEFINITION_REPRESENTATION";
    let mut attachments = graph.users_by(representation, entity, "used_representation");
    attachments.find(|&attachment| {
        let property = graph.target(attachment, "definition");
        property.is_some_and(|it| graph.is(it, "PRODUCT_DEFINITION_SHAPE"))
    })
}
