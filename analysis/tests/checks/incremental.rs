//! After any edits, tree, index and findings equal those of a fresh open.

use std::sync::Arc;

use part21_analysis::categories::TreeLimits;
use part21_analysis::ide::folded_diagnostics;
use part21_analysis::{Code, Config, ReportOptions, Snapshot};
use part21_syntax::{Buffer, Cancel, Changes, Id, Span};
use part21_test_support::random::{self, PART21_PIECES, RandomEdit};
use part21_test_support::{check_property, file_with_schemas};
use proptest::collection::vec;
use proptest::prelude::{Strategy, any, prop_oneof};
use proptest::sample::{Index, select};

use crate::meaning::case;
use crate::sections::sections;
use crate::{causes, render};

const DIRECTIVES: &[&str] = &[
    "/* part21: allow(category-missing, inverse-rule) */",
    "/* part21: expect(duplicate-id) */",
    "/* part21: schema=pdm */",
];

const SCHEMAS: &[&[&str]] = &[
    &["AUTOMOTIVE_DESIGN"],
    &["CONFIG_CONTROL_DESIGN"],
    &["PDM_SCHEMA", "AUTOMOTIVE_DESIGN"],
    &["PDM_SCHEMA"],
    &["AUTOMOTIVE_DESIGN_CC2"],
    &["OTHER"],
];

const BLOCK_SIZES: &[usize] = &[1, 60, 250, 1000];

/// Four groups of instances, with the ids #11 to #49, that refer to each other.
fn sample(schemas: &[&str]) -> String {
    file_with_schemas(schemas, &(1..=4).map(group).collect::<String>())
}

fn group(n: u64) -> String {
    format!(
        "#{n}1=APPLICATION_CONTEXT('');\n\
             #{n}2=PRODUCT_CONTEXT('',#{n}1,'');\n\
             #{n}3=PRODUCT('p{}','',$,(#{n}2));\n\
             #{n}4=PRODUCT_DEFINITION_FORMATION('A','',#{n}3);\n\
             #{n}5=PRODUCT_RELATED_PRODUCT_CATEGORY('detail',$,(#{n}3,#13));\n\
             #{n}6=PRODUCT_CATEGORY_RELATIONSHIP('','',#15,#{n}5);\n\
             #{n}7=CARTESIAN_POINT('',(0.,1.5));\n\
             #{n}8=VERTEX_POINT('',#17);\n\
             #{n}9=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.));\n",
        n % 2
    )
}

/// Everything that can be asked of the index.
fn index(snapshot: &Snapshot) -> Vec<String> {
    let defined = snapshot.instances().map(|located| located.instance.id);
    let ids = defined
        .chain((0..50).map(Id))
        .chain(snapshot.free_ids().take(1));

    let mut answers = Vec::new();
    for id in ids {
        for located in snapshot.definitions(id) {
            let entities = snapshot
                .declared(located.instance)
                .map(|(layouts, it)| (layouts.schema.name(), &it.entities));
            let is_sound = located.instance.is_sound();
            answers.push(format!("{id} {:?} {entities:?} {is_sound}", located.name));
        }

        let references: Vec<_> = snapshot
            .references_to(id)
            .map(|(placed, reference)| reference.span().shifted(placed.start))
            .collect();
        answers.push(format!("{id} {references:?}"));
    }
    answers
}

/// Most edits leave the syntax sound, so that they change what instances mean to each other.
#[derive(Clone, Debug)]
enum Edit {
    DeleteLine(Index),
    /// Puts a line of the original text before a line of today's.
    CopyLine {
        from: Index,
        to: Index,
    },
    Renumber {
        at: Index,
        id: u8,
    },
    /// Replaces one of the occurrences of a text.
    Replace {
        at: Index,
        old: &'static str,
        new: &'static str,
    },
    Type(RandomEdit),
}

impl Edit {
    fn any() -> impl Strategy<Value = Edit> {
        prop_oneof![
            1 => any::<Index>().prop_map(Edit::DeleteLine),
            1 => any::<(Index, Index)>().prop_map(|(from, to)| Edit::CopyLine { from, to }),
            2 => (any::<Index>(), 11..50u8).prop_map(|(at, id)| Edit::Renumber { at, id }),
            2 => random::edit(&[PART21_PIECES, DIRECTIVES, DIRECTIVES].concat())
                .prop_map(Edit::Type),
        ]
    }

