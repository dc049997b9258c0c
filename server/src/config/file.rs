//! One source of settings: a `part21.toml`, or the same keys from an editor.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use part21_analysis::wording::{nearest, suggestion};
use part21_analysis::{CategorySettings, Code, Settings, Severity};
use serde::Deserialize;
use serde_json::Value;

use super::{Problem, levels};

const KEYS: [&str; 8] = [
    "schema",
    "schema-paths",
    "severity",
    "categories",
    "recommendations",
    "agreed",
    "parent",
    "description",
];

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
pub struct Layer {
    schema: Option<String>,
    pub schema_paths: Vec<PathBuf>,
    #[serde(deserialize_with = "levels::deserialize")]
    severity: BTreeMap<String, Severity>,
    categories: CategorySettings,
    #[serde(skip)]
    pub problems: Vec<Problem>,
}

impl Layer {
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

    pub(super) fn read(path: &Path) -> Layer {
        let origin = path.display().to_string();
        let text = match std::fs::read(path) {
            Ok(bytes) => encoding_rs::UTF_8.decode(&bytes).0.into_owned(),
            Err(error) => return Layer::broken(format!("cannot read {origin}: {error}")),
        };
        let layer = toml::Deserializer::parse(&text)
            .and_then(|source| Layer::load(source, &origin, path.parent()));
        layer.unwrap_or_else(|error| {
            let line = error.span().map_or(1, |span| {
                text.bytes()
                    .take(span.start)
                    .filter(|&byte| byte == b'\n')
                    .count()
                    + 1
            });
            Layer::broken(format!("{origin}:{line}: {}", error.message()))
        })
    }

    /// The initialization options or the `part21` section; relative paths start at `base`.
    pub fn from_editor(mut value: Value, base: Option<&Path>) -> Layer {
        const ORIGIN: &str = "the editor's part21 settings";
        if let Some(section) = value.get_mut("part21") {
            value = section.take();
        }
        prune(&mut value);
        if let Some(keys) = value.as_object_mut() {
            // These belong to the editor's own extension.
            keys.retain(|key, _| !matches!(key.as_str(), "server" | "trace"));
            if let Some(paths) = keys.remove("schemaPaths") {
                keys.entry("schema-paths").or_insert(paths);
            }
        }
        if is_unset(&value) {
            Layer::default()
        } else {
            Layer::load(value, ORIGIN, base)
                .unwrap_or_else(|error| Layer::broken(format!("{ORIGIN}: {error}")))
        }
    }

    fn load<'de, D: serde::Deserializer<'de>>(
        source: D,
        origin: &str,
        base: Option<&Path>,
    ) -> Result<Layer, D::Error> {
        let mut unknown = Vec::new();
        let mut layer: Layer = serde_ignored::deserialize(source, |path| {
            let path = path.to_string();
            let key = path.rsplit('.').next().unwrap_or_default();
            let meant = nearest(key, KEYS.into_iter()).filter(|&meant| meant != key);
            unknown.push(format!("unknown key `{path}`{}", suggestion(meant)));
        })?;
        for name in layer
            .severity
            .keys()
            .filter(|name| Code::from_name(name).is_none() && !Code::is_rule_name(name))
        {
            unknown.push(format!(
                "unknown key `severity.{name}`, which is no diagnostic code{}",
                suggestion(Code::nearest(name))
            ));
        }
        layer.problems = unknown
            .into_iter()
            .map(|problem| Problem::Warning(format!("{origin}: {problem}")))
            .collect();
        for path in &mut layer.schema_paths {
            *path = match path.strip_prefix("~").ok().zip(dirs::home_dir()) {
                Some((rest, home)) => home.join(rest),
                None => base.map_or_else(|| path.clone(), |base| base.join(&path)),
            };
        }
        Ok(layer)
    }

    pub(super) fn apply(&self, settings: &mut Settings) {
        settings.schema = self.schema.clone().or(settings.schema.take());
        settings.severity.extend(self.severity.clone());
        settings.categories.recommendations = self
            .categories
            .recommendations
            .or(settings.categories.recommendations);
        settings
            .categories
            .agreed
            .extend(self.categories.agreed.clone());
    }

    /// This layer with `over` laid on top.
    pub fn under(&self, over: &Layer) -> Layer {
        let mut settings = Settings::default();
        self.apply(&mut settings);
        over.apply(&mut settings);
        Layer {
            schema: settings.schema,
            schema_paths: [&over.schema_paths[..], &self.schema_paths].concat(),
            severity: settings.severity,
            categories: settings.categories,
            problems: [&self.problems[..], &over.problems].concat(),
        }
    }
}

/// Editors send null or "" for what is not set, and Lua cannot tell an empty table from an empty list.
fn is_unset(value: &Value) -> bool {
    value.is_null() || value.as_str() == Some("") || value.as_array().is_some_and(Vec::is_empty)
}

fn prune(value: &mut Value) {
    if let Some(keys) = value.as_object_mut() {
        keys.retain(|_, value| !is_unset(value));
        keys.values_mut().for_each(prune);
    }
}
