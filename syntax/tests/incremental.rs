//! After any edits, a document equals a fresh parse of its text.

use part21_syntax::{Buffer, Cancel, Changes, Document, Extract, Span, Statement};

/// Keeps all that the parser says of each statement, independent of where its block starts.
struct Describe;

fn describe(statement: Statement<'_>) -> String {
    let base = statement.extent().start;
    let values: Vec<_> = statement
        .descendants()
        .map(|value| (value.kind(), value.span().start - base, value.span().len()))
        .collect();
    let errors: Vec<_> = statement
        .errors()
        .iter()
        .map(|error| (error.kind, error.span.start - base, error.span.len()))
        .collect();
    format!(
        "{:?} {:?} {} {values:?} {errors:?}",
        statement.kind(),
        statement.text(statement.extent()),
        statement.is_broken()
    )
}

impl Extract for Describe {
    type Builder = Vec<String>;
    type Facts = Vec<String>;

    fn statement(&self, builder: &mut Vec<String>, statement: Statement<'_>) {
        builder.push(describe(statement));
    }

    fn finish(&self, builder: &mut Vec<String>) -> Vec<String> {
        std::mem::take(builder)
    }
}

fn open(text: &str, block_size: usize) -> Document<Vec<String>> {
    Document::open(
        Buffer::rope(text),
        block_size,
        &Describe,
        &Cancel::default(),
    )
    .unwrap()
}

fn facts(document: &Document<Vec<String>>) -> Vec<String> {
    document
        .blocks()
        .iter()
        .flat_map(|placed| placed.facts().clone())
        .collect()
}

const PIECES: &[&str] = &[
    "'",
    "''",
    "/*",
    "*/",
    ";",
    "\r\n",
    "\n",
    "\r",
    " ",
    "(",
    ")",
    ",",
    "#",
    "#7",
    "#8=",
    "=",
    "🔧",
    "é",
    "‘",
    "\"",
    "\\",
    "\\S\\",
    "<",
    ">",
    ".",
    "1.E",
    "-",
    "$",
    "NAME(",
    "ENDSEC;",
    "DATA",
    "SIGNATURE",
    "ENDSEC",
    "&SCOPE",
    "ENDSCOPE",
    "/",
    "{",
    "\u{A0}",
    "\n#9=A('x',(#1));\n",
    "",
];

fn sample() -> String {
    let instances: String = (1..20)
        .map(|id| format!("#{id}=POINT('p{id}',(1.5,#{}),T(.X.));\n", id + 1))
        .collect();
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_NAME('a',(''));\nENDSEC;\nANCHOR;\n<a>=#1{{t:1}};\nENDSEC;\nDATA; /* note */\n{instances}#50=(A()B('w\nx'));\nENDSEC;\n"
    )
}

#[test]
fn random_edits_equal_a_fresh_parse() {
    let seeds = std::env::var("PART21_SEEDS")
        .ok()
        .and_then(|count| count.parse().ok())
        .unwrap_or(60);
    for seed in 0..seeds {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut document = open(&sample(), [1, 8, 64, 200][seed as usize % 4]);
        for _ in 0..40 {
            let mut buffer = document.buffer().clone();
            let mut changes = Changes::default();
            for _ in 0..random.usize(1..4) {
                let start = random.u32(0..=buffer.len());
                let span = buffer.clamp(Span::new(
                    start,
                    start + [0, 0, 1, 3, 60][random.usize(0..5)],
                ));
                let piece = PIECES[random.usize(0..PIECES.len())];
                buffer.replace(span, piece);
                changes.record(span, piece.len() as u32);
            }
            let text = buffer.text().into_owned();
            document = document
                .edited(buffer, &changes, &Describe, &Cancel::default())
                .unwrap()
                .0;
            let fresh = open(&text, 1 << 20);
            assert_eq!(facts(&document), facts(&fresh), "seed {seed}");
            assert_eq!(
                facts(&open(&text, 2)),
                facts(&fresh),
                "seed {seed}, in parallel pieces"
            );
            let mut read_again = Vec::new();
            for placed in document.blocks() {
                document
                    .for_each_statement(placed, |statement| read_again.push(describe(statement)));
            }
            assert_eq!(
                read_again,
                facts(&fresh),
                "seed {seed}, each statement alone"
            );
            assert_eq!(document.tree().to_string(), text, "seed {seed}");
            assert_eq!(document.tree().green(), fresh.tree().green(), "seed {seed}");
        }
    }
}

#[test]
fn an_edit_parses_one_block_and_shares_the_other_trees() {
    let text = sample().repeat(8);
    let document = open(&text, 400);
    let mut buffer = document.buffer().clone();
    let mut changes = Changes::default();
    let span = Span::empty(document.blocks()[5].start + 100);
    buffer.replace(span, " ");
    changes.record(span, 1);
    let (edited, replaced) = document
        .edited(buffer, &changes, &Describe, &Cancel::default())
        .unwrap();
    assert_eq!((replaced.removed.len(), replaced.added.len()), (1, 1));
    let last_tree = |document: &Document<_>| document.block_tree(document.blocks().last().unwrap());
    let (before, after) = (last_tree(&document), last_tree(&edited));
    assert!(std::ptr::eq(
        &*before.syntax().green(),
        &*after.syntax().green()
    ));
    assert_eq!(after.span(), before.span().shifted(1));
}
