//! How to write into a file: new instances, lists, categories and scaffolds, in the style of what
//! is there.

pub(crate) mod action;
pub(crate) mod author;
pub(crate) mod classify;
pub(crate) mod origin;
pub(crate) mod plan;
pub(crate) mod scaffold;
pub(crate) mod text;
