//! `part21 extract`.
