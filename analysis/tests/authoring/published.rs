//! The profiles against the published schemas, and the examples of the usage guides.

use std::collections::BTreeSet;

use part21_analysis::categories::Profile;
use part21_analysis::{Code, Family, Severity, ide};
use part21_schema::Builtin;
use part21_test_support::shared;

use crate::fixture::*;

/// The strings in the first `[...]` after a heading.
fn names_after<'a>(express: &'a str, heading: &str) -> BTreeSet<&'a str> {
    let start = express.to_ascii_lowercase().find(heading).expect(heading);
    let list = express[start..]
        .split(['[', ']'])
        .skip(1)
        .step_by(2)
        .find(|list| list.contains('\''))
        .unwrap();
    list.split('\'').skip(1).step_by(2).collect()
}

#[test]
fn the_names_are_those_of_the_rules() {
    let Some(shared) = shared() else { return };
    for (builtin, stem, heading) in [
        (
            Builtin::Ap203e1,
            "ap203e1",
            "rule product_requires_product_category",
        ),
        (
            Builtin::Ap214,
            "ap214e3",
            "rule restrict_product_category_for_product",
        ),
        (
            Builtin::Ap239Mim,
            "ap239_mim",
            "rule ap239_prdi_restrict_product_category_for_product",
        ),
        (Builtin::Ap239Arm, "ap239_arm", "entity part\n"),
    ] {
        let (express, profile) = (
            shared.read(format!("schemas/{stem}.exp")).replace('\r', ""),
            Profile::of(builtin).unwrap(),
        );
        assert_eq!(
            names_after(&express, heading),
            profile.base_names.iter().copied().collect(),
            "{stem}"
        );
        if profile.is_closed {
            let all = profile
                .base_names
                .iter()
                .chain(profile.other_names)
                .copied()
                .collect();
            assert_eq!(
                names_after(&express, "rule restrict_product_category_value"),
                all
            );
        }
    }
}

#[test]
fn the_names_of_ap242_come_from_the_pdm_schema_or_from_its_rules() {
    let Some(shared) = shared() else { return };
    let express = ["ap242e3", "ap203e2"]
        .map(|stem| shared.read(format!("schemas/{stem}.exp")))
        .concat();
    let pdm = Profile::of(Builtin::Pdm).unwrap().other_names;
    for name in Profile::of(Builtin::Ap242e3).unwrap().other_names {
        assert!(
            pdm.contains(name) || express.contains(&format!("'{name}'")),
            "{name}"
        );
    }
}

fn example(name: &str, first: &str, last: &str) -> Option<String> {
    let text = shared()?.read(format!("reference/{name}.txt"));
    Some(text[text.find(first).unwrap()..text.rfind(last).unwrap() + last.len()].to_owned())
}

#[test]
fn specific_part_classification_draws_only_hints() {
    let Some(text) = example(
        "pdm-specific-part-classification",
        "ISO-10303-21;",
        "END-ISO-10303-21;",
    ) else {
        return;
    };
    assert_eq!(
        labels(&open(&text)),
        "header-value category-depth#100 category-custom-name#120"
    );
}

#[test]
fn product_type_classification_has_one_unclosed_string() {
    let Some(text) = example(
        "pdm-product-type-classification",
        "ISO-10303-21;",
        "END-ISO-10303-21;",
    ) else {
        return;
    };
    let snapshot = open(&text);
    let [finding] = &findings(&snapshot)[..] else {
        panic!("{}", labels(&snapshot))
    };
    assert_eq!(
        (finding.code, finding.severity),
        (Code::UnterminatedString, Severity::Error)
    );
    let hover = |at: &str| {
        ide::hover(&snapshot, text.find(at).unwrap() as u32 + 1)
            .unwrap()
            .contents
            .plain
    };
    assert!(hover("'detail'").contains("part › detail"));
    assert!(hover("#160, #170").contains("Fixture"));
    assert_eq!(
        labels(&apply(&snapshot, &repairs(&snapshot, finding)[0].edits)),
        ""
    );
}

#[test]
fn the_ap203_fragment_has_valid_categories() {
    let Some(data) = example("ap203e1-product-category", "#1005=", ");") else {
        return;
    };
    let mut snapshot = open(&format!("/* part21: schema=ap203e1 */\n{data}\n"));
    assert_eq!(
        labels(&snapshot),
        "undefined-reference#1005 missing-parameter#1010 missing-parameter#1010"
    );
    assert!(
        findings(&open(&data))
            .iter()
            .all(|finding| finding.code.family() != Family::Categories)
    );
    for _ in 0..3 {
        snapshot = apply(
            &snapshot,
            &repairs(&snapshot, &findings(&snapshot)[0])[0].edits,
        );
    }
    assert_eq!(labels(&snapshot), "");
}
