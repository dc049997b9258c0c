//! Settings: finding and reading `part21.toml`, merging it with the editor's or the command line's,
//! and the schemas that they name.

mod chain;
mod download;
mod fetch;
mod file;
mod kept;
mod levels;
mod library;
mod problem;
mod schema_file;
mod schemas;
mod sources;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use part21_analysis::{AgreedClass, Config, Settings, UserSchemas, is_known_schema};
use part21_schema::{Offer, Published, Schema};

pub use fetch::{Fetchable, fetch};
pub use file::Layer;
pub use kept::{Form, keep};
pub use library::Library;
pub use problem::Problem;
pub use schemas::{SchemaSet, is_express_file};
pub use sources::Sources;

/// The name of a project's own settings file.
pub const FILE_NAME: &str = "part21.toml";

/// The settings in force in one folder.
#[derive(Clone)]
pub struct Resolved {
    pub settings: Settings,
    pub schemas: SchemaSet,
    pub classes: BTreeMap<String, AgreedClass>,
    pub problems: Vec<Problem>,
    pub sources: Sources,
}

/// What ranks below and above a project's own file.
#[derive(Clone, Default)]
pub struct Layers {
    pub editor: Layer,
    pub flags: Layer,
    pub forced_schema: Option<String>,
}

impl Resolved {
    /// Reads the settings for the files in `folder`. A faulty part is left out, and named among the
    /// problems.
    pub fn new(folder: Option<&Path>, layers: &Layers, library: &Arc<Library>) -> Resolved {
        let mut sources = Sources::default();
        let project = match folder.and_then(|folder| find_project_file(folder, &mut sources)) {
            Some(path) => Layer::read(&path),
            None => Layer::default(),
        };
        let merged = layers.editor.under(&project).under(&layers.flags);

        let mut problems = merged.problems.clone();
        let schemas = SchemaSet::new(&merged.schema_paths, library, &mut problems, &mut sources);

        let classes = merged.classes.clone();
        let mut settings = merged.into_settings();
        settings.forced_schema = layers.forced_schema.clone();
        for (name, origin) in [
            (&mut settings.schema, "the setting `schema`"),
            (&mut settings.forced_schema, "--schema"),
        ] {
            if let Some(unknown) = name.take_if(|name| !is_known_schema(name, &schemas)) {
                let advice = match Published::named(&unknown).filter(|it| !it.is_built_in()) {
                    Some(it) => format!("`part21 schema fetch {}` downloads it", it.short_name()),
                    None => "`part21 schema list` shows the known ones".to_owned(),
                };
                problems.push(Problem::Fatal(format!(
                    "{origin} names the unknown schema `{unknown}`; {advice}"
                )));
            }
        }

        Resolved {
            settings,
            schemas,
            classes,
            problems,
            sources,
        }
    }

    /// Whether a file has the same analysis under both.
    pub fn has_same_effect(&self, other: &Resolved) -> bool {
        self.settings == other.settings
            && self.schemas == other.schemas
            && self.classes == other.classes
    }

    /// The settings in the form that the analysis takes.
    pub fn config(&self) -> Arc<Config> {
        let schemas: Arc<dyn UserSchemas> = Arc::new(Supplied {
            schemas: self.schemas.clone(),
            classes: self.classes.clone(),
        });
        Arc::new(Config {
            settings: self.settings.clone(),
            schemas,
            ..Config::default()
        })
    }
}

/// The user's schemas, and the classes that refine them.
struct Supplied {
    schemas: SchemaSet,
    classes: BTreeMap<String, AgreedClass>,
}

impl UserSchemas for Supplied {
    fn names(&self) -> Vec<String> {
        self.schemas.names()
    }

    fn load(&self, name: &str) -> Vec<(Arc<Schema>, PathBuf)> {
        self.schemas.load(name)
    }

    fn offers(&self, name: &str) -> Vec<Offer<'_>> {
        self.schemas.offers(name)
    }

    fn classes(&self) -> &BTreeMap<String, AgreedClass> {
        &self.classes
    }
}

/// The nearest `part21.toml` in or above a folder.
fn find_project_file(folder: &Path, sources: &mut Sources) -> Option<PathBuf> {
    for folder in folder.ancestors() {
        let path = folder.join(FILE_NAME);
        sources.files.insert(path.clone());
        if path.is_file() {
            return Some(path);
        }
    }
    None
}
