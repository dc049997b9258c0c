//! EXPRESS rules on documents, with a small schema written here.

mod rules_fixture;

use std::sync::Arc;

use expect_test::expect;
use part21_analysis::rules::{RuleSession, derived_values};
use part21_analysis::{Config, Finding, Severity, Snapshot, Target};
use part21_syntax::{Buffer, Cancel, Changes, Id, Span};
use part21_test_support::random::{self, RandomEdit};
use part21_test_support::{check_property, file};
use proptest::bool::weighted;
use proptest::collection::vec;
use rules_fixture::{all_findings, config, explained_in, findings, findings_in, label, with_off};

const YARD: &str = "SCHEMA yard;
TYPE weight = REAL; WHERE wr1 : SELF > 0; END_TYPE;
ENTITY crate; mass : weight; code : OPTIONAL BINARY; fragile : BOOLEAN;
DERIVE tonnes : REAL := mass / 1000; mark : BINARY := %1 + code; \
  label : STRING := 'é' + FORMAT(mass, '1I');
  holders : BAG OF stack := USEDIN(SELF, 'YARD.STACK.CRATES'); \
  spare : crate := crate(1.E-9, ?, NOT fragile);
WHERE stacked : SIZEOF(holders) -- in any stack
  > 0;
END_ENTITY;
ENTITY relic SUBTYPE OF (crate); WHERE banned : NOT ('YARD.RELIC' IN TYPEOF(SELF)); END_ENTITY;
ENTITY stack; name : STRING; crates : LIST [1:?] OF crate;
DERIVE bottom : crate := crates[1];
UNIQUE ur1 : bottom;
WHERE steady : bottom.mass >= crates[HIINDEX(crates)].mass; ratio : 1 / LENGTH(name) > 0;
END_ENTITY;
RULE limits FOR (crate, stack);
WHERE light : SIZEOF(QUERY(c <* crate | c.mass > 100)) = 0; few : SIZEOF(stack) < 3;
END_RULE;
END_SCHEMA;";

const FAULTY: &str =
    "#1=CRATE(5.,$,.F.);\n#2=CRATE( -1.,$,.F.);\n#3=CRATE(200.,$,.T.);\n#4=CRATE(1.,$,.F.);
#5=STACK('a',(#1,#3));\n#6=STACK('',(#1,#2));\n#7=STACK('',(#3));";

fn labels(data: &str, config: &Arc<Config>) -> Vec<String> {
    findings(&file("YARD", data), config)
        .iter()
        .map(label)
        .collect()
}

