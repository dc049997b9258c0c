//! The PLCS classes, libraries and owners that there are to choose from.

use part21_syntax::Id;
use rustc_hash::FxHashSet;

use super::NameChoice;
use super::categories::MAX_CHOICES;
use crate::authoring::assign::defaults::{identifier_class, library_of, organizations};
use crate::base::wording::{excerpt, is_filler};
use crate::db::reference_data::Assigned;
use crate::db::site::Site;
use crate::dialect::classes::{Purpose, STANDARD_LIBRARY, known_classes};
use crate::layout::role::{ReferenceRole, Role};
use crate::model::reference_data::classes_in_file;
use crate::snapshot::Snapshot;

const MAX_ADDRESS_SHOWN: usize = 100;

const STANDARD: &str = "The standard classes of PLCS.";
const AGREED: &str = "Agreed with partners.";

/// The names of all classes, each once: first those that may be for anything, such as the file's
/// own and the agreed ones, and then the usual ones for identifiers and roles.
fn all_class_choices(snapshot: &Snapshot) -> Vec<NameChoice> {
    let mut all = classes(snapshot);
    all.sort_by_key(|(_, purpose)| *purpose != Purpose::Any);
    all.into_iter().map(|(choice, _)| choice).collect()
}

/// The classes that an item may have. Those of identifiers and roles are not for a product.
pub fn class_choices(snapshot: &Snapshot, item: Id) -> Vec<NameChoice> {
    if snapshot.category_graph().product(item).is_none() {
        return all_class_choices(snapshot);
    }

    let all = classes(snapshot).into_iter();
    let suitable = all.filter(|(_, purpose)| *purpose == Purpose::Any);
    suitable.map(|(choice, _)| choice).collect()
}

/// The classes that an identifier of the item may have, the usual one first.
pub fn identifier_class_choices(snapshot: &Snapshot, item: Id) -> Vec<NameChoice> {
    let usual =
        [Assigned::Identifier, Assigned::Name].map(|it| identifier_class(snapshot, item, it));

    let mut all = classes(snapshot);
    all.retain(|(_, purpose)| *purpose != Purpose::Role);
    all.sort_by_key(|(choice, purpose)| {
        (
            usual.map(|name| choice.name != name),
            *purpose == Purpose::Any,
        )
    });
    all.into_iter().map(|(choice, _)| choice).collect()
}

fn classes(snapshot: &Snapshot) -> Vec<(NameChoice, Purpose)> {
    let in_file: Vec<_> = classes_in_file(&snapshot.db).take(MAX_CHOICES).collect();
    let mut seen = FxHashSet::default();
    let mut all = Vec::new();

    for class in known_classes(snapshot.config()).filter(|it| seen.insert(it.name)) {
        let is_in_file = in_file.iter().any(|it| it.name == class.name);
        all.push((
            NameChoice::new(class.name, class.meaning, is_in_file),
            class.purpose,
        ));
    }
    for class in in_file {
        if !is_filler(class.name) && seen.insert(class.name) {
            let library = excerpt(class.library.unwrap_or("its library"), MAX_ADDRESS_SHOWN);
            let detail = format!("In this file, from {library}.");
            all.push((NameChoice::new(class.name, &detail, true), Purpose::Any));
        }
    }
    all
}

/// The addresses of the standard library, the agreed ones and the file's.
pub fn library_choices(snapshot: &Snapshot) -> Vec<NameChoice> {
    let db = &snapshot.db;
    let libraries = db
        .instances_of(&["EXTERNAL_CLASS_LIBRARY"])
        .take(MAX_CHOICES);
    let in_file: Vec<&str> = libraries
        .filter_map(|it| db.reference_data.address(it.instance.id))
        .collect();

    let mut all = vec![(STANDARD_LIBRARY, STANDARD)];
    all.extend(known_classes(snapshot.config()).map(|it| (it.library, AGREED)));
    all.extend(in_file.iter().map(|&address| (address, "In this file.")));

    let mut seen = FxHashSet::default();
    all.retain(|(address, _)| !is_filler(address) && seen.insert(*address));
    let choice = |(address, detail)| NameChoice::new(address, detail, in_file.contains(&address));
    all.into_iter().map(choice).collect()
}

/// The library that a class is known from, in the file or in the settings or as a usual one;
/// `None` also if the file has it from several.
pub fn known_library<'a>(snapshot: &'a Snapshot, class: &str) -> Option<&'a str> {
    let library = library_of(snapshot, class)?;
    let mut namesakes = classes_in_file(&snapshot.db).filter(|it| it.name == class);
    if namesakes.any(|it| it.library.is_some_and(|other| other != library)) {
        return None;
    }
    Some(library)
}

/// The names of the file's organizations.
pub fn owner_choices(snapshot: &Snapshot) -> Vec<NameChoice> {
    let choice = |(id, name): (Id, String)| NameChoice::new(&name, &id.to_string(), true);
    organizations(snapshot).map(choice).collect()
}

/// An attribute that names a class or a library.
#[derive(Clone, Copy)]
pub(super) enum ClassSite {
    Name,
    Library,
}

impl ClassSite {
    pub fn of(snapshot: &Snapshot, site: &Site<'_>) -> Option<ClassSite> {
        let (declared, field) = (site.declaration?, site.field()?);
        if !snapshot.vocabulary().takes_reference_data() {
            return None;
        }

        match (declared.layout.role, &*field.slot.name) {
            (Role::Reference(ReferenceRole::Class), "name") => Some(ClassSite::Name),
            (Role::Reference(ReferenceRole::Library), "id") => Some(ClassSite::Library),
            // The MIM has it inside `IDENTIFIER(…)`.
            (Role::Reference(ReferenceRole::Library), "source_id") if !site.is_top_level() => {
                Some(ClassSite::Library)
            }
            _ => None,
        }
    }

    pub fn choices(self, snapshot: &Snapshot) -> Vec<NameChoice> {
        match self {
            ClassSite::Name => all_class_choices(snapshot),
            ClassSite::Library => library_choices(snapshot),
        }
    }

    /// What a usual or agreed text means there.
    pub fn meaning<'a>(self, snapshot: &'a Snapshot, text: &str) -> Option<&'a str> {
        let mut known = known_classes(snapshot.config());
        match self {
            ClassSite::Name => Some(known.find(|it| it.name == text)?.meaning),
            ClassSite::Library if text == STANDARD_LIBRARY => Some(STANDARD),
            ClassSite::Library => known.find(|it| it.library == text).map(|_| AGREED),
        }
    }
}
