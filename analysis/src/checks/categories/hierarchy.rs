//! The checks on how categories relate. Each takes time linear in the graph, however deep or wide.

use std::collections::VecDeque;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Check;
use crate::base::code::Code;
use crate::base::finding::{CategoryRepair, Finding, Repair, Target};
use crate::base::wording::{excerpt, quoted};

/// Keeps the pass linear where plain categories join very many related ones.
const MAX_RELATED_ABOVE: usize = 64;

/// What lies above each category. Relationships that are part of a cycle are left out.
pub(super) struct Reach {
    /// The strongly connected component.
    component: Vec<usize>,
    /// 1 at the top, by the longest path.
    depth: Vec<u32>,
    /// Whether it or one above it is in a cycle, is faulty, or may have a link that was not read.
    pub is_doubtful: Vec<bool>,
    /// Whether it or one above it is `part`.
    pub under_part: Vec<bool>,
    is_attached: Vec<bool>,
    /// The nearest related categories above it, past any plain ones.
    pub related_above: Vec<SmallVec<[usize; 2]>>,
    /// Itself if its level is known; else the most specific of the nearest above it whose level is.
    levelled: Vec<Option<(u8, usize)>>,
}

impl Reach {
    pub fn new(check: &Check<'_>) -> Reach {
        let graph = check.graph;
        let len = graph.categories.len();
        let mut edges: DiGraph<(), ()> = DiGraph::with_capacity(len, graph.relationships.len());
        let nodes: Vec<_> = (0..len).map(|_| edges.add_node(())).collect();
        edges.extend_with_edges(
            graph
                .relationships
                .iter()
                .map(|link| (nodes[link.parent], nodes[link.child])),
        );
        let mut reach = Reach {
            component: vec![usize::MAX; len],
            depth: vec![1; len],
            is_doubtful: graph
                .categories
                .iter()
                .map(|category| category.has_doubtful_link || !category.is_sure)
                .collect(),
            under_part: (0..len).map(|index| check.meant(index) == "part").collect(),
            is_attached: check
                .terms
                .iter()
                .map(|term| term.is_some_and(|term| term.is_root()))
                .collect(),
            related_above: vec![SmallVec::new(); len],
            levelled: (0..len)
                .map(|index| Some((check.terms[index]?.level?, index)))
                .collect(),
        };
        // Components come children first.
        for (component, members) in kosaraju_scc(&edges).iter().rev().enumerate() {
            members
                .iter()
                .for_each(|member| reach.component[member.index()] = component);
            for child in members.iter().map(|member| member.index()) {
                graph
                    .parents(child)
                    .for_each(|parent| reach.inherit(check, parent, child));
            }
        }
        reach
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
        if check.terms[child].is_none_or(|term| term.level.is_none()) {
            self.levelled[child] = self.levelled[child].max(self.levelled[parent]);
        }
        let above = if check.graph.categories[parent].is_related {
            SmallVec::from_slice(&[parent])
        } else {
            self.related_above[parent].clone()
        };
        for related in above {
            if self.related_above[child].len() < MAX_RELATED_ABOVE
                && !self.related_above[child].contains(&related)
            {
                self.related_above[child].push(related);
            }
        }
    }
}

