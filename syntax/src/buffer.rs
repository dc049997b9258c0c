//! The document's text, and the mapping between offsets and lines and columns.

mod flat;

use std::borrow::Cow;
use std::sync::Arc;

use ropey::Rope;
use ropey::str_utils::{byte_to_char_idx, byte_to_line_idx};

use crate::Span;
use flat::Flat;

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Utf8,
    Utf16,
    Char,
}

/// Zero-based. Lines end at LF, CRLF and CR.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// Cheap to clone. Every method clamps offsets to the text and to character boundaries.
#[derive(Clone)]
pub struct Buffer(Text);

#[derive(Clone)]
enum Text {
    Rope(Rope),
    /// Text that is read once needs no second copy; it becomes a rope when an edit calls for one.
    Flat(Arc<Flat>),
}

impl Buffer {
    pub fn flat(text: String) -> Buffer {
        Buffer(Text::Flat(Arc::new(Flat::new(text))))
    }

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

    pub fn len(&self) -> u32 {
        match &self.0 {
            Text::Rope(rope) => rope.len_bytes() as u32,
            Text::Flat(flat) => flat.text.len() as u32,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The nearest character boundary at or before `offset`.
    pub fn floor(&self, offset: u32) -> u32 {
        let offset = offset.min(self.len()) as usize;
        let (chunk, start) = match &self.0 {
            Text::Rope(rope) => {
                let (chunk, start, ..) = rope.chunk_at_byte(offset);
                (chunk, start)
            }
            Text::Flat(flat) => (flat.text.as_str(), 0),
        };
        (start..=offset)
            .rev()
            .find(|at| chunk.is_char_boundary(at - start))
            .unwrap_or(start) as u32
    }

    pub fn clamp(&self, span: Span) -> Span {
        let end = self.floor(span.end);
        Span::new(self.floor(span.start).min(end), end)
    }

    pub fn slice(&self, span: Span) -> Cow<'_, str> {
        let range = self.clamp(span).range();
        match &self.0 {
            Text::Rope(rope) => rope.byte_slice(range).into(),
            Text::Flat(flat) => Cow::Borrowed(&flat.text[range]),
        }
    }

    pub fn text(&self) -> Cow<'_, str> {
        self.slice(Span::new(0, self.len()))
    }

    pub fn replace(&mut self, span: Span, text: &str) {
        let range = self.clamp(span).range();
        let mut rope = match std::mem::replace(&mut self.0, Text::Rope(Rope::new())) {
            Text::Rope(rope) => rope,
            flat => Buffer(flat).as_rope().clone(),
        };
        let (start, end) = (rope.byte_to_char(range.start), rope.byte_to_char(range.end));
        rope.remove(start..end);
        rope.insert(start, text);
        self.0 = Text::Rope(rope);
    }

    pub fn line_count(&self) -> u32 {
        match &self.0 {
            Text::Rope(rope) => rope.len_lines() as u32,
            Text::Flat(flat) => flat.line_of(flat.text.len()) + 1,
        }
    }

    pub fn line_of(&self, offset: u32) -> u32 {
        let offset = offset.min(self.len());
        match &self.0 {
            Text::Rope(rope) => rope.byte_to_line(offset as usize) as u32,
            Text::Flat(flat) => flat.line_of(offset as usize),
        }
    }

    /// The end of the text for a line past the last.
    pub fn line_start(&self, line: u32) -> u32 {
        match &self.0 {
            Text::Rope(rope) => rope.line_to_byte(line.min(self.line_count()) as usize) as u32,
            Text::Flat(flat) => flat.line_start(line),
        }
    }

    /// A line without its line break.
    pub fn line_span(&self, line: u32) -> Span {
        let (start, end) = (
            self.line_start(line),
            self.line_start(line.saturating_add(1)),
        );
        let tail = self.slice(Span::new(end.saturating_sub(2).max(start), end));
        let ending = tail.len() - tail.trim_end_matches(['\n', '\r']).len();
        Span::new(start, end - ending as u32)
    }

