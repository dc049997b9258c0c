//! What the commands share that read one file and print something about it.

use std::path::Path;

use part21_analysis::Snapshot;
use part21_syntax::Cancel;

use super::arguments::SchemaFlags;
use super::console::{fail, note, print};
use super::inputs::Opened;
use super::project::Project;
use super::status::Status;
use crate::source::Purpose;

/// Reads a file with its project's settings, and prints what `render` makes of it.
pub(super) fn print_from(
    path: &Path,
    schemas: &SchemaFlags,
    render: impl FnOnce(&Snapshot) -> String,
) -> Status {
    let mut project = Project::new(schemas);
    let input = project.input(path.to_owned());
    if project.has_failed() {
        return Status::Failed;
    }

    let name = input.path.display();
    let snapshot = match input.open(Purpose::Read, &Cancel::default()) {
        Ok(Opened::Part21(snapshot, _)) => snapshot,
        Ok(Opened::Refused(finding)) => {
            note("error", &format!("{name}: {}", finding.message));
            return Status::Findings;
        }
        Err(error) => return fail(&format!("cannot read {name}: {error}")),
    };

    let printed = print(render(&snapshot));
    printed.max(project.finish().status())
}
