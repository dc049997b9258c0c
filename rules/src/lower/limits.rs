//! The bounds and widths that are not constant, each as a rule.
//!
//! Those of derived attributes are left out. They say what a derivation gives, and no file can
//! mend that.

use part21_schema::ast::{self, Declaration, Ident, Underlying};
use part21_schema::{AggregateKind, EntityId, Inverse, Member, Type, TypeBody, TypeId};

use super::Lowerer;
use super::types::has_computed_first_index;
use crate::ir::{Builtin, Comparison, Expr, Op, SELF};
use crate::program::{AppliesTo, Limit, Rule, RuleKind};
use crate::value::Value;
use crate::value::arithmetic::Operator;

/// A type as it is written and as it is resolved. The resolved one has only the constant bounds.
#[derive(Clone, Copy)]
struct Declared<'t> {
    written: &'t ast::Type,
    resolved: &'t Type,
}

impl<'t> Declared<'t> {
    fn element(self) -> Option<Declared<'t>> {
        match (self.written, self.resolved) {
            (ast::Type::Aggregate(written), Type::Aggregate(resolved)) => Some(Declared {
                written: &written.element,
                resolved: &resolved.element,
            }),
            _ => None,
        }
    }

    /// What has to be computed of the type itself, leaving aside its elements.
    fn own_limit(self) -> Option<Limit> {
        match (self.written, self.resolved) {
            (ast::Type::Aggregate(written), Type::Aggregate(resolved)) => {
                let (_, upper) = written.bounds.as_ref()?;
                let is_open = matches!(upper, ast::Expr::Indeterminate);
                let is_constant = resolved.lower.is_some() && (is_open || resolved.upper.is_some());
                (!is_constant).then_some(Limit::Size)
            }
            (ast::Type::String(Some(_)), Type::String(None))
            | (ast::Type::Binary(Some(_)), Type::Binary(None)) => Some(Limit::Width),
            _ => None,
        }
    }

    /// The type itself, that of its elements, and so on.
    fn levels(self) -> impl Iterator<Item = Declared<'t>> {
        std::iter::successors(Some(self), |level| level.element())
    }

    fn has(self, limit: Limit) -> bool {
        self.levels().any(|level| level.own_limit() == Some(limit))
    }
}

/// One explicit attribute, as an entity declares or redeclares it.
struct Attribute<'t> {
    name: Ident,
    member: Member,
    ty: Declared<'t>,
}

