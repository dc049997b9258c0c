//! An open document: its text as the client has it, and the queue of versions that its worker has yet to analyse.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use part21_analysis::Config;
use part21_syntax::{Buffer, Cancel, MAX_LEN, Span};
use tokio::sync::oneshot;
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, Url};

use super::capabilities::Abilities;
use super::convert::{self, View};
use super::stray_crs::StrayCrs;
use crate::config::Resolved;

/// One version to analyse.
pub(super) struct Step {
    pub buffer: Buffer,
    pub version: i32,
    /// What leads here from the step before: each replaced span with its new length. `None` for a new text or new settings.
    pub edits: Option<Vec<(Span, u32)>>,
    /// The requests that were asked about this version.
    pub waiters: Vec<oneshot::Sender<View>>,
}

impl Step {
    /// Makes this step lead on from wherever `earlier` started.
    pub fn absorb(&mut self, earlier: Step) {
        self.edits = earlier.edits.zip(self.edits.take()).map(|(mut all, own)| {
            all.extend(own);
            all
        });
    }
}

pub(super) struct State {
    pub buffer: Buffer,
    pub version: i32,
    /// The worker has them read before its first step.
    pub settings: Option<(Resolved, Arc<Config>)>,
    /// The first is the one being worked on.
    pub steps: VecDeque<Step>,
    /// The result of the last step that was finished.
    pub current: Option<View>,
    /// Stops the work that a newer version makes useless.
    pub cancel: Cancel,
    /// Whether the first step is being worked on, and whether that is worth finishing whatever edit comes.
    pub running: Option<Worth>,
    /// A version for the rules thread to take up.
    pub for_rules: Option<(View, Cancel)>,
    pub is_closed: bool,
    /// Whether the text is unknown, until the client sends all of it again.
    is_lost: bool,
    stray_crs: StrayCrs,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Worth {
    /// Later edits will build on it.
    Finishing,
    Cancelling,
}

pub(super) struct Document {
    pub uri: Url,
    /// Where the search for `part21.toml` starts.
    pub folder: Option<PathBuf>,
    state: Mutex<State>,
    changed: Condvar,
}

impl Document {
    pub fn new(uri: Url, folder: Option<PathBuf>) -> Document {
        let state = State {
            buffer: Buffer::flat(String::new()),
            version: 0,
            settings: None,
            steps: VecDeque::new(),
            current: None,
            cancel: Cancel::default(),
            running: None,
            for_rules: None,
            is_closed: false,
            is_lost: false,
            stray_crs: StrayCrs::None,
        };
        Document {
            uri,
            folder,
            state: Mutex::new(state),
            changed: Condvar::new(),
        }
    }

    pub fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn lock_if_latest(&self, view: &View) -> Option<MutexGuard<'_, State>> {
        Some(self.lock()).filter(|state| state.is_latest(view))
    }

