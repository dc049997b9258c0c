//! The constants of a schema, which a file may name in place of a value.

use crate::{Schema, Type};

/// An entry of a schema's `CONSTANT` section, without its value.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Constant {
    /// In upper case.
    pub name: Box<str>,
    /// The type that it is declared to have.
    pub ty: Type,
}

impl Schema {
    /// Every constant, in the order of their names.
    pub fn constants(&self) -> &[Constant] {
        &self.constants
    }

    /// The constant of that name, in any case.
    pub fn constant(&self, name: &str) -> Option<&Constant> {
        let name = name.to_ascii_uppercase();
        let position = self
            .constants
            .binary_search_by(|constant| (*constant.name).cmp(&name));
        Some(&self.constants[position.ok()?])
    }
}
