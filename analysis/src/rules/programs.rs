//! The compiled rules of the schemas in use, shared by all documents.

use std::sync::{Arc, Mutex, PoisonError};

use part21_rules::Program;

use crate::dialect::Dialect;

/// Programs that no session holds are kept up to this number, for the next file of a run.
const MAX_UNUSED: usize = 4;

/// The most recently used is last.
static PROGRAMS: Mutex<Vec<Arc<Program>>> = Mutex::new(Vec::new());

/// The program for a section's schema. `None` when that schema has no rules loaded.
pub(super) fn of(dialect: &Dialect) -> Option<Arc<Program>> {
    let schema = dialect.schema()?;
    if !schema.has_rules() || dialect.is_foreign {
        return None;
    }

    let mut programs = PROGRAMS.lock().unwrap_or_else(PoisonError::into_inner);
    let known = programs
        .iter()
        .position(|program| Arc::ptr_eq(program.schema(), schema));
    let program = match known {
        Some(position) => programs.remove(position),
        None => Arc::new(Program::new(Arc::clone(schema))?),
    };

    let unused = programs.iter().filter(|program| is_unused(program)).count();
    if unused >= MAX_UNUSED
        && let Some(oldest) = programs.iter().position(is_unused)
    {
        programs.remove(oldest);
    }

    programs.push(Arc::clone(&program));
    Some(program)
}

/// Whether only [`PROGRAMS`] holds it.
fn is_unused(program: &Arc<Program>) -> bool {
    Arc::strong_count(program) == 1
}
