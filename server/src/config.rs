//! Settings: finding and reading `part21.toml`, merging it with the editor's or the command line's, and the schemas they name.

mod file;
mod levels;
mod schemas;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use part21_analysis::{Config, Settings, UserSchemas, is_known_schema};

pub use file::Layer;
pub use schemas::{Library, SchemaSet, data_folder};

pub const FILE_NAME: &str = "part21.toml";

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Problem {
    /// The settings that it concerns cannot be used.
    Fatal(String),
    Warning(String),
}

/// The settings in force in one folder.
#[derive(Clone, PartialEq)]
pub struct Resolved {
    pub settings: Settings,
    pub schemas: SchemaSet,
    pub problems: Vec<Problem>,
}

/// What ranks below and above a project's own file.
#[derive(Clone, Default)]
pub struct Layers {
    pub editor: Layer,
    pub flags: Layer,
    pub forced_schema: Option<String>,
}

impl Resolved {
    /// A faulty part is left out and named among the problems.
    pub fn new(folder: Option<&Path>, layers: &Layers, library: &Arc<Library>) -> Resolved {
        let file = folder
            .into_iter()
            .flat_map(Path::ancestors)
            .map(|folder| folder.join(FILE_NAME))
            .find(|path| path.is_file());
        let project = file.map(|path| Layer::read(&path)).unwrap_or_default();
        let mut settings = Settings {
            forced_schema: layers.forced_schema.clone(),
            ..Settings::default()
        };
        let (mut paths, mut problems) = (Vec::<PathBuf>::new(), Vec::new());
        for layer in [&layers.editor, &project, &layers.flags] {
            layer.apply(&mut settings);
            paths.splice(0..0, layer.schema_paths.iter().cloned());
            problems.extend(layer.problems.iter().cloned());
        }
        let schemas = SchemaSet::new(&paths, library, &mut problems);
        for (name, origin) in [
            (&mut settings.schema, "the setting `schema`"),
            (&mut settings.forced_schema, "--schema"),
        ] {
            if let Some(unknown) = name.take_if(|name| !is_known_schema(name, &schemas)) {
                problems.push(Problem::Fatal(format!(
                    "{origin} names the unknown schema `{unknown}`; `part21 schema list` shows the known ones"
                )));
            }
        }
        Resolved {
            settings,
            schemas,
            problems,
        }
    }

    pub fn config(&self) -> Arc<Config> {
        let schemas: Arc<dyn UserSchemas> = Arc::new(self.schemas.clone());
        Arc::new(Config {
            settings: self.settings.clone(),
            schemas,
            ..Config::default()
        })
    }
}
