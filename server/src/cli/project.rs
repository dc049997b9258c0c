//! The settings that apply to each file of a run.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use part21_analysis::Config;

use super::arguments::SchemaFlags;
use super::inputs::Input;
use super::{Status, fail, note};
use crate::config::{Layer, Layers, Library, Problem, Resolved};

/// The settings of each folder met, and what is wrong with them.
pub(super) struct Project {
    layers: Layers,
    library: Arc<Library>,
    configs: BTreeMap<PathBuf, Arc<Config>>,
    reported: BTreeSet<Problem>,
    pub status: Status,
}

impl Project {
    pub fn new(flags: &SchemaFlags) -> Project {
        let layers = Layers {
            flags: Layer::of_paths(flags.schema_path.clone()),
            forced_schema: flags.schema.clone(),
            ..Layers::default()
        };
        Project {
            layers,
            library: Arc::default(),
            configs: BTreeMap::new(),
            reported: BTreeSet::new(),
            status: Status::Clean,
        }
    }

    fn report(&mut self, problems: Vec<Problem>) {
        for problem in problems
            .into_iter()
            .filter(|problem| self.reported.insert(problem.clone()))
        {
            match problem {
                Problem::Fatal(message) => self.status = fail(&message),
                Problem::Warning(message) => note("warning", &message),
            }
        }
    }

    pub fn resolve(&mut self, folder: &Path) -> Resolved {
        let resolved = Resolved::new(Some(folder), &self.layers, &self.library);
        self.report(resolved.problems.clone());
        resolved
    }

    pub fn input(&mut self, path: PathBuf) -> Input {
        let parent = path
            .parent()
            .filter(|parent| !parent.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let config = self.configs.get(parent).cloned().unwrap_or_else(|| {
            let config = self
                .resolve(&parent.canonicalize().unwrap_or_else(|_| parent.to_owned()))
                .config();
            self.configs.insert(parent.to_owned(), Arc::clone(&config));
            config
        });
        Input { path, config }
    }

    /// Reports the schemas that turned out faulty when a file needed them.
    pub fn finish(mut self) -> Status {
        self.report(self.library.failures());
        self.status
    }
}
