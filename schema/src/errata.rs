//! Corrections to published schemas.

use crate::{
    Attribute, Builtin, CombinationError, Entity, EntityId, Published, Schema, Type, TypeDecl,
    TypeId,
};

/// Schemas with the name of a module that they took in. Their rules still use it in type names.
const FORMER_NAMES: [(Builtin, &str); 4] = [
    (Builtin::Ap239Arm, "ACTIVITY_AS_REALIZED"),
    (Builtin::Ap239Arm, "PART_VIEW_DEFINITION_ARM"),
    (Builtin::Ap242e1, "ACTIVITY"),
    (Builtin::Ap209, "ACTIVITY"),
];

/// The long form of AP203 edition 2 omits `product_category_relationship`, which exporters write.
pub(crate) fn missing_entity(
    schema: &str,
    entities: &[Entity],
    types: &[TypeDecl],
) -> Option<Entity> {
    const NAME: &str = "PRODUCT_CATEGORY_RELATIONSHIP";
    if schema != Builtin::Ap203e2.schema_name() || find_entity(entities, NAME).is_some() {
        return None;
    }

    let category = find_entity(entities, "PRODUCT_CATEGORY")?;
    let attributes = vec![
        required("name", find_type(types, "LABEL")?),
        Attribute {
            name: "description".into(),
            ty: find_type(types, "TEXT")?,
            optional: true,
        },
        required("category", category.clone()),
        required("sub_category", category),
    ];

    Some(Entity {
        name: NAME.into(),
        attributes,
        ..Entity::default()
    })
}

fn required(name: &str, ty: Type) -> Attribute {
    Attribute {
        name: name.into(),
        ty,
        optional: false,
    }
}

fn find_entity(entities: &[Entity], name: &str) -> Option<Type> {
    let index = entities.iter().position(|entity| &*entity.name == name)?;
    Some(Type::Entity(EntityId::from_index(index)))
}

fn find_type(types: &[TypeDecl], name: &str) -> Option<Type> {
    let index = types.iter().position(|decl| &*decl.name == name)?;
    Some(Type::Defined(TypeId::from_index(index)))
}

/// AP242 edition 4 declares an entity that is a curve and a point, and also that nothing is both.
pub(crate) fn excuses(schema: &Schema, parts: &[EntityId], error: &CombinationError) -> bool {
    let CombinationError::Exclusive { first, second, .. } = *error else {
        return false;
    };

    schema.name() == Published::Ap242e4.schema_name()
        && schema
            .entity_id("LINE_AND_POINT_ON_PLANE")
            .is_some_and(|both| {
                parts.contains(&both) && schema.is_a(both, first) && schema.is_a(both, second)
            })
}

/// Whether `qualifier`, in a type name such as `'MODULE.ENTITY'`, stands for `schema`.
pub(crate) fn is_former_name(schema: &str, qualifier: &str) -> bool {
    FORMER_NAMES
        .iter()
        .any(|(builtin, former)| builtin.schema_name() == schema && *former == qualifier)
}
