//! Whether a set of entities may form one instance (ISO 10303-11, annex B).

use rustc_hash::FxHashSet;

use crate::{EntityId, Schema, SubtypeConstraint, errata};

/// Why some entities may not form one instance.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum CombinationError {
    /// An entity that is listed twice.
    Repeated(EntityId),
    /// An entity without one of its direct supertypes.
    MissingSupertype {
        /// The entity that is there.
        entity: EntityId,
        /// The one that is not.
        supertype: EntityId,
    },
    /// An abstract entity with none of its subtypes.
    Abstract(EntityId),
    /// Two subtypes that a ONEOF keeps apart.
    Exclusive {
        /// The entity that has the ONEOF.
        supertype: EntityId,
        /// The subtype with the lower id.
        first: EntityId,
        /// The other subtype.
        second: EntityId,
    },
    /// An AND or a TOTAL_OVER wants another entity.
    Incomplete {
        /// The entity that has the constraint.
        supertype: EntityId,
        /// The entity that may not stand alone.
        present: EntityId,
        /// One of these has to be beside it.
        needs: Vec<EntityId>,
    },
    /// Two entities that no chain of supertypes and subtypes joins.
    Unrelated(EntityId, EntityId),
}

type Verdict = Result<(), CombinationError>;

impl Schema {
    /// Checks that `parts`, which has to list the supertypes too, may form one instance.
    pub fn check_combination(&self, parts: &[EntityId]) -> Verdict {
        let mut present = FxHashSet::default();
        for &part in parts {
            if !present.insert(part) {
                return Err(CombinationError::Repeated(part));
            }
        }

        for &entity in parts {
            for &supertype in &self.entity(entity).supertypes {
                if !present.contains(&supertype) {
                    return Err(CombinationError::MissingSupertype { entity, supertype });
                }
            }
        }

        self.check_connected(parts, &present)?;

        for &supertype in parts {
            let entity = self.entity(supertype);
            if entity.is_abstract && !entity.subtypes.iter().any(|id| present.contains(id)) {
                return Err(CombinationError::Abstract(supertype));
            }

            let checker = ConstraintChecker {
                supertype,
                present: &present,
            };
            for constraint in &entity.constraints {
                if let Err(error) = checker.check(constraint)
                    && !errata::excuses(self, parts, &error)
                {
                    return Err(error);
                }
            }
        }
        Ok(())
    }

    fn check_connected(&self, parts: &[EntityId], present: &FxHashSet<EntityId>) -> Verdict {
        let Some(&first) = parts.first() else {
            return Ok(());
        };

        let mut unreached = present.clone();
        let mut pending = vec![first];
        while let Some(id) = pending.pop() {
            if unreached.remove(&id) {
                let entity = self.entity(id);
                pending.extend(&entity.supertypes);
                pending.extend(&entity.subtypes);
            }
        }

        match parts.iter().find(|part| unreached.contains(part)) {
            Some(&other) => Err(CombinationError::Unrelated(first, other)),
            None => Ok(()),
        }
    }
}

/// Checks the constraints of one entity against the entities of an instance.
struct ConstraintChecker<'a> {
    supertype: EntityId,
    present: &'a FxHashSet<EntityId>,
}

impl ConstraintChecker<'_> {
    /// An expression holds if none of its entities is present, or a combination that it allows.
    fn check(&self, constraint: &SubtypeConstraint) -> Verdict {
        match constraint {
            SubtypeConstraint::Entity(_) => Ok(()),
            SubtypeConstraint::TotalOver(subtypes) => self.check_total_over(subtypes),
            SubtypeConstraint::OneOf(operands) => self.check_one_of(operands),
            SubtypeConstraint::AndOr(operands) => self.check_and_or(operands),
            SubtypeConstraint::And(operands) => match self.present_in(constraint).first() {
                Some(&present) => self.check_and(operands, present),
                None => Ok(()),
            },
        }
    }

    fn check_total_over(&self, subtypes: &[EntityId]) -> Verdict {
        if subtypes.iter().any(|id| self.present.contains(id)) {
            return Ok(());
        }
        Err(self.incomplete(self.supertype, subtypes.to_vec()))
    }

    /// With `present` from one operand, every operand needs an entity.
    fn check_and(&self, operands: &[SubtypeConstraint], present: EntityId) -> Verdict {
        for operand in operands {
            self.check(operand)?;
        }

        for operand in operands {
            if self.present_in(operand).is_empty() {
                return Err(self.incomplete(present, entities_in(operand)));
            }
        }
        Ok(())
    }

    /// A single operand has to account for all that is present. An entity may be in several.
    fn check_one_of(&self, operands: &[SubtypeConstraint]) -> Verdict {
        let present_by_operand: Vec<Vec<EntityId>> = operands
            .iter()
            .map(|operand| self.present_in(operand))
            .collect();

        let mut all_present = present_by_operand.concat();
        all_present.sort();
        all_present.dedup();

        let mut first_error = None;
        for (operand, present) in operands.iter().zip(&present_by_operand) {
            if !all_present.iter().all(|entity| present.contains(entity)) {
                continue;
            }

            let Err(error) = self.check(operand) else {
                return Ok(());
            };
            if first_error.is_none() {
                first_error = Some(error);
            }
        }

        match first_error {
            Some(error) => Err(error),
            None => self.check_pairs(&all_present, &present_by_operand),
        }
    }

    /// Fails on the first two of `entities` that have no operand of a ONEOF in common.
    fn check_pairs(&self, entities: &[EntityId], operands: &[Vec<EntityId>]) -> Verdict {
        for (index, &first) in entities.iter().enumerate() {
            for &second in &entities[index + 1..] {
                let share_an_operand = operands
                    .iter()
                    .any(|operand| operand.contains(&first) && operand.contains(&second));

                if !share_an_operand {
                    return Err(CombinationError::Exclusive {
                        supertype: self.supertype,
                        first,
                        second,
                    });
                }
            }
        }
        Ok(())
    }

    /// Every ONEOF must hold. An incomplete AND need not, if other operands allow its entities.
    fn check_and_or(&self, operands: &[SubtypeConstraint]) -> Verdict {
        let mut allowed = Vec::new();
        let mut incomplete = Vec::new();
        for operand in operands {
            match self.check(operand) {
                Ok(()) => allowed.extend(self.present_in(operand)),
                Err(error @ CombinationError::Incomplete { .. }) => {
                    incomplete.push((operand, error));
                }
                Err(error) => return Err(error),
            }
        }

        for (operand, error) in incomplete {
            let present = self.present_in(operand);
            if !present.iter().all(|entity| allowed.contains(entity)) {
                return Err(error);
            }
        }
        Ok(())
    }

    /// The entities of the instance that `constraint` names.
    fn present_in(&self, constraint: &SubtypeConstraint) -> Vec<EntityId> {
        let mut entities = entities_in(constraint);
        entities.retain(|entity| self.present.contains(entity));
        entities
    }

    fn incomplete(&self, present: EntityId, needs: Vec<EntityId>) -> CombinationError {
        CombinationError::Incomplete {
            supertype: self.supertype,
            present,
            needs,
        }
    }
}

fn entities_in(constraint: &SubtypeConstraint) -> Vec<EntityId> {
    match constraint {
        SubtypeConstraint::Entity(id) => vec![*id],
        SubtypeConstraint::TotalOver(ids) => ids.clone(),
        SubtypeConstraint::OneOf(operands)
        | SubtypeConstraint::And(operands)
        | SubtypeConstraint::AndOr(operands) => operands.iter().flat_map(entities_in).collect(),
    }
}
