//! `part21 schema fetch`.
