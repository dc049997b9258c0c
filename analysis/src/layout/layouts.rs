//! A schema prepared for checking: the layout of each kind of instance, worked out when first met.

mod build;
mod handles;
mod parts;
mod schema_number;

use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use part21_schema::{
    AttributeId, EntityId, Inverse, Schema, Type, TypeBody, TypeId, header_schema,
};
use part21_syntax::{Statement, SyntaxKind, ast};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::base::wording::{MAX_SLIP, nearest, series};

pub use handles::Kind;
pub(crate) use handles::{Expected, InverseId, KindSet};
pub use parts::{Field, Layout, Part};
pub(crate) use schema_number::SchemaNumber;

/// A schema with the layouts of its instances. All threads share it, and it only grows.
pub struct Layouts {
    /// The schema that the layouts come from.
    pub schema: Arc<Schema>,
    /// The numbers of its kinds. The schemas of one file share none.
    kinds: Range<u16>,
    /// By kind, from the first of those.
    layouts: boxcar::Vec<OnceLock<Layout>>,
    /// By entity, the index into `layouts`.
    simple: Vec<OnceLock<usize>>,
    /// By the entities as written, the index into `layouts`.
    complex: Mutex<FxHashMap<Box<[EntityId]>, usize>>,
    /// By inverse id, the declaring entity and the index among its inverse attributes.
    inverses: Vec<(EntityId, usize)>,
    suggestions: Mutex<FxHashMap<Box<str>, Option<EntityId>>>,
}

/// No schema combines more entities in one instance; checking more would only cost time.
const MAX_PARTS: usize = 256;
const MAX_SUGGESTIONS: usize = 512;

impl Layouts {
    /// Prepares a schema. No layout is worked out yet.
    pub fn new(schema: Arc<Schema>) -> Layouts {
        Layouts::with_kinds(schema, 0..Kind::OPAQUE.0)
    }

    /// The same for one of the several schemas of a file.
    pub(crate) fn numbered(schema: Arc<Schema>, number: SchemaNumber) -> Layouts {
        Layouts::with_kinds(schema, number.kinds())
    }

    fn with_kinds(schema: Arc<Schema>, kinds: Range<u16>) -> Layouts {
        let mut inverses = Vec::new();
        for (id, entity) in schema.entities() {
            for (index, inverse) in entity.inverses.iter().enumerate() {
                let is_bounded = inverse.lower > 0 || inverse.upper.is_some();
                if is_bounded && inverse.attribute.is_some() {
                    inverses.push((id, index));
                }
            }
        }

        Layouts {
            kinds,
            inverses,
            layouts: boxcar::Vec::new(),
            simple: schema.entities().map(|_| OnceLock::new()).collect(),
            complex: Mutex::default(),
            suggestions: Mutex::default(),
            schema,
        }
    }

    /// The layout of a kind; `None` for [`Kind::OPAQUE`], and for the kinds of another schema.
    #[inline]
    pub fn layout(&self, kind: Kind) -> Option<&Layout> {
        if !self.kinds.contains(&kind.0) {
            return None;
        }
        self.layouts
            .get(usize::from(kind.0 - self.kinds.start))?
            .get()
    }

    /// The number of the kind of the layout at `index`; the opaque one once they have run out.
    fn kind_number(&self, index: usize) -> usize {
        let number = self.kinds.clone().nth(index);
        usize::from(number.unwrap_or(Kind::OPAQUE.0))
    }

    /// The layouts met so far, among them those of all the document's instances.
    pub(crate) fn all(&self) -> impl Iterator<Item = &Layout> {
        self.layouts.iter().filter_map(|(_, layout)| layout.get())
    }

    /// The layout of `#1=ENTITY(...)`.
    #[inline]
    pub fn simple(&self, entity: EntityId) -> &Layout {
        let index =
            *self.simple[usize::from(entity.0)].get_or_init(|| self.layouts.push(OnceLock::new()));
        self.layouts[index].get_or_init(|| self.build(self.kind_number(index), &[entity], false))
    }

    /// The layout of a complex instance whose records have these entities, in this order.
    pub fn complex(&self, entities: &[EntityId]) -> &Layout {
        let mut known = lock(&self.complex);
        let index = match known.get(entities) {
            Some(&index) => index,
            None => {
                let index = self.layouts.push(OnceLock::new());
                known.insert(entities.into(), index);
                index
            }
        };

        // Building takes a while, and other threads need not wait for it.
        drop(known);
        self.layouts[index].get_or_init(|| self.build(self.kind_number(index), entities, true))
    }

    /// `None` if the schema lacks one of the statement's entities.
    #[inline]
    pub fn layout_of(&self, statement: Statement<'_>) -> Option<&Layout> {
        let body = statement.body()?;
        if body.kind() == SyntaxKind::Record {
            return Some(self.simple(self.schema.entity_written(&body.keyword().text())?));
        }
        self.complex_named(statement.records().map(|record| record.keyword().text()))
    }

