//! Defined types, and the types of attributes.

use super::Resolver;
use super::within::Within;
use crate::ast::{self, Ident, Underlying};
use crate::error::{Fault, Result};
use crate::{Aggregate, AggregateKind, Item, MAX_NESTING, Type, TypeBody, TypeDecl, TypeId, Width};

impl Resolver<'_> {
    /// The defined types, in the order of their ids.
    pub(super) fn types(&self) -> Result<Vec<TypeDecl>> {
        let mut types = Vec::new();
        for (id, declaration, defined) in self.syntax.types() {
            types.push(TypeDecl {
                name: self.local_name(self.syntax.types[id.index()]),
                body: self.type_body(declaration.scope.into(), &defined.underlying)?,
                line: self.line(declaration),
            });
        }

        for (id, declaration, _) in self.syntax.types() {
            self.check_aliases_end(&types, id, declaration.name)?;
        }

        self.merge_extensions(&mut types)?;
        Ok(types)
    }

    pub(super) fn type_body(
        &self,
        within: Within<'_>,
        underlying: &Underlying,
    ) -> Result<TypeBody> {
        match underlying {
            Underlying::Alias(ty) => Ok(TypeBody::Alias(self.ty(within, ty)?)),
            Underlying::Enumeration(choices) => {
                let names = self.syntax.names();
                let items = choices.items.iter().map(|item| names.text(item.name));
                Ok(TypeBody::Enumeration(items.map(Box::from).collect()))
            }
            Underlying::Select(choices) => {
                let mut items = Vec::with_capacity(choices.items.len());
                for &item in &choices.items {
                    items.push(self.named_type(within, item)?);
                }
                Ok(TypeBody::Select(items))
            }
        }
    }

    pub(super) fn ty(&self, within: Within<'_>, ty: &ast::Type) -> Result<Type> {
        Ok(match ty {
            ast::Type::Integer => Type::Integer,
            ast::Type::Real => Type::Real,
            ast::Type::Number => Type::Number,
            ast::Type::Boolean => Type::Boolean,
            ast::Type::Logical => Type::Logical,
            ast::Type::Generic => Type::Generic,
            ast::Type::String(width) => Type::String(self.width(within, width.as_deref())),
            ast::Type::Binary(width) => Type::Binary(self.width(within, width.as_deref())),
            ast::Type::Named(ident) => self.named_type(within, *ident)?,
            ast::Type::Aggregate(aggregate) => {
                Type::Aggregate(Box::new(self.aggregate(within, aggregate)?))
            }
        })
    }

    /// A width that is not constant counts as none.
    fn width(&self, within: Within<'_>, width: Option<&ast::Width>) -> Option<Width> {
        let width = width?;
        let max = self.constant_integer(within, &width.max)?;

        Some(Width {
            max: max.try_into().ok()?,
            fixed: width.fixed,
        })
    }

    fn aggregate(&self, within: Within<'_>, aggregate: &ast::Aggregate) -> Result<Aggregate> {
        let (lower, upper) = match &aggregate.bounds {
            Some((lower, upper)) => (
                self.constant_integer(within, lower),
                self.constant_integer(within, upper),
            ),
            // The bounds of an array are indices, so they have no default.
            None if aggregate.kind == AggregateKind::Array => (None, None),
            None => (Some(0), None),
        };

        Ok(Aggregate {
            kind: aggregate.kind,
            lower,
            upper,
            unique: aggregate.unique,
            optional: aggregate.optional,
            element: self.ty(within, &aggregate.element)?,
        })
    }

    pub(super) fn named_type(&self, within: Within<'_>, ident: Ident) -> Result<Type> {
        match self.item(within, ident) {
            Some(Item::Entity(id)) => Ok(Type::Entity(id)),
            Some(Item::Type(id)) => Ok(Type::Defined(id)),
            Some(Item::Other(_)) => Err(self.fault(ident, "is neither a type nor an entity")),
            None => Err(self.fault(ident, "is not declared")),
        }
    }

    /// Follows aliases and aggregates from one type. Only a SELECT may lead a type back to itself.
    pub(super) fn check_aliases_end(
        &self,
        types: &[TypeDecl],
        start: TypeId,
        name: Ident,
    ) -> Result<()> {
        let mut ty = &Type::Defined(start);
        let mut seen = Vec::new();

        for _ in 0..=MAX_NESTING {
            match ty {
                Type::Aggregate(aggregate) => ty = &aggregate.element,
                Type::Defined(id) if seen.contains(id) => {
                    return Err(self.fault(name, "rests on a type that is defined by itself"));
                }
                Type::Defined(id) => {
                    let TypeBody::Alias(inner) = &types[id.index()].body else {
                        return Ok(());
                    };
                    seen.push(*id);
                    ty = inner;
                }
                _ => return Ok(()),
            }
        }
        Err(too_deep(name))
    }
}

pub(super) fn too_deep(place: Ident) -> Fault {
    let message = format!("types rest on each other more than {MAX_NESTING} levels deep");
    Fault::limit(place.span.start, message)
}
