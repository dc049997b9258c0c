//! A schema prepared for checking: the layout of each kind of instance, worked out when first met.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use part21_schema::{
    AttributeId, CombinationError, EntityId, Inverse, Schema, Slot, Type, TypeBody, TypeId,
    header_schema,
};
use part21_syntax::{Statement, SyntaxKind, Value, ast};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::role::Role;
use crate::base::wording::{MAX_SLIP, nearest, series};

/// Names a [`Layout`] of one [`Layouts`] in two bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kind(u16);

impl Kind {
    /// Of an instance about which nothing is known, or nothing should be concluded.
    pub const OPAQUE: Kind = Kind(u16::MAX);
}

/// A set of kinds that may seem to hold more than it does.
#[derive(Clone, Copy, Default)]
pub(crate) struct KindSet([u64; 4]);

impl KindSet {
    pub fn may_share(self, other: KindSet) -> bool {
        self.0
            .iter()
            .zip(other.0)
            .any(|(own, other)| own & other != 0)
    }
}

impl FromIterator<Kind> for KindSet {
    fn from_iter<I: IntoIterator<Item = Kind>>(kinds: I) -> KindSet {
        let mut set = KindSet::default();
        kinds
            .into_iter()
            .for_each(|kind| set.0[usize::from(kind.0 >> 6 & 3)] |= 1 << (kind.0 & 63));
        set
    }
}

/// What a reference may point at: an entity with its subtypes, or the entities of a select.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Expected(u16);

impl Expected {
    pub const ANY: Expected = Expected(u16::MAX);
}

/// An INVERSE attribute that has bounds to check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct InverseId(u32);

impl InverseId {
    /// Stands for a reference whose attribute is not known, and which might count for any inverse.
    pub const UNKNOWN: InverseId = InverseId(u32::MAX);
}

pub struct Field {
    pub slot: Slot,
    /// The inverses that a reference in this field counts for.
    pub(crate) feeds: Box<[InverseId]>,
    /// The field's position among all of the layout's.
    pub(crate) number: u8,
}

/// One record of an instance.
pub struct Part {
    pub entity: EntityId,
    pub fields: Vec<Field>,
}

pub(crate) struct UniqueRule {
    pub entity: EntityId,
    pub index: u16,
    pub attributes: Vec<AttributeId>,
}

/// The records and fields of the instances that are written with the same entity names.
pub struct Layout {
    pub kind: Kind,
    pub is_complex: bool,
    /// In the order written.
    pub parts: Vec<Part>,
    /// Every entity of such an instance, supertypes included, sorted.
    pub entities: Vec<EntityId>,
    pub combination: Result<(), CombinationError>,
    pub(crate) inverses: Vec<InverseId>,
    pub(crate) uniques: Vec<UniqueRule>,
    pub(crate) role: Role,
}

impl Layout {
    pub fn is_a(&self, entity: EntityId) -> bool {
        self.entities.binary_search(&entity).is_ok()
    }

    pub fn fields(&self) -> impl Iterator<Item = (&Part, &Field)> {
        self.parts
            .iter()
            .flat_map(|part| part.fields.iter().map(move |field| (part, field)))
    }

    /// The record and the position in it of an attribute.
    pub fn position(&self, attribute: AttributeId) -> Option<(usize, usize)> {
        let within = |part: &Part| {
            part.fields
                .iter()
                .position(|field| field.slot.attribute == attribute)
        };
        self.parts
            .iter()
            .enumerate()
            .find_map(|(record, part)| Some((record, within(part)?)))
    }

    /// An attribute's value in an instance with this layout.
    pub fn value<'a>(&self, statement: Statement<'a>, attribute: AttributeId) -> Option<Value<'a>> {
        let (record, index) = self.position(attribute)?;
        statement.records().nth(record)?.parameters().nth(index)
    }

    /// The same, in the tree.
    pub fn parameter(
        &self,
        statement: &ast::Statement,
        attribute: AttributeId,
    ) -> Option<ast::Parameter> {
        let (record, index) = self.position(attribute)?;
        statement.records().nth(record)?.parameters().nth(index)
    }
}

pub struct Layouts {
    pub schema: Arc<Schema>,
    layouts: boxcar::Vec<OnceLock<Layout>>,
    simple: Vec<OnceLock<usize>>,
    complex: Mutex<FxHashMap<Box<[EntityId]>, usize>>,
    inverses: Vec<(EntityId, usize)>,
    suggestions: Mutex<FxHashMap<Box<str>, Option<EntityId>>>,
}

/// No schema combines more entities in one instance; checking more would only cost time.
const MAX_PARTS: usize = 256;
const MAX_SUGGESTIONS: usize = 512;

impl Layouts {
    pub fn new(schema: Arc<Schema>) -> Layouts {
        let is_bounded = |inverse: &Inverse| {
            inverse.attribute.is_some() && (inverse.lower > 0 || inverse.upper.is_some())
        };
        let inverses = schema.entities().flat_map(|(id, entity)| {
            entity
                .inverses
                .iter()
                .enumerate()
                .filter(|(_, inverse)| is_bounded(inverse))
                .map(move |(index, _)| (id, index))
        });
        Layouts {
            inverses: inverses.collect(),
            layouts: boxcar::Vec::new(),
            simple: schema.entities().map(|_| OnceLock::new()).collect(),
            complex: Mutex::default(),
            suggestions: Mutex::default(),
            schema,
        }
    }

    #[inline]
    pub fn layout(&self, kind: Kind) -> Option<&Layout> {
        self.layouts
            .get(usize::from(kind.0))
            .filter(|_| kind != Kind::OPAQUE)?
            .get()
    }

