//! From the paths on the command line to files, and from those to documents.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use part21_analysis::{Config, Finding, Snapshot};
use part21_syntax::{Buffer, Cancel, Edit, MAX_LEN};

use super::console::{Failures, note};
use crate::source::{self, Encoding, Purpose, Source, Wanted, extensions, is_stdin};

/// A file to work on, with the settings that apply to it.
pub(super) struct Input {
    pub path: PathBuf,
    pub config: Arc<Config>,
}

/// What an input turned out to be.
pub(super) enum Opened {
    /// Analysed, with the encoding that it was saved in.
    Part21(Box<Snapshot>, Encoding),
    /// Too large or another kind of file, with the one finding that says so.
    Refused(Box<Finding>),
}

impl Input {
    /// Reads and analyses the file. `progress` counts the bytes that are done.
    pub fn open(&self, purpose: Purpose, progress: &Cancel) -> io::Result<Opened> {
        self.open_source(source::read(&self.path, purpose)?, progress)
    }

    /// Analyses content that has been read already.
    pub fn open_source(&self, source: Source, progress: &Cancel) -> io::Result<Opened> {
        let (text, encoding) = match source {
            Source::Text { text, encoding } => (text, encoding),
            Source::Refused(finding) => return Ok(Opened::Refused(finding)),
        };

        let snapshot = self.analyse(text, progress)?;
        match snapshot.refusal() {
            Some(finding) => Ok(Opened::Refused(Box::new(finding))),
            None => Ok(Opened::Part21(snapshot, encoding)),
        }
    }

    /// Analyses the text as it is after the edits. Fails if they make it too large.
    pub fn edited(&self, snapshot: &Snapshot, edits: &[Edit]) -> io::Result<Box<Snapshot>> {
        let text = Edit::apply_all(&snapshot.buffer().text(), edits);
        if text.len() > MAX_LEN {
            return Err(io::ErrorKind::FileTooLarge.into());
        }

        self.analyse(text, &Cancel::default())
    }

    fn analyse(&self, text: String, progress: &Cancel) -> io::Result<Box<Snapshot>> {
        match Snapshot::open(Buffer::flat(text), Arc::clone(&self.config), progress) {
            Some(snapshot) => Ok(Box::new(snapshot)),
            None => Err(io::ErrorKind::Interrupted.into()),
        }
    }
}

/// The files named, and the Part 21 files in the folders named, each once.
pub(super) fn find_files(paths: &[PathBuf], failures: &mut Failures) -> Vec<PathBuf> {
    find(paths, Wanted::All, failures)
}

/// The same, but the folders are not searched for compressed files.
pub(super) fn find_files_to_rewrite(paths: &[PathBuf], failures: &mut Failures) -> Vec<PathBuf> {
    find(paths, Wanted::Uncompressed, failures)
}

fn find(paths: &[PathBuf], wanted: Wanted, failures: &mut Failures) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for path in paths {
        if !is_stdin(path) && path.is_dir() {
            files.extend(search_folder(path, wanted, failures));
        } else {
            files.push(path.clone());
        }
    }

    without_repeats(files)
}

fn search_folder(folder: &Path, wanted: Wanted, failures: &mut Failures) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for step in source::search(folder, wanted) {
        match step {
            Ok(file) => files.extend(file),
            Err(error) => failures.report(path_of(&error), error.to_string()),
        }
    }

    if files.is_empty() {
        let mut extensions = extensions::PLAIN.to_vec();
        if wanted == Wanted::All {
            extensions.extend(extensions::COMPRESSED);
        }
        let message = format!(
            "{} holds no Part 21 file (.{}) that is not hidden or ignored",
            folder.display(),
            extensions.join(", .")
        );
        note("warning", &message);
    }
    files
}

fn path_of(error: &ignore::Error) -> Option<&Path> {
    match error {
        ignore::Error::WithPath { path, .. } => Some(path),
        ignore::Error::WithDepth { err, .. } => path_of(err),
        _ => None,
    }
}

/// Of several paths to one file, the first is kept.
fn without_repeats(files: Vec<PathBuf>) -> Vec<PathBuf> {
    let mut seen = HashSet::new();
    let mut unique = Vec::new();

    for file in files {
        let real_path = file.canonicalize().unwrap_or_else(|_| file.clone());
        if seen.insert(real_path) {
            unique.push(file);
        }
    }
    unique
}
