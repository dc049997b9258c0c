//! The settings that change what the analysis reports.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use part21_schema::Schema;
use part21_syntax::BLOCK_SIZE;
use serde::Deserialize;

use super::code::{Code, Severity};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    /// The schema of files that name none.
    pub schema: Option<String>,
    /// The schema of every file, whatever it names.
    pub forced_schema: Option<String>,
    /// By code, or by EXPRESS rule in lower case.
    pub severity: BTreeMap<String, Severity>,
    pub categories: CategorySettings,
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default)]
pub struct CategorySettings {
    pub recommendations: Option<Recommendations>,
    pub agreed: BTreeMap<String, AgreedCategory>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Recommendations {
    /// The PDM Schema's advice applies to every AIM schema.
    Pdm,
    None,
}

/// A category name that exchange partners have agreed on.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default)]
pub struct AgreedCategory {
    pub parent: Option<String>,
    pub description: Option<String>,
}

impl Settings {
    /// The level set for a rule such as `direction.wr1`, or for all the rules of `direction`.
    pub fn rule_severity(&self, rule: &str) -> Option<Severity> {
        self.severity
            .get(rule)
            .or_else(|| self.severity.get(rule.split_once('.')?.0))
            .copied()
    }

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
    pub settings: Settings,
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
