//! A file's findings as a reader can take them in: a few of each kind, and the rest counted.

use std::collections::BTreeMap;
use std::mem::{Discriminant, discriminant};

use part21_syntax::{Cancel, ErrorKind, Span};
use rustc_hash::FxHashMap;

use super::{Entry, ReportOptions, causes, shorten};
use crate::base::code::{Code, Family, Severity};
use crate::base::finding::Finding;
use crate::snapshot::Snapshot;

/// How many places of the findings that are folded away are kept.
const MAX_NEXT_PLACES: usize = 3;

/// How many kinds are remembered while findings are sorted by kind.
const RECENT_KINDS: usize = 64;

/// The findings to show, and how many there are in all.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Digest {
    /// In file order. If the limit has left some out, a last one counts those.
    pub shown: Vec<Shown>,
    /// Of all the findings, shown or not, but for the one that counts those left out.
    pub counts: BTreeMap<(Code, Severity), usize>,
}

/// A finding, with those of its kind that are folded into it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shown {
    /// The finding itself.
    pub finding: Finding,
    /// How many are folded into it. Only the last that is shown of a kind has any.
    pub folded: usize,
    /// Where the first few of those are.
    pub next_places: Vec<Span>,
}

/// How many findings of one kind are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Folding {
    /// Each has its own place in the list.
    None,
    /// The first so many, and at least one. The last of them counts the rest.
    After(usize),
}

impl Digest {
    /// Of findings that no snapshot has made. All are shown.
    pub fn of(findings: impl IntoIterator<Item = Finding>) -> Digest {
        let mut digest = Digest::default();
        for finding in findings {
            let key = (finding.code, finding.severity);
            *digest.counts.entry(key).or_default() += 1;
            digest.shown.push(Shown::alone(finding));
        }
        digest
    }

    /// The findings that are shown.
    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        self.shown.iter().map(|shown| &shown.finding)
    }
}

impl Shown {
    fn alone(finding: Finding) -> Shown {
        Shown {
            finding,
            folded: 0,
            next_places: Vec::new(),
        }
    }
}

impl Snapshot {
    /// The [findings](Snapshot::findings), folded. The limit is on those that are shown, and is
    /// shared out among the kinds. Only those are put into words.
    pub fn digest(&self, options: &ReportOptions<'_>, folding: Folding) -> Digest {
        self.check_meaning(&Cancel::default());
        self.digest_so_far(options, folding)
    }

    /// The same of the [findings so far](Snapshot::findings_so_far). It does not wait for a large
    /// category graph either.
    pub(crate) fn digest_so_far(&self, options: &ReportOptions<'_>, folding: Folding) -> Digest {
        self.with_entries(
            options,
            |_| true,
            |entries| {
                let mut piles = sort_into_piles(entries);
                let counts = count(&piles);
                choose(&mut piles, folding, options.limit.unwrap_or(usize::MAX));

                let mut shown = self.put_into_words(&piles, folding);
                let mut left_out = left_out(piles, folding);
                shown.extend(shorten::cap(self, &mut left_out, 0).map(Shown::alone));
                Digest { shown, counts }
            },
        )
    }

    fn put_into_words(&self, piles: &[Pile<'_>], folding: Folding) -> Vec<Shown> {
        // Each entry that is shown, with those that are folded into it.
        let mut chosen: Vec<(Entry<'_>, &[Entry<'_>])> = Vec::new();
        for pile in piles {
            let (shown, rest) = pile.entries.split_at(pile.shown);
            for (index, entry) in shown.iter().enumerate() {
                let counts_the_rest = folding != Folding::None && index + 1 == shown.len();
                chosen.push((*entry, if counts_the_rest { rest } else { &[] }));
            }
        }
        chosen.sort_unstable_by_key(|(entry, _)| entry.order());

        let entries: Vec<Entry<'_>> = chosen.iter().map(|&(entry, _)| entry).collect();
        let mut shown = Vec::new();
        for (finding, (_, folded)) in self.finish_all(&entries).into_iter().zip(chosen) {
            let next = folded.iter().take(MAX_NEXT_PLACES);
            shown.push(Shown {
                finding,
                folded: folded.len(),
                next_places: next.map(|it| self.buffer().clamp(it.span)).collect(),
            });
        }
        shown
    }
}

