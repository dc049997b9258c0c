//! Help is there at each character of a new instance, whatever follows it and whether or not
//! the editor closes pairs.

use part21_analysis::ide::{completions, hover, signature};
use part21_test_support::file;

use crate::fixture::{CATEGORIES, Opened, PRODUCTS};

fn open_parentheses(typed: &str) -> usize {
    typed.matches('(').count() - typed.matches(')').count()
}

/// What an editor that pairs apostrophes and parentheses has put after the cursor.
fn closers(typed: &str) -> String {
    "'".repeat(typed.matches('\'').count() % 2) + &")".repeat(open_parentheses(typed))
}

/// Types the pieces in turn. While a piece with a label is unfinished, that label is on offer.
fn check(pieces: &[(&str, Option<&str>)]) {
    let mut typed = String::new();
    for &(piece, label) in pieces {
        for character in piece.chars() {
            check_cursor(&typed, "", "", label);
            check_cursor(&typed, "", CATEGORIES, label);
            check_cursor(&typed, &closers(&typed), CATEGORIES, label);
            typed.push(character);
        }
    }
}

fn check_cursor(typed: &str, closers: &str, following: &str, label: Option<&str>) {
    let line = format!("{typed}$0{closers}");
    let opened = Opened::new(&file(
        "PDM_SCHEMA",
        &format!("{PRODUCTS}{line}\n{following}"),
    ));
    let snapshot = &opened.snapshot;

    let items = completions(snapshot, opened.offset).items;
    for item in &items {
        assert!(item.span.touches(opened.offset), "{line}");
        assert!(!opened.slice(item.span).contains('\n'), "{line}");
    }
    if let Some(label) = label {
        assert!(
            items.iter().any(|item| item.label == label),
            "{label} at {line}"
        );
    }

    // The first parenthesis of a complex instance belongs to no record.
    let is_in_record = open_parentheses(typed) > usize::from(typed.contains("=("));
    assert_eq!(
        signature(snapshot, opened.offset).is_some(),
        is_in_record,
        "{line}"
    );

    if let Some(next) = opened.slice(opened.whole()).find("'detail'") {
        assert!(hover(snapshot, next as u32).is_some(), "{line}");
    }
}

#[test]
fn a_category() {
    check(&[
        ("#30=", None),
        (
            "PRODUCT_RELATED_PRODUCT_CATEGORY",
            Some("PRODUCT_RELATED_PRODUCT_CATEGORY"),
        ),
        ("(", None),
        ("'raw material'", Some("raw material")),
        (",$,", None),
        ("(#10,", Some("#10")),
        ("#11)", Some("#11")),
        (");", None),
    ]);
}

#[test]
fn a_complex_instance() {
    check(&[
        ("#30=(", None),
        ("NAMED_UNIT", Some("NAMED_UNIT")),
        ("(*)", None),
        ("SI_UNIT", Some("SI_UNIT")),
        ("(", None),
        (".MILLI.", Some(".MILLI.")),
        (",", None),
        (".METRE.", Some(".METRE.")),
        ("));", None),
    ]);
}

#[test]
fn a_typed_parameter() {
    check(&[
        ("#30=MEASURE_WITH_UNIT(", None),
        ("LENGTH_MEASURE", Some("LENGTH_MEASURE")),
        ("(1.E-3),#1);", None),
    ]);
}
