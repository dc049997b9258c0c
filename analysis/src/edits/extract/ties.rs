//! What each reference means to an extract, for the instances of one layout.

use part21_schema::Type;

use crate::layout::layouts::{Field, InverseId, Layout, Layouts};
use crate::layout::shape::ShapeRole;
use crate::layout::structure::StructureRole;

/// What a reference makes of its user and its target, once one of them is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tie {
    /// The user needs the target, and comes along with a target that is a product's own.
    Plain,
    /// The user needs the target, and no more.
    Needs,
    /// The user says something about the target, and comes along with any that is kept.
    Subject,
    /// The same in a list that products share, which is cut down to what is kept.
    Member,
    /// In a list of what a view shows. It is cut down too, but keeps what is nobody's.
    Shown,
    /// An item of a representation. It is needed even where another product has it as well.
    Item,
    /// The style that another replaces. It is not worth the whole solid that it may be for.
    Overridden,
    /// The shape of a site or a room, which is not needed just to say where an element is.
    Surroundings,
}

impl Tie {
    /// Whether the user cannot be written without the target.
    pub fn is_binding(self) -> bool {
        matches!(self, Tie::Plain | Tie::Needs | Tie::Subject)
    }

    /// Whether the list that it is in is cut down.
    pub fn is_cut(self) -> bool {
        matches!(self, Tie::Member | Tie::Shown)
    }
}

/// The attributes that are not [plain](Tie::Plain). The first entity that fits decides, and its
/// other attributes are only [needed](Tie::Needs).
#[rustfmt::skip]
const TIES: &[(&str, &[(&str, Tie)])] = &[
    // Products
    ("APPLICATION_PROTOCOL_DEFINITION", &[("application", Tie::Subject)]),
    ("PRODUCT_CATEGORY_RELATIONSHIP", &[("sub_category", Tie::Subject)]),
    ("PRODUCT_CATEGORY_HIERARCHY", &[("sub_category", Tie::Subject)]),
    ("PRODUCT_DEFINITION_OCCURRENCE", &[]),
    ("PROPERTY_DEFINITION", &[("definition", Tie::Subject)]),
    ("PROPERTY_DEFINITION_REPRESENTATION", &[("definition", Tie::Subject)]),
    ("ASSIGNED_PROPERTY", &[("described_element", Tie::Subject)]),

    // Records
    ("APPROVAL_PERSON_ORGANIZATION", &[("authorized_approval", Tie::Subject)]),
    ("APPROVING_PERSON_ORGANIZATION", &[("authorized_approval", Tie::Subject)]),
    ("APPROVAL_DATE_TIME", &[("dated_approval", Tie::Subject)]),
    ("ACTION_STATUS", &[("assigned_action", Tie::Subject)]),
    ("ACTION_REQUEST_STATUS", &[("assigned_request", Tie::Subject)]),
    ("ACTION_REQUEST_SOLUTION", &[("request", Tie::Subject)]),
    ("ADDRESS", &[("organizations", Tie::Member), ("people", Tie::Member)]),
    ("ADDRESS_ASSIGNMENT", &[("located_person_organizations", Tie::Member)]),
    ("DESCRIPTION_ATTRIBUTE", &[("described_item", Tie::Subject)]),
    ("ID_ATTRIBUTE", &[("identified_item", Tie::Subject)]),
    ("NAME_ATTRIBUTE", &[("named_item", Tie::Subject)]),
    ("ROLE_ASSOCIATION", &[("item_with_role", Tie::Subject)]),
    ("UUID_ATTRIBUTE", &[("identified_item", Tie::Subject)]),
    ("DOCUMENT_ASSIGNMENT", &[("is_assigned_to", Tie::Subject)]),
    ("DOCUMENT_PRODUCT_ASSOCIATION",
        &[("relating_document", Tie::Subject), ("related_product", Tie::Subject)]),
    ("DOCUMENT_REPRESENTATION_TYPE", &[("represented_document", Tie::Subject)]),
    ("EXTERNAL_SOURCE_IDENTIFICATION", &[("item", Tie::Subject)]),

    // Shapes, styles and annotations
    ("REPRESENTATION_RELATIONSHIP", &[]),
    ("ANNOTATION_PLANE", &[("elements", Tie::Shown)]),
    ("STYLED_ITEM", &[("item", Tie::Subject), ("over_ridden_style", Tie::Overridden)]),
    ("PRESENTATION_LAYER_ASSIGNMENT", &[("assigned_items", Tie::Member)]),
    ("PRESENTATION_LAYER_USAGE", &[("assignment", Tie::Subject)]),
    ("PRESENTATION_SIZE", &[("unit", Tie::Subject)]),
    ("AREA_IN_SET", &[("area", Tie::Subject), ("in_set", Tie::Subject)]),
    ("INVISIBILITY", &[("invisible_items", Tie::Member)]),
    ("CHARACTERIZED_ITEM_WITHIN_REPRESENTATION", &[("item", Tie::Subject)]),
    ("DRAUGHTING_CALLOUT_RELATIONSHIP", &[("relating_draughting_callout", Tie::Subject)]),
    ("MEASURE_QUALIFICATION", &[("qualified_measure", Tie::Subject)]),

    // Finite elements
    ("STATE_DEFINITION", &[("defined_state", Tie::Subject)]),
    ("STATE_RELATIONSHIP", &[("relating_state", Tie::Subject)]),

    // IFC
    ("IFCSPATIALELEMENT", &[("Representation", Tie::Surroundings)]),
    ("IFCSPATIALSTRUCTUREELEMENT", &[("Representation", Tie::Surroundings)]),
    ("IFCSTYLEDITEM", &[("Item", Tie::Subject)]),
    ("IFCINDEXEDCOLOURMAP", &[("MappedTo", Tie::Subject)]),
    ("IFCTEXTURECOORDINATE", &[("MappedTo", Tie::Subject)]),
    ("IFCPRESENTATIONLAYERASSIGNMENT", &[("AssignedItems", Tie::Member)]),
    ("IFCSHAPEASPECT", &[("PartOfProductDefinitionShape", Tie::Subject)]),
    ("IFCMATERIALDEFINITIONREPRESENTATION", &[("RepresentedMaterial", Tie::Subject)]),
    ("IFCMATERIALCLASSIFICATIONRELATIONSHIP", &[("ClassifiedMaterial", Tie::Subject)]),
    ("IFCMATERIALPROPERTIES", &[("Material", Tie::Subject)]),
    ("IFCPROFILEPROPERTIES", &[("ProfileDefinition", Tie::Subject)]),
    ("IFCCOORDINATEOPERATION", &[("SourceCRS", Tie::Subject)]),
    ("IFCRELSERVICESBUILDINGS",
        &[("RelatingSystem", Tie::Subject), ("RelatedBuildings", Tie::Shown)]),
];

