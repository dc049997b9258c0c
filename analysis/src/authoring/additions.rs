//! What can be added to a product: a component, a document, an owner, a date or an approval.
//! Each addition is drafted once, and then worded as an action or as a snippet.

mod component;
mod draft;
mod placement;
mod recipes;
mod records;
pub(super) mod shape;
mod subject;

use part21_syntax::Id;

pub(crate) use draft::Draft;
pub(crate) use shape::{Holder, give_shape};
pub(crate) use subject::Subject;

use super::action::Action;
use crate::snapshot::Snapshot;

/// How many of the file's products a menu of actions offers as components.
const COMPONENTS_IN_MENU: usize = 3;

/// A sort of thing that can be added to a product.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Addition {
    Component,
    Document,
    Owner,
    Date,
    Approval,
}

impl Addition {
    /// In the order of a menu.
    pub const ALL: [Addition; 5] = [
        Addition::Component,
        Addition::Document,
        Addition::Owner,
        Addition::Date,
        Addition::Approval,
    ];

    /// What is typed to get its snippet.
    pub fn word(self) -> &'static str {
        match self {
            Addition::Component => "component",
            Addition::Document => "document",
            Addition::Owner => "owner",
            Addition::Date => "date",
            Addition::Approval => "approval",
        }
    }

    /// The ways to add it to `subject`. Of the file's products, up to `max_components` are offered
    /// beside a new part.
    pub fn drafts<'a>(self, subject: &Subject<'a>, max_components: usize) -> Vec<Draft<'a>> {
        match self {
            Addition::Component => component::drafts(subject, max_components),
            Addition::Document => Vec::from_iter(records::document(subject)),
            Addition::Owner => Vec::from_iter(records::owner(subject)),
            Addition::Date => Vec::from_iter(records::date(subject)),
            Addition::Approval => Vec::from_iter(records::approval(subject)),
        }
    }
}

/// All that can be added to the product that `id` is, or is a version or definition of.
pub(crate) fn actions(snapshot: &Snapshot, id: Id) -> Vec<Action> {
    let Some(subject) = Subject::of(snapshot, id) else {
        return Vec::new();
    };

    Addition::ALL
        .into_iter()
        .flat_map(|addition| addition.drafts(&subject, COMPONENTS_IN_MENU))
        .filter_map(Draft::into_action)
        .collect()
}
