//! Works out a layout from the schema.

use part21_schema::{DependentType, EntityId, Schema, Slot};

use super::parts::UniqueRule;
use super::{Field, InverseId, Kind, Layout, Layouts, Part};
use crate::layout::role::Role;
use crate::layout::shape::{ShapeRole, is_size};
use crate::layout::structure::StructureRole;
use crate::layout::wanted::Wanted;

impl Layouts {
    /// The layout at `index`, for instances that are written with these entity names.
    pub(super) fn build(&self, index: usize, written: &[EntityId], is_complex: bool) -> Layout {
        let schema = &self.schema;
        let entities = with_supertypes(schema, written);

        let (slots, combined) = if is_complex {
            (schema.complex_slots(written), written)
        } else {
            (
                vec![schema.slots(written[0]).to_vec()],
                schema.ancestors(written[0]),
            )
        };
        let inverses = self
            .inverse_ids()
            .filter(|&id| entities.contains(&self.inverse(id).0));
        let parts = self.parts(written, slots, &entities);

        Layout {
            kind: u16::try_from(index).map_or(Kind::OPAQUE, Kind),
            is_complex,
            combination: schema.check_combination(combined),
            inverses: inverses.collect(),
            uniques: unique_rules(schema, &entities),
            dependent_types: dependent_types(schema, &entities),
            role: Role::of(schema, &entities),
            structure_role: StructureRole::of(schema, &entities),
            shape_role: ShapeRole::of(schema, &entities, &parts),
            parts,
            entities,
        }
    }

    fn parts(
        &self,
        written: &[EntityId],
        slots: Vec<Vec<Slot>>,
        entities: &[EntityId],
    ) -> Vec<Part> {
        let mut parts = Vec::new();
        let mut number: u8 = 0;

        for (&entity, slots) in written.iter().zip(slots) {
            let mut fields = Vec::new();
            for slot in slots {
                let feeds = self.inverses_fed_by(&slot, entities);
                fields.push(Field {
                    is_size: is_size(&self.schema, &slot.ty),
                    narrowed: Wanted::narrowed(&self.schema, entities, &slot).map(Box::new),
                    slot,
                    feeds,
                    number,
                });
                number = number.saturating_add(1);
            }
            parts.push(Part { entity, fields });
        }
        parts
    }

    fn inverses_fed_by(&self, slot: &Slot, entities: &[EntityId]) -> Box<[InverseId]> {
        let fed = self.inverse_ids().filter(|&id| {
            let (_, inverse) = self.inverse(id);
            inverse.attribute == Some(slot.attribute) && entities.contains(&inverse.source)
        });
        fed.collect()
    }

    fn inverse_ids(&self) -> impl Iterator<Item = InverseId> {
        (0..self.inverses.len() as u32).map(InverseId)
    }
}

/// Sorted, and each once.
fn with_supertypes(schema: &Schema, written: &[EntityId]) -> Vec<EntityId> {
    let mut entities = Vec::new();
    for &entity in written {
        entities.extend_from_slice(schema.ancestors(entity));
    }

    entities.sort_unstable();
    entities.dedup();
    entities
}

fn dependent_types(schema: &Schema, entities: &[EntityId]) -> Vec<DependentType> {
    let all = schema.dependent_types().iter();
    let own = all.filter(|dependent| entities.contains(&dependent.entity));
    own.cloned().collect()
}

fn unique_rules(schema: &Schema, entities: &[EntityId]) -> Vec<UniqueRule> {
    let mut rules = Vec::new();
    for &entity in entities {
        for (unique, index) in schema.entity(entity).uniques.iter().zip(0..) {
            if let Some(attributes) = unique.attributes.clone() {
                rules.push(UniqueRule {
                    entity,
                    index,
                    attributes,
                });
            }
        }
    }
    rules
}
