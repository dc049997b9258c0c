//! A conventional string, such as the role `id owner`: its meaning.

use crate::authoring::conventions::Conventions;
use crate::base::wording::{quoted, series};
use crate::db::site::Site;
use crate::ide::markup::Markup;
use crate::snapshot::Snapshot;

pub(super) fn hover(snapshot: &Snapshot, site: &Site<'_>, out: &mut Markup) {
    let Some(text) = site.token().and_then(|token| token.string()) else {
        return;
    };
    let conventions = Conventions::at(&snapshot.db, site);

    if let Some(meaning) = conventions.meaning(&text) {
        out.paragraph()
            .code(&quoted(&text))
            .text(": ")
            .text(meaning);
    }

    if conventions.is_closed && !conventions.has(&text) {
        let allowed = conventions.phrases.iter().map(|(text, _)| quoted(text));
        let allowed = series(allowed, "or", conventions.phrases.len());
        out.paragraph()
            .text(&format!("AP203 edition 1 allows only {allowed} here."));
    }
}
