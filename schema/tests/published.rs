//! The built-in tables, and the published schemas that they come from.

use std::fs;
use std::path::Path;

use part21_schema::{
    Builtin, CombinationError, Published, TableSource, compile, header_schema, schema_names,
};
use part21_test_support::shared;

fn read_own(folder: &str, name: &str) -> String {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let text = fs::read_to_string(root.join(folder).join(name)).unwrap();
    text.replace('\r', "")
}

fn assert_table_is_current(source: TableSource, express: &str) {
    let schema = &compile(express).unwrap()[0];

    // Not `assert_eq!`, which would print both tables.
    let is_current = schema.to_table() == read_own("tables", source.table);
    assert!(is_current, "{} is out of date", source.table);
    assert_eq!(schema_names(express), [schema.name()]);
}

#[test]
fn tables_of_our_own_schemas_match_a_regeneration() {
    for source in TableSource::all().filter(|source| source.is_own) {
        assert_table_is_current(source, &read_own("express", source.express));
    }
}

#[test]
fn tables_of_published_schemas_match_a_regeneration() {
    let Some(shared) = shared() else { return };

    for source in TableSource::all().filter(|source| !source.is_own) {
        let express = shared.read(format!("schemas/{}", source.express));
        assert_table_is_current(source, &express);
    }
}

#[test]
fn tables_are_read_without_loss() {
    let tables: Vec<String> = TableSource::all()
        .map(|source| read_own("tables", source.table))
        .collect();

    for builtin in Published::built_in() {
        let schema = builtin.schema().unwrap();
        assert_eq!(schema.name(), builtin.schema_name());
        assert!(!schema.has_rules());
        assert!(tables.contains(&schema.to_table()), "{builtin:?}");
    }
    assert!(tables.contains(&header_schema().to_table()));
}

#[test]
fn a_rendering_compiles_to_the_same_slots_on_the_lines_it_gives() {
    for schema in Published::all().filter_map(Published::schema) {
        let rendering = schema.render();
        let again = &compile(&rendering.text).unwrap()[0];
        for (id, entity) in again.entities() {
            assert_eq!(entity.line, rendering.entity_lines[usize::from(id.0)]);
            assert_eq!(again.slots(id), schema.slots(id));
            assert_eq!(entity.constraints, schema.entity(id).constraints);
        }
        for (id, decl) in again.types() {
            assert_eq!(decl.line, rendering.type_lines[usize::from(id.0)]);
            assert_eq!(decl.body, schema.type_decl(id).body);
        }
    }
}

#[test]
fn no_entity_excludes_itself() {
    for schema in Published::all().filter_map(Published::schema) {
        for (id, entity) in schema.entities() {
            let verdict = schema.check_combination(schema.ancestors(id));
            match verdict {
                Ok(()) => assert!(!entity.is_abstract),
                Err(CombinationError::Abstract(abstract_)) => assert_eq!(abstract_, id),
                Err(CombinationError::Incomplete { .. }) => {}
                Err(error) => panic!("{}.{}: {error:?}", schema.name(), entity.name),
            }
        }
    }
}

#[test]
fn ap203_edition_2_has_category_relationships() {
    let schema = Builtin::Ap203e2.schema();
    let slots = schema.slots(schema.entity_id("product_category_relationship").unwrap());
    let names: Vec<&str> = slots.iter().map(|slot| &*slot.name).collect();
    assert_eq!(names, ["name", "description", "category", "sub_category"]);
}

#[test]
fn the_locations_are_those_that_were_pinned() {
    let Some(shared) = shared() else { return };

    let pinned = shared.read("schemas/locations.tsv");
    let mut expected: Vec<&str> = pinned.lines().skip(1).collect();
    let mut rows: Vec<String> = Published::all()
        .filter_map(Published::location)
        .map(|it| [it.name, it.repository, it.commit, it.path, it.sha256].join("\t"))
        .collect();

    expected.sort_unstable();
    rows.sort_unstable();
    assert_eq!(rows, expected);
}
