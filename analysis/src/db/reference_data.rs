//! What is assigned to each instance, as PLCS does it: identifiers, classes and owners.

use std::sync::Arc;

use part21_syntax::{Id, Placed};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::base::wording::is_filler;
use crate::facts::Facts;
use crate::facts::categories::Content;
use crate::facts::reference_data::{Class, Identification, ReferenceFact, RoleName};

/// Most items have one of each. The lists are in file order.
type ByItem<T> = FxHashMap<Id, SmallVec<[T; 1]>>;

/// The assignments of a whole file, by the items that they are about.
#[derive(Default)]
pub(crate) struct ReferenceData {
    identifications: FxHashMap<Id, Identification>,
    /// By assignment.
    roles: FxHashMap<Id, RoleName>,
    identified: ByItem<Id>,
    classified: ByItem<Id>,
    parties: ByItem<Party>,
    /// In file order.
    classes: Vec<(Id, Class)>,
    class_index: FxHashMap<Id, usize>,
    texts: FxHashMap<Id, Arc<str>>,
    organizations: FxHashSet<Id>,
    doubted: FxHashSet<Id>,
}

/// An organization or a person, with the assignment that gives it a role.
#[derive(Clone, Copy)]
struct Party {
    id: Id,
    assignment: Id,
}

/// What an identification gives to its items.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Assigned {
    Identifier,
    Name,
}

impl ReferenceData {
    pub fn new(blocks: &[Placed<Facts>]) -> ReferenceData {
        let mut data = ReferenceData::default();
        for fact in blocks.iter().flat_map(|placed| &placed.facts().categories) {
            if let (Some(id), Content::Reference(content)) = (fact.id, &fact.content) {
                data.add(id, content);
            }
        }
        data
    }

    fn add(&mut self, id: Id, fact: &ReferenceFact) {
        match fact {
            ReferenceFact::Identification {
                identification,
                items,
            } => {
                let entry = self.identifications.entry(id);
                entry.or_insert_with(|| identification.clone());
                self.roles.insert(id, identification.role.clone());
                assign(&mut self.identified, items, id);
            }
            ReferenceFact::Classification { class, items } => {
                assign(&mut self.classified, items, *class);
            }
            ReferenceFact::Party { party, role, items } => {
                self.roles.insert(id, role.clone());
                let party = Party {
                    id: *party,
                    assignment: id,
                };
                assign(&mut self.parties, items, party);
            }
            ReferenceFact::Organization => {
                self.organizations.insert(id);
            }
            ReferenceFact::Class(class) => {
                self.class_index.entry(id).or_insert(self.classes.len());
                self.classes.push((id, class.clone()));
            }
            ReferenceFact::Text(text) => {
                self.texts.entry(id).or_insert_with(|| Arc::clone(text));
            }
            ReferenceFact::Doubt(mentioned) => self.doubted.extend(mentioned),
            ReferenceFact::Ignored { .. } => {}
        }
    }

    /// The identifications of an item, each with its assignment.
    pub fn identifications_of(&self, item: Id) -> impl Iterator<Item = (Id, &Identification)> {
        let assignments = of(&self.identified, item).iter();
        assignments.filter_map(|&id| Some((id, self.identifications.get(&id)?)))
    }

    /// Whether anything classifies an item, even if the class cannot be read.
    pub fn is_classified(&self, item: Id) -> bool {
        self.classified.contains_key(&item)
    }

    /// The classes of an item, each with its id.
    pub fn classes_of(&self, item: Id) -> impl Iterator<Item = &(Id, Class)> {
        let ids = of(&self.classified, item).iter();
        ids.filter_map(|id| self.classes.get(*self.class_index.get(id)?))
    }

    /// All the file's classes, in file order.
    pub fn classes(&self) -> &[(Id, Class)] {
        &self.classes
    }

    /// The organization or person that gave out an identifier: the one whose class or role says so,
    /// or else one that has neither.
    pub fn owner_of(&self, identification: Id) -> Option<Id> {
        let parties = of(&self.parties, identification);
        let is_owner = |party: &&Party| {
            let mut kinds = self.kinds_of(party.assignment);
            kinds.any(|kind| kind.to_ascii_lowercase().contains("owner"))
        };
        let is_unsaid = |party: &&Party| self.kinds_of(party.assignment).all(is_filler);

        let owner = parties
            .iter()
            .find(is_owner)
            .or_else(|| parties.iter().find(is_unsaid));
        Some(owner?.id)
    }

    pub fn is_organization(&self, id: Id) -> bool {
        self.organizations.contains(&id)
    }

    /// The address of a library.
    pub fn address(&self, library: Id) -> Option<&str> {
        self.texts.get(&library).map(|text| &**text)
    }

    /// Whether a faulty statement may have been meant to assign something to an item.
    pub fn is_doubted(&self, item: Id) -> bool {
        self.doubted.contains(&item)
    }

    /// What kind of assignment it is: its classes, and then its role.
    pub fn kinds_of(&self, assignment: Id) -> impl Iterator<Item = &str> {
        let role = self.roles.get(&assignment).and_then(|role| match role {
            RoleName::Text(text) => Some(text),
            RoleName::Instance(id) => self.texts.get(id),
        });
        let classes = self.classes_of(assignment).map(|(_, class)| &class.name);
        classes.chain(role).map(|text| &**text)
    }

    /// An assignment gives a name if it is classified as one, as by `Name` or `Organization_name`.
    pub fn what_it_assigns(&self, assignment: Id) -> Assigned {
        let mut kinds = self.kinds_of(assignment);
        if kinds.any(|kind| kind.to_ascii_lowercase().ends_with("name")) {
            Assigned::Name
        } else {
            Assigned::Identifier
        }
    }
}

fn assign<T: Copy>(by_item: &mut ByItem<T>, items: &[Id], assigned: T) {
    for &item in items {
        by_item.entry(item).or_default().push(assigned);
    }
}

fn of<T>(by_item: &ByItem<T>, item: Id) -> &[T] {
    by_item.get(&item).map_or(&[], |assigned| assigned)
}
