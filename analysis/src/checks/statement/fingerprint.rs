//! Hashes values so that equal ones agree however they are spelt.

use std::hash::{DefaultHasher, Hash, Hasher};

use part21_schema::{AggregateKind, Schema, Type};
use part21_syntax::{SyntaxKind as K, Value};

/// Above this, integers that differ may be the same real.
const MAX_EXACT_INTEGER: u64 = 1 << f64::MANTISSA_DIGITS;

/// Keeps values of different sorts from hashing alike.
#[derive(Hash)]
#[repr(u8)]
enum Tag {
    Reference,
    String,
    LargeInteger,
    Number,
    Open,
    Close,
    Word,
}

/// `None` for a value that is, or holds, one that is not known: such a value equals no other.
fn hash_value(
    schema: &Schema,
    value: Value<'_>,
    ty: &Type,
    hasher: &mut DefaultHasher,
) -> Option<()> {
    match value.kind() {
        K::InstanceName => (Tag::Reference, value.id()?).hash(hasher),
        K::String => (Tag::String, value.string()?).hash(hasher),
        K::Integer | K::Real => match (value.text().parse::<i64>(), value.number()?) {
            (Ok(integer), _) if integer.unsigned_abs() > MAX_EXACT_INTEGER => {
                (Tag::LargeInteger, integer).hash(hasher)
            }
            // Adding zero turns -0 into 0.
            (_, number) => (Tag::Number, (number + 0.0).to_bits()).hash(hasher),
        },
        K::List => hash_list(schema, value, ty, hasher)?,
        K::Record => {
            let name = value.keyword().text();
            (Tag::Word, name.to_ascii_uppercase()).hash(hasher);

            let named = schema.type_id(&name).map_or(Type::Generic, Type::Defined);
            for inner in value.parameters() {
                hash_value(schema, inner, &named, hasher)?;
            }
        }
        K::Unset | K::Derived | K::Missing | K::BrokenString | K::BrokenValue => return None,
        _ => (Tag::Word, value.text().to_ascii_uppercase()).hash(hasher),
    }
    Some(())
}

/// The order of the elements counts, except in a set or a bag.
fn hash_list(
    schema: &Schema,
    list: Value<'_>,
    ty: &Type,
    hasher: &mut DefaultHasher,
) -> Option<()> {
    let (kind, element) = match schema.underlying(ty) {
        Type::Aggregate(aggregate) => (aggregate.kind, &aggregate.element),
        _ => (AggregateKind::List, &Type::Generic),
    };

    Tag::Open.hash(hasher);
    if matches!(kind, AggregateKind::Set | AggregateKind::Bag) {
        let items = list.items().map(|item| of_value(schema, item, element));
        let mut hashes = items.collect::<Option<Vec<u64>>>()?;
        hashes.sort_unstable();
        hashes.hash(hasher);
    } else {
        for item in list.items() {
            hash_value(schema, item, element, hasher)?;
        }
    }
    Tag::Close.hash(hasher);
    Some(())
}

/// The hash of the values under a UNIQUE rule. `salt` tells the rule from others.
pub(super) fn of_key<'a>(
    schema: &Schema,
    salt: impl Hash,
    values: impl Iterator<Item = Option<(Value<'a>, &'a Type)>>,
) -> Option<u64> {
    let mut hasher = DefaultHasher::new();
    salt.hash(&mut hasher);
    for value in values {
        let (value, ty) = value?;
        hash_value(schema, value, ty, &mut hasher)?;
    }
    Some(hasher.finish())
}

/// The hash of a member of an aggregate. Most are references, whose ids serve as they are.
#[inline]
pub(super) fn of_value(schema: &Schema, value: Value<'_>, ty: &Type) -> Option<u64> {
    match value.id() {
        Some(id) => Some(id.0),
        None => of_key(schema, (), std::iter::once(Some((value, ty)))),
    }
}
