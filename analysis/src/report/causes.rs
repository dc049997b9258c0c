//! A cut, a merge conflict or a second file is one error, in place of all that follows from it.
//!
//! The other checks run as ever, and their findings are dropped only after the waivers have seen
//! them. So a directive or a setting that names one of those keeps its meaning.

use std::cell::LazyCell;

use part21_syntax::{Id, Span};
use rustc_hash::FxHashSet;

use super::Entry;
use crate::base::code::{Code, Family, Severity};
use crate::base::finding::{Finding, Repair, Target};
use crate::checks::causes::cut::OpenEnd;
use crate::checks::causes::second_file;
use crate::db::landmarks::landmarks;
use crate::db::{Db, ids_in_text};
use crate::facts::notes::Item;
use crate::snapshot::Snapshot;

/// The findings of one code, and what they explain.
pub(super) struct Cause {
    code: Code,
    pub findings: Vec<Finding>,
    damage: Damage,
    /// The codes of the errors that it is shown in place of.
    replaced: Vec<Code>,
}

enum Damage {
    /// The end of the file is missing. With each `&SCOPE`, which may have ended there.
    Loss { end: OpenEnd, scopes: Vec<Span> },
    /// These stretches, in file order, are not part of the one file that the rest is.
    Intrusion(Vec<Span>),
}

/// The limit on findings keeps those of the lowest rank: the causes, and first of all the cut.
pub(super) fn rank(entry: &Entry<'_>) -> impl Ord + use<> {
    let code = entry.finding.code;
    (code != Code::Truncated, !is_cause(code))
}

fn is_cause(code: Code) -> bool {
    matches!(
        code,
        Code::Truncated | Code::MergeConflict | Code::Concatenated
    )
}

/// The causes behind `entries`, which no waiver has thinned yet.
pub(super) fn find(snapshot: &Snapshot, entries: &[Entry<'_>]) -> Vec<Cause> {
    let db = &snapshot.db;
    let landmarks = landmarks(db);
    let conflicts = snapshot.conflicts();
    let mut causes = Vec::new();

    let starts = second_file::starts(&landmarks, conflicts);
    if let Some((finding, rest)) = second_file::finding(db, &starts) {
        let damage = Damage::Intrusion(vec![rest]);
        causes.push(Cause::new(Code::Concatenated, vec![finding], damage));
    }

    if !conflicts.is_empty() {
        let findings = conflicts.iter().map(|it| it.finding(db)).collect();
        let spans = conflicts.iter().map(|it| whole_statements(db, it.span));
        let damage = Damage::Intrusion(spans.collect());
        causes.push(Cause::new(Code::MergeConflict, findings, damage));
    }

    if let Some(end) = OpenEnd::find(db, &landmarks) {
        let undefined: Vec<(Span, Id)> = entries.iter().filter_map(undefined_id).collect();
        let finding = end.finding(db, &undefined, snapshot.is_for_editor());

        let scopes = landmarks.iter().filter(|it| it.item == Item::ScopeStart);
        let scopes = scopes.map(|landmark| landmark.span).collect();
        let damage = Damage::Loss { end, scopes };
        causes.push(Cause::new(Code::Truncated, Vec::from_iter(finding), damage));
    }

    // With a code turned off, the other checks speak again.
    causes.retain(|cause| snapshot.configured(cause.code) != Some(Severity::Off));
    for cause in &mut causes {
        cause.replaced = cause.replaced_among(snapshot, entries);
    }
    causes
}

fn undefined_id(entry: &Entry<'_>) -> Option<(Span, Id)> {
    match entry.finding.repair {
        Repair::Create(id) => Some((entry.span, id)),
        _ => None,
    }
}

/// `span` with the rest of the statements that it starts and ends in.
fn whole_statements(db: &Db, span: Span) -> Span {
    let ends = [span.start, span.end.saturating_sub(1)];
    let extents = ends.into_iter().filter_map(|at| db.document.extent_at(at));
    extents.fold(span, Span::cover)
}

impl Cause {
    fn new(code: Code, findings: Vec<Finding>, damage: Damage) -> Cause {
        Cause {
            code,
            findings,
            damage,
            replaced: Vec::new(),
        }
    }

    /// Drops what the cause explains, now that the waivers are applied. But if all the errors of
    /// some code that it replaces are silenced, then that covers the cause, and the rest stay.
    pub fn settle(&self, snapshot: &Snapshot, entries: &mut Vec<Entry<'_>>) {
        let left = self.replaced_among(snapshot, entries);
        let is_silenced =
            |code: &Code| !left.contains(code) || snapshot.configured(*code) == Some(Severity::Off);
        if self.replaced.iter().any(is_silenced) && entries.iter().any(|it| self.is_own(it)) {
            entries.retain(|entry| !self.is_own(entry));
            return;
        }

        let explains = self.explainer(snapshot);
        entries.retain(|entry| !explains(entry));

        let levels = self
            .replaced
            .iter()
            .filter_map(|&it| snapshot.configured(it));
        if let Some(gravest) = levels.min() {
            for entry in entries.iter_mut().filter(|entry| self.is_own(entry)) {
                entry.severity = gravest;
            }
        }
    }

    fn is_own(&self, entry: &Entry<'_>) -> bool {
        entry.finding.code == self.code
    }

    /// The codes of the errors in syntax and ids that it explains.
    fn replaced_among(&self, snapshot: &Snapshot, entries: &[Entry<'_>]) -> Vec<Code> {
        let explains = self.explainer(snapshot);
        let mut codes = Vec::new();
        for entry in entries {
            let code = entry.finding.code;
            if matches!(code.family(), Family::Syntax | Family::References)
                && code.severity() == Severity::Error
                && !codes.contains(&code)
                && explains(entry)
            {
                codes.push(code);
            }
        }
        codes
    }

    /// A test of whether a finding follows from the cause.
    fn explainer<'a>(&'a self, snapshot: &'a Snapshot) -> impl Fn(&Entry<'_>) -> bool + 'a {
        let is_judged_alone = self.code == Code::Concatenated && snapshot.first_file().is_some();
        let entangled = LazyCell::new(move || match &self.damage {
            Damage::Intrusion(spans) => ids_in(&snapshot.db, spans),
            Damage::Loss { .. } => FxHashSet::default(),
        });

        move |entry| match &self.damage {
            _ if is_cause(entry.finding.code) => false,
            // With no sign of a cut, the missing lines or the last statement have their own error.
            Damage::Loss { end, .. } if self.findings.is_empty() => {
                end.may_lack_instances && entry.finding.may_lack_user()
            }
            Damage::Loss { end, scopes } => follows_from_cut(end, scopes, entry),
            Damage::Intrusion(spans) if is_inside(spans, entry.span.start) => true,
            // The EXPRESS rules run on the whole text in any case.
            Damage::Intrusion(_) if is_judged_alone && !entry.finding.is_evaluated() => false,
            Damage::Intrusion(_) => rests_on(entry.finding, || &entangled),
        }
    }
}

