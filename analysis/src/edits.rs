//! The features that change text: quick fixes, refactorings, scaffolds and formatting.
//! Each returns edits that refer to the snapshot's text and do not overlap.

mod fix_all;
mod format;
mod quick_fixes;
mod rename;
mod safe;
mod waivers;

use part21_syntax::Span;

pub use fix_all::{fix_all_like, fix_all_title};
pub use format::{format, split_into_gaps};
pub use quick_fixes::{quick_fixes, repairs};
pub use rename::{RenameError, is_numbered_in_order, prepare_rename, rename, renumber};
pub use safe::{has_safe_fixes, safe_edits, safe_edits_from};
pub use waivers::waivers;

pub use crate::authoring::action::{Action, Certainty};
pub use crate::authoring::origin::{Origin, Reading};
pub use crate::authoring::scaffold::{FileType, skeleton_actions};

use crate::authoring::{additions, classify, scaffold};
use crate::snapshot::Snapshot;

/// Why a [signed](Snapshot::is_signed) file must not be formatted, renumbered or fixed as a whole.
/// The functions here leave it to their callers to refuse.
pub const SIGNED: &str = "the file is signed, and any change would break its signature; \
    to change it anyway, first delete its SIGNATURE section";

/// "Add…" on a product, its version or its definition, then "Classify as…" on a product;
/// and the skeletons in an empty file.
pub fn refactorings(snapshot: &Snapshot, span: Span) -> Vec<Action> {
    if scaffold::is_blank(snapshot) {
        return skeleton_actions(snapshot, FileType::Any);
    }

    let statement = snapshot.db.document.statement_at(span.start);
    let Some(id) = statement.and_then(|statement| statement.id()) else {
        return Vec::new();
    };

    let mut actions = additions::actions(snapshot, id);
    actions.extend(classify::choices(snapshot, id));
    actions
}
