//! Reads the `[severity]` table. There TOML takes an unquoted `direction.wr1 = "off"` for a table
//! in a table.

use std::collections::BTreeMap;
use std::fmt;

use part21_analysis::Severity;
use serde::de::value::{MapAccessDeserializer, StrDeserializer};
use serde::de::{Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

/// The levels by code or rule, in lower case.
pub(super) fn deserialize<'de, D: Deserializer<'de>>(
    source: D,
) -> Result<BTreeMap<String, Severity>, D::Error> {
    let mut levels = BTreeMap::new();

    for (name, entry) in BTreeMap::<String, Entry>::deserialize(source)? {
        match entry {
            Entry::Level(level) => {
                levels.insert(name.to_ascii_lowercase(), level);
            }
            Entry::Rules(rules) => {
                for (rule, level) in rules {
                    levels.insert(format!("{name}.{rule}").to_ascii_lowercase(), level);
                }
            }
        }
    }
    Ok(levels)
}

enum Entry {
    Level(Severity),
    Rules(BTreeMap<String, Severity>),
}

// An untagged enum would read the same, but its error does not name the levels.
impl<'de> Deserialize<'de> for Entry {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Entry, D::Error> {
        source.deserialize_any(EntryVisitor)
    }
}

struct EntryVisitor;

impl<'de> Visitor<'de> for EntryVisitor {
    type Value = Entry;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(r#""error", "warning", "info", "hint" or "off""#)
    }

    fn visit_str<E: Error>(self, level: &str) -> Result<Entry, E> {
        Severity::deserialize(StrDeserializer::new(level)).map(Entry::Level)
    }

    fn visit_map<A: MapAccess<'de>>(self, rules: A) -> Result<Entry, A::Error> {
        BTreeMap::deserialize(MapAccessDeserializer::new(rules)).map(Entry::Rules)
    }
}
