//! What a SELECT accepts, with nested selects flattened.

use rustc_hash::FxHashSet;

use crate::{EntityId, Schema, Type, TypeBody, TypeId};

/// All that a value of a SELECT may be.
#[derive(Debug, Clone, Default)]
pub struct SelectMembers {
    /// The entities that are named, without their subtypes.
    pub entities: Vec<EntityId>,
    /// The defined types, other than selects, that may be written `NAME(value)`.
    pub types: Vec<TypeId>,
    /// The selects, and aliases of selects, that were flattened; the outermost is first.
    pub selects: Vec<TypeId>,
    /// `entities` with their subtypes.
    accepted: EntitySet,
}

impl SelectMembers {
    /// Whether `entity` is one of the entities or a subtype of one.
    #[inline]
    pub fn accepts(&self, entity: EntityId) -> bool {
        self.accepted.contains(entity)
    }
}

impl Schema {
    /// What the select `id` accepts; `None` when it is neither a select nor an alias of one.
    #[inline]
    pub fn select(&self, id: TypeId) -> Option<&SelectMembers> {
        let members = self.selects[id.index()].get_or_init(|| self.flatten(id));
        members.as_ref()
    }

    /// `id`, the type that it is defined as, and so on. A value of each is one of the next as well.
    pub fn generalizations(&self, id: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(id), |&id| match self.type_decl(id).body {
            TypeBody::Alias(Type::Defined(inner)) => Some(inner),
            _ => None,
        })
    }

    /// Whether `id` is `general`, or is defined as it through any number of types.
    pub fn specializes(&self, id: TypeId, general: TypeId) -> bool {
        self.generalizations(id).any(|other| other == general)
    }

    fn is_select(&self, id: TypeId) -> bool {
        match self.underlying(&Type::Defined(id)) {
            Type::Defined(id) => matches!(self.type_decl(*id).body, TypeBody::Select(_)),
            _ => false,
        }
    }

    fn flatten(&self, select: TypeId) -> Option<SelectMembers> {
        if !self.is_select(select) {
            return None;
        }

        let mut members = SelectMembers::default();
        let mut seen = FxHashSet::default();
        let root = Type::Defined(select);
        let mut pending = vec![&root];

        while let Some(ty) = pending.pop() {
            if !seen.insert(ty) {
                continue;
            }

            if let Type::Entity(entity) = self.underlying(ty) {
                members.entities.push(*entity);
                continue;
            }

            let &Type::Defined(id) = ty else { continue };
            if !self.is_select(id) {
                members.types.push(id);
                continue;
            }

            members.selects.push(id);
            match &self.type_decl(id).body {
                // Reversed, so that they come off the stack in declared order.
                TypeBody::Select(items) => pending.extend(items.iter().rev()),
                TypeBody::Alias(inner) => pending.push(inner),
                TypeBody::Enumeration(_) => {}
            }
        }

        members.accepted = self.with_subtypes(&members.entities);
        Some(members)
    }

    fn with_subtypes(&self, entities: &[EntityId]) -> EntitySet {
        let mut set = EntitySet::new(self.entities.len());
        let mut pending = entities.to_vec();

        while let Some(entity) = pending.pop() {
            if !set.contains(entity) {
                set.insert(entity);
                pending.extend(&self.entity(entity).subtypes);
            }
        }
        set
    }
}

/// One bit for each entity of a schema.
#[derive(Debug, Clone, Default)]
struct EntitySet(Vec<u64>);

const BITS_PER_WORD: usize = u64::BITS as usize;

impl EntitySet {
    fn new(entity_count: usize) -> EntitySet {
        EntitySet(vec![0; entity_count.div_ceil(BITS_PER_WORD)])
    }

    fn insert(&mut self, entity: EntityId) {
        self.0[entity.index() / BITS_PER_WORD] |= bit(entity);
    }

    #[inline]
    fn contains(&self, entity: EntityId) -> bool {
        let word = self.0.get(entity.index() / BITS_PER_WORD);
        word.is_some_and(|word| word & bit(entity) != 0)
    }
}

#[inline]
fn bit(entity: EntityId) -> u64 {
    1 << (entity.index() % BITS_PER_WORD)
}
