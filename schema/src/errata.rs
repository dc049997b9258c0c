//! Corrections to published schemas.

use crate::{Attribute, Builtin, Entity, EntityId, Type, TypeDecl, TypeId};

/// The long form of AP203 edition 2 omits `product_category_relationship`, which exporters write.
pub(crate) fn missing_entity(
    schema: &str,
    entities: &[Entity],
    types: &[TypeDecl],
) -> Option<Entity> {
    const NAME: &str = "PRODUCT_CATEGORY_RELATIONSHIP";
    let entity = |name: &str| entities.iter().position(|entity| &*entity.name == name);
    if schema != Builtin::Ap203e2.schema_name() || entity(NAME).is_some() {
        return None;
    }
    let defined = |name: &str| {
        Some(Type::Defined(TypeId(
            types.iter().position(|decl| &*decl.name == name)? as u16,
        )))
    };
    let category = Type::Entity(EntityId(entity("PRODUCT_CATEGORY")? as u16));
    let attributes = [
        ("name", defined("LABEL")?, false),
        ("description", defined("TEXT")?, true),
        ("category", category.clone(), false),
        ("sub_category", category, false),
    ];
    let attributes = attributes.map(|(name, ty, optional)| Attribute {
        name: name.into(),
        ty,
        optional,
    });
    Some(Entity {
        name: NAME.into(),
        attributes: attributes.into(),
        ..Entity::default()
    })
}

/// Some long forms still qualify a type name with the module that it came from.
pub(crate) fn is_former_name(schema: &str, qualifier: &str) -> bool {
    const FORMER: [(Builtin, &str); 4] = [
        (Builtin::Ap239Arm, "ACTIVITY_AS_REALIZED"),
        (Builtin::Ap239Arm, "PART_VIEW_DEFINITION_ARM"),
        (Builtin::Ap242e1, "ACTIVITY"),
        (Builtin::Ap209, "ACTIVITY"),
    ];
    FORMER
        .iter()
        .any(|(builtin, former)| builtin.schema_name() == schema && *former == qualifier)
}
