//! `part21 tree --follow`.
