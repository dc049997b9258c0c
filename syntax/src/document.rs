//! An immutable text with its blocks. An edit makes a new document that shares the untouched ones.

use std::sync::Arc;

use rowan::{GreenNode, Language};

use crate::block::{self, Block, Cutter, Extract};
use crate::tree::{self, TreeCache};
use crate::{
    Buffer, Cancel, Changes, OwnedStatement, Parser, Part21, Span, Statement, SyntaxKind,
    SyntaxNode, ast,
};

/// The usual size of a block in bytes: about 0.1 ms to parse again, and 1 ms to build a tree for.
pub const BLOCK_SIZE: usize = 16 * 1024;

/// Names a block within a document for as long as edits leave it alone; then the number is reused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot(pub u32);

/// A block at its place in a document.
pub struct Placed<F> {
    pub start: u32,
    pub slot: Slot,
    // Copied from the block, so that a pass over all blocks stays in one array.
    len: u32,
    reach: u32,
    pub block: Arc<Block<F>>,
}

impl<F> Clone for Placed<F> {
    fn clone(&self) -> Self {
        Placed {
            block: Arc::clone(&self.block),
            ..*self
        }
    }
}

impl<F> Placed<F> {
    fn new(start: u32, slot: Slot, block: Block<F>) -> Placed<F> {
        Placed {
            start,
            slot,
            len: block.len(),
            reach: block.reach,
            block: Arc::new(block),
        }
    }

    pub fn span(&self) -> Span {
        Span::new(self.start, self.start + self.len)
    }

    pub fn facts(&self) -> &F {
        &self.block.facts
    }
}

/// The blocks that an edit took out, at their old places, and the slots of those it put in, in order.
pub struct Replaced<F> {
    pub removed: Vec<Placed<F>>,
    pub added: Vec<Slot>,
}

pub struct Document<F = ()> {
    buffer: Buffer,
    blocks: Vec<Placed<F>>,
    /// For each slot, the index of its block, or `FREE`.
    order: Vec<u32>,
    block_size: usize,
    trees: Arc<TreeCache>,
}

const FREE: u32 = u32::MAX;

impl Document {
    /// A document with a tree and no facts.
    pub fn parse(text: &str) -> Document {
        let blocks = block::cut(text, BLOCK_SIZE, &(), &Cancel::default()).unwrap_or_default();
        Document::from_blocks(Buffer::rope(text), blocks, BLOCK_SIZE)
    }
}

impl<F: Send + Sync> Document<F> {
    /// Parses `buffer`, which holds at most [`MAX_LEN`](crate::MAX_LEN) bytes; `None` once cancelled.
    pub fn open<E: Extract<Facts = F>>(
        buffer: Buffer,
        block_size: usize,
        extract: &E,
        cancel: &Cancel,
    ) -> Option<Document<F>> {
        let blocks = block::cut(&buffer.text(), block_size.max(1), extract, cancel)?;
        Some(Document::from_blocks(buffer, blocks, block_size.max(1)))
    }

    fn from_blocks(buffer: Buffer, blocks: Vec<Block<F>>, block_size: usize) -> Document<F> {
        let mut start = 0;
        let place = |(block, slot): (Block<F>, u32)| {
            let placed = Placed::new(start, Slot(slot), block);
            start += placed.len;
            placed
        };
        let blocks: Vec<_> = blocks.into_iter().zip(0..).map(place).collect();
        Document {
            buffer,
            order: (0..blocks.len() as u32).collect(),
            blocks,
            block_size,
            trees: Arc::default(),
        }
    }

