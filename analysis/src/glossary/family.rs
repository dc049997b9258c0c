//! The groups of schemas within which a name has one meaning.

use part21_schema::Schema;

/// Schemas that share their entities. A `DOCUMENT`, for one, is a reference to a file or a paper
/// in an AIM, and a kind of product in an ARM.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SchemaFamily {
    /// The header section of any file.
    Header,
    /// What CAD systems exchange: AP203, AP209, AP214, AP242, the PDM Schema and AP239's MIM.
    Aim,
    /// STEP's models in the words of their users, such as the one that PLCS files are written in.
    Arm,
    /// The Industry Foundation Classes.
    Ifc,
}

impl SchemaFamily {
    /// The family of a schema, be it built in or the user's. A schema that has nothing to do with
    /// STEP or IFC has none, even if it too has a `PERSON` or a `POINT`.
    pub fn of(schema: &Schema) -> Option<SchemaFamily> {
        let name = schema.name();

        if name == "HEADER_SECTION_SCHEMA" {
            Some(SchemaFamily::Header)
        } else if name.starts_with("IFC") {
            Some(SchemaFamily::Ifc)
        } else if name.ends_with("_ARM") || name.ends_with("_ARM_LF") {
            Some(SchemaFamily::Arm)
        } else if schema.entity_id("APPLICATION_CONTEXT").is_some() {
            Some(SchemaFamily::Aim)
        } else {
            None
        }
    }
}
