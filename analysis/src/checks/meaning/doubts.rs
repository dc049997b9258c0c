//! What may only seem to be unused, because the statement that uses it has a fault of its own.

use part21_schema::Type;
use part21_syntax::{Cancel, Id, Marker, Placed};
use rustc_hash::FxHashSet;

use super::map_all;
use crate::db::Db;
use crate::db::landmarks::landmarks;
use crate::db::node::Node;
use crate::facts::notes::Item;
use crate::facts::{Facts, Reference};
use crate::layout::layouts::{Expected, InverseId, Kind, Layouts, SchemaNumber};

/// Whether what the text lacks is really missing: it is no deliberate fragment, and has its end.
pub(super) fn is_whole_file(db: &Db) -> bool {
    let is_end = |item: Item| item == Item::Marker(Marker::End);
    db.head.directive.is_none() && landmarks(db).iter().any(|it| is_end(it.item))
}

pub(crate) struct Doubts<'a> {
    db: &'a Db,
    /// What the references that have gone astray were meant to point at.
    wanted: Vec<Type>,
    /// The ids in the text that a comment may have swallowed.
    hidden: FxHashSet<Id>,
}

impl<'a> Doubts<'a> {
    /// Only what broken statements mention, which needs no look at the references.
    pub fn of_statements(db: &'a Db) -> Doubts<'a> {
        let comments = db.notes().flat_map(|(_, notes)| &notes.swallowed);
        Doubts {
            db,
            wanted: Vec::new(),
            hidden: comments.flat_map(|it| &it.mentioned).copied().collect(),
        }
    }

    /// Also all that an undefined or ill-typed reference may have been meant for.
    pub(super) fn new(db: &'a Db, cancel: &Cancel) -> Doubts<'a> {
        let mut doubts = Doubts::of_statements(db);
        let Some(layouts) = db.layouts() else {
            return doubts;
        };

        let blocks = db.document.blocks();
        let by_block = map_all(db, cancel, blocks, |it| wanted_in(db, layouts, it));
        for expected in by_block.into_iter().flatten() {
            let ty = layouts.expected_type(expected);
            if !doubts.wanted.contains(&ty) {
                doubts.wanted.push(ty);
            }
        }
        doubts
    }

    /// Whether the instance is broken, or something broken may be meant to use it. Of one that is
    /// not of the main schema, that cannot be told.
    pub fn touch(&self, node: Node<'_>) -> bool {
        let (Some(layouts), Some(layout)) = (self.db.layouts(), self.db.layout(node.instance))
        else {
            return true;
        };
        !self.db.can_judge(node)
            || self.db.index.count(node.id(), InverseId::UNKNOWN) > 0
            || self.hidden.contains(&node.id())
            || self.wanted.iter().any(|ty| layouts.accepts(ty, layout))
    }
}

fn wanted_in(db: &Db, layouts: &Layouts, placed: &Placed<Facts>) -> Vec<Expected> {
    let facts = placed.facts();
    let mut wanted = Vec::new();

    for reference in &facts.references {
        let is_own = facts.schema_at(reference.span().start) == SchemaNumber::MAIN;
        if !is_own || !is_astray(db, layouts, reference) || wanted.contains(&reference.expected) {
            continue;
        }
        // A style keeps nothing in use, and some exporters always give it the wrong kind of item.
        let user = facts.owner(reference.span().start);
        if !user.is_some_and(|user| db.is_a(user, "STYLED_ITEM")) {
            wanted.push(reference.expected);
        }
    }
    wanted
}

#[inline]
fn is_astray(db: &Db, layouts: &Layouts, reference: &Reference) -> bool {
    if reference.expected == Expected::ANY {
        return false;
    }
    match db.index.kind(reference.target) {
        None => true,
        Some(Kind::OPAQUE) => false,
        Some(kind) => layouts.layout(kind).is_some_and(|found| {
            !layouts.accepts(&layouts.expected_type(reference.expected), found)
        }),
    }
}