/// The representations that only show what is in others.
const VIEWS: &[&str] = &[
    "DRAUGHTING_MODEL",
    "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION",
    "MECHANICAL_DESIGN_PRESENTATION_REPRESENTATION_WITH_DRAUGHTING",
    "MECHANICAL_DESIGN_SHADED_PRESENTATION_REPRESENTATION",
];

/// The entities that can do without an attribute by being written as a supertype.
const SUPERTYPES: &[(&str, &str, &str)] = &[
    (
        "PRODUCT_RELATED_PRODUCT_CATEGORY",
        "products",
        "PRODUCT_CATEGORY",
    ),
    (
        "OVER_RIDING_STYLED_ITEM",
        "over_ridden_style",
        "STYLED_ITEM",
    ),
];

/// What an instance is written as, when nothing in one of its fields is kept.
#[derive(Clone, Copy)]
pub(super) struct Supertype {
    pub entity: &'static str,
    /// That field. The supertype has those before it.
    pub field: u8,
}

/// What the instances of one layout have in common. The default is that of an unknown entity.
#[derive(Default)]
pub(super) struct Class<'a> {
    pub declared: Option<(&'a Layouts, &'a Layout)>,
    /// By field.
    ties: Vec<Tie>,
    pub supertype: Option<Supertype>,
    /// Whether all that refers to such an instance is a part of it.
    pub is_owner: bool,
    pub is_representation: bool,
    /// Whether it has a list of what it shows.
    pub is_view: bool,
    /// Whether it has a list that is cut down.
    pub is_cut: bool,
    /// Whether it is an axis, which must be in one of the three lists of a grid.
    pub is_grid_axis: bool,
    /// The inverse attributes that must not be empty, each with its least size.
    pub required: Vec<(InverseId, u32)>,
}

impl<'a> Class<'a> {
    pub fn new(layouts: &'a Layouts, layout: &'a Layout) -> Class<'a> {
        let mut class = Class {
            declared: Some((layouts, layout)),
            ..Class::default()
        };

        class.is_representation = class.is("REPRESENTATION");
        class.is_grid_axis = class.is("IFCGRIDAXIS");
        class.is_owner = class.is("FEA_MODEL")
            || layout
                .structure_role
                .is_some_and(|role| !matches!(role, StructureRole::Usage { .. }));
        class.supertype = class.find_supertype(layout);
        class.ties = class.find_ties(layouts, layout);
        class.is_view = class.ties.contains(&Tie::Shown) && !class.is("IFCROOT");
        class.is_cut = class.ties.iter().any(|tie| tie.is_cut());

