//! The names of edition 3 that are no instance ids: `@12` values, `<anchors>` and constants.

use part21_syntax::{Id, Span};
use rustc_hash::FxHashMap;

use crate::base::code::Code;
use crate::base::finding::{Finding, Target};
use crate::base::wording::{excerpt, nearest, suggestion};
use crate::db::Db;
use crate::db::landmarks::value_names;

/// How many characters of a name a message shows.
const MAX_SHOWN: usize = 60;

pub(crate) fn check(db: &Db, findings: &mut Vec<Finding>) {
    let mut defined = FxHashMap::default();
    for (name, span) in value_names(db).filter(|(name, _)| name.defines) {
        let Some(&first) = defined.get(&name.text) else {
            defined.insert(&name.text, span);
            continue;
        };

        let message = format!("{} is already defined", excerpt(&name.text, MAX_SHOWN));
        let finding = Finding::new(Code::DuplicateId, span, message);
        findings.push(finding.related_to(Target::Span(first), "first defined here"));
    }

    for (name, span) in value_names(db).filter(|(name, _)| !defined.contains_key(&name.text)) {
        let finding = if Id::parse(&name.text).is_some() {
            let shown = excerpt(&name.text, MAX_SHOWN);
            let message = format!("{shown} is not defined in the REFERENCE section");
            Finding::new(Code::UndefinedReference, span, message)
        } else if let Some(finding) = undeclared_constant(db, &name.text, span) {
            finding
        } else {
            continue;
        };
        findings.push(finding.inside(db.holder_at(span.start)));
    }
}

/// `None` if `#NAME` or `@NAME` is, or may well be, a constant of its section's schema.
fn undeclared_constant(db: &Db, text: &str, span: Span) -> Option<Finding> {
    let (sign, name) = text.split_at_checked(1)?;
    let dialect = db.dialect_at(span.start);
    let mut candidates = dialect.choice.candidates.iter();
    if candidates.any(|known| known.schema.constant(name).is_some()) {
        return None;
    }

    let meant_id = mistyped_id(db, text);
    let schema = dialect.schema();
    let may_be_constant = db.head.is_edition_3 && meant_id.is_none();
    if may_be_constant && schema.is_none() {
        return None;
    }

    let meant = meant_id.map(|id| id.to_string()).or_else(|| {
        let constants = schema?.constants().iter().map(|constant| &*constant.name);
        Some(format!("{sign}{}", nearest(name, constants)?))
    });
    let no_constant = match schema {
        _ if !db.head.is_edition_3 => ", and named constants need implementation level '4;3'",
        Some(_) => ", and the schema has no constant of this name",
        None => "",
    };
    let message = format!(
        "{} is not defined: an id has digits only{no_constant}{}",
        excerpt(text, MAX_SHOWN),
        suggestion(meant.as_ref())
    );

    let finding = Finding::new(Code::UndefinedReference, span, message).suggesting(meant);
    if may_be_constant {
        return Some(dialect.soften(finding));
    }
    Some(finding)
}

/// The instance that a name such as `#I0` means, with letters in place of the digits they resemble.
fn mistyped_id(db: &Db, text: &str) -> Option<Id> {
    let digits =
        text.strip_prefix('#')?
            .chars()
            .map(|character| match character.to_ascii_uppercase() {
                'O' => '0',
                'I' | 'L' => '1',
                'Z' => '2',
                'S' => '5',
                'B' => '8',
                other => other,
            });

    let id = Id(digits.collect::<String>().parse().ok()?);
    db.instance(id).map(|_| id)
}