    /// The document for `buffer`, which differs from this one's text by `changes`; `None` once cancelled.
    pub fn edited<E: Extract<Facts = F>>(
        &self,
        buffer: Buffer,
        changes: &Changes,
        extract: &E,
        cancel: &Cancel,
    ) -> Option<(Document<F>, Replaced<F>)> {
        let survivors = self.survivors(changes);
        let mut free =
            (0..).filter(|&slot| self.order.get(slot).is_none_or(|&index| index == FREE));
        let mut blocks: Vec<Placed<F>> = Vec::with_capacity(self.blocks.len() + 1);
        let mut added = Vec::new();
        let (mut done, mut next) = (0, 0);
        while done < buffer.len() {
            match survivors.get(next) {
                Some(&(start, _)) if start < done => next += 1,
                Some(&(start, index)) if start == done => {
                    blocks.push(Placed {
                        start,
                        ..self.blocks[index].clone()
                    });
                    done += self.blocks[index].len;
                }
                _ => {
                    for block in self.reparse(&buffer, done, &survivors[next..], extract, cancel)? {
                        let placed = Placed::new(done, Slot(free.next()? as u32), block);
                        done += placed.len;
                        added.push(placed.slot);
                        blocks.push(placed);
                    }
                }
            }
        }
        let slots = added
            .last()
            .map_or(0, |slot| slot.0 as usize + 1)
            .max(self.order.len());
        let mut order = vec![FREE; slots];
        for (index, placed) in blocks.iter().enumerate() {
            order[placed.slot.0 as usize] = index as u32;
        }
        let removed = self
            .blocks
            .iter()
            .filter(|old| order[old.slot.0 as usize] == FREE)
            .cloned()
            .collect();
        let document = Document {
            buffer,
            blocks,
            order,
            block_size: self.block_size,
            trees: Arc::clone(&self.trees),
        };
        Some((document, Replaced { removed, added }))
    }

    /// The new start and the index of each block that no change can have affected.
    fn survivors(&self, changes: &Changes) -> Vec<(u32, usize)> {
        let regions = changes.regions();
        let mut survivors = Vec::with_capacity(self.blocks.len());
        let mut passed = 0;
        for (index, placed) in self.blocks.iter().enumerate() {
            while regions
                .get(passed)
                .is_some_and(|region| region.old.end < placed.start)
            {
                passed += 1;
            }
            // A small block goes with a neighbour that is parsed again, so that edits do not grind the blocks down.
            let slack = if (placed.len as usize) < self.block_size / 4 {
                self.block_size as u32
            } else {
                0
            };
            let reach = placed
                .start
                .saturating_add(placed.reach)
                .saturating_add(slack);
            if regions
                .get(passed)
                .is_none_or(|region| region.old.start > reach)
            {
                let moved = |before: usize| {
                    placed.start - regions[before].old.end + regions[before].new.end
                };
                survivors.push((passed.checked_sub(1).map_or(placed.start, moved), index));
            }
        }
        survivors
    }

    /// Parses from `start` until a statement ends where a surviving block starts.
    fn reparse<E: Extract<Facts = F>>(
        &self,
        buffer: &Buffer,
        start: u32,
        survivors: &[(u32, usize)],
        extract: &E,
        cancel: &Cancel,
    ) -> Option<Vec<Block<F>>> {
        let in_step = |offset: usize| {
            survivors
                .binary_search_by_key(&offset, |&(at, _)| (at - start) as usize)
                .is_ok()
        };
        let target = (survivors.first().map_or(buffer.len(), |&(at, _)| at) - start) as usize;
        // Even shares keep every block between half and one and a half times the usual size.
        let size = target / ((target + self.block_size / 2) / self.block_size).max(1);
        let size = size.max(self.block_size / 2);
        let mut blocks = Vec::new();
        let mut done = 0;
        let mut window = target + self.block_size / 8 + 1;
        loop {
            let end = (start as usize + window).min(buffer.len() as usize) as u32;
            let text = buffer.slice(Span::new(start, end));
            let mut cutter = Cutter::new(extract);
            while done < text.len() {
                if cancel.is_cancelled() {
                    return None;
                }
                let block = cutter.block(&text[done..], |len| {
                    len >= size || (done + len >= target && in_step(done + len))
                });
                if end < buffer.len() && done + block.reach as usize >= text.len() {
                    break;
                }
                done += block.len() as usize;
                blocks.push(block);
                if in_step(done) {
                    return Some(blocks);
                }
            }
            if end == buffer.len() {
                return Some(blocks);
            }
            window = window.saturating_mul(4);
        }
    }
}

impl<F> Document<F> {
    pub fn buffer(&self) -> &Buffer {
        &self.buffer
    }

    /// Swaps the buffer for one with the same text.
    pub fn set_buffer(&mut self, buffer: Buffer) {
        self.buffer = buffer;
    }

    pub fn blocks(&self) -> &[Placed<F>] {
        &self.blocks
    }

    /// One more than the highest slot.
    pub fn slot_count(&self) -> usize {
        self.order.len()
    }

