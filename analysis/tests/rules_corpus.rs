//! The published rules on real files.

mod rules_fixture;

use std::collections::{BTreeMap, BTreeSet};

use expect_test::{expect, expect_file};
use part21_analysis::rules::RuleSession;
use part21_analysis::{Code, Finding, ReportOptions, Snapshot};
use part21_schema::TABLE_SOURCES;
use part21_syntax::Cancel;
use part21_test_support::{Shared, shared};
use rules_fixture::{findings, label, published_in};

fn read(shared: &Shared, path: &str) -> String {
    shared.read(format!("corpus/{path}"))
}

/// The first two columns of each row.
fn rows(table: &str) -> impl Iterator<Item = (&str, &str)> {
    table
        .lines()
        .skip(1)
        .filter_map(|line| line.split_once('\t'))
}

fn is_broken_rule(finding: &&Finding) -> bool {
    matches!(finding.code, Code::WhereRule | Code::GlobalRule)
}

#[test]
fn hardly_a_rule_is_skipped_and_the_same_ones_fail() {
    let Some(shared) = shared() else { return };
    let files: Vec<&str> = TABLE_SOURCES
        .iter()
        .filter(|source| !source.is_own)
        .map(|source| source.express)
        .collect();
    let config = published_in(&shared, &files);

    let mut applied = BTreeSet::new();
    let mut skipped = BTreeSet::new();
    let mut failed = BTreeMap::<String, usize>::new();
    for (path, _) in rows(&read(&shared, "MANIFEST.tsv")) {
        let snapshot = Snapshot::of(&read(&shared, path), config.clone());
        let schema = snapshot
            .dialect()
            .known_schema()
            .map_or("", |known| known.title());
        let mut session = RuleSession::new();
        let rules = session.run(&snapshot, &Cancel::default()).unwrap();
        for rule in session.applied_rules() {
            applied.insert(format!("{schema}: {rule}"));
        }

        let found = snapshot.findings(&ReportOptions {
            rules: Some(&rules),
            ungrouped: true,
            ..ReportOptions::default()
        });
        for finding in &found {
            let name = format!("{schema}: {}", finding.rule.as_deref().unwrap_or_default());
            if finding.code == Code::RuleSkipped {
                skipped.insert(name);
            } else if is_broken_rule(&finding) {
                *failed.entry(name).or_default() += 1;
            }
        }
    }

    assert!(
        skipped.len() * 100 < applied.len(),
        "{skipped:?} of {}",
        applied.len()
    );
    let counts: String = failed
        .iter()
        .map(|(rule, count)| format!("{rule} {count}\n"))
        .collect();
    expect_file!["rules_fixture/corpus-failures.txt"].assert_eq(&counts);
}

#[test]
fn ifc_failures_are_those_that_ifcopenshell_finds() {
    let Some(shared) = shared() else { return };
    let config = published_in(&shared, &["ifc2x3.exp", "ifc4.exp", "ifc4x3.exp"]);
    let mut differences = String::new();
    for (path, listed) in rows(&read(&shared, "ifc-rules.tsv")) {
        let theirs: BTreeSet<String> = listed
            .split_whitespace()
            .map(str::to_ascii_lowercase)
            .collect();
        let found = findings(&read(&shared, path), &config);
        // The peer names a global rule without its clause, and puts it on #0.
        let as_theirs = |it: &Finding| {
            it.instance
                .map_or(label(it).replace(".wr1", "#0"), |_| label(it))
        };
        let ours: BTreeSet<String> = found.iter().filter(is_broken_rule).map(as_theirs).collect();
        for rule in theirs.symmetric_difference(&ours) {
            let side = if ours.contains(rule) {
                "only ours"
            } else {
                "only theirs"
            };
            differences += &format!("{}: {side}: {rule}\n", path.rsplit('/').next().unwrap());
        }
    }
    // North2D: a sub-context derives a two-dimensional TrueNorth, where the peer stops at the `*`.
    // #48 has lists in place of its integers, and is reported for that.
    expect![[r#"
        IfcTriangulatedFaceSet.ifc: only theirs: ifcpositiveinteger.wr1#48
        IfcOpenShell-Issue2499.ifc: only theirs: ifcgeometricrepresentationcontext.north2d#22
        IfcOpenShell-Issue2499.ifc: only theirs: ifcgeometricrepresentationcontext.north2d#23
        IfcOpenShell-Issue2499.ifc: only theirs: ifcgeometricrepresentationcontext.north2d#24
        IfcOpenShell-Issue2499.ifc: only theirs: ifcgeometricrepresentationcontext.north2d#25
    "#]]
    .assert_eq(&differences);
}

#[test]
fn faults_of_geometry_are_caught_in_ap214() {
    let Some(shared) = shared() else { return };
    let config = published_in(&shared, &["ap214e3.exp"]);
    let circle = "#7001=CIRCLE('',#11,2.);#7002=SHAPE_REPRESENTATION('',(#7001),#31);\n#10 =";
    let sound =
        read(&shared, "files/stepcode+stepcode/as1-oc-214.stp").replacen("#10 =", circle, 1);
    let labels = |text: &str| {
        findings(text, &config)
            .iter()
            .map(label)
            .collect::<BTreeSet<_>>()
    };
    let before = labels(&sound);
    for (old, new, expected) in [
        (
            "#17 = DIRECTION('',(1.,",
            "#17 = DIRECTION('',(0.,",
            &["axis2_placement_3d.wr4#15", "direction.wr1#17"][..],
        ),
        (
            "#11,2.)",
            "#11,-2.)",
            &[
                "non_negative_length_measure.wr1#7001",
                "positive_length_measure.wr1#7001",
            ],
        ),
        (
            "(-10.,75.,60.)",
            "(-10.,75.)",
            &["axis2_placement_3d.wr1#15", "compatible_dimension.wr1#16"],
        ),
        (
            "(6,3,3,3,3,3,3,6)",
            "(6,3,3,3,3,3,2,6)",
            &["b_spline_curve_with_knots.wr1#194"],
        ),
    ] {
        let after = labels(&sound.replacen(old, new, 1));
        assert_eq!(
            after.symmetric_difference(&before).collect::<Vec<_>>(),
            expected,
            "{new}"
        );
    }
}
