//! `part21/categoryTree`.

use part21_analysis::categories::{Entry, EntryKind, TreeLimits};
use part21_analysis::{edits, ide};
use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::{Range, TextDocumentIdentifier};

use crate::lsp::convert::View;

/// What an editor's tree view can show without stalling.
const TREE_LIMITS: TreeLimits = TreeLimits {
    nodes: 3000,
    children: 500,
    products: true,
};

/// How many of a node's instances are named.
const MAX_INSTANCES: usize = 100;

/// The parameters of `part21/categoryTree`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct CategoryTreeParams {
    pub text_document: TextDocumentIdentifier,
}

/// The answer to `part21/categoryTree`.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct CategoryTree {
    profile: Option<&'static str>,
    /// Whether the commands that restructure the tree can work on this file.
    editable: bool,
    /// Whether those that assign PLCS classes and identifiers can.
    reference_data: bool,
    roots: Vec<TreeNode>,
    uncategorized: Vec<TreeNode>,
    omitted: usize,
}

#[derive(Serialize)]
struct TreeNode {
    kind: &'static str,
    id: String,
    instances: Vec<String>,
    name: String,
    /// What commands know a category or class by: its name, neither cut nor made printable.
    #[serde(skip_serializing_if = "Option::is_none")]
    key: Option<String>,
    /// The address of a class's library.
    library: Option<String>,
    detail: String,
    range: Range,
    children: Vec<TreeNode>,
    omitted: usize,
}

/// The categories with their products.
pub fn category_tree(view: &View) -> CategoryTree {
    let snapshot = &view.snapshot;
    let outline = ide::category_outline(snapshot, TREE_LIMITS);

    CategoryTree {
        profile: snapshot.dialect().profile().map(|profile| profile.name),
        editable: !view.is_read_only && edits::can_restructure(snapshot),
        reference_data: !view.is_read_only && snapshot.vocabulary().takes_reference_data(),
        roots: nodes(view, outline.roots),
        uncategorized: nodes(view, outline.uncategorized),
        omitted: outline.omitted,
    }
}

fn nodes(view: &View, entries: Vec<Entry>) -> Vec<TreeNode> {
    entries.into_iter().map(|entry| node(view, entry)).collect()
}

fn node(view: &View, entry: Entry) -> TreeNode {
    let instances = entry.instances.iter().take(MAX_INSTANCES);

    TreeNode {
        kind: match entry.kind {
            EntryKind::Product => "product",
            EntryKind::Class => "class",
            _ => "category",
        },
        id: entry.id().to_string(),
        instances: instances.map(ToString::to_string).collect(),
        key: entry.key,
        library: entry.library,
        name: entry.name,
        detail: entry.detail,
        range: view.range(entry.span),
        children: nodes(view, entry.children),
        omitted: entry.omitted,
    }
}
