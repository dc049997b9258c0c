//! What each evaluation read, and the results that later ones may reuse.
//!
//! Records are kept in the order in which they were finished. A reused result is finished before
//! its readers, so one pass over them finds everything that a change reaches.

use std::ops::Range;

use part21_schema::EntityId;
use rustc_hash::FxHashMap;

use crate::ir::{FunctionId, Role};
use crate::population::Node;
use crate::value::{Kind, Value};

/// Something that an evaluation can read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Key(u32);

impl Key {
    /// The attribute values of an instance.
    pub(crate) fn content(node: Node) -> Key {
        Key(node << 2)
    }

    /// Its entities, and whether it is sound.
    pub(crate) fn kind(node: Node) -> Key {
        Key(node << 2 | 1)
    }

    pub(crate) fn users(node: Node) -> Key {
        Key(node << 2 | 2)
    }

    pub(crate) fn extent(entity: EntityId) -> Key {
        Key(u32::from(entity.0) << 2 | 3)
    }

    fn memo(index: u32) -> Key {
        Key((index + (1 << 16)) << 2 | 3)
    }

    pub(crate) fn is_extent(self) -> bool {
        self.0 & 3 == 3 && self.0 < Key::memo(0).0
    }

    /// The instance that the key is about, and whether it is about its users.
    pub(crate) fn instance(self) -> Option<(Node, bool)> {
        (self.0 & 3 != 3).then_some((self.0 >> 2, self.0 & 3 == 2))
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct KeySet(Vec<u64>);

impl KeySet {
    pub(crate) fn insert(&mut self, key: Key) {
        let word = key.0 as usize / 64;
        if word >= self.0.len() {
            self.0.resize(word + 1, 0);
        }
        self.0[word] |= 1 << (key.0 % 64);
    }

    #[inline]
    pub(crate) fn contains(&self, key: Key) -> bool {
        self.0
            .get(key.0 as usize / 64)
            .is_some_and(|word| word >> (key.0 % 64) & 1 == 1)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// A computation whose result depends only on the population.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Call {
    /// Places beyond its parameters hold 0.
    Function(FunctionId, [Node; 2]),
    /// By a 96-bit digest of arguments that are instances, or short aggregates of them.
    Digested(FunctionId, [u32; 3]),
    Extent(EntityId),
    Users(Node, Option<Role>, Kind),
}

/// A run of the checks of one instance, or of those of the whole population.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Job {
    pub(crate) subject: Node,
    pub(crate) checks: Range<u32>,
}

impl Job {
    pub(crate) const POPULATION: Node = Node::MAX;
    /// In a record, the subject of a reused result, whose index is then the first of `checks`.
    const MEMO: Node = Node::MAX - 1;
}

#[derive(Debug)]
struct Record {
    job: Job,
    /// How many of [`Journal::reads`] are its own.
    reads: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Journal {
    /// The reads of the open frames, each with what `seen` held for it before.
    log: Vec<(Key, u32)>,
    /// For each key, one more than its last place in `log`, or 0.
    seen: Vec<u32>,
    /// Where the innermost frame starts in `log`.
    floor: u32,
    records: Vec<Record>,
    reads: Vec<Key>,
    indices: FxHashMap<Call, u32>,
    /// Each result, with the cells spent on it.
    memos: Vec<(Value, u32)>,
    free: Vec<u32>,
    /// The sum of the cells of `memos`.
    pub(crate) retained: u64,
}

/// The frame to return to.
pub(crate) struct Outer(u32);

impl Journal {
    #[inline]
    pub(crate) fn read(&mut self, key: Key) {
        let at = key.0 as usize;
        if at >= self.seen.len() {
            self.seen.resize(at + 4096, 0);
        }
        if self.seen[at] <= self.floor {
            self.log.push((key, self.seen[at]));
            self.seen[at] = self.log.len() as u32;
        }
    }

    #[inline]
    pub(crate) fn recall(&mut self, call: &Call) -> Option<Value> {
        let index = *self.indices.get(call)?;
        self.read(Key::memo(index));
        Some(self.memos[index as usize].0.clone())
    }

    #[inline]
    pub(crate) fn open(&mut self) -> Outer {
        Outer(std::mem::replace(&mut self.floor, self.log.len() as u32))
    }

    /// Closes a frame, and makes its reads those of the outer one.
    pub(crate) fn merge(&mut self, outer: Outer) {
        let mut end = self.floor as usize;
        for at in self.floor as usize..self.log.len() {
            let (key, before) = self.log[at];
            if before <= outer.0 {
                self.log[end] = (key, before);
                end += 1;
            }
            self.seen[key.0 as usize] = if before <= outer.0 {
                end as u32
            } else {
                before
            };
        }
        self.log.truncate(end);
        self.floor = outer.0;
    }

    /// Closes a frame, and keeps its result. The outer frame has then read that result.
    pub(crate) fn remember(&mut self, outer: Outer, call: Call, value: Value, cells: u32) {
        let index = self.free.pop().unwrap_or_else(|| {
            self.memos.push(Default::default());
            self.memos.len() as u32 - 1
        });
        self.memos[index as usize] = (value, cells);
        self.retained += u64::from(cells);
        self.indices.insert(call, index);
        let reads = self.close(|_| true);
        self.records.push(Record {
            job: Job {
                subject: Job::MEMO,
                checks: index..index,
            },
            reads,
        });
        self.floor = outer.0;
        self.read(Key::memo(index));
    }

    /// Closes the outermost frame, which is that of one check.
    pub(crate) fn finish(&mut self, subject: Node, check: u32) {
        // When an instance changes, all its checks run again anyway.
        let is_own = |key: Key| key.instance() == Some((subject, false));
        let reads = self.close(|key| !is_own(key));
        let start = self.reads.len() - reads as usize;
        match self.records.last_mut() {
            _ if reads == 0 => {}
            // Many rules of an instance read the same, such as its users and nothing else.
            Some(last)
                if (last.job.subject, last.job.checks.end, last.reads)
                    == (subject, check, reads)
                    && self.reads[start - reads as usize..start] == self.reads[start..] =>
            {
                last.job.checks.end += 1;
                self.reads.truncate(start);
            }
            _ => self.records.push(Record {
                job: Job {
                    subject,
                    checks: check..check + 1,
                },
                reads,
            }),
        }
    }

    /// Whether the open frames have read nothing but `key`.
    pub(crate) fn has_read_only(&self, key: Key) -> bool {
        matches!(self.log[..], [(only, _)] if only == key)
    }

    /// Closes the outermost frame without a record.
    pub(crate) fn abandon(&mut self) {
        self.close(|_| false);
    }

    fn close(&mut self, keep: impl Fn(Key) -> bool) -> u32 {
        let start = self.reads.len();
        for (key, before) in self.log.drain(self.floor as usize..) {
            self.seen[key.0 as usize] = before;
            if keep(key) {
                self.reads.push(key);
            }
        }
        (self.reads.len() - start) as u32
    }

    /// Every key that was read, by open frames and by recorded ones.
    pub(crate) fn keys(&self) -> impl Iterator<Item = Key> {
        self.log
            .iter()
            .map(|(key, _)| *key)
            .chain(self.reads.iter().copied())
    }

    /// Forgets what rests on `changed`, and returns the jobs of unchanged subjects that read it.
    pub(crate) fn invalidate(&mut self, changed: &KeySet) -> Vec<Job> {
        let mut stale = changed.clone();
        let mut jobs = Vec::new();
        let free = self.free.len();
        let (mut from, mut to) = (0, 0);
        self.records.retain(|Record { job, reads }| {
            let own = from..from + *reads as usize;
            from = own.end;
            let is_replaced = job.subject < Job::MEMO && stale.contains(Key::content(job.subject));
            if !is_replaced
                && !self.reads[own.clone()]
                    .iter()
                    .any(|&key| stale.contains(key))
            {
                if to != own.start {
                    self.reads.copy_within(own, to);
                }
                to += *reads as usize;
                return true;
            }
            if job.subject == Job::MEMO {
                let index = job.checks.start;
                stale.insert(Key::memo(index));
                self.retained -= u64::from(std::mem::take(&mut self.memos[index as usize]).1);
                self.free.push(index);
            } else if !is_replaced {
                jobs.push(job.clone());
            }
            false
        });
        self.reads.truncate(to);
        if self.free.len() > free {
            self.indices
                .retain(|_, index| !stale.contains(Key::memo(*index)));
        }
        jobs
    }
}
