//! What belongs to the products that an extract leaves out, and so must not come along.

use part21_syntax::Id;
use rustc_hash::FxHashSet;

use super::graph::{Graph, Node};
use super::wanted::{Asked, Depth, Wanted, has_shape};
use crate::layout::shape::ShapeRole;

/// The other products and their shapes, with all that cannot be written without one of those.
/// Their geometry is not marked, since only their shapes lead to it.
pub(super) struct Bars {
    /// By node.
    barred: Vec<bool>,
    /// By node, whether something that is barred refers to it.
    claimed: Vec<bool>,
}

impl Bars {
    /// `emptied` has the instances whose lists were found to keep too little.
    pub fn new(graph: &Graph<'_>, wanted: &Wanted<'_>, asked: &Asked, emptied: &[Node]) -> Bars {
        let mut bars = Bars {
            barred: vec![false; graph.nodes().len()],
            claimed: vec![false; graph.nodes().len()],
        };

        let mut others = other_products(graph, wanted);
        others.extend(other_usages(graph, wanted, asked));
        others.extend(emptied);
        let barred = bars.spread(graph, others);

        let representations = bars.representations_of(graph, &barred);
        bars.spread(graph, representations);
        bars
    }

    pub fn is_barred(&self, node: Node) -> bool {
        self.barred[node]
    }

    /// Whether it is barred, or something that is barred refers to it.
    pub fn is_claimed(&self, node: Node) -> bool {
        self.barred[node] || self.claimed[node]
    }

    /// Bars these and all that needs them, and gives those that were not barred before.
    fn spread(&mut self, graph: &Graph<'_>, mut pending: Vec<Node>) -> Vec<Node> {
        let mut barred = Vec::new();
        while let Some(node) = pending.pop() {
            if std::mem::replace(&mut self.barred[node], true) {
                continue;
            }
            barred.push(node);

            for edge in graph.edges(node) {
                self.claimed[edge.node()] = true;
            }
            let users = graph.users(node).iter().filter(|it| it.tie.is_binding());
            pending.extend(users.map(|edge| edge.node()));
        }
        barred
    }

    /// The representations that nothing but these barred instances attach to a product.
    fn representations_of(&self, graph: &Graph<'_>, barred: &[Node]) -> Vec<Node> {
        let is_attachment = |node| graph.class(node).shape_role() == Some(ShapeRole::Attachment);

        let mut representations = Vec::new();
        for &attachment in barred.iter().filter(|&&node| is_attachment(node)) {
            representations.extend(graph.target(attachment, "used_representation"));
        }
        representations.sort_unstable();
        representations.dedup();

        representations.retain(|&representation| {
            let mut users = graph.users(representation).iter().map(|edge| edge.node());
            users.all(|user| self.barred[user] || !is_attachment(user))
        });
        representations
    }
}

/// The definitions, versions and products of which nothing is wanted. A document is a product too,
/// but it is left to come along with whatever refers to it.
fn other_products(graph: &Graph<'_>, wanted: &Wanted<'_>) -> Vec<Node> {
    let documents = documents(graph);
    let mut shared = FxHashSet::default();
    let mut others = Vec::new();

    for (item, &depth) in wanted.structure.items.iter().zip(&wanted.depths) {
        let ids = [item.id, item.product].into_iter().chain(item.version);
        let is_document = documents.contains(&item.product)
            && graph.node(item.id).is_none_or(|it| !has_shape(graph, it));

        if depth != Depth::Nothing || is_document {
            shared.extend(ids);
        } else {
            others.extend(ids);
        }
    }

    others.retain(|id| !shared.contains(id));
    others.into_iter().filter_map(|id| graph.node(id)).collect()
}

fn documents(graph: &Graph<'_>) -> FxHashSet<Id> {
    // These are products only in the AP239 ARM.
    let mut documents: FxHashSet<Id> = graph.all("DOCUMENT").map(|it| graph.id(it)).collect();

    for equivalence in graph.all("DOCUMENT_PRODUCT_EQUIVALENCE") {
        for mut node in graph.targets(equivalence, "related_product") {
            for attribute in ["formation", "of_product"] {
                node = graph.target(node, attribute).unwrap_or(node);
            }
            documents.insert(graph.id(node));
        }
    }
    documents
}

/// An assembly that is taken for one usage leaves out its others, also those of the same part.
fn other_usages(graph: &Graph<'_>, wanted: &Wanted<'_>, asked: &Asked) -> Vec<Node> {
    // IFC's usages are lists, which are cut down instead.
    if wanted.structure.is_spatial {
        return Vec::new();
    }

    let mut usages = Vec::new();
    for (item, &depth) in wanted.structure.items.iter().zip(&wanted.depths) {
        if depth == Depth::Alone {
            let all = item.components.iter().flat_map(|it| &it.usages);
            usages.extend(all.filter_map(|usage| graph.node(usage.id)));
        }
    }
    usages.retain(|&usage| !asked.has(usage));
    usages
}
