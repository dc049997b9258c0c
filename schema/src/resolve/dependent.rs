//! Finds the bounds and widths that are arithmetic on an instance's own parameters.

use super::Resolver;
use super::within::Within;
use crate::ast::{self, AttributeName, BinaryOp, Expr, Ident, Qualifier, Scope, UnaryOp};
use crate::dependent::{Bound, BoundKind, OPERATORS, Term};
use crate::{AttributeId, DependentType, EntityId, Schema};

/// A longer formula is left to the rules.
const MAX_TERMS: usize = 32;

impl Resolver<'_> {
    /// In the order of their entities, whose attributes must be resolved.
    pub(super) fn dependent_types(&self, schema: &Schema) -> Vec<DependentType> {
        let mut types = Vec::new();
        for (entity, declaration, written) in self.syntax.entities() {
            let reader = Reader {
                resolver: self,
                schema,
                entity,
                scope: declaration.scope,
            };
            for explicit in &written.explicit {
                reader.add_types(explicit, &mut types);
            }
        }
        types
    }
}

/// Reads the types of one entity's attributes.
struct Reader<'a> {
    resolver: &'a Resolver<'a>,
    schema: &'a Schema,
    entity: EntityId,
    scope: Scope,
}

impl Reader<'_> {
    fn add_types(&self, explicit: &ast::Explicit, types: &mut Vec<DependentType>) {
        let bounds = self.bounds(&explicit.ty);
        if bounds.is_empty() {
            return;
        }

        for &AttributeName { name, renamed, .. } in &explicit.names {
            if let Some(attribute) = self.attribute(self.entity, renamed.unwrap_or(name)) {
                types.push(DependentType {
                    entity: self.entity,
                    attribute,
                    bounds: bounds.clone(),
                });
            }
        }
    }

    fn bounds(&self, mut ty: &ast::Type) -> Vec<Bound> {
        let mut bounds = Vec::new();
        let mut depth = 0;

        while let ast::Type::Aggregate(aggregate) = ty {
            if let Some((lower, upper)) = &aggregate.bounds {
                bounds.extend(self.bound(depth, BoundKind::Lower, lower));
                bounds.extend(self.bound(depth, BoundKind::Upper, upper));
            }
            ty = &aggregate.element;
            depth += 1;
        }

        if let ast::Type::String(Some(width)) | ast::Type::Binary(Some(width)) = ty {
            let kind = if width.fixed {
                BoundKind::FixedWidth
            } else {
                BoundKind::Width
            };
            bounds.extend(self.bound(depth, kind, &width.max));
        }
        bounds
    }

    /// `None` for a constant too, which the type holds itself.
    fn bound(&self, depth: usize, kind: BoundKind, expr: &Expr) -> Option<Bound> {
        let mut formula = Vec::new();
        self.push_terms(expr, &mut formula)?;

        if matches!(formula[..], [Term::Integer(_)]) {
            return None;
        }
        Some(Bound {
            depth,
            kind,
            formula,
        })
    }

    fn push_terms(&self, expr: &Expr, formula: &mut Vec<Term>) -> Option<()> {
        if formula.len() > MAX_TERMS {
            return None;
        }
        if let Some(value) = self.constant(expr) {
            formula.push(Term::Integer(value));
            return Some(());
        }

        match expr {
            Expr::Unary(UnaryOp::Plus, operand) => self.push_terms(operand, formula)?,
            Expr::Unary(UnaryOp::Minus, operand) => {
                formula.push(Term::Integer(0));
                self.push_terms(operand, formula)?;
                formula.push(Term::Operator(BinaryOp::Subtract));
            }
            Expr::Chain(first, rest) => {
                self.push_terms(first, formula)?;
                for (op, operand) in rest {
                    let (op, _) = OPERATORS.into_iter().find(|(known, _)| known == op)?;
                    self.push_terms(operand, formula)?;
                    formula.push(Term::Operator(op));
                }
            }
            _ => formula.push(Term::Attribute(self.own_attribute(expr)?)),
        }
        Some(())
    }

    fn constant(&self, expr: &Expr) -> Option<i64> {
        let is_attribute = |ident| {
            let name = self.resolver.spelling(ident);
            self.schema.member(self.entity, name).is_some()
        };
        let within = Within {
            is_attribute: Some(&is_attribute),
            ..self.scope.into()
        };
        self.resolver.constant_integer(within, expr)
    }

    /// `name`, `SELF.name` or `SELF\group.name`.
    fn own_attribute(&self, expr: &Expr) -> Option<AttributeId> {
        let qualifiers = match expr {
            Expr::Name(name) => return self.attribute(self.entity, *name),
            Expr::Qualified(base, qualifiers) if matches!(**base, Expr::SelfValue) => qualifiers,
            _ => return None,
        };

        match qualifiers[..] {
            [Qualifier::Attribute(name)] => self.attribute(self.entity, name),
            [Qualifier::Group(group), Qualifier::Attribute(name)] => {
                self.attribute(self.resolver.entity_id(self.scope, group).ok()?, name)
            }
            _ => None,
        }
    }

    fn attribute(&self, entity: EntityId, name: Ident) -> Option<AttributeId> {
        let name = self.resolver.spelling(name);
        self.schema.member(entity, name)?.explicit()
    }
}
