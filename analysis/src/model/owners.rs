//! The products that an instance belongs to: those whose shapes or definitions reach it.

use part21_syntax::Id;
use rustc_hash::FxHashSet;

use super::climb::{Climb, Step};
use super::product_tree::{ProductNode, ProductTree};
use crate::db::Db;
use crate::facts::Instance;
use crate::layout::structure::StructureRole;

/// The entities that point at their owner, where most are pointed at by it. Subtypes come first.
#[rustfmt::skip]
const STEPS: &[(&str, Step)] = &[
    ("PROPERTY_DEFINITION_REPRESENTATION", Step::Attaches("definition")),
    ("PROPERTY_DEFINITION", Step::Forward("definition")),
    ("SHAPE_ASPECT", Step::Forward("of_shape")),
    ("SHAPE_ASPECT_RELATIONSHIP", Step::Forward("relating_shape_aspect")),
    ("ITEM_IDENTIFIED_REPRESENTATION_USAGE", Step::Forward("definition")),
    ("GEOMETRIC_TOLERANCE", Step::Forward("toleranced_shape_aspect")),
    ("DIMENSIONAL_SIZE", Step::Forward("applies_to")),
    ("DIMENSIONAL_CHARACTERISTIC_REPRESENTATION", Step::Forward("dimension")),
    ("PLUS_MINUS_TOLERANCE", Step::Forward("toleranced_dimension")),
    ("MEASURE_QUALIFICATION", Step::Forward("qualified_measure")),
    ("CHARACTERIZED_ITEM_WITHIN_REPRESENTATION", Step::Forward("item")),
    ("DRAUGHTING_CALLOUT_RELATIONSHIP", Step::Forward("relating_draughting_callout")),
    ("ANNOTATION_OCCURRENCE", Step::ToUsers),
    ("STYLED_ITEM", Step::Forward("item")),
    // A placement belongs to the assembly, and the two shapes that it joins each to their own.
    ("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION", Step::Forward("represented_product_relation")),
    ("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION", Step::ToUsersFromStart),
    ("ITEM_DEFINED_TRANSFORMATION", Step::ToUsersFromStart),
    ("REPRESENTATION_RELATIONSHIP", Step::Across("rep_1", "rep_2")),
    ("PRODUCT_DEFINITION_RELATIONSHIP", Step::Forward("relating_product_definition")),
    ("VIEW_DEFINITION_RELATIONSHIP", Step::Forward("relating_view")),
    ("IFCSTYLEDITEM", Step::ForwardAndToUsers("Item")),
    ("IFCINDEXEDCOLOURMAP", Step::Forward("MappedTo")),
    ("IFCINDEXEDTEXTUREMAP", Step::Forward("MappedTo")),
    ("IFCSHAPEASPECT", Step::Forward("PartOfProductDefinitionShape")),
    ("IFCMATERIALDEFINITIONREPRESENTATION", Step::Forward("RepresentedMaterial")),
    ("IFCMATERIALPROPERTIES", Step::Forward("Material")),
    ("IFCPROFILEPROPERTIES", Step::Forward("ProfileDefinition")),
    ("IFCRELVOIDSELEMENT", Step::Forward("RelatingBuildingElement")),
    ("IFCRELFILLSELEMENT", Step::Forward("RelatingOpeningElement")),
    ("IFCRELDEFINESBYPROPERTIES", Step::Forward("RelatedObjects")),
    ("IFCRELDEFINESBYTYPE", Step::Forward("RelatedObjects")),
    ("IFCRELASSOCIATES", Step::Forward("RelatedObjects")),
    ("IFCRELAGGREGATES", Step::Forward("RelatingObject")),
    ("IFCRELNESTS", Step::Forward("RelatingObject")),
    ("IFCRELCONTAINEDINSPATIALSTRUCTURE", Step::Forward("RelatingStructure")),
];

/// The products that an instance belongs to.
#[non_exhaustive]
pub struct Owners<'a> {
    /// Nearest first. A shared direction or context has several.
    pub nodes: Vec<ProductNode<'a>>,
    /// Whether so much uses the instance that the search ended early.
    pub may_be_more: bool,
}

impl<'a> ProductTree<'a> {
    /// The products whose shapes or definitions reach an instance. A product owns itself.
    pub fn owners(self, id: Id) -> Owners<'a> {
        let climb = Climb::from(self.db, start(self.db, id), |instance| {
            step(self.db, instance)
        });

        let mut seen = FxHashSet::default();
        let nodes = climb
            .found
            .into_iter()
            .flat_map(|found| self.nodes_of(found));
        Owners {
            nodes: nodes.filter(|node| seen.insert(node.index())).collect(),
            may_be_more: climb.is_cut,
        }
    }
}

/// A transformation belongs where its relationship does.
fn start(db: &Db, id: Id) -> Id {
    let is_transformation = db
        .instance(id)
        .is_some_and(|located| db.is_a(located.instance, "ITEM_DEFINED_TRANSFORMATION"));
    if !is_transformation {
        return id;
    }
    db.links_to(&[id]).next().map_or(id, |link| link.user.id)
}

fn step(db: &Db, instance: &Instance) -> Step {
    let role = db
        .own_layout(instance)
        .and_then(|layout| layout.structure_role);
    if role.is_some_and(|role| !matches!(role, StructureRole::Usage { .. })) {
        return Step::Found;
    }

    let known = STEPS.iter().find(|(entity, _)| db.is_a(instance, entity));
    known.map_or(Step::ToUsers, |&(_, step)| step)
}
