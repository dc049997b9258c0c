//! What the fuzz targets share.

use std::sync::Arc;

use part21_analysis::{Config, Finding, ReportOptions, Snapshot};

/// Parts an input into a document and what goes with it.
pub const SEPARATOR: &str = "\n%%\n";

pub fn open(text: &str, block_size: usize) -> Snapshot {
    Snapshot::of(
        text,
        Arc::new(Config {
            block_size,
            ..Config::default()
        }),
    )
}

pub fn findings(snapshot: &Snapshot) -> Vec<Finding> {
    snapshot.findings(&ReportOptions::default())
}
