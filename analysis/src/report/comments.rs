//! A comment that lacks its end runs on to the end of the next one, which is legal.
//! It shows only in what it swallows, and all that follows from this makes one finding at the
//! comment.

use part21_syntax::{ErrorKind, Id, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Entry;
use crate::base::code::{Code, Family, Severity};
use crate::base::finding::{Finding, Repair};
use crate::db::Db;
use crate::facts::notes::Swallowed;

/// The comments that may lack their end, and what each may be blamed for.
#[derive(Default)]
struct Suspects<'a> {
    /// Each with the start of its block. The other fields hold indices into this.
    comments: Vec<(u32, &'a Swallowed)>,
    by_hidden_id: FxHashMap<Id, usize>,
    /// In file order.
    by_damaged_statement: Vec<(Span, usize)>,
    first_to_hide_structure: Option<usize>,
}

impl<'a> Suspects<'a> {
    fn add(&mut self, base: u32, comment: &'a Swallowed) {
        let index = self.comments.len();
        self.comments.push((base, comment));

        for &id in &comment.ids {
            self.by_hidden_id.insert(id, index);
        }
        if let Some(statement) = comment.damaged {
            self.by_damaged_statement
                .push((statement.shifted(base), index));
        }
        if comment.hides_structure {
            self.first_to_hide_structure.get_or_insert(index);
        }
    }

    /// The comment that explains a finding.
    fn culprit(&self, entry: &Entry<'_>) -> Option<usize> {
        let Finding { code, repair, .. } = entry.finding;
        if let Repair::Create(id) = repair {
            return self.by_hidden_id.get(id).copied();
        }
        if matches!(repair, Repair::InsertBefore(_)) || *code == Code::MissingHeader {
            return self.first_to_hide_structure;
        }

        let is_syntax_error = code.family() == Family::Syntax && code.severity() == Severity::Error;
        if !is_syntax_error && *code != Code::AttributeCount {
            return None;
        }

        let damaged = &self.by_damaged_statement;
        let before = damaged.partition_point(|(statement, _)| statement.end <= entry.span.start);
        match damaged.get(before) {
            Some(&(statement, index)) if statement.start <= entry.span.start => Some(index),
            _ => None,
        }
    }
}

/// Drops what follows from swallowed text, and returns the findings at the comments.
pub(super) fn blame(db: &Db, entries: &mut Vec<Entry<'_>>) -> Vec<Finding> {
    let mut suspects = Suspects::default();
    for (base, notes) in db.notes() {
        for comment in &notes.swallowed {
            suspects.add(base, comment);
        }
    }
    if suspects.comments.is_empty() {
        return Vec::new();
    }

    let mut is_blamed = vec![false; suspects.comments.len()];
    entries.retain(|entry| {
        let Some(index) = suspects.culprit(entry) else {
            return true;
        };
        is_blamed[index] = true;
        false
    });

    let mut findings = Vec::new();
    let mut mentioned = FxHashSet::default();
    for ((base, comment), is_blamed) in suspects.comments.into_iter().zip(is_blamed) {
        if is_blamed {
            findings.push(open_comment(base, comment, Severity::Error, "lacks"));
            mentioned.extend(comment.mentioned.iter().copied());
        } else if comment.is_telling && !comment.ids.is_empty() {
            findings.push(open_comment(base, comment, Severity::Hint, "may lack"));
        }
    }

    // What the hidden text refers to only seems to be unused.
    entries.retain(|Entry { finding, .. }| {
        let lacks_a_user = matches!(finding.code, Code::InverseRule | Code::CategoryMissing);
        !(lacks_a_user && finding.instance.is_some_and(|id| mentioned.contains(&id)))
    });
    findings
}

fn open_comment(base: u32, comment: &Swallowed, severity: Severity, verb: &str) -> Finding {
    let hidden = match comment.ids.first() {
        Some(id) => id.to_string(),
        None => "the text between".to_owned(),
    };
    let message = format!(
        "this comment {verb} its closing `*/`: it runs on to the end of a later one, \
         and hides {hidden}"
    );

    let finding = Finding::new(
        Code::UnterminatedComment,
        comment.opening.shifted(base),
        message,
    )
    .repaired_by(Repair::Syntax(ErrorKind::UnterminatedComment));
    Finding {
        severity,
        ..finding
    }
}
