//! What all instances of one combination of entities have in common.

use std::ops::Range;

use part21_schema::{AttributeId, EntityId, Member, Name, Slot};
use rustc_hash::FxHashMap;

use crate::Program;
use crate::ir::FunctionId;
use crate::type_names::{TypeName, TypeNames};
use crate::value::coercion::Coercion;

/// Where the value of an attribute comes from, once redeclarations are applied.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Access {
    Stored(u32),
    Derived(FunctionId),
    Inverse(EntityId, u16),
}

/// A program makes one shape for each combination, so shapes are equal only when identical.
#[derive(Debug)]
pub(crate) struct Shape {
    pub(crate) id: u32,
    /// In ascending order, supertypes included.
    pub(crate) entities: Box<[EntityId]>,
    /// The explicit attributes of each of `entities` in turn; an instance has a value for each.
    pub(crate) slots: Box<[Slot]>,
    pub(crate) coercions: Box<[Option<Coercion>]>,
    pub(crate) names: TypeNames,
    members: FxHashMap<Member, Access>,
    named: FxHashMap<Name, Member>,
}

impl PartialEq for Shape {
    fn eq(&self, other: &Shape) -> bool {
        self.id == other.id
    }
}

impl Shape {
    pub(crate) fn new(program: &Program, id: u32, entities: Box<[EntityId]>) -> Shape {
        let schema = program.schema();
        let slots: Box<[Slot]> = schema
            .complex_slots(&entities)
            .into_iter()
            .flatten()
            .collect();
        let stored = slots
            .iter()
            .zip(0..)
            .map(|(slot, at)| (Member::Explicit(slot.attribute), Access::Stored(at)));
        let mut members: FxHashMap<Member, Access> = stored.collect();
        let mut named = FxHashMap::default();
        let mut general_first = entities.to_vec();
        general_first.sort_by_key(|&entity| schema.ancestors(entity).len());
        for owner in general_first {
            let entity = schema.entity(owner);
            for (derived, index) in entity.derived.iter().zip(0..) {
                let member = derived.redeclares.unwrap_or(Member::Derived(owner, index));
                members.extend(
                    program
                        .derivations
                        .get(&(owner, index))
                        .map(|&it| (member, Access::Derived(it))),
                );
            }
            for (inverse, index) in entity.inverses.iter().zip(0..) {
                let member = inverse.redeclares.unwrap_or(Member::Inverse(owner, index));
                members.insert(member, Access::Inverse(owner, index));
            }
            named.extend(
                entity
                    .members(owner)
                    .filter_map(|(name, member)| Some((program.name(name)?, member))),
            );
        }
        let coercions = slots
            .iter()
            .map(|slot| Coercion::to(schema, &slot.ty))
            .collect();
        Shape {
            id,
            names: TypeNames::of_entities(schema, &entities),
            entities,
            slots,
            coercions,
            members,
            named,
        }
    }

    #[inline]
    pub(crate) fn is_a(&self, entity: EntityId) -> bool {
        self.names.contains(TypeName::entity(entity))
    }

    #[inline]
    pub(crate) fn access(&self, member: Member) -> Option<Access> {
        self.members.get(&member).copied()
    }

    /// `likely` settles a name that two supertypes both give to an attribute.
    #[inline]
    pub(crate) fn member(&self, name: Name, likely: Option<Member>) -> Option<Member> {
        likely
            .filter(|member| self.is_a(member.entity()))
            .or_else(|| self.named.get(&name).copied())
    }

    pub(crate) fn position(&self, attribute: AttributeId) -> Option<usize> {
        self.slots
            .binary_search_by_key(&attribute, |slot| slot.attribute)
            .ok()
    }

    /// The positions of the attributes that `entity` itself declares.
    pub(crate) fn positions(&self, entity: EntityId) -> Range<usize> {
        let start = self
            .slots
            .partition_point(|slot| slot.attribute.entity < entity);
        start
            ..self
                .slots
                .partition_point(|slot| slot.attribute.entity <= entity)
    }
}
