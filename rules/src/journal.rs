//! What each evaluation read, and the results that later ones may reuse.
//!
//! Reads are gathered in *scopes*. The outermost scope is that of one check. A computation whose
//! result may be kept opens another inside it. When a scope closes, its reads either become a
//! *record* or pass to the scope around it.
//!
//! Records are kept in the order in which they were made. A kept result has its record before any
//! of its readers does, so one pass over the records finds everything that a change reaches.

mod key;
mod memos;

use std::ops::Range;

pub(crate) use key::{Key, KeySet};
pub(crate) use memos::Computation;

use crate::population::Node;
use crate::value::Value;
use memos::Memos;

/// [`Journal::last_read`] grows by this many keys at a time.
const GROWTH: usize = 4096;

/// The checks of an instance share a record for as long as they have read no more than this. Most
/// read the same few things, and are quick to run again together.
const MAX_SHARED_READS: usize = 64;

/// Some of the checks of one instance, or of the whole population.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Job {
    /// An instance, or [`Job::POPULATION`].
    pub(crate) subject: Node,
    /// Positions among the subject's checks.
    pub(crate) checks: Range<u32>,
}

impl Job {
    /// The subject of the checks that are about no one instance.
    pub(crate) const POPULATION: Node = Node::MAX;

    /// The job of one check.
    pub(crate) fn single(subject: Node, position: u32) -> Job {
        let checks = position..position + 1;
        Job { subject, checks }
    }

    /// Whether that check is the next of the same instance.
    #[inline]
    fn is_followed_by(&self, subject: Node, position: u32) -> bool {
        self.subject == subject && self.checks.end == position && subject != Job::POPULATION
    }
}

/// Whether the subject of a job is an instance that is among the `changed`. All its checks then
/// run again, whatever they read.
pub(crate) fn is_replaced(subject: Node, changed: &KeySet) -> bool {
    subject != Job::POPULATION && changed.contains(Key::content(subject))
}

/// That a job, or a kept result, rests on some reads.
#[derive(Debug)]
struct Record {
    /// An instance, [`Job::POPULATION`] or [`Record::MEMO`]. An enum would make each record a
    /// quarter larger, and a file may have millions.
    subject: Node,
    /// Positions among the subject's checks. For a kept result, the start is its index.
    checks: Range<u32>,
    /// How many of [`Journal::recorded_reads`] are its own.
    read_count: u32,
}

impl Record {
    /// The subject of a kept result's record.
    const MEMO: Node = Node::MAX - 1;
}

/// A read by an open scope.
#[derive(Debug, Clone, Copy)]
struct Read {
    key: Key,
    /// What [`Journal::last_read`] held for the key before, to restore when the scope closes.
    previous: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Journal {
    /// The reads of the open scopes, outermost first. A scope has each key only once.
    open_reads: Vec<Read>,
    /// For each key, one more than its last place in `open_reads`, or 0 if it has none.
    last_read: Vec<u32>,
    /// Where the innermost scope starts in `open_reads`.
    scope_start: u32,
    records: Vec<Record>,
    /// The reads of each of `records` in turn.
    recorded_reads: Vec<Key>,
    /// The latest checks, whose record the next may join.
    unrecorded: Option<Job>,
    unrecorded_reads: Vec<Key>,
    memos: Memos,
}

/// The scope to return to when an inner one closes.
pub(crate) struct OuterScope {
    start: u32,
}

impl Journal {
    /// Makes room for a first run on so many instances. Memory that is never written costs nothing, while
    /// lists that grow by steps leave holes behind.
    pub(crate) fn reserve(&mut self, instances: usize) {
        const READS_PER_INSTANCE: usize = 16;
        if self.last_read.is_empty() {
            self.last_read = vec![0; Key::content(instances as Node).index()];
            self.records.reserve(2 * instances);
            self.recorded_reads.reserve(READS_PER_INSTANCE * instances);
            self.memos.reserve(instances);
        }
    }

    /// Notes that the innermost scope has read `key`.
    #[inline]
    pub(crate) fn read(&mut self, key: Key) {
        let index = key.index();
        if index >= self.last_read.len() {
            self.last_read.resize(index + GROWTH, 0);
        }

        let previous = self.last_read[index];
        let is_new_to_scope = previous <= self.scope_start;
        if is_new_to_scope {
            self.open_reads.push(Read { key, previous });
            self.last_read[index] = self.open_reads.len() as u32;
        }
    }

    /// The kept result of a computation. Using it counts as a read.
    #[inline]
    pub(crate) fn recall(&mut self, computation: &Computation) -> Option<Value> {
        let index = self.memos.find(computation)?;
        self.memos.count_reuse(computation);
        self.read(Key::memo(index));
        Some(self.memos.value(index).clone())
    }

    /// Whether many results like this one have been kept, and few of them were wanted again.
    #[inline]
    pub(crate) fn is_seldom_reused(&self, computation: &Computation) -> bool {
        self.memos.is_seldom_reused(computation)
    }

    /// The memory that the kept results take.
    #[inline]
    pub(crate) fn kept_cells(&self) -> u64 {
        self.memos.cells()
    }

    /// Opens a scope, which [`Journal::merge`] or [`Journal::remember`] must close.
    #[inline]
    pub(crate) fn open(&mut self) -> OuterScope {
        let start = self.scope_start;
        self.scope_start = self.open_reads.len() as u32;
        OuterScope { start }
    }

