//! Tells equal nodes apart by their surroundings.
//!
//! A *colour* is a hash of a node without a partner, of others like it that are connected to it,
//! and of the pairs that these touch.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::{Matcher, Pairs};
use crate::diff::canonical::rounded;
use crate::diff::file::{File, NEW, OLD, on_both_sides};
use crate::diff::graph::Direction::{self, Down, Up};
use crate::diff::graph::hashes::{hash_of, mix, sum_over, sweep};
use crate::diff::graph::{Node, PerNode};

/// Which values go into a colour.
#[derive(Clone, Copy)]
pub(super) enum Palette {
    Exact,
    /// Only those that both files have equally often. A node with others counts by its rounded
    /// values if the same is true of those, and otherwise by its entity.
    Blurred,
}

/// The nodes without a partner, in groups that are connected by references.
pub(super) struct Islands(Vec<u32>);

impl Islands {
    /// The node that stands for the island of this one.
    #[inline]
    pub fn of(&self, node: Node) -> Node {
        Node(self.0[node.0 as usize])
    }
}

/// The nodes of one file that have no partner.
#[derive(Clone, Copy)]
struct Rest<'a> {
    side: usize,
    file: &'a File<'a>,
    pairs: &'a Pairs,
    /// By rising height.
    nodes: &'a [Node],
}

/// For each hash of own values that one file has more often than the other, the colour to use.
type Blur = FxHashMap<u64, u64>;

impl Matcher<'_> {
    /// Nodes of one colour are on islands that look alike, in places that look alike.
    pub(super) fn colour_by_surroundings(&self, palette: Palette) -> [PerNode<u64>; 2] {
        let blur = match palette {
            Palette::Exact => Blur::default(),
            Palette::Blurred => self.blur(),
        };

        self.on_both_rests(|rest| {
            let mut colours = rest.colour_from_below(&blur);
            for direction in [Up, Down] {
                rest.sweep(direction, &mut colours);
            }
            rest.mix_in_islands(&mut colours);
            colours
        })
    }

    /// Blurred colours that depend only on what a node leads to.
    pub(super) fn colour_from_below(&self) -> [PerNode<u64>; 2] {
        let blur = self.blur();
        self.on_both_rests(|rest| rest.colour_from_below(&blur))
    }

    /// The same, and on what refers to it.
    pub(super) fn colour_from_below_and_by_users(&self) -> [PerNode<u64>; 2] {
        let blur = self.blur();
        self.on_both_rests(|rest| {
            let mut colours = rest.colour_from_below(&blur);
            rest.sweep(Up, &mut colours);
            colours
        })
    }

    pub(super) fn islands(&self) -> [Islands; 2] {
        self.on_both_rests(|rest| rest.islands())
    }

    fn blur(&self) -> Blur {
        // How many more old nodes than new ones have some values, and one that has them.
        let mut surpluses: FxHashMap<u64, (i32, usize, Node)> = FxHashMap::default();
        for (side, step) in [(OLD, 1), (NEW, -1)] {
            let own = &self.files[side].hashes.own;
            for &node in &self.left[side] {
                let (surplus, ..) = surpluses.entry(own[node]).or_insert((0, side, node));
                *surplus += step;
            }
        }

        let mut uneven = Vec::new();
        let mut rough_surpluses: FxHashMap<u64, i32> = FxHashMap::default();
        for (own, (surplus, side, node)) in surpluses {
            if surplus != 0 {
                let graph = &self.files[side].graph;
                let rough = hash_of(&rounded(graph.content(node)));
                *rough_surpluses.entry(rough).or_default() += surplus;
                uneven.push((own, rough, graph.entry(node).entity));
            }
        }

        let mut blur = Blur::default();
        for (own, rough, entity) in uneven {
            let is_noise = rough_surpluses[&rough] == 0;
            blur.insert(own, if is_noise { rough } else { entity.into() });
        }
        blur
    }

    fn on_both_rests<T: Send>(&self, work: impl Fn(Rest<'_>) -> T + Sync) -> [T; 2] {
        on_both_sides(|side| {
            work(Rest {
                side,
                file: &self.files[side],
                pairs: &self.pairs,
                nodes: &self.left[side],
            })
        })
    }
}

impl Rest<'_> {
    fn colour_from_below(self, blur: &Blur) -> PerNode<u64> {
        let File { graph, hashes, .. } = self.file;
        let mut colours = graph.per_node(0);

        for &node in self.nodes {
            let own = hashes.own[node];
            colours[node] = blur.get(&own).copied().unwrap_or(own);
        }
        self.sweep(Down, &mut colours);
        colours
    }

    fn sweep(self, direction: Direction, colours: &mut PerNode<u64>) {
        let File { graph, hashes, .. } = self.file;
        let gather = |node, colours: &PerNode<u64>| {
            sum_over(graph.links(node, direction), |neighbour| {
                if self.pairs.has(self.side, neighbour) {
                    self.pairs.common_number(self.side, neighbour)
                } else {
                    colours[neighbour]
                }
            })
        };
        sweep(self.nodes, &hashes.height, direction, colours, gather);
    }

    fn islands(self) -> Islands {
        let graph = &self.file.graph;
        let mut islands = UnionFind::<u32>::new(graph.len());

        for &node in self.nodes {
            for target in graph.neighbours(node, Down) {
                if !self.pairs.has(self.side, target) {
                    islands.union(node.0, target.0);
                }
            }
        }
        Islands(islands.into_labeling())
    }

    /// Sweeps reach only so far, but a difference anywhere on an island shows in this.
    fn mix_in_islands(self, colours: &mut PerNode<u64>) {
        let islands = self.islands();
        let mut sums = self.file.graph.per_node(0u64);

        for &node in self.nodes {
            let sum = &mut sums[islands.of(node)];
            *sum = sum.wrapping_add(colours[node]);
        }
        for &node in self.nodes {
            colours[node] = mix(colours[node], sums[islands.of(node)]);
        }
    }
}
