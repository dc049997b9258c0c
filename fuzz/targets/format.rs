//! Formatting keeps every value and finding, and a second run changes nothing.

#![no_main]

use libfuzzer_sys::fuzz_target;
use part21_analysis::Snapshot;
use part21_analysis::edits::format;
use part21_fuzz::{findings, open};
use part21_syntax::{Edit, Parser, Span, SyntaxKind};

/// Small enough to give a short input several blocks.
const BLOCK_SIZE: usize = 200;

fuzz_target!(|bytes: &[u8]| check(&String::from_utf8_lossy(bytes)));

fn check(text: &str) {
    let before = open(text, BLOCK_SIZE);
    let once = formatted(&before);
    let after = open(&once, BLOCK_SIZE);

    assert_eq!(values(text), values(&once), "{text:?} became {once:?}");
    assert_eq!(codes(&before), codes(&after), "{text:?} became {once:?}");
    assert_eq!(formatted(&after), once, "from {text:?}");
}

fn formatted(snapshot: &Snapshot) -> String {
    let buffer = snapshot.buffer();
    let edits = format(snapshot, Span::new(0, buffer.len()));
    Edit::apply_all(&buffer.text(), &edits)
}

/// Every node in order, and the text of each token.
fn values(text: &str) -> Vec<(SyntaxKind, String)> {
    let mut values = Vec::new();

    Parser::for_each(text, |statement| {
        for value in statement.name().into_iter().chain(statement.descendants()) {
            let token_text = if value.kind().is_token() {
                value.text().into_owned()
            } else {
                String::new()
            };
            values.push((value.kind(), token_text));
        }
    });
    values
}

fn codes(snapshot: &Snapshot) -> Vec<&'static str> {
    let mut codes: Vec<_> = findings(snapshot)
        .iter()
        .map(|finding| finding.code.name())
        .collect();
    codes.sort_unstable();
    codes
}
