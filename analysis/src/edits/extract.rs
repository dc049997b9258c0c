//! Cuts products or instances out of a file, as a whole file of their own.
//!
//! | Module | Decides |
//! |---|---|
//! | `ties`, `graph` | What each reference means, and who refers to whom |
//! | `wanted` | Which products are taken |
//! | `bars` | What belongs to the others |
//! | `growth` | What comes along with the products |
//! | `lone` | What geometry without a product needs around it |
//! | `selection` | The instances, from all of these, and their new ids |
//! | `frame`, `write`, `anonymize` | The text |

mod anonymize;
mod bars;
mod find;
mod frame;
mod graph;
mod growth;
mod lone;
mod selection;
mod stem;
mod ties;
mod wanted;
mod write;

use part21_syntax::Id;

use super::{CONCATENATED, CONFLICTED};
use crate::authoring::refusal::Refusal;
use crate::snapshot::Snapshot;

pub use find::find_item;
use frame::Frame;
use graph::Graph;
pub use selection::Selection;

/// How an extract is written.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExtractOptions {
    /// Replaces all text that is not standard, with dates and map positions. The geometry stays.
    pub anonymize: bool,
}

/// A file that was cut out of another.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Extracted {
    /// The whole file.
    pub text: String,
    /// A name for it that any file system takes, without an extension: `l-bracket`.
    pub name: String,
    /// How many of the original's instances it has.
    pub instance_count: usize,
}

/// A whole, renumbered file with these products or other instances, and all that belongs to them.
/// With no items, it has every instance of the original.
///
/// ```
/// use part21_analysis::Snapshot;
/// use part21_analysis::edits::{ExtractOptions, extract, find_item};
///
/// let text = "/* part21: schema=pdm */
///     #7=PRODUCT('P-1','pump',$,());  #8=PRODUCT('P-2','piston',$,());
///     #9=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#7,#8));";
/// let snapshot = Snapshot::of(text, Default::default());
///
/// let piston = find_item(&snapshot, "P-2").unwrap();
/// let extracted = extract(&snapshot, &[piston], &ExtractOptions::default()).unwrap();
///
/// assert_eq!(extracted.name, "piston");
/// assert!(extracted.text.contains("#2=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#1));"));
/// ```
pub fn extract(
    snapshot: &Snapshot,
    items: &[Id],
    options: &ExtractOptions,
) -> Result<Extracted, Refusal> {
    ExtractIndex::new(snapshot)?.select(items)?.write(options)
}

/// A snapshot with an index of who refers to whom, for taking several extracts from it.
pub struct ExtractIndex<'a> {
    snapshot: &'a Snapshot,
    frame: Frame,
    graph: Graph<'a>,
}

impl<'a> ExtractIndex<'a> {
    /// Builds the index, in time that is linear in the file. It refuses a file in which one id may
    /// stand for two instances.
    pub fn new(snapshot: &'a Snapshot) -> Result<ExtractIndex<'a>, Refusal> {
        if !snapshot.is_part21() {
            return Err(Refusal::new("this is not a Part 21 file"));
        }
        if snapshot.has_merge_conflict() {
            return Err(Refusal::new(CONFLICTED));
        }
        if snapshot.is_concatenated() {
            return Err(Refusal::new(CONCATENATED));
        }

        let frame = Frame::read(&snapshot.db);
        let graph = Graph::new(&snapshot.db, &frame);
        Ok(ExtractIndex {
            snapshot,
            frame,
            graph,
        })
    }

    /// The instances that [`extract`] would write for these items.
    pub fn select(&self, items: &[Id]) -> Result<Selection<'_>, Refusal> {
        Selection::new(self, items)
    }
}
