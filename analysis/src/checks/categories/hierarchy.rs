//! The checks on how categories relate. Each takes time linear in the graph, however deep or wide.

use std::collections::VecDeque;

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::reach::Reach;
use super::{Check, on_category};
use crate::base::code::Code;
use crate::base::finding::{Finding, Target};
use crate::base::wording::{excerpt, quoted};
use crate::dialect::vocabulary::contradict;
use crate::model::categories::{Graph, Relationship};

/// How many relationships of a cycle its message spells out.
const MAX_STEPS_SHOWN: usize = 12;

/// How many characters of each name in a cycle are shown.
const MAX_NAME_SHOWN: usize = 40;

/// The first level that readers of the PDM Schema may ignore.
const UNSUPPORTED_DEPTH: u32 = 3;

impl Check<'_> {
    /// Reports cycles, and whatever else the profile advises against in a hierarchy.
    pub(super) fn hierarchy(&mut self, reach: &Reach) {
        self.cycles(reach);
        if self.vocabulary.advises_on_structure() {
            self.empty_leaves();
        }
        if self.vocabulary.follows_pdm {
            self.unattached(reach);
            for link in &self.graph.relationships {
                if let Some(finding) = self.misplaced(reach, link) {
                    self.findings.push((link.slot, finding));
                }
            }
            self.depth(reach);
        }
    }

    /// One finding for each knot of cycles, on the relationship that comes last in the file.
    fn cycles(&mut self, reach: &Reach) {
        let mut reported = FxHashSet::default();
        for closing in self.graph.relationships.iter().rev() {
            if reach.is_in_cycle(closing) && reported.insert(reach.component[closing.parent]) {
                let finding = cycle(self.graph, reach, closing);
                self.findings.push((closing.slot, finding));
            }
        }
    }

    fn empty_leaves(&mut self) {
        for category in &self.graph.categories {
            let is_empty = !category.is_related && category.down.is_empty();
            if !is_empty || !category.is_sure || category.has_doubtful_link {
                continue;
            }

            let message = format!(
                "{} classifies nothing: a plain PRODUCT_CATEGORY cannot list products, \
                 and this one has no sub-category that does",
                quoted(category.name())
            );
            let finding = on_category(category, Code::CategoryEmptyLeaf, message);
            self.findings.push((category.slot, finding));
        }
    }

    fn unattached(&mut self, reach: &Reach) {
        for (index, category) in self.graph.categories.iter().enumerate() {
            if reach.is_attached[index] || reach.is_doubtful[index] {
                continue;
            }

            let message = format!(
                "{} is under no basic category such as 'part' or 'document'; \
                 the PDM usage guide recommends relating every other category to one of those",
                quoted(category.name())
            );
            let finding = on_category(category, Code::CategoryUnattached, message);
            self.findings.push((category.slot, finding));
        }
    }

    fn misplaced(&self, reach: &Reach, link: &Relationship) -> Option<Finding> {
        if reach.is_in_cycle(link) {
            return None;
        }
        self.excluded(reach, link)
            .or_else(|| self.out_of_order(reach, link))
    }

    /// A known name below one that excludes it. Another order would not help these.
    fn excluded(&self, reach: &Reach, link: &Relationship) -> Option<Finding> {
        let term = self.terms[link.child]?;
        let nearest = reach.levelled[link.parent].map(|(_, upper)| upper);

        for upper in [nearest, reach.build[link.parent]].into_iter().flatten() {
            let upper_term = self.terms[upper]?;
            let are_both_basic = upper_term.level == Some(1) && term.level == Some(1);
            let reason = if contradict(&upper_term.name, &term.name) {
                "nothing can be both"
            } else if are_both_basic && upper_term.name != term.name {
                "both are basic categories, which stand side by side at the top"
            } else {
                continue;
            };

            let (above, below) = (
                &self.graph.categories[upper],
                &self.graph.categories[link.child],
            );
            let message = format!(
                "{} is below {}, but {reason}",
                quoted(below.name()),
                quoted(above.name())
            );
            let note = format!("{} is here", quoted(above.name()));
            let finding = Finding::new(Code::CategoryMisplaced, link.head, message)
                .inside(Some(link.id))
                .related_to(Target::Instance(above.id), note);
            return Some(finding.with_clues(Some(&term.name), [below.id]));
        }
        None
    }

    fn out_of_order(&self, reach: &Reach, link: &Relationship) -> Option<Finding> {
        let (upper_level, upper) = reach.levelled[link.parent]?;
        let level = self.terms[link.child]?.level?;
        if upper_level <= level {
            return None;
        }

        let (above, below) = (
            &self.graph.categories[upper],
            &self.graph.categories[link.child],
        );
        let (specific, general) = (quoted(above.name()), quoted(below.name()));
        let message = format!(
            "{specific} (level {upper_level}) is above the more general {general} \
             (level {level}); in a relationship the general category comes first, \
             then its sub-category"
        );
        let finding = Finding::new(Code::CategoryMisplaced, link.head, message)
            .inside(Some(link.id))
            .related_to(
                Target::Instance(above.id),
                format!("{specific} is of level {upper_level}"),
            )
            .related_to(
                Target::Instance(below.id),
                format!("{general} is of level {level}"),
            );

        // With other categories between the two, no single swap would put them in order.
        if upper != link.parent {
            return Some(finding);
        }
        Some(finding.with_clues(None, [link.id]))
    }

    /// One finding for each tree that is too deep.
    fn depth(&mut self, reach: &Reach) {
        let mut trees = UnionFind::new(self.graph.categories.len());
        for link in &self.graph.relationships {
            trees.union(link.parent, link.child);
        }

        let mut reported = FxHashSet::default();
        for (index, category) in self.graph.categories.iter().enumerate() {
            let is_too_deep = reach.depth[index] == UNSUPPORTED_DEPTH && !reach.is_doubtful[index];
            if !is_too_deep || !reported.insert(trees.find_mut(index)) {
                continue;
            }

            let message = format!(
                "{} is on a third level; the PDM usage guide asks readers to support only two, \
                 so some may ignore it and all below it",
                quoted(category.name())
            );
            let finding = on_category(category, Code::CategoryDepth, message);
            self.findings.push((category.slot, finding));
        }
    }
}

