//! The source of a compiled schema, for evaluating its rules.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::ast::{self, Body, Declaration, File, Scope};
use crate::error::Lines;
use crate::modules::Origins;
use crate::{EntityId, Name, Names, TypeId, errata, lexer};

/// What the schemas of one file share.
#[derive(Debug)]
pub(crate) struct Source {
    pub(crate) text: Box<str>,
    pub(crate) lines: Lines,
    pub(crate) names: Names,
    pub(crate) file: File,
    /// One for each [`Scope`].
    pub(crate) scopes: Vec<Visible>,
    /// Empty unless the text was put together from modules.
    pub(crate) origins: Origins,
}

/// The names that a schema can see, each with the index in the file of its declaration.
pub(crate) type Visible = FxHashMap<Name, usize>;

/// What a name means in a schema.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Item {
    /// An entity.
    Entity(EntityId),
    /// A defined type.
    Type(TypeId),
    /// A constant, an algorithm, a rule or a constraint; see [`Syntax::declaration`].
    Other(usize),
}

/// The declarations of a schema as they are written, with their rules.
#[derive(Debug, Clone)]
pub struct Syntax {
    pub(crate) source: Arc<Source>,
    /// By index in the file, each declaration that belongs to the schema.
    pub(crate) items: FxHashMap<usize, Item>,

    // These lead back from the number in an `Item` to the index in the file.
    pub(crate) entities: Vec<usize>,
    pub(crate) types: Vec<usize>,
    pub(crate) others: Vec<usize>,
}

impl Syntax {
    /// The whole `.exp` file, or the modules that were linked, one after another.
    pub fn text(&self) -> &str {
        &self.source.text
    }

    /// The words of the file.
    pub fn names(&self) -> &Names {
        &self.source.names
    }

    /// The line of a byte offset, starting at 1.
    pub fn line(&self, offset: u32) -> u32 {
        self.source.lines.line(offset)
    }

    /// Whether the schema was compiled by [`crate::link`].
    pub fn is_linked(&self) -> bool {
        !self.source.origins.is_empty()
    }

    /// For a linked schema, the file that a line of [`Syntax::text`] is from, and its number there.
    pub fn origin(&self, line: u32) -> Option<(&Path, u32)> {
        self.source.origins.of(line)
    }

    /// `line 7 of the schema`, or `line 7 of person.exp` if there are several files.
    pub fn describe_line(&self, line: u32) -> String {
        match self.origin(line) {
            Some((path, line)) => {
                let name = path.file_name().unwrap_or_default();
                format!("line {line} of {}", name.to_string_lossy())
            }
            None => format!("line {line} of the schema"),
        }
    }

    /// The text of a clause on one line, without its remarks.
    pub fn quote(&self, span: ast::Span) -> String {
        lexer::on_one_line(span.of(self.text()))
    }

    /// What `name` means where it is written in `scope`, if that belongs to this schema.
    pub fn resolve(&self, scope: Scope, name: Name) -> Option<Item> {
        let index = self.source.scopes[scope.0].get(&name)?;
        self.items.get(index).copied()
    }

    /// The scope of the schema of this file that has the given name. Ignores case.
    pub fn scope(&self, schema: &str) -> Option<Scope> {
        let mut scopes = (0..self.source.file.schemas.len()).map(Scope);
        scopes.find(|&scope| {
            let name = self.scope_name(scope);
            name.eq_ignore_ascii_case(schema) || errata::is_former_name(name, schema)
        })
    }

    /// The upper-case name of the schema that `scope` stands for.
    pub fn scope_name(&self, scope: Scope) -> &str {
        let head = &self.source.file.schemas[scope.0];
        self.names().text(head.name.name)
    }

    /// How an item is declared; `None` for an entity that an erratum added.
    pub fn declaration(&self, item: Item) -> Option<&Declaration> {
        let index = match item {
            Item::Entity(id) => self.entities.get(id.index()),
            Item::Type(id) => self.types.get(id.index()),
            Item::Other(index) => self.others.get(index),
        };
        Some(&self.source.file.declarations[*index?])
    }

    /// The entities, in the order of their ids. Their derived and inverse attributes and their
    /// UNIQUE rules are in the same order as in [`crate::Entity`].
    pub fn entities(&self) -> impl Iterator<Item = (EntityId, &Declaration, &ast::Entity)> {
        self.declarations(&self.entities)
            .filter_map(|(index, declaration)| match &declaration.body {
                Body::Entity(entity) => Some((EntityId::from_index(index), declaration, entity)),
                _ => None,
            })
    }

    /// The defined types, in the order of their ids.
    pub fn types(&self) -> impl Iterator<Item = (TypeId, &Declaration, &ast::DefinedType)> {
        self.declarations(&self.types)
            .filter_map(|(index, declaration)| match &declaration.body {
                Body::Type(defined) => Some((TypeId::from_index(index), declaration, defined)),
                _ => None,
            })
    }

    /// Every other declaration, with the index that [`Item::Other`] holds.
    pub fn others(&self) -> impl Iterator<Item = (usize, &Declaration)> {
        self.declarations(&self.others)
    }

    fn declarations<'a>(
        &'a self,
        indices: &'a [usize],
    ) -> impl Iterator<Item = (usize, &'a Declaration)> {
        indices
            .iter()
            .map(|&index| &self.source.file.declarations[index])
            .enumerate()
    }
}
