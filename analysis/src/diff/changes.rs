//! The result of a comparison.

use std::sync::Arc;

use part21_syntax::{Id, Span};

use crate::model::identity::Identity;
use crate::model::product_tree::Quantity;

/// What differs between an old file and a new one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diff {
    /// What happened to products, in the order of [`ProductEvent`]'s variants.
    pub products: Vec<ProductChange>,
    /// The statements that are no instances: the header, section keywords, anchors and so on.
    pub statements: Vec<Change>,
    /// Those of one owner stand together. What came or went with a product is not among them.
    pub instances: Vec<Change>,
    /// How many instances only the old file has, wherever they are reported.
    pub removed_count: usize,
    /// How many only the new file has.
    pub added_count: usize,
    /// What limited the reading of the old file.
    pub old_caveats: Caveats,
    /// The same for the new file.
    pub new_caveats: Caveats,
}

impl Diff {
    /// Whether the files differ in nothing but ids, order, layout, spelling and time stamp.
    pub fn is_same(&self) -> bool {
        self.products.is_empty() && self.statements.is_empty() && self.instances.is_empty()
    }
}

/// The parts of a file that are compared more strictly than the rest, since less is known of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Caveats {
    /// Statements that are broken, or that define an id again. They are compared as text.
    pub unreadable_statements: usize,
    /// References to ids that nothing defines. They are compared by number.
    pub undefined_references: usize,
    /// Instances that no known schema describes. The order in all their lists counts.
    pub undeclared_instances: usize,
}

/// Where a statement is in its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The instance that it defines.
    pub id: Option<Id>,
    /// Where its first token starts.
    pub offset: u32,
}

/// One statement that differs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Change {
    /// What happened to it.
    pub kind: ChangeKind,
    /// Its entity or keyword; that in the new file, if it is there.
    pub entity: String,
    /// `None` if it was added.
    pub old: Option<Place>,
    /// `None` if it was removed.
    pub new: Option<Place>,
    /// The product that it belongs to.
    pub owner: Option<Arc<Owner>>,
    /// The values that differ, if both files have the statement.
    pub attributes: Vec<AttributeChange>,
    /// The instances below it that came or went with it.
    pub included: Vec<Id>,
    /// Whether it was added or removed, but the other file has an equal one all the same.
    pub is_copy: bool,
}

/// What happened to a statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ChangeKind {
    /// It has other values.
    Changed,
    /// Only the new file has it.
    Added,
    /// Only the old file has it.
    Removed,
    /// Its values are the same, but a reference leads to another of several equal instances: what
    /// was shared is now a copy, or the reverse.
    Relinked,
}

impl ChangeKind {
    /// The word for it, in lower case.
    pub fn name(self) -> &'static str {
        match self {
            ChangeKind::Changed => "changed",
            ChangeKind::Added => "added",
            ChangeKind::Removed => "removed",
            ChangeKind::Relinked => "relinked",
        }
    }
}

/// The product that an instance belongs to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Owner {
    /// As in the new file, if it is there.
    pub product: Identity,
    /// The product's entity, which says what an IFC object is.
    pub entity: String,
    /// Whether the instance belongs to other products too.
    pub is_shared: bool,
}

/// One value that differs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AttributeChange {
    /// The attribute, or `parameter 2` where no schema names it. What is no attribute goes by
    /// `(entity)`, `(section)` or `(text)`.
    pub name: String,
    /// Which element of a list it is, counted from 1, and so on inwards. It is empty for the whole
    /// value and for a member of a set.
    pub position: Vec<usize>,
    /// `None` if the value was added.
    pub old: Option<Written>,
    /// `None` if the value was removed.
    pub new: Option<Written>,
    /// Whether both are references, to instances that are equal but not one and the same.
    pub is_relinked: bool,
    /// Whether they differ only in numbers, which are equal when rounded to six decimals.
    pub is_slight: bool,
    /// Where the old list has the instance that the new value refers to, counted from 1.
    pub moved_from: Option<usize>,
}

/// A value as one of the files has it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Written {
    /// Without layout and comments, and with its strings decoded.
    pub text: String,
    /// Where it is in its file.
    pub span: Span,
    /// The instance that it refers to, if it is a reference.
    pub target: Option<Id>,
}

/// One thing that happened to a product.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ProductChange {
    /// What happened.
    pub event: ProductEvent,
    /// `None` if it was added.
    pub old: Option<Product>,
    /// `None` if it was removed.
    pub new: Option<Product>,
}

/// A product or an IFC object, as one of the files has it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Product {
    /// Its instance, name and number.
    pub identity: Identity,
    /// Where the statement of that instance starts.
    pub offset: u32,
}

/// What can happen to a product.
#[derive(Clone, Debug)]
pub enum ProductEvent {
    /// Only the new file has it.
    Added(Presence),
    /// Only the old file has it.
    Removed(Presence),
    /// It has another name or part number.
    Renamed,
    /// It has other versions.
    Revised {
        /// The ids of its old versions.
        old: Vec<String>,
        /// Those of its new ones.
        new: Vec<String>,
    },
    /// It has left some assemblies for others. An empty list is the top level.
    Moved {
        /// Where it no longer is.
        old: Vec<Usage>,
        /// Where it was not before.
        new: Vec<Usage>,
    },
    /// It stands elsewhere in the same assembly, or is turned.
    Repositioned {
        /// The assembly; `None` in IFC, where an object has one placement.
        parent: Option<Identity>,
        /// Its old placement in words: `(0, 0, 5)`, with the axes if they are not the usual ones.
        old: String,
        /// Its new one.
        new: String,
    },
    /// It has other categories or PLCS classes; in IFC, another entity.
    Recategorised {
        /// All that it had, sorted.
        old: Vec<String>,
        /// All that it has.
        new: Vec<String>,
    },
    /// An assembly takes more or less of it, perhaps none.
    Quantity {
        /// The assembly.
        parent: Identity,
        /// How much was in one of the assembly.
        old: Quantity,
        /// How much is.
        new: Quantity,
    },
}

impl ProductEvent {
    /// The words for the events, in the order of the variants.
    const NAMES: [&str; 8] = [
        "added",
        "removed",
        "renamed",
        "revised",
        "moved",
        "repositioned",
        "recategorised",
        "quantity",
    ];

    /// The word for it, in lower case.
    pub fn name(&self) -> &'static str {
        Self::NAMES[self.rank()]
    }

    pub(super) fn rank(&self) -> usize {
        match self {
            ProductEvent::Added(_) => 0,
            ProductEvent::Removed(_) => 1,
            ProductEvent::Renamed => 2,
            ProductEvent::Revised { .. } => 3,
            ProductEvent::Moved { .. } => 4,
            ProductEvent::Repositioned { .. } => 5,
            ProductEvent::Recategorised { .. } => 6,
            ProductEvent::Quantity { .. } => 7,
        }
    }
}

/// What a product is to the one file that has it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Presence {
    /// The assemblies that it is in.
    pub usages: Vec<Usage>,
    /// Its categories and PLCS classes; in IFC, its entity.
    pub categories: Vec<String>,
    /// The instances that came or went with it: its versions, shape, usages and so on.
    pub included: Vec<Id>,
}

/// A product's place in one assembly.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Usage {
    /// The assembly.
    pub parent: Identity,
    /// How much of the product is in one of the assembly.
    pub quantity: Quantity,
}
