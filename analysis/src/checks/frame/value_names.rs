//! The names of edition 3 that are no instance ids: `@12` values, `<anchors>` and constants.

use part21_syntax::{Id, Span};
use rustc_hash::FxHashMap;

use crate::base::code::Code;
use crate::base::finding::{Finding, Target};
use crate::base::wording::excerpt;
use crate::db::Db;
use crate::db::landmarks::value_names;

pub(crate) fn check(db: &Db, findings: &mut Vec<Finding>) {
    let mut defined = FxHashMap::default();
    for (name, span) in value_names(db).filter(|(name, _)| name.defines) {
        let Some(&first) = defined.get(&name.text) else {
            defined.insert(&name.text, span);
            continue;
        };

        let message = format!("{} is already defined", excerpt(&name.text, 60));
        let finding = Finding::new(Code::DuplicateId, span, message);
        findings.push(finding.related_to(Target::Span(first), "first defined here"));
    }

    for (name, span) in value_names(db).filter(|(name, _)| !defined.contains_key(&name.text)) {
        let problem = if Id::parse(&name.text).is_some() {
            "is not defined in the REFERENCE section"
        } else if db.head.is_edition_3 {
            continue;
        } else {
            "is not defined: an id has digits only, \
             and named constants need implementation level '4;3'"
        };

        let message = format!("{} {problem}", excerpt(&name.text, 60));
        let finding = Finding::new(Code::UndefinedReference, span, message);
        findings.push(finding.inside(owner(db, span.start)));
    }
}

fn owner(db: &Db, offset: u32) -> Option<Id> {
    let placed = db.document.blocks_in(Span::empty(offset)).last()?;
    Some(placed.facts().owner(offset - placed.start)?.id)
}
