//! Where a document is.

use std::fmt;
use std::path::PathBuf;

/// A file on disk, or one inside a ZIP archive.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Address {
    pub path: PathBuf,
    /// A file in the archive at `path`, other than the one that the archive stands for.
    pub member: Option<String>,
}

impl Address {
    /// The file at a path, or the one that the archive there stands for.
    pub fn of_file(path: impl Into<PathBuf>) -> Address {
        Address {
            path: path.into(),
            member: None,
        }
    }

    /// The same for every path to one file.
    pub fn canonical(&self) -> Address {
        Address {
            path: self.path.canonicalize().unwrap_or(self.path.clone()),
            member: self.member.clone(),
        }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path.display())?;
        match &self.member {
            Some(member) => write!(f, "/{member}"),
            None => Ok(()),
        }
    }
}
