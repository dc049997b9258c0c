//! The progress bar of a slow run. It is drawn only if standard error is a terminal.

use std::time::{Duration, Instant};

use indicatif::ProgressStyle;

use super::inputs::Input;

/// A run that ends sooner shows no bar.
const DELAY: Duration = Duration::from_millis(100);

const TEMPLATE: &str = "{spinner} {wide_bar} {decimal_bytes}/{decimal_total_bytes} {elapsed}";

/// Shows how many of the inputs' bytes are done.
pub(super) struct ProgressBar<'a> {
    inputs: &'a [Input],
    started: Instant,
    /// Made only once it is needed, since that asks for the size of every file.
    bar: Option<indicatif::ProgressBar>,
}

impl<'a> ProgressBar<'a> {
    /// Starts the clock, and draws nothing yet.
    pub fn new(inputs: &'a [Input]) -> ProgressBar<'a> {
        ProgressBar {
            inputs,
            started: Instant::now(),
            bar: None,
        }
    }

    /// Draws the bar, if the run has taken long enough.
    pub fn show(&mut self, bytes_done: u64) {
        if self.started.elapsed() < DELAY {
            return;
        }

        let bar = self.bar.get_or_insert_with(|| bar_for(self.inputs));
        bar.set_position(bytes_done);
    }

    /// Takes the bar off the screen while something else is printed.
    pub fn hide_during(&self, print: impl FnOnce()) {
        match &self.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    /// Takes the bar off the screen for good.
    pub fn clear(self) {
        if let Some(bar) = self.bar {
            bar.finish_and_clear();
        }
    }
}

fn bar_for(inputs: &[Input]) -> indicatif::ProgressBar {
    let total_bytes = inputs
        .iter()
        .filter_map(|input| input.path.metadata().ok())
        .map(|metadata| metadata.len())
        .sum();

    // Standard input has no size, and someone may be typing it.
    if total_bytes == 0 {
        return indicatif::ProgressBar::hidden();
    }

    let style = ProgressStyle::with_template(TEMPLATE).unwrap_or(ProgressStyle::default_bar());
    indicatif::ProgressBar::new(total_bytes).with_style(style)
}
