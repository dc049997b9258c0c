//! `data-section`: the names and schemas of the DATA sections.

use std::collections::hash_map::Entry;

use part21_syntax::{Span, SyntaxKind, Value};
use rustc_hash::FxHashMap;

use crate::base::code::Code;
use crate::base::finding::{Finding, Target};
use crate::base::wording::{quoted, series};
use crate::db::Db;
use crate::db::landmarks::landmarks;
use crate::dialect::Dialect;
use crate::dialect::choice::resolve;
use crate::dialect::schema_names::bare_name;
use crate::dialect::sections::MAX_SPELLINGS;
use crate::facts::context::{DataSection, Parameters};
use crate::facts::notes::Item;
use crate::layout::layouts::SchemaNumber;

const FORM: &str = "as in DATA('name',('SCHEMA'));";

/// The header entities that name sections, with the position of that parameter.
const NAMING_ENTITIES: [(&str, usize); 3] = [
    ("SECTION_LANGUAGE", 0),
    ("SECTION_CONTEXT", 0),
    ("FILE_POPULATION", 2),
];

pub(super) fn check(db: &Db) -> Vec<Finding> {
    let sections: Vec<DataSection> = db.data_sections().collect();
    let mut named = FxHashMap::default();
    let mut findings = Vec::new();

    for section in &sections {
        if let Some((name, span)) = &section.name {
            match named.entry(name.as_str()) {
                Entry::Occupied(first) => findings.push(repeated_name(name, *span, *first.get())),
                Entry::Vacant(free) => _ = free.insert(*span),
            }
        }

        match section.parameters {
            Parameters::None if sections.len() > 1 => {
                let message =
                    format!("of several DATA sections, each needs a name and a schema, {FORM}");
                findings.push(finding(section.span, message));
            }
            Parameters::IllFormed(list) => {
                let message =
                    format!("a DATA section takes a name and a list of one schema, {FORM}");
                findings.push(finding(list, message));
            }
            Parameters::WellFormed => findings.extend(unlisted_schema(db, section)),
            Parameters::None | Parameters::Broken => {}
        }
    }

    // A section whose name is lost may be the one that is meant.
    let has_all_names = sections.iter().all(|it| it.name.is_some());
    let has_one_bare = matches!(&sections[..], [only] if only.parameters == Parameters::None);
    if has_all_names || has_one_bare {
        for (name, span) in names_in_header(db) {
            if !named.contains_key(name.as_str()) {
                let message = format!("the file has no DATA section named {}", quoted(&name));
                findings.push(finding(span, message));
            }
        }
    }
    findings
}

fn finding(span: Span, message: String) -> Finding {
    Finding::new(Code::DataSection, span, message)
}

fn repeated_name(name: &str, span: Span, first: Span) -> Finding {
    let message = format!("another DATA section is already named {}", quoted(name));
    finding(span, message).related_to(Target::Span(first), "first named here")
}

fn unlisted_schema(db: &Db, section: &DataSection) -> Option<Finding> {
    let (name, span) = section.schema.as_ref()?;
    let in_header = db.head.file_schema?;
    let can_tell = (1..=MAX_SPELLINGS).contains(&db.head.names.len());
    if !can_tell || db.head.listed(name).is_some() {
        return None;
    }

    let listed = db.head.names.iter();
    let message = format!(
        "this section's schema {} is not in FILE_SCHEMA, which has {}",
        quoted(&bare_name(name)),
        series(listed.map(|(it, _)| quoted(&bare_name(it))), "and", 4)
    );
    Some(finding(*span, message).related_to(Target::Span(in_header), "the file's schemas"))
}

/// The names of sections that header entities give.
fn names_in_header(db: &Db) -> Vec<(String, Span)> {
    let mut names = Vec::new();
    for landmark in landmarks(db) {
        if landmark.item != Item::OtherHeader {
            continue;
        }
        let Some(owned) = db.document.read_statement(landmark.span.start) else {
            continue;
        };
        let Some(record) = owned.get().body().filter(|_| !owned.get().is_broken()) else {
            continue;
        };

        let entity = record.keyword().text();
        let naming = NAMING_ENTITIES
            .iter()
            .find(|it| it.0.eq_ignore_ascii_case(&entity));
        let parameter = naming.and_then(|&(_, position)| record.parameters().nth(position));
        for value in parameter.into_iter().flat_map(Value::descendants) {
            if value.kind() == SyntaxKind::String
                && let Some(name) = value.string()
            {
                names.push((name.into_owned(), value.span().shifted(owned.base)));
            }
        }
    }
    names
}

/// Says so where a section's schema is unknown or known only roughly, and is not the main one.
pub(super) fn check_other_schemas(db: &Db) -> Vec<Finding> {
    // Unless the main schema is known exactly, its own finding has all such names.
    if !db.dialect.has_others() || db.dialect.is_approximate() {
        return Vec::new();
    }

    let mut findings: Vec<Finding> = Vec::new();
    for section in db.data_sections() {
        let Some((name, span)) = section.schema_name().and_then(|it| db.head.listed(it)) else {
            continue;
        };
        if findings.iter().any(|finding| finding.span == *span) {
            continue;
        }

        findings.extend(unknown_schema(
            db,
            db.dialect.of(section.number),
            name,
            *span,
        ));
    }
    findings
}

fn unknown_schema(db: &Db, dialect: &Dialect, name: &str, span: Span) -> Option<Finding> {
    let subject = format!("schema {} is not known", quoted(&bare_name(name)));
    if let Some(near) = dialect.known_schema() {
        if !dialect.is_approximate() {
            return None;
        }
        let message = format!(
            "{subject}; its sections are checked against {}, \
             with schema errors lowered to warnings",
            near.title()
        );
        return Some(Finding::new(Code::ApproximateSchema, span, message));
    }

    let unchecked = format!("{subject}, so the entities in its sections are not checked");
    let message = if let Some(known) = resolve(name, false, db.config.schemas.as_ref()) {
        let (title, most) = (known.title(), SchemaNumber::COUNT);
        format!("the sections of {title} are not checked: the file has more than {most} schemas")
    } else if let Some(missing) = dialect.choice.missing {
        let name = missing.short_name();
        format!("{unchecked}; `part21 schema fetch {name}` downloads it")
    } else {
        format!("{unchecked}; supply its .exp file with `part21 schema add` or `schema-paths`")
    };
    Some(Finding::new(Code::UnknownSchema, span, message).formerly(Code::ApproximateSchema))
}
