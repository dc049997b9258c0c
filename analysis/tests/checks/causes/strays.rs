//! A mistyped reference does not also blame the instance that was meant.

use std::path::Path;
use std::sync::Arc;

use expect_test::expect;
use part21_analysis::rules::RuleSession;
use part21_analysis::{Code, Config, Finding, ReportOptions, Snapshot};
use part21_syntax::{Cancel, Edit};
use part21_test_support::{file, shared};

use super::{codes, fixes, names};
use crate::{check, meaning, render, with_schema};

fn with_rules(text: &str, config: &Arc<Config>) -> Vec<Finding> {
    let snapshot = Snapshot::of(text, config.clone()).for_editor();
    let rules = RuleSession::new().run(&snapshot, &Cancel::default());
    snapshot.findings(&ReportOptions {
        rules: rules.as_ref(),
        ..ReportOptions::default()
    })
}

/// Mistypes each reference in turn, and returns the new findings beside the one at the slip.
fn side_effects(text: &str, config: &Arc<Config>) -> String {
    let snapshot = Snapshot::of(text, config.clone());
    let before = with_rules(text, config);
    let is_old = |new: &Finding| {
        let mut old = before.iter();
        old.any(|old| (old.code, &old.rule, old.instance) == (new.code, &new.rule, new.instance))
    };

    let mut shown = String::new();
    for placed in snapshot.document().blocks() {
        for reference in &placed.facts().references {
            let span = reference.span().shifted(placed.start);
            let slip = Edit::replace(span, format!("{}000", reference.target));
            let mistyped = Edit::apply_all(text, &[slip]);

            let mut found = with_rules(&mistyped, config);
            found.retain(|it| !is_old(it));
            if names(&found) != "undefined-reference" {
                shown += &format!("{}\n", render(&mistyped, &found));
            }
        }
    }
    shown
}

#[test]
fn each_mistyped_reference_is_one_finding() {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/cases");
    let mut shown = String::new();
    for name in [
        "meaning/sound-solid",
        "meaning/sound-assembly",
        "categories/detail",
        "categories/plcs-part",
        "categories/plcs-mim",
    ] {
        let text = std::fs::read_to_string(cases.join(format!("{name}.stp"))).unwrap();
        shown += &side_effects(&text, &Arc::default());
    }
    assert!(shown.is_empty(), "{shown}");
}

#[test]
fn the_published_rules_blame_neither_a_slip_nor_a_cut() {
    let Some(shared) = shared() else { return };
    let config = Arc::new(with_schema(&shared.read("schemas/ap214e3.exp")));
    let solid = meaning::case("sound-solid");

    let shown = side_effects(&solid, &config);
    assert!(shown.is_empty(), "{shown}");

    let before = with_rules(&solid, &config);
    for (at, _) in solid.match_indices('=') {
        let mut found = with_rules(&solid[..at], &config);
        found.retain(|it| it.rule.is_some() && !before.contains(it));
        assert_eq!(render(&solid, &found), "");
    }
}

#[test]
fn a_rule_on_values_still_shows() {
    let config = Arc::new(with_schema(
        "SCHEMA s;
        ENTITY item; size : INTEGER;
        WHERE is_used : is_held(SELF); is_large : size > 0; END_ENTITY;
        ENTITY holder; held : item; END_ENTITY;
        FUNCTION is_held(it : item) : BOOLEAN; RETURN (SIZEOF(USEDIN(it, '')) > 0); END_FUNCTION;
        END_SCHEMA;",
    ));
    let rules = |text: &str| {
        let found = with_rules(text, &config).into_iter();
        found.filter_map(|it| it.rule).collect::<Vec<_>>().join(" ")
    };

    assert_eq!(rules(&file("S", "#1=ITEM(1);")), "item.is_used");
    let mistyped = file("S", "#1=ITEM(0);\n#2=HOLDER(#11);");
    assert_eq!(rules(&mistyped), "item.is_large");

    let cut = &mistyped[..mistyped.rfind("ENDSEC").unwrap()];
    assert_eq!(rules(&format!("{cut}#3=")), "item.is_large");
    assert_eq!(
        with_rules(&format!("{cut}#3="), &config)[1].code,
        Code::Truncated
    );
}

#[test]
fn only_the_likeliest_instance_is_excused_and_offered() {
    let data = |listed: &str| {
        format!(
            "#1=APPLICATION_CONTEXT('');\n#2=PRODUCT_CONTEXT('',#1,'');\n\
             #13=PRODUCT('a','a','',(#2));\n#24=PRODUCT('b','b','',(#2));\n\
             #30=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({listed}));"
        )
    };
    let text = |listed: &str| file("AUTOMOTIVE_DESIGN", &data(listed));

    check(
        &text("#42"),
        expect![[r#"
        10 `#13=PRODUCT` warning category-missing: product 'a' is in no category; AP214 wants each product in exactly one category named 'part', 'raw material', 'tool', 'document', 'functionality', 'conceptual product', 'alternative solution', 'requirement' or 'physically realized product' (rule restrict_product_category_for_product)
        12 `#42` error undefined-reference: #42 is not defined; did you mean #24?
    "#]],
    );
    assert_eq!(codes(&text("#13,#2")), "reference-type");
    assert_eq!(fixes(&text("#13,#42"))[0].1, text("#13,#24"));

    // A version is not what the product lacks.
    let other = data("#13") + "\n#31=PRODUCT_DEFINITION_FORMATION('','',#42);";
    let other = file("AUTOMOTIVE_DESIGN", &other);
    assert_eq!(codes(&other), "category-missing undefined-reference");
}
