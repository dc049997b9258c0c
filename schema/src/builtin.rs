//! The schemas that the binary carries, each loaded on first use.

use std::sync::{Arc, OnceLock};

use crate::{Schema, table};

const AP242: &str = "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF";

macro_rules! builtins {
    ($($variant:ident: $stem:literal, $short_name:literal, $title:literal, $schema_name:expr;)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Builtin { $($variant),* }

        impl Builtin {
            pub const ALL: [Builtin; 14] = [$(Builtin::$variant),*];

            /// The name in FILE_SCHEMA. The editions of AP242 share one.
            pub fn schema_name(self) -> &'static str {
                match self { $(Builtin::$variant => $schema_name),* }
            }

            /// The name in settings and on the command line.
            pub fn short_name(self) -> &'static str {
                match self { $(Builtin::$variant => $short_name),* }
            }

            pub fn title(self) -> &'static str {
                match self { $(Builtin::$variant => $title),* }
            }

            fn table(self) -> &'static str {
                match self { $(Builtin::$variant => include_str!(concat!("../tables/", $stem, ".txt"))),* }
            }
        }
    };
}

builtins! {
    Ap203e1: "ap203e1", "ap203e1", "AP203 edition 1", "CONFIG_CONTROL_DESIGN";
    Ap203e2: "ap203e2", "ap203e2", "AP203 edition 2",
        "AP203_CONFIGURATION_CONTROLLED_3D_DESIGN_OF_MECHANICAL_PARTS_AND_ASSEMBLIES_MIM_LF";
    Ap209: "ap209e2", "ap209", "AP209 edition 2", "AP209_MULTIDISCIPLINARY_ANALYSIS_AND_DESIGN_MIM_LF";
    Ap214: "ap214e3", "ap214", "AP214 edition 3", "AUTOMOTIVE_DESIGN";
    Ap239Arm: "ap239_arm", "ap239-arm", "AP239 ARM", "AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF";
    Ap239Mim: "ap239_mim", "ap239-mim", "AP239 MIM", "AP239_PRODUCT_LIFE_CYCLE_SUPPORT_MIM_LF";
    Ap242e1: "ap242e1", "ap242e1", "AP242 edition 1", AP242;
    Ap242e2: "ap242e2", "ap242e2", "AP242 edition 2", AP242;
    Ap242e3: "ap242e3", "ap242", "AP242 edition 3", AP242;
    Pdm: "pdm12", "pdm", "PDM Schema 1.2", "PDM_SCHEMA";
    ProductCategorizationArm: "product_categorization_arm", "product-categorization-arm",
        "Product categorization ARM", "PRODUCT_CATEGORIZATION_ARM";
    Ifc2x3: "ifc2x3", "ifc2x3", "IFC2X3", "IFC2X3";
    Ifc4: "ifc4", "ifc4", "IFC4", "IFC4";
    Ifc4x3: "ifc4x3", "ifc4x3", "IFC4X3 ADD2", "IFC4X3_ADD2";
}

impl Builtin {
    pub fn schema(self) -> Arc<Schema> {
        static LOADED: [OnceLock<Arc<Schema>>; Builtin::ALL.len()] =
            [const { OnceLock::new() }; Builtin::ALL.len()];
        load(&LOADED[self as usize], self.table())
    }
}

/// The entities of the header section, of all three editions of Part 21.
pub fn header_schema() -> Arc<Schema> {
    static LOADED: OnceLock<Arc<Schema>> = OnceLock::new();
    load(&LOADED, include_str!("../tables/header.txt"))
}

fn load(cell: &OnceLock<Arc<Schema>>, text: &str) -> Arc<Schema> {
    cell.get_or_init(|| Arc::new(table::read(text).expect("a test reads every built-in table")))
        .clone()
}
