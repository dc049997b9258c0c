//! The users' `.exp` files that are in force: found by name, and compiled when they are needed.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use part21_analysis::UserSchemas;
use part21_schema::{Offer, Schema};

use super::chain::{Chain, Found};
use super::kept::data_folder;
use super::library::Library;
use super::problem::Problem;
use super::schema_file::SchemaFile;
use super::sources::Sources;

/// How many levels of a folder are searched.
const MAX_DEPTH: usize = 4;

/// Whether a search of its folder would take this file for a schema.
pub fn is_express_file(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("exp"))
}

/// The schema files in force.
#[derive(Clone)]
pub struct SchemaSet(Arc<Files>);

struct Files {
    /// Those to prefer first.
    entries: Vec<Entry>,
    /// For the name of each schema, the indices of the entries that declare it.
    by_name: OnceLock<BTreeMap<String, Vec<usize>>>,
    /// The short forms that were asked for, by file and name.
    chains: Mutex<HashMap<(PathBuf, String), Arc<Chain>>>,
    library: Arc<Library>,
    data_folder: Option<PathBuf>,
}

struct Entry {
    file: Arc<SchemaFile>,
    /// Which of the schema paths led to it.
    rank: usize,
}

impl PartialEq for SchemaSet {
    fn eq(&self, other: &SchemaSet) -> bool {
        let identity = |entry: &Entry| (Arc::as_ptr(&entry.file), entry.rank);
        let own = self.0.entries.iter().map(identity);
        own.eq(other.0.entries.iter().map(identity))
    }
}

impl SchemaSet {
    /// The files at `paths`, and then those that are kept in the data folder.
    pub(super) fn new(
        paths: &[PathBuf],
        library: &Arc<Library>,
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

        let mut entries = Vec::new();
        let mut seen = HashSet::new();
        for (rank, path) in paths.iter().enumerate() {
            sources.files.insert(path.clone());
            let (files, origin) = if path.is_dir() {
                (search(path, sources), Origin::FoundInFolder)
            } else {
                (vec![path.clone()], Origin::Named)
            };

            for file in files {
                match open(&file, origin, library) {
                    Ok(file) if seen.insert(Arc::as_ptr(&file)) => {
                        entries.push(Entry { file, rank })
                    }
                    Ok(_) => {}
                    Err(message) => problems.push(Problem::Fatal(message)),
                }
            }
        }

        SchemaSet(Arc::new(Files {
            entries,
            by_name: OnceLock::new(),
            chains: Mutex::default(),
            library: Arc::clone(library),
            data_folder: data_folder(),
        }))
    }

    /// The file of the schema that has this name, or why it does not load. A short form is not
    /// kept, so that a whole library can be tried.
    pub fn try_out(&self, name: &str) -> Result<PathBuf, String> {
        let Some(&found) = self.find(name).first() else {
            return Err(format!("no .exp file declares the schema {name}"));
        };

        if found.content.is_whole {
            found.file.compile()?;
        } else {
            self.follow(found).link()?;
        }
        Ok(found.file.path.clone())
    }

    /// What is wrong with the files that declare no schema, and that nothing can thus need.
    pub fn nameless(&self) -> Vec<String> {
        let files = self.0.entries.iter().map(|entry| &entry.file);
        files
            .filter(|file| file.names().is_empty())
            .filter_map(|file| file.check().err())
            .collect()
    }

    fn by_name(&self) -> &BTreeMap<String, Vec<usize>> {
        self.0.by_name.get_or_init(|| {
            let mut by_name: BTreeMap<String, Vec<usize>> = BTreeMap::new();
            for (index, entry) in self.0.entries.iter().enumerate() {
                for name in entry.file.names() {
                    let indices = by_name.entry(name.clone()).or_default();
                    if indices.last() != Some(&index) {
                        indices.push(index);
                    }
                }
            }
            by_name
        })
    }

    /// The schemas of this name, the one to prefer first. Short forms are left out if there is a
    /// long one, and so are those of later schema paths.
    fn find(&self, name: &str) -> Vec<Found<'_>> {
        let mut long_forms = Vec::new();
        let mut short_forms = Vec::new();
        let mut first_rank = None;

        for &index in self.by_name().get(name).into_iter().flatten() {
            let entry = &self.0.entries[index];
            let Some(found) = Found::in_file(&entry.file, name) else {
                continue;
            };

            if found.content.is_whole {
                long_forms.push(found);
            } else if *first_rank.get_or_insert(entry.rank) == entry.rank {
                short_forms.push(found);
            }
        }

        if !long_forms.is_empty() {
            return long_forms;
        }

        // A library has editions side by side. A later one declares more, and the name of a
        // corrigendum's file sorts after that of the one that it corrects.
        short_forms.reverse();
        short_forms.sort_by_key(|found| Reverse(found.outline().declaration_count));
        short_forms
    }

    fn follow<'a>(&'a self, main: Found<'a>) -> Chain {
        let chain = Chain::new(main, |name| self.find(name));
        if chain.is_complete() {
            return chain;
        }

        // The spares have no rules, so an older edition that does without them comes first.
        Chain::new(main, |name| {
            let mut editions = self.find(name);
            if editions.is_empty() {
                editions.extend(Found::in_file(SchemaFile::spares(), name));
            }
            editions
        })
    }

    /// The library keeps a failure, for whoever reports them.
    fn compile(&self, found: Found<'_>) -> Option<Arc<Schema>> {
        if found.content.is_whole {
            return found.file.compile().ok()?.get(found.index).cloned();
        }

        let mut chains = self.0.chains.lock().unwrap_or_else(PoisonError::into_inner);
        let chain = chains
            .entry((found.file.path.clone(), found.outline().name.clone()))
            .or_insert_with(|| self.0.library.share(self.follow(found)))
            .clone();

        // Other schemas need not wait for this one.
        drop(chains);
        chain.link().ok()
    }
}

/// How a file came into a set.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    /// Whoever names a file hears of its faults at once.
    Named,
    /// Its faults show when a document needs it.
    FoundInFolder,
}

fn open(path: &Path, origin: Origin, library: &Library) -> Result<Arc<SchemaFile>, String> {
    let file = library
        .file(path)
        .map_err(|error| format!("cannot read the schema path {}: {error}", path.display()))?;

    if origin == Origin::Named || file.is_too_large() {
        file.check()?;
    }
    Ok(file)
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
        self.by_name().keys().cloned().collect()
    }

    fn load(&self, name: &str) -> Vec<(Arc<Schema>, PathBuf)> {
        self.offers(name).iter().filter_map(Offer::load).collect()
    }

    fn offers(&self, name: &str) -> Vec<Offer<'_>> {
        let mut editions = self.find(name);
        if editions
            .first()
            .is_some_and(|first| !first.content.is_whole)
        {
            editions.truncate(1);
        }

        let mut offers = Vec::new();
        for found in editions {
            let entity_count = found.outline().entity_count;
            let offer = Offer::new(found.path().to_owned(), entity_count, move || {
                self.compile(found)
            });
            offers.push(offer.kept(found.path().parent() == self.0.data_folder.as_deref()));
        }
        offers
    }
}
