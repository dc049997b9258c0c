//! The schemas that the binary carries, each loaded on first use.

use std::sync::{Arc, OnceLock};

use crate::{Schema, table};

const AP203_E2: &str =
    "AP203_CONFIGURATION_CONTROLLED_3D_DESIGN_OF_MECHANICAL_PARTS_AND_ASSEMBLIES_MIM_LF";
const AP242: &str = "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF";

/// Declares [`Builtin`], so that all that is known of a schema stands in one place.
macro_rules! builtins {
    ($($variant:ident {
        title: $title:literal,
        short_name: $short_name:literal,
        schema_name: $schema_name:expr,
        table: $table:literal,
    })*) => {
        /// A schema whose declarations are in the binary.
        ///
        /// Programs match on these, so the list is closed. [`crate::Published`] continues it.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Builtin {
            $(#[doc = $title] $variant,)*
        }

        impl Builtin {
            /// Every variant.
            pub const ALL: [Builtin; 14] = [$(Builtin::$variant),*];

            /// The name in FILE_SCHEMA. The editions of AP242 share one.
            pub fn schema_name(self) -> &'static str {
                match self {
                    $(Builtin::$variant => $schema_name,)*
                }
            }

            /// The name in settings and on the command line.
            pub fn short_name(self) -> &'static str {
                match self {
                    $(Builtin::$variant => $short_name,)*
                }
            }

            /// The name in messages.
            pub fn title(self) -> &'static str {
                match self {
                    $(Builtin::$variant => $title,)*
                }
            }

            fn table(self) -> &'static str {
                match self {
                    $(Builtin::$variant => include_str!(concat!("../tables/", $table)),)*
                }
            }
        }
    };
}

builtins! {
    Ap203e1 {
        title: "AP203 edition 1",
        short_name: "ap203e1",
        schema_name: "CONFIG_CONTROL_DESIGN",
        table: "ap203e1.txt",
    }
    Ap203e2 {
        title: "AP203 edition 2",
        short_name: "ap203e2",
        schema_name: AP203_E2,
        table: "ap203e2.txt",
    }
    Ap209 {
        title: "AP209 edition 2",
        short_name: "ap209",
        schema_name: "AP209_MULTIDISCIPLINARY_ANALYSIS_AND_DESIGN_MIM_LF",
        table: "ap209e2.txt",
    }
    Ap214 {
        title: "AP214 edition 3",
        short_name: "ap214",
        schema_name: "AUTOMOTIVE_DESIGN",
        table: "ap214e3.txt",
    }
    Ap239Arm {
        title: "AP239 ARM",
        short_name: "ap239-arm",
        schema_name: "AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF",
        table: "ap239_arm.txt",
    }
    Ap239Mim {
        title: "AP239 MIM",
        short_name: "ap239-mim",
        schema_name: "AP239_PRODUCT_LIFE_CYCLE_SUPPORT_MIM_LF",
        table: "ap239_mim.txt",
    }
    Ap242e1 {
        title: "AP242 edition 1",
        short_name: "ap242e1",
        schema_name: AP242,
        table: "ap242e1.txt",
    }
    Ap242e2 {
        title: "AP242 edition 2",
        short_name: "ap242e2",
        schema_name: AP242,
        table: "ap242e2.txt",
    }
    Ap242e3 {
        title: "AP242 edition 3",
        short_name: "ap242",
        schema_name: AP242,
        table: "ap242e3.txt",
    }
    Pdm {
        title: "PDM Schema 1.2",
        short_name: "pdm",
        schema_name: "PDM_SCHEMA",
        table: "pdm12.txt",
    }
    ProductCategorizationArm {
        title: "Product categorization ARM",
        short_name: "product-categorization-arm",
        schema_name: "PRODUCT_CATEGORIZATION_ARM",
        table: "product_categorization_arm.txt",
    }
    Ifc2x3 {
        title: "IFC2X3",
        short_name: "ifc2x3",
        schema_name: "IFC2X3",
        table: "ifc2x3.txt",
    }
    Ifc4 {
        title: "IFC4",
        short_name: "ifc4",
        schema_name: "IFC4",
        table: "ifc4.txt",
    }
    Ifc4x3 {
        title: "IFC4X3 ADD2",
        short_name: "ifc4x3",
        schema_name: "IFC4X3_ADD2",
        table: "ifc4x3.txt",
    }
}

impl Builtin {
    /// Its declarations. The first call reads the table, and later ones share the result.
    pub fn schema(self) -> Arc<Schema> {
        const COUNT: usize = Builtin::ALL.len();
        static LOADED: [OnceLock<Arc<Schema>>; COUNT] = [const { OnceLock::new() }; COUNT];

        load(&LOADED[self as usize], self.table())
    }
}

pub(crate) fn ap242_edition_4() -> Arc<Schema> {
    static LOADED: OnceLock<Arc<Schema>> = OnceLock::new();

    load(&LOADED, include_str!("../tables/ap242e4.txt"))
}

/// The entities of the header section, of all three editions of Part 21.
pub fn header_schema() -> Arc<Schema> {
    static LOADED: OnceLock<Arc<Schema>> = OnceLock::new();

    load(&LOADED, include_str!("../tables/header.txt"))
}

fn load(cell: &OnceLock<Arc<Schema>>, text: &str) -> Arc<Schema> {
    let schema = cell.get_or_init(|| {
        let schema = table::read(text).expect("a test reads every built-in table");
        Arc::new(schema)
    });
    Arc::clone(schema)
}
