//! What PLCS assigns to an instance, and the meaning of a class or a library.

use part21_syntax::Id;

use crate::base::wording::{excerpt, quoted};
use crate::db::site::Site;
use crate::ide::classes::ClassSite;
use crate::ide::markup::Markup;
use crate::snapshot::Snapshot;

/// How many identifiers, and how many classes, are shown.
const MAX_LISTED: usize = 10;

const MAX_NAME_LENGTH: usize = 80;

/// On the name of a class, or the address of a library.
pub(super) fn hover(snapshot: &Snapshot, site: &Site<'_>, out: &mut Markup) {
    if let Some(class_site) = ClassSite::of(snapshot, site)
        && let Some(text) = site.token().and_then(|token| token.string())
        && let Some(meaning) = class_site.meaning(snapshot, &text)
    {
        out.paragraph()
            .code(&quoted(&text))
            .text(": ")
            .text(meaning);
    }
}

pub(super) fn of_instance(snapshot: &Snapshot, id: Id, out: &mut Markup) {
    for (index, identifier) in snapshot.identifiers(id).take(MAX_LISTED + 1).enumerate() {
        if !starts_item(index, "Identifiers", out) {
            break;
        }
        out.code(&excerpt(&identifier.text, MAX_NAME_LENGTH));
        if let Some(class) = identifier.class {
            out.text(&format!(", as {}", excerpt(&class, MAX_NAME_LENGTH)));
        }
        if let Some(owner) = identifier.owner {
            out.text(&format!(", given by {}", excerpt(&owner, MAX_NAME_LENGTH)));
        }
    }

    for (index, class) in snapshot.external_classes(id).into_iter().enumerate() {
        if !starts_item(index, "Classes", out) {
            break;
        }
        out.code(&excerpt(class.name, MAX_NAME_LENGTH));
        if let Some(library) = class.library {
            out.text(" from ").code(&excerpt(library, MAX_NAME_LENGTH));
        }
        if let Some(meaning) = ClassSite::Name.meaning(snapshot, class.name) {
            out.text(": ").text(meaning);
        }
    }
}

/// Starts an item of a list, after its heading if it is the first. Past the last that is shown, it
/// ends the list instead.
fn starts_item(index: usize, heading: &str, out: &mut Markup) -> bool {
    if index == 0 {
        out.paragraph().strong(heading);
    }
    out.item();
    if index == MAX_LISTED {
        out.text("and more");
    }
    index < MAX_LISTED
}
