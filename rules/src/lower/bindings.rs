//! The names that are declared inside an algorithm or an expression.

use part21_schema::ast::{Declaration, Ident};
use part21_schema::{EntityId, Item, Name};
use rustc_hash::FxHashMap;

use super::types::{Declared, Hint};
use crate::ir::{Expr, FunctionId, Variable};
use crate::value::Tag;

/// What a local name means.
#[derive(Clone)]
pub(super) enum Binding<'a> {
    Variable {
        /// The function in whose frame it is.
        owner: FunctionId,
        variable: Variable,
        declared: Declared,
    },
    /// The target of an ALIAS statement.
    Alias(Expr, Hint),
    /// A constant, function or procedure that is declared inside another.
    Algorithm(FunctionId, &'a Declaration),
    /// A type or an entity that is declared inside an algorithm.
    Item(Item, &'a Declaration),
    /// An entity in the head of a global rule, which stands for all its instances.
    Extent(EntityId),
    /// An item of an enumeration that is declared inside an algorithm.
    EnumerationItem(Tag),
}

#[derive(Default)]
pub(super) struct Bindings<'a> {
    /// For each name, its meanings from the outermost to the innermost.
    meanings: FxHashMap<Name, Vec<Binding<'a>>>,
    /// The names in the order in which they were bound.
    order: Vec<Name>,
}

/// A point in the order of bindings.
pub(super) struct Mark(usize);

impl<'a> Bindings<'a> {
    pub(super) fn bind(&mut self, ident: Ident, binding: Binding<'a>) {
        self.meanings.entry(ident.name).or_default().push(binding);
        self.order.push(ident.name);
    }

    /// The innermost meaning of a name.
    pub(super) fn get(&self, ident: Ident) -> Option<&Binding<'a>> {
        self.meanings.get(&ident.name)?.last()
    }

    /// The innermost algorithm of a name, even if a variable hides it.
    pub(super) fn algorithm(&self, ident: Ident) -> Option<(FunctionId, &'a Declaration)> {
        for binding in self.meanings.get(&ident.name)?.iter().rev() {
            if let Binding::Algorithm(id, declaration) = *binding {
                return Some((id, declaration));
            }
        }
        None
    }

    /// The innermost type or entity of a name, even if a variable hides it.
    pub(super) fn item(&self, ident: Ident) -> Option<(Item, &'a Declaration)> {
        let mut meanings = self.meanings.get(&ident.name)?.iter().rev();
        meanings.find_map(|binding| match *binding {
            Binding::Item(item, declaration) => Some((item, declaration)),
            _ => None,
        })
    }

    pub(super) fn mark(&self) -> Mark {
        Mark(self.order.len())
    }

    pub(super) fn forget_since(&mut self, mark: Mark) {
        for name in self.order.drain(mark.0..) {
            if let Some(meanings) = self.meanings.get_mut(&name) {
                meanings.pop();
            }
        }
    }
}
