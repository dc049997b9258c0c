//! The versions of a document that are yet to be analysed.
//!
//! Versions that no request asked about are merged, so a burst of edits costs one analysis.

use std::collections::VecDeque;

use part21_syntax::Buffer;
use tokio::sync::oneshot;

use super::text::Difference;
use crate::lsp::convert::View;

/// One version to analyse.
pub(super) struct Step {
    pub buffer: Buffer,
    pub version: i32,
    /// What leads here from the step before.
    pub difference: Difference,
    /// The requests that were asked about this version.
    pub waiters: Vec<oneshot::Sender<View>>,
}

impl Step {
    fn is_awaited(&self) -> bool {
        !self.waiters.is_empty()
    }

    /// Makes this step lead on from wherever `earlier` started.
    fn absorb(&mut self, earlier: Step) {
        self.difference.prepend(earlier.difference);
    }
}

/// How a step is being analysed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Work {
    Afresh,
    /// By building on the snapshot before it.
    Incremental,
}

#[derive(Default)]
pub(super) struct Queue {
    running: Option<(Step, Work)>,
    /// The oldest comes first.
    waiting: VecDeque<Step>,
}

impl Queue {
    pub fn is_empty(&self) -> bool {
        self.running.is_none() && self.waiting.is_empty()
    }

    /// Whether any request waits for any step.
    pub fn is_awaited(&self) -> bool {
        let running = self.running.iter().map(|(step, _)| step);
        running.chain(&self.waiting).any(Step::is_awaited)
    }

    pub fn newest(&mut self) -> Option<&mut Step> {
        let running = self.running.as_mut().map(|(step, _)| step);
        self.waiting.back_mut().or(running)
    }

    pub fn forget_cancelled_requests(&mut self) {
        let running = self.running.iter_mut().map(|(step, _)| step);
        for step in running.chain(&mut self.waiting) {
            step.waiters.retain(|waiter| !waiter.is_closed());
        }
    }

    /// Whether the running step is still of use once the text has changed by `difference`.
    pub fn is_worth_finishing(&self, difference: &Difference) -> bool {
        let Some((step, work)) = &self.running else {
            return false;
        };

        // If each keystroke started a full analysis over, it might never end.
        let can_be_built_on = *work == Work::Afresh && matches!(difference, Difference::Edits(_));
        step.is_awaited() || can_be_built_on
    }

    pub fn push(&mut self, mut step: Step) {
        if let Some(unwanted) = self.pop_unwanted() {
            step.absorb(unwanted);
        }
        self.waiting.push_back(step);
    }

    /// Drops the steps after the last one that a request waits for.
    pub fn drop_unwanted_tail(&mut self) {
        while self.pop_unwanted().is_some() {}
    }

    fn pop_unwanted(&mut self) -> Option<Step> {
        if self.waiting.back()?.is_awaited() {
            return None;
        }
        self.waiting.pop_back()
    }

    /// The step that [`Queue::start`] would start.
    pub fn next_up(&self) -> Option<&Step> {
        self.waiting.front()
    }

    pub fn start(&mut self, work: Work) {
        self.running = self.waiting.pop_front().map(|step| (step, work));
    }

    pub fn take_running(&mut self) -> Option<Step> {
        self.running.take().map(|(step, _)| step)
    }

    /// Takes back a step whose analysis was cancelled.
    pub fn put_back(&mut self, step: Step, is_closed: bool) {
        // A request may have come for it since it was cancelled.
        if step.is_awaited() {
            self.waiting.push_front(step);
        } else if let Some(next) = self.waiting.front_mut() {
            next.absorb(step);
        } else if !is_closed {
            self.waiting.push_front(step);
        }
    }
}
