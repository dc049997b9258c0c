//! The declaration tables of the built-in schemas.
//!
//! A table is lines of words. Types and entities are numbered in the order of their lines.
//!
//! ```text
//! S name                                   the schema
//! T name type                              a defined type
//! N name item…                             an enumeration
//! C name type…                             a select
//! E name supertype…                        an entity (A: an abstract one); then its own lines:
//! a name type                              an explicit attribute (o: an optional one)
//! r member a|o name type                   a redeclared one
//! d name member|- type                     a derived attribute, and what it redeclares
//! i name member|- entity member|- 1|S|B lower upper     an inverse attribute
//! u label member…                          a UNIQUE rule
//! c constraint                             a constraint on its subtypes
//! K name type                              a constant
//! D entity member bound…                   the bounds of an attribute that depend on others
//!
//! type        I R N B L G, s or b with a width (s:80, s=22 when fixed), e12, t7,
//!             or ARRAY|LIST|SET|BAG lower upper [OPTIONAL] [UNIQUE] type
//! member      x12.0 explicit, d12.0 derived, i12.0 inverse
//! constraint  12, or ONEOF|AND|ANDOR|TOTAL count operand…
//! bound       depth LOWER|UPPER|WIDTH|FIXED count term…, with each operator after its operands
//! ```

mod read;
mod write;

pub(crate) use read::read;

/// Where a table in `schema/tables/` comes from.
#[derive(Debug, Clone, Copy)]
pub struct TableSource {
    /// The table's file name.
    pub table: &'static str,
    /// The file name of the EXPRESS text.
    pub express: &'static str,
    /// The text is in `schema/express/`, not among the published schemas.
    pub is_own: bool,
}

/// The source of the table `$stem.txt`, which is `$stem.exp`.
macro_rules! source {
    ($stem:literal, is_own: $is_own:literal) => {
        TableSource {
            table: concat!($stem, ".txt"),
            express: concat!($stem, ".exp"),
            is_own: $is_own,
        }
    };
}

impl TableSource {
    /// The source of every table.
    pub fn all() -> impl Iterator<Item = TableSource> {
        let later = [source!("ap242e4", is_own: false)];
        TABLE_SOURCES.into_iter().chain(later)
    }
}

/// The sources of the tables of [`crate::Builtin`] and of the header. See [`TableSource::all`].
pub const TABLE_SOURCES: [TableSource; 15] = [
    source!("ap203e1", is_own: false),
    source!("ap203e2", is_own: false),
    source!("ap209e2", is_own: false),
    source!("ap214e3", is_own: false),
    source!("ap239_arm", is_own: false),
    source!("ap239_mim", is_own: false),
    source!("ap242e1", is_own: false),
    source!("ap242e2", is_own: false),
    source!("ap242e3", is_own: false),
    source!("pdm12", is_own: false),
    source!("ifc2x3", is_own: false),
    source!("ifc4", is_own: false),
    source!("ifc4x3", is_own: false),
    source!("product_categorization_arm", is_own: true),
    source!("header", is_own: true),
];
