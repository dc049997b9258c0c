//! Schemas that take declarations from other files.
