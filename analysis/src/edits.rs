//! The features that change text: quick fixes, refactorings, scaffolds and formatting.
//! Each returns edits that refer to the snapshot's text and do not overlap, but for [`extract()`],
//! which gives a new file.

mod extract;
mod fix_all;
mod format;
mod quick_fixes;
mod rename;
mod restructure;
mod safe;
mod spell_out;
mod waivers;

use part21_syntax::{Id, Span};

pub use extract::{ExtractIndex, ExtractOptions, Extracted, Selection, extract, find_item};
pub use fix_all::{fix_all_like, fix_all_title};
pub use format::{format, formatted, is_formatted, split_into_gaps};
pub use quick_fixes::{quick_fixes, repairs};
pub use rename::{RenameError, is_numbered_in_order, prepare_rename, rename, renumber};
pub use restructure::{assign, category_name_at, restructure};
pub use safe::count::count_safe_fixes;
pub use safe::{has_safe_fixes, safe_edits, safe_edits_from};
pub use spell_out::{spell_out, spell_out_all};
pub use waivers::waivers;

pub use crate::authoring::action::{Action, Certainty};
pub use crate::authoring::assign::{Assignable, Assignment};
pub use crate::authoring::origin::{Origin, Reading};
pub use crate::authoring::refusal::Refusal;
pub use crate::authoring::restructure::{Changed, Parent, Restructuring, can_restructure};
pub use crate::authoring::scaffold::{FileType, skeleton_actions};

use crate::authoring::{self, additions, classify, scaffold};
use crate::snapshot::Snapshot;

/// Why a [signed](Snapshot::is_signed) file must not be formatted, renumbered or fixed as a whole.
/// The functions here leave it to their callers to refuse.
pub const SIGNED: &str = "the file is signed, and any change would break its signature; \
    to change it anyway, first delete its SIGNATURE section";

/// Why a file with a [merge conflict](Snapshot::has_merge_conflict) is not changed as a whole.
pub const CONFLICTED: &str = "the file has a merge conflict; resolve that first";

/// Why a [concatenated](Snapshot::is_concatenated) file is not renumbered or restructured.
pub const CONCATENATED: &str =
    "the file holds several files, each with ids of its own; split it first";

/// "Add…" on a product, its version or its definition, then "Classify as…" on the selected
/// products, then the PLCS assignments and "Spell out"; and the skeletons in an empty file.
pub fn refactorings(snapshot: &Snapshot, span: Span) -> Vec<Action> {
    if scaffold::is_blank(snapshot) {
        return skeleton_actions(snapshot, FileType::Any);
    }
    let products = selected_products(snapshot, span);

    // An addition is for one product, and must not seem to be for all that are selected.
    let mut actions = Vec::new();
    if products.len() <= 1
        && let Some(id) = instance_at(snapshot, span.start)
    {
        actions.extend(additions::actions(snapshot, id));
    }
    actions.extend(classify::choices(snapshot, &products));
    actions.extend(authoring::assign::actions(
        snapshot,
        &selected_items(snapshot, span),
    ));
    actions.extend(spell_out(snapshot, span.start));
    actions
}

/// The product at a cursor, or all those that a selection takes in some text of.
pub fn selected_products(snapshot: &Snapshot, span: Span) -> Vec<Id> {
    classify::selected_products(snapshot, span)
}

/// The instance whose statement a cursor is in.
pub fn instance_at(snapshot: &Snapshot, offset: u32) -> Option<Id> {
    snapshot.db.document.statement_at(offset)?.id()
}

/// What a PLCS assignment would be for: the selected products, or else the instance at the cursor.
pub fn selected_items(snapshot: &Snapshot, span: Span) -> Vec<Id> {
    let products = selected_products(snapshot, span);
    if products.is_empty() {
        return Vec::from_iter(instance_at(snapshot, span.start));
    }
    products
}
