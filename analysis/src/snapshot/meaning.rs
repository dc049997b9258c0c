//! The findings of meaning. They depend on the whole file, so an edit does not work them out: that
//! happens when they are first asked for, or on a thread of the caller's.

use std::sync::{Arc, OnceLock};

use part21_syntax::Cancel;

use super::Snapshot;
use crate::base::finding::Finding;
use crate::checks::meaning::{self, files, unused};
use crate::model::named_files::{FileName, may_name_files};

/// How many findings of each code stay on show after an edit. Until the checks have run again,
/// an editor counts no more.
pub(super) const MAX_CARRIED: usize = 1000;

#[derive(Default)]
pub(crate) struct Meaning {
    pub faults: Deferred,
    /// `None` unless the snapshot is for an editor.
    pub unused: Option<Deferred>,
    pub missing_files: Deferred,
}

/// Findings that are worked out after the snapshot is made. Their spans are relative to their
/// instances.
#[derive(Default)]
pub(crate) struct Deferred {
    own: OnceLock<Done>,
    /// Those of the last snapshot that got as far as having its own.
    earlier: Arc<[Finding]>,
}

struct Done {
    all: Vec<Finding>,
    to_carry: Arc<[Finding]>,
}

impl Meaning {
    /// What the snapshot after an edit starts with.
    pub fn carried(&self) -> Meaning {
        Meaning {
            faults: self.faults.carried(),
            unused: self.unused.as_ref().map(Deferred::carried),
            missing_files: self.missing_files.carried(),
        }
    }
}

impl Deferred {
    fn carried(&self) -> Deferred {
        let last = self.own.get().map_or(&self.earlier, |done| &done.to_carry);
        Deferred {
            own: OnceLock::new(),
            earlier: Arc::clone(last),
        }
    }

    pub fn is_done(&self) -> bool {
        self.own.get().is_some()
    }

    pub fn earlier(&self) -> &[Finding] {
        &self.earlier
    }

    /// The snapshot's own if it has them, and otherwise the earlier ones.
    pub fn so_far(&self) -> &[Finding] {
        self.own.get().map_or(&self.earlier, |done| &done.all)
    }

    /// Two threads may both do the work, so that neither waits for one of a lower priority.
    fn work_out(&self, work: impl FnOnce() -> Option<Vec<Finding>>) -> Option<()> {
        if self.is_done() {
            return Some(());
        }

        let mut all = work()?;
        all.sort_by_key(|finding| finding.code);
        let by_code = all.chunk_by(|a, b| a.code == b.code);
        let to_carry = by_code.flat_map(|it| it.iter().take(MAX_CARRIED)).cloned();
        let to_carry = to_carry.collect();

        self.own.get_or_init(|| Done { all, to_carry });
        Some(())
    }
}

impl Snapshot {
    /// Adds what only an editor shows, `unused-instance`, to the findings of this snapshot and of
    /// those that are edited from it. An unfinished last statement may then be one that is being
    /// typed, and does not by itself make the file `truncated`.
    pub fn for_editor(mut self) -> Snapshot {
        self.meaning.unused.get_or_insert_default();
        self
    }

    pub(crate) fn is_for_editor(&self) -> bool {
        self.meaning.unused.is_some()
    }

    /// Runs the checks of meaning, unless they have run; `None` once cancelled.
    ///
    /// [`Snapshot::findings`] does this itself. An editor can show
    /// [the findings so far](Snapshot::findings_so_far) first, and call this on another thread.
    pub fn check_meaning(&self, cancel: &Cancel) -> Option<()> {
        if !self.is_part21() {
            return Some(());
        }
        if self.categories.so_far().is_none() && cancel.is_cancelled() {
            return None;
        }
        self.categories.checked(&self.db);

        let faults = || meaning::check(&self.db, || self.structure(), cancel);
        self.meaning.faults.work_out(faults)?;

        let faults = self.meaning.faults.so_far();
        match &self.meaning.unused {
            Some(hints) => hints.work_out(|| unused::check(&self.db, faults, cancel)),
            None => Some(()),
        }
    }

    /// Whether [`Snapshot::check_meaning`] has nothing left to do.
    pub fn is_meaning_checked(&self) -> bool {
        let Meaning { faults, unused, .. } = &self.meaning;
        let is_done = faults.is_done() && unused.as_ref().is_none_or(Deferred::is_done);
        !self.is_part21() || (is_done && self.categories.so_far().is_some())
    }

    /// Whether [`Snapshot::look_for_files`] may have anything to look for.
    pub fn may_name_files(&self) -> bool {
        may_name_files(&self.db)
    }

    /// Adds `external-file-missing` to the findings of this snapshot; `None` once cancelled.
    ///
    /// `missing` is asked about each STEP file that the text names. It gives the path that it tried
    /// if the file is not there, and `None` if the file is there or it cannot tell.
    pub fn look_for_files(
        &self,
        cancel: &Cancel,
        mut missing: impl FnMut(&FileName) -> Option<String>,
    ) -> Option<()> {
        self.meaning.missing_files.work_out(|| {
            let findings = files::check(&self.db, |name| {
                if cancel.is_cancelled() {
                    return None;
                }
                missing(name)
            });
            if cancel.is_cancelled() {
                return None;
            }
            Some(findings)
        })
    }
}
