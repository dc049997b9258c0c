//! Brings a document up to date with an edited text, by parsing as few blocks as it can.

use std::sync::Arc;

use super::{BlockSlot, Document, FREE, Placed};
use crate::block::{Block, Cutter, Extract};
use crate::{Buffer, Cancel, Changes, Span};

/// A block is small if so many of its size would not fill a usual one.
const SMALL_BLOCKS_PER_BLOCK: usize = 4;

/// The parser is first given the changed text and this fraction of a block to look ahead into.
const LOOKAHEADS_PER_BLOCK: usize = 8;

/// If that is not enough, it is given so many times as much, and so on.
const WINDOW_GROWTH: usize = 4;

/// What an edit did to the blocks of a document.
pub struct Replaced<F> {
    /// The blocks that it took out, at their old places.
    pub removed: Vec<Placed<F>>,
    /// The slots of those that it put in, in the order of the text.
    pub added: Vec<BlockSlot>,
}

/// A block that no change has touched. It is kept if a statement still ends where it starts.
struct Survivor {
    new_start: u32,
    old_index: usize,
}

impl<F: Send + Sync> Document<F> {
    /// The document for `buffer`, which is this one's text after `changes`; `None` once cancelled.
    pub fn edited<E: Extract<Facts = F>>(
        &self,
        buffer: Buffer,
        changes: &Changes,
        extract: &E,
        cancel: &Cancel,
    ) -> Option<(Document<F>, Replaced<F>)> {
        let all_survivors = self.survivors(changes);
        let mut survivors = all_survivors.as_slice();
        let mut free_slots = (0..u32::MAX)
            .map(BlockSlot)
            .filter(|&slot| self.block(slot).is_none());

        let mut blocks = Vec::with_capacity(self.blocks.len() + 1);
        let mut added = Vec::new();
        let mut done = 0;
        while done < buffer.len() {
            match survivors {
                [overrun, later @ ..] if overrun.new_start < done => survivors = later,
                [next, ..] if next.new_start == done => {
                    let mut placed = self.blocks[next.old_index].clone();
                    placed.start = done;
                    done += placed.len;
                    blocks.push(placed);
                }
                _ => {
                    for block in self.reparse(&buffer, done, survivors, extract, cancel)? {
                        let placed = Placed::new(done, free_slots.next()?, block);
                        done += placed.len;
                        added.push(placed.slot);
                        blocks.push(placed);
                    }
                }
            }
        }

        // Free slots are handed out in ascending order, so the last is the highest.
        let slots_needed = added.last().map_or(0, |slot| slot.0 as usize + 1);
        let document = Document {
            buffer,
            index_by_slot: index_by_slot(&blocks, self.slot_count().max(slots_needed)),
            blocks,
            block_size: self.block_size,
            trees: Arc::clone(&self.trees),
        };

        let removed = self
            .blocks
            .iter()
            .filter(|old| document.block(old.slot).is_none())
            .cloned()
            .collect();
        Some((document, Replaced { removed, added }))
    }

    /// The blocks that no change can have affected, in order.
    fn survivors(&self, changes: &Changes) -> Vec<Survivor> {
        let mut survivors = Vec::with_capacity(self.blocks.len());
        let mut regions = changes.regions().iter().peekable();
        let mut region_before = None;

        for (old_index, placed) in self.blocks.iter().enumerate() {
            while let Some(region) = regions.next_if(|region| region.old.end < placed.start) {
                region_before = Some(region);
            }

            if let Some(next_region) = regions.peek()
                && next_region.old.start <= self.last_affecting_offset(placed)
            {
                continue;
            }

            let new_start = match region_before {
                Some(region) => region.new_offset(placed.start),
                None => placed.start,
            };
            survivors.push(Survivor {
                new_start,
                old_index,
            });
        }
        survivors
    }

    /// The last offset at which a change has the block parsed again.
    fn last_affecting_offset(&self, placed: &Placed<F>) -> u32 {
        let reach = placed.start.saturating_add(placed.reach);

        // A small block is parsed again with its neighbour, so that the two can merge. Otherwise
        // edits would leave ever more small blocks.
        let is_small = (placed.len as usize) < self.block_size / SMALL_BLOCKS_PER_BLOCK;
        if is_small {
            reach.saturating_add(self.block_size as u32)
        } else {
            reach
        }
    }

    /// Parses from `start` until a statement ends where one of `survivors` starts.
    ///
    /// Taking text out of a rope copies it, so the parser gets a window that grows when needed.
    fn reparse<E: Extract<Facts = F>>(
        &self,
        buffer: &Buffer,
        start: u32,
        survivors: &[Survivor],
        extract: &E,
        cancel: &Cancel,
    ) -> Option<Vec<Block<F>>> {
        let gap_end = survivors.first().map_or(buffer.len(), |it| it.new_start);
        let gap_len = (gap_end - start) as usize;
        let share = even_share(gap_len, self.block_size);

        let mut blocks = Vec::new();
        let mut done = 0;
        let mut window_len = gap_len + self.block_size / LOOKAHEADS_PER_BLOCK + 1;
        loop {
            let window_end = (start as usize + window_len).min(buffer.len() as usize) as u32;
            let is_last_window = window_end == buffer.len();
            let window = buffer.slice(Span::new(start, window_end));
            let mut cutter = Cutter::new(extract);

            while done < window.len() {
                if cancel.is_cancelled() {
                    return None;
                }

                let block = cutter.block(&window[done..], |len| {
                    let end = done + len;
                    len >= share || (end >= gap_len && one_starts_at(survivors, start + end as u32))
                });

                // The parser took the end of the window for the end of the text.
                if !is_last_window && done + block.reach as usize >= window.len() {
                    break;
                }

                done += block.len() as usize;
                blocks.push(block);
                if one_starts_at(survivors, start + done as u32) {
                    return Some(blocks);
                }
            }

            if is_last_window {
                return Some(blocks);
            }
            window_len = window_len.saturating_mul(WINDOW_GROWTH);
        }
    }
}

fn one_starts_at(survivors: &[Survivor], offset: u32) -> bool {
    survivors
        .binary_search_by_key(&offset, |survivor| survivor.new_start)
        .is_ok()
}

/// A size that parts `len` bytes evenly, and is between half and one and a half of `block_size`.
fn even_share(len: usize, block_size: usize) -> usize {
    let half_block = block_size / 2;
    let block_count = ((len + half_block) / block_size).max(1);
    (len / block_count).max(half_block)
}

fn index_by_slot<F>(blocks: &[Placed<F>], slot_count: usize) -> Vec<u32> {
    let mut indices = vec![FREE; slot_count];
    for (index, placed) in blocks.iter().enumerate() {
        indices[placed.slot.0 as usize] = index as u32;
    }
    indices
}
