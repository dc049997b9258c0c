//! Which category findings each profile gives.

use std::collections::BTreeSet;

use expect_test::expect;
use part21_analysis::{Code, Family, Severity, Snapshot, Target};

use crate::fixture::*;

/// A code, the profiles that have it, a graph that gives it on an instance, and a near one that does not.
/// `BASE` and `RIVAL` are two names of which the profile allows a product only one.
const CASES: &[(&str, &str, &str, u64, &str)] = &[
    (
        "category-name-not-allowed",
        "ap203e1",
        "BASE: 1; oil filter: 1",
        11,
        "BASE: 1; oil filter; 11>10; sheared: 1",
    ),
    (
        "category-missing",
        "ap203e1 pdm ap214 ap239-arm ap239-mim",
        "BASE: 1; 2",
        2,
        "BASE: 1 2",
    ),
    (
        "category-missing",
        "ap203e1 ap214 ap239-arm ap239-mim",
        "BASE; cast: 1; 10>11",
        1,
        "BASE: 1; cast: 1; 10>11",
    ),
    (
        "category-conflict",
        "ap203e1 pdm ap214 ap239-arm ap239-mim",
        "BASE: 1; RIVAL: 1",
        1,
        "BASE: 1; RIVAL: 2",
    ),
    (
        "category-conflict",
        "ap203e1 ap214 ap239-mim",
        "BASE: 1; BASE: 1",
        1,
        "BASE: 1; BASE: 2",
    ),
    (
        "category-conflict",
        "ap203e1 pdm ap239-mim",
        "detail: 1; assembly: 1",
        1,
        "detail: 1; cast: 1",
    ),
    (
        "category-conflict",
        "pdm ap239-mim",
        "standard: 1; document: 1",
        1,
        "module: 1; document: 1",
    ),
    (
        "category-cycle",
        "all",
        "BASE: 1; a; b; 10>11; 11>12; 12>10",
        32,
        "BASE: 1; a; b; 10>11; 11>12; 10>12",
    ),
    (
        "category-cycle",
        "all",
        "BASE: 1; 10>10",
        30,
        "BASE: 1; a; 11>10; 11>10",
    ),
    ("category-name-typo", OPEN, "Part: 1", 10, "part: 1"),
    (
        "category-name-typo",
        OPEN,
        "raw_material: 1",
        10,
        "raw casting: 1",
    ),
    ("category-name-typo", OPEN, "docmuent: 1", 10, "pool: 1"),
    (
        "category-name-typo",
        OPEN,
        "documnetz: 1",
        10,
        "documentation: 1",
    ),
    (
        "category-duplicate",
        "pdm",
        "BASE: 1; BASE: 2",
        11,
        "BASE: 1; RIVAL: 2",
    ),
    (
        "category-not-in-parent",
        "pdm",
        "part: 1; detail: 1 2; 10>11",
        2,
        "part: 1 2; detail: 1 2; 10>11",
    ),
    (
        "category-not-in-parent",
        "pdm",
        "part: 1; a; b: 2; 10>11; 11>12",
        2,
        "part; a; b: 2; 10>11; 11>12",
    ),
    (
        "category-not-in-parent",
        "pdm",
        "part: 1; a: 1 2; b: 2; 10>11; 11>12",
        2,
        "document: 1; detail: 2; 10>11",
    ),
    (
        "category-part-missing",
        "pdm",
        "standard: 1",
        1,
        "part; standard: 1; 10>11",
    ),
    (
        "category-part-missing",
        "pdm",
        "part: 2; assembly: 1",
        1,
        "part: 1; assembly: 1",
    ),
    (
        "category-unattached",
        "pdm",
        "part: 1; spare part: 1",
        11,
        "module: 1; a; spare part: 1; 10>11; 11>12",
    ),
    (
        "category-misplaced",
        "pdm",
        "part: 1; detail: 1; 11>10",
        30,
        "standard: 1; detail: 1; 11>10",
    ),
    (
        "category-misplaced",
        "pdm",
        "spare part: 1; a; detail: 1; 10>11; 11>12",
        31,
        "a; part: 1; 10>11",
    ),
    (
        "category-empty-leaf",
        "pdm ap203e1",
        "detail: 1; part",
        11,
        "detail: 1; part; 11>10",
    ),
    (
        "category-detail-has-components",
        "pdm ap203e1",
        "detail: 1 2; 1 has 2",
        1,
        "assembly: 1 3; detail: 2; 1 has 2",
    ),
    (
        "category-depth",
        "pdm",
        "part; a; b: 1; c: 1; 10>11; 11>12; 11>13",
        12,
        "part; a: 1; b: 1; 10>11; 10>12",
    ),
    (
        "category-custom-name",
        "pdm",
        "oil filter: 1",
        10,
        "prototype part: 1",
    ),
    (
        "plcs-category-too-specific",
        "ap239-arm",
        "part: 1; oil filter: 1",
        11,
        "part: 1; requirement",
    ),
];