    /// The line break that the text's first line ends with; LF if it has none.
    pub fn line_ending(&self) -> &'static str {
        let end = self.line_span(0).end;
        let ending = self.slice(Span::new(end, end.saturating_add(3)));
        ["\r\r\n", "\r\n", "\r"]
            .into_iter()
            .find(|known| ending.starts_with(known))
            .unwrap_or("\n")
    }

    fn units_before(&self, offset: u32, unit: Unit) -> u32 {
        match (unit, &self.0) {
            (Unit::Utf8, _) => offset,
            (Unit::Char, Text::Flat(flat)) => flat.chars_before(offset as usize),
            (Unit::Char, Text::Rope(rope)) => rope.byte_to_char(offset as usize) as u32,
            (Unit::Utf16, _) => {
                let rope = self.as_rope();
                let (chunk, start, chars, _) = rope.chunk_at_byte(offset as usize);
                rope.char_to_utf16_cu(chars + byte_to_char_idx(chunk, offset as usize - start))
                    as u32
            }
        }
    }

    /// One descent of the rope, which does for an offset whose line starts in the same chunk.
    fn position_in_chunk(&self, offset: u32, unit: Unit) -> Option<Position> {
        let Text::Rope(rope) = &self.0 else {
            return None;
        };
        let (chunk, start, _, lines) = rope.get_chunk_at_byte(offset as usize)?;
        let (before, after) = chunk.split_at_checked(offset as usize - start)?;
        let line_start = memchr::memrchr2(b'\n', b'\r', before.as_bytes())
            .filter(|_| !(before.ends_with('\r') && after.starts_with('\n')))?
            + 1;
        let column = match (unit, &before[line_start..]) {
            (Unit::Utf16, text) if !text.is_ascii() => text.encode_utf16().count(),
            (Unit::Char, text) => text.chars().count(),
            (_, text) => text.len(),
        };
        Some(Position {
            line: (lines + byte_to_line_idx(chunk, line_start)) as u32,
            column: column as u32,
        })
    }

    pub fn position(&self, offset: u32, unit: Unit) -> Position {
        if let Some(position) = self.position_in_chunk(offset, unit) {
            return position;
        }
        let offset = self.floor(offset);
        let line = self.line_of(offset);
        Position {
            line,
            column: self.units_before(offset, unit)
                - self.units_before(self.line_start(line), unit),
        }
    }

    /// A column past the line's end means that end, and one inside a character means its start.
    pub fn offset(&self, position: Position, unit: Unit) -> u32 {
        let line = self.line_span(position.line);
        let wanted = self
            .units_before(line.start, unit)
            .saturating_add(position.column);
        if wanted >= self.units_before(line.end, unit) {
            return line.end;
        }
        match unit {
            Unit::Utf8 => self.floor(wanted),
            Unit::Char => self.as_rope().char_to_byte(wanted as usize) as u32,
            Unit::Utf16 => self
                .as_rope()
                .char_to_byte(self.as_rope().utf16_cu_to_char(wanted as usize))
                as u32,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "a🔧é\r\nb\u{2028}\rc\n";

    #[test]
    fn positions_in_each_unit() {
        for buffer in [Buffer::flat(TEXT.into()), Buffer::rope(TEXT)] {
            for (unit, column) in [(Unit::Utf8, 7), (Unit::Utf16, 4), (Unit::Char, 3)] {
                assert_eq!(buffer.position(7, unit), Position { line: 0, column });
                assert_eq!(buffer.offset(Position { line: 0, column }, unit), 7);
            }
            assert_eq!(buffer.line_count(), 4);
            assert_eq!(buffer.slice(buffer.line_span(1)), "b\u{2028}");
            assert_eq!(buffer.line_ending(), "\r\n");
        }
    }

    #[test]
    fn a_long_flat_text_agrees_with_its_rope() {
        let mut random = fastrand::Rng::with_seed(1);
        let text: String = (0..12_000)
            .map(|_| random.choice(["a", "é", "🔧", "\r", "\n", "\r\n"]).unwrap())
            .collect();
        let (flat, rope) = (Buffer::flat(text.clone()), Buffer::rope(&text));
        assert_eq!(flat.line_count(), rope.line_count());
        for at in 0..=flat.len() {
            for unit in [Unit::Utf8, Unit::Utf16, Unit::Char] {
                assert_eq!(
                    flat.position(at, unit),
                    rope.position(at, unit),
                    "offset {at}"
                );
            }
            assert_eq!(
                (flat.line_of(at), flat.line_start(at)),
                (rope.line_of(at), rope.line_start(at)),
                "{at}"
            );
        }
    }

    #[test]
    fn positions_out_of_range_are_clamped() {
        for buffer in [Buffer::flat(TEXT.into()), Buffer::rope(TEXT)] {
            assert_eq!(
                buffer.offset(Position { line: 0, column: 2 }, Unit::Utf16),
                1
            );
            assert_eq!(
                buffer.offset(Position { line: 0, column: 3 }, Unit::Utf8),
                1
            );
            assert_eq!(
                buffer.offset(
                    Position {
                        line: 0,
                        column: u32::MAX
                    },
                    Unit::Utf16
                ),
                7
            );
            assert_eq!(
                buffer.offset(
                    Position {
                        line: u32::MAX,
                        column: 0
                    },
                    Unit::Char
                ),
                buffer.len()
            );
        }
    }
}