fn follows_from_cut(end: &OpenEnd, scopes: &[Span], entry: &Entry<'_>) -> bool {
    let finding = entry.finding;
    if end
        .unfinished
        .is_some_and(|start| entry.span.start >= start)
    {
        return true;
    }

    match (finding.code, &finding.repair) {
        (Code::MissingHeader, Repair::InsertAfter(_)) => true,
        (Code::MissingHeader, Repair::Wrap) => end.is_in_header,
        (Code::SyntaxError, Repair::None) => scopes.binary_search(&entry.span).is_ok(),
        // The folder of a file may be given anywhere.
        (Code::UndefinedReference | Code::ExternalFileMissing, _) => end.may_lack_instances,
        _ => end.may_lack_instances && finding.may_lack_user(),
    }
}

fn is_inside(spans: &[Span], offset: u32) -> bool {
    let next = spans.partition_point(|span| span.end <= offset);
    spans.get(next).is_some_and(|span| span.start <= offset)
}

/// Whether a finding judges several instances together, of which one is among `ids`.
fn rests_on<'a>(finding: &Finding, ids: impl FnOnce() -> &'a FxHashSet<Id>) -> bool {
    match finding.code {
        Code::GlobalRule | Code::ShapeUnused | Code::ShapeEmpty => return true,
        Code::WhereRule if !finding.may_lack_user() => return false,
        Code::DuplicateId
        | Code::InverseRule
        | Code::UniqueRule
        | Code::WhereRule
        | Code::CategoryConflict
        | Code::CategoryCycle
        | Code::CategoryDuplicate
        | Code::AssemblyCycle
        | Code::ShellOpen
        | Code::ShellOrientation
        | Code::LoopOpen
        | Code::UnusedInstance => {}
        _ if finding.may_lack_user() => {}
        _ => return false,
    }

    let related = finding.related.iter().filter_map(|it| match it.target {
        Target::Instance(id) => Some(id),
        _ => None,
    });
    let ids = ids();
    related.chain(finding.instance).any(|id| ids.contains(&id))
}

/// Whatever reads like an id in `spans`. The parser may have taken some of it for a string.
fn ids_in(db: &Db, spans: &[Span]) -> FxHashSet<Id> {
    let mut ids = FxHashSet::default();
    for &span in spans {
        ids.extend(ids_in_text(&db.buffer().slice(span)));
    }
    ids
}
