//! Enumerations and selects that are `BASED_ON` others.

use rustc_hash::FxHashSet;

use super::Resolver;
use super::types::too_deep;
use crate::ast::{Ident, Scope, Underlying};
use crate::error::Result;
use crate::{MAX_NESTING, Type, TypeBody, TypeDecl, TypeId};

/// Bounds the work on a schema in which many large types extend each other.
const MAX_MERGED_ITEMS: usize = 10_000_000;

/// What follows `BASED_ON`.
#[derive(Clone, Copy)]
struct Base {
    ident: Ident,
    id: TypeId,
}

impl Resolver<'_> {
    /// Gives an extension the items of its bases, and them its items. No item is left twice.
    pub(super) fn merge_extensions(&self, types: &mut [TypeDecl]) -> Result<()> {
        let mut bases = Vec::new();
        for (_, declaration, defined) in self.syntax.types() {
            bases.push(self.base(declaration.scope, &defined.underlying)?);
        }

        if bases.iter().any(Option::is_some) {
            self.exchange_items(types, &bases)?;
        }

        for decl in types {
            match &mut decl.body {
                TypeBody::Enumeration(items) => drop_repeats(items),
                TypeBody::Select(items) => drop_repeats(items),
                TypeBody::Alias(_) => {}
            }
        }
        Ok(())
    }

    fn base(&self, scope: Scope, underlying: &Underlying) -> Result<Option<Base>> {
        let based_on = match underlying {
            Underlying::Enumeration(choices) | Underlying::Select(choices) => choices.based_on,
            Underlying::Alias(_) => None,
        };
        let Some(ident) = based_on else {
            return Ok(None);
        };

        match self.named_type(scope.into(), ident)? {
            Type::Defined(id) => Ok(Some(Base { ident, id })),
            _ => Err(self.fault(ident, "is not a type")),
        }
    }

    /// `bases` has an entry for each of `types`.
    fn exchange_items(&self, types: &mut [TypeDecl], bases: &[Option<Base>]) -> Result<()> {
        // Only declared items are handed on, so two extensions of one base do not get each other's.
        let declared: Vec<TypeBody> = types.iter().map(|decl| decl.body.clone()).collect();
        let mut merged_items = 0;

        for extension in 0..types.len() {
            let chain = std::iter::successors(bases[extension], |base| bases[base.id.index()]);
            for (depth, Base { ident, id }) in chain.enumerate() {
                let base = id.index();
                if base == extension {
                    return Err(self.fault(ident, "is based on itself"));
                }
                if depth == MAX_NESTING || merged_items > MAX_MERGED_ITEMS {
                    return Err(too_deep(ident));
                }

                for (into, from) in [(extension, base), (base, extension)] {
                    let Some(count) = append_items(&mut types[into].body, &declared[from]) else {
                        return Err(self.fault(ident, "is another kind of type than its extension"));
                    };
                    merged_items += count;
                }
            }
        }
        Ok(())
    }
}

/// Returns how many items were added, or `None` when the two are of different kinds.
fn append_items(into: &mut TypeBody, from: &TypeBody) -> Option<usize> {
    match (into, from) {
        (TypeBody::Enumeration(into), TypeBody::Enumeration(from)) => {
            into.extend_from_slice(from);
            Some(from.len())
        }
        (TypeBody::Select(into), TypeBody::Select(from)) => {
            into.extend_from_slice(from);
            Some(from.len())
        }
        _ => None,
    }
}

fn drop_repeats<T: Clone + Eq + std::hash::Hash>(items: &mut Vec<T>) {
    let mut seen = FxHashSet::default();
    items.retain(|item| seen.insert(item.clone()));
}
