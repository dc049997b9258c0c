//! What the commands share that read one file and print something about it.

use std::io;
use std::path::Path;

use part21_analysis::Snapshot;
use part21_syntax::Cancel;

use super::arguments::SchemaFlags;
use super::console::{fail, note, print};
use super::inputs::{Input, Opened};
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

    let snapshot = match open(&input, &Cancel::default()) {
        Ok(snapshot) => snapshot,
        Err(unread) => return unread.report(path),
    };

    let printed = print(render(&snapshot));

    // The process is about to end, which frees a large document far quicker than dropping it.
    std::mem::forget(snapshot);
    printed.max(project.finish().status())
}

/// Why there is nothing to print about a file.
pub(super) enum Unread {
    /// It is too large, or another kind of file.
    Refused(String),
    Failed(io::Error),
}

impl Unread {
    /// Tells the user.
    pub fn report(&self, path: &Path) -> Status {
        let name = path.display();
        match self {
            Unread::Refused(reason) => {
                note("error", &format!("{name}: {reason}"));
                Status::Findings
            }
            Unread::Failed(error) => fail(&format!("cannot read {name}: {error}")),
        }
    }
}

/// Reads and analyses a file that is only to be looked at.
pub(super) fn open(input: &Input, progress: &Cancel) -> Result<Box<Snapshot>, Unread> {
    snapshot_of(input.open(Purpose::Read, progress))
}

pub(super) fn snapshot_of(opened: io::Result<Opened>) -> Result<Box<Snapshot>, Unread> {
    match opened {
        Ok(Opened::Part21(snapshot, _)) => Ok(snapshot),
        Ok(Opened::Refused(finding)) => Err(Unread::Refused(finding.message)),
        Err(error) => Err(Unread::Failed(error)),
    }
}
