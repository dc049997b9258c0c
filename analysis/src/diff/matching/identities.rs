//! Pairs what says who it is: IFC instances by GlobalId, and products by number, name or
//! components.

use std::collections::BTreeSet;
use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Matcher;
use crate::diff::file::{File, NEW, OLD, on_both_sides};
use crate::diff::graph::Node;
use crate::model::identity::Identity;
use crate::model::product_tree::ProductNode;

/// Through so many levels of renamed assemblies, pairs are found by components. Each takes a pass.
const MAX_RENAMED_LEVELS: usize = 16;

/// Each product of a STEP file once. IFC objects are known by their GlobalIds instead.
pub(super) fn named_products(file: &File<'_>) -> Vec<(Node, Identity)> {
    let tree = file.snapshot.product_tree();
    if tree.is_spatial() {
        return Vec::new();
    }

    let mut seen = FxHashSet::default();
    let mut products = Vec::new();
    for product in tree.nodes() {
        if let Some(node) = file.node_of(product)
            && seen.insert(node)
        {
            products.push((node, product.identity()));
        }
    }
    products
}

fn global_ids<'a>(file: &'a File<'_>) -> Vec<(&'a [u8], Node)> {
    let nodes = file.graph.nodes();
    let ids = nodes.filter_map(|node| Some((file.graph.global_id(node)?.0, node)));
    ids.collect()
}

/// The objects of an IFC file.
fn objects<'a>(file: &'a File<'_>) -> Vec<(Node, ProductNode<'a>)> {
    let tree = file.snapshot.product_tree();
    if !tree.is_spatial() {
        return Vec::new();
    }

    let objects = tree.nodes();
    objects
        .filter_map(|it| Some((file.node_of(it)?, it)))
        .collect()
}

/// What is left to know an IFC object by, when its GlobalId says nothing.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Label {
    entity: u32,
    name: Option<String>,
}

pub(super) fn labelled_objects(file: &File<'_>) -> impl Iterator<Item = (Label, Node)> {
    objects(file).into_iter().map(|(node, object)| {
        let entity = file.graph.entry(node).entity;
        let name = object.identity().name;
        (Label { entity, name }, node)
    })
}

impl Matcher<'_> {
    pub(super) fn pair_by_identity(&mut self) {
        let files = self.files;
        self.pair_unique(on_both_sides(|side| global_ids(&files[side]).into_iter()));

        let [old, new] = on_both_sides(|side| objects(&files[side]));
        let kept = old.iter().filter(|(node, _)| self.pairs.has(OLD, *node));
        self.has_fresh_global_ids = kept.count() * 2 < old.len().min(new.len());
        if self.has_fresh_global_ids {
            self.pair_unique(files.each_ref().map(labelled_objects));
        }

        let products = on_both_sides(|side| named_products(&files[side]));
        let products = products.each_ref();
        self.pair_products(products, |it| it.number.as_ref().zip(it.name.as_ref()));
        self.pair_products(products, |it| it.number.as_ref());
        self.pair_products(products, |it| it.name.as_ref());
        self.pair_products(products, |it| it.number.as_deref().map(folded));
        self.pair_products(products, |it| it.name.as_deref().map(folded));
        self.pair_assemblies();

        // Whoever compares two files with one top-level product each takes these for the same.
        if let [Some(old), Some(new)] = files.each_ref().map(sole_root)
            && !self.pairs.has(OLD, old)
            && !self.pairs.has(NEW, new)
        {
            self.pair([old, new]);
        }
        self.spread_to_equal();
    }

    /// Pairs the assemblies that have the same components, from the lowest up.
    fn pair_assemblies(&mut self) {
        for _ in 0..MAX_RENAMED_LEVELS {
            let count = self.pairs.count();
            self.pair_unique([OLD, NEW].map(|side| self.lone_assemblies(side).into_iter()));
            if self.pairs.count() == count {
                return;
            }
        }
    }

    /// Those without a partner, each after the common numbers of its components.
    fn lone_assemblies(&self, side: usize) -> Vec<(BTreeSet<u64>, Node)> {
        let file = &self.files[side];
        let tree = file.snapshot.product_tree();
        if tree.is_spatial() {
            return Vec::new();
        }

        let mut assemblies: FxHashMap<Node, BTreeSet<u64>> = FxHashMap::default();
        for view in tree.nodes() {
            let Some(node) = file.node_of(view).filter(|&it| !self.pairs.has(side, it)) else {
                continue;
            };
            for child in view.components().filter_map(|it| file.node_of(it.node())) {
                let number = self.pairs.common_number(side, child);
                assemblies.entry(node).or_default().insert(number);
            }
        }
        Vec::from_iter(
            assemblies
                .into_iter()
                .map(|(node, numbers)| (numbers, node)),
        )
    }

    fn pair_products<'p, K: Hash + Eq>(
        &mut self,
        products: [&'p Vec<(Node, Identity)>; 2],
        key: impl Fn(&'p Identity) -> Option<K>,
    ) {
        self.pair_unique(products.map(|products| {
            let products = products.iter();
            products.filter_map(|(node, identity)| Some((key(identity)?, *node)))
        }));
    }

    /// Pairs the nodes that are the only ones of their files with some key.
    fn pair_unique<K: Hash + Eq>(&mut self, keyed: [impl Iterator<Item = (K, Node)>; 2]) {
        let mut holders: FxHashMap<K, [(u32, Node); 2]> = FxHashMap::default();
        for (side, keyed) in keyed.into_iter().enumerate() {
            for (key, node) in keyed.filter(|&(_, node)| !self.pairs.has(side, node)) {
                let holders = holders.entry(key).or_insert([(0, node); 2]);
                holders[side] = (holders[side].0 + 1, node);
            }
        }

        let mut unique = Vec::new();
        for holders in holders.into_values() {
            if let [(1, old), (1, new)] = holders {
                unique.push([old, new]);
            }
        }

        unique.sort_unstable();
        for pair in unique {
            self.pair(pair);
        }
    }
}

/// Exporters change the letter case and the separators in names: `L_BRACKET` is `l-bracket`.
fn folded(text: &str) -> String {
    text.to_lowercase().replace(['_', '-'], " ")
}

/// The only top-level product, or else the only top-level assembly: materials and documents stand
/// at the top level too.
fn sole_root(file: &File<'_>) -> Option<Node> {
    let tree = file.snapshot.product_tree();
    let mut roots: Vec<_> = tree.roots().collect();
    if roots.len() > 1 {
        roots.retain(|root| root.components().len() > 0);
    }

    match roots[..] {
        [root] if !tree.is_spatial() => file.node_of(root),
        _ => None,
    }
}
