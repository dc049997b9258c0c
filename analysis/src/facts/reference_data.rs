//! What a block keeps of the statements by which PLCS gives things their ids, names and classes.

use std::sync::Arc;

use part21_syntax::{Id, Span};

/// What one statement says, in the ARM or the MIM.
pub(crate) enum ReferenceFact {
    Identification {
        identification: Identification,
        items: Box<[Id]>,
    },
    Classification {
        class: Id,
        items: Box<[Id]>,
    },
    /// An organization or a person has some role for the items.
    Party {
        party: Id,
        role: RoleName,
        items: Box<[Id]>,
    },
    Organization,
    Class(Class),
    /// The address of a library, or the name of a role.
    Text(Arc<str>),
    /// An attribute is `'/IGNORE'`, which says that an assignment gives its value.
    Ignored {
        attribute: Ignored,
        span: Span,
    },
    /// A faulty statement that may have been meant to assign something to what it mentions.
    Doubt(Box<[Id]>),
}

/// An identifier or a name.
#[derive(Clone)]
pub(crate) struct Identification {
    pub text: Arc<str>,
    pub role: RoleName,
}

/// The `role` of an assignment, which says what a class otherwise would.
#[derive(Clone)]
pub(crate) enum RoleName {
    Text(Arc<str>),
    /// In the MIM.
    Instance(Id),
}

#[derive(Clone)]
pub(crate) struct Class {
    pub name: Arc<str>,
    /// Only an external class has one.
    pub library: Option<Id>,
}

/// What an `'/IGNORE'` promises.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ignored {
    /// An identification, for the `id` of a product or a version.
    Id,
    /// A classification, for the `role` of an assignment.
    Role,
}
