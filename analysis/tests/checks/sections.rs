//! Each DATA section is checked against its own schema.

use std::sync::Arc;

use expect_test::expect;
use part21_analysis::edits::{quick_fixes, refactorings, renumber};
use part21_analysis::rules::{RuleFindings, RuleSession};
use part21_analysis::{Code, Config, ReportOptions, Snapshot};
use part21_syntax::{Cancel, Changes, Edit, Id, Span};
use part21_test_support::file_with_schemas;

use crate::meaning::case;
use crate::{check, check_with, findings, render, with_schema};

/// The two number their entities and inverse attributes alike, and mean other things by them.
const SCHEMAS: &str = "
SCHEMA a;
ENTITY tag; v : STRING; UNIQUE ur1 : v; END_ENTITY;
ENTITY pin; INVERSE holders : SET [1:1] OF clip FOR pin; END_ENTITY;
ENTITY clip; pin : pin; END_ENTITY;
ENTITY size; v : STRING; WHERE wr1 : v <> ''; END_ENTITY;
ENTITY only_a; END_ENTITY;
RULE few FOR (size); WHERE wr1 : SIZEOF(size) < 2; END_RULE;
END_SCHEMA;
SCHEMA b;
ENTITY label; v : STRING; UNIQUE ur1 : v; END_ENTITY;
ENTITY pin; INVERSE holders : SET [1:1] OF clip FOR pin; END_ENTITY;
ENTITY clip; pin : pin; END_ENTITY;
ENTITY size; v : INTEGER; WHERE wr1 : v > 0; END_ENTITY;
ENTITY long_pin SUBTYPE OF (pin); END_ENTITY;
ENTITY hook; on_label : label; END_ENTITY;
END_SCHEMA;";

/// A file with a section for each schema and its instances. The first of those is on line 8.
pub fn sections(all: &[(&str, &str)]) -> String {
    let mut schemas = Vec::new();
    let mut data = String::new();
    for (index, &(schema, instances)) in all.iter().enumerate() {
        if !schemas.contains(&schema) {
            schemas.push(schema);
        }
        data += &format!("DATA('s{index}',('{schema}'));\n{instances}\nENDSEC;\n");
    }

    let file = file_with_schemas(&schemas, "").replace("2;1", "3;1");
    file.replace("DATA;\n\nENDSEC;\n", &data)
}

#[track_caller]
fn check_own(all: &[(&str, &str)], expected: expect_test::Expect) {
    let text = sections(all);
    let found = findings(&text, with_schema(SCHEMAS));

    let in_small_blocks = Config {
        block_size: 1,
        ..with_schema(SCHEMAS)
    };
    assert_eq!(findings(&text, in_small_blocks), found);
    expected.assert_eq(&render(&text, &found));
}

