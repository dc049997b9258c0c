//! Help is there at each character of a new instance, whatever follows it and whether or not the editor closes pairs.

use part21_analysis::ide::{completions, hover, signature};

use crate::fixture::{CATEGORIES, Fixture, PRODUCTS, file};

/// What an editor that pairs apostrophes and parentheses has put after the cursor.
fn closers(typed: &str) -> String {
    let depth = typed.matches('(').count() - typed.matches(')').count();
    "'".repeat(typed.matches('\'').count() % 2) + &")".repeat(depth)
}

/// Types the pieces in turn. While a piece with a label is unfinished, that label must be on offer.
fn check(pieces: &[(&str, Option<&str>)]) {
    let mut done = String::new();
    for (piece, label) in pieces {
        for typed in (0..piece.len()).map(|len| format!("{done}{}", &piece[..len])) {
            for (closers, rest) in [("", ""), ("", CATEGORIES), (&closers(&typed), CATEGORIES)] {
                let line = format!("{typed}$0{closers}");
                let fixture =
                    Fixture::new(&file("PDM_SCHEMA", &format!("{PRODUCTS}{line}\n{rest}")));
                let (snapshot, offset) = (&fixture.snapshot, fixture.offset);
                let items = completions(snapshot, offset).items;
                assert!(
                    items.iter().all(|item| item.span.touches(offset)
                        && !fixture.slice(item.span).contains('\n'))
                );
                assert!(
                    label.is_none_or(|label| items.iter().any(|item| item.label == label)),
                    "{label:?} at {line}"
                );
                let depth = typed.matches('(').count() - typed.matches(')').count();
                assert_eq!(
                    signature(snapshot, offset).is_some(),
                    depth > usize::from(typed.contains("=(")),
                    "{line}"
                );

                let next = fixture.slice(fixture.whole()).find("'detail'");
                assert!(
                    next.is_none_or(|next| hover(snapshot, next as u32).is_some()),
                    "{line}"
                );
            }
        }
        done.push_str(piece);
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
