//! Turns pairs into differences.

mod attributes;
mod lone;
mod placements;
mod products;
mod values;

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use self::lone::Lone;
use super::changes::{AttributeChange, Change, ChangeKind, Diff, Owner};
use super::file::{File, NEW, OLD, on_both_sides};
use super::graph::{Direction, Form, Link, Node};
use super::matching::Pairs;
use super::owners::Claim;
use crate::glossary::display_name;
use crate::model::identity::Identity;

/// Two files, and which statement of one is which of the other.
#[derive(Clone, Copy)]
struct Comparison<'a> {
    files: &'a [File<'a>; 2],
    pairs: &'a Pairs,
}

/// A change, with the side and the node that its owner is read from.
type Found = (Change, usize, Node);

pub(super) fn report(files: &[File<'_>; 2], pairs: &Pairs) -> Diff {
    let comparison = Comparison { files, pairs };
    let [removed_count, added_count] = [OLD, NEW].map(|side| {
        let nodes = files[side].graph.nodes();
        let lone = nodes.filter(|&node| !pairs.has(side, node));
        lone.filter_map(|node| files[side].id(node)).count()
    });
    let mut diff = Diff {
        products: Vec::new(),
        statements: Vec::new(),
        instances: Vec::new(),
        removed_count,
        added_count,
        old_caveats: files[OLD].graph.caveats,
        new_caveats: files[NEW].graph.caveats,
    };

    let mut found = comparison.changed();
    let is_all_paired = files.iter().all(|file| file.graph.len() == pairs.count());
    if found.is_empty() && is_all_paired {
        return diff;
    }

    let mut lone = on_both_sides(|side| Lone::new(comparison, side));
    diff.products = products::compare(comparison, &mut lone);

    let relinked = [OLD, NEW].map(|side| comparison.relinked_targets(side, &found));
    for (side, lone) in lone.into_iter().enumerate() {
        found.extend(lone.into_changes(comparison, side, &relinked[side]));
    }

    for change in comparison.by_owner(found) {
        let mut places = change.old.iter().chain(&change.new);
        if places.any(|place| place.id.is_some()) || change.owner.is_some() {
            diff.instances.push(change);
        } else {
            diff.statements.push(change);
        }
    }
    diff
}

impl Comparison<'_> {
    /// The pairs that differ.
    fn changed(self) -> Vec<Found> {
        let nodes = (0..self.files[NEW].graph.len() as u32).into_par_iter();
        let pairs = nodes.filter_map(|new| Some([self.pairs.partner(NEW, Node(new))?, Node(new)]));
        pairs
            .filter(|&pair| !self.is_plainly_equal(pair))
            .filter_map(|pair| Some((self.change(pair)?, NEW, pair[NEW])))
            .collect()
    }

    /// Whether the graphs show, without a look at the text, that a pair is equal.
    fn is_plainly_equal(self, [old, new]: [Node; 2]) -> bool {
        let [old_graph, new_graph] = self.files.each_ref().map(|file| &file.graph);
        let forms = [old_graph.entry(old).form, new_graph.entry(new).form];
        if forms.contains(&Form::Intricate) || old_graph.content(old) != new_graph.content(new) {
            return false;
        }

        let mut expected = SmallVec::<[Link; 8]>::new();
        for link in old_graph.links(old, Direction::Down) {
            let Some(node) = self.pairs.partner(OLD, link.node) else {
                return false;
            };
            expected.push(Link { node, ..*link });
        }

        let mut actual = SmallVec::<[Link; 8]>::from(new_graph.links(new, Direction::Down));
        if expected != actual {
            expected.sort_unstable();
            actual.sort_unstable();
        }
        expected == actual
    }

    fn change(self, pair: [Node; 2]) -> Option<Change> {
        let attributes = attributes::compare(self, pair);
        if attributes.is_empty() {
            return None;
        }

        let kind = if attributes.iter().all(|it| it.is_relinked) {
            ChangeKind::Relinked
        } else {
            ChangeKind::Changed
        };
        Some(Change {
            kind,
            entity: self.entity(NEW, pair[NEW]),
            old: Some(self.files[OLD].place(pair[OLD])),
            new: Some(self.files[NEW].place(pair[NEW])),
            owner: None,
            attributes,
            included: Vec::new(),
            is_copy: false,
        })
    }

    /// A node's entity as people write it; for a complex instance, its most specific ones.
    fn entity(self, side: usize, node: Node) -> String {
        let file = &self.files[side];
        let Some(owned) = file.statement(node) else {
            return String::new();
        };

        let reading = file
            .reader
            .read(owned.get(), file.graph.entry(node).instance);
        match reading.layouts.zip(reading.layout) {
            Some((layouts, layout)) => match &layout.parts[..] {
                [only] => display_name(&layouts.schema, only.entity).to_owned(),
                _ => layouts.describe(layout),
            },
            None => reading.name().into_owned(),
        }
    }

    /// The copies that are reported already, as what a reference led to or now leads to.
    fn relinked_targets(self, side: usize, found: &[Found]) -> FxHashSet<Node> {
        let target = |attribute: &AttributeChange| {
            let written = [&attribute.old, &attribute.new][side].as_ref()?;
            self.files[side].graph.node(written.target?)
        };

        let attributes = found.iter().flat_map(|(change, ..)| &change.attributes);
        attributes
            .filter(|attribute| attribute.is_relinked)
            .filter_map(target)
            .collect()
    }

    /// Names the owners, and sorts by them. What has none comes last.
    fn by_owner(self, found: Vec<Found>) -> Vec<Change> {
        let mut owners: FxHashMap<OwnerKey, Arc<Owner>> = FxHashMap::default();
        let mut keyed = Vec::with_capacity(found.len());

        for (mut change, side, node) in found {
            let key = self.owner_key(side, node);
            if let Some(key) = key {
                let owner = owners.entry(key).or_insert_with(|| {
                    Arc::new(Owner {
                        product: self.identity(key.side, key.product),
                        entity: self.entity(key.side, key.product),
                        is_shared: key.is_shared,
                    })
                });
                change.owner = Some(Arc::clone(owner));
            }
            keyed.push(((key.is_none(), key, change.kind, node), change));
        }

        keyed.sort_by_key(|&(key, _)| key);
        keyed.into_iter().map(|(_, change)| change).collect()
    }

    fn owner_key(self, side: usize, node: Node) -> Option<OwnerKey> {
        let (product, is_shared) = match self.files[side].owners().claim(node) {
            Claim::None => return None,
            Claim::One(product) => (product, false),
            Claim::Shared(product) => (product, true),
        };

        let (side, product) = match self.pairs.partner(side, product) {
            Some(partner) if side == OLD => (NEW, partner),
            _ => (side, product),
        };
        Some(OwnerKey {
            is_shared,
            side,
            product,
        })
    }

    /// That of the product at a node, with its first version.
    fn identity(self, side: usize, product: Node) -> Identity {
        let file = &self.files[side];
        let id = file.id(product).expect("a product is an instance");
        match file.snapshot.product_tree().nodes_of(id).next() {
            Some(node) => node.identity(),
            None => Identity::read(&file.snapshot.db, id, None),
        }
    }
}

/// The fields are in the order that owners are sorted by.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct OwnerKey {
    is_shared: bool,
    side: usize,
    product: Node,
}
