//! The names that TYPEOF returns, numbered so that a test for one is a test of a bit.

use std::sync::OnceLock;

use part21_schema::{EntityId, Item, Schema, Type, TypeBody, TypeId};

use crate::bits::BitSet;
use crate::value::{Aggregate, Aggregation, Logical, Value};

/// The types that EXPRESS itself has. Their names are never qualified by a schema's.
const SIMPLE: [&str; 11] = [
    "INTEGER", "REAL", "NUMBER", "BOOLEAN", "LOGICAL", "STRING", "BINARY", "ARRAY", "LIST", "SET",
    "BAG",
];

/// The number of a type. The simple types come first, then the entities, then the defined types.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TypeName(u32);

impl TypeName {
    pub(crate) fn entity(id: EntityId) -> TypeName {
        TypeName(SIMPLE.len() as u32 + u32::from(id.0))
    }

    /// `None` for what is neither an entity nor a defined type.
    fn declared(schema: &Schema, item: Item) -> Option<TypeName> {
        match item {
            Item::Entity(id) => Some(TypeName::entity(id)),
            Item::Type(id) => {
                let first = SIMPLE.len() + schema.entities().len();
                Some(TypeName(first as u32 + u32::from(id.0)))
            }
            Item::Other(_) => None,
        }
    }

    /// Reads `INTEGER`, or `SCHEMA.NAME`.
    pub(crate) fn parse(schema: &Schema, text: &str) -> Option<TypeName> {
        if let Some((qualifier, name)) = text.split_once('.') {
            return TypeName::declared(schema, resolve_qualified(schema, qualifier, name)?);
        }

        let index = SIMPLE
            .iter()
            .position(|name| name.eq_ignore_ascii_case(text))?;
        Some(TypeName(index as u32))
    }

    /// Its name, without that of the schema.
    pub(crate) fn text(self, schema: &Schema) -> &str {
        let Some(declared) = (self.0 as usize).checked_sub(SIMPLE.len()) else {
            return SIMPLE[self.0 as usize];
        };
        match declared.checked_sub(schema.entities().len()) {
            None => &schema.entity(EntityId(declared as u16)).name,
            Some(index) => &schema.type_decl(TypeId(index as u16)).name,
        }
    }

    /// Whether this is a simple type, and `value` is of it.
    pub(crate) fn is_simple_type_of(self, value: &Value) -> bool {
        SIMPLE
            .get(self.0 as usize)
            .is_some_and(|name| simple_types(value).contains(name))
    }
}

/// What `qualifier.name` means. An entity or a type goes by its name in this schema, and also by
/// its name in the schema that declares it.
pub(crate) fn resolve_qualified(schema: &Schema, qualifier: &str, name: &str) -> Option<Item> {
    if qualifier.eq_ignore_ascii_case(schema.name()) {
        return resolve_unqualified(schema, name);
    }

    let syntax = schema.syntax()?;
    let declared = syntax.names().find(&name.to_ascii_uppercase());
    if let (Some(scope), Some(declared)) = (syntax.scope(qualifier), declared)
        && let Some(item) = syntax.resolve(scope, declared)
    {
        return Some(item);
    }

    // Published modules are careless with qualifiers, since a long form replaces them all.
    if syntax.is_linked() {
        return resolve_unqualified(schema, name);
    }
    None
}

fn resolve_unqualified(schema: &Schema, name: &str) -> Option<Item> {
    match schema.entity_id(name) {
        Some(id) => Some(Item::Entity(id)),
        None => schema.type_id(name).map(Item::Type),
    }
}

/// The names of the simple types that a value is of.
pub(crate) fn simple_types(value: &Value) -> &'static [&'static str] {
    match value {
        Value::Integer(..) => &["INTEGER", "REAL", "NUMBER"],
        Value::Real(..) => &["REAL", "NUMBER"],
        Value::Logical(Logical::Unknown, _) => &["LOGICAL"],
        Value::Logical(..) => &["BOOLEAN", "LOGICAL"],
        Value::String(..) => &["STRING"],
        Value::Binary(..) => &["BINARY"],
        Value::Aggregate(aggregate, _) => match aggregate.aggregation {
            Aggregation::Array => &["ARRAY"],
            Aggregation::List | Aggregation::Initializer => &["LIST"],
            Aggregation::Set => &["SET"],
            Aggregation::Bag => &["BAG"],
        },
        _ => &[],
    }
}