    /// The layouts met so far, among them those of all the document's instances.
    pub(crate) fn all(&self) -> impl Iterator<Item = &Layout> {
        self.layouts.iter().filter_map(|(_, layout)| layout.get())
    }

    #[inline]
    pub fn simple(&self, entity: EntityId) -> &Layout {
        let index =
            *self.simple[usize::from(entity.0)].get_or_init(|| self.layouts.push(OnceLock::new()));
        self.layouts[index].get_or_init(|| self.build(index, &[entity], false))
    }

    pub fn complex(&self, entities: &[EntityId]) -> &Layout {
        let index = {
            let mut known = self.complex.lock().unwrap_or_else(PoisonError::into_inner);
            known.get(entities).copied().unwrap_or_else(|| {
                *known
                    .entry(entities.into())
                    .or_insert(self.layouts.push(OnceLock::new()))
            })
        };
        self.layouts[index].get_or_init(|| self.build(index, entities, true))
    }

    /// `None` if the schema lacks one of the statement's entities.
    #[inline]
    pub fn layout_of(&self, statement: Statement<'_>) -> Option<&Layout> {
        let body = statement.body()?;
        if body.kind() == SyntaxKind::Record {
            return Some(self.simple(self.schema.entity_id(&body.keyword().text())?));
        }
        self.complex_named(statement.records().map(|record| record.keyword().text()))
    }

    /// The same, for a statement of the tree.
    pub fn layout_in_tree(&self, statement: &ast::Statement) -> Option<&Layout> {
        let mut names = statement.records().map(|record| record.name());
        if statement.complex().is_some() {
            self.complex_named(names)
        } else {
            Some(self.simple(self.schema.entity_id(&names.next()?)?))
        }
    }

    fn complex_named(&self, names: impl Iterator<Item = impl AsRef<str>>) -> Option<&Layout> {
        let entities = names
            .take(MAX_PARTS)
            .map(|name| self.schema.entity_id(name.as_ref()))
            .collect::<Option<SmallVec<[_; 16]>>>()?;
        (!entities.is_empty()).then(|| self.complex(&entities))
    }

    fn build(&self, index: usize, written: &[EntityId], is_complex: bool) -> Layout {
        let schema = &self.schema;
        let mut entities: Vec<EntityId> = written
            .iter()
            .flat_map(|&entity| schema.ancestors(entity))
            .copied()
            .collect();
        entities.sort_unstable();
        entities.dedup();
        let has = |entity: EntityId| entities.binary_search(&entity).is_ok();
        let inverse_ids = || (0..self.inverses.len() as u32).map(InverseId);
        let mut numbers = 0usize..;
        let mut field = |slot: Slot| {
            let is_fed = |&id: &InverseId| {
                self.inverse(id).1.attribute == Some(slot.attribute)
                    && has(self.inverse(id).1.source)
            };
            let number = numbers
                .next()
                .and_then(|number| u8::try_from(number).ok())
                .unwrap_or(u8::MAX);
            Field {
                feeds: inverse_ids().filter(is_fed).collect(),
                number,
                slot,
            }
        };
        let slots = if is_complex {
            schema.complex_slots(written)
        } else {
            vec![schema.slots(written[0]).to_vec()]
        };
        let parts = written.iter().zip(slots).map(|(&entity, slots)| Part {
            entity,
            fields: slots.into_iter().map(&mut field).collect(),
        });
        let uniques = entities.iter().flat_map(|&entity| {
            let rules = schema.entity(entity).uniques.iter().zip(0..);
            rules.filter_map(move |(unique, index)| {
                Some(UniqueRule {
                    entity,
                    index,
                    attributes: unique.attributes.clone()?,
                })
            })
        });
        Layout {
            kind: u16::try_from(index).map_or(Kind::OPAQUE, Kind),
            is_complex,
            parts: parts.collect(),
            combination: schema.check_combination(if is_complex {
                written
            } else {
                schema.ancestors(written[0])
            }),
            inverses: inverse_ids()
                .filter(|&id| has(self.inverse(id).0))
                .collect(),
            uniques: uniques.collect(),
            role: Role::of(schema, &entities),
            entities,
        }
    }

    /// An inverse attribute, with the entity that declares it.
    pub(crate) fn inverse(&self, id: InverseId) -> (EntityId, &Inverse) {
        let (entity, index) = self.inverses[id.0 as usize];
        (entity, &self.schema.entity(entity).inverses[index])
    }

    pub fn name(&self, entity: EntityId) -> &str {
        &self.schema.entity(entity).name
    }

    /// The entity's name; for a complex instance, its most specific entities.
    pub fn describe(&self, layout: &Layout) -> String {
        let written = || layout.parts.iter().map(|part| part.entity);
        let leaves = written().filter(|&entity| {
            !written().any(|other| other != entity && self.schema.is_a(other, entity))
        });
        series(leaves.map(|entity| self.name(entity)), "and", 4)
    }

    /// The entity that an unknown name is most likely a slip for. A file may repeat one slip many times.
    pub(crate) fn nearest_entity(&self, name: &str) -> Option<&str> {
        if name.len() > MAX_SLIP {
            return None;
        }
        let lock = || {
            self.suggestions
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        let known = lock().get(name).copied();
        let entity = known.unwrap_or_else(|| {
            let found = nearest(
                name,
                self.schema.entities().map(|(_, entity)| &*entity.name),
            )
            .and_then(|name| self.schema.entity_id(name));
            let mut known = lock();
            // Each keystroke in a name brings a new one.
            if known.len() >= MAX_SUGGESTIONS {
                known.clear();
            }
            known.insert(name.into(), found);
            found
        });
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

pub(crate) fn header_layouts() -> &'static Layouts {
    static LAYOUTS: OnceLock<Layouts> = OnceLock::new();
    LAYOUTS.get_or_init(|| Layouts::new(header_schema()))
}
