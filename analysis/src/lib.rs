//! Checks and editor features for ISO 10303-21 (STEP) files.
//!
//! A [`Snapshot`] is one version of a document with its index and findings. Every feature is a
//! function of a snapshot and an offset that returns plain data. This crate does no I/O and knows
//! nothing of LSP.
//!
//! ```
//! use std::sync::Arc;
//!
//! use part21_analysis::{Code, Config, ReportOptions, Snapshot};
//!
//! let text = "/* part21: schema=ap214 */ #1=VERTEX_POINT('',#2);";
//! let snapshot = Snapshot::of(text, Arc::new(Config::default()));
//! let findings = snapshot.findings(&ReportOptions::default());
//!
//! assert_eq!(findings.len(), 1);
//! assert_eq!(findings[0].code, Code::UndefinedReference);
//! assert_eq!(&text[findings[0].span.range()], "#2");
//! ```
//!
//! | For | Use |
//! |---|---|
//! | Opening a text, and following its edits | [`Snapshot::open`], [`Snapshot::edited`] |
//! | Settings and a user's own schemas | [`Config`] |
//! | What is wrong with a file | [`Snapshot::findings`], [`Snapshot::digest`], [`explain`] |
//! | The schema's EXPRESS rules, which take longer | [`rules`] |
//! | Products, assemblies, owners, labels and units | [`products`] |
//! | Product categories | [`categories`] |
//! | Fixes, formatting and renaming | [`edits`] |
//! | Hover, completion and navigation | [`ide`] |
//! | What differs between two files | [`diff`] |
//!
//! The private modules form layers, which `docs/architecture.md` describes.

#![warn(missing_docs)]

// The tests of the handlers share their fixtures with those in `tests/`, which use this name.
#[cfg(test)]
extern crate self as part21_analysis;

mod authoring;
mod base;
pub mod categories;
mod checks;
mod db;
mod dialect;
pub mod diff;
pub mod edits;
pub mod explain;
mod facts;
pub mod glossary;
mod handlers;
pub mod ide;
mod layout;
mod model;
pub mod products;
mod report;
pub mod rules;
mod snapshot;

pub use base::code::{Code, Family, Severity};
pub use base::finding::{Finding, Related, Target};
pub use base::settings::{
    AgreedCategory, AgreedClass, CategorySettings, Config, Recommendations, Settings, UserSchemas,
};
pub use base::wording;
pub use db::Located;
pub use dialect::Dialect;
pub use dialect::choice::{KnownSchema, is_known_schema};
pub use dialect::foreign::{describe_bytes, not_part21};
pub use facts::{Facts, Instance, Reference};
pub use layout::layouts::{Field, Kind, Layout, Layouts, Part};
pub use model::named_files::FileName;
pub use report::ReportOptions;
pub use report::digest::{Digest, Folding, Shown};
pub use snapshot::Snapshot;

/// The earlier name of [`Layouts`]. In STEP, a model is the data and not its schema.
pub type Model = Layouts;
