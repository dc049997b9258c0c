//! What holds for all the checks of meaning. Each has its own tests beside its handler.

mod real_exports;

use std::path::Path;
use std::sync::Arc;

use part21_analysis::rules::RuleSession;
use part21_analysis::{Config, Finding, ReportOptions, Severity, Snapshot};
use part21_syntax::{Cancel, Changes, Edit, Span};
use part21_test_support::{file, fragment};

use crate::with_schema;

/// One of the files in `tests/cases/meaning`.
pub fn case(name: &str) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/cases/meaning");
    std::fs::read_to_string(folder.join(format!("{name}.stp"))).unwrap()
}

fn edited(snapshot: &Snapshot, edits: &[Edit]) -> Snapshot {
    let mut edits = edits.to_vec();
    edits.sort_by_key(|edit| edit.span);

    let mut buffer = snapshot.buffer().clone();
    let mut changes = Changes::default();
    for edit in edits.iter().rev() {
        buffer.replace(edit.span, &edit.text);
        changes.record(edit.span, edit.text.len() as u32);
    }
    snapshot
        .edited(buffer, &changes, &Cancel::default())
        .unwrap()
}

fn replaced(snapshot: &Snapshot, old: &str, new: &str) -> Snapshot {
    let start = snapshot.buffer().text().find(old).unwrap();
    let span = Span::of(start, start + old.len());
    edited(snapshot, &[Edit::replace(span, new)])
}

/// `warning direction.wr1#2`, with the code where there is no rule.
fn labels(findings: &[Finding]) -> String {
    let labels = findings.iter().map(|finding| {
        let name = finding.rule.as_deref().unwrap_or(finding.code.name());
        format!("{} {name}{}", finding.severity, finding.instance.unwrap())
    });
    labels.collect::<Vec<_>>().join(", ")
}

#[test]
fn findings_stay_on_show_after_an_edit_until_the_checks_have_run_again() {
    let options = ReportOptions::default();
    let first = Snapshot::of(&case("zero-direction"), Arc::default());
    assert_eq!(first.findings_so_far(&options), []);
    assert_eq!(first.findings(&options).len(), 1);

    // Two edits come before the checks get their turn.
    let moved = replaced(&replaced(&first, "DATA;", "DATA;\n"), "DATA;", "DATA;\n");
    let carried = moved.findings_so_far(&options);
    assert!(!moved.is_meaning_checked());
    assert_eq!(carried, moved.findings(&options));

    let mended = replaced(&moved, "DIRECTION('',(0.,0.,0.", "DIRECTION('',(1.,0.,0.");
    let cancel = Cancel::default();
    cancel.cancel();
    assert_eq!(mended.check_meaning(&cancel), None);
    assert_eq!(mended.findings_so_far(&options).len(), 1);
    assert_eq!(mended.findings(&options), []);
}

#[test]
fn an_expectation_is_not_unmet_before_its_check_has_run() {
    let text = case("sound-solid").replace(
        "#8=",
        "/* part21: expect(direction-zero, unused-instance, external-file-missing) */#8=",
    );
    let options = ReportOptions::default();
    let snapshot = Snapshot::of(&text, Arc::default());
    assert_eq!(snapshot.findings_so_far(&options).len(), 0);
    assert_eq!(snapshot.findings(&options).len(), 1);

    let snapshot = snapshot.for_editor();
    assert_eq!(snapshot.findings(&options).len(), 2);
    snapshot.look_for_files(&Cancel::default(), |_| None);
    assert_eq!(snapshot.findings(&options).len(), 3);
}

const GEOMETRY: &str = "SCHEMA geometry;
ENTITY direction; direction_ratios : LIST [3:3] OF REAL;
WHERE wr1 : direction_ratios <> [0.0, 0.0, 0.0]; END_ENTITY;
ENTITY axis2_placement_3d; axis, ref_direction : direction;
WHERE wr4 : axis.direction_ratios[3] > 0.0; END_ENTITY;
END_SCHEMA;";

fn with_rules(directive: &str, levels: &[(&str, Severity)]) -> String {
    let data = format!(
        "#1=DIRECTION((1.,0.,0.));\n{directive}#2=DIRECTION((0.,0.,0.));\n\
         #3=AXIS2_PLACEMENT_3D(#2,#1);"
    );
    let mut config: Config = with_schema(GEOMETRY);
    let levels = levels.iter().map(|&(name, it)| (name.to_owned(), it));
    config.settings.severity.extend(levels);

    let snapshot = Snapshot::of(&file("GEOMETRY", &data), Arc::new(config));
    let rules = RuleSession::new().run(&snapshot, &Cancel::default());
    labels(&snapshot.findings(&ReportOptions {
        rules: rules.as_ref(),
        ..ReportOptions::default()
    }))
}

#[test]
fn a_rule_that_says_the_same_is_left_out_unless_the_check_is_off() {
    assert_eq!(with_rules("", &[]), "warning direction-zero#2");
    assert_eq!(
        with_rules("", &[("direction-zero", Severity::Off)]),
        "warning direction.wr1#2, warning axis2_placement_3d.wr4#3"
    );
}

#[test]
fn the_names_of_the_rule_still_cover_the_finding() {
    for name in ["direction.wr1", "direction", "where-rule"] {
        for word in ["allow", "expect", "allow-file"] {
            let directive = format!("/* part21: {word}({name}) */");
            assert_eq!(with_rules(&directive, &[]), "", "{directive}");
        }
        assert_eq!(with_rules("", &[(name, Severity::Off)]), "", "{name}");
        let as_error = with_rules("", &[(name, Severity::Error)]);
        assert_eq!(as_error, "error direction-zero#2", "{name}");
    }

    let both = [
        ("direction.wr1", Severity::Off),
        ("direction-zero", Severity::Info),
    ];
    assert_eq!(with_rules("", &both), "info direction-zero#2");
    let other = with_rules("/* part21: allow(path.wr1) */", &[]);
    assert_eq!(other, "warning direction-zero#2");
}

#[test]
fn shells_that_all_share_one_long_loop_do_not_take_quadratic_time() {
    const LEN: usize = 20_000;
    let mut data = "#1=VERTEX('');#2=FACE_BOUND('',#4,.T.);#3=FACE('',(#2));\n".to_owned();
    let mut edges = Vec::new();
    for n in 1..=LEN {
        data += &format!(
            "#{n}0=EDGE('',#1,#1);#{n}1=ORIENTED_EDGE('',*,*,#{n}0,.T.);\
             #{n}2=CLOSED_SHELL('',(#3));\n"
        );
        edges.push(format!("#{n}1"));
    }
    data += &format!("#4=EDGE_LOOP('',({}));", edges.join(","));

    let snapshot = Snapshot::of(&fragment("ap214", &data), Arc::default());
    assert_eq!(snapshot.findings(&ReportOptions::default()), []);
}

#[test]
fn a_level_for_all_rules_leaves_a_file_without_rules_alone() {
    let mut config = Config::default();
    let levels = &mut config.settings.severity;
    levels.insert("where-rule".to_owned(), Severity::Off);

    let snapshot = Snapshot::of(&case("assembly-cycle"), Arc::new(config));
    let findings = snapshot.findings(&ReportOptions::default());
    assert_eq!(findings[0].code.name(), "assembly-cycle");
}
