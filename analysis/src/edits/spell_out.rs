//! Writes the long names of entities in place of their short names.

use part21_syntax::{Edit, Placed, Statement, SyntaxKind, Value, string};
use rayon::prelude::*;

use crate::authoring::action::{Action, Certainty};
use crate::base::wording::series;
use crate::checks::statement::complex::first_misplaced;
use crate::facts::Facts;
use crate::layout::layouts::Layouts;
use crate::snapshot::Snapshot;

/// The action that spells out the short names of the instance at a cursor, if it has any.
pub fn spell_out(snapshot: &Snapshot, offset: u32) -> Option<Action> {
    let document = &snapshot.db.document;
    let start = document.statement_at(offset)?.span().start;
    let owned = document.read_statement(start)?;
    let layouts = snapshot.db.layouts_at(start)?;

    let edits = edits_in(layouts, owned.get(), owned.base);
    if edits.is_empty() {
        return None;
    }
    let names = owned
        .get()
        .records()
        .filter_map(|it| long_name(layouts, it));
    let title = format!("Spell out {}", series(names, "and", 2));
    Some(Action::new(title, Certainty::Safe, edits))
}

/// The edits that spell out all the short names of a file.
pub fn spell_out_all(snapshot: &Snapshot) -> Vec<Edit> {
    let blocks = snapshot.db.document.blocks().par_iter();
    blocks
        .flat_map_iter(|placed| edits_in_block(snapshot, placed))
        .collect()
}

fn edits_in_block(snapshot: &Snapshot, placed: &Placed<Facts>) -> Vec<Edit> {
    let db = &snapshot.db;
    let mut edits = Vec::new();
    db.document.for_each_statement(placed, |statement| {
        if let Some(layouts) = db.layouts_at(placed.start + statement.span().start) {
            edits.extend(edits_in(layouts, statement, placed.start));
        }
    });
    edits
}

/// `base` is what the statement's spans are relative to.
fn edits_in(layouts: &Layouts, statement: Statement<'_>, base: u32) -> Vec<Edit> {
    // In a broken statement, a word may be part of a string.
    let is_instance = matches!(
        statement.kind(),
        SyntaxKind::Instance | SyntaxKind::ScopeEnd
    );
    if !is_instance || statement.is_broken() {
        return Vec::new();
    }

    let mut edits = Vec::new();
    for record in statement.records() {
        if let Some(name) = long_name(layouts, record) {
            edits.push(Edit::replace(record.keyword().span().shifted(base), name));
        }
    }
    if edits.is_empty() {
        return edits;
    }
    sorted(layouts, statement, base).unwrap_or(edits)
}

/// The edits that also sort the records, if the writer has put them in the order of the short
/// names or any other that is wrong for the long ones.
fn sorted(layouts: &Layouts, statement: Statement<'_>, base: u32) -> Option<Vec<Edit>> {
    let layout = layouts.layout_of(statement)?;
    first_misplaced(layouts, layout)?;

    let mut records = Vec::new();
    for (record, part) in statement.records().zip(&layout.parts) {
        let after_name = &record.raw()[record.keyword().raw().len()..];
        records.push((layouts.name(part.entity), after_name));
    }
    // An editor's stand-in for bytes that it could not decode must not be written back.
    if records
        .iter()
        .any(|(_, rest)| rest.contains(string::is_undecoded))
    {
        return None;
    }
    records.sort_by_key(|&(name, _)| name);

    let edits = statement.records().zip(records).map(|(old, (name, rest))| {
        Edit::replace(old.span().shifted(base), format!("{name}{rest}"))
    });
    Some(edits.collect())
}

/// The name of a record's entity, if that is written short.
fn long_name<'a>(layouts: &'a Layouts, record: Value<'_>) -> Option<&'a str> {
    let written = record.keyword().text();
    let name = layouts.name(layouts.schema.entity_written(&written)?);
    Some(name).filter(|name| !name.eq_ignore_ascii_case(&written))
}
