//! The answers to requests, in the protocol's types.

mod actions;
mod assistance;
mod category_tree;
mod changes;
mod declarations;
mod extract;
mod navigation;
mod other_files;
mod outline;
mod product_tree;
mod rewriting;
mod tokens;
mod type_hierarchy;

pub(super) use actions::{FIX_ALL, RENUMBER, code_actions, resolve_action};
pub(super) use assistance::{completion, hover, inlay_hints, signature_help};
pub(super) use category_tree::{CategoryTree, CategoryTreeParams, category_tree};
pub(super) use changes::{Argument, Change, Outcome};
pub(super) use extract::{Extraction, extract};
pub(super) use navigation::{
    definition, highlights, incoming_calls, outgoing_calls, prepare_call_hierarchy, references,
};
pub(super) use other_files::{Elsewhere, anchor_in, links, named_at};
pub(super) use outline::{
    MAX_WORKSPACE_SYMBOLS, all_named_symbols, document_symbols, folding_ranges, selection_ranges,
    workspace_symbols,
};
pub(super) use product_tree::{ProductLevel, ProductTreeParams, product_tree};
pub(super) use rewriting::{format, prepare_rename, rename};
pub(super) use tokens::{all_tokens_in, token_legend, tokens_in};
pub(super) use type_hierarchy::{document_of_item, prepare_type_hierarchy, subtypes, supertypes};
