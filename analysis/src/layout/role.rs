//! What the instances of a layout are to the category graph.

use part21_schema::{EntityId, Schema};

/// What the instances of a layout are to the category graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    None,
    Product,
    /// An ARM Part, the only kind of Product with a rule on its categories.
    Part,
    Category,
    RelatedCategory,
    Assignment,
    Relationship,
    Hierarchy,
    Formation,
    Definition,
    Usage,
    Reference(ReferenceRole),
}

/// What the instances of a layout are to PLCS reference data, in the ARM or the MIM.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ReferenceRole {
    Identification,
    /// What the MIM has in place of an assignment's `role` string.
    RoleName,
    Classification,
    /// Assigns an organization or a person.
    Party,
    Organization,
    Class,
    Library,
}

#[rustfmt::skip]
const REFERENCE_ENTITIES: [(ReferenceRole, &str); 12] = [
    (ReferenceRole::Identification, "IDENTIFICATION_ASSIGNMENT"),
    (ReferenceRole::RoleName, "IDENTIFICATION_ROLE"),
    (ReferenceRole::RoleName, "ORGANIZATION_ROLE"),
    (ReferenceRole::RoleName, "PERSON_AND_ORGANIZATION_ROLE"),
    (ReferenceRole::Classification, "CLASSIFICATION_ASSIGNMENT"),
    (ReferenceRole::Party, "ORGANIZATION_OR_PERSON_IN_ORGANIZATION_ASSIGNMENT"),
    (ReferenceRole::Party, "APPLIED_ORGANIZATION_ASSIGNMENT"),
    (ReferenceRole::Party, "APPLIED_PERSON_AND_ORGANIZATION_ASSIGNMENT"),
    (ReferenceRole::Organization, "ORGANIZATION"),
    (ReferenceRole::Class, "CLASS"),
    (ReferenceRole::Library, "EXTERNAL_CLASS_LIBRARY"),
    (ReferenceRole::Library, "EXTERNAL_SOURCE"),
];

impl Role {
    /// Subtypes before their supertypes.
    const ENTITIES: [(Role, &str); 10] = [
        (Role::RelatedCategory, "PRODUCT_RELATED_PRODUCT_CATEGORY"),
        (Role::Category, "PRODUCT_CATEGORY"),
        (Role::Assignment, "PRODUCT_CATEGORY_ASSIGNMENT"),
        (Role::Relationship, "PRODUCT_CATEGORY_RELATIONSHIP"),
        (Role::Hierarchy, "PRODUCT_CATEGORY_HIERARCHY"),
        (Role::Part, "PART"),
        (Role::Product, "PRODUCT"),
        (Role::Formation, "PRODUCT_DEFINITION_FORMATION"),
        (Role::Definition, "PRODUCT_DEFINITION"),
        (Role::Usage, "ASSEMBLY_COMPONENT_USAGE"),
    ];

    pub fn of(schema: &Schema, entities: &[EntityId]) -> Role {
        for (role, name) in Role::ENTITIES {
            // Other schemas have a PART that is no product.
            let may_apply = role != Role::Part || has_entity(schema, entities, "PRODUCT");
            if may_apply && has_entity(schema, entities, name) {
                return role;
            }
        }
        for (role, name) in REFERENCE_ENTITIES {
            if has_entity(schema, entities, name) {
                return Role::Reference(role);
            }
        }
        Role::None
    }
}

fn has_entity(schema: &Schema, entities: &[EntityId], name: &str) -> bool {
    schema
        .entity_id(name)
        .is_some_and(|entity| entities.contains(&entity))
}
