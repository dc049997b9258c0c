//! After any edits, a snapshot equals a fresh open of its text.
//!
//! An input is a document and then its edits, parted by the separator. An edit is two bytes of offset, one whose
//! low six bits are the length to delete and whose seventh holds the edit back for the next batch, and the new text.

#![no_main]

use libfuzzer_sys::fuzz_target;
use part21_fuzz::{SEPARATOR, findings, open};
use part21_syntax::{BLOCK_SIZE, Cancel, Changes, Span};

const MAX_EDITS: usize = 8;

fuzz_target!(|bytes: &[u8]| {
    let input = String::from_utf8_lossy(bytes);
    let mut parts = input.split(SEPARATOR);
    let text = parts.next().unwrap_or_default();
    let mut snapshot = open(text, [1, 16, 64, 200][text.len() % 4]);
    let (mut buffer, mut changes) = (snapshot.buffer().to_rope(), Changes::default());
    for edit in parts.take(MAX_EDITS) {
        let &[high, low, flags, ref new @ ..] = edit.as_bytes() else {
            continue;
        };
        let start = (u32::from(high) * 128 + u32::from(low)) % (buffer.len() + 1);
        let span = buffer.clamp(Span::new(start, start + u32::from(flags & 0x3F)));
        let new = String::from_utf8_lossy(new);
        buffer.replace(span, &new);
        changes.record(span, new.len() as u32);
        if flags & 0x40 != 0 {
            continue;
        }
        snapshot = snapshot
            .edited(
                buffer.clone(),
                &std::mem::take(&mut changes),
                &Cancel::default(),
            )
            .unwrap();
        let fresh = open(&buffer.text(), BLOCK_SIZE);
        assert_eq!(
            snapshot.document().tree().green(),
            fresh.document().tree().green(),
            "{:?}",
            buffer.text()
        );
        assert_eq!(findings(&snapshot), findings(&fresh), "{:?}", buffer.text());
    }
});
