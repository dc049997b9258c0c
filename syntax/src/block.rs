//! Cuts text into blocks of whole statements, on all cores when there is much of it.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use crate::{Cancel, Parser, Statement};

/// How many blocks make one piece of parallel work.
const BLOCKS_PER_PIECE: usize = 32;

static NEXT_SERIAL: AtomicU64 = AtomicU64::new(0);

/// Turns the statements of a block into whatever its user wants to keep of them.
pub trait Extract: Sync {
    /// What is gathered while a block is read. One builder serves many blocks.
    type Builder: Default;
    /// What is kept of a block.
    type Facts: Send + Sync;

    /// Takes in the next statement, whose spans are relative to the block.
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
    /// What an [`Extract`] kept of the statements.
    pub facts: F,
}

impl<F> Block<F> {
    /// A number that no other block of this process has.
    pub fn serial(&self) -> u64 {
        self.serial
    }

    /// A new block of the same statements.
    pub(crate) fn with_facts(&self, facts: F) -> Block<F> {
        Block {
            serial: NEXT_SERIAL.fetch_add(1, Ordering::Relaxed),
            ends: self.ends.clone(),
            reach: self.reach,
            facts,
        }
    }

    pub(crate) fn len(&self) -> u32 {
        self.ends.last().copied().unwrap_or(0)
    }
}

/// Reads one block after another, with buffers that it reuses.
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

    /// The block at the start of `text`. `is_complete` is asked with its length at each statement.
    pub fn block(&mut self, text: &str, is_complete: impl Fn(usize) -> bool) -> Block<E::Facts> {
        let mut len = 0;
        let mut reach = 0;
        self.ends.clear();

        loop {
            let statement = self.parser.statement(text, len);
            len = statement.extent().end as usize;
            self.extract.statement(&mut self.builder, statement);

            self.ends.push(len as u32);
            reach = reach.max(self.parser.reach());
            if len >= text.len() || is_complete(len) {
                break;
            }
        }

        Block {
            serial: NEXT_SERIAL.fetch_add(1, Ordering::Relaxed),
            ends: self.ends.as_slice().into(),
            reach: reach.clamp(len, text.len() + 1) as u32,
            facts: self.extract.finish(&mut self.builder),
        }
    }
}

/// All blocks of `text`, or `None` once cancelled.
pub(crate) fn cut<E: Extract>(
    text: &str,
    block_size: usize,
    extract: &E,
    cancel: &Cancel,
) -> Option<Vec<Block<E::Facts>>> {
    let pieces = guess_pieces(text, block_size * BLOCKS_PER_PIECE);
    let cut_guessed_piece = |piece: &Range<usize>| {
        let blocks = cut_piece(text, piece.clone(), block_size, extract, cancel);
        cancel.advance(piece.len() as u64);
        blocks
    };

    // A small text does not start the thread pool.
    let guessed_blocks: Vec<_> = if pieces.len() > 1 {
        pieces.par_iter().map(cut_guessed_piece).collect()
    } else {
        pieces.iter().map(cut_guessed_piece).collect()
    };

    let mut all_blocks = Vec::new();
    let mut done = 0;
    for (piece, mut blocks) in pieces.iter().zip(guessed_blocks) {
        // If the piece before ended elsewhere, the guess fell inside a string or a comment.
        if done != piece.start {
            blocks = cut_piece(text, done..piece.end, block_size, extract, cancel);
        }

        for block in &blocks {
            done += block.len() as usize;
        }
        all_blocks.extend(blocks);
    }

    if cancel.is_cancelled() {
        return None;
    }
    Some(all_blocks)
}

/// The blocks of `piece`. The last one runs past it if no statement ends where the piece does.
fn cut_piece<E: Extract>(
    text: &str,
    piece: Range<usize>,
    block_size: usize,
    extract: &E,
    cancel: &Cancel,
) -> Vec<Block<E::Facts>> {
    let mut cutter = Cutter::new(extract);
    let mut blocks = Vec::new();
    let mut start = piece.start;

    while start < piece.end && !cancel.is_cancelled() {
        let wanted_len = block_size.min(piece.end - start);
        let block = cutter.block(&text[start..], |len| len >= wanted_len);
        start += block.len() as usize;
        blocks.push(block);
    }
    blocks
}

/// Parts the text into pieces of at least `piece_size` bytes that are likely whole statements.
fn guess_pieces(text: &str, piece_size: usize) -> Vec<Range<usize>> {
    let mut pieces = Vec::new();
    let mut start = 0;

    while let Some(end) = likely_statement_end(text, start + piece_size) {
        pieces.push(start..end);
        start = end;
    }

    pieces.push(start..text.len());
    pieces
}

/// The offset after the first `;` from `from` on that has an id after it.
fn likely_statement_end(text: &str, from: usize) -> Option<usize> {
    let rest = text.as_bytes().get(from..)?;
    let semicolon = memchr::memchr_iter(b';', rest)
        .find(|&at| rest[at + 1..].trim_ascii_start().starts_with(b"#"))?;
    Some(from + semicolon + 1)
}
