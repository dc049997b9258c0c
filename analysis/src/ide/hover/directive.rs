//! A code in `allow(...)` or `expect(...)`: what it means.

use super::Hover;
use crate::directive::{Directive, directives};
use crate::ide::Markup;
use crate::{Code, Snapshot, explain};

pub(super) fn hover(snapshot: &Snapshot, offset: u32) -> Option<Hover> {
    let owned = snapshot.document.read_statement(offset)?;
    let (directive, span) = directives(owned.get())
        .into_iter()
        .find(|(_, span)| span.shifted(owned.base).touches(offset))?;
    let (Directive::Allow(name) | Directive::AllowFile(name) | Directive::Expect(name)) = directive
    else {
        return None;
    };
    let code = Code::from_name(name)?;
    let mut contents = Markup::default();
    contents
        .strong(code.name())
        .paragraph()
        .text(&explain::explanation(code).text.replace('`', ""));
    Some(Hover {
        span: span.shifted(owned.base),
        contents,
    })
}
