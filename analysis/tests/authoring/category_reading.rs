//! How instances are read into the category graph.

use std::path::PathBuf;
use std::sync::Arc;

use part21_analysis::{Config, Family, Severity, Snapshot};
use part21_test_support::file;

use crate::fixture::*;

const PIN: &str = "#1=PRODUCT('1','pin','',(#9));";

#[track_caller]
fn check(schema: &str, data: &str, expected: &str) {
    assert_eq!(labels(&open(&fragment(schema, data))), expected, "{data}");
}

#[test]
fn names_are_compared_decoded() {
    for name in [r"d\X\65tail", r"\X2\00640065\X0\tail", "det\nail"] {
        check(
            "ap203e1",
            &format!("{PIN}#2=PRODUCT_RELATED_PRODUCT_CATEGORY('{name}',$,(#1));"),
            "",
        );
    }
    let twice = graph("pdm", r"part: 1; p\X\61rt: 2");
    assert_eq!(labels(&open(&twice)), "category-duplicate#11");
}

#[test]
fn complex_instances_count() {
    let category = |name| {
        format!("{PIN}#2=(PRODUCT_CATEGORY('{name}',$)PRODUCT_RELATED_PRODUCT_CATEGORY((#1)));")
    };
    check("ap203e1", &category("detail"), "");
    check(
        "ap203e1",
        &category("gear"),
        "category-missing#1 category-name-not-allowed#2",
    );
    check(
        "ap239-arm",
        "#1=(PART()PRODUCT('',$,$));",
        "category-missing#1",
    );
}

#[test]
fn subtypes_count() {
    const EXPRESS: &str = "SCHEMA pdm_schema;
        ENTITY product; id, name : STRING; END_ENTITY;
        ENTITY fastener SUBTYPE OF (product); END_ENTITY;
        ENTITY product_category; name : STRING; description : OPTIONAL STRING; END_ENTITY;
        ENTITY product_related_product_category SUBTYPE OF (product_category);
          products : SET OF product; END_ENTITY;
        ENTITY bin SUBTYPE OF (product_related_product_category); shelf : INTEGER; END_ENTITY;
        END_SCHEMA;";
    let schemas = part21_schema::compile(EXPRESS)
        .unwrap()
        .into_iter()
        .map(|it| (Arc::new(it), PathBuf::new()));
    let config = Arc::new(Config {
        schemas: Arc::new(schemas.collect::<Vec<_>>()),
        ..Config::default()
    });
    let text = file(
        "PDM_SCHEMA",
        "#1=FASTENER('1','');#2=FASTENER('2','');#3=BIN('part',$,(#1),4);",
    );
    assert_eq!(labels(&Snapshot::of(&text, config)), "category-missing#2");
}

#[test]
fn in_the_arm_only_a_part_needs_a_category() {
    check(
        "ap239-arm",
        "#1=DOCUMENT('',$,$);#2=REQUIREMENT('',$,$);#3=PART('',$,$);",
        "category-missing#3",
    );
}

#[test]
fn the_categorization_module_gets_no_plcs_advice() {
    let data = "#1=PRODUCT_CATEGORY($,'part',$);#2=PRODUCT_CATEGORY($,'gear',$);\
                #3=PRODUCT_CATEGORY_HIERARCHY(#1,#1);";
    let found = labels(&open(&file("PRODUCT_CATEGORIZATION_ARM", data)));
    assert_eq!(found, "category-cycle#3");
}

#[test]
fn an_unknown_schema_has_a_graph_and_no_profile() {
    for encoding in ["pdm", "ap239-arm"] {
        let text = graph(encoding, "1; Part: 2; gear; 10>11; 11>10");
        let snapshot = open(&file("SHIP_ARRANGEMENT", text.split_once('\n').unwrap().1));
        assert_eq!(labels(&snapshot), "unknown-schema category-cycle#31");
        assert_eq!(snapshot.category_graph().categories[0].products.len(), 1);
    }
}