impl<'a> Lowerer<'a> {
    fn explicit_attributes<'t>(&self, id: EntityId, entity: &'t ast::Entity) -> Vec<Attribute<'t>>
    where
        'a: 't,
    {
        let mut attributes = Vec::new();
        for explicit in &entity.explicit {
            for name in explicit
                .names
                .iter()
                .map(|it| it.renamed.unwrap_or(it.name))
            {
                if let Some(member @ Member::Explicit(attribute)) = self.member(Some(id), name)
                    && let Some(resolved) = self.schema.declared_type(id, attribute)
                {
                    let written = &explicit.ty;
                    let ty = Declared { written, resolved };
                    attributes.push(Attribute { name, member, ty });
                }
            }
        }
        attributes
    }

    /// Defines, for each array of an entity that needs one, the function that says where it starts.
    pub(super) fn first_indices(
        &mut self,
        id: EntityId,
        owner: &Declaration,
        entity: &ast::Entity,
    ) {
        let mut functions = Vec::new();
        for Attribute { member, ty, .. } in self.explicit_attributes(id, entity) {
            let Some(attribute) = member.explicit() else {
                continue;
            };
            if !has_computed_first_index(self.schema, ty.resolved) {
                continue;
            }

            let function = self.function_of_self(owner, Some(id), |this| {
                let bounds = this.computed_bounds(ty.written).into_iter();
                let pairs: Vec<Expr> = bounds.flat_map(|it| [it, Expr::integer(1)]).collect();
                Op::Initializer.of(pairs)
            });
            functions.push((attribute, function));
        }

        if !functions.is_empty() {
            self.out.first_indices.insert(id, functions);
        }
    }

    pub(super) fn type_limits(&mut self, id: TypeId, owner: &Declaration, ty: &ast::DefinedType) {
        let (Underlying::Alias(written), TypeBody::Alias(resolved)) =
            (&ty.underlying, &self.schema.type_decl(id).body)
        else {
            return;
        };

        let ty = Declared { written, resolved };
        for (limit, label) in [(Limit::Size, "bounds"), (Limit::Width, "width")] {
            if !ty.has(limit) {
                continue;
            }

            let function =
                self.function_of_self(owner, None, |this| this.keeps(Expr::local(SELF), ty, limit));
            self.out.rules.push(Rule {
                name: self.rule_name(owner, label),
                kind: RuleKind::Where,
                span: owner.name.span,
                applies_to: AppliesTo::Values(id),
                function,
                limit: Some(limit),
                member: None,
            });
        }
    }

    pub(super) fn attribute_limits(
        &mut self,
        id: EntityId,
        owner: &Declaration,
        entity: &ast::Entity,
    ) {
        for Attribute { name, member, ty } in self.explicit_attributes(id, entity) {
            for limit in [Limit::Size, Limit::Width] {
                if ty.has(limit) {
                    let attribute = Limited {
                        name,
                        member,
                        limit,
                    };
                    self.add_limit(id, owner, attribute, |this, value| {
                        this.keeps(value, ty, limit)
                    });
                }
            }
        }

        for (written, resolved) in entity.inverses.iter().zip(&self.schema.entity(id).inverses) {
            self.inverse_limit(id, owner, written, resolved);
        }
    }

    /// Only for the bounds that are not constant, since the others need no evaluator.
    fn inverse_limit(
        &mut self,
        id: EntityId,
        owner: &Declaration,
        written: &ast::Inverse,
        resolved: &Inverse,
    ) {
        let name = written.name.renamed.unwrap_or(written.name.name);
        let (ast::Type::Aggregate(aggregate), Some(member)) =
            (&written.ty, self.member(Some(id), name))
        else {
            return;
        };
        let Some((lower, upper)) = &aggregate.bounds else {
            return;
        };

        let mut bounds = Vec::new();
        if resolved.lower == 0 && !matches!(lower, ast::Expr::Integer(_)) {
            bounds.push((Comparison::GreaterEqual, lower));
        }
        if resolved.upper.is_none() && !matches!(upper, ast::Expr::Indeterminate) {
            bounds.push((Comparison::LessEqual, upper));
        }
        if bounds.is_empty() {
            return;
        }

        let limit = Limit::Users;
        self.add_limit(
            id,
            owner,
            Limited {
                name,
                member,
                limit,
            },
            |this, users| {
                let mut conditions = Vec::new();
                for (comparison, bound) in bounds {
                    let operands = [size_of(users.clone()), this.expr(bound)];
                    conditions.push(Op::Compare(comparison).of(operands));
                }
                all_of(conditions)
            },
        );
    }

    /// `write_condition` is given the attribute's value.
    fn add_limit(
        &mut self,
        id: EntityId,
        owner: &Declaration,
        attribute: Limited,
        write_condition: impl FnOnce(&mut Self, Expr) -> Expr,
    ) {
        let Limited {
            name,
            member,
            limit,
        } = attribute;
        let function = self.function_of_self(owner, Some(id), |this| {
            write_condition(this, Op::Member(member).of([Expr::local(SELF)]))
        });

        self.out.rules.push(Rule {
            name: self.rule_name(owner, self.text(name)),
            kind: RuleKind::Where,
            span: name.span,
            applies_to: AppliesTo::Instances(id),
            function,
            limit: Some(limit),
            member: Some(member),
        });
    }

    /// The condition that `value` keeps a kind of limit at every level. `ty` must have one.
    fn keeps(&mut self, value: Expr, ty: Declared<'_>, limit: Limit) -> Expr {
        let mut conditions = Vec::new();
        if ty.own_limit() == Some(limit) {
            match ty.written {
                ast::Type::Aggregate(aggregate) => {
                    conditions.push(self.keeps_size(value.clone(), aggregate));
                }
                ast::Type::String(Some(width)) | ast::Type::Binary(Some(width)) => {
                    conditions.push(self.keeps_width(value.clone(), width));
                }
                _ => {}
            }
        }

        // `SIZEOF(QUERY(element <* value | NOT keeps(element))) = 0`
        if let Some(element_type) = ty.element().filter(|element| element.has(limit)) {
            let element = self.temporary();
            let breaks = Op::Not.of([self.keeps(Expr::local(element), element_type, limit)]);
            let count = size_of(Op::Query(element).of([value, breaks]));
            conditions.push(Op::Compare(Comparison::Equal).of([count, Expr::integer(0)]));
        }
        all_of(conditions)
    }

    fn keeps_size(&mut self, value: Expr, aggregate: &ast::Aggregate) -> Expr {
        let Some((lower, upper)) = &aggregate.bounds else {
            return all_of(Vec::new());
        };
        let (lower, upper) = (self.expr(lower), self.expr(upper));
        let size = size_of(value);

        if aggregate.kind != AggregateKind::Array {
            return all_of(vec![
                Op::Compare(Comparison::GreaterEqual).of([size.clone(), lower]),
                Op::Compare(Comparison::LessEqual).of([size, upper]),
            ]);
        }

        // The bounds of an array are its first and its last index.
        let wanted = if lower == Expr::integer(1) {
            upper
        } else {
            let difference = Op::Arithmetic(Operator::Subtract).of([upper, lower]);
            Expr::sum(difference, Expr::integer(1))
        };
        Op::Compare(Comparison::Equal).of([size, wanted])
    }

    fn keeps_width(&mut self, value: Expr, width: &ast::Width) -> Expr {
        let comparison = if width.fixed {
            Comparison::Equal
        } else {
            Comparison::LessEqual
        };
        let length = Op::Builtin(Builtin::Length).of([value]);
        Op::Compare(comparison).of([length, self.expr(&width.max)])
    }
}

/// An attribute, and which of its limits a rule is for.
struct Limited {
    name: Ident,
    member: Member,
    limit: Limit,
}

fn size_of(aggregate: Expr) -> Expr {
    Op::Builtin(Builtin::Sizeof).of([aggregate])
}

fn all_of(mut conditions: Vec<Expr>) -> Expr {
    match conditions.len() {
        0 => Expr::constant(Value::logical(true)),
        1 => conditions.remove(0),
        _ => Op::And.of(conditions),
    }
}