    /// The index among [`Document::blocks`] of the block in `slot`; past the end for a free slot.
    pub fn index_of(&self, slot: Slot) -> usize {
        self.order.get(slot.0 as usize).copied().unwrap_or(FREE) as usize
    }

    pub fn block(&self, slot: Slot) -> Option<&Placed<F>> {
        self.blocks.get(self.index_of(slot))
    }

    /// The blocks that overlap or meet `span`.
    pub fn blocks_in(&self, span: Span) -> &[Placed<F>] {
        let first = self
            .blocks
            .partition_point(|placed| placed.span().end < span.start);
        let last = self
            .blocks
            .partition_point(|placed| placed.start <= span.end);
        &self.blocks[first..last.max(first)]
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

    /// The statement that holds the byte at `offset` or has it in its leading trivia, with that trivia.
    pub fn extent_at(&self, offset: u32) -> Option<Span> {
        let placed = self.blocks.get(
            self.blocks
                .partition_point(|placed| placed.span().end <= offset),
        )?;
        let ends = &placed.block.ends;
        let index = ends.partition_point(|&end| placed.start + end <= offset);
        Some(
            Span::new(
                index.checked_sub(1).map_or(0, |before| ends[before]),
                *ends.get(index)?,
            )
            .shifted(placed.start),
        )
    }

    /// Parses that one statement again, without building a tree.
    pub fn read_statement(&self, offset: u32) -> Option<OwnedStatement> {
        let extent = self.extent_at(offset)?;
        Some(Parser::owned(
            self.buffer.slice(extent).into_owned(),
            extent.start,
        ))
    }

    fn green(&self, placed: &Placed<F>) -> GreenNode {
        self.trees.get_or_build(placed.block.serial, || {
            let mut builder = tree::Builder::default();
            self.for_each_statement(placed, |statement| builder.statement(statement));
            builder.finish()
        })
    }

    /// A block's tree, built on first use and kept among the latest.
    pub fn block_tree(&self, placed: &Placed<F>) -> ast::Root {
        ast::Root::new(SyntaxNode::new_root(self.green(placed)), placed.start)
    }

    /// The tree of the whole file, whose text is the buffer's. It costs many times the file's size.
    pub fn tree(&self) -> SyntaxNode {
        let greens: Vec<GreenNode> = self
            .blocks
            .iter()
            .map(|placed| self.green(placed))
            .collect();
        let children: Vec<_> = greens
            .iter()
            .flat_map(|green| green.children().map(|child| child.to_owned()))
            .collect();
        SyntaxNode::new_root(GreenNode::new(
            Part21::kind_to_raw(SyntaxKind::Root),
            children,
        ))
    }

    /// The statements that overlap or meet `span`.
    pub fn statements_in(&self, span: Span) -> impl Iterator<Item = ast::Statement> {
        let statements = self
            .blocks_in(span)
            .iter()
            .flat_map(|placed| self.block_tree(placed).statements());
        statements.filter(move |statement| statement.span().meets(span))
    }

    /// The statement that a cursor is in or at the edge of; between two, the second, unless the first is still being typed.
    pub fn statement_at(&self, offset: u32) -> Option<ast::Statement> {
        let mut found = self.statements_in(Span::empty(offset));
        let first = found.next()?;
        Some(if first.is_terminated() {
            found.next().unwrap_or(first)
        } else {
            first
        })
    }

    /// The last statement that starts before `offset`.
    pub fn statement_before(&self, offset: u32) -> Option<ast::Statement> {
        self.blocks_in(Span::new(0, offset))
            .iter()
            .rev()
            .find_map(|placed| {
                self.block_tree(placed)
                    .statements()
                    .take_while(|statement| statement.span().start < offset)
                    .last()
            })
    }

    /// The token under a cursor. At the edge of two, a name or value wins over punctuation, and that over trivia.
    pub fn token_at(&self, offset: u32) -> Option<ast::Token> {
        let tokens = self
            .blocks_in(Span::empty(offset))
            .iter()
            .flat_map(|placed| self.block_tree(placed).tokens_at(offset));
        tokens.max_by_key(|token| {
            (
                token.kind() >= SyntaxKind::Keyword,
                !token.kind().is_trivia(),
                token.kind() == SyntaxKind::Comment,
            )
        })
    }
}
