//! What finds the faults, grouped by how much of the file it reads.

pub(crate) mod categories;
pub(crate) mod causes;
pub(crate) mod frame;
mod habits;
pub(crate) mod meaning;
pub(crate) mod references;
pub(crate) mod statement;
