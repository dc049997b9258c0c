//! Sums up the statements that only one file has, each under its product or the top of its piece.

use part21_syntax::Id;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Comparison, Found};
use crate::diff::changes::{Change, ChangeKind};
use crate::diff::file::{File, OLD, other};
use crate::diff::graph::{Direction, Node, PerNode};

pub(super) struct Lone {
    /// The tops of the pieces that belong to no lone product.
    tops: Vec<Node>,
    /// For each lone product and each top, the other instances that are summed up under it.
    included: FxHashMap<Node, Vec<Id>>,
}

struct Grouping<'a> {
    comparison: Comparison<'a>,
    side: usize,
    file: &'a File<'a>,
    /// The product or the top that a lone node is summed up under.
    heads: PerNode<Option<Node>>,
}

impl Lone {
    pub fn new(comparison: Comparison<'_>, side: usize) -> Lone {
        let file = &comparison.files[side];
        let mut grouping = Grouping {
            comparison,
            side,
            file,
            heads: file.graph.per_node(None),
        };

        let mut nodes = file.hashes.order.clone();
        nodes.retain(|&node| grouping.is_free(node));
        grouping.group_by_products(&nodes);

        let mut tops = Vec::new();
        for &node in nodes.iter().rev() {
            if grouping.is_free(node) {
                tops.push(node);
                grouping.heads[node] = Some(node);
                grouping.spread(vec![node], Direction::Down, |_| true);
            }
        }

        nodes.sort_unstable();
        let mut included: FxHashMap<Node, Vec<Id>> = FxHashMap::default();
        for node in nodes {
            if let Some(head) = grouping.heads[node].filter(|&head| head != node) {
                included.entry(head).or_default().extend(file.id(node));
            }
        }
        Lone { tops, included }
    }

    pub fn take_included(&mut self, head: Node) -> Vec<Id> {
        self.included.remove(&head).unwrap_or_default()
    }

    /// One for each top, but for those that are `reported` already.
    pub fn into_changes(
        mut self,
        comparison: Comparison<'_>,
        side: usize,
        reported: &FxHashSet<Node>,
    ) -> Vec<Found> {
        let file = &comparison.files[side];
        let mut tops = std::mem::take(&mut self.tops);
        tops.retain(|top| !reported.contains(top));
        let copies = copies(&tops, file, &comparison.files[other(side)]);

        let mut changes = Vec::new();
        for top in tops {
            let place = Some(file.place(top));
            let (kind, old, new) = match side {
                OLD => (ChangeKind::Removed, place, None),
                _ => (ChangeKind::Added, None, place),
            };
            let change = Change {
                kind,
                entity: comparison.entity(side, top),
                old,
                new,
                owner: None,
                attributes: Vec::new(),
                included: self.take_included(top),
                is_copy: file.id(top).is_some() && copies.contains(&file.hashes.deep[top]),
            };
            changes.push((change, side, top));
        }
        changes
    }
}

/// The deep hashes of those `tops` that have an equal in the other file.
fn copies(tops: &[Node], file: &File<'_>, counterpart: &File<'_>) -> FxHashSet<u64> {
    let tops = tops.iter().filter(|&&top| !file.hashes.is_tangled(top));
    let wanted: FxHashSet<u64> = tops.map(|&top| file.hashes.deep[top]).collect();

    let nodes = counterpart.graph.nodes();
    nodes
        .map(|node| counterpart.hashes.deep[node])
        .filter(|hash| wanted.contains(hash))
        .collect()
}

impl Grouping<'_> {
    fn is_free(&self, node: Node) -> bool {
        !self.comparison.pairs.has(self.side, node) && self.heads[node].is_none()
    }

    fn group_by_products(&mut self, nodes: &[Node]) {
        let owners = self.file.owners();
        let mut grouped = Vec::new();
        for &node in nodes {
            if let Some(product) = owners.sole(node)
                && !self.comparison.pairs.has(self.side, product)
            {
                self.heads[node] = Some(product);
                grouped.push(node);
            }
        }

        // The usage of a product belongs to its assembly, but comes and goes with the product.
        let is_about_products = |node| owners.is_about_products(node);
        let mut starts = grouped.clone();
        starts.retain(|&node| is_about_products(node));
        grouped.extend(self.spread(starts, Direction::Up, is_about_products));

        self.spread(grouped, Direction::Down, |_| true);
    }

    /// Hands on the heads of `pending` to the free nodes that they lead to, and lists those.
    fn spread(
        &mut self,
        mut pending: Vec<Node>,
        direction: Direction,
        may_enter: impl Fn(Node) -> bool,
    ) -> Vec<Node> {
        let mut reached = Vec::new();
        while let Some(node) = pending.pop() {
            for next in self.file.graph.neighbours(node, direction) {
                if self.is_free(next) && may_enter(next) {
                    self.heads[next] = self.heads[node];
                    pending.push(next);
                    reached.push(next);
                }
            }
        }
        reached
    }
}
