//! Graphs so large that a quadratic loop would not end, and recursion would overflow the stack.

use part21_analysis::categories::TreeLimits;
use part21_analysis::edits::refactorings;
use part21_analysis::{Code, Snapshot, ide};
use part21_syntax::Span;

use crate::fixture::*;

const MANY: usize = 100_000;
const FIRST: usize = 100;

fn lines(line: impl Fn(usize) -> String) -> String {
    (FIRST..FIRST + MANY).map(|id| line(id) + "\n").collect()
}

/// Runs all that an editor asks for, and tells which codes were found, with `+` where the last
/// finding of the code had a fix.
fn exercise(schema: &str, data: &str) -> String {
    let text = fragment(schema, &format!("#1=PRODUCT('1','','',(#9));\n{data}"));
    let snapshot: Snapshot = open(&text);
    assert!(!snapshot.category_tree(TreeLimits::NONE).roots.is_empty());
    for at in [
        text.find("#1=").unwrap(),
        text.find("CATEGORY('").unwrap() + 9,
        text.rfind("CATEGORY('").unwrap() + 9,
    ] {
        assert!(
            ide::hover(&snapshot, at as u32 + 1)
                .unwrap()
                .contents
                .plain
                .len()
                < 4_000
        );
    }
    assert!(!refactorings(&snapshot, Span::empty(text.find("#1=").unwrap() as u32)).is_empty());
    let found = findings(&snapshot);
    assert!(
        found
            .iter()
            .all(|finding| finding.message.len() < 1_000 && finding.related.len() < 20)
    );

    let mut words = Vec::new();
    for &code in Code::ALL {
        if let Some(last) = found.iter().rfind(|finding| finding.code == code) {
            let has_fix = !repairs(&snapshot, last).is_empty();
            words.push(format!("{code}{}", if has_fix { "+" } else { "" }));
        }
    }
    words.join(" ").replace("category-", "")
}

fn chain(category: impl Fn(usize) -> String) -> String {
    lines(|id| match id {
        FIRST => format!("#{id}={};", category(id)),
        _ => format!(
            "#{id}={};#{}=PRODUCT_CATEGORY_RELATIONSHIP('','',#{},#{id});",
            category(id),
            id + MANY,
            id - 1
        ),
    })
}

#[test]
fn a_category_with_many_products() {
    let members = (FIRST..FIRST + MANY)
        .map(|id| format!("#{id}"))
        .collect::<Vec<_>>()
        .join(",");
    let products = lines(|id| format!("#{id}=PRODUCT('{id}','','',(#9));"));
    let data = format!("#2=PRODUCT_RELATED_PRODUCT_CATEGORY('Detail',$,({members}));\n{products}");
    assert_eq!(exercise("pdm", &data), "missing+ name-typo+ unattached+");
    assert_eq!(exercise("ap203e1", &data), "name-not-allowed+ missing+");
}

#[test]
fn a_long_chain_that_lists_one_product() {
    let data = chain(|id| {
        format!(
            "PRODUCT_RELATED_PRODUCT_CATEGORY('{}',$,(#1))",
            ["detail", "assembly"][id % 2]
        )
    });
    assert_eq!(
        exercise("pdm", &data),
        "conflict duplicate part-missing+ unattached+ misplaced+ depth"
    );
}

#[test]
fn a_long_cycle() {
    let closing = format!(
        "#2=PRODUCT_CATEGORY_RELATIONSHIP('','',#{},#{FIRST});",
        FIRST + MANY - 1
    );
    let data = chain(|id| format!("PRODUCT_CATEGORY('c{id}',$)")) + &closing;
    assert_eq!(exercise("pdm", &data), "missing+ cycle+ custom-name");
}
