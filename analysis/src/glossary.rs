//! What entities and attributes mean, in plain words, and how people spell their names.
//!
//! ```
//! use part21_analysis::glossary;
//! use part21_schema::Builtin;
//!
//! let schema = Builtin::Ifc4.schema();
//! let wall = schema.entity_id("IFCWALL").unwrap();
//!
//! assert_eq!(glossary::display_name(&schema, wall), "IfcWall");
//! assert!(glossary::entity_meaning(&schema, wall).unwrap().text.starts_with("A wall"));
//! ```

mod entries;
mod family;
mod meaning;
mod spelling;

pub use family::SchemaFamily;
pub use meaning::{Meaning, attribute_meaning, describe_entity, entity_meaning};
pub(crate) use spelling::respell_ifc_names;
pub use spelling::{display_name, display_slot_type, display_type, display_type_name};
