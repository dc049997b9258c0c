//! After any edits, a document equals a fresh parse of its text.

use part21_syntax::{Buffer, Cancel, Changes, Document, Extract, Span, Statement};
use part21_test_support::check_property;
use part21_test_support::random::{self, PART21_PIECES, RandomEdit};
use proptest::collection::vec;
use proptest::sample::select;

type Described = Document<Vec<String>>;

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

fn open(text: &str, block_size: usize) -> Described {
    Document::open(
        Buffer::rope(text),
        block_size,
        &Describe,
        &Cancel::default(),
    )
    .unwrap()
}

fn facts(document: &Described) -> Vec<String> {
    document
        .blocks()
        .iter()
        .flat_map(|placed| placed.facts().clone())
        .collect()
}

fn sample() -> String {
    let instances: String = (1..20)
        .map(|id| format!("#{id}=POINT('p{id}',(1.5,#{}),T(.X.));\n", id + 1))
        .collect();

    format!(
        "ISO-10303-21;\nHEADER;\nFILE_NAME('a',(''));\nENDSEC;\n\
         ANCHOR;\n<a>=#1{{t:1}};\nENDSEC;\n\
         DATA; /* note */\n{instances}#50=(A()B('w\nx'));\n\
         /\n* a *\n/* b *\n/\\N\\#51=C(\"0\\F\\F\",/* c *\n/* );\nENDSEC;\n\
         SIGNA\nTURE YQ==END\nSEC;SIGNATUREYQENDSEC;\n"
    )
}

/// Makes the edits in `text` and in the document, as one batch.
fn edited(document: &Described, text: &mut String, edits: &[RandomEdit]) -> Described {
    let mut buffer = document.buffer().clone();
    let mut changes = Changes::default();
    for edit in edits {
        let span = edit.apply(text);
        buffer.replace(span, edit.inserted);
        changes.record(span, edit.inserted.len() as u32);
    }

    let outcome = document.edited(buffer, &changes, &Describe, &Cancel::default());
    outcome.unwrap().0
}

fn assert_equals_a_fresh_parse(document: &Described, text: &str) {
    let fresh = open(text, usize::from(u16::MAX));
    let expected = facts(&fresh);
    assert_eq!(facts(document), expected, "{text}");
    assert_eq!(facts(&open(text, 2)), expected, "in parallel: {text}");

    let mut read_again = Vec::new();
    for placed in document.blocks() {
        document.for_each_statement(placed, |statement| read_again.push(describe(statement)));
    }
    assert_eq!(read_again, expected, "each statement alone: {text}");

    assert_eq!(document.tree().to_string(), text);
    assert_eq!(document.tree().green(), fresh.tree().green(), "{text}");
}

#[test]
fn random_edits_equal_a_fresh_parse() {
    let pieces = [
        PART21_PIECES,
        &["\\N\\", "\\\nF", "*\n/", "/\n*", "\n\n\n\n\n\n"],
    ]
    .concat();
    let block_sizes = select(vec![1, 8, 64, 200]);
    let batches = vec(random::edits(&pieces, 1..4), 1..80);

    check_property(60, (block_sizes, batches), |(block_size, batches)| {
        let mut text = sample();
        let mut document = open(&text, block_size);

        for edits in batches {
            document = edited(&document, &mut text, &edits);
            assert_equals_a_fresh_parse(&document, &text);
        }
    });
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

#[test]
fn a_block_with_new_facts_is_one_that_the_edit_replaced() {
    let document = open(&sample(), 64);
    let mut buffer = document.buffer().clone();
    let mut changes = Changes::default();
    buffer.replace(Span::empty(0), " ");
    changes.record(Span::empty(0), 1);
    let outcome = document.edited(buffer, &changes, &Describe, &Cancel::default());
    let (mut edited, mut replaced) = outcome.unwrap();
    let (removed, added) = (replaced.removed.len(), replaced.added.len());

    // The first block is new already, and the last is one that the edit left alone.
    let last = edited.blocks().len() - 1;
    edited.replace_facts(vec![(0, vec![]), (last, vec![])], &mut replaced);

    assert_eq!(replaced.removed.len(), removed + 1);
    assert_eq!(replaced.added.len(), added + 1);
    for old in &replaced.removed {
        assert!(edited.block(old.slot).is_none());
    }
    for slot in [replaced.added[0], replaced.added[added]] {
        assert!(document.block(slot).is_none());
        assert!(edited.block(slot).unwrap().facts().is_empty());
    }
    assert_eq!(edited.tree().to_string(), format!(" {}", sample()));
}
