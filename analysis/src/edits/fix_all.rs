//! One action that mends every finding of a kind.

pub(super) mod rounds;

use std::mem::discriminant;

use part21_syntax::{Cancel, Edit};

use self::rounds::{Round, Rounds};
use super::quick_fixes::repairs;
use crate::authoring::action::{Action, Certainty};
use crate::authoring::origin::{Origin, Reading, reading_at};
use crate::base::code::Code;
use crate::base::finding::{Finding, Repair};
use crate::handlers::may_have_fix;
use crate::report::ReportOptions;
use crate::snapshot::Snapshot;

/// More findings than this are for `part21 check --fix`.
const MAX_FINDINGS: usize = 10_000;

/// The same for fixes that build on each other, each of which needs the text analysed again.
const MAX_DEPENDENT_FINDINGS: usize = 100;

/// For a title, the fixes of at most so many findings are worked out.
const MAX_TRIED: usize = 20;

/// The title of [`fix_all_like`], if it mends other findings too. It is far cheaper than the edits.
pub fn fix_all_title(
    snapshot: &Snapshot,
    finding: &Finding,
    origin: &dyn Origin,
) -> Option<String> {
    Batch::new(snapshot, finding, origin)?.title(snapshot)
}

/// Applies the best fix of every finding like this one.
pub fn fix_all_like(snapshot: &Snapshot, finding: &Finding, origin: &dyn Origin) -> Option<Action> {
    let batch = Batch::new(snapshot, finding, origin)?;
    let title = batch.title(snapshot)?;

    let mut rounds = Rounds::new(snapshot);
    let mut left = usize::MAX;
    for _ in 0..MAX_DEPENDENT_FINDINGS {
        let findings = findings_like(rounds.current(), finding);
        // Where a fix brings a new finding of its own kind, the rounds would never end.
        if findings.len() >= left {
            break;
        }
        left = findings.len();

        let round = batch.round(rounds.current(), &findings);
        if round.is_empty() {
            break;
        }
        rounds.apply(&round)?;
    }
    Some(Action::new(title, Certainty::Possible, rounds.into_edits()))
}

struct Batch<'a> {
    /// The finding that the user chose.
    chosen: &'a Finding,
    origin: &'a dyn Origin,
    /// The encoding that the title names. It is the only guess that the fixes may rest on.
    encoding: Option<String>,
}

impl<'a> Batch<'a> {
    /// `None` if the chosen finding itself has no fix that may be made unseen.
    fn new(snapshot: &Snapshot, chosen: &'a Finding, origin: &'a dyn Origin) -> Option<Batch<'a>> {
        let batch = Batch {
            chosen,
            origin,
            encoding: guessed_encoding(snapshot, chosen, origin),
        };
        batch.fix(snapshot, chosen)?;
        Some(batch)
    }

    fn title(&self, snapshot: &Snapshot) -> Option<String> {
        let most = if is_independent(&self.chosen.repair) {
            MAX_FINDINGS
        } else {
            MAX_DEPENDENT_FINDINGS
        };
        let findings = findings_like(snapshot, self.chosen);
        let count = findings.len();
        if !(2..=most).contains(&count) {
            return None;
        }

        let these = format!("{count} {} findings like this", self.chosen.code);
        let title = if count > MAX_TRIED {
            format!("Fix all {these}, where possible")
        } else {
            let fixes = findings.iter().filter_map(|it| self.fix(snapshot, it));
            match fixes.count() {
                ..2 => return None,
                all if all == count => format!("Fix all {these}"),
                some => format!("Fix {some} of the {these}"),
            }
        };

        Some(match &self.encoding {
            Some(encoding) => format!("{title} (read as {encoding})"),
            None => title,
        })
    }

    /// The best fix of a finding, unless it is a guess that the title does not tell of.
    fn fix(&self, snapshot: &Snapshot, finding: &Finding) -> Option<Action> {
        let fix = repairs(snapshot, finding, self.origin).into_iter().next()?;
        if fix.certainty != Certainty::Possible {
            return Some(fix);
        }

        let encoding = guessed_encoding(snapshot, finding, self.origin)?;
        if self.encoding != Some(encoding) {
            return None;
        }
        Some(fix)
    }

    /// The edits of the fixes that can be made together, in file order.
    fn round(&self, snapshot: &Snapshot, findings: &[Finding]) -> Vec<Edit> {
        let mut round = Round::default();
        for finding in findings {
            let Some(fix) = self.fix(snapshot, finding) else {
                continue;
            };

            let adds_instances = fix.edits.iter().any(|edit| edit.text.ends_with(");"));
            let stands_alone = !is_independent(&self.chosen.repair) || adds_instances;
            if stands_alone && !round.edits.is_empty() {
                continue;
            }
            round.add(fix.edits);
            if stands_alone {
                break;
            }
        }
        round.edits
    }
}

/// The encoding in which the fix of a `non-ascii` finding reads the bytes anew, if it does.
fn guessed_encoding(snapshot: &Snapshot, finding: &Finding, origin: &dyn Origin) -> Option<String> {
    if finding.code != Code::NonAscii {
        return None;
    }
    match reading_at(snapshot, finding.span, origin) {
        Reading::Decoded { encoding, .. } => Some(encoding),
        Reading::Certain | Reading::Unknown => None,
    }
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
            | Repair::Standalone
    )
}

fn findings_like(snapshot: &Snapshot, chosen: &Finding) -> Vec<Finding> {
    if !may_have_fix(chosen) {
        return Vec::new();
    }
    if chosen.code.is_of_meaning() {
        snapshot.check_meaning(&Cancel::default());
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
