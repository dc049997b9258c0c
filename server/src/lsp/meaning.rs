//! When and where the checks of meaning run, which read the whole file.

use std::sync::LazyLock;
use std::time::Duration;

use part21_syntax::Cancel;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::convert::View;
use super::threads::{STACK_SIZE, give_way_to_keystrokes};
use crate::source::{Address, Neighbours};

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

/// Runs work whose parallel parts have a low priority.
pub(super) fn behind_keystrokes<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    match &*BEHIND_KEYSTROKES {
        Some(pool) => pool.install(work),
        None => work(),
    }
}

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
        behind_keystrokes(|| self.snapshot.check_meaning(cancel))?;
        self.look_for_files(cancel)
    }

    /// `None` once cancelled.
    fn look_for_files(&self, cancel: &Cancel) -> Option<()> {
        let Some(path) = self.path() else {
            return Some(());
        };
        let document = Address::of_file(path);
        let neighbours = Neighbours::of(&document);

        // Without even its folder, the editor sees other files than we do.
        self.snapshot.look_for_files(cancel, |name| {
            let missing = neighbours.missing(name);
            missing.filter(|_| path.parent().is_some_and(|it| it.is_dir()))
        })
    }
}
