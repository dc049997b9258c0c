//! Hashes values so that equal ones agree however they are spelt.

use std::hash::{DefaultHasher, Hash, Hasher};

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
fn hash_value(value: Value<'_>, hasher: &mut DefaultHasher) -> Option<()> {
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
        K::List | K::Record => {
            Tag::Open.hash(hasher);
            for item in value.items() {
                hash_value(item, hasher)?;
            }
            Tag::Close.hash(hasher);
        }
        K::Unset | K::Derived | K::Missing | K::BrokenString | K::BrokenValue => return None,
        _ => (Tag::Word, value.text().to_ascii_uppercase()).hash(hasher),
    }
    Some(())
}

/// The hash of the values under a UNIQUE rule. `salt` tells the rule from others.
pub(super) fn of_key<'a>(
    salt: impl Hash,
    values: impl Iterator<Item = Option<Value<'a>>>,
) -> Option<u64> {
    let mut hasher = DefaultHasher::new();
    salt.hash(&mut hasher);
    for value in values {
        hash_value(value?, &mut hasher)?;
    }
    Some(hasher.finish())
}

/// The hash of a member of an aggregate. Most are references, whose ids serve as they are.
#[inline]
pub(super) fn of_value(value: Value<'_>) -> Option<u64> {
    match value.id() {
        Some(id) => Some(id.0),
        None => of_key((), std::iter::once(Some(value))),
    }
}
