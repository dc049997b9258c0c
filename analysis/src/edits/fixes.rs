//! Quick fixes: from a finding's repair to edits.

mod categories;
mod header;
mod instances;
mod syntax;

use part21_syntax::{Edit, SyntaxKind, string};

use super::{Action, Certainty, text};
use crate::finding::Repair;
use crate::wording::excerpt;
use crate::{Code, Finding, ReportOptions, Snapshot};

/// The fixes for one of the snapshot's reported findings, the best first, and then the ways to waive it.
pub fn quick_fixes(snapshot: &Snapshot, finding: &Finding) -> Vec<Action> {
    let mut actions = repairs(snapshot, finding);
    if finding.code == Code::LetterCase && finding.group.is_some() {
        actions.splice(0..0, whole_group(snapshot, finding));
    }
    // An editor has turned bytes that it could not decode into U+FFFD; no fix may write that loss.
    actions.retain(|action| {
        !action.edits.is_empty()
            && action
                .edits
                .iter()
                .all(|edit| !edit.text.contains(string::is_undecoded))
    });
    actions.extend(waivers(snapshot, finding).into_iter().flatten());
    actions
}

fn repairs(snapshot: &Snapshot, finding: &Finding) -> Vec<Action> {
    let replace = |text: &str, certainty| {
        vec![Action::new(
            format!("Change to {}", excerpt(text, 60)),
            certainty,
            vec![Edit::replace(finding.span, text)],
        )]
    };
    let add = |lines: &str, edit| {
        vec![Action::new(
            format!("Add {}", lines.replace('\n', " and ")),
            Certainty::Likely,
            vec![edit],
        )]
    };
    let actions = match &finding.repair {
        Repair::None => None,
        Repair::Replace(text) => Some(replace(text, Certainty::Likely)),
        Repair::Respell(text) => Some(replace(text, Certainty::Safe)),
        Repair::InsertBefore(lines) => Some(add(
            lines,
            text::insert_before(snapshot, finding.span.start, lines),
        )),
        Repair::InsertAfter(lines) => Some(add(
            lines,
            text::insert_after(snapshot, finding.span.end, lines),
        )),
        Repair::Syntax(kind) => {
            syntax::fix(snapshot, finding.span, *kind).map(|action| vec![action])
        }
        Repair::Wrap => Some(header::fix(snapshot)),
        Repair::FreeId => instances::free_id(snapshot, finding.span),
        Repair::Create(id) => instances::create(snapshot, finding.span, *id),
        Repair::AddParameters(index) => instances::add_parameters(snapshot, finding.span, *index),
        Repair::Fill => {
            instances::fill(snapshot, finding.span.start, finding.span).map(|action| vec![action])
        }
        Repair::RemoveMember => instances::remove(snapshot, finding),
        Repair::OrderComplex => instances::order(snapshot, finding.span),
        Repair::Category(repair) => categories::fix(snapshot, repair),
    };
    actions.unwrap_or_default()
}

/// One finding stands for all the lower-case names of a file, so one fix mends them all.
fn whole_group(snapshot: &Snapshot, finding: &Finding) -> Option<Action> {
    const MAX_EDITS: usize = 10_000;
    let all = snapshot.findings(&ReportOptions {
        ungrouped: true,
        ..ReportOptions::default()
    });
    let group: Vec<&Finding> = all
        .iter()
        .filter(|other| other.group == finding.group)
        .collect();
    let edits = (2..=MAX_EDITS).contains(&group.len()).then(|| {
        group
            .iter()
            .flat_map(|other| repairs(snapshot, other))
            .flat_map(|action| action.edits)
            .collect()
    })?;
    Some(Action::new(
        format!("Write all {} in upper case", group.len()),
        Certainty::Safe,
        edits,
    ))
}

fn waivers(snapshot: &Snapshot, finding: &Finding) -> Option<[Action; 2]> {
    if matches!(
        finding.code,
        Code::NotPart21
            | Code::UnterminatedComment
            | Code::UnmetExpectation
            | Code::InvalidDirective
            | Code::TooManyFindings
    ) {
        return None;
    }
    let owned = snapshot
        .document
        .read_statement(finding.span.start)
        .filter(|owned| owned.get().kind() != SyntaxKind::Tail)?;
    let start = (owned.base + owned.get().span().start).min(finding.span.start);
    let name = finding
        .rule
        .as_deref()
        .filter(|_| matches!(finding.code, Code::WhereRule | Code::GlobalRule))
        .unwrap_or(finding.code.name());
    let waiver = |word: &str, title: String| {
        Action::new(
            title,
            Certainty::Possible,
            vec![text::insert_before(
                snapshot,
                start,
                &format!("/* part21: {word}({name}) */"),
            )],
        )
    };
    Some([
        waiver("allow", format!("Allow {name} here")),
        waiver("expect", format!("Expect {name} here")),
    ])
}

/// The edits of all fixes that cannot change the meaning. Those that would overlap are left for a second pass.
///
/// `trusts_text` is false where the encoding was guessed: then nothing outside ASCII is touched, nor any string that holds some.
pub fn safe_edits(snapshot: &Snapshot, trusts_text: bool) -> Vec<Edit> {
    let findings = snapshot.findings(&ReportOptions {
        ungrouped: true,
        ..ReportOptions::default()
    });
    let may_be_safe = |finding: &&Finding| match &finding.repair {
        Repair::Syntax(kind) => syntax::is_safe(*kind),
        repair => matches!(repair, Repair::Respell(_) | Repair::OrderComplex),
    };
    let is_readable = |finding: &&Finding| {
        let token = (finding.code == Code::InvalidEscape)
            .then(|| snapshot.document.token_at(finding.span.end))
            .flatten();
        let text = snapshot
            .buffer()
            .slice(token.map_or(finding.span, |token| token.span()));
        text.is_ascii() || (trusts_text && !text.contains(string::is_undecoded))
    };
    let actions = findings
        .iter()
        .filter(may_be_safe)
        .filter(is_readable)
        .flat_map(|finding| repairs(snapshot, finding));
    let mut edits: Vec<Edit> = Vec::new();
    for action in actions.filter(|action| action.certainty == Certainty::Safe) {
        if action
            .edits
            .first()
            .zip(edits.last())
            .is_none_or(|(next, last)| last.span.end <= next.span.start && last.span != next.span)
        {
            edits.extend(action.edits);
        }
    }
    edits
}
