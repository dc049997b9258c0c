//! The short names that may stand for entity names.
