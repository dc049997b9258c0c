//! What the instances of a layout are to a shape: geometry, topology, or what ties them to a
//! product. A number here is that of a field of the layout.

use part21_schema::{EntityId, Schema, Type, TypeBody};

use super::layouts::Part;

/// A type may be an aggregate of itself, so the search for its element must end somewhere.
const MAX_NESTING: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ShapeRole {
    Direction {
        ratios: u8,
    },
    /// A placement in three dimensions.
    Axes {
        axis: u8,
        reference: u8,
    },
    SplineCurve {
        points: u8,
        knots: Knots,
    },
    SplineSurface {
        points: u8,
        u: Knots,
        v: Knots,
    },
    Vertex,
    Edge {
        start: u8,
        end: u8,
    },
    OrientedEdge(Oriented),
    EdgeLoop {
        edges: u8,
    },
    VertexLoop,
    /// Gives a face one of its loops.
    Bound(Oriented),
    Face {
        bounds: u8,
    },
    OrientedFace(Oriented),
    ClosedShell {
        faces: u8,
    },
    /// A solid or a surface model.
    Body,
    /// Any but those that only define a curve on a surface, or only present other shapes.
    Representation,
    /// Lets a MAPPED_ITEM use a representation.
    Map,
    /// Gives a representation to a product's shape, or to another property.
    Attachment,
    /// Joins two representations that are in one space.
    Join,
    /// Places the shape of a component in that of its assembly.
    Placement,
    /// A unit that is defined by a factor.
    ConvertedUnit,
}

/// The fields of an instance that uses another, either as it is or reversed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Oriented {
    pub element: u8,
    pub orientation: u8,
}

/// The fields of a B-spline in one direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Knots {
    pub degree: u8,
    pub multiplicities: u8,
    pub values: u8,
}

/// The roles whose fields are looked up by name, since their instances are few. Subtypes come first.
const PLAIN_ROLES: &[(&str, Option<ShapeRole>)] = &[
    ("VERTEX", Some(ShapeRole::Vertex)),
    ("VERTEX_LOOP", Some(ShapeRole::VertexLoop)),
    ("SOLID_MODEL", Some(ShapeRole::Body)),
    ("SHELL_BASED_SURFACE_MODEL", Some(ShapeRole::Body)),
    ("FACE_BASED_SURFACE_MODEL", Some(ShapeRole::Body)),
    ("TESSELLATED_SOLID", Some(ShapeRole::Body)),
    ("TESSELLATED_SHELL", Some(ShapeRole::Body)),
    ("DEFINITIONAL_REPRESENTATION", None),
    ("PRESENTATION_REPRESENTATION", None),
    ("DRAUGHTING_MODEL", None),
    (
        "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION",
        None,
    ),
    ("REPRESENTATION", Some(ShapeRole::Representation)),
    ("REPRESENTATION_MAP", Some(ShapeRole::Map)),
    (
        "PROPERTY_DEFINITION_REPRESENTATION",
        Some(ShapeRole::Attachment),
    ),
    ("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION", None),
    ("REPRESENTATION_RELATIONSHIP", Some(ShapeRole::Join)),
    (
        "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION",
        Some(ShapeRole::Placement),
    ),
    ("CONVERSION_BASED_UNIT", Some(ShapeRole::ConvertedUnit)),
];

/// A layout in the making.
struct Declared<'a> {
    schema: &'a Schema,
    entities: &'a [EntityId],
    parts: &'a [Part],
}

impl ShapeRole {
    /// `entities` are all those of an instance, supertypes included.
    pub fn of(schema: &Schema, entities: &[EntityId], parts: &[Part]) -> Option<ShapeRole> {
        let it = Declared {
            schema,
            entities,
            parts,
        };
        if let Some((_, role)) = PLAIN_ROLES.iter().find(|(entity, _)| it.is(entity)) {
            return *role;
        }
        it.in_geometry().or_else(|| it.in_topology())
    }
}

