//! The document's text, and the mapping between offsets and lines and columns.

mod flat;

use std::borrow::Cow;
use std::sync::Arc;

use ropey::Rope;
use ropey::str_utils::{byte_to_char_idx, byte_to_line_idx};

use crate::Span;
use flat::Flat;

/// A CRLF that has gone through a second conversion from LF to CRLF.
const DOUBLED_CRLF: &str = "\r\r\n";

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// Bytes.
    Utf8,
    /// UTF-16 code units, as LSP does by default.
    Utf16,
    /// Unicode characters.
    Char,
}

/// A place in a text. Lines end at LF, CRLF and CR.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// Starts at 0.
    pub line: u32,
    /// Starts at 0, and counts in some [`Unit`].
    pub column: u32,
}

/// A text that is cheap to clone.
///
/// Every method clamps offsets to the text and to character boundaries.
#[derive(Clone)]
pub struct Buffer(Text);

#[derive(Clone)]
enum Text {
    Rope(Rope),
    /// Text that is read once needs no second copy; it becomes a rope when an edit calls for one.
    Flat(Arc<Flat>),
}

impl Buffer {
    /// A buffer for a text that is read once, which it takes over without a copy.
    pub fn flat(text: String) -> Buffer {
        Buffer(Text::Flat(Arc::new(Flat::new(text))))
    }

    /// A buffer for a text that will be edited.
    pub fn rope(text: &str) -> Buffer {
        Buffer(Text::Rope(Rope::from_str(text)))
    }

    fn as_rope(&self) -> &Rope {
        match &self.0 {
            Text::Rope(rope) => rope,
            Text::Flat(flat) => flat.rope(),
        }
    }

    /// The same text as a rope, which lets go of the flat copy.
    pub fn to_rope(&self) -> Buffer {
        Buffer(Text::Rope(self.as_rope().clone()))
    }

    /// The length in bytes.
    pub fn len(&self) -> u32 {
        match &self.0 {
            Text::Rope(rope) => rope.len_bytes() as u32,
            Text::Flat(flat) => flat.text.len() as u32,
        }
    }

    /// Whether there is no text.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The nearest character boundary at or before `offset`.
    pub fn floor(&self, offset: u32) -> u32 {
        let offset = offset.min(self.len()) as usize;
        let (chunk, chunk_start) = match &self.0 {
            Text::Rope(rope) => {
                let (chunk, chunk_start, ..) = rope.chunk_at_byte(offset);
                (chunk, chunk_start)
            }
            Text::Flat(flat) => (flat.text.as_str(), 0),
        };

        let mut offset_in_chunk = offset - chunk_start;
        while !chunk.is_char_boundary(offset_in_chunk) {
            offset_in_chunk -= 1;
        }
        (chunk_start + offset_in_chunk) as u32
    }

    /// `span` with both ends moved back into the text and onto character boundaries.
    pub fn clamp(&self, span: Span) -> Span {
        let end = self.floor(span.end);
        Span::new(self.floor(span.start).min(end), end)
    }

