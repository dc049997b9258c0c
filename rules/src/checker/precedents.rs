//! Verdicts that stand for many instances.
//!
//! Many rules ask only which entities an instance has, and whether it is used in some rare role.
//! If such a rule holds for one instance, it holds for all that have the same *profile*: the same
//! layout, and uses in the same attributes.

use part21_schema::AttributeId;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::population::{LayoutIndex, Node, Population};

type Profile = (LayoutIndex, SmallVec<[AttributeId; 4]>);

/// What is known of one check for one profile.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Precedent {
    None,
    /// It holds by the entities alone.
    ByEntities,
    /// It holds because some attributes do not refer to the instance.
    ByLackOfUsers,
}

#[derive(Default)]
pub(super) struct Precedents {
    by_profile: FxHashMap<Profile, Box<[Precedent]>>,
}

impl Precedents {
    /// One for each of the `count` checks of an instance.
    pub(super) fn of(
        &mut self,
        population: &Population,
        node: Node,
        count: usize,
    ) -> &mut [Precedent] {
        let entry = population.entry(node);
        let Some(layout) = entry.state.layout() else {
            return &mut [];
        };

        let groups = entry.uses.chunk_by(|a, b| a.attribute == b.attribute);
        let attributes = groups.map(|uses| uses[0].attribute).collect();
        let known = self.by_profile.entry((layout, attributes));
        known.or_insert_with(|| vec![Precedent::None; count].into())
    }
}
