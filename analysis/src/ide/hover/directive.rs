//! A code in `allow(...)` or `expect(...)`: what it means.

use super::Hover;
use crate::base::code::Code;
use crate::dialect::directive::{Directive, directives};
use crate::explain;
use crate::ide::markup::Markup;
use crate::snapshot::Snapshot;

pub(super) fn hover(snapshot: &Snapshot, offset: u32) -> Option<Hover> {
    let owned = snapshot.db.document.read_statement(offset)?;
    let (directive, span) = directives(owned.get())
        .into_iter()
        .find(|(_, span)| span.shifted(owned.base).touches(offset))?;

    let (Directive::Allow(name) | Directive::AllowFile(name) | Directive::Expect(name)) = directive
    else {
        return None;
    };
    let code = Code::from_name(name)?;

    let explanation = explain::explanation(code).text.replace('`', "");
    let mut contents = Markup::default();
    contents.strong(code.name()).paragraph().text(&explanation);

    Some(Hover {
        span: span.shifted(owned.base),
        contents,
    })
}
