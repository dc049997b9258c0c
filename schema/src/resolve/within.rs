//! What a name means at one place: in a schema, in an entity or in an algorithm.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Resolver;
use crate::ast::{Declaration, Ident, Scope};
use crate::error::Result;
use crate::{EntityId, Item, Name};

/// The place where a name is written.
#[derive(Clone, Copy)]
pub(super) struct Within<'a> {
    pub scope: Scope,
    pub locals: Option<&'a LocalNames<'a>>,
    /// In an entity, tells the names of its attributes, which hide all others.
    pub is_attribute: Option<&'a dyn Fn(Ident) -> bool>,
}

impl From<Scope> for Within<'_> {
    fn from(scope: Scope) -> Self {
        Within {
            scope,
            locals: None,
            is_attribute: None,
        }
    }
}

/// The names that an algorithm declares.
pub(super) struct LocalNames<'a> {
    pub own: FxHashMap<Name, Meaning<'a>>,
    /// Those of the algorithm around it.
    pub outer: Option<Rc<LocalNames<'a>>>,
}

#[derive(Clone, Copy)]
pub(super) enum Meaning<'a> {
    /// An entity or a type.
    Item(Item),
    /// A constant or an algorithm.
    Declared(&'a Declaration),
    /// A parameter or a variable.
    Variable,
}

impl<'a> Within<'a> {
    pub fn local(self, ident: Ident) -> Option<Meaning<'a>> {
        let mut algorithms = std::iter::successors(self.locals, |names| names.outer.as_deref());
        algorithms.find_map(|names| names.own.get(&ident.name).copied())
    }

    /// Whether the name stands for a value that only an instance or a call has.
    pub fn varies(self, ident: Ident) -> bool {
        self.is_attribute.is_some_and(|test| test(ident))
            || matches!(self.local(ident), Some(Meaning::Variable))
    }
}

impl Resolver<'_> {
    /// What `ident` means where a type or an entity is wanted.
    pub(super) fn item(&self, within: Within<'_>, ident: Ident) -> Option<Item> {
        match within.local(ident) {
            Some(Meaning::Item(item)) => Some(item),
            _ => self.syntax.resolve(within.scope, ident.name),
        }
    }

    pub(super) fn entity_within(&self, within: Within<'_>, ident: Ident) -> Result<EntityId> {
        match within.local(ident) {
            Some(Meaning::Item(Item::Entity(id))) => Ok(id),
            _ => self.entity_id(within.scope, ident),
        }
    }
}
