//! Renaming one id, and renumbering all.

use std::fmt;

use part21_syntax::{Edit, Id, Span, Statement, SyntaxKind};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::format::has_error;
use crate::facts::Facts;
use crate::snapshot::Snapshot;

#[derive(Clone, Debug, PartialEq)]
pub enum RenameError {
    NotAnId,
    InvalidName,
    Taken(Id),
    /// Something refers to the id, and would start to mean the renamed instance.
    Mentioned(Id),
}

impl fmt::Display for RenameError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            RenameError::NotAnId => write!(f, "only an id such as #12 can be renamed"),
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

pub fn prepare_rename(snapshot: &Snapshot, offset: u32) -> Option<(Span, Id)> {
    let token = snapshot.db.document.token_at(offset)?;
    Some((token.span(), token.id()?))
}

/// `name` is `#12` or `12`.
pub fn rename(snapshot: &Snapshot, offset: u32, name: &str) -> Result<Vec<Edit>, RenameError> {
    let (_, old) = prepare_rename(snapshot, offset).ok_or(RenameError::NotAnId)?;
    let new = Id::parse(name.trim())
        .filter(|id| id.0 > 0 && !name.contains('@'))
        .ok_or(RenameError::InvalidName)?;
    if new != old && snapshot.instance(new).is_some() {
        return Err(RenameError::Taken(new));
    }
    if new != old && snapshot.references_to(new).next().is_some() {
        return Err(RenameError::Mentioned(new));
    }
    let definitions = snapshot.definitions(old).map(|located| located.name);
    let spans = definitions.chain(
        snapshot
            .references_to(old)
            .map(|(placed, reference)| reference.span().shifted(placed.start)),
    );
    // The index keeps only short lengths, and leading zeros can make a name of any length.
    let whole = |span: Span| {
        if span.len() < 255 {
            span
        } else {
            snapshot
                .db
                .document
                .token_at(span.start + 1)
                .map_or(span, |token| token.span())
        }
    };
    let mut edits: Vec<Edit> = spans
        .map(|span| Edit::replace(whole(span), new.to_string()))
        .collect();
    edits.sort_by_key(|edit| edit.span);
    Ok(edits)
}

/// The numbers that a statement may mean as ids although the parser cannot tell, and those of `@` values.
fn pinned_by(statement: Statement<'_>, pinned: &mut FxHashSet<Id>) {
    if has_error(statement) {
        let digits =
            |after: &str| Id::parse(&after[..after.bytes().take_while(u8::is_ascii_digit).count()]);
        pinned.extend(
            statement
                .text(statement.span())
                .split('#')
                .skip(1)
                .filter_map(digits),
        );
    }
    pinned.extend(
        statement
            .name()
            .filter(|name| name.kind() == SyntaxKind::ValueName)
            .and_then(|name| Id::parse(name.raw())),
    );
}

/// Whether the instances are #1, #2 and so on, so that [`renumber`] has nothing to do.
pub fn is_numbered_in_order(snapshot: &Snapshot) -> bool {
    let mut numbered = snapshot.instances().zip(1..);
    numbered.all(|(located, number)| located.instance.id == Id(number))
}

/// Numbers the instances from 1 in file order. An id that is undefined, or in a statement with a syntax error, stays as it is.
pub fn renumber(snapshot: &Snapshot) -> Vec<Edit> {
    let document = &snapshot.db.document;
    let mut pinned = FxHashSet::default();
    for placed in document.blocks() {
        pinned.extend(
            placed
                .facts()
                .references
                .iter()
                .map(|reference| reference.target)
                .filter(|&id| snapshot.instance(id).is_none()),
        );
        if placed.facts().notes.is_some() {
            document.for_each_statement(placed, |statement| pinned_by(statement, &mut pinned));
        }
    }
    let mut numbers = (1..).map(Id).filter(|id| !pinned.contains(id));
    let mut renamed: FxHashMap<Id, Option<Id>> = FxHashMap::default();
    for id in snapshot
        .instances()
        .map(|located| located.instance.id)
        .filter(|id| !pinned.contains(id))
    {
        renamed.entry(id).or_insert_with(|| numbers.next());
    }
    let edit_block = |placed: &part21_syntax::Placed<Facts>| {
        let mut edits = Vec::new();
        document.for_each_statement(placed, |statement| {
            let names = statement.name().into_iter().chain(statement.descendants());
            let changed = names
                .filter_map(|name| Some((name, (*renamed.get(&name.id()?)?)?.to_string())))
                .filter(|(name, new)| name.raw() != new);
            edits.extend(
                changed.map(|(name, new)| Edit::replace(name.span().shifted(placed.start), new)),
            );
        });
        edits
    };
    document
        .blocks()
        .par_iter()
        .flat_map_iter(edit_block)
        .collect()
}
