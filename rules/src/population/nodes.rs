//! From ids to nodes. Ids mostly follow each other, so a few in a row share an entry of the map.

use rustc_hash::FxHashMap;

use super::Node;

const ROW_LEN: usize = 16;

/// Marks an id with no node, in less room than an `Option` takes.
const NONE: Node = Node::MAX;

#[derive(Debug, Default)]
pub(super) struct Nodes {
    rows: FxHashMap<u64, [Node; ROW_LEN]>,
    len: usize,
}

/// The key of an id's row, and its place in that.
#[inline]
fn locate(id: u64) -> (u64, usize) {
    (id / ROW_LEN as u64, (id % ROW_LEN as u64) as usize)
}

impl Nodes {
    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn get(&self, id: u64) -> Option<Node> {
        let (row, place) = locate(id);
        Some(self.rows.get(&row)?[place]).filter(|&node| node != NONE)
    }

    #[inline]
    pub(super) fn get_or_insert_with(&mut self, id: u64, new: impl FnOnce() -> Node) -> Node {
        let (row, place) = locate(id);
        let node = &mut self.rows.entry(row).or_insert([NONE; ROW_LEN])[place];
        if *node == NONE {
            *node = new();
            self.len += 1;
        }
        *node
    }

    pub(super) fn remove(&mut self, id: u64) -> Option<Node> {
        let node = self.get(id)?;
        let (key, place) = locate(id);
        let row = self.rows.get_mut(&key)?;

        row[place] = NONE;
        if *row == [NONE; ROW_LEN] {
            self.rows.remove(&key);
        }
        self.len -= 1;
        Some(node)
    }
}
