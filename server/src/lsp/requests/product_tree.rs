//! `part21/productTree`: the product structure, one level at a time.
//!
//! A client asks for a node's components as the user opens it, so that no answer grows with the
//! depth of the structure or with how often a sub-assembly is used.

use part21_analysis::products::{Component, ProductNode};
use part21_analysis::wording::excerpt;
use part21_syntax::Id;
use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::{Range, TextDocumentIdentifier};

use crate::lsp::convert::View;

/// How many nodes one answer has at most.
const PAGE: usize = 200;

/// The longest category name that is sent.
const MAX_NAME: usize = 80;

/// The parameters of `part21/productTree`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ProductTreeParams {
    pub text_document: TextDocumentIdentifier,
    /// The `id` of the node whose components are wanted; without it, the top level.
    parent: Option<String>,
    /// How many of that level the client has already.
    #[serde(default)]
    skip: usize,
}

/// The answer to `part21/productTree`.
#[derive(Serialize)]
pub struct ProductLevel {
    /// Whether it is the spatial structure of a building.
    spatial: bool,
    nodes: Vec<Node>,
    /// How many nodes of the level follow these.
    omitted: usize,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Node {
    id: String,
    product: String,
    name: String,
    detail: String,
    categories: Vec<String>,
    /// `None` for one piece.
    quantity: Option<String>,
    range: Range,
    /// Of the first instance that puts it into its parent.
    usage_range: Option<Range>,
    /// How many different children it has.
    components: usize,
    closes_cycle: bool,
}

/// A node that is gone has no components.
pub fn product_tree(view: &View, params: &ProductTreeParams) -> ProductLevel {
    let tree = view.snapshot.product_tree();
    let mut level = ProductLevel {
        spatial: tree.is_spatial(),
        nodes: Vec::new(),
        omitted: 0,
    };

    let count = match &params.parent {
        None => {
            let page = tree.roots().skip(params.skip).take(PAGE);
            level.nodes.extend(page.map(|root| node(view, root)));
            tree.roots().len()
        }
        Some(parent) => {
            let Some(parent) = Id::parse(parent).and_then(|id| tree.node(id)) else {
                return level;
            };
            let page = parent.components().skip(params.skip).take(PAGE);
            level.nodes.extend(page.map(|it| component(view, it)));
            parent.components().len()
        }
    };
    level.omitted = count.saturating_sub(params.skip.saturating_add(PAGE));
    level
}

fn node(view: &View, node: ProductNode<'_>) -> Node {
    let identity = node.identity();
    let categories = node.categories();
    Node {
        id: node.id().to_string(),
        product: node.product().to_string(),
        name: identity.title(),
        detail: identity.remark(),
        categories: categories
            .iter()
            .map(|name| excerpt(name, MAX_NAME))
            .collect(),
        quantity: None,
        range: view.range(node.span()),
        usage_range: None,
        components: node.components().len(),
        closes_cycle: false,
    }
}

fn component(view: &View, component: Component<'_>) -> Node {
    let quantity = component.quantity();
    let usage = component
        .usages()
        .next()
        .and_then(|id| view.snapshot.instance(id));
    let mut child = Node {
        usage_range: usage.map(|usage| view.range(usage.name)),
        closes_cycle: component.closes_cycle(),
        ..node(view, component.node())
    };
    if !quantity.is_one() {
        child.quantity = Some(quantity.to_string());
    }
    if child.closes_cycle {
        child.components = 0;
    }
    child
}
