//! What all instances of one combination of entities have in common.

use std::ops::Range;

use part21_schema::{AttributeId, EntityId, Member, Name, Schema, Slot, Type};
use rustc_hash::FxHashMap;

use crate::Program;
use crate::ir::FunctionId;
use crate::type_names::{TypeName, TypeNames};
use crate::value::coercion::Coercion;

/// Where the value of an attribute comes from, once redeclarations are applied.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Access {
    /// From this position among the instance's values.
    Stored(u32),
    /// From this position too, but its arrays start where a function of the instance says.
    Shifted(u32, FunctionId),
    /// From a function of the instance.
    Derived(FunctionId),
    /// From its users, as this entry of the entity's inverse attributes says.
    Inverse(EntityId, u16),
}

/// A program makes one layout for each combination, so layouts are equal only when identical.
#[derive(Debug)]
pub(crate) struct Layout {
    pub(crate) id: u32,
    /// In ascending order, supertypes included.
    pub(crate) entities: Box<[EntityId]>,
    /// The explicit attributes of each of `entities` in turn; an instance has a value for each.
    pub(crate) slots: Box<[Slot]>,
    /// For each slot, what its type does to a value that a rule gives it.
    pub(crate) coercions: Box<[Option<Coercion>]>,
    pub(crate) type_names: TypeNames,
    accesses: FxHashMap<Member, Access>,
    members_by_name: FxHashMap<Name, Member>,
}

impl PartialEq for Layout {
    fn eq(&self, other: &Layout) -> bool {
        self.id == other.id
    }
}

impl Layout {
    pub(crate) fn new(program: &Program, id: u32, entities: Box<[EntityId]>) -> Layout {
        let schema = program.declarations();
        let slots_by_entity = schema.complex_slots(&entities);
        let slots: Box<[Slot]> = slots_by_entity.into_iter().flatten().collect();
        let coercions = slots
            .iter()
            .map(|slot| Coercion::to(schema, &slot.ty))
            .collect();
        let accesses = slots
            .iter()
            .zip(0..)
            .map(|(slot, position)| (Member::Explicit(slot.attribute), Access::Stored(position)))
            .collect();

        let mut layout = Layout {
            id,
            type_names: TypeNames::of_entities(schema, &entities),
            entities,
            slots,
            coercions,
            accesses,
            members_by_name: FxHashMap::default(),
        };
        // What a subtype declares replaces what its supertype does.
        for entity in layout.supertypes_first(schema) {
            layout.add_members(program, entity);
        }
        layout
    }

    fn add_members(&mut self, program: &Program, owner: EntityId) {
        let entity = program.declarations().entity(owner);

        for &(attribute, function) in program.first_indices.get(&owner).into_iter().flatten() {
            if let Some(position) = self.position(attribute)
                && !self.slots[position].derived
            {
                let access = Access::Shifted(position as u32, function);
                self.accesses.insert(Member::Explicit(attribute), access);
            }
        }

        for (derived, index) in entity.derived.iter().zip(0..) {
            if let Some(&function) = program.derivations.get(&(owner, index)) {
                let member = derived.redeclares.unwrap_or(Member::Derived(owner, index));
                self.accesses.insert(member, Access::Derived(function));
            }
        }

        for (inverse, index) in entity.inverses.iter().zip(0..) {
            let member = inverse.redeclares.unwrap_or(Member::Inverse(owner, index));
            self.accesses.insert(member, Access::Inverse(owner, index));
        }

        for (name, member) in entity.members(owner) {
            if let Some(name) = program.name(name) {
                self.members_by_name.insert(name, member);
            }
        }
    }

    /// Its entities, each after all of its supertypes.
    pub(crate) fn supertypes_first(&self, schema: &Schema) -> Vec<EntityId> {
        let mut entities = self.entities.to_vec();
        entities.sort_by_key(|&entity| schema.ancestors(entity).len());
        entities
    }

    /// The types that its entities give an attribute. A redeclaration adds to
    /// the rules of the type that it narrows, so all of them count.
    pub(crate) fn declared_types<'a>(&self, schema: &'a Schema, member: Member) -> Vec<&'a Type> {
        let mut types = Vec::new();
        for &owner in &self.entities {
            if let Member::Explicit(attribute) = member {
                types.extend(schema.declared_type(owner, attribute));
            }
            for (derived, index) in schema.entity(owner).derived.iter().zip(0..) {
                if derived.redeclares.unwrap_or(Member::Derived(owner, index)) == member {
                    types.push(&derived.ty);
                }
            }
        }
        types
    }

    /// The attributes whose values are derived, in a fixed order.
    pub(crate) fn derived_members(&self) -> Vec<Member> {
        let mut members = Vec::new();
        for (&member, access) in &self.accesses {
            if let Access::Derived(_) = access {
                members.push(member);
            }
        }
        members.sort();
        members
    }

    /// Those of its entities that have no subtype in it.
    pub(crate) fn most_specific(&self, schema: &Schema) -> Vec<EntityId> {
        let mut leaves = Vec::new();
        for &entity in &self.entities {
            let subtypes = &schema.entity(entity).subtypes;
            if !subtypes.iter().any(|&subtype| self.is_a(subtype)) {
                leaves.push(entity);
            }
        }
        leaves
    }

    #[inline]
    pub(crate) fn is_a(&self, entity: EntityId) -> bool {
        self.type_names.contains(TypeName::entity(entity))
    }

    #[inline]
    pub(crate) fn access(&self, member: Member) -> Option<Access> {
        self.accesses.get(&member).copied()
    }

    /// The attribute of a name. `likely` settles a name that two supertypes both use.
    #[inline]
    pub(crate) fn member(&self, name: Name, likely: Option<Member>) -> Option<Member> {
        match likely {
            Some(member) if self.is_a(member.entity()) => Some(member),
            _ => self.members_by_name.get(&name).copied(),
        }
    }

    /// The position of an attribute among an instance's values.
    pub(crate) fn position(&self, attribute: AttributeId) -> Option<usize> {
        self.slots
            .binary_search_by_key(&attribute, |slot| slot.attribute)
            .ok()
    }

    /// The positions of the attributes that `entity` itself declares.
    pub(crate) fn positions(&self, entity: EntityId) -> Range<usize> {
        let slots = &self.slots;
        let start = slots.partition_point(|slot| slot.attribute.entity < entity);
        let end = slots.partition_point(|slot| slot.attribute.entity <= entity);
        start..end
    }
}
