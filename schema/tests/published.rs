//! The built-in tables, and the published schemas that they come from.

use std::fs;
use std::path::{Path, PathBuf};

use part21_schema::{
    Builtin, CombinationError, TABLE_SOURCES, compile, header_schema, schema_names,
};

fn published() -> Option<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/schemas");
    if !folder.is_dir() {
        assert!(
            std::env::var("CI").as_deref() != Ok("true"),
            "../shared is missing"
        );
        // The test harness would swallow `eprintln!`.
        std::io::Write::write_all(&mut std::io::stderr(), b"skipped: ../shared is absent\n")
            .unwrap();
        return None;
    }
    Some(folder)
}

#[test]
fn tables_match_a_regeneration() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let published = published();
    for source in TABLE_SOURCES {
        let folder = if source.is_own {
            Some(root.join("express"))
        } else {
            published.clone()
        };
        let Some(folder) = folder else { continue };
        let text = fs::read_to_string(folder.join(source.express)).unwrap();
        let schema = &compile(&text).unwrap()[0];
        let table = fs::read_to_string(root.join("tables").join(source.table)).unwrap();
        assert!(
            schema.to_table() == table.replace('\r', ""),
            "{} is out of date",
            source.table
        );
        assert_eq!(schema_names(&text), [schema.name()]);
    }
}

#[test]
fn tables_are_read_without_loss() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tables");
    let tables = TABLE_SOURCES.map(|it| {
        fs::read_to_string(folder.join(it.table))
            .unwrap()
            .replace('\r', "")
    });
    for builtin in Builtin::ALL {
        let schema = builtin.schema();
        assert_eq!(schema.name(), builtin.schema_name());
        assert!(!schema.has_rules());
        assert!(tables.contains(&schema.to_table()), "{builtin:?}");
    }
    assert!(tables.contains(&header_schema().to_table()));
}

#[test]
fn a_rendering_compiles_to_the_same_slots_on_the_lines_it_gives() {
    for schema in Builtin::ALL.map(Builtin::schema) {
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
    for schema in Builtin::ALL.map(Builtin::schema) {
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
