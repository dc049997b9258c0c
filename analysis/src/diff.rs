//! What differs between two files, whatever their ids, order and layout.
//!
//! ```
//! use part21_analysis::{Snapshot, diff};
//!
//! let open = |data: &str| {
//!     Snapshot::of(&format!("/* part21: schema=ap214 */ {data}"), Default::default())
//! };
//! let old = open("#1=DIRECTION('',(0.,1.)); #2=VECTOR('',#1,2.5);");
//! let same = open("#7=vector('',#9,25.E-1); #9=direction('',(0.,1.));");
//! let longer = open("#7=VECTOR('',#9,4.); #9=DIRECTION('',(0.,1.));");
//!
//! assert!(diff::compare(&old, &same).is_same());
//!
//! let differences = diff::compare(&old, &longer);
//! assert_eq!(differences.instances.len(), 1);
//! assert_eq!(differences.instances[0].attributes[0].name, "magnitude");
//! ```
//!
//! There are three steps. Each file becomes a *graph* of statements, whose values are written in
//! one spelling. The *matching* pairs the statements of one graph with those of the other. The
//! *report* compares each pair, and sums up what has no partner.
//!
//! Hashes only guide the matching. Whether two statements are equal is decided by their bytes and
//! their references, so a collision may make a report longer but cannot hide a difference.

mod canonical;
mod changes;
mod file;
mod graph;
mod matching;
mod owners;
mod reading;
mod report;

use self::file::{File, on_both_sides, other};
use crate::snapshot::Snapshot;

pub use changes::{
    AttributeChange, Caveats, Change, ChangeKind, Diff, Owner, Place, Presence, Product,
    ProductChange, ProductEvent, Usage, Written,
};

/// Compares two files.
pub fn compare(old: &Snapshot, new: &Snapshot) -> Diff {
    let snapshots = [old, new];
    let files = on_both_sides(|side| File::new(snapshots[side], snapshots[other(side)]));
    report::report(&files, &matching::pair_up(&files))
}
