//! The parameter list of an instance.

use crate::{AttributeId, Entity, EntityId, Member, Schema, Type};

/// One position in an instance's parameter list, with the redeclarations of its entities applied.
///
/// A redeclaration narrows the values but does not change how they are written: where
/// [`Schema::attribute`] gives a SELECT, a value is a typed parameter even if `ty` is no select.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Slot {
    /// The attribute's first declaration.
    pub attribute: AttributeId,
    /// The attribute's name, after any `RENAMED`.
    pub name: Box<str>,
    /// The narrowest type that a declaration gives it. Where two entities narrow it in different
    /// ways this is one of the two, and a value must fit both; see [`Schema::declared_type`].
    pub ty: Type,
    /// Whether it may be `$`.
    pub optional: bool,
    /// Whether it must be written `*`.
    pub derived: bool,
}

impl Schema {
    /// The slots of a simple instance of `id`.
    #[inline]
    pub fn slots(&self, id: EntityId) -> &[Slot] {
        self.slots[id.index()].get_or_init(|| {
            let by_ancestor = self.complex_slots(self.ancestors(id));
            by_ancestor.into_iter().flatten().collect()
        })
    }

    /// For each of `parts`, the slots of its own attributes in an instance made of them all.
    pub fn complex_slots(&self, parts: &[EntityId]) -> Vec<Vec<Slot>> {
        let mut slots: Vec<Vec<Slot>> = parts.iter().map(|&part| self.own_slots(part)).collect();

        for id in self.supertypes_first(parts) {
            for narrowing in narrowings(self.entity(id)) {
                let AttributeId { entity, index } = narrowing.attribute;

                // A faulty instance may have the attribute's entity twice, or not at all.
                for (&part, own_slots) in parts.iter().zip(&mut slots) {
                    if part == entity {
                        self.narrow(&mut own_slots[usize::from(index)], &narrowing);
                    }
                }
            }
        }
        slots
    }

    /// The type that `entity` itself gives an attribute, by declaring or redeclaring it as explicit.
    pub fn declared_type(&self, entity: EntityId, attribute: AttributeId) -> Option<&Type> {
        if entity == attribute.entity {
            return Some(&self.attribute(attribute).ty);
        }

        let mut redeclarations = self.entity(entity).redeclarations.iter();
        let redeclaration = redeclarations.rfind(|it| it.original == attribute)?;
        Some(&redeclaration.attribute.ty)
    }

    /// The slots of the attributes that `entity` adds, as it declares them.
    fn own_slots(&self, entity: EntityId) -> Vec<Slot> {
        let attributes = &self.entity(entity).attributes;
        (0..)
            .zip(attributes)
            .map(|(index, attribute)| Slot {
                attribute: AttributeId { entity, index },
                name: attribute.name.clone(),
                ty: attribute.ty.clone(),
                optional: attribute.optional,
                derived: false,
            })
            .collect()
    }

    /// `parts` and their ancestors, each once and after all its supertypes.
    fn supertypes_first(&self, parts: &[EntityId]) -> Vec<EntityId> {
        let mut entities = Vec::new();
        for &part in parts {
            entities.extend_from_slice(self.ancestors(part));
        }

        entities.sort_by_key(|&id| (self.ancestors(id).len(), id));
        entities.dedup();
        entities
    }

    fn narrow(&self, slot: &mut Slot, narrowing: &Narrowing<'_>) {
        slot.name = narrowing.name.into();
        slot.optional &= narrowing.allows_optional;
        slot.derived |= narrowing.is_derived;

        // Another branch of the hierarchy may have narrowed the attribute further already.
        let is_narrow_enough = match (&slot.ty, narrowing.ty) {
            (Type::Entity(old), Type::Entity(new)) => self.is_a(*old, *new),
            _ => false,
        };
        if !is_narrow_enough {
            slot.ty = narrowing.ty.clone();
        }
    }
}

/// What a subtype says of an inherited explicit attribute.
struct Narrowing<'a> {
    attribute: AttributeId,
    name: &'a str,
    ty: &'a Type,
    allows_optional: bool,
    is_derived: bool,
}

fn narrowings(entity: &Entity) -> impl Iterator<Item = Narrowing<'_>> {
    let explicit = entity.redeclarations.iter().map(|redeclaration| Narrowing {
        attribute: redeclaration.original,
        name: &redeclaration.attribute.name,
        ty: &redeclaration.attribute.ty,
        allows_optional: redeclaration.attribute.optional,
        is_derived: false,
    });

    let derived = entity.derived.iter().filter_map(|derived| {
        Some(Narrowing {
            attribute: derived.redeclares.and_then(Member::explicit)?,
            name: &derived.name,
            ty: &derived.ty,
            allows_optional: true,
            is_derived: true,
        })
    });

    explicit.chain(derived)
}
