//! Whether a set of entities may form one instance (ISO 10303-11, annex B).

use rustc_hash::FxHashSet;

use crate::{EntityId, Schema, SubtypeConstraint};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum CombinationError {
    Repeated(EntityId),
    MissingSupertype {
        entity: EntityId,
        supertype: EntityId,
    },
    /// An abstract entity with none of its subtypes.
    Abstract(EntityId),
    /// Two subtypes that a ONEOF keeps apart.
    Exclusive {
        supertype: EntityId,
        first: EntityId,
        second: EntityId,
    },
    /// An AND or a TOTAL_OVER wants one of `needs` beside `present`.
    Incomplete {
        supertype: EntityId,
        present: EntityId,
        needs: Vec<EntityId>,
    },
    /// Two entities that no chain of supertypes and subtypes joins.
    Unrelated(EntityId, EntityId),
}

type Verdict = Result<(), CombinationError>;

impl Schema {
    /// `parts` is every entity of the instance, supertypes included.
    pub fn check_combination(&self, parts: &[EntityId]) -> Verdict {
        let mut present = FxHashSet::default();
        if let Some(&repeated) = parts.iter().find(|&&part| !present.insert(part)) {
            return Err(CombinationError::Repeated(repeated));
        }
        for &entity in parts {
            if let Some(&supertype) = self
                .entity(entity)
                .supertypes
                .iter()
                .find(|it| !present.contains(it))
            {
                return Err(CombinationError::MissingSupertype { entity, supertype });
            }
        }
        self.check_connected(parts, &present)?;
        for &supertype in parts {
            let entity = self.entity(supertype);
            if entity.is_abstract && !entity.subtypes.iter().any(|it| present.contains(it)) {
                return Err(CombinationError::Abstract(supertype));
            }
            let judge = Judge {
                supertype,
                present: &present,
            };
            entity
                .constraints
                .iter()
                .try_for_each(|constraint| judge.check(constraint))?;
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
                pending.extend(
                    self.entity(id)
                        .supertypes
                        .iter()
                        .chain(&self.entity(id).subtypes),
                );
            }
        }
        match parts.iter().find(|part| unreached.contains(part)) {
            Some(&other) => Err(CombinationError::Unrelated(first, other)),
            None => Ok(()),
        }
    }
}

struct Judge<'a> {
    supertype: EntityId,
    present: &'a FxHashSet<EntityId>,
}

impl Judge<'_> {
    /// A constraint holds when the present entities that it names are none, or one of its combinations.
    fn check(&self, constraint: &SubtypeConstraint) -> Verdict {
        match constraint {
            SubtypeConstraint::Entity(_) => Ok(()),
            SubtypeConstraint::TotalOver(needs)
                if needs.iter().any(|it| self.present.contains(it)) =>
            {
                Ok(())
            }
            SubtypeConstraint::TotalOver(needs) => {
                Err(self.incomplete(self.supertype, needs.clone()))
            }
            SubtypeConstraint::OneOf(operands) => self.one_of(operands),
            SubtypeConstraint::AndOr(operands) => self.and_or(operands),
            SubtypeConstraint::And(operands) => {
                let Some(&present) = self.named(constraint).first() else {
                    return Ok(());
                };
                operands
                    .iter()
                    .try_for_each(|operand| self.check(operand))?;
                match operands
                    .iter()
                    .find(|operand| self.named(operand).is_empty())
                {
                    Some(absent) => Err(self.incomplete(present, entities(absent))),
                    None => Ok(()),
                }
            }
        }
    }

    fn one_of(&self, operands: &[SubtypeConstraint]) -> Verdict {
        let named: Vec<Vec<EntityId>> =
            operands.iter().map(|operand| self.named(operand)).collect();
        let mut all = named.concat();
        all.sort();
        all.dedup();
        let mut verdict = None;
        for (operand, own) in operands.iter().zip(&named) {
            if all.iter().all(|entity| own.contains(entity)) {
                match self.check(operand) {
                    Ok(()) => return Ok(()),
                    failure => verdict = verdict.or(Some(failure)),
                }
            }
        }
        verdict.unwrap_or_else(|| {
            let pairs = all
                .iter()
                .flat_map(|&first| all.iter().map(move |&second| (first, second)));
            let mut apart = pairs.filter(|(first, second)| {
                first < second
                    && !named
                        .iter()
                        .any(|own| own.contains(first) && own.contains(second))
            });
            match apart.next() {
                Some((first, second)) => Err(CombinationError::Exclusive {
                    supertype: self.supertype,
                    first,
                    second,
                }),
                None => Ok(()),
            }
        })
    }

    /// Every ONEOF must hold; an unfinished AND need not, if other operands account for its entities.
    fn and_or(&self, operands: &[SubtypeConstraint]) -> Verdict {
        let mut covered = Vec::new();
        let mut unfinished = Vec::new();
        for operand in operands {
            match self.check(operand) {
                Ok(()) => covered.extend(self.named(operand)),
                Err(error @ CombinationError::Incomplete { .. }) => {
                    unfinished.push((operand, error))
                }
                Err(error) => return Err(error),
            }
        }
        unfinished
            .retain(|(operand, _)| self.named(operand).iter().any(|it| !covered.contains(it)));
        unfinished
            .into_iter()
            .next()
            .map_or(Ok(()), |(_, error)| Err(error))
    }

    fn named(&self, constraint: &SubtypeConstraint) -> Vec<EntityId> {
        let mut named = entities(constraint);
        named.retain(|entity| self.present.contains(entity));
        named
    }

    fn incomplete(&self, present: EntityId, needs: Vec<EntityId>) -> CombinationError {
        CombinationError::Incomplete {
            supertype: self.supertype,
            present,
            needs,
        }
    }
}

fn entities(constraint: &SubtypeConstraint) -> Vec<EntityId> {
    match constraint {
        SubtypeConstraint::Entity(id) => vec![*id],
        SubtypeConstraint::TotalOver(ids) => ids.clone(),
        SubtypeConstraint::OneOf(operands)
        | SubtypeConstraint::And(operands)
        | SubtypeConstraint::AndOr(operands) => operands.iter().flat_map(entities).collect(),
    }
}