impl Declared<'_> {
    fn is(&self, entity: &str) -> bool {
        let entity = self.schema.entity_id(entity);
        entity.is_some_and(|entity| self.entities.contains(&entity))
    }

    /// The field with this name, unless its value is derived. IFC writes its names without `_`.
    fn field(&self, name: &str) -> Option<u8> {
        let name = name.replace('_', "");
        let mut fields = self.parts.iter().flat_map(|part| &part.fields);
        let field = fields.find(|it| it.slot.name.replace('_', "").eq_ignore_ascii_case(&name))?;
        if field.slot.derived {
            return None;
        }
        Some(field.number)
    }

    fn in_geometry(&self) -> Option<ShapeRole> {
        const AXES: [&str; 3] = [
            "AXIS2_PLACEMENT_3D",
            "IFCAXIS2PLACEMENT3D",
            "IFCAXIS2PLACEMENTLINEAR",
        ];

        if self.is("DIRECTION") || self.is("IFCDIRECTION") {
            let ratios = self.field("direction_ratios")?;
            Some(ShapeRole::Direction { ratios })
        } else if AXES.iter().any(|entity| self.is(entity)) {
            Some(ShapeRole::Axes {
                axis: self.field("axis")?,
                reference: self.field("ref_direction")?,
            })
        } else if self.is("B_SPLINE_CURVE_WITH_KNOTS") {
            Some(ShapeRole::SplineCurve {
                points: self.field("control_points_list")?,
                knots: self.knots("degree", "knot_multiplicities", "knots")?,
            })
        } else if self.is("B_SPLINE_SURFACE_WITH_KNOTS") {
            Some(ShapeRole::SplineSurface {
                points: self.field("control_points_list")?,
                u: self.knots("u_degree", "u_multiplicities", "u_knots")?,
                v: self.knots("v_degree", "v_multiplicities", "v_knots")?,
            })
        } else {
            None
        }
    }

    fn in_topology(&self) -> Option<ShapeRole> {
        if self.is("ORIENTED_EDGE") {
            Some(ShapeRole::OrientedEdge(self.oriented("edge_element")?))
        } else if self.is("EDGE") && !self.is("SUBEDGE") {
            // A face may meet a part of its neighbour's edge, so subedges cannot be counted.
            Some(ShapeRole::Edge {
                start: self.field("edge_start")?,
                end: self.field("edge_end")?,
            })
        } else if self.is("EDGE_LOOP") {
            let edges = self.field("edge_list")?;
            Some(ShapeRole::EdgeLoop { edges })
        } else if self.is("FACE_BOUND") {
            Some(ShapeRole::Bound(self.oriented("bound")?))
        } else if self.is("ORIENTED_FACE") {
            Some(ShapeRole::OrientedFace(self.oriented("face_element")?))
        } else if self.is("FACE") {
            let bounds = self.field("bounds")?;
            Some(ShapeRole::Face { bounds })
        } else if self.is("CLOSED_SHELL") {
            let faces = self.field("cfs_faces")?;
            Some(ShapeRole::ClosedShell { faces })
        } else {
            None
        }
    }

    fn knots(&self, degree: &str, multiplicities: &str, values: &str) -> Option<Knots> {
        Some(Knots {
            degree: self.field(degree)?,
            multiplicities: self.field(multiplicities)?,
            values: self.field(values)?,
        })
    }

    fn oriented(&self, element: &str) -> Option<Oriented> {
        Some(Oriented {
            element: self.field(element)?,
            orientation: self.field("orientation")?,
        })
    }
}

/// Whether the values of a type, or their elements, are lengths that must be above zero.
pub(crate) fn is_size<'a>(schema: &'a Schema, mut ty: &'a Type) -> bool {
    for _ in 0..MAX_NESTING {
        ty = match ty {
            Type::Aggregate(aggregate) => &aggregate.element,
            Type::Defined(id) => {
                let declaration = schema.type_decl(*id);
                if let "POSITIVE_LENGTH_MEASURE" | "IFCPOSITIVELENGTHMEASURE" = &*declaration.name {
                    return true;
                }
                let TypeBody::Alias(inner) = &declaration.body else {
                    return false;
                };
                inner
            }
            _ => return false,
        };
    }
    false
}