#[test]
fn an_entity_is_that_of_its_section() {
    check_own(
        &[
            ("A", "#1=SIZE('x');#2=SIZE(2);#3=HOOK(#9);"),
            ("B", "#4=SIZE(4);#5=SIZE('x');#6=ONLY_A();#9=LABEL('');"),
            ("A", "#7=SIZE('x');"),
        ],
        expect![[r#"
            8 `2` error attribute-type: SIZE.v expects a STRING, but has the integer 2
            8 `HOOK` error unknown-entity: HOOK is not an entity of A
            11 `'x'` error attribute-type: SIZE.v expects an INTEGER, but has the string 'x'
            11 `ONLY_A` error unknown-entity: ONLY_A is not an entity of B
        "#]],
    );
}

#[test]
fn unique_and_inverse_rules_hold_within_each_schema() {
    check_own(
        &[
            ("A", "#1=TAG('x');#2=PIN();#3=CLIP(#2);#4=PIN();#5=PIN();"),
            (
                "B",
                "#11=LABEL('x');#12=LABEL('x');#13=CLIP(#2);#14=CLIP(#4);#15=PIN();#16=PIN();#17=CLIP(#16);",
            ),
        ],
        expect![[r#"
            8 `#5` warning inverse-rule: #5 must be used by exactly 1 CLIP.pin, but is used by none (INVERSE PIN.holders)
            11 `#12` warning unique-rule: #12 ['x'] has the same v as #11 ['x'], which no two LABEL instances may (UNIQUE ur1)
            11 `#15` warning inverse-rule: #15 must be used by exactly 1 CLIP.pin, but is used by none (INVERSE PIN.holders)
        "#]],
    );
}

#[test]
fn a_reference_into_another_schema_is_judged_by_the_names_of_entities() {
    check_own(
        &[
            (
                "A",
                "#1=CLIP(#11);#2=CLIP(#12);\n#3=CLIP(#13);#4=ONLY_A();#5=SIZE('x');",
            ),
            (
                "B",
                "#11=PIN();#12=LONG_PIN();#13=LABEL('');#14=HOOK(#4);#15=HOOK(#5);#16=HOOK(#99);",
            ),
        ],
        expect![[r#"
            9 `#13` error reference-type: CLIP.pin expects a PIN, but #13 is a LABEL
            12 `#5` error reference-type: HOOK.on_label expects a LABEL, but #5 is a SIZE 'x'
            12 `#99` error undefined-reference: #99 is not defined
        "#]],
    );
}

#[test]
fn the_rules_of_each_schema_run_on_its_own_sections() {
    let mut session = RuleSession::new();
    let mut run = |snapshot: &Snapshot| {
        let cancel = Cancel::default();
        let mut rules = session.run(snapshot, &cancel).unwrap();
        let findings = |rules: &RuleFindings| {
            snapshot.findings(&ReportOptions {
                rules: Some(rules),
                ..ReportOptions::default()
            })
        };
        let shown = findings(&rules);
        session.explain(snapshot, &mut rules, &shown, &cancel);
        render(&snapshot.buffer().text(), &findings(&rules))
    };

    let text = sections(&[
        ("A", "#1=SIZE('');"),
        ("B", "#2=SIZE(1);#3=SIZE(-3);"),
        ("B", "#4=SIZE(-4);"),
    ]);
    let config = Config {
        block_size: 1,
        ..with_schema(SCHEMAS)
    };
    let snapshot = Snapshot::of(&text, Arc::new(config));
    expect![[r#"
        8 `#1` warning where-rule: #1 breaks size.wr1: v = '', which is not allowed
        11 `#3` warning where-rule: #3 breaks size.wr1: v = -3, needs more than 0
        14 `#4` warning where-rule: #4 breaks size.wr1: v = -4, needs more than 0
    "#]]
    .assert_eq(&run(&snapshot));

    // The last section changes its schema, though its instance is not touched.
    let at = text.rfind("'B'").unwrap();
    let (span, mut buffer) = (Span::of(at, at + 3), snapshot.buffer().clone());
    let mut changes = Changes::default();
    buffer.replace(span, "'A'");
    changes.record(span, span.len());
    let edited = snapshot.edited(buffer, &changes, &Cancel::default());
    expect![[r#"
        8 `#1` warning where-rule: #1 breaks size.wr1: v = '', which is not allowed
        11 `#3` warning where-rule: #3 breaks size.wr1: v = -3, needs more than 0
        14 `-4` error attribute-type: SIZE.v expects a STRING, but has the integer -4
    "#]]
    .assert_eq(&run(&edited.unwrap()));
}

#[test]
fn an_unknown_schema_leaves_the_other_sections_checked() {
    let known = ("AUTOMOTIVE_DESIGN", "#1=VERTEX_POINT(1,#2);");
    let unknown = ("OTHER", "#2=VERTEX_POINT(#3);");
    check(
        &sections(&[unknown, known]),
        expect![[r#"
        5 `'OTHER'` warning unknown-schema: schema 'OTHER' is not known, so the entities in its sections are not checked; supply its .exp file with `part21 schema add` or `schema-paths`
        8 `#3` error undefined-reference: #3 is not defined
        11 `1` error attribute-type: VERTEX_POINT.name expects a LABEL (a STRING), but has the integer 1
    "#]],
    );
    check(
        &sections(&[known, ("AP203_DRAFT", "#2=CARTESIAN_POINT(1,(0.));")]),
        expect![[r#"
            5 `'AP203_DRAFT'` info approximate-schema: schema 'AP203_DRAFT' is not known; its sections are checked against AP203 edition 2, with schema errors lowered to warnings
            8 `1` error attribute-type: VERTEX_POINT.name expects a LABEL (a STRING), but has the integer 1
            11 `1` warning attribute-type: CARTESIAN_POINT.name expects a LABEL (a STRING), but has the integer 1
        "#]],
    );

    // The file was once checked against the known one alone, and that was said under another code.
    let waived = sections(&[known, unknown]);
    let waived = waived.replace(
        "FILE_SCHEMA",
        "/* part21: expect(approximate-schema) */FILE_SCHEMA",
    );
    check(
        &waived,
        expect![[r#"
        8 `1` error attribute-type: VERTEX_POINT.name expects a LABEL (a STRING), but has the integer 1
        11 `#3` error undefined-reference: #3 is not defined
    "#]],
    );
}

#[test]
fn a_schema_that_the_user_gives_is_that_of_all_sections() {
    let mut config = with_schema(SCHEMAS);
    config.settings.forced_schema = Some("b".into());
    check_with(
        config,
        &sections(&[("A", "#1=SIZE(1);"), ("B", "#2=SIZE(1);")]),
        expect![""],
    );
}

#[test]
fn more_schemas_than_get_a_number_give_no_false_findings() {
    let names: Vec<String> = (0..12).map(|it| format!("S{it}")).collect();
    let schema = |name: &String| format!("SCHEMA {name}; ENTITY e{name}; END_ENTITY; END_SCHEMA;");
    let instances: Vec<String> = (0..12).map(|it| format!("#1{it}=ES{it}();")).collect();
    let all: Vec<_> = names
        .iter()
        .zip(&instances)
        .map(|(a, b)| (&**a, &**b))
        .collect();

    let config = with_schema(&names.iter().map(schema).collect::<String>());
    check_with(
        config,
        &sections(&all),
        expect![[r#"
            5 `'S7'` warning unknown-schema: the sections of S7 are not checked: the file has more than 8 schemas
            5 `'S8'` warning unknown-schema: the sections of S8 are not checked: the file has more than 8 schemas
            5 `'S9'` warning unknown-schema: the sections of S9 are not checked: the file has more than 8 schemas
            5 `'S10'` warning unknown-schema: the sections of S10 are not checked: the file has more than 8 schemas
            5 `'S11'` warning unknown-schema: the sections of S11 are not checked: the file has more than 8 schemas
        "#]],
    );
}

#[test]
fn the_names_and_schemas_of_sections() {
    let right = sections(&[("PDM_SCHEMA", ""), ("PDM_SCHEMA", "")]);
    let second = "DATA('s1',('PDM_SCHEMA'))";
    let changes = [
        (second, "DATA"),
        (second, "DATA()"),
        (second, "DATA('s1')"),
        (second, "DATA('s1','PDM_SCHEMA')"),
        (second, "DATA($,('PDM_SCHEMA'))"),
        (second, "DATA('s1',('PDM_SCHEMA','IFC4'))"),
        (second, "DATA('s0',('PDM_SCHEMA'))"),
        (second, "DATA('s1',('IFC4'))"),
        (second, "DATA('s1',('pdm_schema {1 2}'))"),
        (second, "DATA('s1,('PDM_SCHEMA'))"),
        ("ENDSEC;\nDATA('s1", "DATA('s1"),
        (
            "ENDSEC;",
            "SECTION_LANGUAGE('s1','ger');SECTION_CONTEXT($,('x'));ENDSEC;",
        ),
        (
            "ENDSEC;",
            "FILE_POPULATION('PDM_SCHEMA','SECTION_BOUNDARY',('s0','s2'));ENDSEC;",
        ),
    ];

    let mut shown = String::new();
    for (old, new) in changes {
        let text = right.replacen(old, new, 1);
        let found = render(&text, &findings(&text, Config::default()));
        shown += format!("{new}\n  {found}").trim_end();
        shown += "\n";
    }
    expect![[r#"
        DATA
          10 `DATA` warning data-section: of several DATA sections, each needs a name and a schema, as in DATA('name',('SCHEMA'));
        DATA()
          10 `()` warning data-section: a DATA section takes a name and a list of one schema, as in DATA('name',('SCHEMA'));
        DATA('s1')
          10 `('s1')` warning data-section: a DATA section takes a name and a list of one schema, as in DATA('name',('SCHEMA'));
        DATA('s1','PDM_SCHEMA')
          10 `('s1','PDM_SCHEMA')` warning data-section: a DATA section takes a name and a list of one schema, as in DATA('name',('SCHEMA'));
        DATA($,('PDM_SCHEMA'))
          10 `($,('PDM_SCHEMA'))` warning data-section: a DATA section takes a name and a list of one schema, as in DATA('name',('SCHEMA'));
        DATA('s1',('PDM_SCHEMA','IFC4'))
          10 `('s1',('PDM_SCHEMA','IFC4'))` warning data-section: a DATA section takes a name and a list of one schema, as in DATA('name',('SCHEMA'));
        DATA('s0',('PDM_SCHEMA'))
          10 `'s0'` warning data-section: another DATA section is already named 's0'
        DATA('s1',('IFC4'))
          10 `'IFC4'` warning data-section: this section's schema 'IFC4' is not in FILE_SCHEMA, which has 'PDM_SCHEMA'
        DATA('s1',('pdm_schema {1 2}'))
        DATA('s1,('PDM_SCHEMA'))
          10 `'s1` error unterminated-string: this string lacks its closing apostrophe
        DATA('s1
          9 `DATA` error syntax-error: expected `ENDSEC;` to close the DATA section before this
        SECTION_LANGUAGE('s1','ger');SECTION_CONTEXT($,('x'));ENDSEC;
        FILE_POPULATION('PDM_SCHEMA','SECTION_BOUNDARY',('s0','s2'));ENDSEC;
          6 `'s2'` warning data-section: the file has no DATA section named 's2'
    "#]].assert_eq(&shown);
}

/// The instances of a case, each id with `prefix` before its digits.
fn instances_of(name: &str, prefix: &str) -> String {
    let text = case(name);
    let (_, data) = text.split_once("DATA;").unwrap();
    let (data, _) = data.split_once("ENDSEC;").unwrap();
    data.replace('#', &format!("#{prefix}"))
}

#[test]
fn shapes_and_products_are_read_in_every_section() {
    let sound = instances_of("sound-assembly", "");
    let flawed = instances_of("edge-flipped", "900");
    let alone = findings(
        &sections(&[("AUTOMOTIVE_DESIGN", &flawed)]),
        Config::default(),
    );
    assert_eq!(alone.len(), 1);

    for first in [
        ("IFC4", "#1=IFCORGANIZATION($,'o',$,$,$);"),
        ("AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF", &sound),
    ] {
        let text = sections(&[first, ("AUTOMOTIVE_DESIGN", &flawed)]);
        let snapshot = Snapshot::of(&text, Arc::default()).for_editor();
        let found = snapshot.findings(&ReportOptions::default());
        let messages: Vec<_> = found.iter().map(|it| &it.message).collect();
        assert_eq!(messages, [&alone[0].message]);

        let mut products = snapshot.product_tree().nodes().map(|it| it.product());
        assert!(products.any(|id| id > Id(9000)));
        assert!(!renumber(&snapshot).is_empty());
    }
}

#[test]
fn the_category_rules_of_one_schema_leave_the_others_alone() {
    let product = |n: u8| {
        format!(
            "#{n}1=APPLICATION_CONTEXT('');#{n}2=PRODUCT_CONTEXT('',#{n}1,'');#{n}3=PRODUCT('p{n}','','',(#{n}2));"
        )
    };
    let text = sections(&[
        ("CONFIG_CONTROL_DESIGN", &product(1)),
        ("AUTOMOTIVE_DESIGN", &product(2)),
    ]);
    let snapshot = Snapshot::of(&text, Arc::default());

    let found = snapshot.findings(&ReportOptions::default());
    let lacking = found.iter().filter(|it| it.code == Code::CategoryMissing);
    assert_eq!(
        lacking.map(|it| it.instance).collect::<Vec<_>>(),
        [Some(Id(13))]
    );

    let is_classifiable = |id: u64| {
        let at = Span::empty(snapshot.instance(Id(id)).unwrap().name.end);
        let actions = refactorings(&snapshot, at);
        actions.iter().any(|it| it.title.starts_with("Classify"))
    };
    assert_eq!([13, 23].map(is_classifiable), [true, false]);
}

#[test]
fn fixes_write_what_the_schema_of_their_section_wants() {
    let mut shown = String::new();
    for faulty in [
        "#2=SIZE();",
        "#2=SIZE($);",
        "#2=HOOK(#3);",
        "#2=HOOK();",
        "#2=LABLE('');",
    ] {
        let text = sections(&[("A", "#1=TAG('');"), ("B", faulty)]);
        let config = Arc::new(with_schema(SCHEMAS));
        let snapshot = Snapshot::of(&text, Arc::clone(&config));
        let finding = &snapshot.findings(&ReportOptions::default())[0];

        let mended = Edit::apply_all(&text, &quick_fixes(&snapshot, finding)[0].edits);
        check_with(with_schema(SCHEMAS), &mended, expect![""]);
        let section = mended.lines().skip(10).take_while(|&it| it != "ENDSEC;");
        shown += &format!("{}\n", section.collect::<String>());
    }
    expect![[r#"
        #2=SIZE(1);
        #2=SIZE(1);
        #2=HOOK(#3);#3=LABEL('3');
        #2=HOOK(#3);#3=LABEL('3');
        #2=LABEL('');
    "#]]
    .assert_eq(&shown);
}
