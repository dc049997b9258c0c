//! Text in one piece, with lines and characters counted only if somebody asks.

use std::sync::OnceLock;

use rayon::prelude::*;
use ropey::Rope;
use ropey::str_utils::{byte_to_char_idx, byte_to_line_idx, line_to_byte_idx};

use super::splits_crlf;

/// The bytes between checkpoints. A look-up counts through at most so many, even on a huge line.
const STRIDE: usize = 4096;

/// Fewer stretches than this are counted faster than threads can be woken for them.
const MIN_PARALLEL_STRETCHES: usize = 256;

/// How much a part of the text holds.
#[derive(Clone, Copy, Default)]
struct Counts {
    bytes: u32,
    chars: u32,
    line_breaks: u32,
}

pub(super) struct Flat {
    pub text: String,
    /// What comes before each checkpoint. The first is at the start of the text, and the last at
    /// its end. The text between two is a stretch.
    checkpoints: OnceLock<Vec<Counts>>,
    rope: OnceLock<Rope>,
}

impl Flat {
    pub fn new(text: String) -> Flat {
        Flat {
            text,
            checkpoints: OnceLock::new(),
            rope: OnceLock::new(),
        }
    }

    pub fn rope(&self) -> &Rope {
        self.rope.get_or_init(|| Rope::from_str(&self.text))
    }

    pub fn chars_before(&self, offset: usize) -> u32 {
        let (before, stretch) = self.stretch(|before| before.bytes as usize <= offset);
        before.chars + byte_to_char_idx(stretch, offset - before.bytes as usize) as u32
    }

    pub fn line_of(&self, offset: usize) -> u32 {
        let (before, stretch) = self.stretch(|before| before.bytes as usize <= offset);
        before.line_breaks + byte_to_line_idx(stretch, offset - before.bytes as usize) as u32
    }

    pub fn line_start(&self, line: u32) -> u32 {
        let (before, stretch) = self.stretch(|before| before.line_breaks < line);
        before.bytes + line_to_byte_idx(stretch, (line - before.line_breaks) as usize) as u32
    }

    /// The last checkpoint that `is_before` holds for, or else the first, with its stretch.
    fn stretch(&self, is_before: impl Fn(&Counts) -> bool) -> (Counts, &str) {
        let checkpoints = self.checkpoints();
        let index = checkpoints.partition_point(is_before).saturating_sub(1);

        let start = checkpoints[index].bytes as usize;
        let end = match checkpoints.get(index + 1) {
            Some(next) => next.bytes as usize,
            None => self.text.len(),
        };
        (checkpoints[index], &self.text[start..end])
    }

    fn checkpoints(&self) -> &[Counts] {
        if let Some(checkpoints) = self.checkpoints.get() {
            return checkpoints;
        }

        // Counting under the cell's lock could deadlock: while a pool thread waits for the count,
        // it may be handed other work that needs the checkpoints too.
        let checkpoints = count_checkpoints(&self.text);
        self.checkpoints.get_or_init(|| checkpoints)
    }
}

fn count_checkpoints(text: &str) -> Vec<Counts> {
    let indices = 0..text.len().div_ceil(STRIDE);
    let count = |index| count_stretch(text, index);
    let stretches: Vec<Counts> = if indices.len() < MIN_PARALLEL_STRETCHES {
        indices.map(count).collect()
    } else {
        indices.into_par_iter().map(count).collect()
    };

    let mut total = Counts::default();
    let mut checkpoints = Vec::with_capacity(stretches.len() + 1);
    checkpoints.push(total);
    for stretch in stretches {
        total.bytes += stretch.bytes;
        total.chars += stretch.chars;
        total.line_breaks += stretch.line_breaks;
        checkpoints.push(total);
    }
    checkpoints
}

fn count_stretch(text: &str, index: usize) -> Counts {
    let stretch = &text[checkpoint_offset(text, index)..checkpoint_offset(text, index + 1)];
    let chars = if stretch.is_ascii() {
        stretch.len()
    } else {
        stretch.chars().count()
    };

    Counts {
        bytes: stretch.len() as u32,
        chars: chars as u32,
        line_breaks: count_line_breaks(stretch.as_bytes()) as u32,
    }
}

/// A checkpoint splits no character and no CRLF.
fn checkpoint_offset(text: &str, index: usize) -> usize {
    (index * STRIDE..text.len())
        .find(|&at| text.is_char_boundary(at) && !splits_crlf(text, at))
        .unwrap_or(text.len())
}

fn count_line_breaks(stretch: &[u8]) -> usize {
    let line_feeds = memchr::memchr_iter(b'\n', stretch).count();
    let returns = memchr::memchr_iter(b'\r', stretch).count();
    if returns == 0 {
        return line_feeds;
    }

    // A narrow sum and `&` let this vectorise. A stretch is far too short to overflow the sum.
    let pairs = stretch.iter().zip(&stretch[1..]);
    let crlfs: u16 = pairs
        .map(|(&first, &second)| u16::from((first == b'\r') & (second == b'\n')))
        .sum();
    line_feeds + returns - usize::from(crlfs)
}
