//! What the fuzz targets share.

use std::sync::Arc;

use part21_analysis::{Config, Finding, ReportOptions, Snapshot};

/// Parts an input into a document and what goes with it.
pub const SEPARATOR: &str = "\n%%\n";

/// Analyses `text` with the default settings, in blocks of about `block_size` bytes.
pub fn open(text: &str, block_size: usize) -> Snapshot {
    let config = Config {
        block_size,
        ..Config::default()
    };
    Snapshot::of(text, Arc::new(config))
}

/// What a user would be shown, without EXPRESS rules.
pub fn findings(snapshot: &Snapshot) -> Vec<Finding> {
    snapshot.findings(&ReportOptions::default())
}
