//! A schema and the look-ups on it.

use std::fmt;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::{
    Attribute, AttributeId, Entity, EntityId, Member, SelectMembers, Slot, Syntax, Type, TypeBody,
    TypeDecl, TypeId,
};

/// Invariant: neither supertypes nor defined types form a cycle, except through a SELECT.
pub struct Schema {
    name: Box<str>,
    pub(crate) entities: Vec<Entity>,
    pub(crate) types: Vec<TypeDecl>,
    entity_ids: FxHashMap<Box<str>, EntityId>,
    type_ids: FxHashMap<Box<str>, TypeId>,
    ancestors: Vec<OnceLock<Box<[EntityId]>>>,
    pub(crate) slots: Vec<OnceLock<Box<[Slot]>>>,
    pub(crate) selects: Vec<OnceLock<Option<SelectMembers>>>,
    pub(crate) syntax: Option<Syntax>,
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Schema")
            .field("name", &self.name)
            .finish_non_exhaustive()
    }
}

impl Schema {
    /// Fills in [`Entity::subtypes`]. Of two declarations with one name, the first is found.
    pub(crate) fn new(name: Box<str>, mut entities: Vec<Entity>, types: Vec<TypeDecl>) -> Schema {
        for id in 0..entities.len() {
            for position in 0..entities[id].supertypes.len() {
                let supertype = entities[id].supertypes[position];
                entities[usize::from(supertype.0)]
                    .subtypes
                    .push(EntityId(id as u16));
            }
        }
        let entity_ids = entities.iter().enumerate().rev();
        let type_ids = types.iter().enumerate().rev();
        Schema {
            name,
            entity_ids: entity_ids
                .map(|(id, it)| (it.name.clone(), EntityId(id as u16)))
                .collect(),
            type_ids: type_ids
                .map(|(id, it)| (it.name.clone(), TypeId(id as u16)))
                .collect(),
            ancestors: entities.iter().map(|_| OnceLock::new()).collect(),
            slots: entities.iter().map(|_| OnceLock::new()).collect(),
            selects: types.iter().map(|_| OnceLock::new()).collect(),
            entities,
            types,
            syntax: None,
        }
    }

    /// In upper case.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Ignores case.
    #[inline]
    pub fn entity_id(&self, name: &str) -> Option<EntityId> {
        find(&self.entity_ids, name)
    }

    /// Ignores case.
    #[inline]
    pub fn type_id(&self, name: &str) -> Option<TypeId> {
        find(&self.type_ids, name)
    }

    #[inline]
    pub fn entity(&self, id: EntityId) -> &Entity {
        &self.entities[usize::from(id.0)]
    }

    #[inline]
    pub fn type_decl(&self, id: TypeId) -> &TypeDecl {
        &self.types[usize::from(id.0)]
    }

    #[inline]
    pub fn attribute(&self, id: AttributeId) -> &Attribute {
        &self.entity(id.entity).attributes[usize::from(id.index)]
    }

    pub fn entities(&self) -> impl ExactSizeIterator<Item = (EntityId, &Entity)> {
        self.entities
            .iter()
            .enumerate()
            .map(|(id, entity)| (EntityId(id as u16), entity))
    }

    pub fn types(&self) -> impl ExactSizeIterator<Item = (TypeId, &TypeDecl)> {
        self.types
            .iter()
            .enumerate()
            .map(|(id, decl)| (TypeId(id as u16), decl))
    }

    /// The supertypes of `id` in the order that Part 21 lists their attributes, then `id` itself.
    #[inline]
    pub fn ancestors(&self, id: EntityId) -> &[EntityId] {
        self.ancestors[usize::from(id.0)].get_or_init(|| {
            let mut ancestors = Vec::new();
            for &supertype in &self.entity(id).supertypes {
                for ancestor in self.ancestors(supertype) {
                    if !ancestors.contains(ancestor) {
                        ancestors.push(*ancestor);
                    }
                }
            }
            ancestors.push(id);
            ancestors.into()
        })
    }

    /// Whether `entity` is `ancestor` or one of its subtypes.
    #[inline]
    pub fn is_a(&self, entity: EntityId, ancestor: EntityId) -> bool {
        entity == ancestor || self.ancestors(entity).contains(&ancestor)
    }

    /// The attribute, of any kind, that `name` means in `entity`. Ignores case.
    pub fn member(&self, entity: EntityId, name: &str) -> Option<Member> {
        let ancestors = self.ancestors(entity).iter().rev();
        let mut members = ancestors.flat_map(|&id| self.entity(id).members(id));
        members
            .find(|(known, _)| known.eq_ignore_ascii_case(name))
            .map(|(_, member)| member)
    }

    pub fn member_name(&self, member: Member) -> &str {
        match member {
            Member::Explicit(id) => &self.attribute(id).name,
            Member::Derived(id, index) => &self.entity(id).derived[usize::from(index)].name,
            Member::Inverse(id, index) => &self.entity(id).inverses[usize::from(index)].name,
        }
    }

    /// `ty` with aliases followed: a [`Type::Defined`] only for an enumeration or a select.
    pub fn underlying<'a>(&'a self, mut ty: &'a Type) -> &'a Type {
        while let Type::Defined(id) = ty
            && let TypeBody::Alias(inner) = &self.type_decl(*id).body
        {
            ty = inner;
        }
        ty
    }

    /// The rules, functions and source text of a schema that was compiled from EXPRESS.
    pub fn syntax(&self) -> Option<&Syntax> {
        self.syntax.as_ref()
    }

    pub fn has_rules(&self) -> bool {
        self.syntax.is_some()
    }
}

#[inline]
fn find<Id: Copy>(ids: &FxHashMap<Box<str>, Id>, name: &str) -> Option<Id> {
    ids.get(name).copied().or_else(|| {
        let has_lower_case = name.bytes().any(|byte| byte.is_ascii_lowercase());
        has_lower_case.then(|| ids.get(name.to_ascii_uppercase().as_str()).copied())?
    })
}
