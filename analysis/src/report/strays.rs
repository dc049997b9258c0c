//! A mistyped reference gives one finding: the instance that was meant is not also blamed for
//! lacking its user.

use part21_schema::Type;
use part21_syntax::Id;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Entry;
use crate::base::code::{Code, Severity};
use crate::base::finding::Finding;
use crate::db::Db;
use crate::layout::layouts::{Expected, Field, Layout, Layouts};
use crate::layout::role::{ReferenceRole, Role};
use crate::snapshot::Snapshot;

/// Each is compared with every instance that lacks a user. More than these are no slips of typing.
const MAX_STRAYS: usize = 64;

/// A rule on a definition may ask for the category of the product of its version.
const MAX_STEPS_TO_MEANT: usize = 3;

/// A reference to an id that is undefined, or of the wrong type.
struct Stray<'a> {
    /// The index of its entry.
    entry: usize,
    holder: Option<Id>,
    written: Id,
    wanted: Vec<Type>,
    user: &'a Layout,
    field: &'a Field,
}

/// Drops the findings that a stray reference explains, and notes in its entry what it may mean.
pub(super) fn excuse_meant(snapshot: &Snapshot, entries: &mut Vec<Entry<'_>>) {
    let db = &snapshot.db;
    let Some(layouts) = db.layouts() else {
        return;
    };
    let findings = entries.iter().map(|entry| entry.finding);
    let lacks: Vec<&Finding> = findings.filter(|it| it.may_lack_user()).collect();
    if lacks.is_empty() {
        return;
    }

    let strays: Vec<Stray<'_>> = entries
        .iter()
        .enumerate()
        .filter(|(_, entry)| may_be_slip(snapshot, entry.finding))
        .filter_map(|(index, entry)| Stray::read(db, layouts, index, entry))
        .take(MAX_STRAYS)
        .collect();
    if strays.is_empty() {
        return;
    }

    let mut meant_by: FxHashMap<Id, Vec<&Stray<'_>>> = FxHashMap::default();
    for stray in &strays {
        let mended = lacks
            .iter()
            .filter(|lack| stray.would_mend(db, layouts, lack));
        let candidates = mended.filter_map(|lack| lack.instance);
        if let Some(meant) = candidates.min_by_key(|&id| distance(stray.written, id)) {
            entries[stray.entry].meant = Some(meant);
            meant_by.entry(meant).or_default().push(stray);
        }
    }

    let mut adrift = adrift(db, layouts, &strays, &lacks);
    if lacks.iter().any(|lack| lack.is_evaluated()) {
        adrift.extend(near_users(db, meant_by.keys().copied().collect()));
    }

    entries.retain(|Entry { finding, .. }| {
        let Some(id) = finding.instance.filter(|_| finding.may_lack_user()) else {
            return true;
        };
        if finding.is_evaluated() {
            return !adrift.contains(&id);
        }
        // Whether an identifier needs an owner depends on what it is assigned to.
        if finding.code == Code::PlcsIdOwnerMissing && strays.iter().any(|it| it.holder == Some(id))
        {
            return false;
        }
        let mut strays = meant_by.get(&id).into_iter().flatten();
        !strays.any(|stray| stray.would_mend(db, layouts, finding))
    });
}

/// Whether a finding is shown, and is on a reference that its writer may not have meant.
fn may_be_slip(snapshot: &Snapshot, finding: &Finding) -> bool {
    matches!(finding.code, Code::UndefinedReference | Code::ReferenceType)
        && !finding.is_habit
        && snapshot.configured(finding.code) != Some(Severity::Off)
}

impl<'a> Stray<'a> {
    fn read(db: &'a Db, layouts: &Layouts, index: usize, entry: &Entry<'_>) -> Option<Stray<'a>> {
        let placed = db.document.blocks_in(entry.span).first()?;
        let (facts, start) = (placed.facts(), entry.span.start - placed.start);
        let at = facts
            .references
            .partition_point(|it| it.span().start < start);
        let reference = facts.references.get(at)?;
        if reference.span().start != start || reference.expected == Expected::ANY {
            return None;
        }

