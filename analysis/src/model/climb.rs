//! A search from an instance towards what holds it.
//!
//! It takes one level of users at a time, so that each level costs one pass over the blocks'
//! filters however many instances are on it.

use std::collections::VecDeque;

use part21_syntax::Id;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::db::Db;
use crate::facts::Instance;
use crate::layout::layouts::Kind;

/// A direction or a context may be shared by most of a file. Past so many users, the search ends.
const MAX_VISITED: usize = 4000;

/// A longer chain of users is no real geometry, and each level has its cost.
const MAX_LEVELS: usize = 64;

/// How the search goes on from an instance. It depends on the instance's entities alone.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    /// It is what the search is for.
    Found,
    ToUsers,
    /// To its users, but only if the search starts at it.
    ToUsersFromStart,
    /// To the targets of an attribute. Such an instance ties what it uses to its owner, so that
    /// the other users of that are passed over.
    Attaches(&'static str),
    /// To the targets of an attribute.
    Forward(&'static str),
    /// To its users as well as the targets of an attribute.
    ForwardAndToUsers(&'static str),
    /// To the targets of two attributes, either of which may lead on.
    Across(&'static str, &'static str),
}

pub(super) struct Climb {
    /// Nearest first.
    pub found: Vec<Id>,
    /// Whether the search ended early, so that there may be more.
    pub is_cut: bool,
}

struct Climber<'a, F> {
    db: &'a Db,
    decide: F,
    decided: FxHashMap<Kind, Step>,
    visited: FxHashSet<Id>,
    /// The instances whose users are the next level.
    waiting: Vec<Id>,
    climb: Climb,
}

impl Climb {
    pub fn from(db: &Db, start: Id, decide: impl Fn(&Instance) -> Step) -> Climb {
        let mut climber = Climber {
            db,
            decide,
            decided: FxHashMap::default(),
            visited: FxHashSet::default(),
            waiting: Vec::new(),
            climb: Climb {
                found: Vec::new(),
                is_cut: false,
            },
        };

        climber.visit(start, true);
        for _ in 0..MAX_LEVELS {
            if climber.waiting.is_empty() {
                return climber.climb;
            }
            climber.next_level();
        }
        Climb {
            is_cut: true,
            ..climber.climb
        }
    }
}

impl<F: Fn(&Instance) -> Step> Climber<'_, F> {
    fn step(&mut self, instance: &Instance) -> Step {
        *self
            .decided
            .entry(instance.kind)
            .or_insert_with(|| (self.decide)(instance))
    }

    /// Takes in an instance, and all that it leads forward to.
    fn visit(&mut self, id: Id, is_start: bool) {
        let db = self.db;
        let mut pending = VecDeque::from([id]);
        while let Some(next) = pending.pop_front() {
            let Some(located) = db.instance(next) else {
                continue;
            };
            if !self.visited.insert(next) {
                continue;
            }

            match self.step(located.instance) {
                Step::Found => self.climb.found.push(next),
                Step::ToUsers => self.waiting.push(next),
                Step::ToUsersFromStart if is_start => self.waiting.push(next),
                Step::ToUsersFromStart => {}
                Step::Attaches(attribute) | Step::Forward(attribute) => {
                    pending.extend(db.targets(next, attribute));
                }
                Step::ForwardAndToUsers(attribute) => {
                    pending.extend(db.targets(next, attribute));
                    self.waiting.push(next);
                }
                Step::Across(first, second) => {
                    pending.extend(db.targets(next, first).chain(db.targets(next, second)));
                }
            }
        }
    }

    fn next_level(&mut self) {
        let mut level = std::mem::take(&mut self.waiting);
        level.sort_unstable();

        // Once the budget is spent, a few users of each level still lead to some of the results.
        const FEW: usize = 32;
        let room = (MAX_VISITED.saturating_sub(self.visited.len()) / 2).max(FEW);
        let mut links = self.db.links_to(&level);
        let taken: Vec<_> = links.by_ref().take(room).collect();
        self.climb.is_cut |= links.next().is_some();

        let mut attached = FxHashSet::default();
        for link in &taken {
            if self.is_direct(link.user) {
                attached.insert(link.reference.target);
            }
        }
        for link in taken {
            if self.is_direct(link.user) || !attached.contains(&link.reference.target) {
                self.visit(link.user.id, false);
            }
        }
    }

    fn is_direct(&mut self, user: &Instance) -> bool {
        matches!(self.step(user), Step::Found | Step::Attaches(_))
    }
}
