//! What the names of a schema are to a person.

mod family;
mod spelling;

pub use family::SchemaFamily;
pub use spelling::{display_name, display_type, display_type_name};