    /// The same, for a statement of the tree.
    pub fn layout_in_tree(&self, statement: &ast::Statement) -> Option<&Layout> {
        let mut names = statement.records().map(|record| record.name());
        if statement.complex().is_some() {
            self.complex_named(names)
        } else {
            Some(self.simple(self.schema.entity_written(&names.next()?)?))
        }
    }

    fn complex_named(&self, names: impl Iterator<Item = impl AsRef<str>>) -> Option<&Layout> {
        let entities = names
            .take(MAX_PARTS)
            .map(|name| self.schema.entity_written(name.as_ref()))
            .collect::<Option<SmallVec<[_; 16]>>>()?;

        if entities.is_empty() {
            return None;
        }
        Some(self.complex(&entities))
    }

    /// An inverse attribute, with the entity that declares it.
    pub(crate) fn inverse(&self, id: InverseId) -> (EntityId, &Inverse) {
        let (entity, index) = self.inverses[id.0 as usize];
        (entity, &self.schema.entity(entity).inverses[index])
    }

    /// The entity's name in upper case.
    pub fn name(&self, entity: EntityId) -> &str {
        &self.schema.entity(entity).name
    }

    /// Whether instances with this layout are of the entity with this name, or of a subtype.
    pub(crate) fn is_a(&self, layout: &Layout, entity: &str) -> bool {
        self.schema
            .entity_id(entity)
            .is_some_and(|entity| layout.is_a(entity))
    }

    /// Whether the select of this name takes instances with this layout.
    pub(crate) fn is_in_select(&self, layout: &Layout, select: &str) -> bool {
        let schema = &self.schema;
        let Some(members) = schema.type_id(select).and_then(|id| schema.select(id)) else {
            return false;
        };
        layout.parts.iter().any(|part| members.accepts(part.entity))
    }

    /// The entity's name; for a complex instance, its most specific entities.
    pub fn describe(&self, layout: &Layout) -> String {
        let written = layout.parts.iter().map(|part| part.entity);
        let leaves = written.clone().filter(|&entity| {
            !written
                .clone()
                .any(|other| other != entity && self.schema.is_a(other, entity))
        });
        series(leaves.map(|entity| self.name(entity)), "and", 4)
    }

    /// The entity that an unknown name is most likely a slip for. A file may repeat one slip many
    /// times.
    pub(crate) fn nearest_entity(&self, name: &str) -> Option<&str> {
        if name.len() > MAX_SLIP {
            return None;
        }
        if let Some(known) = lock(&self.suggestions).get(name) {
            return known.map(|entity| self.name(entity));
        }

        let names = self.schema.entities().map(|(_, entity)| &*entity.name);
        let entity = nearest(name, names).and_then(|name| self.schema.entity_id(name));

        // Each keystroke in a name brings a new one.
        let mut suggestions = lock(&self.suggestions);
        if suggestions.len() >= MAX_SUGGESTIONS {
            suggestions.clear();
        }
        suggestions.insert(name.into(), entity);
        entity.map(|entity| self.name(entity))
    }

    /// Follows defined types that only rename another.
    #[inline]
    pub fn underlying<'a>(&'a self, mut ty: &'a Type) -> &'a Type {
        while let Type::Defined(id) = ty
            && let TypeBody::Alias(inner) = &self.schema.type_decl(*id).body
        {
            ty = inner;
        }
        ty
    }

    #[inline]
    pub(crate) fn expecting_entity(&self, entity: EntityId) -> Expected {
        Expected(entity.0)
    }

    /// Selects are numbered after the entities.
    pub(crate) fn expecting_select(&self, select: TypeId) -> Expected {
        u16::try_from(self.simple.len() + usize::from(select.0)).map_or(Expected::ANY, Expected)
    }

    pub(crate) fn expected_type(&self, expected: Expected) -> Type {
        match usize::from(expected.0).checked_sub(self.simple.len()) {
            _ if expected == Expected::ANY => Type::Generic,
            None => Type::Entity(EntityId(expected.0)),
            Some(select) => Type::Defined(TypeId(select as u16)),
        }
    }

    /// Whether an instance with this layout may stand where `ty` is wanted.
    #[inline]
    pub fn accepts(&self, ty: &Type, layout: &Layout) -> bool {
        match self.underlying(ty) {
            Type::Entity(wanted) => layout.is_a(*wanted),
            Type::Defined(id) => self
                .schema
                .select(*id)
                .is_some_and(|select| layout.parts.iter().any(|part| select.accepts(part.entity))),
            other => matches!(other, Type::Generic),
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The attribute of this name that an entity declares.
pub(crate) fn attribute(schema: &Schema, entity: &str, name: &str) -> Option<AttributeId> {
    let entity = schema.entity_id(entity)?;
    let index = schema
        .entity(entity)
        .attributes
        .iter()
        .position(|attribute| attribute.name.eq_ignore_ascii_case(name))?;
    Some(AttributeId {
        entity,
        index: index as u16,
    })
}

/// The layouts of the header entities, which are the same in every file.
pub(crate) fn header_layouts() -> &'static Layouts {
    static LAYOUTS: OnceLock<Layouts> = OnceLock::new();
    LAYOUTS.get_or_init(|| Layouts::new(header_schema()))
}
