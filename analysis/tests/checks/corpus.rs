//! Real files and a public syntax suite.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use part21_analysis::{Code, Family, Finding, ReportOptions, Severity, Snapshot};
use part21_test_support::shared;

use crate::{findings, render};

/// As an editor shows it: bytes that are no UTF-8 are U+FFFD.
fn read(path: &Path) -> String {
    String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned()
}

fn rows(table: &str) -> impl Iterator<Item = Vec<&str>> {
    table.lines().skip(1).map(|line| line.split('\t').collect())
}

#[test]
fn every_file_round_trips_and_keeps_its_counts() {
    let Some(shared) = shared() else { return };
    let corpus = shared.path("corpus");

    let mut counts = String::new();
    for row in rows(&read(&corpus.join("MANIFEST.tsv"))) {
        let text = read(&corpus.join(row[0]));
        let snapshot = Snapshot::of(&text, Arc::default());
        assert!(
            snapshot.document().tree().text() == text.as_str(),
            "{}",
            row[0]
        );
        let mut by_code = BTreeMap::new();
        for finding in snapshot.findings(&ReportOptions::default()) {
            // Readers do not look at categories.
            let stops_readers =
                finding.severity == Severity::Error && finding.code.family() != Family::Categories;
            assert!(
                !(row[1] == "accepted" && stops_readers),
                "{}: {}",
                row[0],
                finding.message
            );
            *by_code.entry(finding.code.name()).or_insert(0) += 1;
        }
        counts += row[0].trim_start_matches("files/");
        counts.extend(
            by_code
                .iter()
                .map(|(code, count)| format!(" {code}={count}")),
        );
        counts += "\n";
    }
    expect_test::expect_file!["corpus-counts.txt"].assert_eq(&counts);
}

#[test]
fn the_verdicts_of_the_syntax_suite_hold() {
    let Some(shared) = shared() else { return };
    let suite = shared.path("corpus/syntax-suite");

    let verdicts = read(&suite.join("VERDICTS.tsv"));
    assert_eq!(rows(&verdicts).count(), 18);
    for row in rows(&verdicts) {
        let text = read(&suite.join(row[0]));
        let data = text.find("DATA;").unwrap() as u32;
        let counts = |finding: &Finding| {
            finding.code.family() == Family::Syntax
                || finding.code == Code::DuplicateId
                || finding.span.start < data
        };
        let found: Vec<Finding> = findings(&text, Default::default())
            .into_iter()
            .filter(counts)
            .collect();
        assert_eq!(
            found
                .iter()
                .any(|finding| finding.severity <= Severity::Warning),
            row[1] == "fail",
            "{}: {}",
            row[0],
            render(&text, &found)
        );
    }
}

#[test]
fn the_small_inputs_give_their_codes() {
    let inputs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/inputs");
    for row in rows(&read(&inputs.join("EXPECTED.tsv"))) {
        let found = findings(&read(&inputs.join(row[0])), Default::default());
        let grave = found.iter().filter(|finding| {
            finding.code.family() != Family::Categories && finding.severity <= Severity::Warning
        });
        let mut codes: Vec<&str> = grave.map(|finding| finding.code.name()).collect();
        codes.dedup();
        assert_eq!(
            codes.join(" "),
            row[1].trim_start_matches('-'),
            "{}",
            row[0]
        );
    }
}

#[test]
fn each_fault_in_a_real_export_is_one_finding_at_the_fault() {
    let Some(shared) = shared() else { return };
    let path = shared.path("corpus/files/stepcode+stepcode/as1-oc-214.stp");

    let text = read(&path);
    assert_eq!(render(&text, &findings(&text, Default::default())), "");
    // The statement that starts with the first text gets the second in place of the third's first match.
    let faults = [
        (
            Code::UnknownEntity,
            "#12 = ",
            "CARTESIAN_PIONT",
            "CARTESIAN_POINT",
        ),
        (Code::AttributeCount, "#11 = ", ")", ",#14)"),
        (Code::ReferenceType, "#11 = ", "#7", "#12"),
        (Code::AttributeType, "#12 = ", "5", "''"),
        (Code::EnumValue, "#32 = ", ".MILI.", ".MILLI."),
        (Code::MissingValue, "#11 = ", "$", "#12"),
        (Code::AggregateSize, "#7 = ", "()", "(#8)"),
        (Code::AggregateSize, "#12 = ", ",0.))", "))"),
        (
            Code::UniqueRule,
            "#7 = ",
            "#99999=PRODUCT_DEFINITION_FORMATION('','',#7);#7 = ",
            "#7 = ",
        ),
        (
            Code::InverseRule,
            "#7 = ",
            "#99999=APPLICATION_CONTEXT('');#7 = ",
            "#7 = ",
        ),
    ];
    for (code, start, new, old) in faults {
        let at = text.find(&format!("\n{start}")).unwrap() + 1;
        let faulty = format!("{}{}", &text[..at], text[at..].replacen(old, new, 1));
        let found = findings(&faulty, Default::default());
        assert_eq!(
            found.iter().map(|finding| finding.code).collect::<Vec<_>>(),
            [code],
            "{}",
            render(&faulty, &found)
        );
        assert!(
            (at..at + faulty[at..].find(';').unwrap()).contains(&(found[0].span.start as usize)),
            "{}",
            render(&faulty, &found)
        );
    }
}
