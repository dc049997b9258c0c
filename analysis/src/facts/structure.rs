//! What a block keeps of the statements that make the product structure.
//!
//! These facts hold ids and nothing else. Names are read when they are shown, so that an edit to a
//! name, or one that only moves text, leaves the structure as it is.

use part21_syntax::Id;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StructureFact {
    Product(Id),
    Version {
        id: Id,
        product: Id,
    },
    Definition {
        id: Id,
        version: Id,
    },
    Occurrence {
        id: Id,
        definition: Id,
    },
    /// An instance of an unknown entity. It is a definition if `version` turns out to be one.
    PossibleDefinition {
        id: Id,
        version: Id,
    },
    /// A usage takes this instance for a definition, and no schema says otherwise.
    Implied(Id),
    /// An IFC project, place or element.
    Object(Id),
    /// An IFC relationship gives one for each child.
    Usage {
        usage: Usage,
        parent: Id,
        child: Id,
    },
}

/// One instance that puts a child into a parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Usage {
    pub id: Id,
    /// The measure that says how much of the child there is; `None` for one piece.
    pub quantity: Option<Id>,
}
