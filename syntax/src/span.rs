//! Byte ranges and replacements.

use std::ops::Range;

/// A half-open range of bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The offset of the first byte.
    pub start: u32,
    /// The offset after the last byte.
    pub end: u32,
}

impl Span {
    /// The bytes from `start` up to `end`.
    pub const fn new(start: u32, end: u32) -> Span {
        Span { start, end }
    }

    /// The place before the byte at `offset`.
    pub const fn empty(offset: u32) -> Span {
        Span::new(offset, offset)
    }

    /// A span from `usize` offsets, which fit since a text has at most [`MAX_LEN`](crate::MAX_LEN)
    /// bytes.
    pub const fn of(start: usize, end: usize) -> Span {
        Span::new(start as u32, end as u32)
    }

    /// The number of bytes.
    pub const fn len(self) -> u32 {
        self.end.saturating_sub(self.start)
    }

    /// Whether it holds no byte.
    pub const fn is_empty(self) -> bool {
        self.end <= self.start
    }

    /// The span as an index into a `str`.
    pub const fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The span moved on by `base`, as from a block's offsets to the document's.
    pub const fn shifted(self, base: u32) -> Span {
        Span::new(self.start + base, self.end + base)
    }

    /// Whether a cursor at `offset` is in the span or at either end.
    pub const fn touches(self, offset: u32) -> bool {
        self.start <= offset && offset <= self.end
    }

    /// Whether the spans overlap or meet.
    pub const fn meets(self, other: Span) -> bool {
        self.start <= other.end && other.start <= self.end
    }

    /// The smallest span that holds both.
    pub fn cover(self, other: Span) -> Span {
        Span::new(self.start.min(other.start), self.end.max(other.end))
    }
}

/// Replaces a span of text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    /// What is replaced.
    pub span: Span,
    /// What takes its place.
    pub text: String,
}

impl Edit {
    /// An edit that puts `text` in the place of `span`.
    pub fn replace(span: Span, text: impl Into<String>) -> Edit {
        Edit {
            span,
            text: text.into(),
        }
    }

    /// An edit that removes nothing.
    pub fn insert(offset: u32, text: impl Into<String>) -> Edit {
        Edit::replace(Span::empty(offset), text)
    }

    /// An edit that writes nothing.
    pub fn delete(span: Span) -> Edit {
        Edit::replace(span, "")
    }

    /// Applies edits that all refer to `text`, in any order.
    ///
    /// An edit is left out if it overlaps an earlier one, or is no range of whole characters.
    pub fn apply_all(text: &str, edits: &[Edit]) -> String {
        let mut sorted: Vec<&Edit> = edits.iter().collect();
        sorted.sort_by_key(|edit| edit.span);

        let mut result = String::with_capacity(text.len());
        let mut done = 0;
        for edit in sorted {
            let range = edit.span.range();
            if range.start < done || text.get(range.clone()).is_none() {
                continue;
            }

            result.push_str(&text[done..range.start]);
            result.push_str(&edit.text);
            done = range.end;
        }

        result.push_str(&text[done..]);
        result
    }
}
