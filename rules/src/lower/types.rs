//! The declared types of variables, parameters and results.

use std::sync::Arc;

use part21_schema::{AggregateKind, EntityId, Item, Member, Schema, Type, ast};

use super::{Context, Lowerer};
use crate::ir::{Expr, Op};
use crate::value::coercion::{AggregateCoercion, Coercion};
use crate::value::{Aggregation, Tag, Value};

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
    /// For each level of aggregation, the first index of an array if it is not a constant, or else
    /// `?`. It is empty if no level has one.
    pub(super) computed_bounds: Vec<Expr>,
}

impl Declared {
    /// `value`, converted to this type.
    pub(super) fn coerce(&self, value: Expr) -> Expr {
        let Some(coercion) = &self.coercion else {
            return value;
        };

        let mut arguments = vec![value];
        arguments.extend_from_slice(&self.computed_bounds);
        Op::Coerce(coercion.clone()).of(arguments)
    }

    pub(super) fn without_computed_bounds(&self) -> Declared {
        Declared {
            hint: self.hint,
            coercion: self.coercion.clone(),
            computed_bounds: Vec::new(),
        }
    }

    /// The type of an element, if this is an aggregate.
    pub(super) fn element(&self) -> Option<Declared> {
        let element = self
            .coercion
            .as_ref()?
            .aggregate
            .as_ref()?
            .element
            .as_deref();
        Some(Declared {
            hint: self.hint,
            coercion: element.cloned().map(Arc::new),
            computed_bounds: self.computed_bounds.iter().skip(1).cloned().collect(),
        })
    }

    /// Whether it is an array whose first index may be another than 1.
    pub(super) fn is_shifted_array(&self) -> bool {
        let coercion = self.coercion.as_ref();
        let aggregate = coercion.and_then(|coercion| coercion.aggregate.as_ref());
        aggregate.is_some_and(|it| it.aggregation == Aggregation::Array && it.lower != Some(1))
    }
}

/// Whether an array at some level of the type has a first index that the schema does not know.
pub(super) fn has_computed_first_index(schema: &Schema, ty: &Type) -> bool {
    let Type::Aggregate(aggregate) = schema.underlying(ty) else {
        return false;
    };
    let is_computed = aggregate.kind == AggregateKind::Array && aggregate.lower.is_none();
    is_computed || has_computed_first_index(schema, &aggregate.element)
}

/// What a `TYPE` declaration stands for, unless that is an enumeration or a select.
fn aliased(declaration: &ast::Declaration) -> Option<&ast::Type> {
    match &declaration.body {
        ast::Body::Type(ast::DefinedType {
            underlying: ast::Underlying::Alias(ty),
            ..
        }) => Some(ty),
        _ => None,
    }
}

impl Lowerer<'_> {
    /// For a variable, a constant or a result.
    pub(super) fn declared(&mut self, ty: &ast::Type) -> Declared {
        Declared {
            computed_bounds: self.computed_bounds(ty),
            ..self.declared_parameter(ty)
        }
    }

    /// For a parameter. An array that is passed keeps its own first index.
    pub(super) fn declared_parameter(&mut self, ty: &ast::Type) -> Declared {
        Declared {
            hint: self.written_hint(self.context.scope, ty),
            coercion: self.coercion(ty).map(Arc::new),
            computed_bounds: Vec::new(),
        }
    }

    /// See [`Declared::computed_bounds`].
    pub(super) fn computed_bounds(&mut self, ty: &ast::Type) -> Vec<Expr> {
        let (mut bounds, innermost) = self.computed_bounds_in_place(ty);
        if let ast::Type::Named(name) = innermost {
            bounds.extend(self.computed_bounds_of_named(*name));
        }

        let unset = Expr::constant(Value::Unset);
        while bounds.last() == Some(&unset) {
            bounds.pop();
        }
        bounds
    }

    /// One for each aggregate that is written out in `ty`, and the type inside the last of those.
    fn computed_bounds_in_place<'t>(
        &mut self,
        mut ty: &'t ast::Type,
    ) -> (Vec<Expr>, &'t ast::Type) {
        let mut bounds = Vec::new();
        while let ast::Type::Aggregate(aggregate) = ty {
            let bound = self.computed_bound(aggregate);
            bounds.push(bound.unwrap_or(Expr::constant(Value::Unset)));
            ty = &aggregate.element;
        }
        (bounds, ty)
    }

    /// The same for a defined type, whose bounds mean what they do where it is declared.
    fn computed_bounds_of_named(&mut self, name: ast::Ident) -> Vec<Expr> {
        let Some(item @ Item::Type(id)) = self.resolve(name) else {
            return Vec::new();
        };
        if !has_computed_first_index(self.schema, &Type::Defined(id)) {
            return Vec::new();
        }

        // The schema has made sure that no type is defined by itself. But a local name may mean
        // another type here than where it is written, so none is followed from a local type.
        if let Some((_, declaration)) = self.bindings.item(name) {
            return match aliased(declaration) {
                Some(ty) => self.computed_bounds_in_place(ty).0,
                None => Vec::new(),
            };
        }

        let Some(declaration) = self.syntax.declaration(item) else {
            return Vec::new();
        };
        let context = Context::new(self.context.function, declaration.scope, name.span.start);
        let outer = std::mem::replace(&mut self.context, context);
        self.context.frame_size = outer.frame_size;
        let bindings = std::mem::take(&mut self.bindings);

        let bounds = aliased(declaration).map_or_else(Vec::new, |ty| self.computed_bounds(ty));

        self.bindings = bindings;
        self.context = Context {
            frame_size: self.context.frame_size,
            ..outer
        };
        bounds
    }

    fn computed_bound(&mut self, aggregate: &ast::Aggregate) -> Option<Expr> {
        if aggregate.kind != AggregateKind::Array {
            return None;
        }

        let (lower, _) = aggregate.bounds.as_ref()?;
        if matches!(lower, ast::Expr::Integer(_)) {
            return None;
        }

        // Even one that folds is kept, since the schema may not have worked it out.
        Some(self.expr(lower)).filter(|lower| lower.size() <= MAX_BOUND_SIZE)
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
            ast::Type::Named(ident) => {
                let local = self.bindings.item(*ident).map(|(item, _)| item);
                match local.or_else(|| self.syntax.resolve(scope, ident.name))? {
                    Item::Entity(id) => Some(id),
                    Item::Type(id) => self.hint(&Type::Defined(id)),
                    Item::Other(_) => None,
                }
            }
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
