//! `part21 diff`.
