//! The seven profiles. Each is data: its names, likeliest first, and its rules.

use part21_schema::{Builtin, Schema};

use crate::base::code::Code;

/// How a schema links products to categories.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// A related category lists its products itself.
    Aim,
    /// An assignment links a category to products.
    Arm,
}

/// What a profile's schema demands of each product.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Requirement {
    /// Nothing.
    None,
    /// Some related category lists it.
    AnyCategory,
    /// Exactly one related category instance with a base name lists it.
    OneInstance,
    /// A Part has exactly one of the base names, however many instances give it.
    OneName,
}

/// What a family of schemas asks of product categories.
#[derive(Debug, PartialEq)]
pub struct Profile {
    /// Its short name, such as `ap214`.
    pub name: &'static str,
    /// What messages call it.
    pub title: &'static str,
    /// How products are linked to categories.
    pub encoding: Encoding,
    /// The names that the requirement counts.
    pub base_names: &'static [&'static str],
    /// The names that it knows beside those.
    pub other_names: &'static [&'static str],
    /// Whether a related category may have no other name.
    pub is_closed: bool,
    /// What each product must have.
    pub requirement: Requirement,
    /// The schema's name for the rule behind the requirement.
    pub rule: &'static str,
    /// The EXPRESS rules that a native check covers, in lower case.
    pub native_rules: &'static [(&'static str, Code)],
}

const CYCLE: (&str, Code) = ("product_category_relationship.wr1", Code::CategoryCycle);

/// The PDM Schema's recommended names, each with its level and the name that it usually goes under.
pub(crate) const PDM_LEVELS: &[(&str, u8, Option<&str>)] = &[
    ("part", 1, None),
    ("detail", 2, Some("part")),
    ("assembly", 2, Some("part")),
    ("standard", 2, Some("part")),
    ("document", 1, None),
    ("tool", 1, None),
    ("raw material", 1, None),
    ("module", 1, None),
    ("spare part", 3, Some("part")),
    ("prototype part", 3, Some("part")),
];

static AP203E1: Profile = Profile {
    name: "ap203e1",
    title: "AP203 edition 1",
    encoding: Encoding::Aim,
    base_names: &[
        "detail",
        "assembly",
        "inseparable_assembly",
        "customer_furnished_equipment",
    ],
    other_names: &[
        "machined", "cast", "molded", "formed", "forged", "extruded", "drawn", "rolled", "sheared",
        "coined",
    ],
    is_closed: true,
    requirement: Requirement::OneInstance,
    rule: "product_requires_product_category",
    native_rules: &[
        CYCLE,
        (
            "restrict_product_category_value.wr1",
            Code::CategoryNameNotAllowed,
        ),
        (
            "product_requires_product_category.wr1",
            Code::CategoryMissing,
        ),
        (
            "product_requires_product_category.wr1",
            Code::CategoryConflict,
        ),
    ],
};

static PDM: Profile = Profile {
    name: "pdm",
    title: "the PDM Schema",
    encoding: Encoding::Aim,
    base_names: &[],
    other_names: &[
        "part",
        "detail",
        "assembly",
        "standard",
        "document",
        "tool",
        "raw material",
        "module",
        "spare part",
        "prototype part",
    ],
    is_closed: false,
    requirement: Requirement::AnyCategory,
    rule: "product_requires_category",
    native_rules: &[
        CYCLE,
        ("product_requires_category.wr1", Code::CategoryMissing),
    ],
};

static AP214: Profile = Profile {
    name: "ap214",
    title: "AP214",
    encoding: Encoding::Aim,
    base_names: &[
        "part",
        "raw material",
        "tool",
        "document",
        "functionality",
        "conceptual product",
        "alternative solution",
        "requirement",
        "physically realized product",
    ],
    other_names: &[
        "detail",
        "assembly",
        "standard",
        "module",
        "spare part",
        "prototype part",
    ],
    is_closed: false,
    requirement: Requirement::OneInstance,
    rule: "restrict_product_category_for_product",
    native_rules: &[
        CYCLE,
        (
            "restrict_product_category_for_product.wr1",
            Code::CategoryMissing,
        ),
        (
            "restrict_product_category_for_product.wr2",
            Code::CategoryConflict,
        ),
        ("product_requires_category.wr1", Code::CategoryMissing),
    ],
};

static AP242: Profile = Profile {
    name: "ap242",
    title: "AP242, AP203 edition 2 and AP209",
    encoding: Encoding::Aim,
    base_names: &[],
    other_names: &[
        "part",
        "detail",
        "assembly",
        "standard",
        "document",
        "tool",
        "raw material",
        "module",
        "spare part",
        "prototype part",
        "collection",
        "requirement",
        "alternative solution",
        "functionality",
        "ply",
        "ply laminate",
        "filament laminate",
        "composite assembly",
        "processed core",
        "stock core",
        "filament assembly",
        "discontinuous fiber assembly",
        "isotropic material",
        "anisotropic material",
        "additive manufacturing support structure",
    ],
    is_closed: false,
    requirement: Requirement::None,
    rule: "",
    native_rules: &[CYCLE],
};

