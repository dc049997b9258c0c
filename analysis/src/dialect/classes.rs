//! The PLCS classes that are known without a look at the file: the usual ones, and those that
//! partners have agreed on.

use crate::base::settings::Config;

/// The library of the classes that OASIS publishes for PLCS.
pub(crate) const STANDARD_LIBRARY: &str = "urn:plcs:rdl:std";

/// The role of the organization that gave out an identifier.
pub(crate) const ID_OWNER: &str = "Id_owner";

/// What a class is assigned to.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// An identification, as its kind.
    Identifier,
    /// Another assignment, or a status.
    Role,
    /// Partners' classes may be for anything.
    Any,
}

#[derive(Clone, Copy)]
pub(crate) struct KnownClass<'a> {
    pub name: &'a str,
    pub library: &'a str,
    pub meaning: &'a str,
    pub purpose: Purpose,
}

#[rustfmt::skip]
const IDENTIFIER_CLASSES: &[(&str, &str)] = &[
    ("Part_type_code", "The identifier is the number of a type of part."),
    ("Part_identification_code", "The identifier is a part number."),
    ("Version_identification_code", "The identifier is that of a version."),
    ("Document_identification_code", "The identifier is a document's number."),
    ("Serial_identification_code", "The identifier is the serial number of one built item."),
    ("Organization_identification_code", "The identifier is an organization's number."),
    ("Identification_code", "The identifier is a number or a code, of no finer kind."),
    ("Name", "The identifier is what people call the item."),
    ("Organization_name", "The identifier is an organization's name."),
];

const ROLE_CLASSES: &[(&str, &str)] = &[
    (ID_OWNER, "The organization gave out the identifier."),
    ("Owner_of", "The organization owns the item."),
    (
        "Date_actual_creation",
        "The date is when the item was made.",
    ),
    ("Approved", "It has been accepted."),
    ("Not_yet_approved", "Nobody has decided yet."),
];

/// Whether it is one of the usual classes of identifiers and names.
pub(crate) fn is_identifier_class(name: &str) -> bool {
    IDENTIFIER_CLASSES.iter().any(|(known, _)| *known == name)
}

/// The agreed classes, and then the usual ones.
pub(crate) fn known_classes(config: &Config) -> impl Iterator<Item = KnownClass<'_>> {
    let agreed = config
        .schemas
        .classes()
        .iter()
        .map(|(name, class)| KnownClass {
            name,
            library: class.library.as_deref().unwrap_or(STANDARD_LIBRARY),
            meaning: class
                .description
                .as_deref()
                .unwrap_or("Agreed with partners."),
            purpose: Purpose::Any,
        });
    agreed
        .chain(standard(IDENTIFIER_CLASSES, Purpose::Identifier))
        .chain(standard(ROLE_CLASSES, Purpose::Role))
}

fn standard<'a>(
    classes: &'a [(&'a str, &'a str)],
    purpose: Purpose,
) -> impl Iterator<Item = KnownClass<'a>> {
    classes.iter().map(move |&(name, meaning)| KnownClass {
        name,
        library: STANDARD_LIBRARY,
        meaning,
        purpose,
    })
}
