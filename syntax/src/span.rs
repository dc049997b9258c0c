//! Byte ranges and replacements.

use std::ops::Range;

/// A half-open range of bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub const fn new(start: u32, end: u32) -> Span {
        Span { start, end }
    }

    pub const fn empty(offset: u32) -> Span {
        Span::new(offset, offset)
    }

    /// Texts are at most [`MAX_LEN`](crate::MAX_LEN) bytes, so their offsets fit.
    pub const fn of(start: usize, end: usize) -> Span {
        Span::new(start as u32, end as u32)
    }

    pub const fn len(self) -> u32 {
        self.end.saturating_sub(self.start)
    }

    pub const fn is_empty(self) -> bool {
        self.end <= self.start
    }

    pub const fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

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

    pub fn cover(self, other: Span) -> Span {
        Span::new(self.start.min(other.start), self.end.max(other.end))
    }
}

/// Replaces a span of text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn replace(span: Span, text: impl Into<String>) -> Edit {
        Edit {
            span,
            text: text.into(),
        }
    }

    pub fn insert(offset: u32, text: impl Into<String>) -> Edit {
        Edit::replace(Span::empty(offset), text)
    }

    pub fn delete(span: Span) -> Edit {
        Edit::replace(span, "")
    }

    /// Applies edits that all refer to `text`, in any order. One that overlaps an earlier one is left out.
    pub fn apply_all(text: &str, edits: &[Edit]) -> String {
        let mut sorted: Vec<&Edit> = edits.iter().collect();
        sorted.sort_by_key(|edit| edit.span);
        let mut result = String::with_capacity(text.len());
        let mut done = 0;
        for edit in sorted {
            let range = edit.span.range();
            if let (Some(kept), Some(_)) = (text.get(done..range.start), text.get(range.clone())) {
                result.push_str(kept);
                result.push_str(&edit.text);
                done = range.end;
            }
        }
        result.push_str(&text[done..]);
        result
    }
}