    /// What it replaces, and with what.
    fn in_buffer(&self, buffer: &Buffer, original: &str) -> (Span, String) {
        let text = buffer.text();
        let line = |at: &Index| buffer.line_span(at.index(buffer.line_count() as usize) as u32);

        match self {
            Edit::DeleteLine(at) => (line(at), String::new()),
            Edit::CopyLine { from, to } => {
                let lines: Vec<&str> = original.split_inclusive('\n').collect();
                (Span::empty(line(to).start), from.get(&lines).to_string())
            }
            Edit::Renumber { at, id } => {
                let ids: Vec<usize> = text.match_indices('#').map(|(start, _)| start).collect();
                let start = if ids.is_empty() { 0 } else { *at.get(&ids) };
                let span = Span::of(start, start + "#11".len());
                (buffer.clamp(span), format!("#{id}"))
            }
            Edit::Replace { at, old, new } => {
                let starts: Vec<usize> = text.match_indices(old).map(|(start, _)| start).collect();
                if starts.is_empty() {
                    return (Span::default(), String::new());
                }
                let start = *at.get(&starts);
                (Span::of(start, start + old.len()), new.to_string())
            }
            Edit::Type(edit) => (edit.span_in(&text), edit.inserted.to_owned()),
        }
    }
}

fn assert_equals_fresh_open(snapshot: &Snapshot) {
    let text = snapshot.buffer().text();
    let fresh = Snapshot::of(&text, Arc::default()).for_editor();

    let found = snapshot.findings(&ReportOptions::default());
    let expected = fresh.findings(&ReportOptions::default());
    assert_eq!(render(&text, &found), render(&text, &expected), "{text}");
    assert_eq!(found, expected, "{text}");

    assert_eq!(index(snapshot), index(&fresh), "{text}");
    assert_eq!(
        snapshot.category_tree(TreeLimits::NONE),
        fresh.category_tree(TreeLimits::NONE),
        "{text}"
    );
    assert_eq!(
        snapshot.document().tree().green(),
        fresh.document().tree().green(),
        "{text}"
    );
}

/// Checks the text after each batch of edits.
fn check_edits(original: &str, block_size: usize, batches: Vec<Vec<Edit>>) {
    let config = Config {
        block_size,
        ..Config::default()
    };
    let mut snapshot = Snapshot::of(original, Arc::new(config)).for_editor();

    for batch in batches {
        let mut buffer = snapshot.buffer().clone();
        let mut changes = Changes::default();
        for edit in batch {
            let (span, text) = edit.in_buffer(&buffer, original);
            buffer.replace(span, &text);
            changes.record(span, text.len() as u32);
        }

        snapshot = snapshot
            .edited(buffer, &changes, &Cancel::default())
            .unwrap();
        assert_equals_fresh_open(&snapshot);
    }
}

#[test]
fn random_edits_equal_a_fresh_open() {
    // A few edits may come in before the next snapshot is made.
    let batches = vec(vec(Edit::any(), 1..4), 1..40);
    let cases = (select(SCHEMAS), select(BLOCK_SIZES), batches);

    check_property(30, cases, |(schemas, block_size, batches)| {
        check_edits(&sample(schemas), block_size, batches);
    });
}

#[test]
fn random_edits_to_shapes_equal_a_fresh_open() {
    const SHAPES: &[&str] = &[
        "sound-sheet",
        "closed-shell-not-closed",
        "assembly-cycle",
        "assembly-reps-reversed",
        "no-product-structure",
        "knots-mismatch",
    ];
    const SLIPS: &[(&str, &str)] = &[
        (".T.", ".F."),
        (".F.", ".T."),
        ("1.", "0."),
        ("0.", "1."),
        ("5.", "-5."),
        ("#1,", ""),
    ];
    let slip = (any::<Index>(), select(SLIPS));
    let slip = slip.prop_map(|(at, (old, new))| Edit::Replace { at, old, new });

    // A long run of edits would leave nothing that is sound enough to be judged.
    let batches = vec(vec(prop_oneof![slip, Edit::any()], 1..3), 1..8);
    let cases = (select(SHAPES), select(BLOCK_SIZES), batches);
    check_property(80, cases, |(name, block_size, batches)| {
        check_edits(&case(name), block_size, batches);
    });
}

