//! An entity's supertypes and subtypes.

use std::path::PathBuf;
use std::sync::Arc;

use part21_schema::{EntityId, Schema};
use part21_syntax::Id;

use super::navigation::{Declaration, Definition, definition, id_at};
use crate::dialect::Dialect;
use crate::glossary::{describe_entity, display_name};
use crate::snapshot::Snapshot;

/// An entity, from which its relatives can be reached.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct HierarchyEntity {
    /// The schema that declares it.
    pub schema: Arc<Schema>,
    /// The user's `.exp` file, if the schema came from one.
    pub path: Option<PathBuf>,
    /// Which of the schema's entities it is.
    pub id: EntityId,
}

impl HierarchyEntity {
    /// Its name, in the usual case.
    pub fn name(&self) -> &str {
        display_name(&self.schema, self.id)
    }

    /// What it is, in plain words.
    pub fn meaning(&self) -> Option<String> {
        describe_entity(&self.schema, self.id)
    }

    /// Its direct supertypes, in the order in which their attributes are written.
    pub fn supertypes(&self) -> Vec<HierarchyEntity> {
        self.relatives(&self.schema.entity(self.id).supertypes)
    }

    /// Its direct subtypes, in order of name.
    pub fn subtypes(&self) -> Vec<HierarchyEntity> {
        let mut subtypes = self.relatives(&self.schema.entity(self.id).subtypes);
        subtypes.sort_by_key(|subtype| &self.schema.entity(subtype.id).name);
        subtypes
    }

    fn relatives(&self, ids: &[EntityId]) -> Vec<HierarchyEntity> {
        let relatives = ids.iter().map(|&id| HierarchyEntity { id, ..self.clone() });
        relatives.collect()
    }
}

/// The entity named at `offset`, or else that of the instance which is referred to or written
/// there. A complex instance gives each of its entities that is no supertype of another.
pub fn hierarchy_entities_at(snapshot: &Snapshot, offset: u32) -> Vec<HierarchyEntity> {
    if let Some(Definition::Declaration {
        schema,
        path,
        declaration: Declaration::Entity(id),
    }) = definition(snapshot, offset)
    {
        return vec![HierarchyEntity { schema, path, id }];
    }

    let entities = id_at(snapshot, offset).and_then(|id| entities_of_instance(snapshot, id));
    entities.unwrap_or_default()
}

/// The entity that has this name, in any case, in the first of the document's schemas that has one.
pub fn hierarchy_entity_named(snapshot: &Snapshot, name: &str) -> Option<HierarchyEntity> {
    let mut dialects = snapshot.db.dialect.all();
    dialects.find_map(|dialect| in_schema_of(dialect, dialect.schema()?.entity_id(name)?))
}

fn entities_of_instance(snapshot: &Snapshot, id: Id) -> Option<Vec<HierarchyEntity>> {
    let instance = snapshot.instance(id)?.instance;
    let dialect = snapshot.db.dialect.of_kind(instance.kind);
    let schema = dialect.schema()?;
    let parts = &snapshot.db.own_layout(instance)?.parts;

    let mut entities = Vec::new();
    for part in parts {
        let is_supertype = parts
            .iter()
            .any(|other| other.entity != part.entity && schema.is_a(other.entity, part.entity));
        if !is_supertype {
            entities.push(in_schema_of(dialect, part.entity)?);
        }
    }
    Some(entities)
}

fn in_schema_of(dialect: &Dialect, id: EntityId) -> Option<HierarchyEntity> {
    let known = dialect.known_schema()?;

    Some(HierarchyEntity {
        schema: Arc::clone(&known.schema),
        path: known.path.clone(),
        id,
    })
}
