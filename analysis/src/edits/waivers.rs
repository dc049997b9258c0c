//! The directives that silence a finding.

use part21_syntax::{Edit, Marker, SyntaxKind};

use crate::authoring::action::{Action, Certainty};
use crate::authoring::text;
use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::db::landmarks::landmarks;
use crate::facts::notes::Item;
use crate::snapshot::Snapshot;

/// "Allow … here", "Expect … here" and "Allow … in this file".
pub fn waivers(snapshot: &Snapshot, finding: &Finding) -> Vec<Action> {
    let Some(start) = statement_start(snapshot, finding) else {
        return Vec::new();
    };
    let name = match (finding.code, finding.rule.as_deref()) {
        (Code::WhereRule | Code::GlobalRule, Some(rule)) => rule,
        (code, _) => code.name(),
    };

    let allow = text::insert_before(snapshot, start, &directive("allow", name));
    let expect = text::insert_before(snapshot, start, &directive("expect", name));
    let allow_file = insert_at_top(snapshot, &directive("allow-file", name));
    [
        (format!("Allow {name} here"), allow),
        (format!("Expect {name} here"), expect),
        (format!("Allow {name} in this file"), allow_file),
    ]
    .map(|(title, edit)| Action::new(title, Certainty::Possible, vec![edit]))
    .into()
}

fn directive(word: &str, name: &str) -> String {
    format!("/* part21: {word}({name}) */")
}

/// Where a directive for the finding goes; `None` if none can silence it, or if it would hide that
/// a part of the file is lost.
fn statement_start(snapshot: &Snapshot, finding: &Finding) -> Option<u32> {
    if matches!(
        finding.code,
        Code::NotPart21
            | Code::Truncated
            | Code::UnterminatedComment
            | Code::UnmetExpectation
            | Code::InvalidDirective
            | Code::TooManyFindings
    ) {
        return None;
    }
    let owned = snapshot.db.document.read_statement(finding.span.start)?;
    if owned.get().kind() == SyntaxKind::Tail {
        return None;
    }

    let start = owned.base + owned.get().span().start;
    Some(start.min(finding.span.start))
}

/// Some readers know a file by its first line, so the directive goes inside the header if there is
/// one.
fn insert_at_top(snapshot: &Snapshot, line: &str) -> Edit {
    let landmarks = landmarks(&snapshot.db);
    let after_header = landmarks
        .iter()
        .skip_while(|landmark| landmark.item != Item::Marker(Marker::Header))
        .nth(1);
    let next = after_header.or(landmarks.first());
    text::insert_before(snapshot, next.map_or(0, |next| next.span.start), line)
}
