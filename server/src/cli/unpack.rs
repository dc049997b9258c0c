//! `part21 unpack`.

use super::arguments::Unpack;
use super::console::print;
use super::single_file::Unread;
use super::status::Status;
use crate::source::{self, Address, Purpose, Raw, Source};

/// Prints the text that a compressed file holds. Any other file comes out as it is.
pub(super) fn run(arguments: &Unpack) -> Status {
    match content(arguments) {
        Ok(content) => print(content),
        Err(unread) => unread.report(&arguments.file),
    }
}

fn content(arguments: &Unpack) -> Result<Vec<u8>, Unread> {
    let raw = source::read_raw(&Address::of_file(&arguments.file)).map_err(Unread::Failed)?;
    match raw {
        Raw::Plain(bytes) | Raw::Unpacked(bytes) if !arguments.utf8 => Ok(bytes),
        raw => match raw.decode(Purpose::Read).map_err(Unread::Failed)? {
            Source::Text { text, .. } => Ok(text.into_bytes()),
            Source::Refused(finding) => Err(Unread::Refused(finding.message)),
        },
    }
}