static AP239_ARM: Profile = Profile {
    name: "ap239-arm",
    title: "PLCS (AP239 ARM)",
    encoding: Encoding::Arm,
    base_names: &["part", "raw material", "tool"],
    other_names: &[
        "document",
        "requirement",
        "product as individual",
        "physically realized product",
        "attachment slot",
        "interface connector",
        "interface specification",
        "breakdown",
        "breakdown element",
        "functional breakdown",
        "functional element",
        "functionality",
        "physical breakdown",
        "physical element",
        "conceptual product",
        "system breakdown",
        "system element",
        "zone breakdown",
        "zone element",
        "hybrid breakdown",
        "hybrid element",
    ],
    is_closed: false,
    requirement: Requirement::OneName,
    rule: "Part.WR1",
    native_rules: &[
        ("part.wr1", Code::CategoryMissing),
        ("part.wr1", Code::CategoryConflict),
    ],
};

/// The module has categories and their hierarchy, and nothing else. Its names are only examples.
static CATEGORIZATION: Profile = Profile {
    name: "iso-1016",
    title: "ISO/TS 10303-1016",
    encoding: Encoding::Arm,
    base_names: &[],
    other_names: &["part", "document"],
    is_closed: false,
    requirement: Requirement::None,
    rule: "",
    native_rules: &[],
};

/// The same module, and those that use it, in their MIM form.
static CATEGORIZATION_MIM: Profile = Profile {
    encoding: Encoding::Aim,
    native_rules: &[CYCLE],
    ..CATEGORIZATION
};

static AP239_MIM: Profile = Profile {
    name: "ap239-mim",
    title: "PLCS (AP239 MIM)",
    encoding: Encoding::Aim,
    base_names: &[
        "part",
        "detail",
        "assembly",
        "standard",
        "document",
        "tool",
        "raw material",
        "spare part",
        "prototype part",
        "requirement",
        "physically realized product",
        "conceptual product",
        "functionality",
        "attachment slot",
        "interface connector",
        "interface specification",
        "breakdown",
        "breakdown element",
        "functional breakdown",
        "physical breakdown",
        "system breakdown",
        "system element",
        "zone breakdown",
        "zone element",
        "hybrid breakdown",
        "hybrid element",
        "justification",
        "message",
        "envelope",
    ],
    other_names: &[],
    is_closed: false,
    requirement: Requirement::OneInstance,
    rule: "ap239_prdi_restrict_product_category_for_product",
    native_rules: &[
        CYCLE,
        (
            "ap239_prdi_restrict_product_category_for_product.wr1",
            Code::CategoryMissing,
        ),
        (
            "ap239_prdi_restrict_product_category_for_product.wr1",
            Code::CategoryConflict,
        ),
    ],
};

impl Profile {
    /// The profile of a built-in schema; `None` for IFC, which has no categories.
    pub fn of(builtin: Builtin) -> Option<&'static Profile> {
        use Builtin::*;
        match builtin {
            Ap203e1 => Some(&AP203E1),
            Pdm => Some(&PDM),
            Ap214 => Some(&AP214),
            Ap203e2 | Ap209 | Ap242e1 | Ap242e2 | Ap242e3 => Some(&AP242),
            Ap239Arm => Some(&AP239_ARM),
            ProductCategorizationArm => Some(&CATEGORIZATION),
            Ap239Mim => Some(&AP239_MIM),
            Ifc2x3 | Ifc4 | Ifc4x3 => None,
        }
    }

    /// Whether this is the profile of the PDM Schema.
    pub fn is_pdm(&self) -> bool {
        std::ptr::eq(self, &PDM)
    }

    /// The profile of a user's own schema: that of ISO/TS 10303-1016, if it uses that module.
    pub(crate) fn of_own(schema: &Schema) -> Option<&'static Profile> {
        if schema.entity_id("PRODUCT_CATEGORY_HIERARCHY").is_some() {
            return Some(&CATEGORIZATION);
        }

        schema.syntax()?.scope("PRODUCT_CATEGORIZATION_MIM")?;
        schema.entity_id("PRODUCT_CATEGORY")?;
        Some(&CATEGORIZATION_MIM)
    }

    /// Whether the conventions of PLCS are checked, as they are in the AP239 ARM.
    pub(crate) fn is_plcs(&self) -> bool {
        std::ptr::eq(self, &AP239_ARM)
    }

    /// Whether PLCS classes and identifiers are written, as they are in the AP239 ARM and MIM.
    pub(crate) fn takes_reference_data(&self) -> bool {
        self.is_plcs() || std::ptr::eq(self, &AP239_MIM)
    }

    /// Whether every name is as good as another, as in ISO/TS 10303-1016.
    pub(crate) fn takes_any_name(&self) -> bool {
        std::ptr::eq(self, &CATEGORIZATION) || std::ptr::eq(self, &CATEGORIZATION_MIM)
    }
}

/// The entity of the products that a PLCS category of this name is for.
pub(crate) fn plcs_entity(category: &str) -> Option<String> {
    let entity = match category {
        "part" | "raw material" | "tool" => "part",
        "physically realized product" => "product as individual",
        "functionality" | "conceptual product" | "hybrid element" => "breakdown element",
        other if AP239_ARM.other_names.contains(&other) => other,
        _ => return None,
    };
    Some(entity.replace(' ', "_").to_ascii_uppercase())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialect::meanings::is_standard;

    #[test]
    fn every_name_has_a_meaning() {
        for profile in Builtin::ALL.into_iter().filter_map(Profile::of) {
            for name in profile.base_names.iter().chain(profile.other_names) {
                assert!(is_standard(name), "{name}");
            }
        }
        assert_eq!(AP203E1.base_names.len() + AP203E1.other_names.len(), 14);
        assert_eq!(
            (AP214.base_names.len(), AP239_MIM.base_names.len()),
            (9, 29)
        );
    }
}
