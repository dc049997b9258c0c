//! Hashes values so that equal ones agree however they are spelt.

use std::hash::{DefaultHasher, Hash, Hasher};

use part21_syntax::{SyntaxKind as K, Value};

/// `None` for a value that is, or holds, one that is not known: such a value equals no other.
fn feed(value: Value<'_>, hasher: &mut DefaultHasher) -> Option<()> {
    match value.kind() {
        K::InstanceName => (0u8, value.id()?).hash(hasher),
        K::String => (1u8, value.string()?).hash(hasher),
        K::Integer | K::Real => match (value.text().parse::<i64>(), value.number()?) {
            // Past 2^53, integers that differ may be the same real.
            (Ok(integer), _) if integer.unsigned_abs() > 1 << 53 => (2u8, integer).hash(hasher),
            (_, number) => (3u8, (number + 0.0).to_bits()).hash(hasher),
        },
        K::List | K::Record => {
            hasher.write_u8(4);
            value.items().try_for_each(|item| feed(item, hasher))?;
            hasher.write_u8(5);
        }
        K::Unset | K::Derived | K::Missing | K::BrokenString | K::BrokenValue => return None,
        _ => (6u8, value.text().to_ascii_uppercase()).hash(hasher),
    }
    Some(())
}

pub(super) fn of_key<'a>(
    salt: impl Hash,
    mut values: impl Iterator<Item = Option<Value<'a>>>,
) -> Option<u64> {
    let mut hasher = DefaultHasher::new();
    salt.hash(&mut hasher);
    values.try_for_each(|value| feed(value?, &mut hasher))?;
    Some(hasher.finish())
}

#[inline]
pub(super) fn of_value(value: Value<'_>) -> Option<u64> {
    value
        .id()
        .map(|id| id.0)
        .or_else(|| of_key((), std::iter::once(Some(value))))
}
