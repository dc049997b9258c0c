use std::sync::Arc;

use expect_test::expect;
use part21_analysis::{Config, Settings, Snapshot};
use part21_test_support::{file, file_with_schemas};

use crate::{check, check_with, with_schema};

fn chosen(text: &str, config: Config) -> String {
    let snapshot = Snapshot::of(text, Arc::new(config));
    let dialect = snapshot.dialect();
    let title = dialect.known_schema().map_or("none", |known| known.title());
    let near = if dialect.is_approximate() {
        "near "
    } else {
        ""
    };
    let profile = dialect
        .profile()
        .map_or("no profile", |profile| profile.name);
    format!("{near}{title}, {profile}")
}

#[test]
fn spellings() {
    let names = [
        "'automotive_design { 1 0 10303 214 1 1 1 1 }'",
        "' CONFIG_CONTROL_DESIGN '",
        "'AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF. {1 0 10303 442 1 1 4 }'",
        "'AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF{1 0 10303 442 3 1 4}'",
        "'AP242_MANAGED_MODEL_BASED_3D_\nENGINEERING_MIM_LF { 1 0 10303 442 9 1 4 }'",
        "'AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF'",
        "'PDM_SCHEMA {1.2}'",
        "'Product_categorization_arm'",
        "'IFC4X3'",
        "'AUTOMOTIVE_DESIGN_CC2 { 1 2 10303 214 -1 1 5 4 }'",
        "'CONFIGURATION_CONTROL_3D_DESIGN_ED2_MIM_LF'",
        "'IFC2X3_FINAL'",
        "'SHAPE_APPEARANCE_LAYER_MIM','CONFIG_CONTROL_DESIGN'",
        "'SHIP_STRUCTURES'",
    ];

    let mut table = String::new();
    for written in names {
        let schemas: Vec<&str> = written.split(',').map(|it| it.trim_matches('\'')).collect();
        let schema = chosen(&file_with_schemas(&schemas, ""), Config::default());
        table += &format!("{written:?}: {schema}\n");
    }

    expect![[r#"
        "'automotive_design { 1 0 10303 214 1 1 1 1 }'": AP214 edition 3, ap214
        "' CONFIG_CONTROL_DESIGN '": AP203 edition 1, ap203e1
        "'AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF. {1 0 10303 442 1 1 4 }'": AP242 edition 1, ap242
        "'AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF{1 0 10303 442 3 1 4}'": AP242 edition 2, ap242
        "'AP242_MANAGED_MODEL_BASED_3D_\nENGINEERING_MIM_LF { 1 0 10303 442 9 1 4 }'": near AP242 edition 4, ap242
        "'AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF'": AP242 edition 4, ap242
        "'PDM_SCHEMA {1.2}'": PDM Schema 1.2, pdm
        "'Product_categorization_arm'": Product categorization ARM, iso-1016
        "'IFC4X3'": IFC4X3 ADD2, no profile
        "'AUTOMOTIVE_DESIGN_CC2 { 1 2 10303 214 -1 1 5 4 }'": near AP214 edition 3, ap214
        "'CONFIGURATION_CONTROL_3D_DESIGN_ED2_MIM_LF'": near AP203 edition 2, ap242
        "'IFC2X3_FINAL'": near IFC2X3, no profile
        "'SHAPE_APPEARANCE_LAYER_MIM','CONFIG_CONTROL_DESIGN'": near AP203 edition 1, ap203e1
        "'SHIP_STRUCTURES'": none, no profile
    "#]]
    .assert_eq(&table);
}

#[test]
fn of_several_schemas_the_best_fit_is_used() {
    let both = &["CONFIG_CONTROL_DESIGN", "AUTOMOTIVE_DESIGN"];
    assert_eq!(
        chosen(
            &file_with_schemas(both, "#1=CARTESIAN_POINT('',(0.));"),
            Config::default()
        ),
        "AP203 edition 1, ap203e1"
    );
    let mixed = file_with_schemas(
        both,
        "#1=COLOUR_RGB('',0.,0.,0.);\n\
             #2=COLOUR_RGB('',1.,0.,0.);\n\
             #3=APPLICATION_CONTEXT('');\n\
             #4=MECHANICAL_CONTEXT('',#3,'mechanical');",
    );
    assert_eq!(chosen(&mixed, Config::default()), "AP214 edition 3, ap214");
    check(&mixed, expect![""]);
}

#[test]
fn an_approximate_schema_gives_no_error_and_no_flood() {
    let data = "#1=DRAFT_THING();\n\
             #2=OTHER_DRAFT_THING();\n\
             #3=CARTESIAN_PIONT('',(0.));\n\
             #4=CARTESIAN_POINT(1,(0.));\n\
             #5=CARTESIAN_POINT(2,(0.));\n\
             #6=APPLICATION_CONTEXT('');\n\
             #7=MECHANICAL_CONTEXT('',#6,'mechanical');\n\
             #8=VERTEX_POINT('',#99);";
    check(
        &file("AUTOMOTIVE_DESIGN_CC2", data),
        expect![[r#"
        5 `'AUTOMOTIVE_DESIGN_CC2'` info approximate-schema: schema 'AUTOMOTIVE_DESIGN_CC2' is not known; the file is checked against AP214 edition 3, with schema errors lowered to warnings
        8 `DRAFT_THING` warning unknown-entity: DRAFT_THING is not an entity of AP214 edition 3 (and 1 more like it)
        10 `CARTESIAN_PIONT` warning unknown-entity: CARTESIAN_PIONT is not an entity of AP214 edition 3; did you mean CARTESIAN_POINT?
        11 `1` warning attribute-type: CARTESIAN_POINT.name expects a LABEL (a STRING), but has the integer 1 (and 1 more like it)
        15 `#99` error undefined-reference: #99 is not defined
    "#]],
    );
}

#[test]
fn an_unknown_schema_leaves_the_other_checks_on() {
    check(
        &file("AUTOMOTIVE_DESING", "#1=ANYTHING(#2);"),
        expect![[r#"
        5 `'AUTOMOTIVE_DESING'` warning unknown-schema: schema 'AUTOMOTIVE_DESING' is not known, so entities and their attributes are not checked; did you mean AUTOMOTIVE_DESIGN?
        8 `#2` error undefined-reference: #2 is not defined
    "#]],
    );
    check(
        &file("", "#1=ANYTHING();"),
        expect![[r#"
        5 `FILE_SCHEMA` warning unknown-schema: FILE_SCHEMA names no schema, so entities and their attributes are not checked
    "#]],
    );
}

#[test]
fn the_flag_ranks_above_the_directive_the_header_and_the_setting() {
    let config = |schema: &str, forced: Option<&str>| Config {
        settings: Settings {
            schema: Some(schema.into()),
            forced_schema: forced.map(Into::into),
            ..Settings::default()
        },
        ..Config::default()
    };
    let named = file("IFC4", "");
    let marked = format!("/* part21: schema=pdm */ {named}");
    assert!(chosen("#1=A();", config("ap203e1", None)).starts_with("AP203 edition 1"));
    assert!(chosen(&named, config("ap203e1", None)).starts_with("IFC4"));
    assert!(chosen(&marked, config("ap203e1", None)).starts_with("PDM"));
    assert!(chosen(&marked, config("ap203e1", Some("ap214"))).starts_with("AP214"));
}

#[test]
fn a_users_schema_wins_over_the_built_in_one() {
    let config = with_schema("SCHEMA automotive_design; ENTITY mine; END_ENTITY; END_SCHEMA;");
    check_with(
        config,
        &file(
            "AUTOMOTIVE_DESIGN",
            "#1=MINE();\n#2=CARTESIAN_POINT('',(0.));",
        ),
        expect![[r#"
        9 `CARTESIAN_POINT` error unknown-entity: CARTESIAN_POINT is not an entity of AP214 edition 3
    "#]],
    );
}

#[test]
fn what_there_is_to_fetch() {
    const AP242: &str = "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF";
    let to_fetch = |name: &str, supplied: &str| {
        let express = format!("SCHEMA {supplied}; END_SCHEMA;");
        let schema = part21_schema::compile(&express).unwrap().remove(0);
        let config = Config {
            schemas: Arc::new(vec![(Arc::new(schema), "a.exp".into())]),
            ..Config::default()
        };
        let snapshot = Snapshot::of(&file(name, ""), Arc::new(config));
        snapshot.dialect().schema_to_fetch()
    };

    let edition_1 = format!("{AP242} {{1 0 10303 442 1 1 4}}");
    for (name, fetched, brings) in [
        ("AUTOMOTIVE_DESIGN", "ap214", "AUTOMOTIVE_DESIGN"),
        ("AUTOMOTIVE_DESIGN_CC2", "ap214", "AUTOMOTIVE_DESIGN"),
        (AP242, "ap242e4", AP242),
        (&edition_1, "ap242e1", AP242),
        ("IFC4X3", "ifc4x3", "IFC4X3_ADD2"),
        ("INTEGRATED_CNC_SCHEMA", "ap238", "INTEGRATED_CNC_SCHEMA"),
    ] {
        assert_eq!(to_fetch(name, "other"), Some(fetched));
        assert_eq!(to_fetch(name, brings), None, "{name}");
    }
    for name in ["SHIP_STRUCTURES", "PRODUCT_CATEGORIZATION_ARM", "OTHER"] {
        assert_eq!(to_fetch(name, "other"), None);
    }
}
