//! Quick fixes: from a finding's repair to edits.

mod all;
mod categories;
mod header;
mod instances;
mod safe;
mod syntax;
mod waivers;

use part21_syntax::{Edit, ErrorKind, string};

pub use all::{fix_all_like, fix_all_title};
pub use safe::{has_safe_fixes, safe_edits, safe_edits_from};
pub use waivers::waivers;

use super::origin::{Origin, Reading, encode_as_decoded, reading_at};
use super::{Action, Certainty, text};
use crate::finding::Repair;
use crate::wording::excerpt;
use crate::{Code, Finding, ReportOptions, Snapshot};

/// The fixes for one of the snapshot's reported findings, the best first, and then the ways to
/// waive it. The text is taken to say what the file says; see [`repairs`] where it may not.
pub fn quick_fixes(snapshot: &Snapshot, finding: &Finding) -> Vec<Action> {
    let mut actions = Vec::new();
    if finding.code == Code::LetterCase && finding.group.is_some() {
        actions.extend(whole_group(snapshot, finding));
    }
    actions.extend(repairs(snapshot, finding, &Reading::Certain));
    actions.extend(waivers(snapshot, finding));
    actions
}

/// The ways to mend one of the snapshot's reported findings, the best first.
pub fn repairs(snapshot: &Snapshot, finding: &Finding, origin: &dyn Origin) -> Vec<Action> {
    let reading = if depends_on_encoding(snapshot, finding) {
        reading_at(snapshot, finding.span, origin)
    } else {
        Reading::Certain
    };
    let mut actions = match reading {
        Reading::Certain => repairs_as_shown(snapshot, finding),
        Reading::Decoded { text, encoding } if finding.code == Code::NonAscii => {
            Vec::from_iter(encode_as_decoded(snapshot, finding.span, &text, &encoding))
        }
        Reading::Decoded { text, .. } if is_shown_as_decoded(snapshot, finding, &text) => {
            let mut actions = repairs_as_shown(snapshot, finding);
            for action in &mut actions {
                action.certainty = Certainty::Likely;
            }
            actions
        }
        Reading::Decoded { .. } | Reading::Unknown => Vec::new(),
    };

    // An editor has turned bytes that it could not decode into U+FFFD; no fix may write that loss.
    let writes_loss = |edit: &Edit| edit.text.contains(string::is_undecoded);
    actions.retain(|action| !action.edits.is_empty() && !action.edits.iter().any(writes_loss));
    actions
}

/// Whether the editor's guess and ours agree, so that a fix which encodes nothing may be offered.
fn is_shown_as_decoded(snapshot: &Snapshot, finding: &Finding, decoded: &str) -> bool {
    let Some(owned) = snapshot.document.read_statement(finding.span.start) else {
        return false;
    };
    let shown = owned.get().text(owned.get().span());
    let printed = |text: &str| text.replace(|character| character < ' ', "");
    finding.repair != Repair::Syntax(ErrorKind::WrongQuotes) && printed(shown) == printed(decoded)
}

/// Whether the fix would interpret text outside ASCII, or a backslash that may be half of a character.
fn depends_on_encoding(snapshot: &Snapshot, finding: &Finding) -> bool {
    let span = match finding.repair {
        Repair::Syntax(ErrorKind::LoneBackslash | ErrorKind::MalformedDirective) => snapshot
            .document
            .token_at(finding.span.end)
            .map_or(finding.span, |string| string.span()),
        Repair::Syntax(
            ErrorKind::NonAscii
            | ErrorKind::WrongQuotes
            | ErrorKind::UnicodeSpace
            | ErrorKind::Expected(_),
        ) => finding.span,
        _ => return false,
    };
    let text = snapshot.buffer().slice(span);
    !text.is_ascii() || text.contains(string::is_undecoded)
}

fn repairs_as_shown(snapshot: &Snapshot, finding: &Finding) -> Vec<Action> {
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
            .flat_map(|other| repairs_as_shown(snapshot, other))
            .flat_map(|action| action.edits)
            .collect()
    })?;
    Some(Action::new(
        format!("Write all {} in upper case", group.len()),
        Certainty::Safe,
        edits,
    ))
}
