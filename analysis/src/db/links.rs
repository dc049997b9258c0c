//! The references to and from instances, read from the facts without parsing any text.

use part21_syntax::Id;

use super::Db;
use crate::facts::{Instance, Reference};

/// A reference, with the instance that holds it.
#[derive(Clone, Copy)]
pub(crate) struct Link<'a> {
    pub user: &'a Instance,
    pub reference: &'a Reference,
}

impl Db {
    /// The references to any of `ids`, which are sorted, in file order.
    pub fn links_to<'a>(&'a self, ids: &[Id]) -> impl Iterator<Item = Link<'a>> {
        let blocks = self.document.blocks().iter().map(|placed| placed.facts());
        blocks
            .filter(|facts| facts.targets.may_hold_any(ids))
            .flat_map(move |facts| {
                let references = facts.references.iter();
                references
                    .filter(move |reference| ids.binary_search(&reference.target).is_ok())
                    .filter_map(|reference| {
                        let user = facts.owner(reference.span().start)?;
                        Some(Link { user, reference })
                    })
            })
    }

    /// The references in the first definition of `id`, in file order.
    pub fn links_from(&self, id: Id) -> impl Iterator<Item = Link<'_>> {
        let found = self.index.ids.first(id.0).and_then(|place| {
            let facts = self.document.block(place.slot)?.facts();
            Some((facts, facts.instances.get(usize::from(place.index))?))
        });
        found.into_iter().flat_map(|(facts, user)| {
            let first = facts
                .references
                .partition_point(|it| it.span().start < user.name().start);
            facts.references[first..]
                .iter()
                .take_while(move |it| facts.owner(it.span().start) == Some(user))
                .map(move |reference| Link { user, reference })
        })
    }

    /// The name of the attribute that holds a reference, if that can be told.
    pub fn attribute_of(&self, link: Link<'_>) -> Option<&str> {
        if link.reference.field == Reference::NO_FIELD {
            return None;
        }
        let (_, field) = self
            .own_layout(link.user)?
            .fields()
            .nth(link.reference.field.into())?;
        Some(&field.slot.name)
    }

    /// The instances that an attribute of `id` refers to.
    pub fn targets(&self, id: Id, attribute: &str) -> impl Iterator<Item = Id> {
        self.links_from(id)
            .filter(move |&link| {
                self.attribute_of(link)
                    .is_some_and(|name| name.eq_ignore_ascii_case(attribute))
            })
            .map(|link| link.reference.target)
    }

    /// Whether an instance is of the entity with this name, or of a subtype.
    pub fn is_a(&self, instance: &Instance, entity: &str) -> bool {
        self.declared(instance)
            .is_some_and(|(layouts, layout)| layouts.is_a(layout, entity))
    }
}
