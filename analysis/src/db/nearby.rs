//! Finds instances of a sort, nearest to an offset first, without visiting the blocks that have
//! none.

use part21_schema::EntityId;
use part21_syntax::Placed;
use rustc_hash::FxHashSet;

use super::{Db, Located};
use crate::facts::Facts;
use crate::layout::layouts::{Kind, KindSet, Layout, Layouts};

impl Db {
    /// The trusted instances whose layouts `wanted` admits, among those of the schema at `offset`;
    /// with no `wanted`, all instances.
    pub(crate) fn nearest(
        &self,
        offset: u32,
        wanted: Option<&dyn Fn(&Layout) -> bool>,
    ) -> impl Iterator<Item = Located<'_>> + use<'_> {
        let kinds = wanted.map(|wanted| kinds_where(self.layouts_at(offset), wanted));
        self.nearest_of_kinds(offset, kinds)
    }

    fn nearest_of_kinds(
        &self,
        offset: u32,
        kinds: Option<FxHashSet<Kind>>,
    ) -> impl Iterator<Item = Located<'_>> + use<'_> {
        let rough_kinds = kinds.as_ref().map(|kinds| kinds.iter().copied().collect());

        // The block that holds the offset has instances on both sides of it.
        let blocks = self.document.blocks();
        let middle = blocks.partition_point(|placed| placed.span().end <= offset);
        let before = instances_in(&blocks[..blocks.len().min(middle + 1)], rough_kinds)
            .rev()
            .filter(move |located| located.name.start < offset);
        let after = instances_in(&blocks[middle..], rough_kinds)
            .filter(move |located| located.name.start >= offset);

        nearest_first(offset, before, after).filter(move |located| match &kinds {
            Some(kinds) => located.instance.is_trusted() && kinds.contains(&located.instance.kind),
            None => true,
        })
    }

    /// The instances of any of these entities or their subtypes, in file order.
    pub(crate) fn instances_of<'a>(
        &'a self,
        names: &[&str],
    ) -> impl Iterator<Item = Located<'a>> + use<'a> {
        let mut kinds = FxHashSet::default();
        for layouts in self.dialect.all().filter_map(|it| it.layouts.as_ref()) {
            let entities = names.iter().filter_map(|it| layouts.schema.entity_id(it));
            let entities: Vec<EntityId> = entities.collect();
            let is_wanted = |layout: &Layout| entities.iter().any(|&entity| layout.is_a(entity));
            kinds.extend(kinds_where(Some(layouts), &is_wanted));
        }

        // A file that has none of them spares the walk over the blocks.
        let found = if kinds.is_empty() {
            None
        } else {
            Some(self.nearest_of_kinds(0, Some(kinds)))
        };
        found.into_iter().flatten()
    }

    /// The instances after this one, in file order.
    pub(crate) fn following(
        &self,
        located: Located<'_>,
    ) -> impl Iterator<Item = Located<'_>> + use<'_> {
        let offset = located.name.start;
        let blocks = self.document.blocks();
        let own = blocks.partition_point(|placed| placed.span().end <= offset);
        instances_in(&blocks[own..], None).skip_while(move |it| it.name.start <= offset)
    }

    /// This instance and those before it, backwards.
    pub(crate) fn up_to(
        &self,
        located: Located<'_>,
    ) -> impl Iterator<Item = Located<'_>> + use<'_> {
        let offset = located.name.start;
        let blocks = self.document.blocks();
        let past_own = blocks.partition_point(|placed| placed.start <= offset);
        let backwards = instances_in(&blocks[..past_own], None).rev();
        backwards.skip_while(move |it| it.name.start > offset)
    }
}

fn kinds_where(layouts: Option<&Layouts>, wanted: &dyn Fn(&Layout) -> bool) -> FxHashSet<Kind> {
    layouts
        .into_iter()
        .flat_map(Layouts::all)
        .filter(|layout| wanted(layout))
        .map(|layout| layout.kind)
        .collect()
}

/// All instances of those blocks that may hold one of `kinds`.
fn instances_in(
    blocks: &[Placed<Facts>],
    kinds: Option<KindSet>,
) -> impl DoubleEndedIterator<Item = Located<'_>> {
    blocks
        .iter()
        .filter(move |placed| kinds.is_none_or(|kinds| placed.facts().kinds.may_share(kinds)))
        .flat_map(Located::all_in)
}

/// Merges two runs that lead away from `offset`. On a tie, the earlier instance comes first.
fn nearest_first<'a>(
    offset: u32,
    before: impl Iterator<Item = Located<'a>>,
    after: impl Iterator<Item = Located<'a>>,
) -> impl Iterator<Item = Located<'a>> {
    let mut before = before.peekable();
    let mut after = after.peekable();

    std::iter::from_fn(move || {
        let (Some(earlier), Some(later)) = (before.peek(), after.peek()) else {
            return before.next().or_else(|| after.next());
        };
        if later.name.start - offset < offset - earlier.name.start {
            after.next()
        } else {
            before.next()
        }
    })
}
