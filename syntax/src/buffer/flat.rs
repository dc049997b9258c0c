//! Text in one piece, with lines and characters counted only if somebody asks.

use std::sync::OnceLock;

use rayon::prelude::*;
use ropey::Rope;
use ropey::str_utils::{byte_to_char_idx, byte_to_line_idx, line_to_byte_idx};

/// The bytes between marks. A look-up counts through at most so many, even on a huge line.
const STRIDE: usize = 4096;

/// What comes before a place that splits no character and no CRLF.
#[derive(Clone, Copy, Default)]
struct Mark {
    bytes: u32,
    chars: u32,
    lines: u32,
}

pub(super) struct Flat {
    pub text: String,
    /// The first is at the start of the text, and the last at its end.
    marks: OnceLock<Vec<Mark>>,
    rope: OnceLock<Rope>,
}

impl Flat {
    pub fn new(text: String) -> Flat {
        Flat {
            text,
            marks: OnceLock::new(),
            rope: OnceLock::new(),
        }
    }

    pub fn rope(&self) -> &Rope {
        self.rope.get_or_init(|| Rope::from_str(&self.text))
    }

    fn marks(&self) -> &[Mark] {
        if let Some(marks) = self.marks.get() {
            return marks;
        }
        // Not under the cell's lock: a pool thread that waits here may be handed work that needs the marks too.
        let text = &self.text;
        let is_clean = |&at: &usize| {
            text.is_char_boundary(at)
                && !(text[..at].ends_with('\r') && text[at..].starts_with('\n'))
        };
        let boundary = |index: usize| {
            (index * STRIDE..text.len())
                .find(is_clean)
                .unwrap_or(text.len())
        };
        let measure = |index: usize| {
            let piece = &text[boundary(index)..boundary(index + 1)];
            let chars = if piece.is_ascii() {
                piece.len()
            } else {
                piece.chars().count()
            };
            [piece.len(), chars, line_breaks(piece.as_bytes())].map(|count| count as u32)
        };
        let pieces = 0..text.len().div_ceil(STRIDE);
        let sizes: Vec<_> = if pieces.len() < 256 {
            pieces.map(measure).collect()
        } else {
            pieces.into_par_iter().map(measure).collect()
        };
        let totals = sizes
            .into_iter()
            .scan(Mark::default(), |mark, [bytes, chars, lines]| {
                *mark = Mark {
                    bytes: mark.bytes + bytes,
                    chars: mark.chars + chars,
                    lines: mark.lines + lines,
                };
                Some(*mark)
            });
        self.marks
            .get_or_init(|| std::iter::once(Mark::default()).chain(totals).collect())
    }

    /// The last mark that `is_before` holds for, or else the first, with the text from there to the next.
    fn piece(&self, is_before: impl Fn(&Mark) -> bool) -> (Mark, &str) {
        let marks = self.marks();
        let index = marks.partition_point(is_before).saturating_sub(1);
        let end = marks
            .get(index + 1)
            .map_or(self.text.len(), |next| next.bytes as usize);
        (marks[index], &self.text[marks[index].bytes as usize..end])
    }

    pub fn chars_before(&self, offset: usize) -> u32 {
        let (mark, piece) = self.piece(|mark| mark.bytes as usize <= offset);
        mark.chars + byte_to_char_idx(piece, offset - mark.bytes as usize) as u32
    }

    pub fn line_of(&self, offset: usize) -> u32 {
        let (mark, piece) = self.piece(|mark| mark.bytes as usize <= offset);
        mark.lines + byte_to_line_idx(piece, offset - mark.bytes as usize) as u32
    }

    pub fn line_start(&self, line: u32) -> u32 {
        let (mark, piece) = self.piece(|mark| mark.lines < line);
        mark.bytes + line_to_byte_idx(piece, (line - mark.lines) as usize) as u32
    }
}

fn line_breaks(bytes: &[u8]) -> usize {
    let count = |byte| memchr::memchr_iter(byte, bytes).count();
    let (line_feeds, returns) = (count(b'\n'), count(b'\r'));
    let pairs = bytes.iter().zip(bytes.get(1..).unwrap_or_default());
    // A narrow sum lets this vectorise; a piece is far too short to overflow it.
    let both: u16 = if returns == 0 {
        0
    } else {
        pairs
            .map(|(&first, &second)| u16::from((first == b'\r') & (second == b'\n')))
            .sum()
    };
    line_feeds + returns - usize::from(both)
}
