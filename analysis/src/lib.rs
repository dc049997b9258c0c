//! Checks and editor features for ISO 10303-21 (STEP) files.
//!
//! A [`Snapshot`] is one version of a document with its index and findings. Every feature is a function of a
//! snapshot and an offset that returns plain data. This crate does no I/O and knows nothing of LSP.

pub mod categories;
mod checks;
mod code;
mod dialect;
mod directive;
pub mod edits;
pub mod explain;
mod facts;
mod finding;
pub mod ide;
mod index;
mod model;
mod nearby;
mod report;
pub mod rules;
mod settings;
mod snapshot;
pub mod wording;

pub use code::{Code, Family, Severity};
pub use dialect::{Dialect, KnownSchema, describe_bytes, is_known_schema, not_part21};
pub use facts::{Facts, Instance, Reference};
pub use finding::{Finding, Related, Target};
pub use model::{Field, Kind, Layout, Model, Part};
pub use report::ReportOptions;
pub use settings::{
    AgreedCategory, CategorySettings, Config, Recommendations, Settings, UserSchemas,
};
pub use snapshot::{Located, Snapshot};
