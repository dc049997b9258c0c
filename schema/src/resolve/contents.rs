//! Which declarations of a file belong to one of its schemas.
//!
//! That is more than the schema can name: an entity from another schema brings along the types of
//! its attributes, its supertypes, the functions that its rules call, and so on.

use rustc_hash::FxHashSet;

use super::budget::Budget;
use crate::Name;
use crate::ast::{Body, Declaration, Scope};
use crate::error::Result;
use crate::lexer::{Token, TokenKind};
use crate::syntax::Source;

/// A declaration that belongs to a schema.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Included {
    /// Its index in the file.
    pub index: usize,
    /// Its name in the schema, which `AS` may have changed.
    pub name: Name,
}

/// The declarations that a schema can see, then those that they mention, and the rules and
/// constraints of other schemas on any of them.
pub(super) fn contents(
    source: &Source,
    tokens: &[Token],
    scope: Scope,
    budget: &mut Budget,
) -> Result<Vec<Included>> {
    let declarations = &source.file.declarations;
    let schema_name = source.file.schemas[scope.0].name;
    let mut contents = Contents::visible_in(source, scope);

    // The list grows while it is read.
    let mut next = 0;
    while let Some(included) = contents.list.get(next) {
        let declaration = &declarations[included.index];
        next += 1;

        // What the schema's own declarations mention is visible in it, and so is there already.
        if declaration.scope != scope {
            budget.spend(declaration.tokens.len(), schema_name)?;
            contents.add_mentioned(declaration, tokens);
        }

        if next == contents.list.len() {
            budget.spend(declarations.len(), schema_name)?;
            contents.add_rules_and_constraints();
        }
    }
    Ok(contents.list)
}

struct Contents<'a> {
    source: &'a Source,
    list: Vec<Included>,
    /// The indices in `list`.
    indices: FxHashSet<usize>,
}

impl<'a> Contents<'a> {
    fn visible_in(source: &'a Source, scope: Scope) -> Contents<'a> {
        let mut list: Vec<Included> = source.scopes[scope.0]
            .iter()
            .map(|(&name, &index)| Included { index, name })
            .collect();

        // A declaration may be visible under several names.
        list.sort();
        list.dedup_by_key(|included| included.index);

        Contents {
            source,
            indices: list.iter().map(|included| included.index).collect(),
            list,
        }
    }

    fn add(&mut self, index: usize) {
        if self.indices.insert(index) {
            let name = self.source.file.declarations[index].name.name;
            self.list.push(Included { index, name });
        }
    }

    fn add_mentioned(&mut self, declaration: &Declaration, tokens: &[Token]) {
        let visible = &self.source.scopes[declaration.scope.0];

        for token in &tokens[declaration.tokens.clone()] {
            if let TokenKind::Word(name) = token.kind
                && let Some(&mentioned) = visible.get(&name)
            {
                self.add(mentioned);
            }
        }
    }

    /// Adds those whose entities are all included.
    fn add_rules_and_constraints(&mut self) {
        for (index, declaration) in self.source.file.declarations.iter().enumerate() {
            let entities = match &declaration.body {
                Body::Rule(rule) => rule.entities.as_slice(),
                Body::Constraint(constraint) => std::slice::from_ref(&constraint.entity),
                _ => continue,
            };

            let scope = declaration.scope;
            if entities.iter().all(|entity| self.has(scope, entity.name)) {
                self.add(index);
            }
        }
    }

    /// Whether what `name` means in `scope` is included.
    fn has(&self, scope: Scope, name: Name) -> bool {
        let index = self.source.scopes[scope.0].get(&name);
        index.is_some_and(|index| self.indices.contains(index))
    }
}
