//! The fixes that cannot change what a file means, all at once.

pub(super) mod count;

use part21_syntax::{Edit, ErrorKind};

use super::fix_all::rounds::{Round, Rounds};
use super::quick_fixes::repairs;
use crate::authoring::action::Certainty;
use crate::authoring::origin::{Origin, Reading};
use crate::base::finding::{Finding, Repair};
use crate::report::ReportOptions;
use crate::snapshot::Snapshot;

/// Fixes overlap where one holds the place of another, which goes only a few levels deep.
const MAX_ROUNDS: usize = 4;

/// The edits of all safe fixes. Those that would overlap are left for a second pass.
///
/// `trusts_text` is false where the encoding was guessed: then no text outside ASCII is touched in
/// any statement, nor a backslash in a string that holds some.
pub fn safe_edits(snapshot: &Snapshot, trusts_text: bool) -> Vec<Edit> {
    let reading = if trusts_text {
        Reading::Certain
    } else {
        Reading::Unknown
    };
    safe_round(snapshot, &reading).edits
}

/// The edits of all safe fixes, overlapping ones too. Each statement's text is trusted as far as
/// `origin` vouches for it.
pub fn safe_edits_from(snapshot: &Snapshot, origin: &dyn Origin) -> Vec<Edit> {
    let mut round = safe_round(snapshot, origin);
    if !round.has_left_out {
        return round.edits;
    }

    let mut rounds = Rounds::new(snapshot);
    for _ in 0..MAX_ROUNDS {
        if rounds.apply(&round.edits).is_none() || !round.has_left_out {
            break;
        }
        round = safe_round(rounds.current(), origin);
    }
    rounds.into_edits()
}

fn safe_round(snapshot: &Snapshot, origin: &dyn Origin) -> Round {
    let mut round = Round::default();
    for fix in safe_fixes(snapshot, origin) {
        round.add(fix);
    }
    round
}

/// Whether some finding has a safe fix.
pub fn has_safe_fixes(snapshot: &Snapshot, origin: &dyn Origin) -> bool {
    safe_fixes(snapshot, origin).next().is_some()
}

fn safe_fixes(snapshot: &Snapshot, origin: &dyn Origin) -> impl Iterator<Item = Vec<Edit>> {
    let options = ReportOptions {
        ungrouped: true,
        ..ReportOptions::default()
    };
    snapshot
        .findings_where(&options, |finding| is_candidate(snapshot, finding))
        .into_iter()
        .flat_map(move |finding| repairs(snapshot, &finding, origin))
        .filter(|action| action.certainty == Certainty::Safe)
        .map(|action| action.edits)
}

/// Whatever the settings say of a merge conflict, no fix is safe in a file that has one.
fn is_candidate(snapshot: &Snapshot, finding: &Finding) -> bool {
    may_be_safe(&finding.repair) && !snapshot.has_merge_conflict()
}

/// Whether the fix may only spell out what every tolerant reader takes the text to mean. The other
/// fixes are not worked out here, since some of them search the file.
fn may_be_safe(repair: &Repair) -> bool {
    use ErrorKind::*;
    match repair {
        Repair::Respell(_) | Repair::OrderComplex => true,
        Repair::Syntax(kind) => matches!(
            kind,
            MissingSemicolon
                | ExtraSemicolon
                | InvalidNumber
                | UnicodeSpace
                | ByteOrderMark
                | LowerCaseName
                | LowerCaseExponent
                | LowerCaseHex
                | LoneBackslash
                | NonAscii
                | WrongQuotes
        ),
        _ => false,
    }
}
