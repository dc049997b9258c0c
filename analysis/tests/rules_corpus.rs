//! The published rules on real files.

mod rules_fixture;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use expect_test::{expect, expect_file};
use part21_analysis::rules::RuleSession;
use part21_analysis::{Code, Config, Finding, Severity, Snapshot};
use part21_schema::TABLE_SOURCES;
use part21_test_support::{Shared, check_property, shared};
use proptest::collection::vec;
use proptest::prelude::any;
use proptest::sample::Index;
use rules_fixture::{explained_in, findings, label, published_in, with_off};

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

/// Without the checks of meaning, which are shown in place of some rules.
fn rules_alone(shared: &Shared, files: &[&str]) -> Arc<Config> {
    let codes = Code::ALL.iter().filter(|it| it.is_of_meaning());
    let names: Vec<&str> = codes.map(|code| code.name()).collect();
    with_off(&published_in(shared, files), &names)
}

fn all_published(shared: &Shared) -> Arc<Config> {
    let files: Vec<&str> = TABLE_SOURCES
        .iter()
        .filter(|source| !source.is_own)
        .map(|source| source.express)
        .collect();
    rules_alone(shared, &files)
}

/// The findings with their reasons. It checks that each broken rule gets one, and that nothing
/// else changes.
fn explained(session: &mut RuleSession, snapshot: &Snapshot) -> Vec<Finding> {
    let [before, after] = explained_in(session, snapshot, |_| true);
    assert_eq!(before.len(), after.len());

    for (before, after) in before.iter().zip(&after) {
        let [old, new] = [before, after].map(|it| (label(it), it.span, it.severity));
        assert_eq!(old, new);
        if is_broken_rule(&before) {
            assert_ne!(before.message, after.message);
            assert!(!after.message.contains(['\n', '\r']), "{}", after.message);
        }
    }
    after
}

/// In how many files a rule had something to check, and in how many of those it gave a warning.
#[derive(Default)]
struct Files {
    checked: usize,
    warned: usize,
}

