//! Which entities have a text of their own.

use std::path::{Path, PathBuf};

use part21_analysis::Snapshot;
use part21_analysis::glossary::entity_meaning;
use part21_schema::{Builtin, EntityId, Schema, header_schema};
use part21_test_support::shared;

fn has_own_text(schema: &Schema, entity: EntityId) -> bool {
    entity_meaning(schema, entity).is_some_and(|meaning| meaning.entity == entity)
}

#[test]
fn every_entity_of_the_small_schemas() {
    let small = [
        Builtin::Pdm,
        Builtin::Ap203e1,
        Builtin::ProductCategorizationArm,
    ];

    for schema in small
        .map(Builtin::schema)
        .into_iter()
        .chain([header_schema()])
    {
        for (id, entity) in schema.entities() {
            assert!(has_own_text(&schema, id), "{}", entity.name);
        }
    }
}

#[test]
fn the_plcs_entities_for_products_identification_and_classification() {
    let schema = Builtin::Ap239Arm.schema();
    let subjects = [
        "PRODUCT",
        "PART",
        "CLASS",
        "EXTERNAL_CLASS",
        "IDENTIFICATION",
    ];

    let mut count = 0;
    for (id, entity) in schema.entities() {
        if subjects.iter().any(|it| entity.name.starts_with(it)) {
            assert!(has_own_text(&schema, id), "{}", entity.name);
            count += 1;
        }
    }
    assert!(count > 30);
}

fn files_under(folder: &Path, files: &mut Vec<PathBuf>) {
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files_under(&path, files);
        } else {
            files.push(path);
        }
    }
}

/// An instance counts if a built-in schema declares it. It is covered if all its records are.
#[test]
fn ninety_nine_in_a_hundred_instances_of_the_corpus() {
    let Some(shared) = shared() else { return };
    let mut files = Vec::new();
    files_under(&shared.path("corpus"), &mut files);

    let (mut declared, mut covered) = (0_u64, 0_u64);
    for path in files {
        let snapshot = Snapshot::of(&shared.read(path), Default::default());
        let Some(layouts) = snapshot.layouts() else {
            continue;
        };

        for located in snapshot.instances() {
            let Some(layout) = snapshot.layout(located.instance) else {
                continue;
            };

            declared += 1;
            if layout
                .parts
                .iter()
                .all(|it| has_own_text(&layouts.schema, it.entity))
            {
                covered += 1;
            }
        }
    }

    println!("{covered} of {declared} instances are covered");
    assert!(declared > 500_000 && covered * 100 >= declared * 99);
}
