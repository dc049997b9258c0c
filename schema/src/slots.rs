//! The parameter list of an instance.

use crate::{AttributeId, EntityId, Member, Schema, Type};

/// One position in an instance's parameter list, with the redeclarations of its entities applied.
///
/// A redeclaration narrows the values but does not change how they are written: where
/// [`Schema::attribute`] gives a SELECT, a value is a typed parameter even if `ty` is no select.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Slot {
    pub attribute: AttributeId,
    pub name: Box<str>,
    pub ty: Type,
    pub optional: bool,
    /// Must be written `*`.
    pub derived: bool,
}

impl Schema {
    /// The slots of a simple instance of `id`.
    #[inline]
    pub fn slots(&self, id: EntityId) -> &[Slot] {
        self.slots[usize::from(id.0)].get_or_init(|| {
            self.complex_slots(self.ancestors(id))
                .into_iter()
                .flatten()
                .collect()
        })
    }

    /// For each of `parts`, the slots of its own attributes in an instance made of them all.
    pub fn complex_slots(&self, parts: &[EntityId]) -> Vec<Vec<Slot>> {
        let mut slots: Vec<Vec<Slot>> = parts.iter().map(|&part| self.own_slots(part)).collect();
        let mut general_first: Vec<EntityId> = parts
            .iter()
            .flat_map(|&part| self.ancestors(part))
            .copied()
            .collect();
        general_first.sort_by_key(|&id| (self.ancestors(id).len(), id));
        general_first.dedup();
        for entity in general_first.into_iter().map(|id| self.entity(id)) {
            let explicit = entity.redeclarations.iter().map(|it| {
                (
                    it.original,
                    &it.attribute.name,
                    &it.attribute.ty,
                    it.attribute.optional,
                    false,
                )
            });
            let derived = entity.derived.iter().filter_map(|it| {
                Some((
                    it.redeclares.and_then(Member::explicit)?,
                    &it.name,
                    &it.ty,
                    true,
                    true,
                ))
            });
            for (id, name, ty, optional, derived) in explicit.chain(derived) {
                for (_, own) in parts
                    .iter()
                    .zip(&mut slots)
                    .filter(|(part, _)| **part == id.entity)
                {
                    let slot = &mut own[usize::from(id.index)];
                    slot.name = name.clone();
                    slot.optional &= optional;
                    slot.derived |= derived;
                    // Two branches of the hierarchy may each narrow the attribute.
                    if !matches!((&slot.ty, ty), (Type::Entity(old), Type::Entity(new)) if self.is_a(*old, *new))
                    {
                        slot.ty = ty.clone();
                    }
                }
            }
        }
        slots
    }

    fn own_slots(&self, entity: EntityId) -> Vec<Slot> {
        let attributes = self.entity(entity).attributes.iter().zip(0..);
        attributes
            .map(|(attribute, index)| Slot {
                attribute: AttributeId { entity, index },
                name: attribute.name.clone(),
                ty: attribute.ty.clone(),
                optional: attribute.optional,
                derived: false,
            })
            .collect()
    }
}
