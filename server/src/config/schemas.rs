//! The users' `.exp` files: found by name without compiling them, and compiled at most once.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::SystemTime;
use std::{fs, io};

use part21_analysis::UserSchemas;
use part21_schema::Schema;

use super::problem::Problem;
use super::sources::Sources;

/// The largest published long form has about 3 MB.
const MAX_SIZE: u64 = 256 << 20;
/// How many levels of a folder are searched.
const MAX_DEPTH: usize = 4;

/// Where `part21 schema add` keeps schemas.
pub fn data_folder() -> Option<PathBuf> {
    Some(dirs::data_dir()?.join("part21").join("schemas"))
}

/// Whether a search of its folder would take this file for a schema.
pub fn is_express_file(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("exp"))
}

/// What tells one state of a file from the next.
#[derive(PartialEq)]
struct Stamp {
    modified: Option<SystemTime>,
    size: u64,
}

/// One state of an EXPRESS file. It is read only when something is asked of it.
pub struct SchemaFile {
    pub path: PathBuf,
    stamp: Stamp,
    names: OnceLock<Vec<String>>,
    compiled: OnceLock<Result<Vec<Arc<Schema>>, String>>,
}

impl SchemaFile {
    /// The names of the schemas in the file; none if it cannot be read.
    pub fn names(&self) -> &[String] {
        self.names.get_or_init(|| match self.text() {
            Ok(text) => part21_schema::schema_names(&text),
            Err(_) => Vec::new(),
        })
    }

    /// The schemas in the file. The error names the file and the line.
    pub fn compile(&self) -> Result<&[Arc<Schema>], &str> {
        let compiled = self.compiled.get_or_init(|| self.compile_now());
        compiled.as_deref().map_err(String::as_str)
    }

    fn compile_now(&self) -> Result<Vec<Arc<Schema>>, String> {
        match part21_schema::compile(&self.text()?) {
            Ok(schemas) => Ok(schemas.into_iter().map(Arc::new).collect()),
            Err(error) => {
                let path = self.path.display();
                let code = if error.is_limit {
                    "limit-exceeded: "
                } else {
                    ""
                };
                Err(format!("{path}:{}: {code}{}", error.line, error.message))
            }
        }
    }

    fn text(&self) -> Result<String, String> {
        let path = self.path.display();
        if self.stamp.size > MAX_SIZE {
            return Err(format!(
                "{path}: limit-exceeded: a schema may have at most {MAX_SIZE} bytes"
            ));
        }

        let bytes = fs::read(&self.path).map_err(|error| format!("cannot read {path}: {error}"))?;
        let (text, _encoding, _had_errors) = encoding_rs::UTF_8.decode(&bytes);
        Ok(text.into_owned())
    }
}

/// Every schema file that this process has met, as it last was.
#[derive(Default)]
pub struct Library(Mutex<HashMap<PathBuf, Arc<SchemaFile>>>);

impl Library {
    /// The file as it is now. That is the same one as last time unless it has changed.
    pub fn file(&self, path: &Path) -> io::Result<Arc<SchemaFile>> {
        let path = std::path::absolute(path)?;
        let metadata = fs::metadata(&path)?;
        let stamp = Stamp {
            modified: metadata.modified().ok(),
            size: metadata.len(),
        };

        let mut files = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(file) = files.get(&path)
            && file.stamp == stamp
        {
            return Ok(Arc::clone(file));
        }

        let file = Arc::new(SchemaFile {
            path: path.clone(),
            stamp,
            names: OnceLock::new(),
            compiled: OnceLock::new(),
        });
        files.insert(path, Arc::clone(&file));
        Ok(file)
    }

    /// The errors of the files that were compiled so far.
    pub fn failures(&self) -> Vec<Problem> {
        let files = self.0.lock().unwrap_or_else(PoisonError::into_inner);

        let mut failures = Vec::new();
        for file in files.values() {
            if let Some(Err(message)) = file.compiled.get() {
                failures.push(Problem::Fatal(message.clone()));
            }
        }
        failures
    }
}

/// The schema files in force, those to prefer first.
#[derive(Clone)]
pub struct SchemaSet(pub Vec<Arc<SchemaFile>>);

impl PartialEq for SchemaSet {
    fn eq(&self, other: &SchemaSet) -> bool {
        let own = self.0.iter().map(Arc::as_ptr);
        own.eq(other.0.iter().map(Arc::as_ptr))
    }
}

/// How a file came into a set.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    /// It is compiled at once, so that a fault in it shows.
    Named,
    /// It is compiled when a document needs it.
    FoundInFolder,
}

impl SchemaSet {
    /// The files at `paths`, and then those that `part21 schema add` has kept.
    pub(super) fn new(
        paths: &[PathBuf],
        library: &Library,
        problems: &mut Vec<Problem>,
        sources: &mut Sources,
    ) -> SchemaSet {
        let mut paths = paths.to_vec();
        if let Some(kept) = data_folder() {
            sources.files.insert(kept.clone());
            if kept.is_dir() {
                paths.push(kept);
            }
        }

        let mut set = SchemaSet(Vec::new());
        for path in paths {
            sources.files.insert(path.clone());
            let (files, origin) = if path.is_dir() {
                (search(&path, sources), Origin::FoundInFolder)
            } else {
                (vec![path], Origin::Named)
            };

            for file in files {
                if let Err(message) = set.add(&file, origin, library) {
                    problems.push(Problem::Fatal(message));
                }
            }
        }
        set
    }

    fn add(&mut self, path: &Path, origin: Origin, library: &Library) -> Result<(), String> {
        let file = library
            .file(path)
            .map_err(|error| format!("cannot read the schema path {}: {error}", path.display()))?;
        if self.0.iter().any(|known| Arc::ptr_eq(known, &file)) {
            return Ok(());
        }

        // No document would ever need a file without a schema's name, so its fault would not show.
        if origin == Origin::Named || file.names().is_empty() {
            file.compile()?;
        }
        self.0.push(file);
        Ok(())
    }
}

/// The EXPRESS files in and below a folder, in order of path.
fn search(folder: &Path, sources: &mut Sources) -> Vec<PathBuf> {
    let walk = ignore::WalkBuilder::new(folder)
        .standard_filters(false)
        .hidden(true)
        .max_depth(Some(MAX_DEPTH))
        .sort_by_file_path(Path::cmp)
        .build();
    sources.folders.insert(folder.to_owned());

    let mut files = Vec::new();
    for entry in walk.flatten() {
        let is_folder = entry.file_type().is_some_and(|kind| kind.is_dir());
        if is_folder && entry.depth() < MAX_DEPTH {
            sources.folders.insert(entry.into_path());
        } else if is_express_file(entry.path()) && entry.path().is_file() {
            sources.files.insert(entry.path().to_owned());
            files.push(entry.into_path());
        }
    }
    files
}

impl UserSchemas for SchemaSet {
    fn names(&self) -> Vec<String> {
        let names = self.0.iter().flat_map(|file| file.names());
        names.cloned().collect()
    }

    fn load(&self, name: &str) -> Vec<(Arc<Schema>, PathBuf)> {
        let mut found = Vec::new();
        for file in &self.0 {
            if !file.names().iter().any(|own| own == name) {
                continue;
            }

            // The library keeps a failure, for whoever reports them.
            for schema in file.compile().unwrap_or_default() {
                if schema.name() == name {
                    found.push((Arc::clone(schema), file.path.clone()));
                }
            }
        }
        found
    }
}
