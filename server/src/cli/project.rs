//! The settings that apply to each file of a run.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use part21_analysis::Config;

use super::arguments::SchemaFlags;
use super::console::{Failures, note};
use super::inputs::{Input, find_files};
use super::status::Status;
use crate::config::{Layer, Layers, Library, Problem, Resolved};

/// The settings of each folder met, and what is wrong with them.
pub(super) struct Project {
    layers: Layers,
    library: Arc<Library>,
    config_by_folder: BTreeMap<PathBuf, Arc<Config>>,
    /// Many folders may share one faulty `part21.toml`, which is reported once.
    reported: BTreeSet<Problem>,
    failures: Failures,
}

impl Project {
    /// A project in which the flags win over any settings file.
    pub fn new(flags: &SchemaFlags) -> Project {
        let layers = Layers {
            flags: Layer::of_paths(flags.schema_path.clone()),
            forced_schema: flags.schema.clone(),
            ..Layers::default()
        };

        Project {
            layers,
            library: Arc::default(),
            config_by_folder: BTreeMap::new(),
            reported: BTreeSet::new(),
            failures: Failures::default(),
        }
    }

    /// Whether any settings read so far are too faulty to work with.
    pub fn has_failed(&self) -> bool {
        self.failures.status() == Status::Failed
    }

    /// Reads the settings that apply in a folder, and reports what is wrong with them.
    pub fn resolve(&mut self, folder: &Path) -> Resolved {
        let resolved = Resolved::new(Some(folder), &self.layers, &self.library);
        self.report(resolved.problems.clone());
        resolved
    }

    /// The files named, and those in the folders named, each with the settings of its folder.
    pub fn inputs(&mut self, paths: &[PathBuf], failures: &mut Failures) -> Vec<Input> {
        let files = find_files(paths, failures).into_iter();
        files.map(|path| self.input(path)).collect()
    }

    /// Pairs a file with the settings of its folder.
    pub fn input(&mut self, path: PathBuf) -> Input {
        let folder = match path.parent() {
            Some(parent) if !parent.as_os_str().is_empty() => parent,
            _ => Path::new("."),
        };

        let config = self.config_of(folder);
        Input { path, config }
    }

    /// Reports the schemas that turned out faulty when a file needed them.
    pub fn finish(mut self) -> Failures {
        self.report(self.library.failures());
        self.failures
    }

    /// The errors of the schemas that were compiled so far, but for those already reported.
    pub fn schema_faults(&self) -> Vec<String> {
        let mut faults = self.library.failures();
        faults.retain(|fault| !self.reported.contains(fault));

        let messages = faults.into_iter().map(|fault| match fault {
            Problem::Fatal(message) | Problem::Warning(message) => message,
        });
        messages.collect()
    }

    fn config_of(&mut self, folder: &Path) -> Arc<Config> {
        if let Some(config) = self.config_by_folder.get(folder) {
            return Arc::clone(config);
        }

        // Settings are looked for in the folders above, which a relative path does not name.
        let absolute = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        let config = self.resolve(&absolute).config();

        self.config_by_folder
            .insert(folder.to_owned(), Arc::clone(&config));
        config
    }

    fn report(&mut self, problems: Vec<Problem>) {
        for problem in problems {
            let is_new = self.reported.insert(problem.clone());
            if !is_new {
                continue;
            }

            match problem {
                Problem::Fatal(message) => self.failures.report(None, message),
                Problem::Warning(message) => note("warning", &message),
            }
        }
    }
}
