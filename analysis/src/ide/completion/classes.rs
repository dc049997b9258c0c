//! The names of PLCS classes, and the addresses of their libraries.

use part21_syntax::string;

use super::{CompletionKind, Completions, Cursor};
use crate::db::site::Site;
use crate::ide::classes::ClassSite;

pub(super) fn complete(cursor: &Cursor<'_>, site: &Site<'_>, out: &mut Completions) {
    let Some(class_site) = ClassSite::of(cursor.snapshot, site).filter(|_| !cursor.is_on_id())
    else {
        return;
    };
    let written = site.token().and_then(|token| token.string());

    for choice in class_site.choices(cursor.snapshot) {
        // What is being typed is in the file too, and is no news.
        let is_typed = written.as_deref() == Some(&choice.name)
            && class_site.meaning(cursor.snapshot, &choice.name).is_none();
        if !is_typed && !choice.name.contains(string::is_undecoded) {
            let item = cursor.string(CompletionKind::Category, &choice.name, choice.detail);
            out.items.extend(item);
        }
    }
}
