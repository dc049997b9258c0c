//! Sums up any number of edits as the regions in which two texts differ.

use crate::Span;

/// Regions in ascending order that do not touch, each as it was and as it is.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Changes(Vec<Region>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Region {
    pub old: Span,
    pub new: Span,
}

/// Past this many regions they are merged into one, which keeps a huge batch of edits linear.
const MAX_REGIONS: usize = 256;

impl Changes {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// How many bytes were removed or written.
    pub fn size(&self) -> u64 {
        self.0
            .iter()
            .map(|region| u64::from(region.old.len().max(region.new.len())))
            .sum()
    }

    /// Notes that `span` of the text as it stands after the earlier edits became `len` bytes.
    pub fn record(&mut self, span: Span, len: u32) {
        let (first, last) = if self.0.len() < MAX_REGIONS {
            (
                self.0.partition_point(|region| region.new.end < span.start),
                self.0
                    .partition_point(|region| region.new.start <= span.end),
            )
        } else {
            (0, self.0.len())
        };
        let covered = self.0[first..last]
            .iter()
            .fold(span, |all, region| all.cover(region.new));
        let to_old = |offset: u32, regions_before: usize| match regions_before.checked_sub(1) {
            Some(index) => offset - self.0[index].new.end + self.0[index].old.end,
            None => offset,
        };
        let old = Span::new(to_old(covered.start, first), to_old(covered.end, last));
        let moved = |offset: u32| offset - span.len() + len;
        for later in &mut self.0[last..] {
            later.new = Span::new(moved(later.new.start), moved(later.new.end));
        }
        self.0.splice(
            first..last,
            [Region {
                old,
                new: Span::new(covered.start, moved(covered.end)),
            }],
        );
    }

    pub(crate) fn regions(&self) -> &[Region] {
        &self.0
    }
}
