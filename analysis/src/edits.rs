//! The features that change text: quick fixes, refactorings, scaffolds and formatting.
//! Each returns edits that refer to the snapshot's text and do not overlap.

mod author;
mod classify;
mod fixes;
mod format;
mod plan;
mod rename;
pub(crate) mod scaffold;
mod text;

use part21_syntax::{Edit, Span};

pub use fixes::{quick_fixes, safe_edits};
pub use format::format;
pub use rename::{RenameError, prepare_rename, rename, renumber};

use crate::Snapshot;

/// Why a [signed](Snapshot::is_signed) file is not formatted, renumbered or fixed as a whole.
pub const SIGNED: &str = "the file is signed, and any change would break its signature; \
    to change it anyway, first delete its SIGNATURE section";

#[derive(Clone, Debug, PartialEq)]
pub struct Action {
    pub title: String,
    pub edits: Vec<Edit>,
    pub certainty: Certainty,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Certainty {
    /// It cannot change what the file means.
    Safe,
    /// It is most likely what the writer wants.
    Likely,
    Possible,
}

impl Action {
    fn new(title: impl Into<String>, certainty: Certainty, edits: Vec<Edit>) -> Action {
        Action {
            title: title.into(),
            edits,
            certainty,
        }
    }
}

/// "Classify as…" on a product, and the skeletons in an empty file.
pub fn refactorings(snapshot: &Snapshot, span: Span) -> Vec<Action> {
    if scaffold::is_blank(snapshot) {
        let whole = Span::new(0, snapshot.buffer().len());
        let action = |(builtin, template): (part21_schema::Builtin, scaffold::Template)| {
            let edit = Edit::replace(
                whole,
                template
                    .text()
                    .replace('\n', snapshot.buffer().line_ending()),
            );
            Action::new(
                format!("Insert a skeleton for {}", builtin.title()),
                Certainty::Possible,
                vec![edit],
            )
        };
        return scaffold::skeletons().map(action).collect();
    }
    let product = snapshot
        .document
        .statement_at(span.start)
        .and_then(|statement| statement.id());
    product.map_or(Vec::new(), |product| classify::choices(snapshot, product))
}
