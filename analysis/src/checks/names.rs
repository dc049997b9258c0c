//! The names of edition 3 that are no instance ids: `@12` values, `<anchors>` and constants.

use std::collections::hash_map::Entry;

use part21_syntax::{Id, Span, Statement, SyntaxKind, Value};
use rustc_hash::FxHashMap;

use crate::wording::excerpt;
use crate::{Code, Finding, Snapshot, Target};

pub(crate) struct Name {
    pub text: Box<str>,
    pub span: Span,
    pub defines: bool,
}

impl Name {
    pub fn used(value: Value<'_>) -> Name {
        Name {
            text: canonical(&value.text()).into(),
            span: value.span(),
            defines: false,
        }
    }
}

/// `@007` is `@7`.
pub(crate) fn canonical(text: &str) -> String {
    Id::parse(text).map_or_else(|| text.to_owned(), |id| format!("@{}", id.0))
}

pub(crate) fn note_definition(statement: Statement<'_>, names: &mut Vec<Name>) {
    let first = statement
        .children()
        .next()
        .filter(|first| matches!(first.kind(), SyntaxKind::ValueName | SyntaxKind::Resource));
    names.extend(
        first
            .filter(|first| first.kind() == SyntaxKind::ValueName || !statement.is_broken())
            .map(|name| Name {
                defines: true,
                ..Name::used(name)
            }),
    );
}

/// Every such name in file order, with its span in the document.
pub(crate) fn all(snapshot: &Snapshot) -> impl Iterator<Item = (&Name, Span)> {
    snapshot.notes().flat_map(|(base, notes)| {
        notes
            .names
            .iter()
            .map(move |name| (name, name.span.shifted(base)))
    })
}

pub(crate) fn check(snapshot: &Snapshot, findings: &mut Vec<Finding>) {
    let names: Vec<_> = all(snapshot).collect();
    let mut defined = FxHashMap::default();
    for &(name, span) in names.iter().filter(|(name, _)| name.defines) {
        match defined.entry(&name.text) {
            Entry::Vacant(entry) => drop(entry.insert(span)),
            Entry::Occupied(first) => {
                let message = format!("{} is already defined", excerpt(&name.text, 60));
                findings.push(
                    Finding::new(Code::DuplicateId, span, message)
                        .related_to(Target::Span(*first.get()), "first defined here"),
                );
            }
        }
    }
    for &(name, span) in names
        .iter()
        .filter(|(name, _)| !defined.contains_key(&name.text))
    {
        let block = snapshot.document.blocks_in(Span::empty(span.start)).last();
        let owner = block
            .and_then(|placed| placed.facts().owner(span.start - placed.start))
            .map(|owner| owner.id);
        let problem = match Id::parse(&name.text) {
            Some(_) => "is not defined in the REFERENCE section",
            None if snapshot.head.is_edition_3 => continue,
            None => {
                "is not defined: an id has digits only, and named constants need implementation level '4;3'"
            }
        };
        let message = format!("{} {problem}", excerpt(&name.text, 60));
        findings.push(Finding::new(Code::UndefinedReference, span, message).inside(owner));
    }
}
