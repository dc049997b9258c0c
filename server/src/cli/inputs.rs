//! From the paths on the command line to files, and from those to documents.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use part21_analysis::{Config, Finding, Snapshot};
use part21_syntax::{Buffer, Cancel};

use super::{Status, fail, note};
use crate::source::{self, Encoding, Purpose, Source, is_stdin};

const EXTENSIONS: [&str; 6] = ["stp", "step", "p21", "stpnc", "ifc", "spf"];

pub(super) struct Input {
    pub path: PathBuf,
    pub config: Arc<Config>,
}

pub(super) enum Opened {
    Part21(Box<Snapshot>, Encoding),
    /// With the one finding that says why.
    Refused(Box<Finding>),
}

impl Input {
    pub fn open(&self, purpose: Purpose, progress: &Cancel) -> io::Result<Opened> {
        let (snapshot, encoding) = match source::read(&self.path, purpose)? {
            Source::Text { text, encoding } => (self.analyse(text, progress)?, encoding),
            Source::Refused(finding) => return Ok(Opened::Refused(finding)),
        };
        Ok(match snapshot.refusal() {
            Some(finding) => Opened::Refused(Box::new(finding)),
            None => Opened::Part21(snapshot, encoding),
        })
    }

    /// Fails where edits have made the text too large.
    pub fn analyse(&self, text: String, progress: &Cancel) -> io::Result<Box<Snapshot>> {
        if text.len() > part21_syntax::MAX_LEN {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let snapshot = Snapshot::open(Buffer::flat(text), Arc::clone(&self.config), progress);
        snapshot
            .map(Box::new)
            .ok_or_else(|| io::ErrorKind::Interrupted.into())
    }
}

fn has_known_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| {
        EXTENSIONS
            .iter()
            .any(|known| extension.eq_ignore_ascii_case(known))
    })
}

/// The files named, and the Part 21 files in the folders named, each once. Folders are sorted, and `.gitignore` holds in them.
pub(super) fn files(paths: &[PathBuf]) -> (Vec<PathBuf>, Status) {
    let (mut files, mut status) = (Vec::new(), Status::Clean);
    for path in paths {
        if is_stdin(path) || !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let before = files.len();
        for entry in ignore::WalkBuilder::new(path)
            .sort_by_file_path(Path::cmp)
            .build()
        {
            match entry {
                Ok(entry) => files.extend(
                    Some(entry.into_path())
                        .filter(|path| has_known_extension(path) && path.is_file()),
                ),
                Err(error) => status = fail(&error.to_string()),
            }
        }
        if files.len() == before {
            let (folder, extensions) = (path.display(), EXTENSIONS.join(", ."));
            note(
                "warning",
                &format!(
                    "{folder} holds no Part 21 file (.{extensions}) that is not hidden or ignored"
                ),
            );
        }
    }
    let mut seen = HashSet::new();
    files.retain(|path| seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())));
    (files, status)
}
