//! The checks on the frame of a file: its sections, its level, its schemas and its value names.
//! They run whenever findings are asked for, so none of them may take time in the number of
//! instances.

mod data_sections;
pub(crate) mod level;
mod schema;
mod sections;
mod value_names;

use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::db::Db;

pub(crate) fn check(db: &Db) -> Vec<Finding> {
    let mut findings = sections::check(db);

    // Until the sections are in order, a keyword too many or too few would give findings here too.
    let is_disorder = |it: &Finding| matches!(it.code, Code::SyntaxError | Code::MissingHeader);
    if !findings.iter().any(is_disorder) {
        findings.extend(data_sections::check(db));
        findings.extend(level::check(db));
    }

    findings.extend(schema::check(db));
    findings.extend(data_sections::check_other_schemas(db));
    value_names::check(db, &mut findings);
    findings
}
