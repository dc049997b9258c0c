//! What a SELECT accepts, with nested selects flattened.

use rustc_hash::FxHashSet;

use crate::{EntityId, Schema, Type, TypeBody, TypeId};

#[derive(Debug, Clone, Default)]
pub struct SelectMembers {
    /// The entities that are named, without their subtypes.
    pub entities: Vec<EntityId>,
    /// The defined types, other than selects, that may be written `NAME(value)`.
    pub types: Vec<TypeId>,
    /// The selects, and aliases of selects, that were flattened; the outermost is first.
    pub selects: Vec<TypeId>,
    accepted: Vec<u64>,
}

impl SelectMembers {
    /// Whether `entity` is one of the entities or a subtype of one.
    #[inline]
    pub fn accepts(&self, entity: EntityId) -> bool {
        let word = self.accepted.get(usize::from(entity.0 / 64));
        word.is_some_and(|word| word >> (entity.0 % 64) & 1 == 1)
    }
}

impl Schema {
    /// `None` when `id` is neither a select nor an alias of one.
    #[inline]
    pub fn select(&self, id: TypeId) -> Option<&SelectMembers> {
        let members = &self.selects[usize::from(id.0)];
        members
            .get_or_init(|| self.is_select(id).then(|| self.flatten(id)))
            .as_ref()
    }

    fn is_select(&self, id: TypeId) -> bool {
        matches!(self.underlying(&Type::Defined(id)),
            Type::Defined(id) if matches!(self.type_decl(*id).body, TypeBody::Select(_)))
    }

    fn flatten(&self, id: TypeId) -> SelectMembers {
        let mut members = SelectMembers::default();
        let mut seen = FxHashSet::default();
        let root = Type::Defined(id);
        let mut pending = vec![&root];
        while let Some(ty) = pending.pop() {
            match (ty, self.underlying(ty)) {
                _ if !seen.insert(ty) => {}
                (_, Type::Entity(entity)) => members.entities.push(*entity),
                (Type::Defined(id), _) if self.is_select(*id) => {
                    members.selects.push(*id);
                    match &self.type_decl(*id).body {
                        TypeBody::Select(items) => pending.extend(items.iter().rev()),
                        TypeBody::Alias(inner) => pending.push(inner),
                        TypeBody::Enumeration(_) => {}
                    }
                }
                (Type::Defined(id), _) => members.types.push(*id),
                _ => {}
            }
        }
        members.accepted = vec![0; self.entities.len().div_ceil(64)];
        let mut pending = members.entities.clone();
        while let Some(entity) = pending.pop() {
            if !members.accepts(entity) {
                members.accepted[usize::from(entity.0 / 64)] |= 1 << (entity.0 % 64);
                pending.extend(&self.entity(entity).subtypes);
            }
        }
        members
    }
}