const OPEN: &str = "pdm ap214 ap242 ap239-arm ap239-mim";

/// A code, an ARM instance #1 that gives it, and near ones that do not.
const PLCS_CASES: &[(&str, &str, &[&str])] = &[
    (
        "plcs-role-not-ignored",
        "IDENTIFICATION_ASSIGNMENT('7','part number',$,(#2))",
        &[
            "IDENTIFICATION_ASSIGNMENT('7','/IGNORE',$,(#2))",
            "IDENTIFICATION_ASSIGNMENT('7','',$,(#2))",
        ],
    ),
    (
        "plcs-explicit-id",
        "DOCUMENT('D-1',$,$)",
        &["DOCUMENT('/IGNORE','manual',$)", "DOCUMENT('',$,$)"],
    ),
];

fn instances_with(code: &str, profile: &str, items: &str, follows_pdm: bool) -> Vec<u64> {
    let (base, rival) = match profile {
        "ap203e1" => ("detail", "assembly"),
        "ap239-arm" => ("part", "tool"),
        _ => ("part", "document"),
    };
    let text = graph(
        profile,
        &items.replace("BASE", base).replace("RIVAL", rival),
    );
    let found = findings(&Snapshot::of(&text, settings(follows_pdm, &[])));
    assert!(
        found
            .iter()
            .all(|finding| finding.code.family() == Family::Categories),
        "{found:?}"
    );
    found
        .iter()
        .filter(|finding| finding.code.name() == code)
        .map(|finding| finding.instance.unwrap().0)
        .collect()
}

#[test]
fn each_code_fires_in_its_profiles_only() {
    for &(code, profiles, firing, instance, near) in CASES {
        for profile in PROFILES {
            let has_it = profiles == "all" || profiles.split(' ').any(|name| name == profile);
            let expected = Vec::from_iter(has_it.then_some(instance));
            assert_eq!(
                instances_with(code, profile, firing, false),
                expected,
                "{code} in {profile}: {firing}"
            );
            assert_eq!(
                instances_with(code, profile, near, false),
                [0; 0],
                "{code} in {profile}: {near}"
            );
        }
    }
}

#[test]
fn the_pdm_recommendations_apply_to_other_aim_schemas_on_request() {
    for &(code, _, firing, instance, near) in CASES
        .iter()
        .filter(|case| matches!(case.1, "pdm" | "pdm ap203e1"))
    {
        for profile in ["ap203e1", "ap214", "ap242", "ap239-mim"] {
            // In the first the name is an error already; in the second, to follow the advice would be one.
            let is_moot = (profile, code) == ("ap203e1", "category-custom-name")
                || (profile == "ap239-mim" && firing == "part: 1; detail: 1 2; 10>11");
            if !is_moot {
                assert_eq!(
                    instances_with(code, profile, firing, true),
                    [instance],
                    "{code} in {profile}: {firing}"
                );
            }
            assert_eq!(
                instances_with(code, profile, near, true),
                [0; 0],
                "{code} in {profile}: {near}"
            );
        }
        assert_eq!(
            instances_with(code, "ap239-arm", firing, true),
            [0; 0],
            "{code}"
        );
    }
}

#[test]
fn plcs_conventions() {
    let check = |schema, record| {
        labels(&open(&fragment(
            schema,
            &format!("#1={record};#2=DOCUMENT('',$,$);"),
        )))
    };
    for (code, firing, near) in PLCS_CASES {
        assert_eq!(check("ap239-arm", firing), format!("{code}#1"));
        near.iter()
            .for_each(|near| assert_eq!(check("ap239-arm", near), "", "{near}"));
        for profile in PROFILES
            .into_iter()
            .filter(|&profile| profile != "ap239-arm")
        {
            assert!(!check(profile, firing).contains("plcs-"), "{profile}");
        }
    }
}

