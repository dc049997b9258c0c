//! Spreads pairs along references: what stands in the same place beside a pair is a pair too.

use super::Matcher;
use crate::diff::file::{File, NEW, OLD};
use crate::diff::graph::Direction::{self, Down, Up};
use crate::diff::graph::hashes::mix;
use crate::diff::graph::{Node, Site};

/// Two neighbours of a pair are paired if no other has the same direction, place and likeness.
#[derive(Clone, Copy)]
struct Rule(Direction, Place, Likeness);

#[derive(Clone, Copy)]
enum Place {
    Site,
    /// Anywhere in the same attribute, since an insertion shifts the rest of a list.
    Attribute,
}

#[derive(Clone, Copy)]
enum Likeness {
    Deep,
    Own,
    Entity,
    /// They have references in the same attributes, as a subtype has that replaces its supertype.
    Outline,
}

/// The surest first. A rule is applied only when no earlier one has anything left to do.
const RULES: [Rule; 11] = [
    Rule(Down, Place::Site, Likeness::Deep),
    Rule(Up, Place::Site, Likeness::Deep),
    Rule(Down, Place::Attribute, Likeness::Deep),
    Rule(Up, Place::Site, Likeness::Entity),
    Rule(Down, Place::Site, Likeness::Entity),
    Rule(Up, Place::Site, Likeness::Own),
    Rule(Down, Place::Site, Likeness::Own),
    Rule(Down, Place::Attribute, Likeness::Own),
    Rule(Up, Place::Attribute, Likeness::Entity),
    Rule(Down, Place::Attribute, Likeness::Entity),
    Rule(Down, Place::Site, Likeness::Outline),
];

/// So many of the first rules pair only what is equal.
const EXACT_RULES: usize = 3;

/// The pairs that may have neighbours without a partner.
#[derive(Default)]
pub(super) struct Frontier {
    /// By the rule that is to be applied to them next; at the end, those that have had them all.
    waiting: [Vec<[Node; 2]>; RULES.len() + 1],
    /// Kept between uses, to save allocating them.
    keyed: [Vec<Keyed>; 2],
}

/// A neighbour with its place and likeness.
type Keyed = ((Site, u64), Node);

impl Frontier {
    #[inline]
    pub fn add(&mut self, pair: [Node; 2]) {
        self.waiting[0].push(pair);
    }
}

impl Matcher<'_> {
    /// Spreads the latest pairs to the neighbours that are equal.
    pub(super) fn spread_to_equal(&mut self) {
        self.spread(EXACT_RULES);
    }

    /// Spreads all pairs by all rules. A neighbour may have become unique since they were last
    /// looked at.
    pub(super) fn spread_to_changed(&mut self) {
        let [first, later @ ..] = &mut self.frontier.waiting;
        for waiting in later {
            first.append(waiting);
        }

        for pair in first {
            let graph = &self.files[OLD].graph;
            self.work += graph.links(pair[OLD], Down).len() + graph.links(pair[OLD], Up).len();
        }
        self.spread(RULES.len());
    }

    fn spread(&mut self, rule_count: usize) {
        let mut keyed = std::mem::take(&mut self.frontier.keyed);
        let mut level = 0;

        while level < rule_count {
            let Some(pair) = self.frontier.waiting[level].pop() else {
                level += 1;
                continue;
            };

            let count = self.pairs.count();
            self.apply(RULES[level], pair, &mut keyed);
            if self.is_open(pair, Up) || self.is_open(pair, Down) {
                self.frontier.waiting[level + 1].push(pair);
            }
            if self.pairs.count() > count {
                level = 0;
            }
        }
        self.frontier.keyed = keyed;
    }

    /// Whether both nodes have a neighbour without a partner.
    #[inline]
    fn is_open(&self, pair: [Node; 2], direction: Direction) -> bool {
        [OLD, NEW].into_iter().all(|side| {
            let mut neighbours = self.files[side].graph.neighbours(pair[side], direction);
            neighbours.any(|node| !self.pairs.has(side, node))
        })
    }

    #[inline]
    fn apply(&mut self, rule: Rule, pair: [Node; 2], keyed: &mut [Vec<Keyed>; 2]) {
        for side in [OLD, NEW] {
            self.list_neighbours(rule, side, pair[side], &mut keyed[side]);
            if keyed[side].is_empty() {
                return;
            }
        }

        let is_same_key = |a: &Keyed, b: &Keyed| a.0 == b.0;
        let mut new_groups = keyed[NEW].chunk_by(is_same_key).peekable();
        for group in keyed[OLD].chunk_by(is_same_key) {
            let &[(key, old)] = group else {
                continue;
            };

            while new_groups.next_if(|group| group[0].0 < key).is_some() {}
            if let Some(&[(_, new)]) = new_groups.next_if(|group| group[0].0 == key) {
                self.try_pair([old, new]);
            }
        }
    }

    /// Those without a partner, sorted by key.
    #[inline]
    fn list_neighbours(&self, rule: Rule, side: usize, node: Node, keyed: &mut Vec<Keyed>) {
        let Rule(direction, place, likeness) = rule;
        let file = &self.files[side];

        keyed.clear();
        for link in file.graph.links(node, direction) {
            if self.pairs.has(side, link.node) {
                continue;
            }
            let site = match place {
                Place::Site => link.site,
                Place::Attribute => link.site.attribute(),
            };
            keyed.push(((site, likeness.of(file, link.node)), link.node));
        }

        keyed.sort_unstable();
        keyed.dedup();
    }
}

impl Likeness {
    #[inline]
    fn of(self, file: &File<'_>, node: Node) -> u64 {
        match self {
            Likeness::Deep => file.hashes.deep[node],
            Likeness::Own => file.hashes.own[node],
            Likeness::Entity => file.graph.entry(node).entity.into(),
            Likeness::Outline => outline(file, node),
        }
    }
}

/// A hash of the first and the last attribute that have references.
fn outline(file: &File<'_>, node: Node) -> u64 {
    let links = file.graph.links(node, Down);
    match links.first().zip(links.last()) {
        Some((first, last)) => mix(first.site.0.into(), last.site.attribute().0.into()),
        None => 0,
    }
}
