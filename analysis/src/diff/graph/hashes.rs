//! Hashes that suggest which nodes correspond. None of them depends on an id or on the order.

use std::hash::Hasher;

use rustc_hash::FxHasher;

use super::{Direction, Graph, Link, Node, PerNode};

/// How many references far the hash of a tangled node looks among other tangled ones.
const TANGLE_REACH: usize = 4;

/// The height of a node that is on a cycle, or leads to one.
const TANGLED: u32 = u32::MAX;

pub(in crate::diff) struct Hashes {
    /// Of a node's own values.
    pub own: PerNode<u64>,
    /// Of those, and of all that it leads to.
    pub deep: PerNode<u64>,
    /// The length of the longest way down.
    pub height: PerNode<u32>,
    /// The nodes by rising height, so the tangled ones are last.
    pub order: Vec<Node>,
}

impl Hashes {
    pub fn new(graph: &Graph<'_>) -> Hashes {
        let own = graph.nodes().map(|node| hash_of(graph.content(node)));
        let own = PerNode(own.collect());
        let (order, height) = sort_by_height(graph);

        let mut deep = PerNode(own.0.clone());
        sweep(&order, &height, Direction::Down, &mut deep, |node, deep| {
            sum_over(graph.links(node, Direction::Down), |target| deep[target])
        });

        Hashes {
            own,
            deep,
            height,
            order,
        }
    }

    pub fn is_tangled(&self, node: Node) -> bool {
        self.height[node] == TANGLED
    }
}

/// Takes off the nodes that refer to nothing, then those that refer only to these, and so on.
fn sort_by_height(graph: &Graph<'_>) -> (Vec<Node>, PerNode<u32>) {
    let mut height = graph.per_node(TANGLED);
    let mut waiting_for = graph.per_node(0);
    let mut order = Vec::with_capacity(graph.len());

    for node in graph.nodes() {
        waiting_for[node] = graph.links(node, Direction::Down).len() as u32;
        if waiting_for[node] == 0 {
            height[node] = 0;
            order.push(node);
        }
    }

    let mut done = 0;
    while let Some(&node) = order.get(done) {
        done += 1;
        for user in graph.neighbours(node, Direction::Up) {
            waiting_for[user] -= 1;
            if waiting_for[user] == 0 {
                height[user] = height[node] + 1;
                order.push(user);
            }
        }
    }

    order.extend(graph.nodes().filter(|&node| height[node] == TANGLED));
    (order, height)
}

/// Mixes into the hash of each node what `gather` reads from its neighbours in one direction, after
/// doing so for these. `nodes` are by rising height.
#[inline]
pub(in crate::diff) fn sweep(
    nodes: &[Node],
    height: &PerNode<u32>,
    direction: Direction,
    hashes: &mut PerNode<u64>,
    gather: impl Fn(Node, &PerNode<u64>) -> u64,
) {
    let (sorted, tangled) = nodes.split_at(nodes.partition_point(|&it| height[it] != TANGLED));

    if direction == Direction::Down {
        for &node in sorted {
            hashes[node] = mix(hashes[node], gather(node, hashes));
        }
    }

    // A cycle has no first node, so all of these take each step at once.
    for _ in 0..TANGLE_REACH {
        let gathered: Vec<u64> = tangled.iter().map(|&node| gather(node, hashes)).collect();
        for (&node, gathered) in tangled.iter().zip(gathered) {
            hashes[node] = mix(hashes[node], gathered);
        }
    }

    if direction == Direction::Up {
        for &node in sorted.iter().rev() {
            hashes[node] = mix(hashes[node], gather(node, hashes));
        }
    }
}

/// A hash of links that does not depend on their order.
#[inline]
pub(in crate::diff) fn sum_over(links: &[Link], hash: impl Fn(Node) -> u64) -> u64 {
    let hashes = links.iter().map(|it| mix(hash(it.node), it.site.0.into()));
    hashes.fold(0, u64::wrapping_add)
}

#[inline]
pub(in crate::diff) fn hash_of(bytes: &[u8]) -> u64 {
    let mut hasher = FxHasher::default();
    hasher.write(bytes);
    hasher.finish()
}

/// One hash of two, in which each bit depends on all of theirs. The constants are SplitMix64's.
#[inline]
pub(in crate::diff) fn mix(first: u64, second: u64) -> u64 {
    let mut hash = (first ^ 1).wrapping_mul(0x9E37_79B9_7F4A_7C15) ^ second;
    hash = (hash ^ (hash >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    hash = (hash ^ (hash >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    hash ^ (hash >> 31)
}