/// The entities and defined types that a value belongs to, with the selects that take it.
#[derive(Debug)]
pub(crate) struct TypeNames {
    items: Vec<Item>,
    /// The [`TypeName`] of each of `items`.
    numbers: BitSet,
    /// Made only if a rule needs the names themselves, and not just a test for one.
    strings: OnceLock<Value>,
}

impl TypeNames {
    /// For an instance of `entities`, which includes their supertypes.
    pub(crate) fn of_entities(schema: &Schema, entities: &[EntityId]) -> TypeNames {
        let mut items: Vec<Item> = entities.iter().copied().map(Item::Entity).collect();
        for (id, _) in schema.types() {
            if let Some(select) = schema.select(id)
                && entities.iter().any(|&entity| select.accepts(entity))
            {
                items.push(Item::Type(id));
            }
        }
        TypeNames::new(schema, items)
    }

    /// For a value of a defined type, which is also of each type that this one is defined as.
    pub(crate) fn of_type(schema: &Schema, mut id: TypeId) -> TypeNames {
        let mut chain = vec![id];
        while let TypeBody::Alias(Type::Defined(inner)) = schema.type_decl(id).body {
            chain.push(inner);
            id = inner;
        }

        let mut items: Vec<Item> = chain.iter().copied().map(Item::Type).collect();
        for (id, _) in schema.types() {
            if let Some(select) = schema.select(id)
                && select.types.iter().any(|ty| chain.contains(ty))
            {
                items.push(Item::Type(id));
            }
        }
        TypeNames::new(schema, items)
    }

    fn new(schema: &Schema, items: Vec<Item>) -> TypeNames {
        let limit = SIMPLE.len() + schema.entities().len() + schema.types().len();
        let mut numbers = BitSet::with_limit(limit);
        for &item in &items {
            if let Some(name) = TypeName::declared(schema, item) {
                numbers.insert(name.0 as usize);
            }
        }

        TypeNames {
            items,
            numbers,
            strings: OnceLock::new(),
        }
    }

    #[inline]
    pub(crate) fn contains(&self, name: TypeName) -> bool {
        self.numbers.contains(name.0 as usize)
    }

    /// The set of qualified names.
    pub(crate) fn strings(&self, schema: &Schema) -> &Value {
        self.strings.get_or_init(|| self.make_strings(schema))
    }

    fn make_strings(&self, schema: &Schema) -> Value {
        let mut names = Vec::new();
        for &item in &self.items {
            let name = match item {
                Item::Entity(id) => &schema.entity(id).name,
                Item::Type(id) => &schema.type_decl(id).name,
                Item::Other(_) => continue,
            };
            names.push(format!("{}.{name}", schema.name()));
            names.extend(name_where_declared(schema, item));
        }
        // The two names of an item are the same if this schema declares it.
        names.dedup();

        let names: Vec<Value> = names.into_iter().map(Value::string).collect();
        Aggregate::new(Aggregation::Set, names).map_or(Value::Unset, Value::from)
    }
}

/// The qualified name of `item` in the schema that declares it.
fn name_where_declared(schema: &Schema, item: Item) -> Option<String> {
    let syntax = schema.syntax()?;
    let declaration = syntax.declaration(item)?;
    let name = syntax.names().text(declaration.name.name);
    Some(format!("{}.{name}", syntax.scope_name(declaration.scope)))
}

/// The items of a defined type, if it is an enumeration or is defined as one.
pub(crate) fn enumeration_items(schema: &Schema, id: TypeId) -> Option<&[Box<str>]> {
    let Type::Defined(underlying) = *schema.underlying(&Type::Defined(id)) else {
        return None;
    };
    match &schema.type_decl(underlying).body {
        TypeBody::Enumeration(items) => Some(items),
        TypeBody::Alias(_) | TypeBody::Select(_) => None,
    }
}
