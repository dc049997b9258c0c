//! The settings that change what the analysis reports.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use part21_schema::{Offer, Schema};
use part21_syntax::BLOCK_SIZE;
use serde::Deserialize;

use super::code::{Code, Severity};

/// What a user can set, in `part21.toml`, in an editor or on the command line.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    /// The schema of files that name none.
    pub schema: Option<String>,
    /// The schema of every file, whatever it names.
    pub forced_schema: Option<String>,
    /// By code, or by EXPRESS rule in lower case.
    pub severity: BTreeMap<String, Severity>,
    /// The category names and advice that apply beside the schema's.
    pub categories: CategorySettings,
}

/// The settings on product categories.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default)]
pub struct CategorySettings {
    /// Whose advice applies where the schema has none of its own.
    pub recommendations: Option<Recommendations>,
    /// The names that exchange partners have agreed on.
    pub agreed: BTreeMap<String, AgreedCategory>,
}

/// A body of advice on categories.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Recommendations {
    /// The PDM Schema's advice applies to every AIM schema.
    Pdm,
    /// No advice applies beyond that of the file's own schema.
    None,
}

/// A category name that exchange partners have agreed on.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default)]
pub struct AgreedCategory {
    /// The name that it goes under; `None` for one at the top.
    pub parent: Option<String>,
    /// What it means, for hover and completion.
    pub description: Option<String>,
}

/// A PLCS class that exchange partners have agreed on.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct AgreedClass {
    /// The address of its library; `None` for the standard one.
    pub library: Option<String>,
    /// What it means, for hover and completion.
    pub description: Option<String>,
}

impl Settings {
    /// The level set for a rule such as `direction.wr1`, or for all the rules of `direction`.
    pub fn rule_severity(&self, rule: &str) -> Option<Severity> {
        if let Some(&level) = self.severity.get(rule) {
            return Some(level);
        }

        let (owner, _) = rule.split_once('.')?;
        self.severity.get(owner).copied()
    }

    /// The level set for a code.
    pub fn code_severity(&self, code: Code) -> Option<Severity> {
        self.severity.get(code.name()).copied()
    }
}

/// The schemas that a user supplies, compiled only when a file names one.
pub trait UserSchemas: Send + Sync {
    /// Their names, in upper case.
    fn names(&self) -> Vec<String>;

    /// Those of this name with their files, the one to prefer first. Editions may share a name.
    fn load(&self, name: &str) -> Vec<(Arc<Schema>, PathBuf)>;

    /// The same as [`UserSchemas::load`], for compiling only the one that is chosen.
    fn offers(&self, name: &str) -> Vec<Offer<'_>> {
        let mut offers = Vec::new();
        for (schema, path) in self.load(name) {
            let entity_count = schema.entities().len();
            offers.push(Offer::new(path, entity_count, move || {
                Some(Arc::clone(&schema))
            }));
        }
        offers
    }

    /// The classes by which the user's partners refine the entities of AP239, by name.
    fn classes(&self) -> &BTreeMap<String, AgreedClass> {
        static NONE: BTreeMap<String, AgreedClass> = BTreeMap::new();
        &NONE
    }
}

impl UserSchemas for Vec<(Arc<Schema>, PathBuf)> {
    fn names(&self) -> Vec<String> {
        self.iter()
            .map(|(schema, _)| schema.name().to_owned())
            .collect()
    }

    fn load(&self, name: &str) -> Vec<(Arc<Schema>, PathBuf)> {
        self.iter()
            .filter(|(schema, _)| schema.name() == name)
            .cloned()
            .collect()
    }
}

/// All that the analysis of a document depends on beside its text.
#[derive(Clone)]
pub struct Config {
    /// What the user has set.
    pub settings: Settings,
    /// The schemas that the user supplies.
    pub schemas: Arc<dyn UserSchemas>,
    /// Tests make it small, to get many blocks from little text.
    pub block_size: usize,
}

impl Default for Config {
    fn default() -> Config {
        Config {
            settings: Settings::default(),
            schemas: Arc::new(Vec::new()),
            block_size: BLOCK_SIZE,
        }
    }
}
