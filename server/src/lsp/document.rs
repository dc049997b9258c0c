//! An open document: its text as the client has it, and the work that its threads have yet to do.
//!
//! All of its state is behind one lock, which is never held during an analysis.

mod queue;
mod text;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use part21_analysis::{Config, Snapshot};
use part21_syntax::{Buffer, Cancel, Changes, Span};
use tokio::sync::oneshot;
use tower_lsp::lsp_types::{Position, TextDocumentContentChangeEvent, Url};

use super::capabilities::Abilities;
use super::convert::View;
use super::threads::locked;
use super::token_window::{TokenWindow, Tokens};
use super::uri;
use crate::config::Resolved;
use crate::source;
use queue::{Queue, Step, Work};
pub(super) use text::Trust;
use text::{Difference, Text};

/// A change of fewer bytes than this always builds on the last snapshot.
const SMALL_CHANGE: u32 = 1 << 20;

/// Each keystroke places the outdated findings of rules anew, so only so many are kept.
const MAX_OUTDATED: usize = 2000;

/// One version for the worker to analyse.
pub(super) struct Job {
    pub buffer: Buffer,
    /// The snapshot to build on and what has changed since, unless the text is analysed afresh.
    pub base: Option<(Arc<Snapshot>, Changes)>,
    pub config: Arc<Config>,
    pub cancel: Cancel,
}

/// One version for the checks of meaning and the rules.
pub(super) struct SlowJob {
    pub view: View,
    pub cancel: Cancel,
}

/// How a piece of work ended.
pub(super) enum Outcome<T> {
    Done(T),
    Cancelled,
    Panicked,
}

/// What [`Document::configure`] did.
#[derive(PartialEq)]
pub(super) enum Configured {
    First,
    Unchanged,
    /// The text is being analysed afresh.
    Changed,
}

pub(super) struct Document {
    pub uri: Url,
    path: Option<PathBuf>,
    abilities: Arc<Abilities>,
    state: Mutex<State>,
    /// Wakes the document's threads when there is work, or when it is closed.
    changed: Condvar,
}

#[derive(Default)]
struct State {
    text: Text,
    /// The worker has them read before its first job.
    settings: Option<(Resolved, Arc<Config>)>,
    queue: Queue,
    /// The result of the last step that was finished.
    current: Option<View>,
    /// Stops the work in hand, be it an analysis or the slow checks.
    cancel: Cancel,
    slow_job: Option<SlowJob>,
    token_window: TokenWindow,
    is_read_only: bool,
    is_closed: bool,
}

/// What the client's messages do.
impl Document {
    pub fn new(uri: Url, abilities: Arc<Abilities>) -> Document {
        Document {
            path: uri::local_path(&uri),
            uri,
            abilities,
            state: Mutex::default(),
            changed: Condvar::new(),
        }
    }

    /// Its file, if this machine has a path for it.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Applies the changes of one notification.
    pub fn change(&self, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        let mut state = locked(&self.state);
        let difference = state.text.apply(version, changes, &self.abilities);

        if let Difference::Edits(edits) = &difference
            && let Some(last) = edits.last()
        {
            // Stale or not, the client asks for its tokens again after an edit.
            state.token_window.move_focus(last.span.start);
        }
        state.enqueue(difference);
        self.changed.notify_all();
    }

    pub fn trust(&self) -> Trust {
        locked(&self.state).text.trust
    }

    /// Takes a position in a request as evidence of how the client counts lines.
    pub fn learn_from(&self, position: Position) {
        locked(&self.state).text.learn_from(position);
    }

    /// Notes that an edit was missed.
    pub fn lose_text(&self) {
        locked(&self.state).text.trust = Trust::Lost;
    }

    pub fn configure(&self, resolved: &Resolved) -> Configured {
        let mut state = locked(&self.state);
        if let Some((old, _)) = &state.settings
            && old.has_same_effect(resolved)
        {
            return Configured::Unchanged;
        }

        let old = state
            .settings
            .replace((resolved.clone(), resolved.config()));
        if old.is_none() {
            return Configured::First;
        }
        state.enqueue(Difference::Everything);
        self.changed.notify_all();
        Configured::Changed
    }

