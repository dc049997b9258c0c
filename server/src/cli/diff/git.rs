//! `--git`: runs as an external diff driver.
//!
//! Git gives up on the remaining files at any status but 0, so whatever is wrong with one file is
//! only said.

use std::ffi::OsString;
use std::path::Path;

use super::human::{self, Detail};
use super::side::Origin;
use super::{Compared, print_in_colour};
use crate::cli::console::{fail, printable};
use crate::cli::project::Project;
use crate::cli::status::Status;

/// What git passes as the mode of a side that does not exist. Its path depends on the system.
const ABSENT: &str = ".";

/// One side of a change, as git describes it.
struct Version<'a> {
    /// In the repository.
    path: &'a Path,
    /// A temporary file, or the one in the working tree.
    content: &'a Path,
    mode: &'a OsString,
}

pub(super) fn run(arguments: &[OsString], project: Project, detail: Detail) -> Status {
    let (path, sides, new_path) = match arguments {
        [path] => {
            let path = printable(&path.to_string_lossy());
            return print_in_colour(&format!("{path} has an unresolved merge conflict\n"));
        }
        [path, sides @ ..] if sides.len() == 6 => (path, sides, path),
        // A renamed or copied file also has its new path, and git's own words on that.
        [path, sides @ .., new_path, _] if sides.len() == 6 => (path, sides, new_path),
        _ => return fail("--git takes the 1, 7 or 9 arguments that git gives to a diff driver"),
    };

    // Each side is its content, its hash and its mode.
    let (old, new) = sides.split_at(sides.len() / 2);
    let versions = [(path, old), (new_path, new)].map(|(path, side)| Version {
        path: Path::new(path),
        content: Path::new(&side[0]),
        mode: &side[2],
    });
    print_in_colour(&describe(&versions, project, detail))
}

fn describe(versions: &[Version<'_>; 2], mut project: Project, detail: Detail) -> String {
    let mut origins = versions.each_ref().map(|version| {
        let content = Some(version.content).filter(|_| version.mode != ABSENT);
        Origin::new(version.path, content, &mut project)
    });
    for (origin, prefix) in origins.iter_mut().zip(["a/", "b/"]) {
        origin.name.insert_str(0, prefix);
    }

    let mut text = human::heading(&format!(
        "part21 diff {} {}",
        origins[0].name, origins[1].name
    ));
    let modes = versions.each_ref().map(|it| it.mode.to_string_lossy());
    match modes.each_ref().map(|mode| &**mode) {
        [ABSENT, _] => text += "new file\n",
        [_, ABSENT] => text += "deleted file\n",
        [old, new] if old != new => text += &format!("mode {old} → {new}\n"),
        _ => {}
    }

    if project.has_failed() {
        return text + "not compared: the settings are faulty\n\n";
    }
    let mut compared = match Compared::new(origins) {
        Ok(compared) => compared,
        Err(reason) => return format!("{text}not compared: {}\n\n", printable(&reason)),
    };

    // That a new file has a header goes without saying.
    if modes.iter().any(|mode| mode == ABSENT) {
        compared.differences.statements.clear();
    } else if compared.differences.is_same() {
        text += "the same, but for ids, order, layout, comments, spelling or time stamp\n";
    }

    for caveat in compared.caveats() {
        text += &format!("note: {caveat}\n");
    }
    project.finish();
    text + &human::sections(&compared, detail) + "\n"
}
