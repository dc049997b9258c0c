//! Pairs the statements of the old file with those of the new one.
//!
//! Pairs start from what is unmistakable, such as a GlobalId, and spread along references. Where
//! that stops, the [stages](Stage) are tried from the surest on, and each success starts them
//! again. So a guess is only made when nothing is left that could decide it.

mod classes;
mod colours;
mod identities;
mod lineage;
mod neighbours;
mod pairs;

use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use self::classes::Choice;
use self::colours::Palette;
use self::lineage::Lineage;
use self::neighbours::Frontier;
use super::file::{File, NEW, OLD, on_both_sides};
use super::graph::{Direction, Node};

pub(super) use pairs::Pairs;

/// How often the stages may go over the whole of both graphs. Then each runs one last time, and
/// guesses freely. That keeps the matching linear.
const MAX_PASSES: usize = 24;

/// Small files may take more passes, up to so many nodes and links in all.
const MIN_BUDGET: usize = 1_000_000;

/// A lower node, such as a vertex, may well equal an unrelated one by chance.
const TELLING_HEIGHT: u32 = 3;

/// A way to find pairs among the nodes that have none yet. *Unique* means once in each file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    /// Nothing refers to them, and they are unique with all that they lead to.
    EqualRoots,
    /// The same for any that are high enough to be telling.
    EqualTrees,
    /// Their surroundings are equal too, so it does not matter which twin goes with which.
    Twins,
    /// They are unique, and nothing refers to them in one of the files. So a reference that leads
    /// elsewhere is not taken for a change to its target.
    EqualUnused,
    /// They differ, but stand in the same place beside a pair.
    Neighbours,
    /// Twins, once the values that changed are left out.
    BlurredTwins,
    /// Like `EqualTrees`, for any that refer to something.
    EqualTwigs,
    /// They refer to something, and their own values are unique.
    EqualValues,
    /// Like `EqualTrees`, however low.
    EqualLeaves,
    /// What they lead to is unique, once the values that changed are left out.
    BlurredTrees,
    /// They are equal but not unique, and there is no telling which is which.
    Copies,
    /// The same, once the values that changed are left out.
    BlurredCopies,
    /// Nothing refers to them, and their entity is unique.
    LastOfEntity,
}

const STAGES: [Stage; 13] = [
    Stage::EqualRoots,
    Stage::EqualTrees,
    Stage::Twins,
    Stage::EqualUnused,
    Stage::Neighbours,
    Stage::BlurredTwins,
    Stage::EqualTwigs,
    Stage::EqualValues,
    Stage::EqualLeaves,
    Stage::BlurredTrees,
    Stage::Copies,
    Stage::BlurredCopies,
    Stage::LastOfEntity,
];

struct Matcher<'a> {
    files: &'a [File<'a>; 2],
    pairs: Pairs,
    /// The nodes that had no partner when the stage began, by rising height.
    left: [Vec<Node>; 2],
    /// How many pairs there were then.
    settled_count: usize,
    /// How many nodes and links these are.
    size_left: usize,
    frontier: Frontier,
    /// Whether the exporter makes up GlobalIds anew each time, so that IFC objects go by name.
    has_fresh_global_ids: bool,
    /// Needed only once nodes that differ are to be paired.
    lineage: OnceLock<Lineage>,
    /// How many nodes and links the stages have gone over.
    work: usize,
    is_last_pass: bool,
}

