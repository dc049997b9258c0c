//! The compiled rules of the schemas in use, shared by all documents.

use std::sync::{Arc, Mutex, PoisonError};

use part21_rules::Program;

use crate::Snapshot;

/// Programs that no session holds are kept up to this number, for the next file of a run.
const SPARE: usize = 4;

/// `None` when the document's schema has no rules loaded.
pub(super) fn of(snapshot: &Snapshot) -> Option<Arc<Program>> {
    /// The most recently used is last.
    static PROGRAMS: Mutex<Vec<Arc<Program>>> = Mutex::new(Vec::new());
    let schema = snapshot
        .dialect()
        .schema()
        .filter(|schema| schema.has_rules() && snapshot.is_part21())?;
    let mut programs = PROGRAMS.lock().unwrap_or_else(PoisonError::into_inner);
    let program = match programs
        .iter()
        .position(|program| Arc::ptr_eq(program.schema(), schema))
    {
        Some(position) => programs.remove(position),
        None => Arc::new(Program::new(Arc::clone(schema))?),
    };
    let is_spare = |program: &Arc<Program>| Arc::strong_count(program) == 1;
    if programs.iter().filter(|program| is_spare(program)).count() >= SPARE
        && let Some(oldest) = programs.iter().position(is_spare)
    {
        programs.remove(oldest);
    }
    programs.push(Arc::clone(&program));
    Some(program)
}