    /// Waits until `is_ready`; `None` once the document is closed and nobody waits for it.
    pub fn wait(&self, is_ready: impl Fn(&State) -> bool) -> Option<MutexGuard<'_, State>> {
        let state = self
            .changed
            .wait_while(self.lock(), |state| !state.is_closed && !is_ready(state));
        Some(state.unwrap_or_else(PoisonError::into_inner)).filter(|state| is_ready(state))
    }

    pub fn wake(&self) {
        self.changed.notify_all();
    }

    /// Applies a notification's changes, and tells if the text has just become too large.
    pub fn change(
        &self,
        version: i32,
        changes: Vec<TextDocumentContentChangeEvent>,
        abilities: &Abilities,
    ) -> bool {
        let mut state = self.lock();
        let was_lost = state.is_lost;
        let mut edits = Some(Vec::new());
        for TextDocumentContentChangeEvent { range, text, .. } in changes {
            let span = range.map(|range| convert::span(&state.buffer, range, abilities.unit));
            if span.map_or(0, |span| (state.buffer.len() - span.len()) as usize) + text.len()
                > MAX_LEN
            {
                state.is_lost = true;
            } else if let Some(span) = span {
                let text = state.stray_crs.hide(text);
                state.buffer.replace(span, &text);
                edits
                    .iter_mut()
                    .for_each(|edits| edits.push((span, text.len() as u32)));
            } else {
                state.stray_crs = if abilities.keeps_stray_crs {
                    StrayCrs::of(&text)
                } else {
                    StrayCrs::None
                };
                state.buffer = Buffer::flat(state.stray_crs.hide(text));
                (state.is_lost, edits) = (false, None);
            }
        }
        state.version = version;
        state.enqueue(edits);
        self.wake();
        state.is_lost && !was_lost
    }

    /// Notes that an edit was missed, and tells if that is news.
    pub fn lose_text(&self) -> bool {
        !std::mem::replace(&mut self.lock().is_lost, true)
    }

    /// If these settings take the place of others, says so and analyses the text afresh.
    pub fn configure(&self, resolved: &Resolved) -> bool {
        let mut state = self.lock();
        let is_same = |(old, _): &(Resolved, _)| {
            old.settings == resolved.settings && old.schemas == resolved.schemas
        };
        if state.settings.as_ref().is_some_and(is_same) {
            return false;
        }
        let is_change = state
            .settings
            .replace((resolved.clone(), resolved.config()))
            .is_some();
        if is_change {
            state.enqueue(None);
            self.wake();
        }
        is_change
    }

    /// Requests that are waiting still get their answers.
    pub fn close(&self) {
        let mut state = self.lock();
        state.is_closed = true;
        state.for_rules = None;
        while state.steps.len() > usize::from(state.running.is_some())
            && state
                .steps
                .back()
                .is_some_and(|step| step.waiters.is_empty())
        {
            state.steps.pop_back();
        }
        if state.steps.iter().all(|step| step.waiters.is_empty()) {
            state.cancel.cancel();
        }
        self.wake();
    }

    /// The view of the text as it is now, once that is analysed.
    pub fn view(&self) -> oneshot::Receiver<View> {
        let (sender, receiver) = oneshot::channel();
        let mut state = self.lock();
        if state.is_live() {
            match state.steps.back_mut() {
                Some(step) => step.waiters.push(sender),
                None => {
                    if let Some(view) = &state.current {
                        let _ = sender.send(view.clone());
                    }
                }
            }
        }
        receiver
    }
}

impl State {
    fn is_live(&self) -> bool {
        !self.is_closed && !self.is_lost
    }

    /// Versions that nobody asked about are merged, so a burst of edits costs one analysis.
    fn enqueue(&mut self, edits: Option<Vec<(Span, u32)>>) {
        if !self.is_live() {
            return;
        }
        let mut step = Step {
            buffer: self.buffer.clone(),
            version: self.version,
            edits,
            waiters: Vec::new(),
        };
        self.steps
            .iter_mut()
            .for_each(|step| step.waiters.retain(|waiter| !waiter.is_closed()));
        let is_awaited = self.running.is_some()
            && self
                .steps
                .front()
                .is_some_and(|step| !step.waiters.is_empty());
        if !is_awaited && (self.running != Some(Worth::Finishing) || step.edits.is_none()) {
            self.cancel.cancel();
        }
        let has_idle_last = self.steps.len() > usize::from(self.running.is_some());
        if has_idle_last
            && self
                .steps
                .back()
                .is_some_and(|last| last.waiters.is_empty())
        {
            self.steps
                .pop_back()
                .into_iter()
                .for_each(|last| step.absorb(last));
        }
        self.steps.push_back(step);
    }

    /// Whether diagnostics for `view` are still wanted.
    pub fn is_latest(&self, view: &View) -> bool {
        let is_current = self
            .current
            .as_ref()
            .is_some_and(|current| Arc::ptr_eq(&current.snapshot, &view.snapshot));
        is_current && self.steps.is_empty() && self.is_live()
    }
}
