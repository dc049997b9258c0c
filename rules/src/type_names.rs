//! The names that TYPEOF returns, numbered so that a test for one is a test of a bit.

use std::sync::OnceLock;

use part21_schema::{EntityId, Item, Schema, Type, TypeBody, TypeId};

use crate::value::{Aggregate, Kind, Logical, Value};

const SIMPLE: [&str; 11] = [
    "INTEGER", "REAL", "NUMBER", "BOOLEAN", "LOGICAL", "STRING", "BINARY", "ARRAY", "LIST", "SET",
    "BAG",
];

/// The simple types come first, then the entities, then the defined types.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TypeName(u32);

impl TypeName {
    pub(crate) fn entity(id: EntityId) -> TypeName {
        TypeName(SIMPLE.len() as u32 + u32::from(id.0))
    }

    fn defined(schema: &Schema, id: TypeId) -> TypeName {
        TypeName((SIMPLE.len() + schema.entities().len()) as u32 + u32::from(id.0))
    }

    /// `INTEGER`, or `SCHEMA.NAME`.
    pub(crate) fn parse(schema: &Schema, text: &str) -> Option<TypeName> {
        let Some((qualifier, name)) = text.split_once('.') else {
            return SIMPLE
                .iter()
                .position(|it| it.eq_ignore_ascii_case(text))
                .map(|at| TypeName(at as u32));
        };
        match qualified(schema, qualifier, name)? {
            Item::Entity(id) => Some(TypeName::entity(id)),
            Item::Type(id) => Some(TypeName::defined(schema, id)),
            Item::Other(_) => None,
        }
    }

    /// Whether a value is of this type, leaving aside what its defined type adds.
    pub(crate) fn is_simple_type_of(self, value: &Value) -> bool {
        SIMPLE
            .get(self.0 as usize)
            .is_some_and(|name| simple_types(value).contains(name))
    }
}

/// The entity or type that `qualifier.name` means: it goes by its name in this schema, and by the
/// one in the schema that declares it.
pub(crate) fn qualified(schema: &Schema, qualifier: &str, name: &str) -> Option<Item> {
    if qualifier.eq_ignore_ascii_case(schema.name()) {
        return schema
            .entity_id(name)
            .map(Item::Entity)
            .or_else(|| schema.type_id(name).map(Item::Type));
    }
    let syntax = schema.syntax()?;
    syntax.resolve(
        syntax.scope(qualifier)?,
        syntax.names().find(&name.to_ascii_uppercase())?,
    )
}

pub(crate) fn simple_types(value: &Value) -> &'static [&'static str] {
    match value {
        Value::Integer(..) => &["INTEGER", "REAL", "NUMBER"],
        Value::Real(..) => &["REAL", "NUMBER"],
        Value::Logical(Logical::Unknown, _) => &["LOGICAL"],
        Value::Logical(..) => &["BOOLEAN", "LOGICAL"],
        Value::String(..) => &["STRING"],
        Value::Binary(..) => &["BINARY"],
        Value::Aggregate(aggregate, _) => match aggregate.kind {
            Kind::Array => &["ARRAY"],
            Kind::List | Kind::Initializer => &["LIST"],
            Kind::Set => &["SET"],
            Kind::Bag => &["BAG"],
        },
        _ => &[],
    }
}

/// The named types that a value belongs to, with the selects that take it.
#[derive(Debug)]
pub(crate) struct TypeNames {
    bits: Box<[u64]>,
    items: Vec<Item>,
    strings: OnceLock<Value>,
}

impl TypeNames {
    /// `entities` includes their supertypes.
    pub(crate) fn of_entities(schema: &Schema, entities: &[EntityId]) -> TypeNames {
        let selects = schema.types().map(|(id, _)| id).filter(|&id| {
            schema
                .select(id)
                .is_some_and(|members| entities.iter().any(|&it| members.accepts(it)))
        });
        TypeNames::new(
            schema,
            entities
                .iter()
                .map(|&id| Item::Entity(id))
                .chain(selects.map(Item::Type))
                .collect(),
        )
    }

    pub(crate) fn of_type(schema: &Schema, id: TypeId) -> TypeNames {
        let chain: Vec<TypeId> =
            std::iter::successors(Some(id), |&id| match schema.type_decl(id).body {
                TypeBody::Alias(Type::Defined(inner)) => Some(inner),
                _ => None,
            })
            .collect();
        let selects = schema.types().map(|(id, _)| id).filter(|&id| {
            schema
                .select(id)
                .is_some_and(|members| members.types.iter().any(|it| chain.contains(it)))
        });
        TypeNames::new(
            schema,
            chain
                .iter()
                .copied()
                .chain(selects)
                .map(Item::Type)
                .collect(),
        )
    }

    fn new(schema: &Schema, items: Vec<Item>) -> TypeNames {
        let count = SIMPLE.len() + schema.entities().len() + schema.types().len();
        let mut bits = vec![0u64; count.div_ceil(64)];
        for item in &items {
            let TypeName(bit) = match *item {
                Item::Entity(id) => TypeName::entity(id),
                Item::Type(id) => TypeName::defined(schema, id),
                Item::Other(_) => continue,
            };
            bits[bit as usize / 64] |= 1 << (bit % 64);
        }
        TypeNames {
            bits: bits.into(),
            items,
            strings: OnceLock::new(),
        }
    }

    #[inline]
    pub(crate) fn contains(&self, name: TypeName) -> bool {
        self.bits[name.0 as usize / 64] >> (name.0 % 64) & 1 == 1
    }

    /// The set of qualified names.
    pub(crate) fn strings(&self, schema: &Schema) -> &Value {
        self.strings.get_or_init(|| {
            let mut names = Vec::new();
            for &item in &self.items {
                let local = match item {
                    Item::Entity(id) => &schema.entity(id).name,
                    Item::Type(id) => &schema.type_decl(id).name,
                    Item::Other(_) => continue,
                };
                names.push(format!("{}.{local}", schema.name()));
                names.extend(schema.syntax().and_then(|syntax| {
                    let declaration = syntax.declaration(item)?;
                    let name = syntax.names().text(declaration.name.name);
                    Some(format!("{}.{name}", syntax.scope_name(declaration.scope)))
                }));
            }
            names.dedup();
            Aggregate::new(Kind::Set, names.into_iter().map(Value::string).collect())
                .map(Value::from)
                .unwrap_or_default()
        })
    }
}