#[test]
fn a_finding_quotes_its_clause_and_links_to_it() {
    let text = file("YARD", FAULTY);
    let lines = findings(&text, &config([YARD])).into_iter().map(|it| {
        format!(
            "{} `{}` {:?}\n  {}\n",
            it.code.name(),
            &text[it.span.range()],
            it.related[0].target,
            it.message
        )
    });
    expect![[r#"
        global-rule `FILE_SCHEMA` SchemaLine(16)
          the file breaks limits.few: SIZEOF(stack) < 3
        where-rule `-1.` SchemaLine(2)
          the mass of #2 breaks weight.wr1: SELF > 0
        global-rule `#3` SchemaLine(16)
          #3 breaks limits.light: SIZEOF(QUERY(c <* crate | c.mass > 100)) = 0
        where-rule `#4` SchemaLine(6)
          #4 breaks crate.stacked: SIZEOF(holders) > 0
        where-rule `#5` SchemaLine(13)
          #5 ['a'] breaks stack.steady: bottom.mass >= crates[HIINDEX(crates)].mass
        unique-rule `#6` SchemaLine(12)
          #6 has the same bottom as an earlier instance (UNIQUE stack.ur1)
        rule-skipped `#6` SchemaLine(13)
          stack.ratio was not checked on #6 and 1 other instance: it divides by zero
    "#]]
    .assert_eq(&lines.collect::<String>());
}

fn messages(findings: &[Finding]) -> Vec<&str> {
    findings.iter().map(|it| it.message.as_str()).collect()
}

#[test]
fn a_finding_that_is_shown_says_why_and_points_at_the_instances() {
    let text = file("YARD", FAULTY);
    let snapshot = Snapshot::of(&text, config([YARD]));
    let [_, explained] = explained_in(&mut RuleSession::new(), &snapshot, |_| true);

    let mut lines = String::new();
    for finding in explained {
        lines += &format!("{}\n", finding.message);
        for related in &finding.related {
            if let Target::Span(span) = related.target {
                lines += &format!("  `{}` {}\n", &text[span.range()], related.message);
            }
        }
    }
    expect![[r#"
        the file breaks limits.few: the file has 3 STACK instances (#5 ['a'], #6 and #7), needs at most 2
          `#5` #5 is this STACK 'a'
          `#6` #6 is this STACK
          `#7` #7 is this STACK
        the mass of #2 breaks weight.wr1: it is -1., needs more than 0
        #3 breaks limits.light: mass = 200., needs at most 100
        #4 breaks crate.stacked: holders is empty
        #5 ['a'] breaks stack.steady: #1 has mass = 5., needs at least mass of #3 (200.)
          `#1` #1 is this CRATE
          `#3` #3 is this CRATE
        #6 has the same bottom as an earlier instance (UNIQUE stack.ur1): #5 ['a'] also has bottom = #1
          `#5` #5 is this STACK 'a'
          `#1` #1 is this CRATE
        stack.ratio was not checked on #6 and 1 other instance: it divides by zero
    "#]].assert_eq(&lines);
}

#[test]
fn only_the_findings_that_are_shown_are_explained() {
    let schema = format!(
        "{}ENTITY pair; a, b : weight; END_ENTITY; END_SCHEMA;",
        YARD.trim_end_matches("END_SCHEMA;")
    );
    let text = file("YARD", "#1=PAIR(0.,-1.);#2=PAIR(1.,-2.);");
    let snapshot = Snapshot::of(&text, config([schema]));

    let is_shown = |finding: &&Finding| &text[finding.span.range()] == "-1.";
    let [_, explained] = explained_in(&mut RuleSession::new(), &snapshot, is_shown);
    assert_eq!(
        messages(&explained),
        [
            "the a of #1 breaks weight.wr1: SELF > 0",
            "the b of #1 breaks weight.wr1: it is -1., needs more than 0",
            "the b of #2 breaks weight.wr1: SELF > 0",
        ]
    );
}

#[test]
fn a_reason_outlives_an_edit_and_is_not_worked_out_from_another_run() {
    let mut data = FAULTY.to_owned();
    let snapshot = Snapshot::of(&file("YARD", &data), config([YARD]));
    let (cancel, cancelled) = (Cancel::default(), Cancel::default());
    cancelled.cancel();

    let mut session = RuleSession::new();
    let plain = session.run(&snapshot, &cancel).unwrap();
    let shown = all_findings(&snapshot, &plain);
    let mut rules = plain.clone();
    assert!(!session.explain(&snapshot, &mut rules, &shown, &cancelled));
    assert_eq!(rules, plain);

    assert!(session.explain(&snapshot, &mut rules, &shown, &cancel));
    let once = rules.clone();
    session.explain(&snapshot, &mut rules, &shown, &cancel);
    assert_eq!(rules, once);

    let later = edited(&snapshot, &mut data, Span::empty(0), "\n\n");
    let outdated = Arc::new(rules).outdated(100);
    assert_eq!(
        messages(&all_findings(&later, &outdated)),
        messages(&all_findings(&snapshot, &once))
    );

    assert_eq!(session.run(&later, &cancelled), None);
    assert!(!session.explain(&snapshot, &mut plain.clone(), &shown, &cancel));
}

#[test]
fn a_reason_is_one_short_line_whatever_the_values() {
    let schema = "SCHEMA yard; ENTITY tag; words : LIST OF STRING;
        WHERE wr1 : words = ['a']; END_ENTITY; END_SCHEMA;";
    let word = format!("'\\X\\0A\\X\\1B{}'", "x".repeat(5_000));
    let text = file(
        "YARD",
        &format!("#1=TAG(({}));", [word.as_str(); 50].join(",")),
    );

    let snapshot = Snapshot::of(&text, config([schema]));
    let [_, explained] = explained_in(&mut RuleSession::new(), &snapshot, |_| true);
    let message = &explained[0].message;
    assert!(
        message.starts_with("#1 breaks tag.wr1: words = (' \\u{1b}xxx"),
        "{message}"
    );
    assert!(message.len() < 500, "{message}");
}

#[test]
fn a_rule_that_nearly_every_export_breaks_is_a_hint_unless_the_settings_say_otherwise() {
    let rule = "subtype_mandatory_founded_item";
    let mut config = config([YARD.replace("RULE limits", &format!("RULE {rule}"))]);
    let level = |config: &Arc<Config>| findings(&file("YARD", FAULTY), config)[0].severity;
    assert_eq!(level(&config), Severity::Hint);

    let settings = &mut Arc::make_mut(&mut config).settings;
    settings.severity.insert(rule.to_owned(), Severity::Error);
    assert_eq!(level(&config), Severity::Error);
}

#[test]
fn rules_are_turned_off_by_name_by_owner_and_by_code() {
    let config = with_off(&config([YARD]), &["stack.ratio", "limits", "unique-rule"]);
    assert_eq!(
        labels(FAULTY, &config),
        ["weight.wr1#2", "crate.stacked#4", "stack.steady#5"]
    );
    let mut session = RuleSession::new();
    findings_in(&mut session, &Snapshot::of(&file("YARD", FAULTY), config));
    assert_eq!(
        session.applied_rules().collect::<Vec<_>>(),
        ["weight.wr1", "crate.stacked", "stack.steady"]
    );
}

#[test]
fn one_cause_gives_one_finding() {
    let config = config([YARD]);
    let sound = "#1=CRATE(5.,$,.F.);\n#2=CRATE(1.,$,.F.);\n#3=STACK('a',(#1,#2));";
    assert_eq!(labels(sound, &config), [""; 0]);
    for (old, new, only) in [
        ("STACK", "STACKS", "unknown-entity#3"),
        ("'a',", "", "attribute-count#3"),
        ("'a'", "7", "attribute-type#3"),
        ("#1,#2)", "#2,#1,#9)", "undefined-reference#3"),
        ("#1,#2)", "#2,#3,#1)", "reference-type#3"),
        ("(#1,#2));", "(#1,#2);", "syntax-error#3"),
        ("#3=", "", "syntax-error"),
        ("(5.,$,.F.)", "(-5.,$,.MAYBE.)", "enum-value#1"),
        ("(5.,", "($,", "missing-value#1"),
        ("#3=", "#3=STACK('b',(#1));\n#3=", "duplicate-id#3"),
    ] {
        assert_eq!(labels(&sound.replace(old, new), &config), [only], "{new}");
    }
}

#[test]
fn a_rule_against_an_entity_as_such_is_said_once_when_it_is_common() {
    let config = with_off(&config([YARD]), &["crate"]);
    let relics = |count| {
        (1..=count)
            .map(|id| format!("#{id}=RELIC(1.,$,.F.);"))
            .collect::<String>()
    };
    assert_eq!(
        labels(&relics(2), &config),
        ["relic.banned#1", "relic.banned#2"]
    );
    assert_eq!(labels(&relics(50), &config), ["relic.banned#1"]);
    assert_eq!(
        labels(&relics(50).replace("RELIC(1.", "CRATE(0."), &config).len(),
        50
    );
}

#[test]
fn derived_values_are_written_as_parameters() {
    let text = file(
        "YARD",
        "#1=CRATE(2000.,\"2A\",.T.);\n#2=STACK('a',(#1));\n#3=CRATE('bad');",
    );
    let snapshot = Snapshot::of(&text, config([YARD]));
    let shown = |id| {
        derived_values(&snapshot, Id(id))
            .iter()
            .map(|(name, value)| format!("{name} = {value}\n"))
            .collect::<String>()
    };
    expect![[r#"
        tonnes = 2.
        mark = "16"
        label = '\X2\00E9\X0\2000'
        holders = (#2)
        spare = CRATE(1.E-9,$,.F.)
    "#]]
    .assert_eq(&shown(1));
    assert_eq!([shown(2), shown(3), shown(4)], ["bottom = #1\n", "", ""]);
}

/// What an edit puts in. A piece that starts with a line break is a whole instance.
const PIECES: &[&str] = &[
    "",
    "1",
    "-",
    ";",
    "'",
    "(",
    "#2",
    ",#4",
    "$",
    "\n#4=STACK('z',(#2,#4));",
    "\n#8=CRATE(0.,$,.T.);",
    "\n#9=STACK('n',(#8));",
];

/// What `edit` replaces in `data`. A whole instance goes at the end of a line.
fn replaced_span(edit: &RandomEdit, data: &str) -> Span {
    let span = edit.span_in(data);
    if !edit.inserted.starts_with('\n') {
        return span;
    }

    let rest_of_line = data[span.start as usize..].split('\n').next().unwrap();
    Span::empty(span.start + rest_of_line.len() as u32)
}

/// A snapshot of a file with this data, after `span` of its data has become `inserted`.
fn edited(snapshot: &Snapshot, data: &mut String, span: Span, inserted: &str) -> Snapshot {
    let data_start = file("YARD", "#").find('#').unwrap() as u32;
    let mut changes = Changes::default();
    let span_in_file = Span::new(data_start + span.start, data_start + span.end);
    changes.record(span_in_file, inserted.len() as u32);

    data.replace_range(span.range(), inserted);
    let buffer = Buffer::flat(file("YARD", data));
    snapshot
        .edited(buffer, &changes, &Cancel::default())
        .unwrap()
}

#[test]
fn after_any_edits_a_session_agrees_with_a_fresh_one() {
    let config = Arc::new(Config {
        block_size: 40,
        ..(*config([YARD])).clone()
    });
    let cancelled = Cancel::default();
    cancelled.cancel();

    let round = (random::edit(PIECES), weighted(0.25));
    check_property(100, vec(round, 1..60), |rounds| {
        let mut data = FAULTY.to_owned();
        let mut snapshot = Snapshot::of(&file("YARD", &data), config.clone());
        let mut session = RuleSession::new();

        for (number, (edit, is_cancelled)) in rounds.iter().enumerate() {
            // Every sixth edit restores the data, before all of it is broken and no rule runs.
            let (span, inserted) = if number % 6 == 5 {
                (Span::new(0, data.len() as u32), FAULTY)
            } else {
                (replaced_span(edit, &data), edit.inserted)
            };
            snapshot = edited(&snapshot, &mut data, span, inserted);

            if *is_cancelled {
                assert_eq!(session.run(&snapshot, &cancelled), None);
            } else {
                let fresh = Snapshot::of(&file("YARD", &data), config.clone());
                assert_eq!(
                    explained_in(&mut session, &snapshot, |_| true),
                    explained_in(&mut RuleSession::new(), &fresh, |_| true),
                    "{data}"
                );
            }
        }
    });
}

#[test]
fn an_edit_reruns_only_its_readers_and_a_change_of_settings_takes_effect() {
    let config = config([YARD]);
    let data = (1..500).map(|n| format!("#{n}0=CRATE(5.,$,.F.);#{n}1=STACK('a',(#{n}0));\n"));
    let text = file("YARD", &data.collect::<String>());
    let mut session = RuleSession::new();
    findings_in(&mut session, &Snapshot::of(&text, config.clone()));
    let before = session.evaluations();
    let text = text.replace("#70=CRATE(5.", "#70=CRATE(500.");
    let mut labels = |config| {
        findings_in(&mut session, &Snapshot::of(&text, config))
            .iter()
            .map(label)
            .collect::<Vec<_>>()
    };
    assert_eq!(labels(config.clone()), ["limits.few", "limits.light#70"]);
    // The three rules of the crate, and the two of its stack, which share a record.
    assert_eq!(session.evaluations() - before, 5);
    assert_eq!(
        findings_in(
            &mut session,
            &Snapshot::of(&text, with_off(&config, &["limits"]))
        ),
        []
    );
}
