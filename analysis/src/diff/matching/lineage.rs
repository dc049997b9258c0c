//! Keeps a removed product from being taken for an added one that merely stands in its place.
//!
//! A product is *stranded* if nothing in the other file resembles it. What belongs to it is paired
//! only with what is equal.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Matcher;
use super::identities::{labelled_objects, named_products};
use crate::diff::file::{File, NEW, OLD, on_both_sides, other};
use crate::diff::graph::hashes::{hash_of, mix, sum_over};
use crate::diff::graph::{Direction, Node, Site};

pub(super) struct Lineage {
    stranded: [FxHashSet<Node>; 2],
}

/// How much of a product the other file has too.
#[derive(Clone, Copy, Default)]
struct Overlap {
    common: usize,
    all: usize,
}

impl Overlap {
    fn count(&mut self, is_common: bool) {
        self.common += usize::from(is_common);
        self.all += 1;
    }

    fn is_most(self) -> bool {
        self.common * 2 > self.all
    }
}

impl Matcher<'_> {
    pub(super) fn lineage(&self) -> &Lineage {
        self.lineage.get_or_init(|| {
            let files = self.files;
            let stranded = |side: usize| {
                // Both are needed in the end, and here they are worked out at the same time.
                files[side].owners();
                self.stranded_products(&files[side], &files[other(side)])
            };
            Lineage {
                stranded: on_both_sides(stranded),
            }
        })
    }

    fn stranded_products(&self, file: &File<'_>, counterpart: &File<'_>) -> FxHashSet<Node> {
        if !file.snapshot.product_tree().is_spatial() {
            return stranded_parts(file, counterpart);
        }

        let mut stranded = stranded_objects(file, counterpart);
        if self.has_fresh_global_ids {
            let known: FxHashSet<_> = labelled_objects(counterpart).map(|(it, _)| it).collect();
            for (label, object) in labelled_objects(file) {
                if known.contains(&label) {
                    stranded.remove(&object);
                }
            }
        }
        stranded
    }

    /// Whether the node belongs to a stranded product alone.
    pub(super) fn is_stranded(&self, side: usize, node: Node) -> bool {
        let stranded = &self.lineage().stranded[side];
        let owner = self.files[side].owners().sole(node);
        owner.is_some_and(|it| stranded.contains(&it) && !self.pairs.has(side, it))
    }

    /// Whether one node can be a changed version of the other.
    pub(super) fn may_have_changed(&self, pair: [Node; 2]) -> bool {
        if self.is_stranded(OLD, pair[OLD]) || self.is_stranded(NEW, pair[NEW]) {
            return false;
        }

        let shape_owners = [OLD, NEW].map(|side| {
            let owners = self.files[side].owners();
            let owner = owners.sole(pair[side]);
            owner.filter(|_| owners.is_shape(pair[side]))
        });
        let [Some(old), Some(new)] = shape_owners else {
            return true;
        };

        // A face of one part has not become a face of another.
        match self.pairs.partner(OLD, old) {
            Some(partner) => partner == new,
            None => !self.pairs.has(NEW, new),
        }
    }
}

/// An IFC object with a new GlobalId is another object, unless nothing else has changed.
fn stranded_objects(file: &File<'_>, counterpart: &File<'_>) -> FxHashSet<Node> {
    let theirs = || counterpart.graph.nodes();
    let known_ids = theirs().filter_map(|node| Some(counterpart.graph.global_id(node)?.0));
    let known_ids: FxHashSet<&[u8]> = known_ids.collect();

    let objects = file.snapshot.product_tree().nodes();
    let mut objects: FxHashSet<Node> = objects
        .filter_map(|object| file.node_of(object))
        .filter(|&it| (file.graph.global_id(it)).is_some_and(|(id, _)| !known_ids.contains(id)))
        .collect();
    if objects.is_empty() {
        return objects;
    }

    let known_bodies: FxHashSet<u64> = theirs().filter_map(|it| body(counterpart, it)).collect();
    objects.retain(|&object| body(file, object).is_some_and(|it| !known_bodies.contains(&it)));
    objects
}

/// A hash of all that a node has and leads to, beside its GlobalId. Its history is left out, since
/// that has the time of the export.
fn body(file: &File<'_>, node: Node) -> Option<u64> {
    let (_, rest) = file.graph.global_id(node)?;
    let links = match file.graph.links(node, Direction::Down) {
        [history, others @ ..] if history.site == Site::OWNER_HISTORY => others,
        links => links,
    };
    let below = sum_over(links, |target| file.hashes.deep[target]);
    Some(mix(hash_of(rest), below))
}

/// The products of which the other file has neither the number nor the name, nor most of the
/// shape or of the components.
fn stranded_parts(file: &File<'_>, counterpart: &File<'_>) -> FxHashSet<Node> {
    let known = named_products(counterpart);
    let numbers: FxHashSet<_> = known.iter().map(|(_, it)| &it.number).collect();
    let names: FxHashSet<_> = known.iter().map(|(_, it)| &it.name).collect();

    let mut strangers = FxHashSet::default();
    let mut with_common_gap = FxHashSet::default();
    for (node, identity) in named_products(file) {
        let texts = [(&identity.number, &numbers), (&identity.name, &names)];
        let is_anonymous = texts.iter().all(|(text, _)| text.is_none());
        let is_known = texts
            .iter()
            .any(|(text, known)| text.is_some() && known.contains(text));

        if !is_known && !is_anonymous {
            strangers.insert(node);
        }
        if texts.iter().any(|(text, known)| known.contains(text)) {
            with_common_gap.insert(node);
        }
    }
    if strangers.is_empty() {
        return strangers;
    }

    let shapes = shape_overlaps(file, counterpart, &strangers);
    let components = component_overlaps(file, &strangers);
    strangers.retain(|product| {
        let is_assembly_known = components.get(product).is_some_and(|it| it.is_most());
        let is_shape_known = match shapes.get(product) {
            Some(overlap) => overlap.is_most(),
            // With no shape to go by, a name that is left out in both files has to do.
            None => with_common_gap.contains(product),
        };
        !is_assembly_known && !is_shape_known
    });
    strangers
}

fn shape_overlaps(
    file: &File<'_>,
    counterpart: &File<'_>,
    strangers: &FxHashSet<Node>,
) -> FxHashMap<Node, Overlap> {
    let nodes = counterpart.graph.nodes();
    let known: FxHashSet<u64> = nodes.map(|node| counterpart.hashes.deep[node]).collect();
    let owners = file.owners();

    let mut overlaps: FxHashMap<Node, Overlap> = FxHashMap::default();
    for node in file.graph.nodes() {
        // Any two shapes have directions in common, so what refers to nothing does not count.
        if let Some(product) = owners.sole(node)
            && owners.is_shape(node)
            && file.hashes.height[node] > 0
            && strangers.contains(&product)
        {
            let overlap = overlaps.entry(product).or_default();
            overlap.count(known.contains(&file.hashes.deep[node]));
        }
    }
    overlaps
}

fn component_overlaps(file: &File<'_>, strangers: &FxHashSet<Node>) -> FxHashMap<Node, Overlap> {
    let mut overlaps: FxHashMap<Node, Overlap> = FxHashMap::default();
    for assembly in file.snapshot.product_tree().nodes() {
        let Some(node) = file.node_of(assembly) else {
            continue;
        };

        let components = assembly.components();
        for child in components.filter_map(|it| file.node_of(it.node())) {
            let overlap = overlaps.entry(node).or_default();
            overlap.count(!strangers.contains(&child));
        }
    }
    overlaps
}