        for &id in &layout.inverses {
            let (_, inverse) = layouts.inverse(id);
            if inverse.lower > 0 {
                class.required.push((id, inverse.lower));
            }
        }
        class
    }

    /// Whether its instances are of this entity, or of a subtype.
    pub fn is(&self, entity: &str) -> bool {
        self.declared
            .is_some_and(|(layouts, layout)| layouts.is_a(layout, entity))
    }

    pub fn is_any(&self, entities: &[&str]) -> bool {
        entities.iter().any(|entity| self.is(entity))
    }

    pub fn shape_role(&self) -> Option<ShapeRole> {
        self.declared?.1.shape_role
    }

    pub fn structure_role(&self) -> Option<StructureRole> {
        self.declared?.1.structure_role
    }

    pub fn tie(&self, field: u8) -> Tie {
        let tie = self.ties.get(usize::from(field));
        tie.copied().unwrap_or(Tie::Plain)
    }

    pub fn fields(&self) -> impl Iterator<Item = &'a Field> + use<'a> {
        let layouts = self.declared.into_iter();
        layouts.flat_map(|(_, layout)| layout.fields().map(|(_, field)| field))
    }

    pub fn field(&self, number: u8) -> Option<&'a Field> {
        self.fields().nth(usize::from(number))
    }

    /// The number of the first field with this name, in any case.
    pub fn field_named(&self, name: &str) -> Option<u8> {
        let mut fields = self.fields();
        Some(fields.find(|field| self.is_named(field, name))?.number)
    }

    /// A subtype may rename an attribute, which still means what it did.
    pub fn is_named(&self, field: &Field, name: &str) -> bool {
        let Some((layouts, _)) = self.declared else {
            return false;
        };
        let first = layouts.schema.attribute(field.slot.attribute);
        first.name.eq_ignore_ascii_case(name)
    }

    /// The fewest members that the list in a field may have. One that had any is not left empty.
    pub fn least_size(&self, field: u8) -> usize {
        let (Some((layouts, _)), Some(field)) = (self.declared, self.field(field)) else {
            return 1;
        };
        match layouts.underlying(&field.slot.ty) {
            Type::Aggregate(aggregate) => aggregate.size().0.max(1) as usize,
            _ => 1,
        }
    }

    fn find_supertype(&self, layout: &Layout) -> Option<Supertype> {
        if layout.is_complex {
            return None;
        }
        let &(_, attribute, entity) = SUPERTYPES.iter().find(|(it, ..)| self.is(it))?;
        let field = self.field_named(attribute)?;
        Some(Supertype { entity, field })
    }

    fn find_ties(&self, layouts: &Layouts, layout: &Layout) -> Vec<Tie> {
        // An instance that is a part of the product structure as well is tied as that.
        let listed = TIES.iter().find(|(entity, _)| self.is(entity));
        let is_usage = matches!(layout.structure_role, Some(StructureRole::Usage { .. }));
        let listed = listed.filter(|_| !is_usage).map(|&(_, ties)| ties);

        let mut ties = Vec::new();
        for field in self.fields() {
            let mut named = listed.into_iter().flatten();
            let tie = match named.find(|(name, _)| self.is_named(field, name)) {
                Some((_, Tie::Overridden)) if self.supertype.is_none() => Some(Tie::Needs),
                Some(&(_, tie)) => Some(tie),
                None if is_list_of_instances(layouts, field) => self.tie_of_list(field),
                None => None,
            };
            ties.push(tie);
        }

        // What is about the members of a list is not also about what it gives them.
        let has_subject = listed.is_some() || ties.contains(&Some(Tie::Member));
        let other = if has_subject { Tie::Needs } else { Tie::Plain };
        ties.into_iter().map(|tie| tie.unwrap_or(other)).collect()
    }

    /// Hundreds of entities assign something to a list, and all of them name it alike.
    fn tie_of_list(&self, field: &Field) -> Option<Tie> {
        let is_items = self.is_named(field, "items");
        if self.is_representation && is_items {
            let is_view = self.is_any(VIEWS);
            return Some(if is_view { Tie::Shown } else { Tie::Item });
        }

        let name = field.slot.name.to_ascii_lowercase();
        let is_shared = if self.is_any(&["IFCRELATIONSHIP", "IFCRESOURCELEVELRELATIONSHIP"]) {
            name.starts_with("related")
        } else {
            let is_geometry = self.is_any(&["REPRESENTATION_ITEM", "IFCREPRESENTATION"]);
            !is_geometry && (is_items || name == "products")
        };
        if is_shared { Some(Tie::Member) } else { None }
    }
}

/// Whether a field holds a list whose members may be instances.
fn is_list_of_instances(layouts: &Layouts, field: &Field) -> bool {
    let Type::Aggregate(aggregate) = layouts.underlying(&field.slot.ty) else {
        return false;
    };
    let element = layouts.underlying(&aggregate.element);
    matches!(element, Type::Entity(_) | Type::Defined(_))
}
