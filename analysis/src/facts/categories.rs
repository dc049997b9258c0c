//! What a block keeps of the statements that bear on categories, in either encoding.

use std::sync::Arc;

use part21_syntax::{Id, Span};

use super::reference_data::ReferenceFact;
use crate::layout::role::Role;

/// What one statement says of categories.
pub(crate) struct CategoryFact {
    pub id: Option<Id>,
    /// From the id to the end of the entity's name.
    pub head: Span,
    pub(crate) content: Content,
}

/// `is_sure` is false where the statement is too faulty to conclude anything from.
pub(crate) enum Content {
    Product {
        label: Arc<str>,
        name: Arc<str>,
        is_part: bool,
        is_sure: bool,
    },
    /// `products` is `None` for a plain category, and for any in the ARM encoding.
    Category {
        name: Option<Arc<str>>,
        identifier: Option<Arc<str>>,
        name_span: Span,
        products: Option<Box<[Id]>>,
        is_sure: bool,
    },
    Assignment {
        category: Option<Id>,
        products: Box<[Id]>,
    },
    Relationship {
        parent: Id,
        child: Id,
        is_sure: bool,
    },
    /// A statement that may have been meant to classify or relate the instances that it mentions.
    Doubt(Box<[Id]>),
    /// It is kept with the categories since it names their products, and refines them.
    Reference(Box<ReferenceFact>),
    /// A step from an assembly usage towards the product of its parent.
    Towards { role: Role, next: Id },
}