#[test]
fn an_approximate_schema_lowers_all_errors_but_a_cycle() {
    let text = graph("ap203e1", "1; gear: 1; 10>10");
    let found = findings(&open(&file(
        "CONFIG_CONTROL_DESIGN','OTHER_SCHEMA",
        text.split_once('\n').unwrap().1,
    )));
    let found: Vec<String> = found
        .iter()
        .map(|finding| format!("{} {}", finding.severity, finding.code))
        .collect();
    let expected = [
        "info approximate-schema",
        "warning category-missing",
        "warning category-name-not-allowed",
        "error category-cycle",
    ];
    assert_eq!(found, expected);
}

#[test]
fn a_draft_of_ap214_has_product_types() {
    let data = format!(
        "#8=APPLICATION_CONTEXT('');#9=PRODUCT_CONTEXT('',#8,'');\
         {PIN}#2=PRODUCT_TYPE('part',$,(#1));"
    );
    assert!(!labels(&open(&file("AUTOMOTIVE_DESIGN_CC2", &data))).contains("category-"));
}

/// Typing a statement gives no category finding that is there neither before nor after.
#[test]
fn a_half_typed_statement_gives_no_category_finding_of_its_own() {
    let mut failures = Vec::new();
    for (profile, items, statement) in [
        (
            "ap203e1",
            "1",
            "#40=PRODUCT_RELATED_PRODUCT_CATEGORY('detail',$,(#1));",
        ),
        (
            "ap214",
            "1",
            "#40=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#1));",
        ),
        (
            "pdm",
            "part: 1",
            "#40=PRODUCT_RELATED_PRODUCT_CATEGORY('tool',$,(#1));",
        ),
        (
            "pdm",
            "part: 1; detail: 1",
            "#40=PRODUCT_CATEGORY_RELATIONSHIP('','',#10,#11);",
        ),
        (
            "pdm",
            "part: 1; detail: 1; 10>11",
            "#40=PRODUCT_CATEGORY_RELATIONSHIP('','',#10,#110);",
        ),
        (
            "ap239-arm",
            "1; part",
            "#40=PRODUCT_CATEGORY_ASSIGNMENT(#10,(#1));",
        ),
    ] {
        let text = graph(profile, items);
        let about_categories = |typed: &str| -> Vec<String> {
            let found = findings(&open(&format!(
                "{text}{typed}\n#41=ORGANIZATION($,'a','');\n"
            )));
            found
                .iter()
                .filter(|finding| finding.code.family() == Family::Categories)
                .map(label)
                .collect()
        };
        let usual = [about_categories(""), about_categories(statement)].concat();
        for typed in (1..statement.len()).map(|len| &statement[..len]) {
            let extra = about_categories(typed)
                .into_iter()
                .filter(|found| !usual.contains(found));
            failures.extend(extra.map(|found| format!("{found} at {typed}")));
        }
    }
    assert_none(&failures);
}

#[test]
fn one_slip_in_a_category_gives_one_finding() {
    for category in [
        "#2=PRODUCT_RELATED_PRODUCT_CATEGORY('detail,$,(#1));",
        "#2=PRODUCT_RELATED_PRODUCT_CATEGORY(detail,$,(#1));",
        "#2=PRODUCT_RELATED_PRODUCT_CATEGORY(,$,(#1));",
        "#2=PRODUCT_RELATED_PRODUCT_CATEGORY($,$,(#1));",
        "#2=PRODUCT_RELATED_PRODUCT_CATEGORY('detail',(#1));",
        "#2=PRODUCT_RELATED_PRODUCT_CATEGORY('detail',$,#1);",
        "#2=PRODUCT_RELATED_PRODUCT_CATEGORY('detail',$,(#1);",
        "#2=PRODUCT_RELATED_PRODUCT_CATEGORY('detail',$,(#1,));",
        "#2=PRODUCT_RELATED_PRODUCT_CATEGROY('detail',$,(#1));",
        "#2=PRODUCT_CATEGORY('detail',$,(#1));",
        "#1=PRODUCT_RELATED_PRODUCT_CATEGORY('detail',$,(#1));",
        "PRODUCT_RELATED_PRODUCT_CATEGORY('detail',$,(#1));",
    ] {
        let found = findings(&open(&fragment("ap203e1", &format!("{PIN}\n{category}"))));
        assert!(
            matches!(&found[..], [one] if one.severity <= Severity::Warning),
            "{category}: {found:#?}"
        );
    }
}
