//! Short entity names.
