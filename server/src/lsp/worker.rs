//! The two threads of an open document: one analyses its versions, the other runs EXPRESS rules behind it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use part21_analysis::rules::RuleSession;
use part21_analysis::{Config, Snapshot};
use part21_syntax::{Buffer, Cancel, Changes};
use tower_lsp::lsp_types::MessageType;
use tower_lsp::lsp_types::notification::PublishDiagnostics;

use super::convert::View;
use super::diagnostics::{MAX_DIAGNOSTICS, StatusNotification};
use super::document::{Document, Worth};
use super::progress::Progress;
use super::server::Server;
use super::uri;

/// From this size on a full analysis is long work: it shows progress, and requests do not wait for a change of schema.
const LARGE: u32 = 1 << 20;

#[derive(Clone)]
pub(super) struct Worker {
    pub server: Arc<Server>,
    pub document: Arc<Document>,
}

struct Job {
    buffer: Buffer,
    version: i32,
    /// What to build on, unless the text is to be analysed afresh.
    base: Option<(Arc<Snapshot>, Changes)>,
    config: Arc<Config>,
    cancel: Cancel,
}

impl Worker {
    pub fn start(self) {
        if !self.spawn("analysis", Worker::analyse_versions) {
            self.give_up();
        }
    }

    /// Lets go of the requests that wait, and of all that come.
    fn give_up(&self) {
        self.document.close();
        self.document.lock().steps.clear();
    }

    fn spawn(&self, name: &str, run: fn(&Worker)) -> bool {
        let worker = self.clone();
        let thread = std::thread::Builder::new()
            .name(name.to_owned())
            .stack_size(16 << 20)
            .spawn(move || run(&worker));
        let complain = |error| {
            self.server.show(
                MessageType::ERROR,
                format!("part21 cannot start a thread: {error}"),
            )
        };
        thread.map_err(complain).is_ok()
    }

