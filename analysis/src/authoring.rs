//! How to write into a file: new instances, lists, categories and scaffolds, in the style of what
//! is there.

pub(crate) mod action;
pub(crate) mod additions;
pub(crate) mod assign;
pub(crate) mod author;
pub(crate) mod classify;
pub(crate) mod conventions;
pub(crate) mod origin;
mod place;
pub(crate) mod plan;
pub(crate) mod refusal;
pub(crate) mod restructure;
pub(crate) mod scaffold;
pub(crate) mod template;
pub(crate) mod text;
