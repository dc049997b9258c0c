//! What the file describes, as opposed to how it is written.

pub(crate) mod categories;
pub(crate) mod category_outline;
pub(crate) mod category_tree;
mod climb;
pub(crate) mod identity;
pub(crate) mod joined;
pub(crate) mod label;
pub(crate) mod named_files;
pub(crate) mod overview;
pub(crate) mod owners;
pub(crate) mod product_tree;
pub(crate) mod reference_data;
pub(crate) mod structure;
pub(crate) mod summary;
mod top_down;
pub(crate) mod units;
