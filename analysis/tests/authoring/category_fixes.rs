//! The fixes for category findings, and "Classify as…".

use std::collections::BTreeSet;

use expect_test::{Expect, expect};
use part21_analysis::edits::{Action, refactorings};
use part21_analysis::{Code, Family, Finding, Snapshot};
use part21_syntax::Id;

use crate::fixture::*;

const AGREED: [(&str, Option<&str>); 3] = [
    ("oil filter", Some("part")),
    ("shim", Some("detail")),
    ("licence", None),
];

/// What is wrong with the result of an action, which is meant to mend `finding`.
fn objection(before: &Snapshot, finding: Option<&Finding>, action: &Action) -> Option<String> {
    let after = apply(before, &action.edits);
    let mut wrong = new_faults(before, &after);
    // A knot of several cycles is reported one cycle at a time, and a duplicate on the later instance.
    let count = |snapshot, code| {
        findings(snapshot)
            .iter()
            .filter(|found| found.code == code)
            .count()
    };
    wrong.retain(|found| match found.code {
        Code::CategoryCycle if finding.is_some_and(|finding| finding.code == found.code) => false,
        Code::CategoryCycle | Code::CategoryDuplicate => {
            count(&after, found.code) > count(before, found.code)
        }
        _ => true,
    });
    wrong.extend(
        findings(&after)
            .into_iter()
            .filter(|found| finding.is_some_and(|it| label(it) == label(found))),
    );
    let wrong: Vec<String> = wrong.iter().map(label).collect();
    (!wrong.is_empty()).then(|| {
        format!(
            "{wrong:?} after {}in {}",
            show(before, action),
            before.buffer().text()
        )
    })
}

#[track_caller]
fn check(code: &str, cases: &[(&str, &str)], expected: Expect) {
    let mut shown = String::new();
    for (profile, items) in cases {
        let snapshot = open(&graph(profile, items));
        let finding = findings(&snapshot)
            .into_iter()
            .find(|finding| finding.code.name() == code)
            .expect(items);
        shown += &format!("== {profile}: {items}\n");
        for action in repairs(&snapshot, &finding) {
            assert_none(objection(&snapshot, Some(&finding), &action).as_slice());
            shown += &show(&snapshot, &action);
        }
    }
    expected.assert_eq(
        &shown
            .replace("PRODUCT_RELATED_PRODUCT_CATEGORY", "RELATED")
            .replace("PRODUCT_", ""),
    );
}