    /// Requests that are waiting still get their answers.
    pub fn close(&self) {
        let mut state = locked(&self.state);
        state.is_closed = true;
        state.slow_job = None;

        state.queue.drop_unwanted_tail();
        if !state.queue.is_awaited() {
            state.cancel.cancel();
        }
        self.changed.notify_all();
    }

    /// The view of the text as it is now, once that is analysed. It fails if none will come.
    pub fn view(&self) -> oneshot::Receiver<View> {
        let (sender, receiver) = oneshot::channel();
        let mut state = locked(&self.state);
        if !state.is_live() {
            return receiver;
        }

        if let Some(step) = state.queue.newest() {
            step.waiters.push(sender);
        } else if let Some(view) = &state.current {
            let _ = sender.send(view.clone());
        }
        receiver
    }

    /// Notes where the user is at work.
    pub fn move_focus(&self, position: Position) -> Tokens {
        let mut state = locked(&self.state);
        // Bytes are near enough for a column here, and need no search.
        let line_start = state.text.buffer.line_start(position.line);
        let offset = line_start.saturating_add(position.character);
        state.token_window.move_focus(offset)
    }

    /// The span whose tokens answer a request for all of them.
    pub fn place_token_window(&self) -> Span {
        let mut state = locked(&self.state);
        let len = state.text.buffer.len();
        state.token_window.place(len)
    }
}

/// What the document's threads do.
impl Document {
    /// Finds out from the disk whether the text came out of an archive.
    pub fn look_at_file(&self) {
        let is_archive = self.path().is_some_and(source::is_archive);
        locked(&self.state).is_read_only = is_archive;
    }

    /// Waits for a version to analyse; `None` once the document is closed and nobody waits for it.
    pub fn next_job(&self) -> Option<Job> {
        let mut state = self.wait_until(|state| !state.queue.is_empty());
        let (_, config) = state.settings.as_ref()?;
        let step = state.queue.next_up()?;
        let job = Job {
            buffer: step.buffer.clone(),
            base: state.base_for(step),
            config: Arc::clone(config),
            cancel: Cancel::default(),
        };

        state.cancel.cancel();
        state.cancel = job.cancel.clone();
        state.queue.start(match job.base {
            Some(_) => Work::Incremental,
            None => Work::Afresh,
        });
        Some(job)
    }

    /// Ends the job in hand and answers the requests that waited for it. Returns its view if that
    /// is the latest.
    pub fn finish_job(&self, outcome: Outcome<Snapshot>) -> Option<View> {
        let mut state = locked(&self.state);
        let step = state.queue.take_running()?;
        let snapshot = match outcome {
            Outcome::Done(snapshot) => Arc::new(snapshot),
            Outcome::Cancelled => {
                let is_closed = state.is_closed;
                state.queue.put_back(step, is_closed);
                return None;
            }
            Outcome::Panicked => {
                state.current = None;
                return None;
            }
        };

        if state.queue.is_empty() {
            // The same text as a rope, which lets go of the string that it came in.
            state.text.buffer = snapshot.buffer().clone();
        }
        let mut view = View {
            uri: self.uri.clone(),
            path: self.path.clone(),
            version: step.version,
            snapshot,
            rules: None,
            is_read_only: state.is_read_only,
            abilities: Arc::clone(&self.abilities),
        };

        // The rules' findings stay on show until they are evaluated again.
        let previous = state.current.take();
        if let Some(previous) = &previous
            && let Some(rules) = &previous.rules
            && Arc::ptr_eq(previous.snapshot.dialect(), view.snapshot.dialect())
        {
            view.rules = Some(rules.outdated(MAX_OUTDATED));
        }

        for waiter in step.waiters {
            // This fails for a request that was cancelled.
            let _ = waiter.send(view.clone());
        }
        state.current = Some(view.clone());
        let is_latest = state.is_latest(&view);

        // Freeing the previous snapshot may take a while.
        drop(state);
        is_latest.then_some(view)
    }

