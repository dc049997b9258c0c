//! The category graph unfolded into a tree, for views and for printing.

use part21_syntax::{Id, Span};

use super::categories::Graph;
use crate::base::wording::{count, excerpt};
use crate::db::Db;

/// How many products a category lists again under its second and later parents.
const MAX_REPEATED_PRODUCTS: usize = 20;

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

struct Unfolding<'a> {
    db: &'a Db,
    graph: &'a Graph,
    limits: TreeLimits,
    /// A category with several parents is under each, but lists what is below it only under the
    /// first.
    expanded: Vec<bool>,
}

pub(crate) fn unfold(db: &Db, graph: &Graph, limits: TreeLimits) -> Tree {
    let mut unfolding = Unfolding {
        db,
        graph,
        limits,
        expanded: vec![false; graph.categories.len()],
    };
    let tops = tops(graph);
    let mut roots = Vec::new();
    unfolding.add_categories(&mut roots, tops.iter().copied(), 1);

    let loose: Vec<usize> = (0..graph.products.len())
        .filter(|&index| graph.products[index].categories.is_empty())
        .collect();
    let mut uncategorized = Vec::new();
    // These get room of their own, however much the categories took.
    unfolding.limits.nodes = limits.children;
    unfolding.add_products(&mut uncategorized, &loose, usize::MAX);

    Tree {
        omitted: tops.len() + loose.len() - roots.len() - uncategorized.len(),
        roots,
        uncategorized,
    }
}

/// The categories that have no parent. A cycle has no top, so its first category stands in.
fn tops(graph: &Graph) -> Vec<usize> {
    let (roots, others): (Vec<usize>, Vec<usize>) =
        (0..graph.categories.len()).partition(|&index| graph.categories[index].up.is_empty());
    let mut is_reached = vec![false; graph.categories.len()];
    let mut tops = Vec::new();

    for top in roots.into_iter().chain(others) {
        if is_reached[top] {
            continue;
        }
        tops.push(top);

        let mut pending = vec![top];
        while let Some(category) = pending.pop() {
            if !is_reached[category] {
                is_reached[category] = true;
                pending.extend(graph.children(category));
            }
        }
    }
    tops
}

impl Unfolding<'_> {
    fn add_categories(
        &mut self,
        nodes: &mut Vec<Node>,
        indices: impl Iterator<Item = usize>,
        depth: usize,
    ) {
        for index in indices.take(self.limits.children) {
            let Some(node) = self.category(index, depth) else {
                return;
            };
            nodes.push(node);
        }
    }

    fn add_products(&mut self, nodes: &mut Vec<Node>, indices: &[usize], room: usize) {
        if !self.limits.products {
            return;
        }

        for &index in indices.iter().take(room) {
            let Some(node) = self.product(index) else {
                return;
            };
            nodes.push(node);
        }
    }

    /// `None` once the limit on nodes is reached.
    fn node(&mut self, kind: NodeKind, id: Id, name: String, detail: String) -> Option<Node> {
        self.limits.nodes = self.limits.nodes.checked_sub(1)?;
        let span = self
            .db
            .instance(id)
            .map_or(Span::default(), |located| located.name);
        Some(Node {
            kind,
            id,
            name,
            detail,
            span,
            children: Vec::new(),
            omitted: 0,
        })
    }

    fn product(&mut self, index: usize) -> Option<Node> {
        let product = &self.graph.products[index];
        let title = product.title();
        let label = excerpt(&product.label, 80);
        let detail = if label == title || label.starts_with('/') {
            String::new()
        } else {
            label
        };
        self.node(NodeKind::Product, product.id, title, detail)
    }

    fn category(&mut self, index: usize, depth: usize) -> Option<Node> {
        let graph = self.graph;
        let category = &graph.categories[index];
        let detail = if category.products.is_empty() {
            String::new()
        } else {
            count(category.products.len(), "product")
        };
        let mut node = self.node(
            NodeKind::Category,
            category.id,
            excerpt(category.name(), 200),
            detail,
        )?;

        let mut room = self.limits.children;
        if depth < TreeLimits::DEPTH && !self.expanded[index] {
            self.expanded[index] = true;
            self.add_categories(&mut node.children, graph.children(index), depth + 1);
        } else {
            room = room.min(MAX_REPEATED_PRODUCTS);
        }
        self.add_products(&mut node.children, &category.products, room);

        node.omitted = category.down.len() + category.products.len() - node.children.len();
        Some(node)
    }
}
