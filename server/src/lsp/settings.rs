//! The settings that come from the editor.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde_json::Value;

use crate::config::{Layer, Layers, Library, Resolved};

#[derive(Default)]
pub(super) struct Settings {
    pub library: Arc<Library>,
    editor: Mutex<Editor>,
}

#[derive(Default)]
struct Editor {
    root: Option<PathBuf>,
    options: Layer,
    /// The `part21` section as a notification last gave it.
    pushed: Layer,
    /// The same as the client gave it when asked, if it had one.
    pulled: Option<Layer>,
}

impl Settings {
    fn editor(&self) -> MutexGuard<'_, Editor> {
        self.editor.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn initialize(&self, root: Option<PathBuf>, options: Option<Value>) {
        let options = Layer::from_editor(options.unwrap_or_default(), root.as_deref());
        *self.editor() = Editor {
            root,
            options,
            ..Editor::default()
        };
    }

    /// Takes a notification's settings: all of the editor's, or the `part21` section alone. Null only says "ask again".
    pub fn push(&self, settings: Value) {
        const KEYS: [&str; 5] = ["part21", "schema", "schema-paths", "severity", "categories"];
        let mut editor = self.editor();
        if KEYS.iter().any(|key| settings.get(key).is_some()) {
            (editor.pushed, editor.pulled) =
                (Layer::from_editor(settings, editor.root.as_deref()), None);
        } else if !settings.is_null() {
            editor.pushed = Layer::default();
        }
    }

    pub fn set_pulled(&self, section: Value) {
        let mut editor = self.editor();
        editor.pulled =
            (!section.is_null()).then(|| Layer::from_editor(section, editor.root.as_deref()));
    }

    /// The workspace's folder, which stands in for that of a document that is no file.
    pub fn root(&self) -> Option<PathBuf> {
        self.editor().root.clone()
    }

    pub fn resolve(&self, folder: Option<&Path>) -> Resolved {
        let editor = self.editor();
        let section = editor.pulled.as_ref().unwrap_or(&editor.pushed);
        let layers = Layers {
            editor: editor.options.under(section),
            ..Layers::default()
        };
        drop(editor);
        Resolved::new(folder, &layers, &self.library)
    }
}
