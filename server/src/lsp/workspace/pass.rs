//! One pass over the files of the workspace: a check that the user asked for, or one that brings
//! the result of that up to date.

use std::collections::{BTreeSet, HashMap};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use part21_analysis::wording::count;
use part21_syntax::Cancel;
use serde::Serialize;
use tower_lsp::lsp_types::{MessageType, Url};

use super::Workspace;
use super::summary::{self, Stamp};
use crate::config::Resolved;
use crate::lsp::meaning::behind_keystrokes;
use crate::lsp::progress::Steps;
use crate::lsp::settings::Scope;
use crate::lsp::threads::locked;
use crate::source::{self, Wanted};

/// The answer to `part21.checkWorkspace`.
#[derive(Default, Serialize)]
pub struct Report {
    /// A sentence for the user.
    pub done: String,
    files: usize,
    errors: usize,
    warnings: usize,
    cancelled: bool,
}

pub(super) struct Pass<'a> {
    workspace: &'a Workspace,
    cancel: Cancel,
    settings: HashMap<Scope, Arc<Resolved>>,
    report: Report,
}

impl<'a> Pass<'a> {
    pub fn new(workspace: &'a Workspace, cancel: Cancel) -> Pass<'a> {
        Pass {
            workspace,
            cancel,
            settings: HashMap::new(),
            report: Report::default(),
        }
    }

    /// Checks every file in the folders.
    pub fn check_all(mut self, folders: &[PathBuf], steps: &Steps) -> Report {
        steps.tell("looking for files".to_owned(), 0, 1);
        let found = self.search(folders);
        self.forget(|path| is_below(path, folders) && !found.contains(path));

        for (done, path) in found.iter().enumerate() {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let message = format!("{}/{} {name}", done + 1, found.len());
            steps.tell(message, done as u64, found.len() as u64);

            let settings = self.settings_of(path);
            self.workspace.configuration.report(&settings.problems);
            if self.check(path, &settings).is_none() {
                break;
            }
        }
        self.workspace.configuration.report_schema_failures();

        let mut store = locked(&self.workspace.store);
        self.report.cancelled = self.cancel.is_cancelled();
        if !self.report.cancelled {
            store.folders.extend(folders.iter().cloned());
        }
        self.report.done = self.report.sentence();
        self.report
    }

    /// Checks again the files that are new, changed or just closed, or whose settings changed.
    pub fn refresh(mut self) {
        let store = locked(&self.workspace.store);
        let folders = Vec::from_iter(store.folders.iter().cloned());
        let known = BTreeSet::from_iter(store.paths().cloned());
        drop(store);

        // A check that was stopped goes no further, but the files that it did reach stay current.
        let mut found = self.search(&folders);
        let others = known.iter().filter(|path| !is_below(path, &folders));
        found.extend(others.filter(|path| path.is_file()).cloned());
        self.forget(|path| !found.contains(path));

        let has_other_files = found != known;
        for path in &found {
            let (settings, stamp) = (self.settings_of(path), Stamp::of(path));
            let store = locked(&self.workspace.store);
            let is_current = store.is_current(path, &stamp, &settings)
                && !(has_other_files && store.names_files(path));
            drop(store);

            if !is_current && self.check(path, &settings).is_none() {
                return;
            }
        }
    }

    fn search(&self, folders: &[PathBuf]) -> BTreeSet<PathBuf> {
        let steps = folders
            .iter()
            .flat_map(|it| source::search(it, Wanted::All));

        let mut found = BTreeSet::new();
        for step in steps.take_while(|_| !self.cancel.is_cancelled()) {
            match step {
                Ok(file) => found.extend(file),
                Err(error) => tracing::warn!("cannot search the workspace: {error}"),
            }
        }
        found
    }

    /// After a search that was cut short, nothing is known to be gone.
    fn forget(&self, is_gone: impl Fn(&Path) -> bool) {
        let mut store = locked(&self.workspace.store);
        if self.cancel.is_cancelled() {
            return;
        }

        let gone: Vec<PathBuf> = store.paths().filter(|it| is_gone(it)).cloned().collect();
        for path in gone {
            store.remove(&path);
        }
    }

    fn settings_of(&mut self, path: &Path) -> Arc<Resolved> {
        let configuration = &self.workspace.configuration;
        let uri = Url::from_file_path(path);
        let scope = uri.map_or(Scope::default(), |it| configuration.editor.scope_of(&it));

        let settings = self.settings.entry(scope);
        Arc::clone(settings.or_insert_with_key(|scope| Arc::new(configuration.read(scope))))
    }

    /// `None` once cancelled.
    fn check(&mut self, path: &Path, settings: &Arc<Resolved>) -> Option<()> {
        if self.cancel.is_cancelled() {
            return None;
        }
        let connection = &self.workspace.connection;
        let work = || summary::check(path, settings, &connection.abilities(), &self.cancel);
        let Ok(checked) = catch_unwind(AssertUnwindSafe(|| behind_keystrokes(work))) else {
            let name = path.display();
            let message =
                format!("part21 met an internal error on {name}; its log has the details");
            connection.show(MessageType::ERROR, &message);
            return Some(());
        };
        let checked = checked?;

        // Whoever clears the store cancels first, so nothing gets in after that.
        let mut store = locked(&self.workspace.store);
        if self.cancel.is_cancelled() {
            return None;
        }
        store.insert(path, checked.summary, checked.diagnostics);

        self.report.files += 1;
        self.report.errors += checked.errors;
        self.report.warnings += checked.warnings;
        Some(())
    }
}

fn is_below(path: &Path, folders: &[PathBuf]) -> bool {
    folders.iter().any(|folder| path.starts_with(folder))
}

impl Report {
    fn sentence(&self) -> String {
        let files = count(self.files, "file");
        let found = match (self.errors, self.warnings) {
            (0, 0) => "no error or warning".to_owned(),
            (errors, warnings) => {
                format!(
                    "{} and {}",
                    count(errors, "error"),
                    count(warnings, "warning")
                )
            }
        };

        if self.cancelled {
            format!("Stopped after {files}, with {found}")
        } else if self.files == 0 {
            "Found no STEP or IFC file that is not hidden or ignored by git".to_owned()
        } else {
            format!("Checked {files}: {found}")
        }
    }
}
