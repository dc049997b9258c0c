//! Cuts text into blocks of whole statements, on all cores when there is much of it.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use crate::{Cancel, Parser, Statement};

/// Turns the statements of a block into whatever its user wants to keep of them.
pub trait Extract: Sync {
    type Builder: Default;
    type Facts: Send + Sync;

    /// Spans are relative to the block.
    fn statement(&self, builder: &mut Self::Builder, statement: Statement<'_>);

    /// Ends a block, leaving the builder ready for the next.
    fn finish(&self, builder: &mut Self::Builder) -> Self::Facts;
}

/// Keeps nothing.
impl Extract for () {
    type Builder = ();
    type Facts = ();

    fn statement(&self, _: &mut (), _: Statement<'_>) {}

    fn finish(&self, _: &mut ()) {}
}

/// A run of whole statements. Nothing in it depends on where it stands in the document.
pub struct Block<F> {
    pub(crate) serial: u64,
    /// Where each statement ends; never empty.
    pub(crate) ends: Box<[u32]>,
    /// The block would parse the same whatever came from this offset on.
    pub(crate) reach: u32,
    pub facts: F,
}

impl<F> Block<F> {
    /// A number that no other block of this process has.
    pub fn serial(&self) -> u64 {
        self.serial
    }

    pub(crate) fn len(&self) -> u32 {
        self.ends.last().copied().unwrap_or(0)
    }
}

pub(crate) struct Cutter<'a, E: Extract> {
    extract: &'a E,
    builder: E::Builder,
    parser: Parser,
    ends: Vec<u32>,
}

impl<'a, E: Extract> Cutter<'a, E> {
    pub fn new(extract: &'a E) -> Self {
        Cutter {
            extract,
            builder: E::Builder::default(),
            parser: Parser::default(),
            ends: Vec::new(),
        }
    }

    /// The block at the start of `text`, which ends with the first statement for whose end `stop` holds.
    pub fn block(&mut self, text: &str, mut stop: impl FnMut(usize) -> bool) -> Block<E::Facts> {
        static SERIAL: AtomicU64 = AtomicU64::new(0);
        let (mut offset, mut reach) = (0, 0);
        self.ends.clear();
        loop {
            let statement = self.parser.statement(text, offset);
            offset = statement.extent().end as usize;
            self.extract.statement(&mut self.builder, statement);
            self.ends.push(offset as u32);
            reach = self.parser.reach().max(reach);
            if offset >= text.len() || stop(offset) {
                break;
            }
        }
        Block {
            serial: SERIAL.fetch_add(1, Ordering::Relaxed),
            ends: self.ends.as_slice().into(),
            reach: reach.max(offset).min(text.len() + 1) as u32,
            facts: self.extract.finish(&mut self.builder),
        }
    }
}

/// How many blocks make one piece of parallel work.
const BLOCKS_PER_PIECE: usize = 32;

/// All blocks of `text`, or `None` once cancelled.
pub(crate) fn cut<E: Extract>(
    text: &str,
    size: usize,
    extract: &E,
    cancel: &Cancel,
) -> Option<Vec<Block<E::Facts>>> {
    let run = |mut start: usize, end: usize| {
        let mut cutter = Cutter::new(extract);
        let mut blocks = Vec::new();
        while start < end && !cancel.is_cancelled() {
            let block = cutter.block(&text[start..], |len| len >= size || start + len >= end);
            start += block.len() as usize;
            blocks.push(block);
        }
        blocks
    };
    let bounds = guess_boundaries(text, size * BLOCKS_PER_PIECE);
    let piece = |pair: &[usize]| {
        let blocks = run(pair[0], pair[1]);
        cancel.advance((pair[1] - pair[0]) as u64);
        blocks
    };
    let pieces: Vec<_> = if bounds.len() > 2 {
        bounds.par_windows(2).map(piece).collect()
    } else {
        vec![piece(&bounds)]
    };
    let mut blocks = Vec::new();
    let mut done = 0;
    for (pair, piece) in bounds.windows(2).zip(pieces) {
        // A guess that fell inside a string or comment is found out here, and its piece is read again.
        let piece = if done == pair[0] {
            piece
        } else {
            run(done, pair[1])
        };
        done += piece
            .iter()
            .map(|block| block.len() as usize)
            .sum::<usize>();
        blocks.extend(piece);
    }
    (!cancel.is_cancelled()).then_some(blocks)
}

/// Offsets about `step` apart that are likely to end a statement, with the text's start and end.
fn guess_boundaries(text: &str, step: usize) -> Vec<usize> {
    let bytes = text.as_bytes();
    let mut bounds = vec![0];
    let mut from = step;
    while let Some(rest) = bytes.get(from..) {
        let is_end = |&at: &usize| rest[at + 1..].trim_ascii_start().starts_with(b"#");
        let Some(at) = memchr::memchr_iter(b';', rest).find(is_end) else {
            break;
        };
        bounds.push(from + at + 1);
        from += at + 1 + step;
    }
    bounds.push(text.len());
    bounds
}
