//! What the instances of a layout are to the product structure, in STEP, the AP239 ARM and IFC.

use part21_schema::{AttributeId, EntityId, Schema};

/// A part in the product structure, with the attributes that tie it to others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StructureRole {
    /// A product, which takes part through its definitions.
    Product,
    Version {
        product: AttributeId,
    },
    /// One view of a version. Assemblies are made of these.
    Definition {
        version: AttributeId,
    },
    /// Stands for a definition at one place in an assembly, in AP242.
    Occurrence {
        definition: AttributeId,
    },
    /// An IFC project, place or element, which takes part itself.
    Object,
    /// Puts one or several children into a parent.
    Usage {
        parent: AttributeId,
        children: AttributeId,
        quantity: Option<AttributeId>,
    },
}

/// Each entity that puts children into a parent, with the attributes that name the two.
const USAGES: &[(&str, &str, &str)] = &[
    (
        "ASSEMBLY_COMPONENT_USAGE",
        "relating_product_definition",
        "related_product_definition",
    ),
    (
        "ASSEMBLY_COMPONENT_RELATIONSHIP",
        "relating_view",
        "related_view",
    ),
    ("IFCRELAGGREGATES", "RelatingObject", "RelatedObjects"),
    ("IFCRELNESTS", "RelatingObject", "RelatedObjects"),
    (
        "IFCRELCONTAINEDINSPATIALSTRUCTURE",
        "RelatingStructure",
        "RelatedElements",
    ),
    (
        "IFCRELVOIDSELEMENT",
        "RelatingBuildingElement",
        "RelatedOpeningElement",
    ),
    (
        "IFCRELCONNECTSPORTTOELEMENT",
        "RelatedElement",
        "RelatingPort",
    ),
];

/// These speak of a component some levels down, which other usages count already.
const INDIRECT_USAGES: &[&str] = &[
    "SPECIFIED_HIGHER_USAGE_OCCURRENCE",
    "MULTI_LEVEL_REFERENCE_DESIGNATOR",
    "PROMISSORY_USAGE_OCCURRENCE",
    "COMPONENT_UPPER_LEVEL_IDENTIFICATION",
    "PROMISSORY_USAGE",
];

impl StructureRole {
    /// `entities` are all those of an instance, supertypes included.
    pub fn of(schema: &Schema, entities: &[EntityId]) -> Option<StructureRole> {
        let is = |name: &str| {
            schema
                .entity_id(name)
                .is_some_and(|it| entities.contains(&it))
        };
        let attribute = |name: &str| find_attribute(schema, entities, name);

        if is("PRODUCT") {
            Some(StructureRole::Product)
        } else if is("IFCPRODUCT") || is("IFCPROJECT") {
            Some(StructureRole::Object)
        } else if is("PRODUCT_DEFINITION_FORMATION") || is("PRODUCT_VERSION") {
            let product = attribute("of_product")?;
            Some(StructureRole::Version { product })
        } else if is("PRODUCT_DEFINITION") || is("PRODUCT_VIEW_DEFINITION") {
            let version = attribute("formation").or_else(|| attribute("defined_version"))?;
            Some(StructureRole::Definition { version })
        } else if is("PRODUCT_DEFINITION_OCCURRENCE") {
            let definition = attribute("definition")?;
            Some(StructureRole::Occurrence { definition })
        } else if INDIRECT_USAGES.iter().any(|name| is(name)) {
            None
        } else {
            let (_, parent, children) = USAGES.iter().find(|(name, ..)| is(name))?;
            Some(StructureRole::Usage {
                parent: attribute(parent)?,
                children: attribute(children)?,
                quantity: attribute("quantity"),
            })
        }
    }
}

/// The attribute of this name that one of the entities declares.
fn find_attribute(schema: &Schema, entities: &[EntityId], name: &str) -> Option<AttributeId> {
    entities.iter().find_map(|&entity| {
        let attributes = &schema.entity(entity).attributes;
        let index = attributes
            .iter()
            .position(|it| it.name.eq_ignore_ascii_case(name))?;
        Some(AttributeId {
            entity,
            index: index as u16,
        })
    })
}