fn cycle(graph: &Graph, reach: &Reach, closing: &Relationship) -> Finding {
    let path = rest_of_cycle(graph, reach, closing);
    let shown = &path[..path.len().min(MAX_STEPS_SHOWN)];

    let mut names = vec![short_name(graph, closing.child)];
    names.extend(shown.iter().map(|link| short_name(graph, link.child)));
    if path.len() > shown.len() {
        names.push(format!("… {} more", path.len() - shown.len()));
    }
    names.push(short_name(graph, closing.child));

    let message = format!(
        "this relationship closes a cycle: {}; a category cannot be its own sub-category",
        names.join(" › ")
    );
    let mut finding =
        Finding::new(Code::CategoryCycle, closing.head, message).inside(Some(closing.id));
    for link in shown {
        let (parent, child) = (
            short_name(graph, link.parent),
            short_name(graph, link.child),
        );
        finding = finding.related_to(Target::Instance(link.id), format!("{parent} › {child}"));
    }
    finding
}

fn short_name(graph: &Graph, index: usize) -> String {
    let category = &graph.categories[index];
    if category.name().is_empty() {
        return category.id.to_string();
    }
    excerpt(category.name(), MAX_NAME_SHOWN)
}

/// The shortest way down from the sub-category of `closing` to its category.
fn rest_of_cycle<'a>(
    graph: &'a Graph,
    reach: &Reach,
    closing: &Relationship,
) -> Vec<&'a Relationship> {
    let (start, goal) = (closing.child, closing.parent);
    let mut reached_by: FxHashMap<usize, &Relationship> = FxHashMap::default();
    let mut queue = VecDeque::from([start]);
    while let Some(category) = queue.pop_front()
        && category != goal
    {
        for &index in &graph.categories[category].down {
            let link = &graph.relationships[index];
            let is_new = link.child != start && !reached_by.contains_key(&link.child);
            if is_new && reach.is_in_cycle(link) {
                reached_by.insert(link.child, link);
                queue.push_back(link.child);
            }
        }
    }

    let mut path = Vec::new();
    let mut category = goal;
    while let Some(&link) = reached_by.get(&category) {
        path.push(link);
        category = link.parent;
    }
    path.reverse();
    path
}
