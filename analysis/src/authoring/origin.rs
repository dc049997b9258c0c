//! Whether text outside ASCII says what its file says.
//!
//! An editor has to guess the encoding of a file that is not UTF-8, and it hands us its guess. A
//! fix that spells such text out as `\X2\` would make a wrong guess final.

use part21_syntax::{Edit, Parser, Span, string};

use super::action::{Action, Certainty};
use crate::base::wording::{quoted, series};
use crate::snapshot::Snapshot;

/// How many strings a title shows.
const MAX_SHOWN: usize = 3;

/// How many characters of a string are shown before the first that is not ASCII.
const MAX_LEAD: usize = 30;

/// What is known of a statement that has text outside ASCII.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reading {
    /// It says what the file says.
    Certain,
    /// Its bytes were decoded anew, and a person has to judge the result.
    Decoded {
        /// The whole statement.
        text: String,
        /// The name of the encoding, such as `windows-1251`.
        encoding: String,
    },
    /// Nothing tells what it means.
    Unknown,
}

/// The bytes that a snapshot's text was decoded from.
pub trait Origin {
    /// How to read a statement, which is given from its first token to its `;`.
    fn read(&self, statement: &str) -> Reading;
}

/// The same answer for every statement.
impl Origin for Reading {
    fn read(&self, _: &str) -> Reading {
        self.clone()
    }
}

/// How to read the statement around `span`. Between statements, no value is at stake.
pub(crate) fn reading_at(snapshot: &Snapshot, span: Span, origin: &dyn Origin) -> Reading {
    let Some(owned) = snapshot.db.document.read_statement(span.start) else {
        return Reading::Certain;
    };
    let statement = owned.get();
    if span.start < owned.base + statement.span().start {
        return Reading::Certain;
    }

    origin.read(statement.text(statement.span()))
}

/// Writes the string at `span` in ASCII, with the value that it has in `decoded`, which is another
/// reading of its statement.
///
/// The statement's other strings outside ASCII go with it. Once it is edited it no longer matches
/// the bytes on disk, and nothing could tell what they mean.
pub(crate) fn encode_as_decoded(
    snapshot: &Snapshot,
    span: Span,
    decoded: &str,
    encoding: &str,
) -> Option<Action> {
    let owned = snapshot.db.document.read_statement(span.start)?;
    let mut parser = Parser::default();
    let other = parser.statement(decoded, 0);
    if owned.get().descendants().count() != other.descendants().count() {
        return None;
    }

    let mut edits = Vec::new();
    let mut previews = Vec::new();
    for (shown, twin) in owned.get().descendants().zip(other.descendants()) {
        if !twin.raw().starts_with('\'') || twin.raw().is_ascii() {
            continue;
        }
        let Some(value) = twin.string() else {
            continue;
        };
        if value.contains(string::is_undecoded) {
            return None;
        }

        let place = shown.span().shifted(owned.base);
        edits.push(Edit::replace(place, string::encode(&value)));
        previews.push(preview(&value));
    }
    if edits.iter().all(|edit| edit.span != span) {
        return None;
    }

    previews.dedup();
    let previews = series(previews, "and", MAX_SHOWN);
    let title = format!(r"Encode as \X2\ (read as {encoding}: {previews})");
    // Editors apply a preferred fix without showing its title.
    Some(Action::new(title, Certainty::Possible, edits))
}

/// The part of a string by which a person can judge the guess, however late in it that comes.
fn preview(value: &str) -> String {
    let first_guessed = value.find(|it: char| !it.is_ascii()).unwrap_or(0);
    match first_guessed.saturating_sub(MAX_LEAD) {
        0 => quoted(value),
        start => quoted(&format!("…{}", &value[start..])),
    }
}
