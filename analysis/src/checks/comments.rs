//! A comment that lacks its end runs on to the end of the next one, which is legal.
//! It shows only in what it swallows, and all that follows from this makes one finding at the comment.

use part21_syntax::{ErrorKind, Id, Parser, Span, Statement, SyntaxKind};
use rustc_hash::FxHashMap;

use crate::finding::Repair;
use crate::report::Entry;
use crate::{Code, Family, Finding, Severity, Snapshot};

/// A comment with the start of another in it.
pub(crate) struct Swallowed {
    opening: Span,
    /// The statement that it may have taken a part of.
    damaged: Option<Span>,
    /// Whether it hides a section keyword or a header entity.
    hides_structure: bool,
    /// Whether the other comment starts a line, as one does that was meant to stand alone.
    is_telling: bool,
    ids: Vec<Id>,
    mentioned: Vec<Id>,
}

pub(crate) fn read(statement: Statement<'_>, found: &mut Vec<Swallowed>) {
    for &comment in statement.comments() {
        let body = statement.text(comment).get(2..).unwrap_or("");
        let Some((inside, _)) = body.rsplit_once("/*") else {
            continue;
        };
        let mut swallowed = Swallowed {
            opening: Span::new(comment.start, comment.start + 2),
            damaged: (comment.start > statement.span().start || statement.is_broken())
                .then(|| statement.span()),
            hides_structure: ["ENDSEC;", "DATA;", "HEADER;", "ISO-10303-21;", "FILE_"]
                .iter()
                .any(|word| inside.contains(word)),
            is_telling: inside.trim_end_matches([' ', '\t']).ends_with(['\n', '\r']),
            ids: Vec::new(),
            mentioned: Vec::new(),
        };
        Parser::for_each(inside, |inner| {
            swallowed.ids.extend(
                inner
                    .id()
                    .filter(|_| inner.kind() != SyntaxKind::Instance || inner.body().is_some()),
            );
            swallowed
                .mentioned
                .extend(inner.descendants().filter_map(|value| value.id()));
        });
        found.push(swallowed);
    }
}

/// Replaces what follows from swallowed text with a finding at the comment.
pub(crate) fn blame(
    snapshot: &Snapshot,
    entries: &mut Vec<Entry<'_>>,
    findings: &mut Vec<Finding>,
) {
    let comments: Vec<_> = snapshot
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
