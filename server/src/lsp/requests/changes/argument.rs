//! The one argument of a command that changes a document.

use part21_analysis::edits::Parent;
use part21_syntax::Id;
use serde::Deserialize;
use tower_lsp::lsp_types::Url;

use super::Pause;
use crate::lsp::uri;

/// Each command reads the fields that it needs, and asks for those that are missing.
#[derive(Deserialize)]
pub struct Argument {
    uri: String,
    #[serde(default)]
    pub(super) products: Vec<String>,
    pub(super) category: Option<String>,
    pub(super) name: Option<String>,
    pub(super) into: Option<String>,
    pub(super) parent: Option<NameOrNone>,
    pub(super) from: Option<NameOrNone>,

    #[serde(default)]
    pub(super) items: Vec<String>,
    pub(super) item: Option<String>,
    pub(super) class: Option<String>,
    pub(super) library: Option<String>,
    pub(super) identifier: Option<String>,
    pub(super) owner: Option<NameOrNone>,
}

/// A name, or `false` for none. Lua has no `null` that a table can hold.
#[derive(Clone, Deserialize)]
#[serde(untagged)]
pub(super) enum NameOrNone {
    Name(String),
    None(#[expect(dead_code, reason = "only the type tells the two apart")] bool),
}

impl Argument {
    /// The document that it is about.
    pub fn document(&self) -> Option<Url> {
        uri::wrapped(&self.uri)
    }
}

impl NameOrNone {
    pub fn name(&self) -> Option<&str> {
        match self {
            NameOrNone::Name(name) => Some(name),
            NameOrNone::None(_) => None,
        }
    }

    pub fn parent(&self) -> Parent {
        match self.name() {
            Some(name) => Parent::Category(name.to_owned()),
            None => Parent::Top,
        }
    }
}

/// The instances of a field such as `products`, of which there must be one at least.
pub(super) fn ids(field: &str, written: &[String]) -> Result<Vec<Id>, Pause> {
    let ids: Option<Vec<Id>> = written.iter().map(|it| Id::parse(it)).collect();
    let Some(mut ids) = ids.filter(|ids| !ids.is_empty()) else {
        let reason = format!("`{field}` must name instances, as \"#12\" does");
        return Err(Pause::Refuse(reason));
    };

    let mut seen = std::collections::HashSet::new();
    ids.retain(|&id| seen.insert(id));
    Ok(ids)
}
