//! What lies above each category, worked out in one pass from the top down.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use smallvec::SmallVec;

use super::Check;
use crate::model::categories::{Graph, Relationship};

/// Keeps the pass linear where plain categories join very many related ones.
const MAX_RELATED_ABOVE: usize = 64;

/// The names that say whether a part has components.
const BUILDS: [&str; 2] = ["detail", "assembly"];

/// Each list has an entry for each category. Nothing is passed down a relationship in a cycle.
pub(super) struct Reach {
    /// The strongly connected component: categories in a cycle have the same.
    pub component: Vec<usize>,
    /// 1 at the top, by the longest path.
    pub depth: Vec<u32>,
    /// Whether it or one above it is in a cycle, is faulty, or may have a link that was not read.
    pub is_doubtful: Vec<bool>,
    /// Whether it or one above it is `part`.
    pub under_part: Vec<bool>,
    /// Whether it or one above it has a name that may stand at the top.
    pub is_attached: Vec<bool>,
    /// The nearest related categories above it, past any plain ones.
    pub related_above: Vec<SmallVec<[usize; 2]>>,
    /// A level and the category that has it: itself if its level is known, and otherwise the most
    /// specific of the nearest above it whose level is.
    pub levelled: Vec<Option<(u8, usize)>>,
    /// The nearest `detail` or `assembly` among itself and those above it.
    pub build: Vec<Option<usize>>,
}

impl Reach {
    /// Takes time linear in the graph.
    pub fn new(check: &Check<'_>) -> Reach {
        let (graph, terms) = (check.graph, &check.terms);
        let len = graph.categories.len();
        let mut reach = Reach {
            component: vec![usize::MAX; len],
            depth: vec![1; len],
            is_doubtful: graph
                .categories
                .iter()
                .map(|it| it.has_doubtful_link || !it.is_sure)
                .collect(),
            under_part: (0..len).map(|index| check.meant(index) == "part").collect(),
            is_attached: terms
                .iter()
                .map(|term| term.is_some_and(|term| term.is_root()))
                .collect(),
            related_above: vec![SmallVec::new(); len],
            levelled: (0..len)
                .map(|index| Some((terms[index]?.level?, index)))
                .collect(),
            build: (0..len)
                .map(|index| Some(index).filter(|&it| BUILDS.contains(&check.meant(it))))
                .collect(),
        };

        for (component, members) in components_from_the_top(graph).enumerate() {
            for member in &members {
                reach.component[member.index()] = component;
            }
            for child in members {
                for parent in graph.parents(child.index()) {
                    reach.inherit(check, parent, child.index());
                }
            }
        }
        reach
    }

    /// Whether the relationship is part of a cycle.
    pub fn is_in_cycle(&self, link: &Relationship) -> bool {
        self.component[link.parent] == self.component[link.child]
    }

    fn inherit(&mut self, check: &Check<'_>, parent: usize, child: usize) {
        if self.component[parent] == self.component[child] {
            self.is_doubtful[child] = true;
            return;
        }

        self.depth[child] = self.depth[child].max(self.depth[parent] + 1);
        self.is_doubtful[child] |= self.is_doubtful[parent];
        self.under_part[child] |= self.under_part[parent];
        self.is_attached[child] |= self.is_attached[parent];
        self.build[child] = self.build[child].or(self.build[parent]);
        if check.terms[child].is_none_or(|term| term.level.is_none()) {
            self.levelled[child] = self.levelled[child].max(self.levelled[parent]);
        }

        let inherited = if check.graph.categories[parent].is_related {
            SmallVec::from_slice(&[parent])
        } else {
            self.related_above[parent].clone()
        };
        let own = &mut self.related_above[child];
        for related in inherited {
            if own.len() < MAX_RELATED_ABOVE && !own.contains(&related) {
                own.push(related);
            }
        }
    }
}

fn components_from_the_top(graph: &Graph) -> impl Iterator<Item = Vec<NodeIndex>> {
    let len = graph.categories.len();
    let mut edges: DiGraph<(), ()> = DiGraph::with_capacity(len, graph.relationships.len());
    let nodes: Vec<NodeIndex> = (0..len).map(|_| edges.add_node(())).collect();
    for link in &graph.relationships {
        edges.add_edge(nodes[link.parent], nodes[link.child], ());
    }

    // The algorithm gives the lowest first.
    kosaraju_scc(&edges).into_iter().rev()
}
