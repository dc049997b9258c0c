//! The two threads of an open document: one analyses its versions, and the other runs the slow
//! checks behind it, which are those of meaning and the EXPRESS rules.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use part21_analysis::rules::RuleSession;
use part21_analysis::{Config, Snapshot};
use part21_syntax::{Buffer, Cancel};
use tower_lsp::lsp_types::MessageType;
use tower_lsp::lsp_types::notification::PublishDiagnostics;

use super::configuration::Configuration;
use super::connection::Connection;
use super::convert::View;
use super::diagnostics::{Completeness, StatusNotification};
use super::document::{Document, Job, Outcome, SlowJob};
use super::progress::{Extent, Progress};
use super::{threads, uri};

/// From this size on, a full analysis is long work: it shows progress, and requests do not wait for
/// the one that follows a change of schema.
const LARGE: u32 = 1 << 20;

#[derive(Clone)]
pub(super) struct Worker {
    pub connection: Arc<Connection>,
    pub configuration: Arc<Configuration>,
    pub document: Arc<Document>,
}

impl Worker {
    /// Starts the analysis. The threads end when the document is closed.
    pub fn start(&self) {
        let worker = self.clone();
        if let Err(error) = threads::spawn("analysis", move || worker.analyse_versions()) {
            self.connection.show_thread_failure(&error);
            self.document.give_up();
        }
    }

    fn analyse_versions(&self) {
        self.document.look_at_file();
        let configured = self.guarded(|| self.configuration.configure(&self.document));
        if configured.is_none() {
            self.document.give_up();
            return;
        }

        let mut has_second_thread = false;
        // The job holds the old snapshot, which is thus freed only after the diagnostics are out.
        while let Some(job) = self.document.next_job() {
            let outcome = self.attempt(|| self.analyse(&job));
            let Some(view) = self.document.finish_job(outcome) else {
                continue;
            };
            let Some(view) = self.follow_change_of_schema(view) else {
                continue;
            };

            let defers_meaning = view.defers_meaning();
            if !defers_meaning {
                self.guarded(|| view.check_meaning_now());
            }

            if defers_meaning || view.has_rules() {
                self.publish(&view, Completeness::Pending);
                if !has_second_thread {
                    has_second_thread = self.start_second_thread();
                }
                self.document.request_slow_checks(view);
            } else {
                self.publish(&view, Completeness::Complete);
            }
            self.configuration.report_schema_failures();
        }
    }

    /// `None` if it was cancelled.
    fn analyse(&self, job: &Job) -> Option<Snapshot> {
        let Some((base, changes)) = &job.base else {
            return self.analyse_afresh(&job.buffer, &job.config, &job.cancel);
        };

        if job.buffer.len() < LARGE {
            base.edited(job.buffer.clone(), changes, &job.cancel)
        } else {
            base.edited_in_same_dialect(job.buffer.clone(), changes, &job.cancel)
        }
    }

    /// The snapshot holds the text as a rope, ready for edits. `None` if it was cancelled.
    fn analyse_afresh(
        &self,
        buffer: &Buffer,
        config: &Arc<Config>,
        cancel: &Cancel,
    ) -> Option<Snapshot> {
        if buffer.len() < LARGE {
            let snapshot = Snapshot::open(buffer.clone(), Arc::clone(config), cancel)?;
            return Some(snapshot.with_buffer(buffer.to_rope()).for_editor());
        }

        let extent = Extent::Bytes {
            counter: cancel.clone(),
            total: buffer.len(),
        };
        let _progress = self.show_progress("Reading", extent);
        let (rope, snapshot) = rayon::join(
            || buffer.to_rope(),
            || Snapshot::open(buffer.clone(), Arc::clone(config), cancel),
        );
        Some(snapshot?.with_buffer(rope).for_editor())
    }

    /// Analyses a large text again if an edit changed its schema, while requests are answered from
    /// `view`. Returns the view to publish, if there still is one.
    fn follow_change_of_schema(&self, view: View) -> Option<View> {
        if self.guarded(|| view.snapshot.is_settled())? {
            return Some(view);
        }

        let cancel = self.document.start_more_work(&view)?;
        let (buffer, config) = (view.snapshot.buffer(), view.snapshot.config());
        let outcome = self.attempt(|| self.analyse_afresh(buffer, config, &cancel));
        let Outcome::Done(snapshot) = outcome else {
            return None;
        };

        let view = View {
            snapshot: Arc::new(snapshot),
            rules: None,
            ..view
        };
        self.document.replace_current(view.clone());
        self.connection.refresh_hints();
        Some(view)
    }

    /// Tells whether it started.
    fn start_second_thread(&self) -> bool {
        let worker = self.clone();
        let started = threads::spawn("rules", move || worker.run_slow_checks());
        if let Err(error) = &started {
            self.connection.show_thread_failure(error);
        }
        started.is_ok()
    }

    fn run_slow_checks(&self) {
        threads::give_way_to_keystrokes();
        let mut session = RuleSession::new();
        let mut is_first_job = true;

        while let Some(SlowJob { view, cancel }) = self.document.next_slow_job() {
            let follows_an_edit = !std::mem::take(&mut is_first_job);
            if view.defers_meaning() {
                if follows_an_edit {
                    self.document.pause(view.pause_before_meaning(), &cancel);
                }
                if let Outcome::Cancelled = self.attempt(|| view.check_meaning_behind(&cancel)) {
                    continue;
                }
                if !view.has_rules() {
                    self.publish(&view, Completeness::Complete);
                    continue;
                }
                self.publish(&view, Completeness::Pending);
            }
            self.evaluate_rules(&mut session, view, &cancel);
        }
    }

    fn evaluate_rules(&self, session: &mut RuleSession, mut view: View, cancel: &Cancel) {
        let progress = self.show_progress("Evaluating rules", Extent::Unknown);
        let outcome = self.attempt(|| view.evaluate_rules(session, cancel));
        drop(progress);

        match outcome {
            Outcome::Done(findings) => {
                view.rules = Some(Arc::new(findings));
                self.document.finish_rules(&view);
            }
            Outcome::Cancelled => return,
            Outcome::Panicked => {
                *session = RuleSession::new();
                view.rules = None;
            }
        }
        self.publish(&view, Completeness::Complete);
    }

    fn publish(&self, view: &View, completeness: Completeness) {
        let messages = self.guarded(|| (view.diagnostics(), view.status(completeness)));
        let Some((diagnostics, status)) = messages else {
            return;
        };

        // Nothing for an old version may follow a newer one, or the close.
        self.document.if_latest(view, || {
            let outbox = &self.connection.outbox;
            outbox.notify::<PublishDiagnostics>(diagnostics);
            if view.abilities.status {
                outbox.notify::<StatusNotification>(status);
            }
        });
    }

    fn show_progress(&self, title: &str, extent: Extent) -> Progress {
        Progress::start(&self.connection, title, &self.document.uri, extent)
    }

    /// Runs work that gives `None` when it is cancelled.
    fn attempt<T>(&self, work: impl FnOnce() -> Option<T>) -> Outcome<T> {
        match self.guarded(work) {
            Some(Some(result)) => Outcome::Done(result),
            Some(None) => Outcome::Cancelled,
            None => Outcome::Panicked,
        }
    }

    /// `None` after a panic: a fault in the analysis must cost one result, not the session.
    fn guarded<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let result = catch_unwind(AssertUnwindSafe(work));
        if result.is_err() {
            let name = uri::file_name(&self.document.uri);
            let message =
                format!("part21 met an internal error on {name}; its log has the details");
            self.connection.show(MessageType::ERROR, &message);
        }
        result.ok()
    }
}
