//! Supertypes and the constraints on subtypes.

use rustc_hash::FxHashSet;

use super::Resolver;
use crate::ast::{self, Body, Ident, Scope, SupertypeExpr};
use crate::error::{Fault, Result};
use crate::{Entity, EntityId, MAX_ANCESTORS, SubtypeConstraint};

impl Resolver<'_> {
    /// The entities in the order of their ids, still without attributes.
    pub(super) fn hierarchy(&self) -> Result<Vec<Entity>> {
        let mut entities = Vec::new();
        for (id, declaration, entity) in self.syntax.entities() {
            let scope = declaration.scope;
            entities.push(Entity {
                name: self.local_name(self.syntax.entities[id.index()]),
                is_abstract: entity.is_abstract,
                supertypes: self.entity_ids(scope, &entity.supertypes)?,
                constraints: self.constraints(scope, entity.supertype_of.as_slice())?,
                line: self.line(declaration),
                ..Entity::default()
            });
        }

        for (_, declaration) in self.syntax.others() {
            if let Body::Constraint(constraint) = &declaration.body {
                self.add_constraint(&mut entities, declaration.scope, constraint)?;
            }
        }
        Ok(entities)
    }

    /// Adds a `SUBTYPE_CONSTRAINT` to the entity that it is for.
    fn add_constraint(
        &self,
        entities: &mut [Entity],
        scope: Scope,
        constraint: &ast::Constraint,
    ) -> Result<()> {
        let id = self.entity_id(scope, constraint.entity)?;
        let entity = &mut entities[id.index()];
        entity.is_abstract |= constraint.is_abstract;

        if let Some(expr) = &constraint.expr {
            entity.constraints.push(self.constraint(scope, expr)?);
        }

        if !constraint.total_over.is_empty() {
            let subtypes = self.entity_ids(scope, &constraint.total_over)?;
            let total_over = SubtypeConstraint::TotalOver(subtypes);
            entity.constraints.push(total_over);
        }
        Ok(())
    }

    fn constraint(&self, scope: Scope, expr: &SupertypeExpr) -> Result<SubtypeConstraint> {
        use SubtypeConstraint::{And, AndOr, Entity, OneOf};

        Ok(match expr {
            SupertypeExpr::Entity(ident) => Entity(self.entity_id(scope, *ident)?),
            SupertypeExpr::OneOf(operands) => OneOf(self.constraints(scope, operands)?),
            SupertypeExpr::And(operands) => And(self.constraints(scope, operands)?),
            SupertypeExpr::AndOr(operands) => AndOr(self.constraints(scope, operands)?),
        })
    }

    fn constraints(&self, scope: Scope, exprs: &[SupertypeExpr]) -> Result<Vec<SubtypeConstraint>> {
        exprs
            .iter()
            .map(|expr| self.constraint(scope, expr))
            .collect()
    }

    /// Every entity after all its supertypes. Fails on a cycle.
    pub(super) fn supertypes_first(&self, entities: &[Entity]) -> Result<Vec<EntityId>> {
        let mut order = Vec::new();
        for (id, declaration, _) in self.syntax.entities() {
            order.push((self.count_ancestors(entities, id, declaration.name)?, id));
        }

        // An entity has more ancestors than any of its supertypes has.
        order.sort();
        Ok(order.into_iter().map(|(_, id)| id).collect())
    }

    pub(super) fn count_ancestors(
        &self,
        entities: &[Entity],
        id: EntityId,
        name: Ident,
    ) -> Result<usize> {
        let mut ancestors = FxHashSet::default();
        let mut pending = entities[id.index()].supertypes.clone();
        let mut links_followed = 0;

        while let Some(ancestor) = pending.pop() {
            if ancestor == id {
                return Err(self.fault(name, "is its own supertype"));
            }

            links_followed += 1;
            if links_followed > MAX_ANCESTORS {
                let spelling = self.spelling(name);
                let message = format!("`{spelling}` has more than {MAX_ANCESTORS} supertypes");
                return Err(Fault::limit(name.span.start, message));
            }

            if ancestors.insert(ancestor) {
                pending.extend(&entities[ancestor.index()].supertypes);
            }
        }
        Ok(ancestors.len())
    }
}
