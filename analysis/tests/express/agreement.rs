//! Completion, hover and the fixes go by the same types as the check.

use std::sync::Arc;

use expect_test::expect;
use part21_analysis::ide::{Completion, completions, hover};
use part21_analysis::{Code, Config, Snapshot};
use part21_schema::{Builtin, EntityId, Schema, Type};
use part21_test_support::{Fixture, fragment};

use crate::bounds::GRIDS;
use crate::narrowing::SHELVES;
use crate::{config, faults, mended};

fn open(config: &Arc<Config>, schema: &str, marked: &str) -> (Snapshot, u32) {
    let fixture = Fixture::parse(&fragment(schema, marked));
    let snapshot = Snapshot::of(&fixture.text, Arc::clone(config));
    (snapshot, fixture.cursor.unwrap())
}

fn items(declarations: &str, marked: &str) -> Vec<Completion> {
    let (snapshot, offset) = open(&config(declarations), "s", marked);
    completions(&snapshot, offset).items
}

fn labels(marked: &str) -> Vec<String> {
    let items = items(
        SHELVES,
        &format!("#1=ROUND();#2=RED();#3=BALL();\n{marked}"),
    );
    items.into_iter().map(|item| item.label).collect()
}

#[test]
fn completion_offers_what_every_narrowing_takes() {
    assert_eq!(labels("#9=LEN_BOX($0);"), ["LEN"]);
    assert_eq!(labels("#9=GAP_BOX($0);"), ["LEN"]);
    assert_eq!(labels("#9=PAIR_BOX($0);"), ["THINGS"]);
    assert_eq!(labels("#9=LEN_ROW(($0));"), ["LEN"]);
    assert_eq!(labels("#9=(BOX($0)LEGEND_BOX()MEASURE_BOX());"), ["LEN"]);
    assert_eq!(labels("#9=PAIR_BOX(THINGS(($0)));"), ["#3", "#1"]);
    assert_eq!(labels("#9=(BOX($0)RED_BOX()ROUND_BOX());"), ["#3"]);
}

#[test]
fn the_snippet_of_an_entity_is_written_as_the_check_wants() {
    let shelves = ["LEN_BOX", "PAIR_BOX", "BALL_BOX", "LEN_ROW", "WHOLE"].map(|it| (SHELVES, it));
    let grids = ["LINE", "GRID", "CODE"].map(|it| (GRIDS, it));

    let mut shown = String::new();
    for (declarations, name) in shelves.into_iter().chain(grids) {
        let items = items(
            declarations,
            &format!("#1=ROUND();#2=BALL();#3=RED();\n#9={name}$0"),
        );
        let item = items.iter().find(|item| item.label == name).unwrap();
        shown += &format!("{}\n", item.snippet.as_ref().unwrap());
    }
    expect![[r#"
        LEN_BOX(LEN(${1:0.}));
        PAIR_BOX(THINGS((${1:#2},${2:#1})));
        BALL_BOX(${1:#2});
        LEN_ROW((LEN(${1:0.}),LEN(${2:0.}),LEN(${3:0.})));
        WHOLE(${1:1.});
        LINE(${1:1},(${2:0.}));
        GRID(${1:1},${2:1},((${3:1},${4:1},${5:1}),(${6:1},${7:1},${8:1})));
        CODE(${1:1},'$2','${3:09}');
    "#]]
    .assert_eq(&shown);
}

#[test]
fn hover_says_what_the_type_alone_does_not() {
    let constant = "CONSTANT inch : REAL := 25.4; END_CONSTANT; ENTITY dot; x : REAL; END_ENTITY;";
    let mut shown = String::new();
    for (declarations, marked) in [
        (SHELVES, "#9=LEN_BOX(LEN($01.));"),
        (SHELVES, "#9=(BOX($0$)RED_BOX()ROUND_BOX());"),
        (GRIDS, "#9=LINE(1,($01.));"),
        (constant, "#9=DOT(@IN$0CH);"),
    ] {
        let (snapshot, offset) = open(&config(declarations), "s", marked);
        let markdown = hover(&snapshot, offset).unwrap().contents.markdown;
        shown += &format!("{}\n", markdown.replace("\n\n", " | "));
    }
    expect![[r#"
        In `LEN_BOX.held`: `LEN` (a REAL), required, inherited from BOX | It is written LEN(…), since it was first declared as an ANY. | LEN is a REAL.
        `BOX.held`: `RED`, required | In this instance it must also be a ROUND. | `$` means that no value is given.
        In `LINE.v`: `ARRAY [1:?] OF REAL`, required | Its length depends on k.
        `DOT.x`: `REAL`, required | `@INCH` is a constant of the schema, a REAL.
    "#]].assert_eq(&shown);
}

/// Whether the entity narrows an attribute to more than another entity, or computes a bound.
fn is_special(schema: &Schema, id: EntityId) -> bool {
    let is_reference = |ty| matches!(schema.underlying(ty), Type::Entity(_));
    let mut types = schema
        .entity(id)
        .redeclarations
        .iter()
        .map(|it| &it.attribute.ty);
    let narrows = types.any(|ty| match ty {
        Type::Aggregate(aggregate) => !is_reference(&aggregate.element),
        _ => !is_reference(ty),
    });
    narrows || schema.dependent_types().iter().any(|it| it.entity == id)
}

#[test]
fn parameters_that_are_made_up_for_a_built_in_entity_pass_the_check() {
    let config = Arc::default();
    let mut mended_count = 0;

    for builtin in [Builtin::Ap242e3, Builtin::Ap209] {
        let schema = builtin.schema();
        for (id, entity) in schema.entities() {
            if entity.is_abstract || !is_special(&schema, id) {
                continue;
            }

            let text = fragment(builtin.short_name(), &format!("#1={}();", entity.name));
            let snapshot = Snapshot::of(&text, Arc::clone(&config));
            let Some(text) = mended(&text, &snapshot, &faults(&snapshot)[0]) else {
                continue;
            };
            mended_count += 1;

            for finding in faults(&Snapshot::of(&text, Arc::clone(&config))) {
                let is_of_type = matches!(
                    finding.code,
                    Code::AttributeType
                        | Code::ReferenceType
                        | Code::AggregateSize
                        | Code::IntegerForReal
                );
                assert!(!is_of_type, "{text}\n{}", finding.message);
            }
        }
    }
    assert!(mended_count > 100, "{mended_count}");
}
