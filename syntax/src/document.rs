//! An immutable text with its blocks. An edit makes a new document that shares the untouched ones.

mod facts;
mod reparse;
mod trees;

use std::sync::Arc;

use crate::block::{self, Block, Extract};
use crate::tree::TreeCache;
use crate::{Buffer, Cancel, OwnedStatement, Parser, Span, Statement};
pub use reparse::Replaced;

/// The usual size of a block in bytes: about 0.1 ms to parse again, and 1 ms to build a tree for.
pub const BLOCK_SIZE: usize = 16 * 1024;

/// The index of a slot that holds no block.
const FREE: u32 = u32::MAX;

/// Names a block within a document for as long as edits leave it alone; then the number is reused.
///
/// Unlike a block's index, it stays the same when blocks come and go before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BlockSlot(pub u32);

/// A block at its place in a document.
pub struct Placed<F> {
    /// The offset in the document that the block's own offsets are relative to.
    pub start: u32,
    /// The block's name in this document.
    pub slot: BlockSlot,
    // These two are copied from the block, so that a pass over all blocks stays in one array.
    len: u32,
    reach: u32,
    /// Shared with the other versions of the document.
    pub block: Arc<Block<F>>,
}

// A derived `Clone` would ask for `F: Clone`.
impl<F> Clone for Placed<F> {
    fn clone(&self) -> Self {
        Placed {
            block: Arc::clone(&self.block),
            ..*self
        }
    }
}

impl<F> Placed<F> {
    fn new(start: u32, slot: BlockSlot, block: Block<F>) -> Placed<F> {
        Placed {
            start,
            slot,
            len: block.len(),
            reach: block.reach,
            block: Arc::new(block),
        }
    }

    /// The text of the document that the block covers.
    pub fn span(&self) -> Span {
        Span::new(self.start, self.start + self.len)
    }

    /// What an [`Extract`] kept of the block.
    pub fn facts(&self) -> &F {
        &self.block.facts
    }
}

/// A text cut into blocks of statements, with facts of type `F` about each block.
pub struct Document<F = ()> {
    buffer: Buffer,
    blocks: Vec<Placed<F>>,
    /// For each slot, the index of its block, or [`FREE`].
    index_by_slot: Vec<u32>,
    block_size: usize,
    trees: Arc<TreeCache>,
}

impl Document {
    /// A document with a tree and no facts.
    pub fn parse(text: &str) -> Document {
        let blocks = block::cut(text, BLOCK_SIZE, &(), &Cancel::default()).unwrap_or_default();
        Document::from_blocks(Buffer::rope(text), blocks, BLOCK_SIZE)
    }
}

impl<F: Send + Sync> Document<F> {
    /// Parses `buffer`, of at most [`MAX_LEN`](crate::MAX_LEN) bytes; `None` once cancelled.
    pub fn open<E: Extract<Facts = F>>(
        buffer: Buffer,
        block_size: usize,
        extract: &E,
        cancel: &Cancel,
    ) -> Option<Document<F>> {
        let block_size = block_size.max(1);
        let blocks = block::cut(&buffer.text(), block_size, extract, cancel)?;
        Some(Document::from_blocks(buffer, blocks, block_size))
    }

    fn from_blocks(buffer: Buffer, blocks: Vec<Block<F>>, block_size: usize) -> Document<F> {
        let mut placed_blocks = Vec::with_capacity(blocks.len());
        let mut start = 0;
        for (index, block) in blocks.into_iter().enumerate() {
            let placed = Placed::new(start, BlockSlot(index as u32), block);
            start += placed.len;
            placed_blocks.push(placed);
        }

        Document {
            buffer,
            index_by_slot: (0..placed_blocks.len() as u32).collect(),
            blocks: placed_blocks,
            block_size,
            trees: Arc::default(),
        }
    }
}

impl<F> Document<F> {
    /// The text.
    pub fn buffer(&self) -> &Buffer {
        &self.buffer
    }

    /// Swaps the buffer for one with the same text.
    pub fn set_buffer(&mut self, buffer: Buffer) {
        self.buffer = buffer;
    }

    /// The blocks in the order of the text, which they cover without gaps.
    pub fn blocks(&self) -> &[Placed<F>] {
        &self.blocks
    }

    /// One more than the highest slot.
    pub fn slot_count(&self) -> usize {
        self.index_by_slot.len()
    }

    /// The index among [`Document::blocks`] of the block in `slot`; past the end for a free slot.
    pub fn index_of(&self, slot: BlockSlot) -> usize {
        let index = self.index_by_slot.get(slot.0 as usize);
        index.copied().unwrap_or(FREE) as usize
    }

    /// The block in `slot`, unless that is free.
    pub fn block(&self, slot: BlockSlot) -> Option<&Placed<F>> {
        self.blocks.get(self.index_of(slot))
    }

    /// The blocks that overlap or meet `span`.
    pub fn blocks_in(&self, span: Span) -> &[Placed<F>] {
        let blocks = &self.blocks;
        let first = blocks.partition_point(|placed| placed.span().end < span.start);
        let end = blocks.partition_point(|placed| placed.start <= span.end);
        &blocks[first..end.max(first)]
    }

    /// Parses a block again without building a tree. Spans are relative to the block.
    pub fn for_each_statement(&self, placed: &Placed<F>, mut visit: impl FnMut(Statement<'_>)) {
        let text = self.buffer.slice(placed.span());
        let mut parser = Parser::default();
        let mut start = 0;

        for &end in &placed.block.ends {
            visit(parser.known_statement(&text[..end as usize], start));
            start = end as usize;
        }
    }

    /// The extent that holds the byte at `offset`: a statement with the trivia before it.
    pub fn extent_at(&self, offset: u32) -> Option<Span> {
        let blocks = &self.blocks;
        let placed = blocks.get(blocks.partition_point(|placed| placed.span().end <= offset))?;

        let ends = &placed.block.ends;
        let index = ends.partition_point(|&end| placed.start + end <= offset);
        let start = if index == 0 { 0 } else { ends[index - 1] };
        let end = *ends.get(index)?;
        Some(Span::new(start, end).shifted(placed.start))
    }

    /// Parses the statement of [`Document::extent_at`] again, without building a tree.
    pub fn read_statement(&self, offset: u32) -> Option<OwnedStatement> {
        let extent = self.extent_at(offset)?;
        let text = self.buffer.slice(extent).into_owned();
        Some(Parser::owned(text, extent.start))
    }
}
