//! The places on disk that settings depend on.

use std::collections::BTreeSet;
use std::path::PathBuf;

/// Where settings were looked for. They stay the same until something changes in these places.
#[derive(Clone, Default, PartialEq)]
pub struct Sources {
    /// The paths that were looked at, whether or not anything was there.
    pub files: BTreeSet<PathBuf>,
    /// The folders that were searched for schemas.
    pub folders: BTreeSet<PathBuf>,
}

impl Sources {
    /// Adds the places of `other`.
    pub fn extend(&mut self, other: Sources) {
        self.files.extend(other.files);
        self.folders.extend(other.folders);
    }
}
