//! When and where the checks of meaning run, which read the whole file.

use std::sync::LazyLock;
use std::time::Duration;

use part21_syntax::Cancel;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::convert::View;
use super::threads::{STACK_SIZE, give_way_to_keystrokes};
use crate::source::missing_file;

/// Below this size they take less time than it does to send the diagnostics a second time.
const QUICK: u32 = 128 << 10;

/// The usual pool works at the priority of a keystroke.
static BEHIND_KEYSTROKES: LazyLock<Option<ThreadPool>> = LazyLock::new(|| {
    let builder = ThreadPoolBuilder::new()
        .thread_name(|_| "meaning".to_owned())
        .stack_size(STACK_SIZE)
        .start_handler(|_| give_way_to_keystrokes());
    builder.build().ok()
});

impl View {
    /// Whether the other diagnostics go out first. A look at the disk may take any time.
    pub fn defers_meaning(&self) -> bool {
        let snapshot = &self.snapshot;
        snapshot.is_part21() && (snapshot.buffer().len() >= QUICK || snapshot.may_name_files())
    }

    /// How long typing must pause before they start, which is about as long as they take. Work that
    /// the next keystroke cancels would only be in its way.
    pub fn pause_before_meaning(&self) -> Duration {
        const LONGEST: Duration = Duration::from_millis(100);
        let megabytes = self.snapshot.buffer().len() >> 20;
        Duration::from_millis(megabytes.into()).min(LONGEST)
    }

    /// Runs them on this thread, to their end.
    pub fn check_meaning_now(&self) {
        let never = Cancel::default();
        self.snapshot.check_meaning(&never);
        self.look_for_files(&never);
    }

    /// Runs them at a low priority; `None` once cancelled.
    pub fn check_meaning_behind(&self, cancel: &Cancel) -> Option<()> {
        if cancel.is_cancelled() {
            return None;
        }
        let check = || self.snapshot.check_meaning(cancel);
        match &*BEHIND_KEYSTROKES {
            Some(pool) => pool.install(check)?,
            None => check()?,
        }
        self.look_for_files(cancel)
    }

    /// `None` once cancelled.
    fn look_for_files(&self, cancel: &Cancel) -> Option<()> {
        let Some(document) = self.path() else {
            return Some(());
        };
        // Without even its folder, the editor sees other files than we do.
        self.snapshot.look_for_files(cancel, |name| {
            missing_file(document, name).filter(|_| document.parent().is_some_and(|it| it.is_dir()))
        })
    }
}
