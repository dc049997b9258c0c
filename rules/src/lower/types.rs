//! The declared types of variables, parameters and results.

use std::sync::Arc;

use part21_schema::{AggregateKind, Item, Member, Type, ast};

use super::{Declared, Hint, Lowerer};
use crate::value::coercion::{Coercion, Container};
use crate::value::{Tag, Value};

/// A computed bound is copied into every assignment.
const MAX_BOUND_SIZE: usize = 30;

impl Lowerer<'_> {
    pub(super) fn declared(&mut self, ty: &ast::Type) -> Declared {
        let lower = match ty {
            ast::Type::Aggregate(it) if it.kind == AggregateKind::Array => {
                it.bounds.as_ref().map(|it| self.expr(&it.0))
            }
            _ => None,
        };
        Declared {
            hint: self.written_hint(self.context.scope, ty),
            coercion: self.coercion(ty).map(Arc::new),
            lower: lower
                .filter(|lower| lower.as_constant().is_none() && lower.size() <= MAX_BOUND_SIZE),
        }
    }

    fn coercion(&mut self, ty: &ast::Type) -> Option<Coercion> {
        match ty {
            ast::Type::Named(ident) => match self.syntax.resolve(self.context.scope, ident.name)? {
                Item::Type(id) => Coercion::to(self.schema, &Type::Defined(id)),
                _ => None,
            },
            ast::Type::Aggregate(it) => {
                let bounds = it.bounds.as_ref();
                let (lower, upper) = bounds.map_or((None, None), |it| {
                    (self.bound_value(&it.0), self.bound_value(&it.1))
                });
                let element = self.coercion(&it.element).map(Box::new);
                let aggregate = Some(Container {
                    kind: it.kind.into(),
                    lower,
                    upper,
                    element,
                });
                Some(Coercion {
                    tag: Tag::NONE,
                    aggregate,
                })
            }
            _ => None,
        }
    }

    /// A bound may name a parameter that is declared after it, which is no problem here.
    fn bound_value(&mut self, bound: &ast::Expr) -> Option<i64> {
        let problems = self.out.problems.len();
        let bound = self.expr(bound);
        self.out.problems.truncate(problems);
        if let Some(Value::Integer(value, _)) = bound.as_constant() {
            Some(*value)
        } else {
            None
        }
    }

    pub(super) fn parameter(&mut self, ty: &ast::Type) -> Declared {
        Declared {
            hint: self.written_hint(self.context.scope, ty),
            coercion: self.coercion(ty).map(Arc::new),
            lower: None,
        }
    }

    pub(super) fn written_hint(&self, scope: ast::Scope, ty: &ast::Type) -> Hint {
        match ty {
            ast::Type::Aggregate(aggregate) => self.written_hint(scope, &aggregate.element),
            ast::Type::Named(ident) => match self.syntax.resolve(scope, ident.name)? {
                Item::Entity(id) => Some(id),
                Item::Type(id) => self.hint(&Type::Defined(id)),
                Item::Other(_) => None,
            },
            _ => None,
        }
    }

    pub(super) fn hint(&self, ty: &Type) -> Hint {
        match self.schema.underlying(ty) {
            Type::Entity(id) => Some(*id),
            Type::Aggregate(aggregate) => self.hint(&aggregate.element),
            _ => None,
        }
    }

    pub(super) fn member_hint(&self, member: Member) -> Hint {
        let entity = self.schema.entity(member.entity());
        match member {
            Member::Explicit(id) => self.hint(&self.schema.attribute(id).ty),
            Member::Derived(_, index) => self.hint(&entity.derived[usize::from(index)].ty),
            Member::Inverse(_, index) => Some(entity.inverses[usize::from(index)].source),
        }
    }
}