#[test]
fn the_cases_cover_every_code() {
    let tested: BTreeSet<&str> = CASES
        .iter()
        .map(|case| case.0)
        .chain(PLCS_CASES.iter().map(|case| case.0))
        .collect();
    let codes = Code::ALL
        .iter()
        .filter(|code| code.family() == Family::Categories);
    assert_eq!(tested, codes.map(|code| code.name()).collect());
}

#[test]
fn a_broken_rule_on_products_is_an_error_only_in_ap203e1() {
    for profile in PROFILES.into_iter().filter(|&profile| profile != "ap242") {
        let expected = if profile == "ap203e1" {
            Severity::Error
        } else {
            Severity::Warning
        };
        let found = findings(&open(&graph(
            profile,
            "1; detail: 2; assembly: 2; part: 2; tool: 2",
        )));
        let severity = |code| {
            found
                .iter()
                .find(|finding| finding.code == code)
                .unwrap()
                .severity
        };
        assert_eq!(
            [Code::CategoryMissing, Code::CategoryConflict].map(severity),
            [expected; 2],
            "{profile}"
        );
    }
}

#[test]
fn agreed_names() {
    let agreed = [
        ("oil filter", Some("part")),
        ("cartridge", Some("oil filter")),
        ("licence", None),
    ];
    for (profile, items, expected) in [
        ("pdm", "part: 1; oil filter: 1; 10>11", ""),
        ("pdm", "licence: 1", ""),
        ("pdm", "part: 1; oil filter: 1", "category-unattached#11"),
        (
            "pdm",
            "part: 1; Oil_Filter: 1; 10>11",
            "category-name-typo#11",
        ),
        (
            "pdm",
            "part; cartridge; oil filter: 1; 10>11; 11>12",
            "category-depth#12 category-misplaced#31",
        ),
        (
            "ap203e1",
            "detail: 1; oil filter: 1",
            "category-name-not-allowed#11",
        ),
        ("ap203e1", "detail: 1; oil filter; 11>10", ""),
        ("ap214", "oil filter: 1", "category-missing#1"),
    ] {
        assert_eq!(
            labels(&Snapshot::of(
                &graph(profile, items),
                settings(false, &agreed)
            )),
            expected,
            "{items}"
        );
    }
}

