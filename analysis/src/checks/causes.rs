//! Accidents to a file as a whole, each of which makes many other checks fail: a cut, a merge
//! conflict, a second file after the first.

pub(crate) mod conflicts;
pub(crate) mod cut;
pub(crate) mod second_file;
