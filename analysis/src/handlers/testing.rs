//! The checks that the tests of the handlers are written with.

// The tests of properties that hold for all codes use the rest of it.
#[allow(dead_code)]
mod fixture;

use expect_test::Expect;

pub(super) use self::fixture::*;
use crate::base::code::{Code, Family};
use crate::report::ReportOptions;
use crate::snapshot::Snapshot;

/// Checks that the gravest fault of `text` has this code, and that its preferred fix leaves no
/// fault. `expected` is the title of the fix, with the lines that it writes.
#[track_caller]
pub(super) fn check_fix(code: Code, text: &str, expected: Expect) {
    let snapshot = open(text);
    let (finding, action) = mend(&snapshot).unwrap();
    assert_eq!(finding.code, code);

    let shown = show(&snapshot, &action);
    let written = shown
        .split_inclusive('\n')
        .filter(|line| !line.starts_with("  - "));
    expected.assert_eq(&written.collect::<String>());
}

/// Checks that every fix of the first finding with this code ends it and does no harm.
/// `expected` has each fix with the lines that it removes and writes, in shortened entity names.
#[track_caller]
pub(super) fn check_category_fixes(code: Code, text: &str, expected: Expect) {
    let snapshot = open(text);
    let finding = first_finding(&snapshot, code);

    let mut shown = String::new();
    for action in repairs(&snapshot, &finding) {
        assert_does_no_harm(&snapshot, Some(&finding), &action);
        shown += &show(&snapshot, &action);
    }
    assert_ne!(shown, "", "no fix for {finding:?}");
    expected.assert_eq(&shortened(&shown));
}

/// One of the files in `tests/cases/meaning`, with each `old` text replaced by its `new` one.
#[track_caller]
pub(super) fn meaning_case(name: &str, changes: &[(&str, &str)]) -> String {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/cases/meaning");
    let mut text = std::fs::read_to_string(format!("{folder}/{name}.stp")).unwrap();
    for (old, new) in changes {
        assert!(text.contains(old), "{name} has no `{old}`");
        text = text.replacen(old, new, 1);
    }
    text
}

/// `expected` has each finding that an editor shows, with the text that it marks and its fixes.
/// Each fix must end its finding, and do no harm.
#[track_caller]
pub(super) fn check_meaning(text: &str, expected: Expect) {
    let snapshot = open(text).for_editor();

    let mut shown = String::new();
    for finding in snapshot.findings(&ReportOptions::default()) {
        let marked = &text[finding.span.range()];
        shown += &format!("{} `{marked}`: {}\n", label(&finding), finding.message);
        if !finding.code.is_of_meaning() {
            continue;
        }

        for action in repairs(&snapshot, &finding) {
            assert_does_no_harm(&snapshot, Some(&finding), &action);
            shown += &format!("{:?}: {}", action.certainty, show(&snapshot, &action));
        }
    }
    expected.assert_eq(&shown);
}

/// Checks the codes and instances of the findings that an editor shows: `loop-open#44`.
#[track_caller]
pub(super) fn check_labels(text: &str, expected: &str) {
    let findings = open(text).for_editor().findings(&ReportOptions::default());
    let labels: Vec<String> = findings.iter().map(label).collect();
    assert_eq!(labels.join(" "), expected, "{text}");
}

/// A [`graph`] that gives a code, and a near one that does not. In both, `BASE` and `RIVAL` stand
/// for two names of which the profile allows a product only one.
pub(super) struct CategoryCase {
    pub code: Code,
    /// The profiles in which `faulty` gives the code, or `all`.
    pub profiles: &'static str,
    pub faulty: &'static str,
    /// The instance that the finding is on.
    pub instance: u64,
    pub sound: &'static str,
}

/// Checks a case in every profile, and one of the PDM Schema also where a setting asks for it.
#[track_caller]
pub(super) fn check_category_case(case: CategoryCase) {
    for profile in PROFILES {
        let has_it = case.profiles == "all" || case.profiles.split(' ').any(|it| it == profile);
        let expected = if has_it { vec![case.instance] } else { vec![] };
        assert_eq!(
            case.found(profile, case.faulty, false),
            expected,
            "{profile}"
        );
        assert_eq!(case.found(profile, case.sound, false), [0; 0], "{profile}");
    }

    if !matches!(case.profiles, "pdm" | "pdm ap203e1") {
        return;
    }
    for profile in ["ap203e1", "ap214", "ap242", "ap239-mim"] {
        // In the first the name is an error already; in the second, following the advice would be.
        let is_moot = (profile == "ap203e1" && case.code == Code::CategoryCustomName)
            || (profile == "ap239-mim" && case.faulty == "part: 1; detail: 1 2; 10>11");
        if !is_moot {
            assert_eq!(
                case.found(profile, case.faulty, true),
                [case.instance],
                "{profile}"
            );
        }
        assert_eq!(case.found(profile, case.sound, true), [0; 0], "{profile}");
    }
    assert_eq!(case.found("ap239-arm", case.faulty, true), [0; 0]);
}

impl CategoryCase {
    /// The instances that have the code in the graph of `items`.
    fn found(&self, profile: &str, items: &str, follows_pdm: bool) -> Vec<u64> {
        let (base, rival) = match profile {
            "ap203e1" => ("detail", "assembly"),
            "ap239-arm" => ("part", "tool"),
            _ => ("part", "document"),
        };
        let text = graph(
            profile,
            &items.replace("BASE", base).replace("RIVAL", rival),
        );

        let mut instances = Vec::new();
        for finding in findings(&Snapshot::of(&text, settings(follows_pdm, &[]))) {
            assert_eq!(finding.code.family(), Family::Categories, "{finding:?}");
            if finding.code == self.code {
                instances.push(finding.instance.unwrap().0);
            }
        }
        instances
    }
}
