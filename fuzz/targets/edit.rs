//! After any edits, a snapshot equals a fresh open of its text.
//!
//! An input is a document and then its edits, parted by the separator. An edit is two bytes of
//! offset, one byte of flags, and the new text.

#![no_main]

use libfuzzer_sys::fuzz_target;
use part21_analysis::Snapshot;
use part21_fuzz::{SEPARATOR, findings, open};
use part21_syntax::{BLOCK_SIZE, Cancel, Changes, Span};

const MAX_EDITS: usize = 8;

/// Small enough to give a short input several blocks.
const BLOCK_SIZES: [usize; 4] = [1, 16, 64, 200];

/// The input is read as text, so only ASCII bytes get through unchanged.
const OFFSET_BASE: u32 = 128;

/// The flags that hold the number of bytes to delete.
const LENGTH_MASK: u8 = 0x3F;

/// The flag that makes the edit one batch with the next.
const BATCH_GOES_ON: u8 = 0x40;

fuzz_target!(|bytes: &[u8]| check(&String::from_utf8_lossy(bytes)));

fn check(input: &str) {
    let mut parts = input.split(SEPARATOR);
    let text = parts.next().unwrap_or_default();

    let mut snapshot = open(text, BLOCK_SIZES[text.len() % BLOCK_SIZES.len()]);
    let mut buffer = snapshot.buffer().to_rope();
    let mut changes = Changes::default();

    for edit in parts.take(MAX_EDITS) {
        let &[high, low, flags, ref inserted @ ..] = edit.as_bytes() else {
            continue;
        };

        let start = (u32::from(high) * OFFSET_BASE + u32::from(low)) % (buffer.len() + 1);
        let span = buffer.clamp(Span::new(start, start + u32::from(flags & LENGTH_MASK)));
        let inserted = String::from_utf8_lossy(inserted);
        buffer.replace(span, &inserted);
        changes.record(span, inserted.len() as u32);

        if flags & BATCH_GOES_ON == 0 {
            let edited = snapshot.edited(buffer.clone(), &changes, &Cancel::default());
            snapshot = edited.unwrap();
            changes = Changes::default();
            assert_equals_a_fresh_open(&snapshot, &buffer.text());
        }
    }
}

fn assert_equals_a_fresh_open(snapshot: &Snapshot, text: &str) {
    let fresh = open(text, BLOCK_SIZE);
    let tree = snapshot.document().tree();

    assert_eq!(tree.green(), fresh.document().tree().green(), "{text:?}");
    assert_eq!(findings(snapshot), findings(&fresh), "{text:?}");
}
