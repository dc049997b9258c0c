//! `implementation-level`: what a file uses, against what its level allows.

use part21_syntax::{Marker, Span};

use crate::base::code::Code;
use crate::base::finding::{Finding, Repair, Target};
use crate::base::wording::excerpt;
use crate::db::Db;
use crate::db::landmarks::{landmarks, value_names};
use crate::dialect::level::Level;
use crate::facts::context::Parameters;
use crate::facts::notes::Item;

const HEADER_ENTITIES: [(&str, Level); 4] = [
    ("FILE_POPULATION", Level::Edition2),
    ("SECTION_LANGUAGE", Level::Edition2),
    ("SECTION_CONTEXT", Level::Edition2),
    ("SCHEMA_POPULATION", Level::Edition3),
];

const CONSTANT: &str = "a named constant";

/// A place where the file uses something that edition 1 lacks.
struct Use {
    what: &'static str,
    needs: Level,
    span: Span,
}

pub(super) fn check(db: &Db) -> Vec<Finding> {
    let Some((level, declared_at)) = db.head.level else {
        return Vec::new();
    };
    let declared = excerpt(&db.buffer().slice(declared_at), 20);

    let mut findings = Vec::new();
    for Use { what, needs, span } in uses(db) {
        if needs <= level {
            continue;
        }

        let message = format!(
            "{what} needs implementation level {}, but FILE_DESCRIPTION has {declared}",
            needs.token()
        );
        let mut finding = Finding::new(Code::ImplementationLevel, span, message)
            .related_to(Target::Span(declared_at), "the level is declared here")
            .repaired_by(Repair::Level)
            .about(what)
            .grouped(what);
        if what == CONSTANT {
            finding.instance = db.holder_at(span.start);
        }
        if what == CONSTANT && level < Level::Edition3 {
            finding = finding.formerly(Code::UndefinedReference);
        }
        findings.push(finding);
    }
    findings
}

/// The lowest level that allows all that the file uses, and is of no earlier edition than its own.
pub(crate) fn needed(db: &Db) -> Level {
    let least = if db.head.is_edition_3 {
        Level::Edition3
    } else {
        Level::Edition1
    };
    uses(db).iter().map(|it| it.needs).fold(least, Level::max)
}

fn uses(db: &Db) -> Vec<Use> {
    let mut uses = Vec::new();
    let mut add = |what, needs, span| uses.push(Use { what, needs, span });

    // A fragment may leave out its DATA, and a broken statement may be one.
    let mut may_have_data = db.head.directive.is_some();
    for landmark in landmarks(db) {
        let span = landmark.span;
        match landmark.item {
            Item::Marker(Marker::Data) | Item::Instances | Item::Doubt => may_have_data = true,
            Item::Marker(Marker::Anchor) => add("an ANCHOR section", Level::Edition3, span),
            Item::Marker(Marker::Reference) => add("a REFERENCE section", Level::References, span),
            Item::Marker(Marker::End) if !may_have_data => {
                add("a file without a DATA section", Level::Edition3, span)
            }
            Item::Signature => add("a signature", Level::Edition3, span),
            Item::OtherHeader => {
                let written = db.buffer().slice(span);
                let mut known = HEADER_ENTITIES.into_iter();
                if let Some((name, needs)) = known.find(|it| it.0.eq_ignore_ascii_case(&written)) {
                    add(name, needs, span);
                }
            }
            _ => {}
        }
    }

    for section in db.data_sections() {
        if section.parameters == Parameters::WellFormed {
            add("a DATA section with a name", Level::Edition2, section.span);
        }
    }

    // A name that nothing defines has its own finding, and is more likely a slip.
    for (name, span) in value_names(db) {
        if name.defines && name.text.starts_with('@') {
            add("a value name", Level::ValueNames, span);
        } else if !name.defines && is_declared_constant(db, &name.text, span) {
            add(CONSTANT, Level::ValueNames, span);
        }
    }
    uses
}

fn is_declared_constant(db: &Db, written: &str, span: Span) -> bool {
    let schema = db.dialect_at(span.start).schema();
    let name = written.trim_start_matches(['#', '@']);
    schema.is_some_and(|schema| schema.constant(name).is_some())
}
