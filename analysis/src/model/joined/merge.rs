//! Puts products in the place of their stubs, and works out the order and the totals anew.

use std::mem::take;

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{JoinedComponent, JoinedNode, JoinedTree, Joiner, Link};
use crate::model::identity::Identity;
use crate::model::product_tree::Quantity;
use crate::model::top_down::TopDown;

/// What a product and its stub have in common: the part number, or else the name.
pub(super) fn key(identity: &Identity) -> Option<String> {
    let text = identity.number.as_ref().or(identity.name.as_ref())?;
    Some(text.trim().to_lowercase())
}

impl Joiner {
    /// The one structure of all the files.
    pub fn finish(mut self) -> JoinedTree {
        let mut same = UnionFind::new(self.nodes.len());
        let mut is_stub = vec![false; self.nodes.len()];
        let mut unmatched = Vec::new();
        for link in take(&mut self.links) {
            match self.product_for(&link) {
                Some(product) => {
                    is_stub[link.stub] |= product != link.stub;
                    same.union(link.stub, product);
                }
                None => unmatched.push(link),
            }
        }
        self.hang_roots_below_stubs(&unmatched);

        let places = self.merge(&same.into_labeling(), &is_stub);
        let starts = self.files.iter().flat_map(|file| &file.roots);
        let starts = starts.map(|&root| places[root]).collect();
        sorted(reached(self.nodes, starts))
    }

    fn product_for(&self, link: &Link) -> Option<usize> {
        let file = self.files.get(link.file)?;
        let product = match &link.anchor {
            Some(anchor) => file.by_anchor.get(anchor),
            None => file.by_key.get(&key(&self.nodes[link.stub].identity)?),
        };
        product.copied()
    }

    /// A file that does not have the stub's own product is what the stub is made of.
    fn hang_roots_below_stubs(&mut self, links: &[Link]) {
        let is_empty = |link: &&Link| self.nodes[link.stub].components.is_empty();
        let links: Vec<&Link> = links.iter().filter(is_empty).collect();

        let mut done = FxHashSet::default();
        for link in links {
            let stub = &mut self.nodes[link.stub];
            if let Some(file) = self.files.get(link.file)
                && link.anchor.is_none()
                && link.file != stub.file
                && done.insert((link.stub, link.file))
            {
                let own_file = stub.file;
                let roots = file.roots.iter().map(|&node| JoinedComponent {
                    node,
                    quantity: Quantity::pieces(1.0),
                    usages: Vec::new(),
                    file: own_file,
                    closes_cycle: false,
                });
                stub.components.extend(roots);
            }
        }
    }

    /// Moves all that is known of the nodes with one label into one of them, which is no stub if
    /// there is such a one. Gives the place of each node.
    fn merge(&mut self, labels: &[usize], is_stub: &[bool]) -> Vec<usize> {
        let (stubs, products): (Vec<usize>, Vec<usize>) =
            (0..labels.len()).partition(|&node| is_stub[node]);
        let mut by_label = FxHashMap::default();
        for node in products.into_iter().chain(stubs) {
            by_label.entry(labels[node]).or_insert(node);
        }
        let places: Vec<usize> = labels.iter().map(|label| by_label[label]).collect();

        // Where two files give a product's components, the one that was added first counts.
        let mut components: Vec<Vec<JoinedComponent>> = places.iter().map(|_| Vec::new()).collect();
        for (node, &place) in places.iter().enumerate() {
            if components[place].is_empty() {
                components[place] = take(&mut self.nodes[node].components);
            }
            if node != place {
                let categories = take(&mut self.nodes[node].categories);
                self.nodes[place].categories.extend(categories);
            }
        }

        for (node, components) in self.nodes.iter_mut().zip(components) {
            node.components = each_child_once(components, &places);
            let mut seen = FxHashSet::default();
            node.categories.retain(|name| seen.insert(name.clone()));
        }
        places
    }
}

/// Two stubs of one parent may turn out to be the same product.
fn each_child_once(components: Vec<JoinedComponent>, places: &[usize]) -> Vec<JoinedComponent> {
    let mut merged: Vec<JoinedComponent> = Vec::new();
    let mut positions = FxHashMap::default();

    for mut component in components {
        component.node = places[component.node];
        component.closes_cycle = false;
        let position = *positions.entry(component.node).or_insert(merged.len());
        match merged.get_mut(position) {
            Some(earlier) => {
                earlier.quantity.add(&component.quantity, 1.0);
                earlier.usages.extend(component.usages);
            }
            None => merged.push(component),
        }
    }
    merged
}

/// The nodes that are below those `pending`, and these themselves, numbered anew.
fn reached(nodes: Vec<JoinedNode>, mut pending: Vec<usize>) -> Vec<JoinedNode> {
    let mut is_reached = vec![false; nodes.len()];
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut is_reached[node], true) {
            pending.extend(nodes[node].components.iter().map(|it| it.node));
        }
    }

    let mut kept = Vec::new();
    let mut new_indices = Vec::new();
    for (node, is_reached) in nodes.into_iter().zip(is_reached) {
        new_indices.push(kept.len());
        if is_reached {
            kept.push(node);
        }
    }
    for component in kept.iter_mut().flat_map(|node| &mut node.components) {
        component.node = new_indices[component.node];
    }
    kept
}

/// Finds the roots, the components that close cycles, and the totals.
fn sorted(mut nodes: Vec<JoinedNode>) -> JoinedTree {
    let order = TopDown::new(nodes.len(), |parent, position| {
        Some(nodes[parent].components.get(position)?.node)
    });
    for (parent, position) in order.closing {
        nodes[parent].components[position].closes_cycle = true;
    }

    for &root in &order.roots {
        nodes[root].total = Quantity::pieces(1.0);
    }
    for parent in order.items {
        if nodes[parent].is_spatial {
            nodes[parent].total = Quantity::pieces(1.0);
        }

        let times = nodes[parent].total.amount;
        let components = take(&mut nodes[parent].components);
        for component in components.iter().filter(|it| !it.closes_cycle) {
            nodes[component.node].total.add(&component.quantity, times);
        }
        nodes[parent].components = components;
    }

    let roots = order.roots;
    JoinedTree { nodes, roots }
}
