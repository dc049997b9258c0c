//! What a snapshot knows of merge conflicts, and of files that follow the first.

use std::sync::Arc;

use part21_syntax::{Cancel, Marker, Span};

use super::Snapshot;
use crate::checks::causes::conflicts::{self, Conflict};
use crate::checks::causes::second_file;
use crate::db::landmarks::landmarks;
use crate::facts::notes::Item;

impl Snapshot {
    /// Whether the text has the markers of a merge conflict.
    pub fn has_merge_conflict(&self) -> bool {
        !self.conflicts().is_empty()
    }

    /// Whether a second file follows the first.
    pub fn is_concatenated(&self) -> bool {
        !self.later_files().is_empty()
    }

    pub(crate) fn conflicts(&self) -> &[Conflict] {
        self.conflicts.get_or_init(|| conflicts::find(&self.db))
    }

    /// The first of several files, if it is whole, analysed alone: in the whole text, the ids of the
    /// others would hide its faults.
    pub(crate) fn first_file(&self) -> Option<&Snapshot> {
        let analyse = || {
            let second = *self.later_files().first()?;
            let landmarks = landmarks(&self.db);
            let end = landmarks
                .iter()
                .find(|it| it.item == Item::Marker(Marker::End))?;
            if end.span.start > second.start {
                return None;
            }

            let len = self.db.document.extent_at(second.start)?.start;
            let text = self.buffer().slice(Span::new(0, len));
            let first = Snapshot::of(&text, Arc::clone(self.config()));
            first.check_meaning(&Cancel::default());
            Some(Box::new(first))
        };
        self.first_file.get_or_init(analyse).as_deref()
    }

    /// The first word of each file after the first.
    fn later_files(&self) -> Vec<Span> {
        second_file::starts(&landmarks(&self.db), self.conflicts())
    }
}