#[test]
fn random_edits_to_damaged_files_equal_a_fresh_open() {
    const DAMAGED: &[&str] = &[
        "truncated",
        "merge-conflict",
        "concatenated",
        "unknown-schema-name",
    ];
    const ACCIDENTS: &[(&str, &str)] = &[
        ("\n#", "\n<<<<<<< HEAD\n#"),
        ("\n", "\n=======\n"),
        ("\nFILE_", "\n>>>>>>> topic\nFILE_"),
        ("ENDSEC;\nEND-ISO-10303-21;", ""),
        ("ISO-10303-21;\nHEADER", "<html>ISO-10303-21;\nHEADER"),
        ("=DIRECTION(", "=IFCDIRECTION("),
        ("AUTOMOTIVE_DESIGN", "OTHER"),
    ];
    let accident = (any::<Index>(), select(ACCIDENTS));
    let accident = accident.prop_map(|(at, (old, new))| Edit::Replace { at, old, new });

    let batches = vec(vec(prop_oneof![accident, Edit::any()], 1..3), 1..8);
    let cases = (select(DAMAGED), select(BLOCK_SIZES), batches);
    check_property(80, cases, |(name, block_size, batches)| {
        check_edits(&causes::case(name), block_size, batches);
    });
}

#[test]
fn random_edits_to_sections_and_scopes_equal_a_fresh_open() {
    const CHANGES: &[(&str, &str)] = &[
        ("PDM_SCHEMA", "AUTOMOTIVE_DESIGN"),
        ("AUTOMOTIVE_DESIGN", "CONFIG_CONTROL_DESIGN"),
        ("CONFIG_CONTROL_DESIGN", "OTHER"),
        ("\n#", "\nENDSEC;DATA('x',('PDM_SCHEMA'));\n#"),
        ("\n#", "\nENDSEC;DATA;\n#"),
        ("DATA(", "("),
        ("=PRODUCT(", "=PRDCT("),
        ("=", "=&SCOPE\nENDSCOPE "),
        ("\n#", "\n#50=&SCOPE\n#"),
        ("\n#", "\nENDSCOPE VERTEX_POINT('',#17);\n#"),
        ("ENDSCOPE CARTESIAN_POINT", "ENDSCOPE DIRECTION"),
        ("3;1", "2;1"),
    ];
    let scope = format!("#17=&SCOPE\n{}ENDSCOPE CARTESIAN_POINT('',(0.));", group(4));
    let original = sections(&[
        ("AUTOMOTIVE_DESIGN", &group(1).replace("#17=", "#10=")),
        ("PDM_SCHEMA", &group(2)),
        ("CONFIG_CONTROL_DESIGN", &(group(3) + &scope)),
    ]);

    let change = (any::<Index>(), select(CHANGES));
    let change = change.prop_map(|(at, (old, new))| Edit::Replace { at, old, new });
    let batches = vec(vec(prop_oneof![change, Edit::any()], 1..3), 1..12);
    check_property(
        50,
        (select(BLOCK_SIZES), batches),
        |(block_size, batches)| {
            check_edits(&original, block_size, batches);
        },
    );
}

#[test]
fn a_cancelled_analysis_gives_nothing() {
    let cancel = Cancel::default();
    cancel.cancel();
    assert!(Snapshot::open(Buffer::rope(&sample(&["IFC4"])), Arc::default(), &cancel).is_none());
}

#[test]
fn a_large_category_graph_shows_its_earlier_findings_until_it_is_built_again() {
    let categories = (1..=2500).map(|id| format!("#{id}=PRODUCT_CATEGORY('part',$);\n"));
    let data = categories.collect::<String>() + "#9000=PRODUCT_CATEGORY('dcoument',$);";
    let text = file_with_schemas(&["PDM_SCHEMA"], &data);
    let opened = Snapshot::of(&text, Arc::default());

    let at = text.find("dcoument").unwrap();
    let (span, mended) = (Span::of(at, at + "dco".len()), "doc");
    let mut buffer = opened.buffer().clone();
    buffer.replace(span, mended);
    let mut changes = Changes::default();
    changes.record(span, mended.len() as u32);
    let edited = opened.edited(buffer, &changes, &Cancel::default()).unwrap();

    let slips = || {
        let mut listed = folded_diagnostics(&edited, &ReportOptions::default());
        listed.retain(|finding| finding.code == Code::CategoryNameTypo);
        Vec::from_iter(listed.iter().map(|it| edited.buffer().slice(it.span)))
    };
    assert_eq!(slips(), ["'document'"]);
    assert!(!edited.is_meaning_checked());

    edited.check_meaning(&Cancel::default());
    assert_eq!(slips(), [""; 0]);

    let fresh = Snapshot::of(&edited.buffer().text(), Arc::default());
    let options = ReportOptions::default();
    assert_eq!(edited.findings(&options), fresh.findings(&options));
}
