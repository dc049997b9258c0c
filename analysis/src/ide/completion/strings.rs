//! The strings that are conventional in an attribute, and those that the file already uses there.

use std::cmp::Reverse;

use part21_schema::Type;
use part21_syntax::{SyntaxKind, string};

use super::{CompletionKind, Completions, Cursor};
use crate::authoring::conventions::Conventions;
use crate::base::wording::{count, is_unsafe};
use crate::db::parsed::meaningful_text;
use crate::db::site::{Declared, Site};
use crate::ide::classes::ClassSite;
use crate::layout::layouts::{Field, Layout};

/// How many of the nearest instances are read.
const MAX_READ: usize = 200;

/// A longer statement is not read.
const MAX_STATEMENT_LEN: u32 = 4096;

/// How many of the file's strings are offered.
const MAX_OFFERED: usize = 20;

/// A longer string is prose, which nobody repeats.
const MAX_STRING_LEN: usize = 100;

/// The attributes that tell an instance from its like, in lower case.
const IDENTIFIERS: &[&str] = &[
    "id",
    "identifier",
    "assigned_id",
    "reference_designator",
    "globalid",
    "identification",
    "tag",
];

/// The entities whose `name` does so too.
const NAMED_ONCE: &[&str] = &["PRODUCT", "DOCUMENT", "ORGANIZATION", "IFCOBJECTDEFINITION"];

/// A string that other instances have in the same attribute.
struct Used {
    text: String,
    times: usize,
}

pub(super) fn complete(cursor: &Cursor<'_>, site: &Site<'_>, out: &mut Completions) {
    let (Some(declared), Some(field)) = (site.declaration, site.field()) else {
        return;
    };
    let takes_string = matches!(declared.layouts.underlying(&field.slot.ty), Type::String(_));
    if !takes_string || field.slot.derived || !site.is_top_level() || cursor.is_on_id() {
        return;
    }
    // The names of categories and classes have completions of their own.
    let has_own =
        site.is_in("PRODUCT_CATEGORY", "name") || ClassSite::of(cursor.snapshot, site).is_some();
    if site.statement.kind() != SyntaxKind::Instance || has_own {
        return;
    }

    let conventions = Conventions::at(&cursor.snapshot.db, site);
    for &(text, meaning) in &conventions.phrases {
        out.items
            .extend(cursor.string(CompletionKind::Category, text, meaning));
    }

    let is_conventional = !conventions.phrases.is_empty();
    if conventions.is_closed || (!is_conventional && is_unique(declared, field)) {
        return;
    }

    let mut used = used_strings(cursor, site, declared, field);
    used.retain(|it| !conventions.has(&it.text));
    if !is_conventional && field.slot.name.eq_ignore_ascii_case("name") {
        // Only its repetition shows that a name is not one instance's own.
        used.retain(|it| it.times > 1);
    }

    for Used { text, times } in used.into_iter().take(MAX_OFFERED) {
        let detail = match conventions.meaning(&text) {
            Some(meaning) => meaning.to_owned(),
            None => format!("used {} nearby", count(times, "time")),
        };
        out.items
            .extend(cursor.string(CompletionKind::Category, &text, detail));
    }
}

/// Whether no two instances should have the same value in the field.
fn is_unique(declared: Declared<'_>, field: &Field) -> bool {
    let Declared {
        layouts, layout, ..
    } = declared;
    let name = field.slot.name.to_ascii_lowercase();
    let is_own_name = name == "name" && NAMED_ONCE.iter().any(|it| layouts.is_a(layout, it));
    let mut rules = layout.uniques.iter();

    is_own_name
        || IDENTIFIERS.contains(&name.as_str())
        || rules.any(|rule| rule.attributes == [field.slot.attribute])
}

/// The most frequent first, and of those the nearest.
fn used_strings(
    cursor: &Cursor<'_>,
    site: &Site<'_>,
    declared: Declared<'_>,
    field: &Field,
) -> Vec<Used> {
    let db = &cursor.snapshot.db;
    let is_alike = |layout: &Layout| layout.is_a(declared.part.entity);

    let mut used: Vec<Used> = Vec::new();
    for located in db.nearest(cursor.offset, Some(&is_alike)).take(MAX_READ) {
        let id = located.instance.id;
        let is_long = db.statement_span(located.name).len() > MAX_STATEMENT_LEN;
        if is_long || Some(id) == site.statement.id() {
            continue;
        }
        let Some(parsed) = db.parse(id) else {
            continue;
        };

        // Raw text outside ASCII may be an editor's wrong guess, which encoding would make final.
        let value = parsed
            .layout
            .value(parsed.statement(), field.slot.attribute);
        let text = value
            .filter(|it| it.text().is_ascii())
            .and_then(meaningful_text);
        let Some(text) = text.filter(|text| is_presentable(text)) else {
            continue;
        };

        match used.iter_mut().find(|it| it.text == text) {
            Some(known) => known.times += 1,
            None => used.push(Used { text, times: 1 }),
        }
    }

    used.sort_by_key(|it| Reverse(it.times));
    used
}

fn is_presentable(text: &str) -> bool {
    text.len() <= MAX_STRING_LEN && !text.contains(|it| is_unsafe(it) || string::is_undecoded(it))
}
