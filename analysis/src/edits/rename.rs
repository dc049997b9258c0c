//! Renaming one id, and renumbering all.

use std::fmt;

use part21_syntax::{Edit, Id, Placed, Span, Statement, SyntaxKind};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::format::has_error;
use crate::db::ids_in_text;
use crate::facts::Facts;
use crate::snapshot::Snapshot;

/// The index keeps no length above this, and leading zeros can make an id of any length.
const MAX_INDEXED_LENGTH: u32 = 255;

/// Why an id cannot be renamed.
#[derive(Clone, Debug, PartialEq)]
pub enum RenameError {
    /// The cursor is not on an id.
    NotAnId,
    /// The new name is no id.
    InvalidName,
    /// Another instance has the new id.
    Taken(Id),
    /// Something refers to the id, and would start to mean the renamed instance.
    Mentioned(Id),
}

impl fmt::Display for RenameError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            RenameError::NotAnId => write!(
                f,
                "only an id such as #12, or the name of a category, can be renamed"
            ),
            RenameError::InvalidName => {
                write!(f, "an id is `#` and a number from 1 up, such as #12")
            }
            RenameError::Taken(id) => write!(f, "{id} is already taken by another instance"),
            RenameError::Mentioned(id) => {
                write!(
                    f,
                    "{id} is already taken: it is not defined, but the file refers to it"
                )
            }
        }
    }
}

/// The id at `offset`, with the place where it is written.
pub fn prepare_rename(snapshot: &Snapshot, offset: u32) -> Option<(Span, Id)> {
    let token = snapshot.db.document.token_at(offset)?;
    Some((token.span(), token.id()?))
}

/// Changes the id at `offset` wherever it is defined or used. `name` is `#12` or `12`.
pub fn rename(snapshot: &Snapshot, offset: u32, name: &str) -> Result<Vec<Edit>, RenameError> {
    let (_, old) = prepare_rename(snapshot, offset).ok_or(RenameError::NotAnId)?;
    let new = match Id::parse(name.trim()) {
        Some(id) if id.0 > 0 && !name.contains('@') => id,
        _ => return Err(RenameError::InvalidName),
    };
    if new != old && snapshot.instance(new).is_some() {
        return Err(RenameError::Taken(new));
    }
    if new != old && snapshot.references_to(new).next().is_some() {
        return Err(RenameError::Mentioned(new));
    }

    let definitions = snapshot.definitions(old).map(|located| located.name);
    let references = snapshot
        .references_to(old)
        .map(|(placed, reference)| reference.span().shifted(placed.start));
    let mut edits: Vec<Edit> = definitions
        .chain(references)
        .filter(|&span| !is_in_conflict_marker(snapshot, span))
        .map(|span| Edit::replace(whole_id(snapshot, span), new.to_string()))
        .collect();
    edits.sort_by_key(|edit| edit.span);
    Ok(edits)
}

/// A marker may quote the subject of a commit, such as "Fix #12".
fn is_in_conflict_marker(snapshot: &Snapshot, span: Span) -> bool {
    let conflicts = snapshot.conflicts();
    let next = conflicts.partition_point(|conflict| conflict.span.end <= span.start);
    let mut lines = conflicts
        .get(next)
        .into_iter()
        .flat_map(|it| it.marker_lines());
    lines.any(|line| line.cover(span) == line)
}

fn whole_id(snapshot: &Snapshot, indexed: Span) -> Span {
    if indexed.len() < MAX_INDEXED_LENGTH {
        return indexed;
    }
    let token = snapshot.db.document.token_at(indexed.start + 1);
    token.map_or(indexed, |token| token.span())
}

/// Whether the instances are #1, #2 and so on, so that [`renumber`] has nothing to do.
pub fn is_numbered_in_order(snapshot: &Snapshot) -> bool {
    let mut numbered = snapshot.instances().zip(1..);
    numbered.all(|(located, number)| located.instance.id == Id(number))
}

/// Numbers the instances from 1 in file order. An id that is undefined, or in a statement with a
/// syntax error, stays as it is. So do all ids where one may stand for two instances: in a file with
/// a merge conflict, or with a second file after it.
pub fn renumber(snapshot: &Snapshot) -> Vec<Edit> {
    if snapshot.has_merge_conflict() || snapshot.is_concatenated() {
        return Vec::new();
    }

    let pinned = pinned_ids(snapshot);
    let mut numbers = (1..).map(Id).filter(|id| !pinned.contains(id));
    let mut new_ids = NewIds::default();
    for located in snapshot.instances() {
        let id = located.instance.id;
        if !pinned.contains(&id) {
            new_ids.entry(id).or_insert_with(|| numbers.next());
        }
    }

    let blocks = snapshot.db.document.blocks().par_iter();
    blocks
        .flat_map_iter(|placed| renumber_block(snapshot, placed, &new_ids))
        .collect()
}

/// For each old id, its new one, unless the numbers have run out.
type NewIds = FxHashMap<Id, Option<Id>>;

fn renumber_block(snapshot: &Snapshot, placed: &Placed<Facts>, new_ids: &NewIds) -> Vec<Edit> {
    let mut edits = Vec::new();
    snapshot
        .db
        .document
        .for_each_statement(placed, |statement| {
            for value in statement.name().into_iter().chain(statement.descendants()) {
                let Some(Some(new)) = value.id().and_then(|id| new_ids.get(&id)) else {
                    continue;
                };
                let new = new.to_string();
                if value.raw() != new {
                    edits.push(Edit::replace(value.span().shifted(placed.start), new));
                }
            }
        });
    edits
}

/// The ids that must neither change nor be given to another instance.
fn pinned_ids(snapshot: &Snapshot) -> FxHashSet<Id> {
    let document = &snapshot.db.document;
    let mut pinned = FxHashSet::default();
    for placed in document.blocks() {
        for reference in &placed.facts().references {
            if snapshot.instance(reference.target).is_none() {
                pinned.insert(reference.target);
            }
        }

        // A block without notes has neither errors nor `@` values.
        if placed.facts().notes.is_some() {
            document.for_each_statement(placed, |statement| pin_in(statement, &mut pinned));
        }
    }
    pinned
}

/// Pins whatever reads like an id in a faulty statement, and the number of an `@` value.
fn pin_in(statement: Statement<'_>, pinned: &mut FxHashSet<Id>) {
    if has_error(statement) {
        // Its own id may be written without the `#`.
        pinned.extend(statement.id());
        pinned.extend(ids_in_text(statement.text(statement.span())));
    }

    if let Some(name) = statement.name()
        && name.kind() == SyntaxKind::ValueName
    {
        pinned.extend(Id::parse(name.raw()));
    }
}
