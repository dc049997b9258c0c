//! What holds for the category checks together.
//! The cases of each code are beside its handler, in `src/handlers`.

use expect_test::expect;
use part21_analysis::{Snapshot, Target};

use crate::fixture::*;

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
          product #1 is in no category; PLCS (AP239 ARM) wants each Part assigned to exactly one of 'part', 'raw material' or 'tool' (rule Part.WR1)
        warning category-conflict at #2=PART
          product #2 is in 'part' (#10) and 'tool' (#11); PLCS (AP239 ARM) wants each Part assigned to exactly one of 'part', 'raw material' or 'tool' (rule Part.WR1)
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