    /// Lets go of the requests that wait, and of all that come.
    pub fn give_up(&self) {
        self.close();
        locked(&self.state).queue = Queue::default();
    }

    /// Starts more work on `view`, which the next edit will cancel; `None` if one has come already.
    pub fn start_more_work(&self, view: &View) -> Option<Cancel> {
        let mut state = self.lock_if_latest(view)?;
        state.cancel = Cancel::default();
        Some(state.cancel.clone())
    }

    /// Puts a new analysis of the same text in place of the current one. Later steps lead on from
    /// that text, so they can build on this as well.
    pub fn replace_current(&self, view: View) {
        locked(&self.state).current = Some(view);
    }

    /// Runs `action` unless `view` is out of date. No edit or close can come in between.
    pub fn if_latest(&self, view: &View, action: impl FnOnce()) {
        if let Some(_state) = self.lock_if_latest(view) {
            action();
        }
    }

    /// Hands `view` to the thread of the slow checks, unless it is out of date.
    pub fn request_slow_checks(&self, view: View) {
        if let Some(mut state) = self.lock_if_latest(&view) {
            let cancel = state.cancel.clone();
            state.slow_job = Some(SlowJob { view, cancel });
            self.changed.notify_all();
        }
    }

    /// Waits for a version to run the slow checks on; `None` once the document is closed.
    pub fn next_slow_job(&self) -> Option<SlowJob> {
        let mut state = self.wait_until(|state| state.slow_job.is_some());
        state.slow_job.take()
    }

    /// Waits for `duration`, unless an edit or the close cancels the work first.
    pub fn pause(&self, duration: Duration, cancel: &Cancel) {
        let state = locked(&self.state);
        let waited = self
            .changed
            .wait_timeout_while(state, duration, |_| !cancel.is_cancelled());
        drop(waited);
    }

    /// Keeps the rules' findings in `view` for later requests, unless it is out of date.
    pub fn finish_rules(&self, view: &View) {
        if let Some(mut state) = self.lock_if_latest(view) {
            state.current = Some(view.clone());
        }
    }

    fn lock_if_latest(&self, view: &View) -> Option<MutexGuard<'_, State>> {
        let state = locked(&self.state);
        state.is_latest(view).then_some(state)
    }

    /// Waits until `is_ready`, or until the document is closed.
    fn wait_until(&self, is_ready: impl Fn(&State) -> bool) -> MutexGuard<'_, State> {
        let state = locked(&self.state);
        self.changed
            .wait_while(state, |state| !state.is_closed && !is_ready(state))
            .unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    fn is_live(&self) -> bool {
        !self.is_closed && self.text.trust != Trust::Lost
    }

    /// Whether diagnostics for `view` are still wanted.
    fn is_latest(&self, view: &View) -> bool {
        let Some(current) = &self.current else {
            return false;
        };
        Arc::ptr_eq(&current.snapshot, &view.snapshot) && self.queue.is_empty() && self.is_live()
    }

    /// Queues the text as it is now.
    fn enqueue(&mut self, difference: Difference) {
        if !self.is_live() {
            return;
        }

        self.queue.forget_cancelled_requests();
        if !self.queue.is_worth_finishing(&difference) {
            self.cancel.cancel();
        }
        self.queue.push(Step {
            buffer: self.text.buffer.clone(),
            version: self.text.version,
            difference,
            waiters: Vec::new(),
        });
    }

    fn base_for(&self, step: &Step) -> Option<(Arc<Snapshot>, Changes)> {
        let current = self.current.as_ref()?;
        let changes = step.difference.changes()?;

        // A full analysis uses every core, so it is the quicker way through a large change.
        let quarter_of_text = step.buffer.len() / 4;
        if changes.size() >= u64::from(quarter_of_text.max(SMALL_CHANGE)) {
            return None;
        }
        Some((Arc::clone(&current.snapshot), changes))
    }
}
