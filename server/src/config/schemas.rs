//! The users' `.exp` files: found by name without compiling them, and compiled at most once.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::SystemTime;

use part21_analysis::UserSchemas;
use part21_schema::Schema;

use super::Problem;

/// The largest published long form has about 3 MB.
const MAX_SIZE: u64 = 256 << 20;

/// Where `part21 schema add` keeps schemas.
pub fn data_folder() -> Option<PathBuf> {
    Some(dirs::data_dir()?.join("part21").join("schemas"))
}

pub struct SchemaFile {
    pub path: PathBuf,
    stamp: (Option<SystemTime>, u64),
    names: OnceLock<Vec<String>>,
    compiled: OnceLock<Result<Vec<Arc<Schema>>, String>>,
}

impl SchemaFile {
    fn text(&self) -> Result<String, String> {
        if self.stamp.1 > MAX_SIZE {
            return Err(format!(
                "{}: limit-exceeded: a schema may have at most {MAX_SIZE} bytes",
                self.path.display()
            ));
        }
        let bytes = fs::read(&self.path)
            .map_err(|error| format!("cannot read {}: {error}", self.path.display()))?;
        Ok(encoding_rs::UTF_8.decode(&bytes).0.into_owned())
    }

    pub fn names(&self) -> &[String] {
        self.names.get_or_init(|| {
            self.text()
                .map(|text| part21_schema::schema_names(&text))
                .unwrap_or_default()
        })
    }

    /// The error names the file and the line.
    pub fn compile(&self) -> Result<&[Arc<Schema>], &str> {
        let compiled = self.compiled.get_or_init(|| {
            let schemas = part21_schema::compile(&self.text()?).map_err(|error| {
                format!(
                    "{}:{}: {}{}",
                    self.path.display(),
                    error.line,
                    if error.is_limit {
                        "limit-exceeded: "
                    } else {
                        ""
                    },
                    error.message
                )
            })?;
            Ok(schemas.into_iter().map(Arc::new).collect())
        });
        compiled.as_deref().map_err(String::as_str)
    }
}

/// Every schema file that this process has met, as it last was.
#[derive(Default)]
pub struct Library(Mutex<HashMap<PathBuf, Arc<SchemaFile>>>);

impl Library {
    pub fn file(&self, path: &Path) -> std::io::Result<Arc<SchemaFile>> {
        let (path, metadata) = (std::path::absolute(path)?, fs::metadata(path)?);
        let stamp = (metadata.modified().ok(), metadata.len());
        let mut files = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(file) = files.get(&path).filter(|file| file.stamp == stamp) {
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
        files
            .values()
            .filter_map(|file| file.compiled.get()?.clone().err())
            .map(Problem::Fatal)
            .collect()
    }
}

/// The schema files in force, those to prefer first.
#[derive(Clone)]
pub struct SchemaSet(pub Vec<Arc<SchemaFile>>);

impl PartialEq for SchemaSet {
    fn eq(&self, other: &SchemaSet) -> bool {
        self.0
            .iter()
            .map(Arc::as_ptr)
            .eq(other.0.iter().map(Arc::as_ptr))
    }
}

impl SchemaSet {
    /// A file that is named itself is compiled now, so that a fault in it shows; one in a folder when it is needed.
    pub(super) fn new(
        paths: &[PathBuf],
        library: &Library,
        problems: &mut Vec<Problem>,
    ) -> SchemaSet {
        let mut files: Vec<Arc<SchemaFile>> = Vec::new();
        for path in paths
            .iter()
            .cloned()
            .chain(data_folder().filter(|folder| folder.is_dir()))
        {
            let is_folder = path.is_dir();
            for path in if is_folder {
                express_files(&path)
            } else {
                vec![path]
            } {
                match library.file(&path) {
                    Ok(file) if files.iter().any(|known| Arc::ptr_eq(known, &file)) => {}
                    Ok(file) => match (!is_folder || file.names().is_empty())
                        .then(|| file.compile().err())
                        .flatten()
                    {
                        Some(error) => problems.push(Problem::Fatal(error.to_owned())),
                        None => files.push(file),
                    },
                    Err(error) => problems.push(Problem::Fatal(format!(
                        "cannot read the schema path {}: {error}",
                        path.display()
                    ))),
                }
            }
        }
        SchemaSet(files)
    }
}

fn express_files(folder: &Path) -> Vec<PathBuf> {
    let walk = ignore::WalkBuilder::new(folder)
        .standard_filters(false)
        .hidden(true)
        .max_depth(Some(4))
        .sort_by_file_path(Path::cmp)
        .build();
    let paths = walk.flatten().map(ignore::DirEntry::into_path);
    paths
        .filter(|path| {
            path.extension()
                .is_some_and(|extension| extension.eq_ignore_ascii_case("exp"))
                && path.is_file()
        })
        .collect()
}

impl UserSchemas for SchemaSet {
    fn names(&self) -> Vec<String> {
        self.0
            .iter()
            .flat_map(|file| file.names())
            .cloned()
            .collect()
    }

    fn load(&self, name: &str) -> Vec<(Arc<Schema>, PathBuf)> {
        let files = self
            .0
            .iter()
            .filter(|file| file.names().iter().any(|own| own == name));
        let schemas = files.flat_map(|file| {
            file.compile()
                .unwrap_or_default()
                .iter()
                .map(|schema| (Arc::clone(schema), file.path.clone()))
        });
        schemas
            .filter(|(schema, _)| schema.name() == name)
            .collect()
    }
}
