//! After any edits, tree, index and findings equal those of a fresh open.

use std::sync::Arc;

use part21_analysis::categories::TreeLimits;
use part21_analysis::{Config, ReportOptions, Snapshot};
use part21_syntax::{Buffer, Cancel, Changes, Id, Span};

const PIECES: &[&str] = &[
    "'",
    "''",
    "/*",
    "*/",
    ";",
    "\r\n",
    "\n",
    "(",
    ")",
    ",",
    "#",
    "1",
    "2",
    "0",
    "$",
    "*",
    "🔧",
    "é",
    "\\",
    "_",
    "e",
    "ENDSEC;",
    "",
    "",
    "",
    "/* part21: allow(category-missing, inverse-rule) */",
    "/* part21: expect(duplicate-id) */",
    "/* part21: schema=pdm */",
    "@1",
    "&SCOPE",
];

fn sample(schemas: &str) -> String {
    let group = |n: u64| {
        format!(
            "#{n}1=APPLICATION_CONTEXT('');\n#{n}2=PRODUCT_CONTEXT('',#{n}1,'');\n#{n}3=PRODUCT('p{}','',$,(#{n}2));\n\
             #{n}4=PRODUCT_DEFINITION_FORMATION('A','',#{n}3);\n#{n}5=PRODUCT_RELATED_PRODUCT_CATEGORY('detail',$,(#{n}3,#13));\n\
             #{n}6=PRODUCT_CATEGORY_RELATIONSHIP('','',#15,#{n}5);\n#{n}7=CARTESIAN_POINT('',(0.,1.5));\n#{n}8=VERTEX_POINT('',#17);\n\
             #{n}9=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.));\n",
            n % 2
        )
    };
    crate::file(schemas, &(1..=4).map(group).collect::<String>())
}

/// Everything that can be asked of the index.
fn index(snapshot: &Snapshot) -> Vec<String> {
    let describe = |id: Id| {
        let kind = |located: part21_analysis::Located<'_>| {
            (
                located.name,
                snapshot
                    .layout(located.instance)
                    .map(|layout| layout.entities.clone()),
                located.instance.is_sound(),
            )
        };
        let references: Vec<_> = snapshot
            .references_to(id)
            .map(|(placed, reference)| reference.span().shifted(placed.start))
            .collect();
        format!(
            "{id} {:?} {references:?}",
            snapshot.definitions(id).map(kind).collect::<Vec<_>>()
        )
    };
    snapshot
        .instances()
        .map(|located| located.instance.id)
        .chain((0..50).map(Id))
        .chain(snapshot.free_ids().take(1))
        .map(describe)
        .collect()
}

fn random_edit(random: &mut fastrand::Rng, buffer: &Buffer, original: &str) -> (Span, String) {
    let text = buffer.text();
    let line = buffer.line_span(random.u32(0..buffer.line_count()));
    let start = random.u32(0..=buffer.len());
    match random.u8(0..6) {
        0 => (line, String::new()),
        1 => (
            Span::empty(line.start),
            format!(
                "{}\n",
                random.choice(original.lines().collect::<Vec<_>>()).unwrap()
            ),
        ),
        2 | 3 => {
            let at = random
                .choice(
                    text.match_indices('#')
                        .map(|(at, _)| at as u32)
                        .collect::<Vec<_>>(),
                )
                .unwrap_or(0);
            (
                buffer.clamp(Span::new(at, at + 3)),
                format!("#{}{}", random.u8(1..5), random.u8(1..10)),
            )
        }
        _ => (
            buffer.clamp(Span::new(
                start,
                start + [0, 0, 1, 2, 40][random.usize(0..5)],
            )),
            random.choice(PIECES).unwrap().to_string(),
        ),
    }
}

#[test]
fn random_edits_equal_a_fresh_open() {
    let schemas = [
        "'AUTOMOTIVE_DESIGN'",
        "'CONFIG_CONTROL_DESIGN'",
        "'PDM_SCHEMA','AUTOMOTIVE_DESIGN'",
        "'PDM_SCHEMA'",
        "'AUTOMOTIVE_DESIGN_CC2'",
        "'OTHER'",
    ];
    let seeds = std::env::var("PART21_SEEDS")
        .ok()
        .and_then(|count| count.parse().ok())
        .unwrap_or(24);
    for seed in 0..seeds {
        let mut random = fastrand::Rng::with_seed(seed);
        let original = sample(schemas[seed as usize % schemas.len()]);
        let config = Config {
            block_size: random.choice([1, 60, 250, 1000]).unwrap(),
            ..Config::default()
        };
        let mut snapshot = Snapshot::of(&original, Arc::new(config));
        for round in 0..25 {
            let (mut buffer, mut changes) = (snapshot.buffer().clone(), Changes::default());
            for _ in 0..random.usize(1..4) {
                let (span, text) = random_edit(&mut random, &buffer, &original);
                buffer.replace(span, &text);
                changes.record(span, text.len() as u32);
            }
            let text = buffer.text().into_owned();
            snapshot = snapshot
                .edited(buffer, &changes, &Cancel::default())
                .unwrap();
            let fresh = Snapshot::of(&text, Arc::default());
            let context = format!("seed {seed}, round {round}:\n{text}");
            let (found, expected) = (
                snapshot.findings(&ReportOptions::default()),
                fresh.findings(&ReportOptions::default()),
            );
            assert_eq!(
                crate::render(&text, &found),
                crate::render(&text, &expected),
                "{context}"
            );
            assert_eq!(found, expected, "{context}");
            assert_eq!(index(&snapshot), index(&fresh), "{context}");
            assert_eq!(
                snapshot.category_tree(TreeLimits::NONE),
                fresh.category_tree(TreeLimits::NONE),
                "{context}"
            );
            assert_eq!(
                snapshot.document().tree().green(),
                fresh.document().tree().green(),
                "{context}"
            );
        }
    }
}

#[test]
fn a_cancelled_analysis_gives_nothing() {
    let cancel = Cancel::default();
    cancel.cancel();
    assert!(Snapshot::open(Buffer::rope(&sample("'IFC4'")), Arc::default(), &cancel).is_none());
}
