//! The checks on the frame of a file: its sections, its schema and its value names.
//! They run whenever findings are asked for, so none of them may take time in the number of
//! instances.

mod schema;
mod sections;
mod value_names;

use crate::base::finding::Finding;
use crate::db::Db;

pub(crate) fn check(db: &Db) -> Vec<Finding> {
    let mut findings = sections::check(db);
    findings.extend(schema::check(db));
    value_names::check(db, &mut findings);
    findings
}
