//! The short names that may stand for entity names in a file, as `CRTPNT` does for CARTESIAN_POINT.

use std::sync::LazyLock;

use crate::{EntityId, Schema};

/// A short name and its entity on each line, in order. Two entities may share a short name.
const TABLE: &str = include_str!("short_names.txt");

const MAX_LEN: usize = 6;

static NAMES: LazyLock<Vec<(&str, &str)>> = LazyLock::new(|| {
    let lines = TABLE.lines();
    lines.filter_map(|line| line.split_once(' ')).collect()
});

/// The entities of any schema that have this short name, in any case.
fn long_names(short: &str) -> impl Iterator<Item = &'static str> + use<> {
    let mut rows: &[(&str, &str)] = &[];

    // Most names that a schema lacks are longer, and need no table.
    if short.len() <= MAX_LEN {
        let short = short.to_ascii_uppercase();
        let start = NAMES.partition_point(|&(name, _)| name < short.as_str());
        let end = NAMES.partition_point(|&(name, _)| name <= short.as_str());
        rows = &NAMES[start..end];
    }
    rows.iter().map(|&(_, long)| long)
}

impl Schema {
    /// The entity that a file means by `name`, in any case: the one of that name, or else the one
    /// of that short name.
    #[inline]
    pub fn entity_written(&self, name: &str) -> Option<EntityId> {
        self.entity_id(name).or_else(|| self.entity_shortened(name))
    }

    #[inline(never)]
    fn entity_shortened(&self, short: &str) -> Option<EntityId> {
        long_names(short).find_map(|long| self.entity_id(long))
    }

    /// The entity name that a short name stands for, where there is no schema to ask.
    pub fn long_name(short: &str) -> Option<&'static str> {
        long_names(short).next()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Builtin, compile};

    fn meant(schema: &Schema, name: &str) -> Option<String> {
        Some(schema.entity(schema.entity_written(name)?).name.to_string())
    }

    fn with_entities(names: &[&str]) -> Schema {
        let entities = names.iter().map(|it| format!("ENTITY {it}; END_ENTITY;"));
        let text = format!("SCHEMA s; {} END_SCHEMA;", entities.collect::<String>());
        compile(&text).unwrap().remove(0)
    }

    #[test]
    fn the_table_can_be_searched() {
        assert_eq!(NAMES.len(), TABLE.lines().count());
        assert!(NAMES.is_sorted());
        for &(short, long) in NAMES.iter() {
            assert!(long_names(short).any(|name| name == long), "{short}");
        }
    }

    #[test]
    fn a_short_name_stands_for_the_entity_that_the_schema_has() {
        let ap214 = Builtin::Ap214.schema();
        assert_eq!(meant(&ap214, "crtpnt").unwrap(), "CARTESIAN_POINT");
        assert_eq!(meant(&ap214, "FMTR"), None);
        assert_eq!(meant(&Builtin::Ifc4.schema(), "CRTPNT"), None);

        for long in [
            "FEA_MODEL_TOPOLOGICAL_RELATIONSHIP",
            "FREEFORM_MILLING_TOLERANCE_REPRESENTATION",
        ] {
            assert_eq!(meant(&with_entities(&[long]), "FMTR").unwrap(), long);
        }
    }

    #[test]
    fn an_entity_wins_over_a_short_name() {
        let schema = with_entities(&["product", "prdct"]);
        assert_eq!(meant(&schema, "PRDCT").unwrap(), "PRDCT");
    }
}
