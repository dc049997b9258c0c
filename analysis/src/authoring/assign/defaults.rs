//! The likeliest class, library and owner, where the user has not said.

use part21_syntax::Id;
use rustc_hash::FxHashSet;

use crate::db::reference_data::Assigned;
use crate::dialect::classes::known_classes;
use crate::model::reference_data::{classes_in_file, party_name};
use crate::snapshot::Snapshot;

/// How many of the file's organizations can be chosen from.
const MAX_ORGANIZATIONS: usize = 200;

/// The usual class of the identifiers of each entity, subtypes first.
const IDENTIFIER_CLASSES: &[(&str, &str)] = &[
    ("ORGANIZATION", "Organization_identification_code"),
    ("PRODUCT_VERSION", "Version_identification_code"),
    (
        "PRODUCT_DEFINITION_FORMATION",
        "Version_identification_code",
    ),
    ("DOCUMENT", "Document_identification_code"),
    ("PRODUCT_AS_INDIVIDUAL", "Serial_identification_code"),
    ("PART", "Part_type_code"),
];

/// The usual class of an identifier or a name of the item.
pub(crate) fn identifier_class(snapshot: &Snapshot, item: Id, what: Assigned) -> &'static str {
    let db = &snapshot.db;
    let is_a = |entity| {
        db.instance(item)
            .is_some_and(|it| db.is_a(it.instance, entity))
    };
    if what == Assigned::Name {
        return if is_a("ORGANIZATION") {
            "Organization_name"
        } else {
            "Name"
        };
    }

    // In the MIM, only its category tells a part from a document.
    let graph = snapshot.category_graph();
    let categories = graph
        .product(item)
        .into_iter()
        .flat_map(|it| &it.categories);
    let names: Vec<&str> = categories.map(|&it| graph.categories[it].name()).collect();
    let is_named = |entity: &str| names.iter().any(|name| name.eq_ignore_ascii_case(entity));

    let mut classes = IDENTIFIER_CLASSES.iter();
    let by_entity = classes.clone().find(|(entity, _)| is_a(entity));
    let found = by_entity.or_else(|| classes.find(|(entity, _)| is_named(entity)));
    found.map_or("Identification_code", |(_, class)| class)
}

/// The library that a class is known from: in the file, in the settings or as a usual one.
pub(crate) fn library_of<'a>(snapshot: &'a Snapshot, class: &str) -> Option<&'a str> {
    let mut in_file = classes_in_file(&snapshot.db).filter(|it| it.name == class);
    in_file.find_map(|it| it.library).or_else(|| {
        let mut known = known_classes(snapshot.config());
        Some(known.find(|it| it.name == class)?.library)
    })
}

/// The file's first organizations, each with a name that no other of them has.
pub(crate) fn organizations(snapshot: &Snapshot) -> impl Iterator<Item = (Id, String)> {
    let db = &snapshot.db;
    let mut names = FxHashSet::default();

    let all = db.instances_of(&["ORGANIZATION"]).take(MAX_ORGANIZATIONS);
    all.map(move |located| {
        let id = located.instance.id;
        let name = party_name(db, id);
        if names.insert(name.clone()) {
            (id, name)
        } else {
            (id, format!("{name} ({id})"))
        }
    })
}
