//! What the tests of all crates have in common. It is only ever a dev-dependency.
//!
//! | For | Use |
//! |---|---|
//! | A cursor or marked ranges in a text | [`Fixture`], [`mark`], [`show_span`] |
//! | A file around some instances | [`file()`], [`fragment`] |
//! | A seeded property test | [`check_property`] |
//! | Random edits and damaged texts | [`random`] |
//! | Published schemas and real files | [`shared()`] |
//!
//! ```
//! use part21_syntax::Document;
//! use part21_test_support::{check_property, file, random};
//!
//! let sound = file("PDM_SCHEMA", "#1=PRODUCT_CATEGORY('part',$);");
//! let texts = random::damaged(&sound, random::PART21_PIECES, 3);
//!
//! check_property(20, texts, |text| {
//!     assert_eq!(Document::parse(&text).tree().to_string(), text);
//! });
//! ```

#![warn(missing_docs)]

mod files;
mod fixture;
mod property;
pub mod random;
mod shared;

pub use files::{file, file_with_schemas, fragment};
pub use fixture::{Fixture, mark, show_span};
pub use property::{check_property, rounds, sample};
pub use shared::{Shared, shared};
