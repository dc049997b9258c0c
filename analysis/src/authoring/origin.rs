//! Whether text outside ASCII says what its file says.
//!
//! An editor has to guess the encoding of a file that is not UTF-8, and it hands us its guess. A
//! fix that spells such text out as `\X2\` would make a wrong guess final.

use part21_syntax::{Edit, Parser, Span, string};

use super::action::{Action, Certainty};
use crate::base::wording::quoted;
use crate::snapshot::Snapshot;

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

    let mut pairs = owned.get().descendants().zip(other.descendants());
    let (_, twin) = pairs.find(|(shown, _)| shown.span().shifted(owned.base) == span)?;
    let value = twin.string()?;
    if value.contains(string::is_undecoded) {
        return None;
    }

    let title = format!(r"Encode as \X2\ (read as {encoding}: {})", quoted(&value));
    let edit = Edit::replace(span, string::encode(&value));
    // Editors apply a preferred fix without showing its title.
    Some(Action::new(title, Certainty::Possible, vec![edit]))
}
