//! Reads back what PLCS moves out of attributes: identifiers, names, owners and classes.

use std::sync::Arc;

use part21_syntax::Id;
use rustc_hash::FxHashSet;

use super::identity;
use crate::base::wording::is_filler;
use crate::db::Db;
use crate::db::reference_data::Assigned;
use crate::dialect::classes::is_identifier_class;
use crate::facts::reference_data::Class;

/// An identifier or a name that is assigned to an instance.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Identifier {
    /// The assignment.
    pub instance: Id,
    /// The identifier itself.
    pub text: String,
    /// What kind it is, such as `Part_type_code`: its class, or else its role.
    pub class: Option<String>,
    /// The organization that gave it out, by name.
    pub owner: Option<String>,
    /// Whether its class makes it a name.
    pub is_name: bool,
}

/// A class of a class library.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExternalClass<'a> {
    /// The instance that stands for it in the file.
    pub instance: Id,
    /// Its name, such as `Oil_filter`.
    pub name: &'a str,
    /// The address of its library, if that can be read.
    pub library: Option<&'a str>,
}

pub(crate) fn identifiers(db: &Db, item: Id) -> impl Iterator<Item = Identifier> {
    let data = &db.reference_data;
    data.identifications_of(item).map(move |(instance, found)| {
        let mut kinds = data.kinds_of(instance);
        Identifier {
            instance,
            text: found.text.to_string(),
            class: kinds.find(|kind| !is_filler(kind)).map(str::to_owned),
            owner: data.owner_of(instance).map(|party| party_name(db, party)),
            is_name: data.what_it_assigns(instance) == Assigned::Name,
        }
    })
}

/// What an organization is called. A person at one stands for it.
pub(crate) fn party_name(db: &Db, party: Id) -> String {
    let organization = db.parse(party).map(|party| {
        let employer = party.follow("containing_organization");
        employer
            .or_else(|| party.follow("the_organization"))
            .unwrap_or(party)
    });
    let name =
        organization.and_then(|it| identity::name(&it).or_else(|| identity::identifier(&it)));
    name.unwrap_or_else(|| party.to_string())
}

pub(crate) fn external_classes(db: &Db, item: Id) -> Vec<ExternalClass<'_>> {
    let mut seen = FxHashSet::default();
    let classes = db.reference_data.classes_of(item);
    classes
        .filter_map(|class| external(db, class))
        .filter(|class| seen.insert((class.name, class.library)))
        .collect()
}

/// All the external classes that the file has an instance of, in file order.
pub(crate) fn classes_in_file(db: &Db) -> impl Iterator<Item = ExternalClass<'_>> {
    let classes = db.reference_data.classes().iter();
    classes.filter_map(|class| external(db, class))
}

fn external<'a>(db: &'a Db, (id, class): &'a (Id, Class)) -> Option<ExternalClass<'a>> {
    Some(ExternalClass {
        instance: *id,
        name: &class.name,
        library: db.reference_data.address(class.library?),
    })
}

/// What is assigned to an item in place of an attribute that has no more than `written` in it.
pub(crate) fn in_place_of<'a>(
    db: &'a Db,
    item: Id,
    written: &str,
    wanted: Assigned,
) -> Option<&'a Arc<str>> {
    // The ARM has optional attributes for these. Elsewhere, only the marker points to an assignment.
    let is_elsewhere =
        written == "/IGNORE" || (db.dialect.vocabulary.is_arm() && is_filler(written));
    if !is_elsewhere {
        return None;
    }

    let data = &db.reference_data;
    let fitting = data
        .identifications_of(item)
        .filter(|(id, found)| data.what_it_assigns(*id) == wanted && !is_filler(&found.text));
    // One of a usual class comes first, and an alias last.
    let rank = |id| {
        let is_usual = data.kinds_of(id).any(is_identifier_class);
        (data.kinds_of(id).any(|kind| kind == "alias"), !is_usual)
    };
    let (_, found) = fitting.min_by_key(|(id, _)| rank(*id))?;
    Some(&found.text)
}