        let user = db.layout(facts.owner(start)?)?;
        Some(Stray {
            entry: index,
            holder: entry.finding.instance,
            written: reference.target,
            wanted: facts
                .expectations(reference)
                .map(|it| layouts.expected_type(it))
                .collect(),
            user,
            field: user.fields().nth(reference.field.into())?.1,
        })
    }

    /// The layout of an instance, if the reference may point at it.
    fn accepted<'d>(&self, db: &'d Db, layouts: &Layouts, id: Id) -> Option<&'d Layout> {
        let layout = db.layout(db.instance(id)?.instance)?;
        Some(layout).filter(|layout| self.wanted.iter().all(|ty| layouts.accepts(ty, layout)))
    }

    /// Whether the reference is of the sort whose absence a finding reports.
    fn would_mend(&self, db: &Db, layouts: &Layouts, lack: &Finding) -> bool {
        let Some(id) = lack.instance else {
            return false;
        };
        let Some(layout) = self.accepted(db, layouts, id) else {
            return false;
        };

        let role = self.user.role;
        match lack.code {
            Code::InverseRule => self.field.feeds.iter().any(|&inverse| {
                layout.inverses.contains(&inverse)
                    && db.index.count(id, inverse) < layouts.inverse(inverse).1.lower
            }),
            Code::CategoryMissing | Code::CategoryNotInParent | Code::CategoryPartMissing => {
                matches!(role, Role::RelatedCategory | Role::Assignment)
            }
            Code::CategoryUnattached | Code::CategoryEmptyLeaf => {
                matches!(
                    role,
                    Role::Relationship | Role::Hierarchy | Role::Assignment
                )
            }
            Code::PlcsIdMissing => role == Role::Reference(ReferenceRole::Identification),
            Code::PlcsRoleMissing => role == Role::Reference(ReferenceRole::Classification),
            Code::PlcsIdOwnerMissing => role == Role::Reference(ReferenceRole::Party),
            _ => false,
        }
    }
}

/// How unlikely it is that `written` is a slip for `meant`.
fn distance(written: Id, meant: Id) -> (usize, u64, Id) {
    let slips = strsim::osa_distance(&written.to_string(), &meant.to_string());
    (slips, written.0.abs_diff(meant.0), meant)
}

/// A rule does not tell which user it misses, and may miss one far above. So this has each instance
/// that breaks one and suits a stray reference, with all that it leads to.
fn adrift(db: &Db, layouts: &Layouts, strays: &[Stray<'_>], lacks: &[&Finding]) -> FxHashSet<Id> {
    let evaluated = lacks.iter().filter(|lack| lack.is_evaluated());
    let blamed: FxHashSet<Id> = evaluated.filter_map(|lack| lack.instance).collect();
    if blamed.is_empty() {
        return blamed;
    }

    let mut pending = Vec::new();
    for stray in strays {
        // What the same instance refers to elsewhere has this user already.
        let links = stray.holder.into_iter().flat_map(|id| db.links_from(id));
        let held: FxHashSet<Id> = links.map(|link| link.reference.target).collect();
        let others = blamed.difference(&held).copied();
        pending.extend(others.filter(|&id| stray.accepted(db, layouts, id).is_some()));
    }

    let mut reached = FxHashSet::default();
    while let Some(id) = pending.pop() {
        if reached.insert(id) {
            pending.extend(db.links_from(id).map(|link| link.reference.target));
        }
    }
    reached
}

/// The instances that lead to one of `ids` in a few steps.
fn near_users(db: &Db, mut ids: Vec<Id>) -> Vec<Id> {
    for _ in 0..MAX_STEPS_TO_MEANT {
        ids.sort_unstable();
        ids.dedup();
        let users: Vec<Id> = db.links_to(&ids).map(|link| link.user.id).collect();
        ids.extend(users);
    }
    ids
}
