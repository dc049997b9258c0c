//! What holds for the fixes of all category codes, and "Classify as…".
//! The cases of each code are beside its handler, in `src/handlers`.

use std::collections::BTreeSet;

use expect_test::expect;
use part21_analysis::edits::{Action, refactorings};
use part21_analysis::{Code, Family, Snapshot};
use part21_syntax::Id;
use part21_test_support::check_property;
use proptest::collection::vec;
use proptest::prelude::{Strategy, any};
use proptest::sample::{Index, select, subsequence};

use crate::fixture::*;

const AGREED: [(&str, Option<&str>); 3] = [
    ("oil filter", Some("part")),
    ("shim", Some("detail")),
    ("licence", None),
];

#[test]
fn nothing_is_deleted_that_is_in_use() {
    let text = graph("ap214", "part: 1; tool: 1")
        + "#40=NAME_ATTRIBUTE('x',#11);#41=ID_ATTRIBUTE('x',#10);";
    let snapshot = open(&text);
    let conflict = first_finding(&snapshot, Code::CategoryConflict);

    let actions = repairs(&snapshot, &conflict);
    assert_eq!(actions.len(), 2);
    for action in &actions {
        assert_does_no_harm(&snapshot, Some(&conflict), action);
    }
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

fn choices(snapshot: &Snapshot, product: u64) -> Vec<Action> {
    let mut actions = snapshot
        .instance(Id(product))
        .map_or(Vec::new(), |located| refactorings(snapshot, located.name));
    actions.retain(|action| action.title.starts_with("Classify as"));
    actions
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
          + #10=RELATED('part',$,(#2));
          + #31=RELATED('document',$,(#1));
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
          + #10=RELATED('detail',$,(#2));
          + #11=CATEGORY('oil filter',$);
          + #12=CATEGORY('part',$);
          + #13=RELATED('detail',$,(#1));
          + #14=CATEGORY_RELATIONSHIP('','',#12,#11);
          + #15=CATEGORY_RELATIONSHIP('','',#11,#13);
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
    .assert_eq(&shortened(&shown));
    assert_eq!(choices(&open(&graph("pdm", "part: 1")), 10), []);
}

/// The usual names are there twice.
#[rustfmt::skip]
const NAMES: &[&str] = &[
    "part", "part", "detail", "detail", "assembly", "standard", "document", "tool", "spare part",
    "cast", "oil filter", "gear", "Part", "Detail", "asembly", "Document",
];

/// The items of a [`graph`] with three products and a few categories.
fn random_items() -> impl Strategy<Value = String> {
    let products = select(&["1; 2; 3", "1 has 2; 3"][..]);
    let categories = vec(
        (select(NAMES), subsequence(&["1", "2", "3"][..], 0..=3)),
        1..=5,
    );
    let links = vec(any::<(Index, Index)>(), 0..=4);

    (products, categories, links).prop_map(|(products, categories, links)| {
        let mut items = vec![products.to_owned()];
        for (name, members) in &categories {
            items.push(format!("{name}: {}", members.join(" ")));
        }
        for (parent, child) in links.into_iter().take(categories.len()) {
            let [parent, child] = [parent, child].map(|end| 10 + end.index(categories.len()));
            items.push(format!("{parent}>{child}"));
        }
        items.join("; ")
    })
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
    let cases = (select(&PROFILES[..]), random_items(), any::<bool>());
    let mut mended = BTreeSet::new();

    check_property(200, cases, |(profile, items, follows_pdm)| {
        let snapshot = Snapshot::of(&graph(profile, &items), settings(follows_pdm, &AGREED));
        for finding in findings(&snapshot) {
            assert_eq!(finding.code.family(), Family::Categories);
            for action in repairs(&snapshot, &finding) {
                assert_does_no_harm(&snapshot, Some(&finding), &action);
                mended.insert(finding.code);
            }
        }

        for action in choices(&snapshot, 1) {
            let after = assert_does_no_harm(&snapshot, None, &action);
            let name = action.title.split('\'').nth(1).unwrap();
            let is_done =
                falls_under(&after, 1, name) && !labels(&after).contains("category-missing#1");
            assert!(is_done, "in vain: {}", show(&snapshot, &action));
        }
    });
    assert!(mended.len() >= 12, "only these had a fix: {mended:?}");
}
