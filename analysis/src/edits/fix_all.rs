//! One action that mends every finding of a kind.

use std::mem::discriminant;

use part21_syntax::{Cancel, Changes, Edit, Span};

use super::quick_fixes::repairs;
use crate::authoring::action::{Action, Certainty};
use crate::authoring::origin::{Origin, Reading, reading_at};
use crate::base::finding::{Finding, Repair};
use crate::handlers::may_have_fix;
use crate::report::ReportOptions;
use crate::snapshot::Snapshot;

/// More findings than this are for `part21 check --fix`.
const MAX_FINDINGS: usize = 10_000;

/// The same for fixes that build on each other, each of which needs the text analysed again.
const MAX_DEPENDENT_FINDINGS: usize = 100;

/// The title of [`fix_all_like`], if the file has other findings like this one. It is far cheaper
/// than the edits.
pub fn fix_all_title(
    snapshot: &Snapshot,
    finding: &Finding,
    origin: &dyn Origin,
) -> Option<String> {
    let most = if is_independent(&finding.repair) {
        MAX_FINDINGS
    } else {
        MAX_DEPENDENT_FINDINGS
    };
    let count = findings_like(snapshot, finding).len();
    if !(2..=most).contains(&count) {
        return None;
    }

    let title = format!("Fix all {count} {} findings like this", finding.code);
    let own_fix = repairs(snapshot, finding, origin).into_iter().next()?;
    if own_fix.certainty != Certainty::Possible {
        return Some(title);
    }
    match reading_at(snapshot, finding.span, origin) {
        Reading::Decoded { encoding, .. } => Some(format!("{title} (read as {encoding})")),
        Reading::Certain | Reading::Unknown => None,
    }
}

/// Applies the best fix of every finding like this one.
pub fn fix_all_like(snapshot: &Snapshot, finding: &Finding, origin: &dyn Origin) -> Option<Action> {
    let title = fix_all_title(snapshot, finding, origin)?;
    let certainty = repairs(snapshot, finding, origin).first()?.certainty;
    let batch = Batch {
        chosen: finding,
        origin,
        accepts_guesses: certainty == Certainty::Possible,
    };

    let mut edits: Vec<Edit> = Vec::new();
    let mut latest: Option<Snapshot> = None;
    let mut left = usize::MAX;
    for _ in 0..MAX_DEPENDENT_FINDINGS {
        let current = latest.as_ref().unwrap_or(snapshot);
        let findings = findings_like(current, finding);
        // Where a fix brings a new finding of its own kind, the rounds would never end.
        if findings.len() >= left {
            break;
        }
        left = findings.len();

        let round = batch.round(current, &findings);
        if round.is_empty() {
            break;
        }
        edits = compose(current, &edits, &round);
        latest = Some(edited(current, &round)?);
    }
    Some(Action::new(title, Certainty::Possible, edits))
}

struct Batch<'a> {
    /// The finding that the user chose.
    chosen: &'a Finding,
    origin: &'a dyn Origin,
    /// Whether the title has told the user that the fixes rest on a guessed encoding.
    accepts_guesses: bool,
}

impl Batch<'_> {
    /// The edits of the fixes that can be made together, in file order.
    fn round(&self, snapshot: &Snapshot, findings: &[Finding]) -> Vec<Edit> {
        let mut edits = Vec::new();
        for finding in findings {
            let Some(fix) = repairs(snapshot, finding, self.origin).into_iter().next() else {
                continue;
            };
            if fix.certainty == Certainty::Possible && !self.accepts_guesses {
                continue;
            }

            let adds_instances = fix.edits.iter().any(|edit| edit.text.ends_with(");"));
            let stands_alone = !is_independent(&self.chosen.repair) || adds_instances;
            if stands_alone && !edits.is_empty() {
                continue;
            }
            append_unless_overlapping(&mut edits, fix.edits);
            if stands_alone {
                break;
            }
        }
        edits
    }
}

