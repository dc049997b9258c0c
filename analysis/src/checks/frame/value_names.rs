//! The names of edition 3 that are no instance ids: `@12` values, `<anchors>` and constants.

use std::collections::hash_map::Entry;

use part21_syntax::{Id, Span};
use rustc_hash::FxHashMap;

use crate::base::code::Code;
use crate::base::finding::{Finding, Target};
use crate::base::wording::excerpt;
use crate::db::Db;
use crate::db::landmarks::value_names;

pub(crate) fn check(db: &Db, findings: &mut Vec<Finding>) {
    let names: Vec<_> = value_names(db).collect();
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
        let block = db.document.blocks_in(Span::empty(span.start)).last();
        let owner = block
            .and_then(|placed| placed.facts().owner(span.start - placed.start))
            .map(|owner| owner.id);
        let problem = match Id::parse(&name.text) {
            Some(_) => "is not defined in the REFERENCE section",
            None if db.head.is_edition_3 => continue,
            None => {
                "is not defined: an id has digits only, and named constants need implementation level '4;3'"
            }
        };
        let message = format!("{} {problem}", excerpt(&name.text, 60));
        findings.push(Finding::new(Code::UndefinedReference, span, message).inside(owner));
    }
}
