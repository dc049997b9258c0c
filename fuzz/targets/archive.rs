//! Unpacking keeps to its limit, and blames only the archive.

#![no_main]

// The server's library has no public items to call, so its modules are compiled in.
#[path = "../../server/src/source/archive.rs"]
mod archive;
#[expect(dead_code, reason = "the target needs only what `archive` does")]
#[path = "../../server/src/source/extensions.rs"]
mod extensions;

use std::io::Cursor;

use archive::{Fault, Format};
use libfuzzer_sys::fuzz_target;

/// Small enough for a short input to pass.
const LIMIT: usize = 4096;

fuzz_target!(|bytes: &[u8]| {
    let Some(format) = Format::of(bytes) else {
        return;
    };

    check(bytes, format, None);
    if let Some(member) = archive::members(Cursor::new(bytes)).last() {
        check(bytes, Format::Zip, Some(member));
    }
});

fn check(bytes: &[u8], format: Format, member: Option<&str>) {
    match archive::unpack(Cursor::new(bytes), format, member, LIMIT) {
        Ok(content) => assert!(content.len() <= LIMIT),
        Err(Fault::TooLarge) => {}
        Err(Fault::Unusable(what)) => assert!(!what.contains(char::is_control)),
        Err(Fault::Io(error)) => panic!("bytes in memory gave {error}"),
    }
}