#[test]
fn messages_and_related_information() {
    let mut shown = String::new();
    for (profile, items) in [
        (
            "ap203e1",
            "1; Machined: 2; gear: 2; detail: 2 3; detail: 3; part; 2 has 3",
        ),
        ("ap214", "detail: 1; Tool; a; 11>12; 12>11"),
        ("ap239-arm", "1; part: 2; tool: 2; oil filter: 2"),
        ("ap239-mim", "1"),
        ("pdm", "1; detail: 2; assembly: 2"),
        (
            "pdm",
            "part: 1; detail: 1 2; gear: 2; part: 3; 10>11; 11>12; 11>13",
        ),
    ] {
        let snapshot = open(&graph(profile, items));
        for finding in findings(&snapshot) {
            let place = snapshot.buffer().slice(finding.span);
            shown += &format!(
                "{} {} at {place}\n  {}\n",
                finding.severity, finding.code, finding.message
            );
            for related in &finding.related {
                let Target::Span(span) = related.target else {
                    panic!("{related:?}")
                };
                shown += &format!(
                    "    {}: {}\n",
                    snapshot.buffer().slice(span),
                    related.message
                );
            }
        }
    }
    expect![[r#"
        error category-missing at #1=PRODUCT
          product 'p1' is in no category; AP203 edition 1 wants each product in exactly one category named 'detail', 'assembly', 'inseparable_assembly' or 'customer_furnished_equipment' (rule product_requires_product_category)
        info category-detail-has-components at #2=PRODUCT
          product 'p2' is a 'detail', which has no components, but #55 gives it one; a part with components is an 'assembly'
            #12: 'detail' lists #2
            #55: #2 is the parent here
        error category-conflict at #3=PRODUCT
          product 'p3' is in 'detail' (#12) and 'detail' (#13); AP203 edition 1 wants each product in exactly one category named 'detail', 'assembly', 'inseparable_assembly' or 'customer_furnished_equipment' (rule product_requires_product_category)
            #12: 'detail' lists #3
            #13: 'detail' lists #3
        error category-name-not-allowed at 'Machined'
          'Machined' is not one of the 14 names that AP203 edition 1 allows for a category that lists products (rule restrict_product_category_value); did you mean 'machined'?
        error category-name-not-allowed at 'gear'
          'gear' is not one of the 14 names that AP203 edition 1 allows for a category that lists products (rule restrict_product_category_value). Use 'detail', 'assembly', 'inseparable_assembly', 'customer_furnished_equipment' or a process such as 'machined', and put any other name on a plain PRODUCT_CATEGORY above it
        info category-empty-leaf at 'part'
          'part' classifies nothing: a plain PRODUCT_CATEGORY cannot list products, and this one has no sub-category that does
        warning category-missing at #1=PRODUCT
          product 'p1' is only in 'detail' (#10); AP214 wants each product in exactly one category named 'part', 'raw material', 'tool', 'document', 'functionality', 'conceptual product', 'alternative solution', 'requirement' or 'physically realized product' (rule restrict_product_category_for_product)
            #10: 'detail' lists #1
        warning category-name-typo at 'Tool'
          'Tool' looks like a slip for 'tool'; readers match category names exactly, case included
        error category-cycle at #31=PRODUCT_CATEGORY_RELATIONSHIP
          this relationship closes a cycle: Tool › a › Tool; a category cannot be its own sub-category
            #30: Tool › a
        warning category-missing at #1=PART
          product 'p1' is in no category; PLCS (AP239 ARM) wants each Part assigned to exactly one of 'part', 'raw material' or 'tool' (rule Part.WR1)
        warning category-conflict at #2=PART
          product 'p2' is in 'part' (#10) and 'tool' (#11); PLCS (AP239 ARM) wants each Part assigned to exactly one of 'part', 'raw material' or 'tool' (rule Part.WR1)
            #10: 'part' lists #2
            #11: 'tool' lists #2
        info plcs-category-too-specific at 'oil filter'
          'oil filter' is no kind of Product. In PLCS, categories only tell kinds such as 'part', 'document' and 'requirement' apart; a finer type belongs in a Classification_assignment to an External_class
        warning category-missing at #1=PRODUCT
          product 'p1' is in no category; PLCS (AP239 MIM) wants each product in exactly one category named 'part', 'detail', 'assembly', 'standard', 'document', 'tool', 'raw material', 'spare part', 'prototype part' or 20 more (rule ap239_prdi_restrict_product_category_for_product)
        warning category-missing at #1=PRODUCT
          product 'p1' is in no category; the PDM Schema wants each product in a PRODUCT_RELATED_PRODUCT_CATEGORY such as 'part' or 'document' (rule product_requires_category)
        warning category-conflict at #2=PRODUCT
          product 'p2' is in 'detail' (#10) and 'assembly' (#11), but cannot be both: a detail has no components, and an assembly is made of them
            #10: 'detail' lists #2
            #11: 'assembly' lists #2
        info category-part-missing at #2=PRODUCT
          product 'p2' is in 'detail' (#10), but in no 'part'; the PDM usage guide recommends listing every part in 'part', with 'detail' as a sub-category
            #10: 'detail' lists #2
        info category-unattached at 'detail'
          'detail' is under no basic category such as 'part' or 'document'; the PDM usage guide recommends relating every other category to one of those
        info category-unattached at 'assembly'
          'assembly' is under no basic category such as 'part' or 'document'; the PDM usage guide recommends relating every other category to one of those
        info category-not-in-parent at #2=PRODUCT
          product 'p2' is in 'detail' (#11), but not in 'part' (#10) above it; the PDM usage guide recommends listing it there too, for readers that ignore the hierarchy
            #11: 'detail' lists #2
            #10: 'part' does not list #2
        info category-not-in-parent at #3=PRODUCT
          product 'p3' is in 'part' (#13), but not in 'detail' (#11) above it; the PDM usage guide recommends listing it there too, for readers that ignore the hierarchy
            #13: 'part' lists #3
            #11: 'detail' does not list #3
        hint category-depth at 'gear'
          'gear' is on a third level; the PDM usage guide asks readers to support only two, so some may ignore it and all below it
        hint category-custom-name at 'gear'
          'gear' is not among the PDM Schema's recommended names, so it means something only to partners who agree on it; if yours do, list it under [categories.agreed] in part21.toml
        warning category-duplicate at 'part'
          'part' already exists as #10; the PDM usage guide wants one instance of each category, listing all its products
            #10: the first 'part'
        info category-misplaced at #32=PRODUCT_CATEGORY_RELATIONSHIP
          'detail' (level 2) is above the more general 'part' (level 1); in a relationship the general category comes first, then its sub-category
            #11: 'detail' is of level 2
            #13: 'part' is of level 1
    "#]].assert_eq(&shown);
}
