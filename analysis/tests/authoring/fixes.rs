//! What holds for the quick fixes of all codes, and the safe edits.
//! The cases of each code are beside its handler, in `src/handlers`.

use part21_analysis::edits::{quick_fixes, safe_edits};
use part21_syntax::{Document, SyntaxKind as K};
use part21_test_support::check_property;

use crate::fixture::*;

#[test]
fn a_finding_can_be_allowed_or_expected() {
    for (right, wrong) in [
        ("'origin'", "$"),
        ("#6,#7", "#66,#7"),
        ("'part'", "'detail'"),
        ("2.E-03", "2e-03"),
    ] {
        for ending in ["\n", "\r\n", " "] {
            let snapshot = open(&slip(right, wrong).replace('\n', ending));
            let [finding] = &findings(&snapshot)[..] else {
                panic!("{wrong}")
            };
            let actions = quick_fixes(&snapshot, finding);
            for word in ["Allow", "Expect"] {
                let action = actions
                    .iter()
                    .find(|action| action.title == format!("{word} {} here", finding.code));
                assert_eq!(
                    labels(&apply(&snapshot, &action.unwrap().edits)),
                    "",
                    "{wrong}"
                );
            }
        }
    }
}

/// Every way to make one small slip in the data of a sample.
fn slips(sample: &str) -> Vec<String> {
    let (document, mut texts) = (Document::parse(sample), Vec::new());
    let statements = document.statements_in(part21_syntax::Span::of(0, sample.len()));
    for token in statements
        .filter(|statement| statement.id().is_some())
        .flat_map(|statement| statement.tokens())
    {
        let (raw, span) = (token.raw(), token.span());
        let (all_but_last, rest) = (raw[..raw.len() - 1].to_owned(), &sample[span.range().end..]);
        let wrong = match token.kind() {
            K::Semicolon | K::Equals | K::Unset | K::Derived => vec![String::new()],
            K::RightParen if rest.starts_with(';') => vec![String::new(), "))".into()],
            K::Comma => vec![" ".into(), ",,".into()],
            K::String if raw.len() > 2 => vec![
                all_but_last,
                format!("‘{}’", &raw[1..raw.len() - 1]),
                String::new(),
            ],
            K::Keyword => vec![raw.to_lowercase(), format!("{raw}Q")],
            K::Enumeration => vec![
                raw.to_lowercase(),
                format!("{all_but_last}Q."),
                all_but_last,
            ],
            K::Real => vec![raw.replace('.', ""), format!("{}e0", raw.replace("E-", ""))],
            K::InstanceName if !token.is_definition() => vec!["#99".into()],
            _ => vec![],
        };
        texts.extend(
            wrong
                .iter()
                .map(|wrong| format!("{}{wrong}{rest}", &sample[..span.range().start])),
        );
    }
    texts
}

#[test]
fn the_preferred_fix_mends_any_small_slip() {
    let texts = [STEP, IFC].into_iter().flat_map(slips);
    let endings = ["\n", "\r\n"].into_iter().cycle();

    let (mut tried, mut failures) = (0, Vec::new());
    for (text, ending) in texts.zip(endings) {
        let snapshot = open(&text.replace('\n', ending));
        let Some(finding) = faults(&snapshot).into_iter().next() else {
            continue;
        };

        tried += 1;
        if let Err(why) = mend(&snapshot) {
            failures.push(format!("{}: {why}", finding.message));
        }
    }
    assert_none(&failures);
    assert!(tried > 100, "only {tried} slips gave a fault");
}

#[test]
fn safe_edits_mend_spelling_only() {
    let slips = [
        ("=DIRECTION", "=direction"),
        ("2.E-03", "2e-03"),
        (r"\X2\00D8\X0\", "Ø"),
        (r"C:\\", r"C:\"),
        ("#7,$);", "#7,$)"),
    ];
    let snapshot = open(&slips.iter().fold(STEP.to_owned(), |text, (right, wrong)| {
        text.replace(right, wrong)
    }));
    assert_eq!(
        apply(&snapshot, &safe_edits(&snapshot, true))
            .buffer()
            .text(),
        STEP
    );
    assert_eq!(
        labels(&apply(&snapshot, &safe_edits(&snapshot, false))),
        "non-ascii#3"
    );
    for (right, wrong) in [
        ("=DIRECTION", "=DIRECTON"),
        ("'part'", "'Part'"),
        ("#6,", "#66,"),
        ("origin", "\u{FFFD}\\é"),
    ] {
        assert_eq!(
            safe_edits(&open(&STEP.replace(right, wrong)), true),
            [],
            "{wrong}"
        );
    }
}

#[test]
fn on_any_text_fixes_are_well_formed_and_safe_ones_keep_the_meaning() {
    const UNDECODED: char = char::REPLACEMENT_CHARACTER;
    let mut safe_edit_count = 0;

    check_property(500, damaged_sample(4), |text| {
        let snapshot = open(&text);
        for finding in findings(&snapshot) {
            for action in repairs(&snapshot, &finding) {
                apply(&snapshot, &action.edits);
                assert!(action.edits.iter().all(|it| !it.text.contains(UNDECODED)));
            }
        }

        let edits = safe_edits(&snapshot, true);
        for edit in &edits {
            assert!(!edit.text.contains(UNDECODED));
            assert!(!text[edit.span.range()].contains(UNDECODED));
        }
        let after = apply(&snapshot, &edits);
        assert_eq!(meaning(&text), meaning(&after.buffer().text()), "{edits:?}");
        safe_edit_count += edits.len();
    });
    assert!(safe_edit_count > 0);
}
