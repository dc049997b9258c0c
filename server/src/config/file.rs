//! One layer of settings: a `part21.toml`, or the same keys from an editor or the command line.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use part21_analysis::wording::{nearest, suggestion};
use part21_analysis::{AgreedClass, CategorySettings, Code, Settings, Severity};
use serde::Deserialize;
use serde_json::Value;

use super::levels;
use super::problem::Problem;

/// The keys at any depth, to suggest for one that is mistyped.
const KEYS: [&str; 10] = [
    "schema",
    "schema-paths",
    "severity",
    "categories",
    "recommendations",
    "agreed",
    "parent",
    "description",
    "classes",
    "library",
];

/// The keys of the `part21` section that belong to an editor's own extension.
const EXTENSION_KEYS: [&str; 2] = ["server", "trace"];

/// The settings from one origin, and what is wrong with them.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
pub struct Layer {
    schema: Option<String>,
    /// Those to prefer come first.
    pub schema_paths: Vec<PathBuf>,
    #[serde(deserialize_with = "levels::deserialize")]
    severity: BTreeMap<String, Severity>,
    categories: CategorySettings,
    pub classes: BTreeMap<String, AgreedClass>,
    #[serde(skip)]
    pub problems: Vec<Problem>,
}

impl Layer {
    /// A layer that sets nothing but `schema-paths`.
    pub fn of_paths(schema_paths: Vec<PathBuf>) -> Layer {
        Layer {
            schema_paths,
            ..Layer::default()
        }
    }

    fn broken(message: String) -> Layer {
        Layer {
            problems: vec![Problem::Fatal(message)],
            ..Layer::default()
        }
    }

    /// Reads a `part21.toml`.
    pub(super) fn read(path: &Path) -> Layer {
        let origin = path.display().to_string();
        let bytes = match std::fs::read(path) {
            Ok(bytes) => bytes,
            Err(error) => return Layer::broken(format!("cannot read {origin}: {error}")),
        };
        let (text, _encoding, _had_errors) = encoding_rs::UTF_8.decode(&bytes);

        let loaded = toml::Deserializer::parse(&text)
            .and_then(|source| Layer::load(source, &origin, path.parent()));
        match loaded {
            Ok(layer) => layer,
            Err(error) => {
                let line = line_number(&text, error.span().map_or(0, |span| span.start));
                Layer::broken(format!("{origin}:{line}: {}", error.message()))
            }
        }
    }

    /// The initialization options or the `part21` section; relative paths start at `base`.
    pub fn from_editor(mut value: Value, base: Option<&Path>) -> Layer {
        const ORIGIN: &str = "the editor's part21 settings";

        if let Some(section) = value.get_mut("part21") {
            value = section.take();
        }
        remove_unset_keys(&mut value);
        if is_unset(&value) {
            return Layer::default();
        }

        if let Some(keys) = value.as_object_mut() {
            keys.retain(|key, _| !EXTENSION_KEYS.contains(&key.as_str()));
            if let Some(paths) = keys.remove("schemaPaths") {
                keys.entry("schema-paths").or_insert(paths);
            }
        }
        match Layer::load(value, ORIGIN, base) {
            Ok(layer) => layer,
            Err(error) => Layer::broken(format!("{ORIGIN}: {error}")),
        }
    }

    fn load<'de, D: serde::Deserializer<'de>>(
        source: D,
        origin: &str,
        base: Option<&Path>,
    ) -> Result<Layer, D::Error> {
        let mut warnings = Vec::new();
        let mut layer: Layer = serde_ignored::deserialize(source, |path| {
            warnings.push(unknown_key(&path.to_string()));
        })?;

        for name in layer.severity.keys() {
            if Code::from_name(name).is_none() && !Code::is_rule_name(name) {
                let advice = suggestion(Code::nearest(name));
                warnings.push(format!(
                    "unknown key `severity.{name}`, which is no diagnostic code{advice}"
                ));
            }
        }
        for warning in warnings {
            let message = format!("{origin}: {warning}");
            layer.problems.push(Problem::Warning(message));
        }

        for path in &mut layer.schema_paths {
            *path = full_path(path, base);
        }
        Ok(layer)
    }

    /// This layer with `over` laid on top.
    pub fn under(&self, over: &Layer) -> Layer {
        let mut merged = self.clone();

        if over.schema.is_some() {
            merged.schema = over.schema.clone();
        }
        merged.schema_paths = [&over.schema_paths[..], &self.schema_paths].concat();
        merged.severity.extend(over.severity.clone());

        if over.categories.recommendations.is_some() {
            merged.categories.recommendations = over.categories.recommendations;
        }
        merged
            .categories
            .agreed
            .extend(over.categories.agreed.clone());
        merged.classes.extend(over.classes.clone());

        merged.problems.extend(over.problems.clone());
        merged
    }

    pub(super) fn into_settings(self) -> Settings {
        Settings {
            schema: self.schema,
            severity: self.severity,
            categories: self.categories,
            ..Settings::default()
        }
    }
}

fn line_number(text: &str, offset: usize) -> usize {
    let before = text.bytes().take(offset);
    before.filter(|&byte| byte == b'\n').count() + 1
}

/// The warning for a dotted path such as `categories.agred`.
fn unknown_key(path: &str) -> String {
    let key = path.rsplit('.').next().unwrap_or_default();
    // A known key in the wrong table is not worth suggesting.
    let meant = nearest(key, KEYS.into_iter()).filter(|&meant| meant != key);
    format!("unknown key `{path}`{}", suggestion(meant))
}

/// A path from the settings, where `~` is the home folder and a relative one starts at `base`.
fn full_path(path: &Path, base: Option<&Path>) -> PathBuf {
    if let Ok(rest) = path.strip_prefix("~")
        && let Some(home) = dirs::home_dir()
    {
        return home.join(rest);
    }

    match base {
        Some(base) => base.join(path),
        None => path.to_owned(),
    }
}

/// Editors send null or "" for what is not set, and Lua cannot tell an empty table from a list.
fn is_unset(value: &Value) -> bool {
    value.is_null() || value.as_str() == Some("") || value.as_array().is_some_and(Vec::is_empty)
}

fn remove_unset_keys(value: &mut Value) {
    let Some(keys) = value.as_object_mut() else {
        return;
    };

    keys.retain(|_, value| !is_unset(value));
    for value in keys.values_mut() {
        remove_unset_keys(value);
    }
}
