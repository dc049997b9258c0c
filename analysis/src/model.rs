//! What the file describes, as opposed to how it is written.

pub(crate) mod categories;
pub(crate) mod category_tree;
pub(crate) mod summary;
