//! Sums up any number of edits as the regions in which two texts differ.

use std::ops::Range;

use crate::Span;

/// Past this many regions they are merged into one, which keeps a huge batch of edits linear.
const MAX_REGIONS: usize = 256;

/// Where a text differs from an earlier version of it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Changes(
    /// In ascending order; no two touch.
    Vec<Region>,
);

/// A stretch of text as it was and as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Region {
    pub old: Span,
    pub new: Span,
}

impl Region {
    /// Where an offset of the old text, between this region and the next, is now.
    pub fn new_offset(self, old_offset: u32) -> u32 {
        old_offset - self.old.end + self.new.end
    }

    /// Where an offset of the new text, between this region and the next, used to be.
    fn old_offset(self, new_offset: u32) -> u32 {
        new_offset - self.new.end + self.old.end
    }
}

impl Changes {
    /// Whether no edit was recorded.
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
        let absorbed = self.regions_to_absorb(span);
        let mut covered = span;
        for region in &self.0[absorbed.clone()] {
            covered = covered.cover(region.new);
        }

        let merged = Region {
            old: Span::new(
                self.old_offset(covered.start, absorbed.start),
                self.old_offset(covered.end, absorbed.end),
            ),
            new: Span::new(covered.start, covered.end - span.len() + len),
        };

        for later in &mut self.0[absorbed.end..] {
            later.new.start = later.new.start - span.len() + len;
            later.new.end = later.new.end - span.len() + len;
        }
        self.0.splice(absorbed, [merged]);
    }

    /// The indices of the regions that become one with an edit of `span`.
    fn regions_to_absorb(&self, span: Span) -> Range<usize> {
        let regions = &self.0;
        if regions.len() >= MAX_REGIONS {
            return 0..regions.len();
        }

        let first = regions.partition_point(|region| region.new.end < span.start);
        let end = regions.partition_point(|region| region.new.start <= span.end);
        first..end
    }

    /// Where an offset used to be that now has so many regions before it.
    fn old_offset(&self, new_offset: u32, regions_before: usize) -> u32 {
        match self.0[..regions_before].last() {
            Some(region) => region.old_offset(new_offset),
            None => new_offset,
        }
    }

    pub(crate) fn regions(&self) -> &[Region] {
        &self.0
    }
}
