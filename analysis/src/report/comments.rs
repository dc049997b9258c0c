//! A comment that lacks its end runs on to the end of the next one, which is legal.
//! It shows only in what it swallows, and all that follows from this makes one finding at the comment.

use part21_syntax::{ErrorKind, Id, Span};
use rustc_hash::FxHashMap;

use super::Entry;
use crate::base::code::{Code, Family, Severity};
use crate::base::finding::{Finding, Repair};
use crate::snapshot::Snapshot;

/// Replaces what follows from swallowed text with a finding at the comment.
pub(crate) fn blame(
    snapshot: &Snapshot,
    entries: &mut Vec<Entry<'_>>,
    findings: &mut Vec<Finding>,
) {
    let comments: Vec<_> = snapshot
        .db
        .notes()
        .flat_map(|(base, notes)| notes.swallowed.iter().map(move |comment| (base, comment)))
        .collect();
    if comments.is_empty() {
        return;
    }
    let numbered = || comments.iter().enumerate();
    let owners: FxHashMap<Id, usize> = numbered()
        .flat_map(|(index, (_, comment))| comment.ids.iter().map(move |&id| (id, index)))
        .collect();
    let damaged: Vec<(Span, usize)> = numbered()
        .filter_map(|(index, (base, comment))| Some((comment.damaged?.shifted(*base), index)))
        .collect();
    let over_structure = comments
        .iter()
        .position(|(_, comment)| comment.hides_structure);
    let culprit = |entry: &Entry<'_>| match (&entry.finding.repair, entry.finding.code) {
        (Repair::Create(id), _) => owners.get(id).copied(),
        (Repair::InsertBefore(_), _) | (_, Code::MissingHeader) => over_structure,
        (_, code)
            if code == Code::AttributeCount
                || (code.family() == Family::Syntax && code.severity() == Severity::Error) =>
        {
            let (span, index) =
                damaged.get(damaged.partition_point(|(span, _)| span.end <= entry.span.start))?;
            (span.start <= entry.span.start).then_some(*index)
        }
        _ => None,
    };
    let mut is_blamed = vec![false; comments.len()];
    entries.retain(|entry| {
        culprit(entry)
            .map(|index| is_blamed[index] = true)
            .is_none()
    });
    let mut mentioned = Vec::new();
    for ((base, comment), is_blamed) in comments.iter().zip(is_blamed) {
        let hidden = comment
            .ids
            .first()
            .map_or("the text between".to_owned(), Id::to_string);
        let (severity, verb) = match (is_blamed, comment.is_telling && !comment.ids.is_empty()) {
            (true, _) => (Severity::Error, "lacks"),
            (false, true) => (Severity::Hint, "may lack"),
            (false, false) => continue,
        };
        let message = format!(
            "this comment {verb} its closing `*/`: it runs on to the end of a later one, and hides {hidden}"
        );
        let finding = Finding::new(
            Code::UnterminatedComment,
            comment.opening.shifted(*base),
            message,
        );
        findings.push(Finding {
            severity,
            ..finding.repaired_by(Repair::Syntax(ErrorKind::UnterminatedComment))
        });
        mentioned.extend(comment.mentioned.iter().filter(|_| is_blamed));
    }
    mentioned.sort_unstable();
    let lacks_a_user =
        |finding: &Finding| matches!(finding.code, Code::InverseRule | Code::CategoryMissing);
    entries.retain(|entry| {
        !(lacks_a_user(entry.finding)
            && entry
                .finding
                .instance
                .is_some_and(|id| mentioned.binary_search(&id).is_ok()))
    });
}
