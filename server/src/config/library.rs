//! What this process has read and compiled, so that it does neither twice.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::{fs, io};

use super::chain::Chain;
use super::problem::Problem;
use super::schema_file::{SchemaFile, Stamp};

/// Every schema file that this process has met, as it last was.
#[derive(Default)]
pub struct Library(Mutex<Shelves>);

#[derive(Default)]
struct Shelves {
    files: HashMap<PathBuf, Arc<SchemaFile>>,
    /// A chain lasts as long as settings hold it, so one whose files have changed is forgotten.
    chains: Vec<Weak<Chain>>,
}

impl Library {
    /// The file as it is now. That is the same one as last time unless it has changed.
    pub(super) fn file(&self, path: &Path) -> io::Result<Arc<SchemaFile>> {
        let path = std::path::absolute(path)?;
        let stamp = Stamp::of(&fs::metadata(&path)?);

        let mut shelves = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(file) = shelves.files.get(&path)
            && file.stamp == stamp
        {
            return Ok(Arc::clone(file));
        }

        let file = Arc::new(SchemaFile::new(path.clone(), stamp));
        shelves.files.insert(path, Arc::clone(&file));
        Ok(file)
    }

    /// The chain of the same modules that is in use already, or else this one.
    pub(super) fn share(&self, chain: Chain) -> Arc<Chain> {
        let mut shelves = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        shelves.chains.retain(|known| known.strong_count() > 0);

        let mut in_use = shelves.chains.iter().filter_map(Weak::upgrade);
        if let Some(known) = in_use.find(|known| known.has_same_modules(&chain)) {
            return known;
        }

        let chain = Arc::new(chain);
        shelves.chains.push(Arc::downgrade(&chain));
        chain
    }

    /// The errors of the schemas that were compiled so far.
    pub fn failures(&self) -> Vec<Problem> {
        let shelves = self.0.lock().unwrap_or_else(PoisonError::into_inner);

        let mut messages = Vec::new();
        for file in shelves.files.values() {
            messages.extend(file.failure().cloned());
        }
        for chain in shelves.chains.iter().filter_map(Weak::upgrade) {
            messages.extend(chain.failure().cloned());
        }
        messages.into_iter().map(Problem::Fatal).collect()
    }
}
