//! The two statements of `#1=&SCOPE ... ENDSCOPE NAME(...);`. The first has the id and the second
//! the record, so each takes what it lacks from the context of its block.

use part21_syntax::Statement;

use super::check_instance;
use crate::dialect::Dialect;
use crate::facts::Builder;
use crate::facts::categories::Content;
use crate::facts::context::ScopeEnd;
use crate::facts::mark::Mark;
use crate::layout::layouts::Kind;

pub(super) fn start(out: &mut Builder, statement: Statement<'_>) -> (Kind, Mark) {
    let known = out.context.opened.get(out.notes.scope_starts.len());
    let kind = known.copied().unwrap_or(Kind::OPAQUE);
    out.notes.scope_starts.push(kind);
    out.loose_references(statement.descendants(), false);

    if kind == Kind::OPAQUE {
        return (kind, Mark::OPAQUE);
    }
    // Whoever reads a sound instance counts on its values being in the statement with its id.
    (kind, Mark::FAULTY)
}

pub(super) fn end(dialect: &Dialect, out: &mut Builder, statement: Statement<'_>) -> (Kind, Mark) {
    let known = out.context.closed.get(out.notes.scope_ends.len());
    let id = known.copied().flatten();
    let categories = out.categories.len();
    let (kind, mark) = check_instance(dialect, out, statement, id);

    let latest_first = out.notes.findings.iter_mut().rev();
    for finding in latest_first.take_while(|it| it.span.start >= statement.extent().start) {
        finding.instance = id;
    }
    // A category stays without its id: the fixes that rewrite one take it for one statement.
    for fact in &mut out.categories[categories..] {
        if matches!(
            fact.content,
            Content::Product { .. } | Content::Towards { .. }
        ) {
            fact.id = id;
        }
    }

    out.notes.scope_ends.push(ScopeEnd {
        span: statement.span(),
        kind: if mark == Mark::OPAQUE {
            Kind::OPAQUE
        } else {
            kind
        },
        id,
    });
    (kind, mark)
}