    /// The text of `span`. From a rope it may be a copy.
    pub fn slice(&self, span: Span) -> Cow<'_, str> {
        let range = self.clamp(span).range();
        match &self.0 {
            Text::Rope(rope) => rope.byte_slice(range).into(),
            Text::Flat(flat) => Cow::Borrowed(&flat.text[range]),
        }
    }

    /// The whole text. From a rope it may be a copy.
    pub fn text(&self) -> Cow<'_, str> {
        self.slice(Span::new(0, self.len()))
    }

    /// Puts `text` in the place of `span`. Clones of the buffer keep their text.
    pub fn replace(&mut self, span: Span, text: &str) {
        let range = self.clamp(span).range();

        // The rope is taken out, not cloned, so that it can be edited in place.
        let mut rope = match std::mem::replace(&mut self.0, Text::Rope(Rope::new())) {
            Text::Rope(rope) => rope,
            Text::Flat(flat) => flat.rope().clone(),
        };

        let start = rope.byte_to_char(range.start);
        let end = rope.byte_to_char(range.end);
        rope.remove(start..end);
        rope.insert(start, text);
        self.0 = Text::Rope(rope);
    }

    /// One more than the number of line breaks.
    pub fn line_count(&self) -> u32 {
        match &self.0 {
            Text::Rope(rope) => rope.len_lines() as u32,
            Text::Flat(flat) => flat.line_of(flat.text.len()) + 1,
        }
    }

    /// The line that holds `offset`, starting at 0.
    pub fn line_of(&self, offset: u32) -> u32 {
        let offset = offset.min(self.len());
        match &self.0 {
            Text::Rope(rope) => rope.byte_to_line(offset as usize) as u32,
            Text::Flat(flat) => flat.line_of(offset as usize),
        }
    }

    /// Where a line starts; the end of the text for a line past the last.
    pub fn line_start(&self, line: u32) -> u32 {
        match &self.0 {
            Text::Rope(rope) => rope.line_to_byte(line.min(self.line_count()) as usize) as u32,
            Text::Flat(flat) => flat.line_start(line),
        }
    }

    /// A line without its line break.
    pub fn line_span(&self, line: u32) -> Span {
        let start = self.line_start(line);
        let end = self.line_start(line.saturating_add(1));

        let tail_start = end.saturating_sub("\r\n".len() as u32).max(start);
        let tail = self.slice(Span::new(tail_start, end));
        let break_len = tail.len() - tail.trim_end_matches(['\n', '\r']).len();
        Span::new(start, end - break_len as u32)
    }

    /// The line break that the text's first line ends with; LF if it has none.
    pub fn line_ending(&self) -> &'static str {
        let start = self.line_span(0).end;
        let end = start.saturating_add(DOUBLED_CRLF.len() as u32);
        let after_line = self.slice(Span::new(start, end));

        [DOUBLED_CRLF, "\r\n", "\r"]
            .into_iter()
            .find(|ending| after_line.starts_with(ending))
            .unwrap_or("\n")
    }

    /// The length of the text before `offset`, in `unit`.
    fn units_before(&self, offset: u32, unit: Unit) -> u32 {
        match (unit, &self.0) {
            (Unit::Utf8, _) => offset,
            (Unit::Char, Text::Flat(flat)) => flat.chars_before(offset as usize),
            (Unit::Char, Text::Rope(rope)) => rope.byte_to_char(offset as usize) as u32,
            (Unit::Utf16, _) => {
                let rope = self.as_rope();
                let (chunk, chunk_start, chars_before, _) = rope.chunk_at_byte(offset as usize);
                let chars_in_chunk = byte_to_char_idx(chunk, offset as usize - chunk_start);
                rope.char_to_utf16_cu(chars_before + chars_in_chunk) as u32
            }
        }
    }

    /// A quick way to a position, with a single look-up in the rope.
    ///
    /// It only works if the line starts in the chunk of the rope that holds `offset`.
    fn position_in_chunk(&self, offset: u32, unit: Unit) -> Option<Position> {
        let Text::Rope(rope) = &self.0 else {
            return None;
        };

        let (chunk, chunk_start, _, lines_before) = rope.get_chunk_at_byte(offset as usize)?;
        let before = chunk.get(..offset as usize - chunk_start)?;
        if splits_crlf(chunk, before.len()) {
            return None;
        }

        let line_start = memchr::memrchr2(b'\n', b'\r', before.as_bytes())? + 1;
        let in_line = &before[line_start..];
        let column = match unit {
            Unit::Utf16 if !in_line.is_ascii() => in_line.encode_utf16().count(),
            Unit::Utf16 | Unit::Utf8 => in_line.len(),
            Unit::Char => in_line.chars().count(),
        };

        Some(Position {
            line: (lines_before + byte_to_line_idx(chunk, line_start)) as u32,
            column: column as u32,
        })
    }

    /// The line and column of `offset`.
    pub fn position(&self, offset: u32, unit: Unit) -> Position {
        if let Some(position) = self.position_in_chunk(offset, unit) {
            return position;
        }

        let offset = self.floor(offset);
        let line = self.line_of(offset);
        let line_start = self.line_start(line);
        let column = self.units_before(offset, unit) - self.units_before(line_start, unit);
        Position { line, column }
    }

    /// The offset of a line and column.
    ///
    /// A column past the line's end means that end, and one inside a character means its start.
    pub fn offset(&self, position: Position, unit: Unit) -> u32 {
        let line = self.line_span(position.line);
        let units_before_line = self.units_before(line.start, unit);
        let units = units_before_line.saturating_add(position.column);
        if units >= self.units_before(line.end, unit) {
            return line.end;
        }

        let chars = match unit {
            Unit::Utf8 => return self.floor(units),
            Unit::Utf16 => self.as_rope().utf16_cu_to_char(units as usize),
            Unit::Char => units as usize,
        };
        self.as_rope().char_to_byte(chars) as u32
    }
}

/// Whether the character boundary `at` lies between a CR and its LF.
fn splits_crlf(text: &str, at: usize) -> bool {
    text[..at].ends_with('\r') && text[at..].starts_with('\n')
}

#[cfg(test)]
mod tests {
    use part21_test_support::sample;
    use proptest::collection::vec;
    use proptest::sample::select;

    use super::*;

    const TEXT: &str = "a🔧é\r\nb\u{2028}\rc\n";

    fn at(line: u32, column: u32) -> Position {
        Position { line, column }
    }

    #[test]
    fn positions_in_each_unit() {
        for buffer in [Buffer::flat(TEXT.into()), Buffer::rope(TEXT)] {
            for (unit, column) in [(Unit::Utf8, 7), (Unit::Utf16, 4), (Unit::Char, 3)] {
                assert_eq!(buffer.position(7, unit), at(0, column));
                assert_eq!(buffer.offset(at(0, column), unit), 7);
            }

            assert_eq!(buffer.line_count(), 4);
            assert_eq!(buffer.slice(buffer.line_span(1)), "b\u{2028}");
            assert_eq!(buffer.line_ending(), "\r\n");
        }
    }

    #[test]
    fn a_long_flat_text_agrees_with_its_rope() {
        let pieces = vec!["a", "é", "🔧", "\r", "\n", "\r\n"];
        let text = sample(vec(select(pieces), 12_000)).concat();
        let flat = Buffer::flat(text.clone());
        let rope = Buffer::rope(&text);

        assert_eq!(flat.line_count(), rope.line_count());
        for line in 0..=flat.line_count() + 1 {
            assert_eq!(flat.line_start(line), rope.line_start(line), "line {line}");
        }

        for offset in 0..=flat.len() {
            assert_eq!(flat.line_of(offset), rope.line_of(offset), "at {offset}");
            for unit in [Unit::Utf8, Unit::Utf16, Unit::Char] {
                let expected = rope.position(offset, unit);
                assert_eq!(flat.position(offset, unit), expected, "at {offset}");
            }
        }
    }

    #[test]
    fn positions_out_of_range_are_clamped() {
        for buffer in [Buffer::flat(TEXT.into()), Buffer::rope(TEXT)] {
            assert_eq!(buffer.offset(at(0, 2), Unit::Utf16), 1);
            assert_eq!(buffer.offset(at(0, 3), Unit::Utf8), 1);
            assert_eq!(buffer.offset(at(0, u32::MAX), Unit::Utf16), 7);
            assert_eq!(buffer.offset(at(u32::MAX, 0), Unit::Char), buffer.len());
        }
    }
}
