//! The category graph unfolded into a tree that has a node for each instance.

use part21_syntax::{Id, Span};

use super::categories::Graph;
use super::category_outline::{Entry, EntryKind, Grouping, outline};
use crate::db::Db;

/// What a [`Node`] stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    /// A category, which may have children.
    Category,
    /// A product, which has none.
    Product,
}

/// A category or product at one of its places in a [`Tree`].
#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    /// Which of the two it is.
    pub kind: NodeKind,
    /// The instance that defines it.
    pub id: Id,
    /// What to show it as.
    pub name: String,
    /// A category's number of products; a product's part number.
    pub detail: String,
    /// The `#12` that defines it.
    pub span: Span,
    /// Sub-categories, then products.
    pub children: Vec<Node>,
    /// How many children are left out.
    pub omitted: usize,
}

/// The categories of a file from the top down, with their products.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tree {
    /// The categories at the top.
    pub roots: Vec<Node>,
    /// The products that no category lists.
    pub uncategorized: Vec<Node>,
    /// How many roots and uncategorized products are left out.
    pub omitted: usize,
}

/// How much of the graph a [`Tree`] may hold.
#[derive(Clone, Copy)]
pub struct TreeLimits {
    /// The most nodes among the roots and below them.
    pub nodes: usize,
    /// The most sub-categories, and the most products, in one list.
    pub children: usize,
    /// Whether products are nodes.
    pub products: bool,
}

impl TreeLimits {
    /// Deeper trees are cut, since whoever reads one recurses.
    pub const DEPTH: usize = 48;
    /// Everything, down to [`TreeLimits::DEPTH`].
    pub const NONE: TreeLimits = TreeLimits {
        nodes: usize::MAX,
        children: usize::MAX,
        products: true,
    };
}

pub(crate) fn unfold(db: &Db, graph: &Graph, limits: TreeLimits) -> Tree {
    let outline = outline(db, graph, limits, Grouping::ByInstance);
    Tree {
        roots: nodes(outline.roots),
        uncategorized: nodes(outline.uncategorized),
        omitted: outline.omitted,
    }
}

fn nodes(entries: Vec<Entry>) -> Vec<Node> {
    let node = |entry: Entry| Node {
        kind: match entry.kind {
            EntryKind::Product => NodeKind::Product,
            _ => NodeKind::Category,
        },
        id: entry.id(),
        name: entry.name,
        detail: entry.detail,
        span: entry.span,
        children: nodes(entry.children),
        omitted: entry.omitted,
    };
    entries.into_iter().map(node).collect()
}
