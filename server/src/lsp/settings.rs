//! The settings that come from the editor: for the whole session, and for each workspace folder.

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use serde_json::Value;
use tower_lsp::lsp_types::{ConfigurationItem, InitializeParams, Url, WorkspaceFoldersChangeEvent};

use super::threads::locked;
use super::uri;
use crate::config::{Layer, Layers};

/// The name of our section in the editor's settings.
const SECTION: &str = "part21";
/// The keys that mark a notification's settings as ours: the section, or a key inside it.
const OUR_KEYS: [&str; 5] = [SECTION, "schema", "schema-paths", "severity", "categories"];

/// What the editor has said so far. A section that it has not given is null.
#[derive(Default)]
pub(super) struct Settings(Mutex<State>);

#[derive(Default)]
struct State {
    /// The workspace of a client that names no folders.
    root: Option<PathBuf>,
    folders: Vec<Folder>,
    initialization_options: Value,
    /// The section as a notification last gave it.
    pushed: Value,
    /// The section as the client gave it when asked.
    pulled: Value,
    /// How often the client was asked.
    questions: u64,
}

struct Folder {
    uri: Url,
    path: Option<PathBuf>,
    /// The section as the client gave it when asked about this folder.
    pulled: Value,
}

/// All that decides a document's settings. The default is the scope of no document.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Scope {
    /// The innermost workspace folder that holds the document.
    workspace_folder: Option<Url>,
    /// Where the search for `part21.toml` starts.
    pub search_from: Option<PathBuf>,
}

/// One `workspace/configuration` request.
pub(super) struct Question {
    number: u64,
    /// The first is `None`, for the documents that are in no folder.
    folders: Vec<Option<Url>>,
}

impl Question {
    pub fn items(&self) -> Vec<ConfigurationItem> {
        let items = self.folders.iter().map(|folder| ConfigurationItem {
            scope_uri: folder.clone(),
            section: Some(SECTION.to_owned()),
        });
        items.collect()
    }
}

impl Settings {
    pub fn initialize(&self, params: InitializeParams) {
        let folders = params.workspace_folders.unwrap_or_default();
        *locked(&self.0) = State {
            root: params.root_uri.as_ref().and_then(uri::local_path),
            folders: folders.into_iter().map(|it| Folder::new(it.uri)).collect(),
            initialization_options: params.initialization_options.unwrap_or_default(),
            ..State::default()
        };
    }

    pub fn change_folders(&self, change: WorkspaceFoldersChangeEvent) {
        let mut state = locked(&self.0);

        for removed in change.removed {
            state.folders.retain(|folder| folder.uri != removed.uri);
            if state.root == uri::local_path(&removed.uri) {
                state.root = None;
            }
        }
        for added in change.added {
            if state.folder(&added.uri).is_none() {
                state.folders.push(Folder::new(added.uri));
            }
        }
    }

    /// Takes a notification's settings: all of the editor's, or our section alone.
    pub fn push(&self, settings: Value) {
        // Null only means "ask again".
        if settings.is_null() {
            return;
        }

        let mut state = locked(&self.0);
        if OUR_KEYS.iter().any(|key| settings.get(key).is_some()) {
            state.pushed = settings;
            state.pulled = Value::Null;
        } else {
            state.pushed = Value::Null;
        }
    }

    /// What to ask the client now. The answers to earlier questions no longer count.
    pub fn ask(&self) -> Question {
        let mut state = locked(&self.0);
        state.questions += 1;

        let mut folders = vec![None];
        folders.extend(state.folders.iter().map(|it| Some(it.uri.clone())));
        Question {
            number: state.questions,
            folders,
        }
    }

    /// Takes the client's sections, one for each item of the question.
    pub fn take_answer(&self, question: &Question, sections: Vec<Value>) {
        let mut state = locked(&self.0);
        if question.number != state.questions {
            return;
        }

        let mut sections = sections.into_iter();
        for asked in &question.folders {
            let section = sections.next().unwrap_or_default();
            let Some(uri) = asked else {
                state.pulled = section;
                continue;
            };
            if let Some(folder) = state.folders.iter_mut().find(|it| it.uri == *uri) {
                folder.pulled = section;
            }
        }
    }

    /// The workspace's folders on disk.
    pub fn folders(&self) -> Vec<PathBuf> {
        let state = locked(&self.0);
        if state.folders.is_empty() {
            return Vec::from_iter(state.root.clone());
        }
        let paths = state.folders.iter().filter_map(|it| it.path.clone());
        paths.collect()
    }

    pub fn scope_of(&self, document: &Url) -> Scope {
        let state = locked(&self.0);
        let path = uri::local_path(document);

        let holders = state.folders.iter().filter(|it| it.holds(document));
        let innermost = holders.max_by_key(|folder| folder.depth());
        let search_from = match &path {
            Some(path) => path.parent(),
            None => state.base(innermost),
        };
        Scope {
            workspace_folder: innermost.map(|folder| folder.uri.clone()),
            search_from: search_from.map(Path::to_owned),
        }
    }

    /// The editor's settings for the documents of a scope.
    pub fn layers(&self, scope: &Scope) -> Layers {
        let state = locked(&self.0);
        let folder = scope
            .workspace_folder
            .as_ref()
            .and_then(|uri| state.folder(uri));

        let section = match folder {
            Some(folder) if !folder.pulled.is_null() => &folder.pulled,
            _ if !state.pulled.is_null() => &state.pulled,
            _ => &state.pushed,
        };
        let base = state.base(folder);
        let options = Layer::from_editor(state.initialization_options.clone(), base);
        Layers {
            editor: options.under(&Layer::from_editor(section.clone(), base)),
            ..Layers::default()
        }
    }
}

impl State {
    fn folder(&self, uri: &Url) -> Option<&Folder> {
        self.folders.iter().find(|folder| folder.uri == *uri)
    }

    /// Where relative paths start: in the document's own folder, or else in the first one.
    fn base<'a>(&'a self, own: Option<&'a Folder>) -> Option<&'a Path> {
        let mut folders = own.into_iter().chain(&self.folders);
        let base = folders.find_map(|folder| folder.path.as_deref());
        base.or(self.root.as_deref())
    }
}

impl Folder {
    fn new(uri: Url) -> Folder {
        Folder {
            path: uri::local_path(&uri),
            uri,
            pulled: Value::Null,
        }
    }

    fn holds(&self, document: &Url) -> bool {
        match (&self.path, uri::local_path(document)) {
            (Some(folder), Some(file)) => file.starts_with(folder),
            _ => uri::segments(document).starts_with(&uri::segments(&self.uri)),
        }
    }

    fn depth(&self) -> usize {
        uri::segments(&self.uri).len()
    }
}
