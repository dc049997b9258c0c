//! The features that change text: quick fixes, refactorings, scaffolds and formatting.
//! Each returns edits that refer to the snapshot's text and do not overlap.

mod author;
mod classify;
mod fixes;
mod format;
mod origin;
mod plan;
mod rename;
pub(crate) mod scaffold;
mod text;

use part21_syntax::{Edit, Span};

pub use fixes::{
    fix_all_like, fix_all_title, has_safe_fixes, quick_fixes, repairs, safe_edits, safe_edits_from,
    waivers,
};
pub use format::{format, split_into_gaps};
pub use origin::{Origin, Reading};
pub use rename::{RenameError, is_numbered_in_order, prepare_rename, rename, renumber};
pub use scaffold::{FileType, skeleton_actions};

use crate::Snapshot;

/// Why a [signed](Snapshot::is_signed) file must not be formatted, renumbered or fixed as a whole.
/// The functions here leave it to their callers to refuse.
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
        return skeleton_actions(snapshot, FileType::Any);
    }
    let product = snapshot
        .document
        .statement_at(span.start)
        .and_then(|statement| statement.id());
    product.map_or(Vec::new(), |product| classify::choices(snapshot, product))
}