pub(super) fn pair_up(files: &[File<'_>; 2]) -> Pairs {
    let size = files.iter().map(|file| file.graph.size()).sum();
    let budget = MIN_BUDGET.max(MAX_PASSES * size);

    let mut matcher = Matcher {
        files,
        pairs: Pairs::new(files),
        left: files.each_ref().map(|file| file.hashes.order.clone()),
        settled_count: 0,
        size_left: size,
        frontier: Frontier::default(),
        has_fresh_global_ids: false,
        lineage: OnceLock::new(),
        work: 0,
        is_last_pass: false,
    };
    matcher.pair_by_identity();

    while matcher.work < budget {
        if !STAGES.into_iter().any(|stage| matcher.finds_pairs(stage)) {
            return matcher.pairs;
        }
    }

    matcher.is_last_pass = true;
    for stage in STAGES {
        matcher.finds_pairs(stage);
    }
    matcher.pairs
}

impl Matcher<'_> {
    fn finds_pairs(&mut self, stage: Stage) -> bool {
        self.update_left();
        if self.left.iter().any(Vec::is_empty) {
            return false;
        }

        self.work += self.size_left;
        self.run(stage);

        if self.is_last_pass && stage > Stage::Neighbours {
            self.spread_to_changed();
        }
        self.pairs.count() > self.settled_count
    }

    fn run(&mut self, stage: Stage) {
        let files = self.files;
        let deep = |side: usize, node| files[side].hashes.deep[node];
        let guess = if self.is_last_pass {
            Choice::Any
        } else {
            Choice::OnePerIsland
        };

        let candidates = self.candidates(stage);
        match stage {
            Stage::EqualRoots | Stage::EqualTrees | Stage::EqualTwigs | Stage::EqualLeaves => {
                self.pair_classes(candidates, deep, Choice::None);
            }
            Stage::Twins | Stage::BlurredTwins => {
                let palette = match stage {
                    Stage::Twins => Palette::Exact,
                    _ => Palette::Blurred,
                };
                let colours = self.colour_by_surroundings(palette);
                self.pair_classes(candidates, |side, node| colours[side][node], guess);
            }
            Stage::EqualUnused => {
                self.pair_classes(self.equal_to_unused(candidates), deep, Choice::None);
            }
            Stage::Neighbours => self.spread_to_changed(),
            Stage::EqualValues => {
                let own = |side: usize, node| files[side].hashes.own[node];
                self.pair_classes(candidates, own, Choice::None);
            }
            Stage::BlurredTrees => {
                let colours = self.colour_from_below();
                self.pair_classes(candidates, |side, node| colours[side][node], Choice::None);
            }
            Stage::Copies => self.pair_classes(candidates, deep, guess),
            Stage::BlurredCopies => {
                let colours = self.colour_from_below_and_by_users();
                self.pair_classes(candidates, |side, node| colours[side][node], guess);
            }
            Stage::LastOfEntity => {
                let entity = |side: usize, node| files[side].graph.entry(node).entity.into();
                self.pair_classes(candidates, entity, Choice::None);
            }
        }
    }

    /// The nodes that a stage looks at, the highest first.
    fn candidates(&self, stage: Stage) -> [Vec<Node>; 2] {
        // It takes both threads to work out, so neither may be waiting for it.
        if stage > Stage::Neighbours {
            self.lineage();
        }

        on_both_sides(|side| {
            let nodes = self.left[side].iter().rev().copied();
            nodes
                .filter(|&node| self.is_candidate(stage, side, node))
                .collect()
        })
    }

    #[inline]
    fn is_candidate(&self, stage: Stage, side: usize, node: Node) -> bool {
        let File { graph, hashes, .. } = &self.files[side];
        if stage > Stage::Neighbours && self.is_stranded(side, node) {
            return false;
        }

        let mut users = graph.neighbours(node, Direction::Up);
        match stage {
            Stage::EqualRoots | Stage::LastOfEntity => users.next().is_none(),
            Stage::EqualTrees => hashes.height[node] >= TELLING_HEIGHT,
            Stage::EqualTwigs | Stage::EqualValues | Stage::BlurredTrees => hashes.height[node] > 0,
            // What lies inside an added or removed piece stays with that piece.
            Stage::Copies | Stage::BlurredCopies => {
                hashes.is_tangled(node) || users.all(|user| self.pairs.has(side, user))
            }
            Stage::Neighbours => false,
            Stage::Twins | Stage::BlurredTwins | Stage::EqualUnused | Stage::EqualLeaves => true,
        }
    }

    /// Those of `nodes` that nothing refers to, and those that are equal to one of these.
    fn equal_to_unused(&self, mut nodes: [Vec<Node>; 2]) -> [Vec<Node>; 2] {
        let mut unused = FxHashSet::default();
        for (file, nodes) in self.files.iter().zip(&nodes) {
            for &node in nodes {
                if file.graph.links(node, Direction::Up).is_empty() {
                    unused.insert(file.hashes.deep[node]);
                }
            }
        }

        for (file, nodes) in self.files.iter().zip(&mut nodes) {
            nodes.retain(|&node| unused.contains(&file.hashes.deep[node]));
        }
        nodes
    }

    fn update_left(&mut self) {
        if self.settled_count == self.pairs.count() {
            return;
        }
        self.settled_count = self.pairs.count();

        let [(old, old_size), (new, new_size)] = on_both_sides(|side| {
            let graph = &self.files[side].graph;
            let nodes = self.left[side].iter().copied();
            let left: Vec<Node> = nodes.filter(|&node| !self.pairs.has(side, node)).collect();

            let links = left.iter().map(|&node| graph.links(node, Direction::Down));
            let size = left.len() + links.map(<[_]>::len).sum::<usize>();
            (left, size)
        });
        self.left = [old, new];
        self.size_left = old_size + new_size;
    }

    /// Pairs two nodes, unless one has a partner or they cannot be the same thing.
    #[inline]
    fn try_pair(&mut self, pair: [Node; 2]) -> bool {
        if self.pairs.has(OLD, pair[OLD]) || self.pairs.has(NEW, pair[NEW]) {
            return false;
        }

        let [old, new] = [OLD, NEW].map(|side| self.files[side].hashes.deep[pair[side]]);
        if old != new && !self.may_have_changed(pair) {
            return false;
        }

        self.pair(pair);
        true
    }

    #[inline]
    fn pair(&mut self, pair: [Node; 2]) {
        self.pairs.add(pair);
        self.frontier.add(pair);
    }
}