#[test]
fn hardly_a_rule_is_skipped_and_the_same_ones_fail_each_with_a_reason() {
    let Some(shared) = shared() else { return };
    let config = all_published(&shared);

    let mut applied = BTreeMap::<String, Files>::new();
    let mut skipped = BTreeSet::new();
    let mut failed = BTreeMap::<String, usize>::new();
    for (path, _) in rows(&read(&shared, "MANIFEST.tsv")) {
        let snapshot = Snapshot::of(&read(&shared, path), config.clone());
        let schema = snapshot
            .dialect()
            .known_schema()
            .map_or("", |known| known.title());
        let mut session = RuleSession::new();
        let found = explained(&mut session, &snapshot);

        let warnings = found.iter().filter(|it| it.severity == Severity::Warning);
        let warned: BTreeSet<&str> = warnings.filter_map(|it| it.rule.as_deref()).collect();
        for rule in session.applied_rules() {
            let files = applied.entry(format!("{schema}: {rule}")).or_default();
            files.checked += 1;
            files.warned += usize::from(warned.contains(rule));
        }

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
    for (rule, Files { checked, warned }) in applied {
        let is_nearly_always = checked >= 10 && warned * 10 >= checked * 9;
        assert!(!is_nearly_always, "{rule} should be a hint");
    }

    let counts: String = failed
        .iter()
        .map(|(rule, count)| format!("{rule} {count}\n"))
        .collect();
    expect_file!["rules_fixture/corpus-failures.txt"].assert_eq(&counts);
}

/// Spoils one parameter, at or after `offset`, in a way that mostly keeps its type.
fn spoil(text: &mut String, offset: usize, choice: Index) {
    let bytes = text.as_bytes();
    let Some(start) = (offset.max(1)..bytes.len()).find(|&at| b"(,".contains(&bytes[at - 1]))
    else {
        return;
    };
    let end = start + text[start..].find([',', ')']).unwrap_or(0);

    let old = &text[start..end];
    let new = match old.as_bytes() {
        [b'#', ..] => match old[1..].parse::<u64>() {
            // Neighbours are often of one entity.
            Ok(id) => format!("#{}", id + 1 + choice.index(4) as u64),
            Err(_) => return,
        },
        [b'\'', .., b'\''] => "'other'".to_owned(),
        b".T." => ".F.".to_owned(),
        _ if old.parse::<i64>().is_ok() => choice.index(5).to_string(),
        _ if old.parse::<f64>().is_ok() => choice.get(&["0.", "-1.", "900."]).to_string(),
        _ => return,
    };
    text.replace_range(start..end, &new);
}

#[test]
fn whatever_breaks_in_a_spoilt_file_has_a_reason_and_keeps_its_verdict() {
    let Some(shared) = shared() else { return };
    let config = all_published(&shared);
    let manifest = read(&shared, "MANIFEST.tsv");
    let texts: Vec<String> = rows(&manifest)
        .map(|(path, _)| read(&shared, path))
        .filter(|text| (5_000..60_000).contains(&text.len()))
        .collect();

    let mut broken = BTreeSet::new();
    let places = vec(any::<(Index, Index)>(), 0..80);
    check_property(100, (any::<Index>(), places), |(file, places)| {
        let mut text = file.get(&texts).clone();
        let data = text.find("DATA;").unwrap_or(0);
        for (place, choice) in places {
            let offset = data + place.index(text.len() - data);
            spoil(&mut text, offset, choice);
        }

        let snapshot = Snapshot::of(&text, config.clone());
        let mut session = RuleSession::new();
        let found = explained(&mut session, &snapshot);
        assert_eq!(explained(&mut session, &snapshot), found);
        broken.extend(
            found
                .iter()
                .filter(is_broken_rule)
                .map(|it| it.rule.clone()),
        );
    });
    assert!(broken.len() > 40, "{}", broken.len());
}

#[test]
fn ifc_failures_are_those_that_ifcopenshell_finds() {
    let Some(shared) = shared() else { return };
    let config = rules_alone(&shared, &["ifc2x3.exp", "ifc4.exp", "ifc4x3.exp"]);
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
    let config = rules_alone(&shared, &["ap214e3.exp"]);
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

#[test]
fn a_sentence_leads_and_the_reason_follows() {
    let Some(shared) = shared() else { return };
    let config = rules_alone(&shared, &["ap214e3.exp"]);
    let data = "#1=DIRECTION('',(0.,0.,0.));";
    let snapshot = Snapshot::of(&rules_fixture::file("AUTOMOTIVE_DESIGN", data), config);

    let [before, after] = explained_in(&mut RuleSession::new(), &snapshot, |_| true);
    let mut lines = String::new();
    for (before, after) in before.iter().zip(&after) {
        if label(before) == "representation_item.wr1#1" {
            lines += &format!("{}\n{}\n", before.message, after.message);
        }
    }
    expect![[r#"
        #1 [(0, 0, 0)] is not part of any shape or other representation (representation_item.wr1)
        #1 [(0, 0, 0)] is not part of any shape or other representation (representation_item.wr1): using_representations(#1) is empty
    "#]].assert_eq(&lines);
}

#[test]
fn a_fault_of_meaning_breaks_no_published_rule_besides() {
    let Some(shared) = shared() else { return };
    let config = published_in(&shared, &["ap214e3.exp"]);
    let labels =
        |text: &str| -> BTreeSet<_> { findings(text, &config).iter().map(label).collect() };

    let sheet = include_str!("../../tests/cases/meaning/sound-sheet.stp");
    let assembly = include_str!("../../tests/cases/meaning/sound-assembly.stp");
    let spline = include_str!("../../tests/cases/meaning/knots-mismatch.stp");
    let spline = &*spline.replace("(4,1,4),(4,4),(0.,0.5,1.)", "(4,4),(4,4),(0.,1.)");
    let cycle = "#59=NEXT_ASSEMBLY_USAGE_OCCURRENCE('2','','',#23,#17,$);#60=";

    for (sound, old, new, expected) in [
        (sheet, "#40,.F.", "#40,.T.", "loop-open#44"),
        (spline, "(4,4),(4,4)", "(4,4),(4,1,4)", "spline-knots#50"),
        (assembly, "(1.,0.,0.)", "(0.,0.,0.)", "direction-zero#8"),
        (sheet, "#7,#8)", "#7,#7)", "axes-parallel#9"),
        (assembly, "#9,5.", "#9,-5.", "size-not-positive#34"),
        (assembly, "#60=", cycle, "assembly-cycle#59"),
    ] {
        let (before, after) = (labels(sound), labels(&sound.replacen(old, new, 1)));
        // That the new usage has no placement is another fault.
        let is_other = |label: &&String| label.starts_with("coordinated_assembly_and_shape");
        let new: Vec<_> = after
            .difference(&before)
            .filter(|it| !is_other(it))
            .collect();
        assert_eq!(new, [expected]);
    }
}