impl Check<'_> {
    pub(super) fn hierarchy(&mut self, reach: &Reach) {
        self.cycles(reach);
        if self.vocabulary.advises_on_structure() {
            self.empty_leaves();
        }
        if self.vocabulary.follows_pdm {
            self.unattached(reach);
            self.misplaced(reach);
            self.depth(reach);
        }
    }

    fn on_category(
        &mut self,
        index: usize,
        code: Code,
        message: String,
        repair: Option<CategoryRepair>,
    ) {
        let category = &self.graph.categories[index];
        let repair = repair.map_or(Repair::None, Repair::from);
        self.findings.push((
            category.slot,
            Finding::new(code, category.name_span, message)
                .inside(Some(category.id))
                .repaired_by(repair),
        ));
    }

    /// One finding for each knot of cycles, on the relationship that comes last in the file.
    fn cycles(&mut self, reach: &Reach) {
        const SPELT: usize = 12;
        let graph = self.graph;
        let mut reported = FxHashSet::default();
        for closing in graph.relationships.iter().rev() {
            let component = reach.component[closing.parent];
            if component != reach.component[closing.child] || !reported.insert(component) {
                continue;
            }
            let path = self.shortest_path(closing.child, closing.parent, |category| {
                reach.component[category] == component
            });
            let name = |index: usize| {
                let category = &graph.categories[index];
                if category.name().is_empty() {
                    category.id.to_string()
                } else {
                    excerpt(category.name(), 40)
                }
            };
            let mut names = vec![name(closing.child)];
            names.extend(
                path.iter()
                    .take(SPELT)
                    .map(|&link| name(graph.relationships[link].child)),
            );
            names.extend((path.len() > SPELT).then(|| format!("… {} more", path.len() - SPELT)));
            names.push(name(closing.child));
            let message = format!(
                "this relationship closes a cycle: {}; a category cannot be its own sub-category",
                names.join(" › ")
            );
            let repair = CategoryRepair::RemoveRelationship(closing.id).into();
            let finding = Finding::new(Code::CategoryCycle, closing.head, message)
                .inside(Some(closing.id))
                .repaired_by(repair);
            let finding = path
                .iter()
                .take(SPELT)
                .map(|&link| &graph.relationships[link])
                .fold(finding, |finding, link| {
                    finding.related_to(
                        Target::Instance(link.id),
                        format!("{} › {}", name(link.parent), name(link.child)),
                    )
                });
            self.findings.push((closing.slot, finding));
        }
    }

    /// The relationships that lead down from one category to another, through those that `within` admits.
    fn shortest_path(&self, from: usize, to: usize, within: impl Fn(usize) -> bool) -> Vec<usize> {
        let relationships = &self.graph.relationships;
        let mut reached_by: FxHashMap<usize, usize> = FxHashMap::default();
        let mut queue = VecDeque::from([from]);
        while let Some(category) = queue.pop_front().filter(|&category| category != to) {
            for &link in &self.graph.categories[category].down {
                let child = relationships[link].child;
                if child != from && within(child) && !reached_by.contains_key(&child) {
                    reached_by.insert(child, link);
                    queue.push_back(child);
                }
            }
        }
        let step_up = |link: &usize| reached_by.get(&relationships[*link].parent).copied();
        let mut path: Vec<usize> =
            std::iter::successors(reached_by.get(&to).copied(), step_up).collect();
        path.reverse();
        path
    }

    fn empty_leaves(&mut self) {
        for (index, category) in self.graph.categories.iter().enumerate() {
            if !category.is_related
                && category.down.is_empty()
                && category.is_sure
                && !category.has_doubtful_link
            {
                let message = format!(
                    "{} classifies nothing: a plain PRODUCT_CATEGORY cannot list products, and this one has no sub-category that does",
                    quoted(category.name())
                );
                self.on_category(
                    index,
                    Code::CategoryEmptyLeaf,
                    message,
                    Some(CategoryRepair::RemoveCategory(category.id)),
                );
            }
        }
    }

    fn unattached(&mut self, reach: &Reach) {
        for (index, category) in self.graph.categories.iter().enumerate() {
            if !reach.is_attached[index] && !reach.is_doubtful[index] {
                let message = format!(
                    "{} is under no basic category such as 'part' or 'document'; the PDM usage guide recommends relating every other category to one of those",
                    quoted(category.name())
                );
                self.on_category(
                    index,
                    Code::CategoryUnattached,
                    message,
                    Some(CategoryRepair::Attach {
                        category: category.id,
                    }),
                );
            }
        }
    }

    fn misplaced(&mut self, reach: &Reach) {
        let graph = self.graph;
        for link in graph
            .relationships
            .iter()
            .filter(|link| reach.component[link.parent] != reach.component[link.child])
        {
            let Some(((upper_level, upper), level)) =
                reach.levelled[link.parent].zip(self.terms[link.child].and_then(|term| term.level))
            else {
                continue;
            };
            if upper_level > level {
                let (above, below) = (&graph.categories[upper], &graph.categories[link.child]);
                let message = format!(
                    "{} (level {upper_level}) is above the more general {} (level {level}); in a relationship the general category comes first, then its sub-category",
                    quoted(above.name()),
                    quoted(below.name())
                );
                let repair = if upper == link.parent {
                    CategoryRepair::Swap {
                        relationship: link.id,
                    }
                    .into()
                } else {
                    Repair::None
                };
                let finding = Finding::new(Code::CategoryMisplaced, link.head, message)
                    .inside(Some(link.id))
                    .related_to(
                        Target::Instance(above.id),
                        format!("{} is of level {upper_level}", quoted(above.name())),
                    )
                    .related_to(
                        Target::Instance(below.id),
                        format!("{} is of level {level}", quoted(below.name())),
                    );
                self.findings.push((link.slot, finding.repaired_by(repair)));
            }
        }
    }

    fn depth(&mut self, reach: &Reach) {
        let graph = self.graph;
        let mut trees = UnionFind::new(graph.categories.len());
        for link in &graph.relationships {
            trees.union(link.parent, link.child);
        }
        let mut reported = FxHashSet::default();
        for index in (0..graph.categories.len())
            .filter(|&index| reach.depth[index] == 3 && !reach.is_doubtful[index])
        {
            if reported.insert(trees.find_mut(index)) {
                let name = quoted(graph.categories[index].name());
                let message = format!(
                    "{name} is on a third level; the PDM usage guide asks readers to support only two, so some may ignore it and all below it"
                );
                self.on_category(index, Code::CategoryDepth, message, None);
            }
        }
    }
}
