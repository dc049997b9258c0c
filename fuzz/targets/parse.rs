//! Any text is kept whole by its tree, and can be checked and fixed.

#![no_main]

use libfuzzer_sys::fuzz_target;
use part21_analysis::categories::TreeLimits;
use part21_analysis::edits::safe_edits;
use part21_analysis::wording::is_unsafe;
use part21_fuzz::{findings, open};
use part21_syntax::BLOCK_SIZE;

fuzz_target!(|bytes: &[u8]| check(&String::from_utf8_lossy(bytes)));

fn check(text: &str) {
    let snapshot = open(text, BLOCK_SIZE);
    assert_eq!(snapshot.document().tree().to_string(), text);

    for finding in findings(&snapshot) {
        assert!(text.get(finding.span.range()).is_some(), "{finding:?}");
        assert!(!finding.message.contains(is_unsafe), "{finding:?}");
    }

    for edit in safe_edits(&snapshot, true) {
        assert!(text.get(edit.span.range()).is_some(), "{edit:?}");
    }

    snapshot.category_tree(TreeLimits::NONE);
}
