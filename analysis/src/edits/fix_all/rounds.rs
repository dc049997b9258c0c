//! Fixes that cannot all be made at once are made in rounds, and given as one list of edits.

use part21_syntax::{Cancel, Changes, Edit, Span};

use crate::snapshot::Snapshot;

/// Fixes that do not collide.
#[derive(Default)]
pub(crate) struct Round {
    /// In file order.
    pub edits: Vec<Edit>,
    /// Whether some fix has to wait for a later round.
    pub has_left_out: bool,
}

impl Round {
    /// Adds a fix's edits to those of earlier findings, unless one of them would collide.
    pub fn add(&mut self, mut fix: Vec<Edit>) {
        fix.sort_by_key(|edit| edit.span);
        if let (Some(last), Some(next)) = (self.edits.last(), fix.first())
            && (next.span.start < last.span.end || next.span == last.span)
        {
            self.has_left_out = true;
            return;
        }
        self.edits.extend(fix);
    }
}

/// A text, and the rounds of edits that have been made to it.
pub(crate) struct Rounds<'a> {
    original: &'a Snapshot,
    latest: Option<Snapshot>,
    /// What turns the original into the latest.
    edits: Vec<Edit>,
}

impl<'a> Rounds<'a> {
    pub fn new(original: &'a Snapshot) -> Rounds<'a> {
        Rounds {
            original,
            latest: None,
            edits: Vec::new(),
        }
    }

    /// The text after all rounds so far.
    pub fn current(&self) -> &Snapshot {
        self.latest.as_ref().unwrap_or(self.original)
    }

    /// Makes edits to the current text. `None` if the result cannot be analysed.
    pub fn apply(&mut self, round: &[Edit]) -> Option<()> {
        let next = edited(self.current(), round)?;
        self.edits = compose(self.current(), &self.edits, round);
        self.latest = Some(next);
        Some(())
    }

    /// The edits of all rounds, which refer to the original text.
    pub fn into_edits(self) -> Vec<Edit> {
        self.edits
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
