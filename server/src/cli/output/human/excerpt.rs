//! The piece of a source line that is shown under a finding.

use std::ops::Range;

use part21_syntax::{Buffer, Span};

use crate::cli::console::printable;
use crate::cli::output::checked::Checked;

/// The most bytes that are shown of a line, which may be as long as the whole file.
pub(super) const MAX_LEN: u32 = 160;

/// Of a longer line, so many bytes are shown before the marked text.
const LEN_BEFORE_MARK: u32 = 50;

/// A line, or the part of it around a span.
pub(super) struct Excerpt {
    /// Safe to print, and with `…` where the line is cut.
    pub text: String,
    /// The bytes of `text` to underline.
    pub marked: Range<usize>,
    /// Where the span starts in the file, counted from 1.
    pub line: usize,
    pub column: usize,
    pub is_cut_at_start: bool,
}

impl Excerpt {
    /// A span over several lines is marked on its first.
    pub fn around(span: Span, checked: &Checked<'_>) -> Excerpt {
        let buffer = checked.buffer;
        let region = checked.region(span);
        let line = buffer.line_span(region.line - 1);

        let shown = buffer.clamp(part_to_show(line, span.start));
        let mark_start = span.start.clamp(shown.start, shown.end);
        let mark_end = span.end.clamp(shown.start, shown.end);
        let is_cut_at_start = shown.start > line.start;

        let mut text = String::new();
        if is_cut_at_start {
            text.push('…');
        }
        text += &printable_slice(buffer, shown.start, mark_start);

        let marked_from = text.len();
        text += &printable_slice(buffer, mark_start, mark_end);
        let marked = marked_from..text.len();

        text += &printable_slice(buffer, mark_end, shown.end);
        if shown.end < line.end {
            text.push('…');
        }

        Excerpt {
            text,
            marked,
            line: region.line as usize,
            column: region.column as usize,
            is_cut_at_start,
        }
    }
}

fn part_to_show(line: Span, mark_start: u32) -> Span {
    if line.len() <= MAX_LEN {
        return line;
    }

    let start = mark_start.saturating_sub(LEN_BEFORE_MARK);
    let end = mark_start.saturating_add(MAX_LEN - LEN_BEFORE_MARK);
    Span::new(start.max(line.start), end.min(line.end))
}

/// A tab becomes one space, since it counts as one column.
fn printable_slice(buffer: &Buffer, start: u32, end: u32) -> String {
    let slice = buffer.slice(Span::new(start, end));
    printable(&slice.replace('\t', " "))
}