/// Adds a fix's edits to those of earlier findings, unless one of them would collide.
pub(super) fn append_unless_overlapping(edits: &mut Vec<Edit>, mut fix: Vec<Edit>) {
    fix.sort_by_key(|edit| edit.span);
    if let (Some(last), Some(next)) = (edits.last(), fix.first())
        && (next.span.start < last.span.end || next.span == last.span)
    {
        return;
    }
    edits.extend(fix);
}

/// Whether such a fix is right whatever is done about the other findings. Any other is made on its
/// own, and the text is analysed again before the next.
fn is_independent(repair: &Repair) -> bool {
    matches!(
        repair,
        Repair::Syntax(_)
            | Repair::Replace(_)
            | Repair::Respell(_)
            | Repair::AddParameters(_)
            | Repair::Fill
            | Repair::RemoveMember
            | Repair::OrderComplex
    )
}

fn findings_like(snapshot: &Snapshot, chosen: &Finding) -> Vec<Finding> {
    if !may_have_fix(chosen) {
        return Vec::new();
    }
    let options = ReportOptions {
        ungrouped: true,
        ..ReportOptions::default()
    };
    snapshot.findings_where(&options, |finding| is_like(finding, chosen))
}

fn is_like(finding: &Finding, chosen: &Finding) -> bool {
    finding.code == chosen.code
        && match (&finding.repair, &chosen.repair) {
            (Repair::Syntax(own), Repair::Syntax(other)) => {
                discriminant(own) == discriminant(other)
            }
            (own, other) => discriminant(own) == discriminant(other),
        }
}

/// `edits` are in file order.
fn edited(snapshot: &Snapshot, edits: &[Edit]) -> Option<Snapshot> {
    let mut buffer = snapshot.buffer().clone();
    let mut changes = Changes::default();
    for edit in edits.iter().rev() {
        buffer.replace(edit.span, &edit.text);
        changes.record(edit.span, edit.text.len() as u32);
    }
    snapshot.edited(buffer, &changes, &Cancel::default())
}

/// A stretch of the text between two rounds of edits.
struct Stretch<'a> {
    span: Span,
    /// How much longer the first round made it.
    growth: i64,
    /// The second round's edits in it.
    later: Vec<&'a Edit>,
}

/// The edits that do at once what `first` and then `second` do. `between` is the result of `first`.
fn compose(between: &Snapshot, first: &[Edit], second: &[Edit]) -> Vec<Edit> {
    let mut edits = Vec::new();
    let mut growth = 0;
    for stretch in changed_stretches(first, second) {
        let mut text = between.buffer().slice(stretch.span).into_owned();
        for edit in stretch.later.iter().rev() {
            let start = (edit.span.start - stretch.span.start) as usize;
            text.replace_range(start..start + edit.span.len() as usize, &edit.text);
        }

        let start = i64::from(stretch.span.start) - growth;
        growth += stretch.growth;
        let end = i64::from(stretch.span.end) - growth;
        edits.push(Edit::replace(Span::new(start as u32, end as u32), text));
    }
    edits
}

/// What `first` wrote and what `second` replaces, in order, with those that meet as one.
fn changed_stretches<'a>(first: &[Edit], second: &'a [Edit]) -> Vec<Stretch<'a>> {
    let mut stretches = Vec::new();
    let mut shift = 0;
    for edit in first {
        let start = (i64::from(edit.span.start) + shift) as u32;
        let growth = edit.text.len() as i64 - i64::from(edit.span.len());
        stretches.push(Stretch {
            span: Span::new(start, start + edit.text.len() as u32),
            growth,
            later: Vec::new(),
        });
        shift += growth;
    }
    stretches.extend(second.iter().map(|edit| Stretch {
        span: edit.span,
        growth: 0,
        later: vec![edit],
    }));
    stretches.sort_by_key(|stretch| stretch.span);

    let mut merged: Vec<Stretch<'a>> = Vec::new();
    for stretch in stretches {
        match merged.last_mut() {
            Some(last) if last.span.meets(stretch.span) => {
                last.span = last.span.cover(stretch.span);
                last.growth += stretch.growth;
                last.later.extend(stretch.later);
            }
            _ => merged.push(stretch),
        }
    }
    merged
}
