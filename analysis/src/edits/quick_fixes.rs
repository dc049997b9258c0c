//! The fixes for one finding, as far as its text can be trusted.

use part21_syntax::{Edit, ErrorKind, string};

use super::waivers::waivers;
use crate::authoring::action::{Action, Certainty};
use crate::authoring::origin::{Origin, Reading, encode_as_decoded, reading_at};
use crate::base::code::Code;
use crate::base::finding::{Finding, Repair};
use crate::handlers::repairs_as_shown;
use crate::report::ReportOptions;
use crate::snapshot::Snapshot;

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
    let Some(owned) = snapshot.db.document.read_statement(finding.span.start) else {
        return false;
    };
    let shown = owned.get().text(owned.get().span());
    let printed = |text: &str| text.replace(|character| character < ' ', "");
    finding.repair != Repair::Syntax(ErrorKind::WrongQuotes) && printed(shown) == printed(decoded)
}

/// Whether the fix would interpret text outside ASCII, or a backslash that may be half of a
/// character.
fn depends_on_encoding(snapshot: &Snapshot, finding: &Finding) -> bool {
    let span = match finding.repair {
        Repair::Syntax(ErrorKind::LoneBackslash | ErrorKind::MalformedDirective) => snapshot
            .db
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

/// One finding stands for all the lower-case names of a file, so one fix mends them all.
fn whole_group(snapshot: &Snapshot, finding: &Finding) -> Option<Action> {
    const MAX_EDITS: usize = 10_000;
    let mut group = snapshot.findings(&ReportOptions {
        ungrouped: true,
        ..ReportOptions::default()
    });
    group.retain(|other| other.group == finding.group);
    if !(2..=MAX_EDITS).contains(&group.len()) {
        return None;
    }

    let edits = group
        .iter()
        .flat_map(|other| repairs_as_shown(snapshot, other))
        .flat_map(|action| action.edits)
        .collect();
    let title = format!("Write all {} in upper case", group.len());
    Some(Action::new(title, Certainty::Safe, edits))
}
