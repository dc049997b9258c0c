//! Supertypes and the constraints on subtypes.

use rustc_hash::FxHashSet;

use super::Resolver;
use crate::ast::{Body, Scope, SupertypeExpr};
use crate::error::{Fault, Result};
use crate::{Entity, EntityId, MAX_ANCESTORS, SubtypeConstraint};

impl Resolver<'_> {
    /// The entities, still without attributes.
    pub(super) fn hierarchy(&self) -> Result<Vec<Entity>> {
        let mut entities = Vec::new();
        for (id, declaration, entity) in self.syntax.entities() {
            let constraints = entity
                .supertype_of
                .iter()
                .map(|it| self.constraint(declaration.scope, it));
            entities.push(Entity {
                name: self.local_name(self.syntax.entities[usize::from(id.0)]),
                is_abstract: entity.is_abstract,
                supertypes: self.entity_ids(declaration.scope, &entity.supertypes)?,
                constraints: constraints.collect::<Result<_>>()?,
                line: self.line(declaration),
                ..Entity::default()
            });
        }
        for (_, declaration) in self.syntax.others() {
            let Body::Constraint(constraint) = &declaration.body else {
                continue;
            };
            let scope = declaration.scope;
            let entity = &mut entities[usize::from(self.entity_id(scope, constraint.entity)?.0)];
            entity.is_abstract |= constraint.is_abstract;
            if let Some(expr) = &constraint.expr {
                entity.constraints.push(self.constraint(scope, expr)?);
            }
            if !constraint.total_over.is_empty() {
                let subtypes = self.entity_ids(scope, &constraint.total_over)?;
                entity
                    .constraints
                    .push(SubtypeConstraint::TotalOver(subtypes));
            }
        }
        Ok(entities)
    }

    fn constraint(&self, scope: Scope, expr: &SupertypeExpr) -> Result<SubtypeConstraint> {
        let all = |operands: &[SupertypeExpr]| {
            operands
                .iter()
                .map(|operand| self.constraint(scope, operand))
                .collect::<Result<_>>()
        };
        Ok(match expr {
            SupertypeExpr::Entity(ident) => {
                SubtypeConstraint::Entity(self.entity_id(scope, *ident)?)
            }
            SupertypeExpr::OneOf(operands) => SubtypeConstraint::OneOf(all(operands)?),
            SupertypeExpr::And(operands) => SubtypeConstraint::And(all(operands)?),
            SupertypeExpr::AndOr(operands) => SubtypeConstraint::AndOr(all(operands)?),
        })
    }

    /// Every entity after all its supertypes. Fails on a cycle.
    pub(super) fn supertypes_first(&self, entities: &[Entity]) -> Result<Vec<EntityId>> {
        let mut order = Vec::new();
        for (id, declaration, _) in self.syntax.entities() {
            let mut ancestors = FxHashSet::default();
            let mut pending = entities[usize::from(id.0)].supertypes.clone();
            let mut links = 0;
            while let Some(ancestor) = pending.pop() {
                if ancestor == id {
                    return Err(self.fault(declaration.name, "is its own supertype"));
                }
                links += 1;
                if links > MAX_ANCESTORS {
                    let message = format!(
                        "`{}` has more than {MAX_ANCESTORS} supertypes",
                        self.spelling(declaration.name)
                    );
                    return Err(Fault::limit(declaration.name.span.start, message));
                }
                if ancestors.insert(ancestor) {
                    pending.extend(&entities[usize::from(ancestor.0)].supertypes);
                }
            }
            order.push((ancestors.len(), id));
        }
        order.sort();
        Ok(order.into_iter().map(|(_, id)| id).collect())
    }
}
