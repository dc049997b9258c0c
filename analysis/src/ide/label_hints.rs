//! Inlay hints after references, which say what is referred to.

use part21_syntax::{Id, Span, Statement, SyntaxKind, Value};
use rustc_hash::FxHashMap;

use super::hints::gather_hints;
use crate::base::wording::excerpt;
use crate::snapshot::Snapshot;

/// A hint is cut after so many characters.
const MAX_LENGTH: usize = 40;

/// The references of a longer list get no hints, which would bury it.
const MAX_LIST: usize = 4;

/// What a reference's target is called.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LabelHint {
    /// The end of the reference.
    pub offset: u32,
    /// The detail of the target's label, such as `'piston' (P-110, A)` or `mm`.
    pub text: String,
}

/// A hint for each reference in `span` whose target has a name or a value, in file order.
pub fn label_hints(snapshot: &Snapshot, span: Span) -> Vec<LabelHint> {
    let mut texts: FxHashMap<Id, Option<String>> = FxHashMap::default();
    gather_hints(snapshot, span, |statement, base, hints| {
        for reference in hinted_references(statement) {
            let offset = base + reference.span().end;
            let Some(target) = reference.id().filter(|_| span.touches(offset)) else {
                continue;
            };
            if let Some(text) = texts
                .entry(target)
                .or_insert_with(|| text(snapshot, target))
            {
                hints.push(LabelHint {
                    offset,
                    text: text.clone(),
                });
            }
        }
    })
}

fn hinted_references(statement: Statement<'_>) -> Vec<Value<'_>> {
    let mut references = Vec::new();
    for parameter in statement.records().flat_map(Value::parameters) {
        if parameter.kind() != SyntaxKind::List {
            references.push(parameter);
        } else if parameter.items().nth(MAX_LIST).is_none() {
            references.extend(parameter.items());
        }
    }
    references
}

fn text(snapshot: &Snapshot, target: Id) -> Option<String> {
    let label = snapshot.label(target)?;
    let mut text = excerpt(label.detail()?, MAX_LENGTH);

    let is_cut_in_name = text.ends_with('…') && text.matches('\'').count() % 2 == 1;
    if is_cut_in_name {
        text.push('\'');
    }
    Some(text)
}
