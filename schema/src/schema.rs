//! A schema and the look-ups on it.

use std::fmt;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::{
    Attribute, AttributeId, Constant, DependentType, Entity, EntityId, Member, SelectMembers, Slot,
    Syntax, Type, TypeBody, TypeDecl, TypeId,
};

/// The entities and types of one EXPRESS schema.
///
/// Neither supertypes nor defined types form a cycle, except through a SELECT. An id means
/// something only in the schema that it came from.
pub struct Schema {
    name: Box<str>,
    pub(crate) entities: Vec<Entity>,
    pub(crate) types: Vec<TypeDecl>,
    /// In the order of their names.
    pub(crate) constants: Vec<Constant>,
    pub(crate) dependent_types: Vec<DependentType>,
    entity_ids: FxHashMap<Box<str>, EntityId>,
    type_ids: FxHashMap<Box<str>, TypeId>,
    pub(crate) syntax: Option<Syntax>,

    // These are worked out on first use, by id, since a file uses few of a schema's entities.
    ancestors: Vec<OnceLock<Box<[EntityId]>>>,
    pub(crate) slots: Vec<OnceLock<Box<[Slot]>>>,
    pub(crate) selects: Vec<OnceLock<Option<SelectMembers>>>,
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
        fill_in_subtypes(&mut entities);

        // Going backwards lets the first of two with one name overwrite the second.
        let entity_ids = entities
            .iter()
            .enumerate()
            .rev()
            .map(|(index, entity)| (entity.name.clone(), EntityId::from_index(index)))
            .collect();
        let type_ids = types
            .iter()
            .enumerate()
            .rev()
            .map(|(index, decl)| (decl.name.clone(), TypeId::from_index(index)))
            .collect();

        Schema {
            name,
            entity_ids,
            type_ids,
            ancestors: entities.iter().map(|_| OnceLock::new()).collect(),
            slots: entities.iter().map(|_| OnceLock::new()).collect(),
            selects: types.iter().map(|_| OnceLock::new()).collect(),
            entities,
            types,
            constants: Vec::new(),
            dependent_types: Vec::new(),
            syntax: None,
        }
    }

    /// The schema's name, in upper case.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The entity of that name, in any case.
    #[inline]
    pub fn entity_id(&self, name: &str) -> Option<EntityId> {
        find_ignoring_case(&self.entity_ids, name)
    }

    /// The defined type of that name, in any case.
    #[inline]
    pub fn type_id(&self, name: &str) -> Option<TypeId> {
        find_ignoring_case(&self.type_ids, name)
    }

    /// The declaration of an entity.
    #[inline]
    pub fn entity(&self, id: EntityId) -> &Entity {
        &self.entities[id.index()]
    }

    /// The declaration of a defined type.
    #[inline]
    pub fn type_decl(&self, id: TypeId) -> &TypeDecl {
        &self.types[id.index()]
    }

    /// The first declaration of an explicit attribute.
    #[inline]
    pub fn attribute(&self, id: AttributeId) -> &Attribute {
        &self.entity(id.entity).attributes[usize::from(id.index)]
    }

    /// Every entity, in the order of the ids.
    pub fn entities(&self) -> impl ExactSizeIterator<Item = (EntityId, &Entity)> {
        self.entities
            .iter()
            .enumerate()
            .map(|(index, entity)| (EntityId::from_index(index), entity))
    }

    /// Every defined type, in the order of the ids.
    pub fn types(&self) -> impl ExactSizeIterator<Item = (TypeId, &TypeDecl)> {
        self.types
            .iter()
            .enumerate()
            .map(|(index, decl)| (TypeId::from_index(index), decl))
    }

    /// The supertypes of `id` in the order that Part 21 lists their attributes, then `id` itself.
    #[inline]
    pub fn ancestors(&self, id: EntityId) -> &[EntityId] {
        self.ancestors[id.index()].get_or_init(|| self.find_ancestors(id))
    }

    fn find_ancestors(&self, id: EntityId) -> Box<[EntityId]> {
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
    }

    /// Whether `entity` is `ancestor` or one of its subtypes.
    #[inline]
    pub fn is_a(&self, entity: EntityId, ancestor: EntityId) -> bool {
        entity == ancestor || self.ancestors(entity).contains(&ancestor)
    }

    /// The attribute, of any kind, that `name` means in `entity`. Ignores case.
    pub fn member(&self, entity: EntityId, name: &str) -> Option<Member> {
        // Subtypes come first, since their names hide those of their supertypes.
        for &id in self.ancestors(entity).iter().rev() {
            for (member_name, member) in self.entity(id).members(id) {
                if member_name.eq_ignore_ascii_case(name) {
                    return Some(member);
                }
            }
        }
        None
    }

    /// The name that an attribute has in its first declaration.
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

    /// Whether it was compiled from EXPRESS. A built-in schema has declarations only.
    pub fn has_rules(&self) -> bool {
        self.syntax.is_some()
    }
}

fn fill_in_subtypes(entities: &mut [Entity]) {
    // By index, because the loop changes other entities than the one that it reads.
    for index in 0..entities.len() {
        let subtype = EntityId::from_index(index);
        for position in 0..entities[index].supertypes.len() {
            let supertype = entities[index].supertypes[position];
            entities[supertype.index()].subtypes.push(subtype);
        }
    }
}

#[inline]
fn find_ignoring_case<Id: Copy>(ids: &FxHashMap<Box<str>, Id>, name: &str) -> Option<Id> {
    // Files nearly always write names in upper case, and those need no copy.
    if let Some(&id) = ids.get(name) {
        return Some(id);
    }
    if !name.bytes().any(|byte| byte.is_ascii_lowercase()) {
        return None;
    }

    ids.get(name.to_ascii_uppercase().as_str()).copied()
}