#[test]
fn name_not_allowed() {
    let cases = [
        "Detail: 1",
        "part: 1; detail: 1 2",
        "gear: 1; detail: 1 2; part; 12>11",
    ]
    .map(|it| ("ap203e1", it));
    check(
        "category-name-not-allowed",
        &cases,
        expect![[r#"
        == ap203e1: Detail: 1
        Change to 'detail'
          - #10=RELATED('Detail',$,(#1));
          + #10=RELATED('detail',$,(#1));
        Make it a plain category above the product's default one
          - #10=RELATED('Detail',$,(#1));
          + #10=CATEGORY('Detail',$);
          + #11=RELATED('detail',$,(#1));
          + #12=CATEGORY_RELATIONSHIP('','',#10,#11);
        == ap203e1: part: 1; detail: 1 2
        Make it a plain category above the product's default one
          - #10=RELATED('part',$,(#1));
          + #10=CATEGORY('part',$);
          + #12=CATEGORY_RELATIONSHIP('','',#10,#11);
        == ap203e1: gear: 1; detail: 1 2; part; 12>11
        Make it a plain category above the product's default one
          - #10=RELATED('gear',$,(#1));
          - #11=RELATED('detail',$,(#1,#2));
          + #10=CATEGORY('gear',$);
          + #31=RELATED('detail',$,(#1));
          + #32=CATEGORY_RELATIONSHIP('','',#10,#31);
          + #33=CATEGORY_RELATIONSHIP('','',#12,#31);
          + #11=RELATED('detail',$,(#2));
    "#]],
    );
}

#[test]
fn missing() {
    let cases = [
        ("ap203e1", "1; detail: 2; 1 has 2"),
        ("ap214", "detail: 1"),
        ("ap239-arm", "1; part: 2; tool"),
    ];
    check(
        "category-missing",
        &cases,
        expect![[r#"
            == ap203e1: 1; detail: 2; 1 has 2
            Add it to a new category 'assembly'
              + #56=RELATED('assembly',$,(#1));
              + #57=CATEGORY('part',$);
              + #58=CATEGORY_RELATIONSHIP('','',#57,#56);
            Add it to 'detail' (#10)
              - #10=RELATED('detail',$,(#2));
              + #56=CATEGORY('part',$);
              + #57=CATEGORY_RELATIONSHIP('','',#56,#10);
              + #10=RELATED('detail',$,(#2,#1));
            Add it to a new category 'inseparable_assembly'
              + #56=RELATED('inseparable_assembly',$,(#1));
              + #57=CATEGORY('part',$);
              + #58=CATEGORY_RELATIONSHIP('','',#57,#56);
            Add it to a new category 'customer_furnished_equipment'
              + #56=RELATED('customer_furnished_equipment',$,(#1));
              + #57=CATEGORY('part',$);
              + #58=CATEGORY_RELATIONSHIP('','',#57,#56);
            == ap214: detail: 1
            Add it to a new category 'part'
              + #11=RELATED('part',$,(#1));
              + #12=CATEGORY_RELATIONSHIP('','',#11,#10);
            Add it to a new category 'raw material'
              + #11=RELATED('raw material',$,(#1));
            Add it to a new category 'tool'
              + #11=RELATED('tool',$,(#1));
            Add it to a new category 'functionality'
              + #11=RELATED('functionality',$,(#1));
            == ap239-arm: 1; part: 2; tool
            Add it to 'part' (#10)
              - #20=CATEGORY_ASSIGNMENT(#10,(#2));
              + #20=CATEGORY_ASSIGNMENT(#10,(#2,#1));
            Add it to 'tool' (#11)
              + #21=CATEGORY_ASSIGNMENT(#11,(#1));
            Add it to a new category 'raw material'
              + #21=CATEGORY($,'raw material',$);
              + #22=CATEGORY_ASSIGNMENT(#21,(#1));
        "#]],
    );
}

#[test]
fn conflict() {
    let cases = [
        ("ap203e1", "detail: 1 2; detail: 1"),
        ("pdm", "part: 1; detail: 1; document: 1; 10>11"),
        ("ap239-arm", "part: 1 2; tool: 1"),
    ];
    check(
        "category-conflict",
        &cases,
        expect![[r#"
            == ap203e1: detail: 1 2; detail: 1
            Remove it from 'detail' (#11)
              - #11=RELATED('detail',$,(#1));
            Remove it from 'detail' (#10)
              - #10=RELATED('detail',$,(#1,#2));
              + #10=RELATED('detail',$,(#2));
            == pdm: part: 1; detail: 1; document: 1; 10>11
            Remove it from 'document' (#12)
              - #12=RELATED('document',$,(#1));
            Remove it from 'part' (#10) and 'detail' (#11)
              - #10=RELATED('part',$,(#1));
              - #11=RELATED('detail',$,(#1));
              - #30=CATEGORY_RELATIONSHIP('','',#10,#11);
            == ap239-arm: part: 1 2; tool: 1
            Remove it from 'tool' (#11)
              - #21=CATEGORY_ASSIGNMENT(#11,(#1));
            Remove it from 'part' (#10)
              - #20=CATEGORY_ASSIGNMENT(#10,(#1,#2));
              + #20=CATEGORY_ASSIGNMENT(#10,(#2));
        "#]],
    );
}

#[test]
fn typo() {
    let cases = [
        ("ap242", "Raw_Material: 1"),
        ("pdm", "part: 1; Part: 2"),
        ("ap214", "tool: 1 2; prat: 1"),
    ];
    check(
        "category-name-typo",
        &cases,
        expect![[r#"
        == ap242: Raw_Material: 1
        Change to 'raw material'
          - #10=RELATED('Raw_Material',$,(#1));
          + #10=RELATED('raw material',$,(#1));
        == pdm: part: 1; Part: 2
        Merge into 'part' (#10)
          - #10=RELATED('part',$,(#1));
          - #11=RELATED('Part',$,(#2));
          + #10=RELATED('part',$,(#1,#2));
        == ap214: tool: 1 2; prat: 1
        Change to 'part', and remove its products from 'tool' (#10)
          - #10=RELATED('tool',$,(#1,#2));
          - #11=RELATED('prat',$,(#1));
          + #10=RELATED('tool',$,(#2));
          + #11=RELATED('part',$,(#1));
    "#]],
    );
}

#[test]
fn hierarchy() {
    check(
        "category-cycle",
        &[("ap239-arm", "part; tool; 10>11; 11>10")],
        expect![[r#"
        == ap239-arm: part; tool; 10>11; 11>10
        Remove this relationship
          - #31=CATEGORY_HIERARCHY(#11,#10);
    "#]],
    );
    check(
        "category-misplaced",
        &[("pdm", "part: 1; detail: 1; 11>10")],
        expect![[r#"
        == pdm: part: 1; detail: 1; 11>10
        Swap category and sub-category
          - #30=CATEGORY_RELATIONSHIP('','',#11,#10);
          + #30=CATEGORY_RELATIONSHIP('','',#10,#11);
    "#]],
    );
    check(
        "category-empty-leaf",
        &[("pdm", "part: 1; standard; 10>11")],
        expect![[r#"
        == pdm: part: 1; standard; 10>11
        Remove this category
          - #11=CATEGORY('standard',$);
          - #30=CATEGORY_RELATIONSHIP('','',#10,#11);
    "#]],
    );
    check(
        "category-unattached",
        &[
            ("pdm", "a: 1; b: 2; 11>10"),
            ("pdm", "document: 1; manual: 1"),
        ],
        expect![[r#"
        == pdm: a: 1; b: 2; 11>10
        Put 'b' under a new category 'part'
          + #31=RELATED('part',$,(#1,#2));
          + #32=CATEGORY_RELATIONSHIP('','',#31,#11);
        == pdm: document: 1; manual: 1
        Put 'manual' under 'document' (#10)
          + #12=CATEGORY_RELATIONSHIP('','',#10,#11);
    "#]],
    );
    let twice = "part: 1; detail: 1; part: 2; assembly: 2; 10>11; 12>11; 12>13";
    check(
        "category-duplicate",
        &[("pdm", twice)],
        expect![[r#"
        == pdm: part: 1; detail: 1; part: 2; assembly: 2; 10>11; 12>11; 12>13
        Merge into 'part' (#10)
          - #10=RELATED('part',$,(#1));
          - #12=RELATED('part',$,(#2));
          - #31=CATEGORY_RELATIONSHIP('','',#12,#11);
          - #32=CATEGORY_RELATIONSHIP('','',#12,#13);
          + #10=RELATED('part',$,(#1,#2));
          + #32=CATEGORY_RELATIONSHIP('','',#10,#13);
    "#]],
    );
}

#[test]
fn recommended_membership() {
    check(
        "category-not-in-parent",
        &[("pdm", "part: 1; a; b: 1; c: 2; 10>11; 11>12; 12>13")],
        expect![[r#"
        == pdm: part: 1; a; b: 1; c: 2; 10>11; 11>12; 12>13
        Add it to the categories above
          - #10=RELATED('part',$,(#1));
          - #12=RELATED('b',$,(#1));
          + #10=RELATED('part',$,(#1,#2));
          + #12=RELATED('b',$,(#1,#2));
    "#]],
    );
    check(
        "category-part-missing",
        &[("pdm", "detail: 1 2")],
        expect![[r#"
        == pdm: detail: 1 2
        Put 'detail' under a new category 'part'
          + #11=RELATED('part',$,(#1,#2));
          + #12=CATEGORY_RELATIONSHIP('','',#11,#10);
    "#]],
    );
    let cases = [
        ("pdm", "part: 1 2; detail: 1 2; 10>11; 1 has 2"),
        ("ap203e1", "detail: 1; assembly: 2; 1 has 2"),
    ];
    check(
        "category-detail-has-components",
        &cases,
        expect![[r#"
        == pdm: part: 1 2; detail: 1 2; 10>11; 1 has 2
        Move it to 'assembly'
          - #11=RELATED('detail',$,(#1,#2));
          + #56=RELATED('assembly',$,(#1));
          + #57=CATEGORY_RELATIONSHIP('','',#10,#56);
          + #11=RELATED('detail',$,(#2));
        == ap203e1: detail: 1; assembly: 2; 1 has 2
        Move it to 'assembly'
          - #10=RELATED('detail',$,(#1));
          - #11=RELATED('assembly',$,(#2));
          + #56=CATEGORY('part',$);
          + #57=CATEGORY_RELATIONSHIP('','',#56,#11);
          + #11=RELATED('assembly',$,(#2,#1));
    "#]],
    );
}

#[test]
fn nothing_is_deleted_that_is_in_use() {
    let text = graph("ap214", "part: 1; tool: 1")
        + "#40=NAME_ATTRIBUTE('x',#11);#41=ID_ATTRIBUTE('x',#10);";
    let snapshot = open(&text);
    let conflict = findings(&snapshot)
        .into_iter()
        .find(|finding| finding.code == Code::CategoryConflict)
        .unwrap();
    let actions = repairs(&snapshot, &conflict);
    assert_eq!(actions.len(), 2);
    assert_none(
        &actions
            .iter()
            .filter_map(|action| objection(&snapshot, Some(&conflict), action))
            .collect::<Vec<_>>(),
    );
}

#[test]
fn a_deleted_statement_takes_its_directives_along() {
    let expecting = "/* bins */\n/* part21: expect(category-custom-name) */\n#11=";
    let snapshot = open(&graph("pdm", "part: 1; gear; 10>11").replace("#11=", expecting));
    let after = apply(
        &snapshot,
        &repairs(&snapshot, &findings(&snapshot)[0])[0].edits,
    );
    assert_eq!(
        after.buffer().text(),
        graph("pdm", "part: 1") + "/* bins */\n"
    );
}

#[test]
fn a_missing_category_is_created_plain_and_with_a_free_name() {
    let snapshot = open(&graph("pdm", "detail: 1; 11>10"));
    let action = &repairs(&snapshot, &faults(&snapshot)[0])[0];
    assert_eq!(
        show(&snapshot, action),
        "Create #11 as a PRODUCT_CATEGORY\n  + #11=PRODUCT_CATEGORY('part',$);\n"
    );
}

fn choices(snapshot: &Snapshot, product: u64) -> Vec<Action> {
    snapshot
        .instance(Id(product))
        .map_or(Vec::new(), |located| refactorings(snapshot, located.name))
}

#[test]
fn classify_as() {
    let mut shown = String::new();
    for (profile, items, name) in [
        ("pdm", "1", "detail"),
        ("pdm", "part: 1 2; detail: 1; 10>11", "document"),
        ("pdm", "part: 1", "shim"),
        ("ap203e1", "1", "machined"),
        ("ap203e1", "detail: 1 2", "oil filter"),
        ("ap214", "tool: 1", "assembly"),
        ("ap239-mim", "part: 1", "spare part"),
        ("ap239-arm", "part: 1", "tool"),
    ] {
        let snapshot = Snapshot::of(&graph(profile, items), settings(false, &AGREED));
        let action = choices(&snapshot, 1)
            .into_iter()
            .find(|action| action.title == format!("Classify as '{name}'"));
        shown += &format!(
            "== {profile}: {items}\n{}",
            show(&snapshot, &action.expect(name))
        );
    }
    expect![[r#"
        == pdm: 1
        Classify as 'detail'
          + #10=RELATED('detail',$,(#1));
          + #11=RELATED('part',$,(#1));
          + #12=CATEGORY_RELATIONSHIP('','',#11,#10);
        == pdm: part: 1 2; detail: 1; 10>11
        Classify as 'document'
          - #10=RELATED('part',$,(#1,#2));
          - #11=RELATED('detail',$,(#1));
          - #30=CATEGORY_RELATIONSHIP('','',#10,#11);
          + #31=RELATED('document',$,(#1));
          + #10=RELATED('part',$,(#2));
        == pdm: part: 1
        Classify as 'shim'
          + #11=RELATED('shim',$,(#1));
          + #12=RELATED('detail',$,(#1));
          + #13=CATEGORY_RELATIONSHIP('','',#12,#11);
          + #14=CATEGORY_RELATIONSHIP('','',#10,#12);
        == ap203e1: 1
        Classify as 'machined'
          + #10=RELATED('machined',$,(#1));
          + #11=CATEGORY('part',$);
          + #12=RELATED('detail',$,(#1));
          + #13=CATEGORY_RELATIONSHIP('','',#11,#10);
          + #14=CATEGORY_RELATIONSHIP('','',#11,#12);
        == ap203e1: detail: 1 2
        Classify as 'oil filter'
          - #10=RELATED('detail',$,(#1,#2));
          + #11=CATEGORY('oil filter',$);
          + #12=CATEGORY('part',$);
          + #13=RELATED('detail',$,(#1));
          + #14=CATEGORY_RELATIONSHIP('','',#12,#11);
          + #15=CATEGORY_RELATIONSHIP('','',#11,#13);
          + #10=RELATED('detail',$,(#2));
        == ap214: tool: 1
        Classify as 'assembly'
          - #10=RELATED('tool',$,(#1));
          + #11=RELATED('assembly',$,(#1));
          + #12=RELATED('part',$,(#1));
          + #13=CATEGORY_RELATIONSHIP('','',#12,#11);
        == ap239-mim: part: 1
        Classify as 'spare part'
          - #10=RELATED('part',$,(#1));
          + #11=RELATED('spare part',$,(#1));
        == ap239-arm: part: 1
        Classify as 'tool'
          - #20=CATEGORY_ASSIGNMENT(#10,(#1));
          + #21=CATEGORY($,'tool',$);
          + #22=CATEGORY_ASSIGNMENT(#21,(#1));
    "#]]
    .assert_eq(
        &shown
            .replace("PRODUCT_RELATED_PRODUCT_CATEGORY", "RELATED")
            .replace("PRODUCT_", ""),
    );
    assert_eq!(choices(&open(&graph("pdm", "part: 1")), 10), []);
}

fn random_items(rng: &mut fastrand::Rng) -> String {
    const NAMES: [&str; 16] = [
        "part",
        "part",
        "detail",
        "detail",
        "assembly",
        "standard",
        "document",
        "tool",
        "spare part",
        "cast",
        "oil filter",
        "gear",
        "Part",
        "Detail",
        "asembly",
        "Document",
    ];
    let mut items = vec![if rng.bool() { "1 has 2; 3" } else { "1; 2; 3" }.to_owned()];
    let categories = 10..rng.u64(11..16);
    for _ in categories.clone() {
        let products: String = (1..=3)
            .filter(|_| rng.u8(..3) == 0)
            .map(|id| format!(" {id}"))
            .collect();
        items.push(format!("{}:{products}", NAMES[rng.usize(..NAMES.len())]));
    }
    for _ in 0..rng.u64(..categories.end - 9) {
        items.push(format!(
            "{}>{}",
            rng.u64(categories.clone()),
            rng.u64(categories.clone())
        ));
    }
    items.join("; ")
}

/// Whether the product is in a category of this name, or in one below it.
fn falls_under(snapshot: &Snapshot, product: u64, name: &str) -> bool {
    let graph = snapshot.category_graph();
    graph
        .upwards(&graph.product(Id(product)).unwrap().categories)
        .any(|index| graph.categories[index].name() == name)
}

#[test]
fn every_action_on_a_random_graph_does_its_job_and_no_harm() {
    let mut rng = fastrand::Rng::with_seed(1016);
    let (mut failures, mut mended) = (Vec::new(), BTreeSet::new());
    for profile in PROFILES.into_iter().cycle().take(rounds(150)) {
        let (items, follows_pdm) = (random_items(&mut rng), rng.u8(..3) == 0);
        let snapshot = Snapshot::of(&graph(profile, &items), settings(follows_pdm, &AGREED));
        let mut object =
            |objection: Option<String>| {
                failures.extend(objection.map(|objection| {
                    format!("{items} (recommendations: {follows_pdm})\n{objection}")
                }));
            };
        for finding in findings(&snapshot) {
            assert_eq!(finding.code.family(), Family::Categories);
            for action in repairs(&snapshot, &finding) {
                object(objection(&snapshot, Some(&finding), &action));
                mended.insert(finding.code);
            }
        }
        for action in choices(&snapshot, 1) {
            object(objection(&snapshot, None, &action));
            let after = apply(&snapshot, &action.edits);
            let is_classified = falls_under(&after, 1, action.title.split('\'').nth(1).unwrap());
            let is_done = is_classified && !labels(&after).contains("category-missing#1");
            object((!is_done).then(|| format!("in vain: {}", show(&snapshot, &action))));
        }
    }
    assert_none(&failures);
    assert_eq!(mended.len(), 12, "{mended:?}");
}
