//! The category graph unfolded into a tree, for views and for printing.

use part21_syntax::{Id, Span};

use super::categories::Graph;
use crate::base::wording::{count, excerpt};
use crate::db::Db;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    Category,
    Product,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub kind: NodeKind,
    pub id: Id,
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

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tree {
    pub roots: Vec<Node>,
    pub uncategorized: Vec<Node>,
    /// How many roots and uncategorized products are left out.
    pub omitted: usize,
}

#[derive(Clone, Copy)]
pub struct TreeLimits {
    pub nodes: usize,
    pub children: usize,
    /// Whether products are nodes.
    pub products: bool,
}

impl TreeLimits {
    /// Deeper trees are cut, since whoever reads one recurses.
    pub const DEPTH: usize = 48;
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
    /// A category with several parents is under each, but lists what is below it only under the first.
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
    let roots: Vec<Node> = tops
        .iter()
        .take(limits.children)
        .map_while(|&index| unfolding.category(index, 1))
        .collect();
    let loose: Vec<usize> = (0..graph.products.len())
        .filter(|&index| graph.products[index].categories.is_empty())
        .collect();
    unfolding.limits.nodes = limits.children;
    let uncategorized: Vec<Node> = loose
        .iter()
        .map_while(|&index| unfolding.product(index))
        .collect();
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
    let is_top = |&top: &usize| {
        let was_reached = is_reached[top];
        let mut pending = vec![top];
        while let Some(category) = pending.pop() {
            if !std::mem::replace(&mut is_reached[category], true) {
                pending.extend(graph.children(category));
            }
        }
        !was_reached
    };
    roots.into_iter().chain(others).filter(is_top).collect()
}

impl Unfolding<'_> {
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
        let product = self
            .graph
            .products
            .get(index)
            .filter(|_| self.limits.products)?;
        let (title, label) = (product.title(), excerpt(&product.label, 80));
        let detail = if label == title || label.starts_with('/') {
            String::new()
        } else {
            label
        };
        self.node(NodeKind::Product, product.id, title, detail)
    }

    fn category(&mut self, index: usize, depth: usize) -> Option<Node> {
        /// Small categories are shown whole wherever they appear.
        const REPEATED: usize = 20;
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
        let is_first =
            depth < TreeLimits::DEPTH && !std::mem::replace(&mut self.expanded[index], true);
        let room = self.limits.children;
        if is_first {
            node.children.extend(
                graph
                    .children(index)
                    .take(room)
                    .map_while(|child| self.category(child, depth + 1)),
            );
        }
        let room = if is_first { room } else { room.min(REPEATED) };
        node.children.extend(
            category
                .products
                .iter()
                .take(room)
                .map_while(|&product| self.product(product)),
        );
        node.omitted = category.down.len() + category.products.len() - node.children.len();
        Some(node)
    }
}
