//! In any text and at any cursor, each feature answers with spans that an editor can use.

use part21_analysis::{Snapshot, ide};
use part21_syntax::Span;
use part21_test_support::{check_property, file, random};
use proptest::collection::vec;
use proptest::prelude::any;
use proptest::sample::Index;

use crate::fixture::{CATEGORIES, PRODUCTS};

const UNITS: &str = "#30=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#31=MEASURE_WITH_UNIT(LENGTH_MEASURE(1.),#30); /* part21: allow(duplicate-id) */";

#[test]
fn spans_lie_in_the_text_and_around_the_cursor() {
    let sound = file("PDM_SCHEMA", &format!("{PRODUCTS}{CATEGORIES}{UNITS}"));
    let cases = (random::damaged_file(&[&sound], 4), vec(any::<Index>(), 8));

    let mut answers = 0;
    check_property(60, cases, |(text, cursors)| {
        let snapshot = Snapshot::of(&text, Default::default());
        let offsets: Vec<usize> = text.char_indices().map(|(offset, _)| offset).collect();

        for span in spans_of_document(&snapshot) {
            assert!(text.get(span.range()).is_some(), "{span:?}");
        }
        for cursor in cursors {
            let offset = *cursor.get(&offsets) as u32;
            for span in spans_at(&snapshot, offset) {
                assert!(text.get(span.range()).is_some(), "{span:?}");
                assert!(span.touches(offset), "{span:?} at {offset}");
                answers += 1;
            }
        }
    });
    assert!(answers > 100);
}

fn spans_of_document(snapshot: &Snapshot) -> Vec<Span> {
    let whole = Span::new(0, snapshot.buffer().len());

    let mut spans = Vec::new();
    spans.extend(ide::folds(snapshot).iter().map(|it| it.span));
    spans.extend(ide::links(snapshot).iter().map(|it| it.span));
    spans.extend(ide::document_symbols(snapshot).iter().map(|it| it.span));
    spans.extend(
        ide::semantic_tokens(snapshot, whole)
            .iter()
            .map(|it| it.span),
    );
    spans
}

fn spans_at(snapshot: &Snapshot, offset: u32) -> Vec<Span> {
    let completions = ide::completions(snapshot, offset).items;

    let mut spans = ide::selection_spans(snapshot, offset);
    spans.extend(ide::hover(snapshot, offset).map(|it| it.span));
    spans.extend(completions.iter().map(|it| it.span));
    spans
}