    /// A fault in the analysis must cost one result, not the session.
    fn guarded<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let outcome = catch_unwind(AssertUnwindSafe(work));
        if outcome.is_err() {
            self.server.show(
                MessageType::ERROR,
                format!(
                    "part21 met an internal error on {}; its log has the details",
                    uri::spelling(&self.document.uri)
                ),
            );
        }
        outcome.ok()
    }

    fn analyse_versions(&self) {
        if self
            .guarded(|| self.server.configure(&self.document))
            .is_none()
        {
            return self.give_up();
        }
        let mut has_rules_thread = false;
        while let Some(job) = self.next_job() {
            let outcome = self.guarded(|| self.analyse(&job));
            // The old snapshot is freed only after the new one's diagnostics are out.
            let _base = job.base.as_ref().map(|(base, _)| Arc::clone(base));
            let Some(view) = self.finish(job, outcome).and_then(|view| self.settle(view)) else {
                continue;
            };
            self.guarded(|| self.publish(&view, view.has_rules()));
            self.server.report(&self.server.settings.library.failures());
            if view.has_rules() {
                has_rules_thread = has_rules_thread || self.spawn("rules", Worker::run_rules);
                if let Some(mut state) = self.document.lock_if_latest(&view) {
                    state.for_rules = Some((view, state.cancel.clone()));
                    self.document.wake();
                }
            }
        }
    }

    fn next_job(&self) -> Option<Job> {
        let mut state = self.document.wait(|state| !state.steps.is_empty())?;
        let (step, config) = (
            state.steps.front()?,
            Arc::clone(&state.settings.as_ref()?.1),
        );
        let base = step
            .edits
            .as_ref()
            .zip(state.current.as_ref())
            .map(|(edits, current)| {
                let mut changes = Changes::default();
                edits
                    .iter()
                    .for_each(|&(span, len)| changes.record(span, len));
                (Arc::clone(&current.snapshot), changes)
            });
        // A full analysis uses every core, so it is the quicker way through a large change.
        let base = base
            .filter(|(_, changes)| changes.size() < u64::from(LARGE.max(step.buffer.len() / 4)));
        let job = Job {
            buffer: step.buffer.clone(),
            version: step.version,
            base,
            config,
            cancel: Cancel::default(),
        };
        state.cancel.cancel();
        state.cancel = job.cancel.clone();
        state.running = Some(if job.base.is_some() {
            Worth::Cancelling
        } else {
            Worth::Finishing
        });
        Some(job)
    }

    fn analyse(&self, job: &Job) -> Option<Snapshot> {
        let Some((base, changes)) = &job.base else {
            return self.open(&job.buffer, &job.config, &job.cancel);
        };
        if job.buffer.len() < LARGE {
            base.edited(job.buffer.clone(), changes, &job.cancel)
        } else {
            base.edited_in_same_dialect(job.buffer.clone(), changes, &job.cancel)
        }
    }

    fn open(&self, buffer: &Buffer, config: &Arc<Config>, cancel: &Cancel) -> Option<Snapshot> {
        let open = || Snapshot::open(buffer.clone(), Arc::clone(config), cancel);
        if buffer.len() < LARGE {
            return Some(open()?.with_buffer(buffer.to_rope()));
        }
        let _progress = Progress::measured(
            &self.server,
            "Reading",
            &self.document.uri,
            cancel,
            buffer.len(),
        );
        let (rope, snapshot) = rayon::join(|| buffer.to_rope(), open);
        Some(snapshot?.with_buffer(rope))
    }

    /// Takes the step off the queue and answers those who waited for it. The outcome is `None` after a panic.
    fn finish(&self, job: Job, outcome: Option<Option<Snapshot>>) -> Option<View> {
        let mut state = self.document.lock();
        state.running = None;
        let mut step = state.steps.pop_front()?;
        let snapshot = match outcome {
            Some(Some(snapshot)) => Arc::new(snapshot),
            Some(None) => {
                // It was cancelled, and a request may have come for it since.
                let is_closed = state.is_closed;
                match state.steps.front_mut() {
                    Some(next) if step.waiters.is_empty() => next.absorb(step),
                    _ if is_closed && step.waiters.is_empty() => {}
                    _ => state.steps.push_front(step),
                }
                return None;
            }
            None => {
                state.current = None;
                return None;
            }
        };
        if state.steps.is_empty() {
            // The same text as a rope, which lets go of the string that it came in.
            state.buffer = snapshot.buffer().clone();
        }
        let previous = state
            .current
            .take()
            .filter(|previous| Arc::ptr_eq(previous.snapshot.dialect(), snapshot.dialect()));
        let rules = previous
            .as_ref()
            .and_then(|previous| Some(previous.rules.as_ref()?.outdated(MAX_DIAGNOSTICS)));
        let view = View {
            uri: self.document.uri.clone(),
            path: uri::local_path(&self.document.uri),
            version: job.version,
            snapshot,
            rules,
            abilities: self.server.abilities(),
        };
        step.waiters
            .drain(..)
            .for_each(|waiter| drop(waiter.send(view.clone())));
        state.current = Some(view.clone());
        let is_latest = state.is_latest(&view);
        drop(state);
        is_latest.then_some(view)
    }

    /// Analyses a large text again if an edit changed its schema. Meanwhile requests are answered from `view`.
    fn settle(&self, view: View) -> Option<View> {
        if self.guarded(|| view.snapshot.is_settled())? {
            return Some(view);
        }
        let cancel = Cancel::default();
        self.document.lock_if_latest(&view)?.cancel = cancel.clone();
        let snapshot =
            self.guarded(|| self.open(view.snapshot.buffer(), view.snapshot.config(), &cancel))??;
        let settled = View {
            snapshot: Arc::new(snapshot),
            rules: None,
            ..view
        };
        // Later steps lead on from the same text, so they can build on this as well.
        self.document.lock().current = Some(settled.clone());
        self.server.refresh_hints();
        Some(settled)
    }

    fn publish(&self, view: &View, pending: bool) {
        let diagnostics = view.diagnostics();
        let status = view.abilities.status.then(|| view.status(pending));
        // Under the lock, so that nothing for an old version follows a newer one or the close.
        if let Some(_state) = self.document.lock_if_latest(view) {
            self.server.outbox.notify::<PublishDiagnostics>(diagnostics);
            status
                .into_iter()
                .for_each(|status| self.server.outbox.notify::<StatusNotification>(status));
        }
    }

    fn run_rules(&self) {
        // Rules must not take a core from a keystroke. On Linux this holds for one thread and those that it starts.
        #[cfg(target_os = "linux")]
        let _ = rustix::process::nice(15);
        let mut session = RuleSession::new();
        while let Some((view, cancel)) = self
            .document
            .wait(|state| state.for_rules.is_some())
            .and_then(|mut state| state.for_rules.take())
        {
            let progress = Progress::if_slow(&self.server, "Evaluating rules", &self.document.uri);
            let outcome = self.guarded(|| session.run(&view.snapshot, &cancel));
            drop(progress);
            match outcome {
                Some(Some(findings)) => {
                    let view = View {
                        rules: Some(Arc::new(findings)),
                        ..view
                    };
                    if let Some(mut state) = self.document.lock_if_latest(&view) {
                        state.current = Some(view.clone());
                    }
                    self.guarded(|| self.publish(&view, false));
                }
                Some(None) => {}
                None => {
                    session = RuleSession::new();
                    self.guarded(|| {
                        self.publish(
                            &View {
                                rules: None,
                                ..view
                            },
                            false,
                        )
                    });
                }
            }
        }
    }
}
