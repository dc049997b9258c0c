//! The declared types of variables, parameters and results.

use std::sync::Arc;

use part21_schema::{AggregateKind, EntityId, Item, Member, Type, ast};

use super::Lowerer;
use crate::ir::{Expr, Op};
use crate::value::coercion::{AggregateCoercion, Coercion};
use crate::value::{Tag, Value};

/// A computed bound is copied into every assignment, so a larger one is ignored.
const MAX_BOUND_SIZE: usize = 30;

/// The entity that a value, or each element of it, is declared to be.
///
/// It settles which attribute a name means where two supertypes of an instance both use that name.
pub(super) type Hint = Option<EntityId>;

/// What a declared type means for the values given to it.
#[derive(Clone, Default)]
pub(super) struct Declared {
    pub(super) hint: Hint,
    pub(super) coercion: Option<Arc<Coercion>>,
    /// The first index of an array, when it is not a constant.
    pub(super) computed_bound: Option<Expr>,
}

impl Declared {
    /// `value`, converted to this type.
    pub(super) fn coerce(&self, value: Expr) -> Expr {
        let Some(coercion) = &self.coercion else {
            return value;
        };

        let op = Op::Coerce(coercion.clone());
        match &self.computed_bound {
            Some(bound) => op.of([value, bound.clone()]),
            None => op.of([value]),
        }
    }

    pub(super) fn without_computed_bound(&self) -> Declared {
        Declared {
            hint: self.hint,
            coercion: self.coercion.clone(),
            computed_bound: None,
        }
    }
}

impl Lowerer<'_> {
    /// For a variable, a constant or a result.
    pub(super) fn declared(&mut self, ty: &ast::Type) -> Declared {
        Declared {
            computed_bound: self.computed_bound(ty),
            ..self.declared_parameter(ty)
        }
    }

    /// For a parameter. An array that is passed keeps its own first index.
    pub(super) fn declared_parameter(&mut self, ty: &ast::Type) -> Declared {
        Declared {
            hint: self.written_hint(self.context.scope, ty),
            coercion: self.coercion(ty).map(Arc::new),
            computed_bound: None,
        }
    }

    fn computed_bound(&mut self, ty: &ast::Type) -> Option<Expr> {
        let ast::Type::Aggregate(aggregate) = ty else {
            return None;
        };
        if aggregate.kind != AggregateKind::Array {
            return None;
        }

        let (lower, _) = aggregate.bounds.as_ref()?;
        let lower = self.expr(lower);
        if lower.as_constant().is_some() || lower.size() > MAX_BOUND_SIZE {
            return None;
        }
        Some(lower)
    }

    fn coercion(&mut self, ty: &ast::Type) -> Option<Coercion> {
        match ty {
            ast::Type::Named(ident) => match self.resolve(*ident)? {
                Item::Type(id) => Coercion::to(self.schema, &Type::Defined(id)),
                _ => None,
            },
            ast::Type::Aggregate(aggregate) => Some(Coercion {
                tag: Tag::NONE,
                aggregate: Some(self.aggregate_coercion(aggregate)),
            }),
            _ => None,
        }
    }

    fn aggregate_coercion(&mut self, aggregate: &ast::Aggregate) -> AggregateCoercion {
        let (lower, upper) = match &aggregate.bounds {
            Some((lower, upper)) => (self.constant_bound(lower), self.constant_bound(upper)),
            None => (None, None),
        };
        AggregateCoercion {
            aggregation: aggregate.kind.into(),
            lower,
            upper,
            element: self.coercion(&aggregate.element).map(Box::new),
        }
    }

    fn constant_bound(&mut self, bound: &ast::Expr) -> Option<i64> {
        let problem_count = self.out.problems.len();
        let bound = self.expr(bound);

        // A bound may name a parameter that is declared after it, which is no problem here. But if
        // the schema has become too large, all that is written from now on refers to that problem.
        if self.too_large.is_none() {
            self.out.problems.truncate(problem_count);
        }

        match bound.as_constant()? {
            Value::Integer(value, _) => Some(*value),
            _ => None,
        }
    }

    /// The hint of a type as it is written in `scope`.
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

    /// The hint of a type that the schema has resolved.
    pub(super) fn hint(&self, ty: &Type) -> Hint {
        match self.schema.underlying(ty) {
            Type::Entity(id) => Some(*id),
            Type::Aggregate(aggregate) => self.hint(&aggregate.element),
            _ => None,
        }
    }

    /// The hint of an attribute's value.
    pub(super) fn member_hint(&self, member: Member) -> Hint {
        let entity = self.schema.entity(member.entity());
        match member {
            Member::Explicit(id) => self.hint(&self.schema.attribute(id).ty),
            Member::Derived(_, index) => self.hint(&entity.derived[usize::from(index)].ty),
            Member::Inverse(_, index) => Some(entity.inverses[usize::from(index)].source),
        }
    }
}
