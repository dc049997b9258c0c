//! Finds instances of a sort, nearest to an offset first, without visiting the blocks that have none.

use rustc_hash::FxHashSet;

use super::{Db, Located};
use crate::facts::Facts;
use crate::layout::layouts::{Kind, KindSet, Layout};

impl Db {
    /// The trusted instances whose layouts `wanted` admits; with no `wanted`, all instances.
    pub(crate) fn nearest(
        &self,
        offset: u32,
        wanted: Option<&dyn Fn(&Layout) -> bool>,
    ) -> impl Iterator<Item = Located<'_>> + use<'_> {
        let layouts = || self.layouts().into_iter().flat_map(|layouts| layouts.all());
        let kinds: Option<FxHashSet<Kind>> = wanted.map(|wanted| {
            layouts()
                .filter(|layout| wanted(layout))
                .map(|layout| layout.kind)
                .collect()
        });
        let summary: Option<KindSet> = kinds.as_ref().map(|kinds| kinds.iter().copied().collect());
        let instances = move |blocks| {
            let blocks: &[part21_syntax::Placed<Facts>] = blocks;
            let promising = blocks.iter().filter(move |placed| {
                summary.is_none_or(|summary| placed.facts().kinds.may_share(summary))
            });
            promising.flat_map(|placed| {
                placed
                    .facts()
                    .instances
                    .iter()
                    .map(|instance| Located::new(placed, instance))
            })
        };
        let blocks = self.document.blocks();
        let split = blocks.partition_point(|placed| placed.span().end <= offset);
        let mut before = instances(&blocks[..blocks.len().min(split + 1)])
            .rev()
            .filter(move |located| located.name.start < offset)
            .peekable();
        let mut after = instances(&blocks[split..])
            .filter(move |located| located.name.start >= offset)
            .peekable();
        let merged = std::iter::from_fn(move || match (before.peek(), after.peek()) {
            (Some(earlier), Some(later))
                if later.name.start - offset < offset - earlier.name.start =>
            {
                after.next()
            }
            (Some(_), _) => before.next(),
            (None, _) => after.next(),
        });
        merged.filter(move |located| {
            kinds.as_ref().is_none_or(|kinds| {
                located.instance.is_trusted() && kinds.contains(&located.instance.kind)
            })
        })
    }
}