/// What findings share if they are one fault made again, so that whoever has read one knows the
/// others. Ids and values are no part of it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct FindingKind<'a> {
    code: Code,
    severity: Severity,
    topic: u32,
    syntax_error: Option<Discriminant<ErrorKind>>,
    /// Not `""` for none: comparing two empty strings is slow on some processors.
    words: Option<&'a str>,
}

impl<'a> FindingKind<'a> {
    fn of(entry: &Entry<'a>) -> FindingKind<'a> {
        let finding = entry.finding;
        let syntax_error = finding.syntax_error();
        let words: Option<&str> = match (&finding.rule, syntax_error, finding.code.family()) {
            (Some(rule), ..) => Some(rule),
            (_, Some(ErrorKind::Expected(what)), _) => Some(what),
            // The faults of sections and directives share a few codes, and differ in their words.
            (_, None, Family::Syntax | Family::Reporting) => Some(&finding.message),
            _ => None,
        };

        FindingKind {
            code: finding.code,
            severity: entry.severity,
            topic: finding.topic,
            syntax_error: syntax_error.as_ref().map(discriminant),
            words,
        }
    }
}

/// The entries of one kind. There is at least one.
#[derive(Default)]
struct Pile<'a> {
    /// Once some are chosen, these and the next few are in file order.
    entries: Vec<Entry<'a>>,
    /// How many from the start are shown.
    shown: usize,
}

fn sort_into_piles(entries: Vec<Entry<'_>>) -> Vec<Pile<'_>> {
    let mut piles: Vec<Pile<'_>> = Vec::new();
    let mut indices = FxHashMap::default();
    // A file with very many findings has few kinds, so most need no look-up at a keystroke.
    let mut recent: [Option<(FindingKind<'_>, usize)>; RECENT_KINDS] = [None; RECENT_KINDS];

    for entry in entries {
        let kind = FindingKind::of(&entry);
        let remembered = &mut recent[(kind.topic as usize ^ kind.code as usize) % RECENT_KINDS];
        let index = match *remembered {
            Some((known, index)) if known == kind => index,
            _ => *indices.entry(kind).or_insert(piles.len()),
        };
        *remembered = Some((kind, index));

        if index == piles.len() {
            piles.push(Pile::default());
        }
        piles[index].entries.push(entry);
    }
    piles
}

fn count(piles: &[Pile<'_>]) -> BTreeMap<(Code, Severity), usize> {
    let mut counts = BTreeMap::new();
    for Pile { entries, .. } in piles {
        let key = (entries[0].finding.code, entries[0].severity);
        *counts.entry(key).or_default() += entries.len();
    }
    counts
}

/// Settles how many of each pile are shown. The gravest go first, and within a severity the kinds
/// take turns. Where findings are folded, each kind has its first before any has a second.
fn choose(piles: &mut [Pile<'_>], folding: Folding, limit: usize) {
    let most = match folding {
        Folding::None => limit,
        Folding::After(most) => most.max(1).min(limit),
    };

    let mut candidates = Vec::new();
    for (index, pile) in piles.iter_mut().enumerate() {
        sort_start(&mut pile.entries, most.saturating_add(MAX_NEXT_PLACES));
        for (turn, entry) in pile.entries.iter().take(most).enumerate() {
            let is_repeat = folding != Folding::None && turn > 0;
            let rank = (entry.severity, turn, causes::rank(entry));
            candidates.push((is_repeat, rank, entry.order(), index));
        }
    }
    if candidates.len() > limit {
        candidates.select_nth_unstable(limit);
        candidates.truncate(limit);
    }

    for (.., index) in candidates {
        piles[index].shown += 1;
    }
}

/// Puts the first `len` entries of the file at the start, in order, without sorting the others.
fn sort_start(entries: &mut [Entry<'_>], len: usize) {
    // Most kinds come from one check, which goes through the file in order.
    if entries.is_sorted_by(|a, b| a.span.start < b.span.start) {
        return;
    }
    if len >= entries.len() {
        return entries.sort_unstable_by_key(Entry::order);
    }

    let (start, ..) = entries.select_nth_unstable_by_key(len, Entry::order);
    start.sort_unstable_by_key(Entry::order);
}

/// The entries that are neither shown nor folded into one that is.
fn left_out(piles: Vec<Pile<'_>>, folding: Folding) -> Vec<Entry<'_>> {
    let mut entries = Vec::new();
    for pile in piles {
        if folding == Folding::None || pile.shown == 0 {
            entries.extend_from_slice(&pile.entries[pile.shown..]);
        }
    }
    entries
}