    /// Closes a scope, and makes its reads those of the outer one.
    pub(crate) fn merge(&mut self, outer: OuterScope) {
        let start = self.scope_start as usize;
        let mut end = start;
        for position in start..self.open_reads.len() {
            let read = self.open_reads[position];
            let is_new_to_outer = read.previous <= outer.start;
            if is_new_to_outer {
                self.open_reads[end] = read;
                end += 1;
                self.last_read[read.key.index()] = end as u32;
            } else {
                self.last_read[read.key.index()] = read.previous;
            }
        }

        self.open_reads.truncate(end);
        self.scope_start = outer.start;
    }

    /// Closes a scope, and keeps its result. The outer scope has then read that result.
    pub(crate) fn remember(
        &mut self,
        outer: OuterScope,
        computation: Computation,
        value: Value,
        cells: u32,
    ) {
        let index = self.memos.insert(computation, value, cells);
        let read_count = self.close_into_record();
        self.records.push(Record {
            subject: Record::MEMO,
            checks: index..index,
            read_count,
        });

        self.scope_start = outer.start;
        self.read(Key::memo(index));
    }

    /// Closes the outermost scope, which is that of the subject's check at `position`.
    #[inline]
    pub(crate) fn finish(&mut self, subject: Node, position: u32) {
        // When an instance changes, all its checks run again anyway.
        let matters = |key: Key| key.instance() != Some(subject) || key == Key::users(subject);

        let has_room = self.unrecorded_reads.len() + self.open_reads.len() <= MAX_SHARED_READS;
        match &mut self.unrecorded {
            Some(job) if has_room && job.is_followed_by(subject, position) => job.checks.end += 1,
            _ => {
                self.record_checks();
                self.unrecorded = Some(Job::single(subject, position));
            }
        }

        let shared = self.unrecorded_reads.len();
        for read in self.open_reads.drain(..) {
            self.last_read[read.key.index()] = read.previous;
            if matters(read.key) && !self.unrecorded_reads[..shared].contains(&read.key) {
                self.unrecorded_reads.push(read.key);
            }
        }
    }

    fn record_checks(&mut self) {
        if let Some(Job { subject, checks }) = self.unrecorded.take()
            && !self.unrecorded_reads.is_empty()
        {
            self.records.push(Record {
                subject,
                checks,
                read_count: self.unrecorded_reads.len() as u32,
            });
            self.recorded_reads.append(&mut self.unrecorded_reads);
        }
    }

    /// Closes the outermost scope without a record.
    pub(crate) fn abandon(&mut self) {
        let count = self.close_into_record() as usize;
        self.recorded_reads
            .truncate(self.recorded_reads.len() - count);
    }

    /// Moves the innermost scope's reads to the recorded ones, and returns how many they are.
    fn close_into_record(&mut self) -> u32 {
        let start = self.recorded_reads.len();
        for read in self.open_reads.drain(self.scope_start as usize..) {
            self.last_read[read.key.index()] = read.previous;
            self.recorded_reads.push(read.key);
        }
        (self.recorded_reads.len() - start) as u32
    }

    /// What the open scopes have read.
    pub(crate) fn open_keys(&self) -> impl Iterator<Item = Key> {
        self.open_reads.iter().map(|read| read.key)
    }

    /// Every key that was read, by open scopes and by recorded ones.
    pub(crate) fn keys(&self) -> impl Iterator<Item = Key> {
        let closed = self.recorded_reads.iter().chain(&self.unrecorded_reads);
        self.open_keys().chain(closed.copied())
    }

    /// Forgets what rests on `changed`, and returns the jobs that must run again for that reason.
    /// Those of a changed instance are left out, since it gets new ones.
    pub(crate) fn invalidate(&mut self, changed: &KeySet) -> Vec<Job> {
        self.record_checks();

        let mut stale = changed.clone();
        let mut jobs = Vec::new();
        let mut has_released_memo = false;

        // The records that stay, and their reads, move up to close the gaps.
        let mut kept_records = 0;
        let mut kept_reads = 0;
        let mut next_read = 0;
        for index in 0..self.records.len() {
            let record = &self.records[index];
            let reads = next_read..next_read + record.read_count as usize;
            next_read = reads.end;

            let is_memo = record.subject == Record::MEMO;
            if !is_memo && is_replaced(record.subject, &stale) {
                continue;
            }

            let keys = &self.recorded_reads[reads.clone()];
            if !keys.iter().any(|&key| stale.contains(key)) {
                if kept_records != index {
                    self.records.swap(kept_records, index);
                    self.recorded_reads.copy_within(reads.clone(), kept_reads);
                }
                kept_records += 1;
                kept_reads += reads.len();
            } else if is_memo {
                stale.insert(Key::memo(record.checks.start));
                self.memos.release(record.checks.start);
                has_released_memo = true;
            } else {
                jobs.push(Job {
                    subject: record.subject,
                    checks: record.checks.clone(),
                });
            }
        }
        self.records.truncate(kept_records);
        self.recorded_reads.truncate(kept_reads);

        if has_released_memo {
            self.memos.forget_computations(&stale);
        }
        jobs
    }
}
