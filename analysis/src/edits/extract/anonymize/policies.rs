//! What may stay of the text or the numbers in each attribute.

use std::sync::LazyLock;

use part21_schema::{Builtin, Type, TypeBody, Width};
use part21_syntax::Statement;

use crate::edits::extract::ties::Class;
use crate::layout::layouts::{Field, Layouts};

/// A type may be an aggregate of itself, so the search for its element must end somewhere.
const MAX_NESTING: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::edits::extract) enum Treatment {
    /// What a product, a person or an organization is called. It is always replaced.
    Name,
    /// Always replaced too.
    Private,
    /// Free text, in which STEP's standard strings stay unless something is called so.
    Free,
    /// STEP's standard strings stay.
    Convention,
    /// The standard names of categories stay.
    Category,
    /// The names of units stay.
    Unit,
    /// A few letters or digits stay, such as a datum's `A`, a fit's `H7` or `EUR`.
    Code,
    /// IFC's standard strings stay.
    IfcConvention,
    /// The names of IFC's standard sets of properties and quantities stay.
    PropertySet,
    GlobalId,
    /// Any string becomes this one.
    Text(&'static str),
    /// Any number becomes this one.
    Number(u16),
}

use Treatment::*;

/// What becomes of the values in one place.
#[derive(Clone, Copy)]
pub(in crate::edits::extract) struct Policy {
    pub treatment: Treatment,
    /// What a replacement that is first needed here starts with.
    pub word: &'static str,
    pub width: Option<Width>,
}

impl Policy {
    /// In an anchor or a reference.
    pub const FRAME: Policy = Policy::new(Private, "anchor");
    /// The name of a section.
    pub const SECTION: Policy = Policy::new(Private, "section");
    /// In an entity that no known schema has.
    pub const UNKNOWN: Policy = Policy::new(Private, "text");

    const fn new(treatment: Treatment, word: &'static str) -> Policy {
        Policy {
            treatment,
            word,
            width: None,
        }
    }

    pub fn is_name(self) -> bool {
        self.treatment == Name
    }

    /// The policy for a value of this type, in the same place.
    pub fn in_type(self, name: &str) -> Policy {
        match TYPES.iter().find(|(ty, _)| ty.eq_ignore_ascii_case(name)) {
            Some(&(_, treatment)) => Policy { treatment, ..self },
            None => self,
        }
    }
}

/// The types whose values have a form to keep.
const TYPES: &[(&str, Treatment)] = &[
    ("IFCGLOBALLYUNIQUEID", GlobalId),
    ("IFCDATE", Text("1970-01-01")),
    ("IFCDATETIME", Text("1970-01-01T00:00:00")),
    ("IFCTIME", Text("00:00:00")),
    ("IFCDURATION", Text("P1D")),
    ("IFCTIMESTAMP", Number(0)),
    ("IFCBOXALIGNMENT", IfcConvention),
    ("IFCFONTSTYLE", IfcConvention),
    ("IFCFONTVARIANT", IfcConvention),
    ("IFCFONTWEIGHT", IfcConvention),
    ("IFCTEXTALIGNMENT", IfcConvention),
    ("IFCTEXTDECORATION", IfcConvention),
    ("IFCTEXTTRANSFORMATION", IfcConvention),
];

/// The numbers that say when something was done, or where on earth it is, in any entity. The names
/// are without their underscores, which IFC does not write.
const NUMBERS: &[(&str, u16)] = &[
    ("yearcomponent", 1970),
    ("monthcomponent", 1),
    ("weekcomponent", 1),
    ("daycomponent", 1),
    ("hourcomponent", 0),
    ("minutecomponent", 0),
    ("secondcomponent", 0),
    ("houroffset", 0),
    ("minuteoffset", 0),
    ("reflatitude", 0),
    ("reflongitude", 0),
    ("refelevation", 0),
    ("eastings", 0),
    ("northings", 0),
    ("orthogonalheight", 0),
    ("firstcoordinate", 0),
    ("secondcoordinate", 0),
];

/// Stands for every attribute of an entity.
const ALL: &[&str] = &[];

/// The first row that fits an attribute counts.
#[rustfmt::skip]
const ATTRIBUTES: &[(&str, &[&str], Treatment, &str)] = &[
    ("PRODUCT", &["id", "name"], Name, "product"),
    ("PRODUCT", ALL, Private, "text"),
    ("PRODUCT_DEFINITION_FORMATION", &["id"], Private, "version"),
    ("PRODUCT_VERSION", &["id"], Private, "version"),
    ("PRODUCT_CONCEPT", ALL, Private, "concept"),
    ("CONFIGURATION_ITEM", ALL, Private, "configuration"),
    ("PERSON", ALL, Name, "person"),
    ("ORGANIZATION", &["id", "name"], Name, "organization"),
    ("ORGANIZATION", ALL, Private, "text"),
    ("ORGANIZATIONAL_PROJECT", ALL, Private, "project"),
    ("ADDRESS", ALL, Private, "address"),
    ("CONTRACT", ALL, Private, "contract"),
    ("DOCUMENT_FILE", &["id"], Private, "file"),
    ("DOCUMENT", &["id", "name"], Private, "document"),
    ("IDENTIFICATION_ASSIGNMENT", &["assigned_id", "identifier"], Private, "id"),
    ("MATERIAL_DESIGNATION", ALL, Private, "material"),
    ("PRESENTATION_LAYER_ASSIGNMENT", ALL, Private, "layer"),
    ("TEXT_LITERAL", &["literal"], Private, "text"),
    ("ASSEMBLY_COMPONENT_USAGE", &["id", "reference_designator"], Private, "usage"),
    ("SOLID_MODEL", &["name"], Private, "solid"),

    ("PRODUCT_CATEGORY", &["name"], Category, "category"),
    ("APPLICATION_CONTEXT", ALL, Convention, "context"),
    ("APPLICATION_PROTOCOL_DEFINITION", ALL, Convention, "protocol"),
    ("PRODUCT_CONTEXT", &["discipline_type"], Convention, "context"),
    ("PRODUCT_DEFINITION_CONTEXT", ALL, Convention, "context"),
    ("APPROVAL_STATUS", ALL, Convention, "status"),
    ("SECURITY_CLASSIFICATION_LEVEL", ALL, Convention, "level"),
    ("DOCUMENT_TYPE", ALL, Convention, "type"),
    ("DOCUMENT_REPRESENTATION_TYPE", ALL, Convention, "type"),
    ("PRE_DEFINED_ITEM", ALL, Convention, "name"),
    ("EXTERNAL_CLASS", &["name"], Convention, "class"),
    ("NAMED_UNIT", ALL, Unit, "unit"),
    ("UNIT", &["name"], Unit, "unit"),
    ("NAME_ATTRIBUTE", ALL, Unit, "name"),
    ("DATUM", &["identification"], Code, "datum"),
    ("DATUM_TARGET", &["target_id"], Code, "target"),
    ("LIMITS_AND_FITS", &["form_variance", "zone_variance", "grade"], Code, "fit"),
    ("LANGUAGE", &["name", "language_code", "country_code"], Code, "language"),

    ("IFCPERSON", ALL, Private, "person"),
    ("IFCORGANIZATION", ALL, Private, "organization"),
    ("IFCAPPLICATION", ALL, Private, "application"),
    ("IFCADDRESS", ALL, Private, "address"),
    ("IFCMATERIAL", &["Name"], Private, "material"),
    ("IFCPRESENTATIONLAYERASSIGNMENT", ALL, Private, "layer"),
    ("IFCREPRESENTATIONCONTEXT", ALL, IfcConvention, "context"),
    ("IFCREPRESENTATION", ALL, IfcConvention, "representation"),
    ("IFCPREDEFINEDITEM", ALL, IfcConvention, "name"),
    ("IFCSURFACETEXTURE", &["Mode", "RasterFormat"], IfcConvention, "mode"),
    ("IFCOPENINGELEMENT", &["ObjectType"], IfcConvention, "type"),
    ("IFCRELSPACEBOUNDARY", &["Name", "Description"], IfcConvention, "boundary"),
    ("IFCDRAUGHTINGCALLOUTRELATIONSHIP", &["Name"], IfcConvention, "name"),
    ("IFCPROPERTYSETDEFINITION", &["Name"], PropertySet, "set"),
    ("IFCEXTENDEDPROPERTIES", &["Name"], PropertySet, "set"),
    ("IFCPROPERTY", &["Name", "EnumerationValues"], IfcConvention, "property"),
    ("IFCPROPERTYENUMERATION", ALL, IfcConvention, "property"),
    ("IFCPHYSICALQUANTITY", &["Name"], IfcConvention, "quantity"),
    ("IFCNAMEDUNIT", ALL, Unit, "unit"),
    ("IFCMONETARYUNIT", ALL, Code, "currency"),
];

/// The policy of each field, for an entity of IFC that the file's schema lacks. Its dates and
/// positions are numbers, which would otherwise stay.
pub(super) fn of_ifc_entity(statement: Statement<'_>) -> Vec<Policy> {
    static NEWEST: LazyLock<Layouts> = LazyLock::new(|| Layouts::new(Builtin::Ifc4x3.schema()));
    static OLDEST: LazyLock<Layouts> = LazyLock::new(|| Layouts::new(Builtin::Ifc2x3.schema()));

    for layouts in [&NEWEST, &OLDEST] {
        if let Some(layout) = layouts.layout_of(statement) {
            return of(&Class::new(layouts, layout));
        }
    }
    Vec::new()
}

/// The policy of each field.
pub(super) fn of(class: &Class<'_>) -> Vec<Policy> {
    let Some((layouts, layout)) = class.declared else {
        return Vec::new();
    };
    let entity = layouts.name(layout.parts[0].entity);

    let mut policies = Vec::new();
    for field in class.fields() {
        let policy = by_name(class, entity, field);
        policies.push(by_type(layouts, &field.slot.ty, policy));
    }
    policies
}

fn by_name(class: &Class<'_>, entity: &str, field: &Field) -> Policy {
    let name = field.slot.name.to_ascii_lowercase().replace('_', "");
    if let Some(&(_, number)) = NUMBERS.iter().find(|(it, _)| *it == name) {
        return Policy::new(Number(number), "text");
    }

    for &(entity, attributes, treatment, word) in ATTRIBUTES {
        let mut named = attributes.iter();
        if class.is(entity) && (attributes.is_empty() || named.any(|it| class.is_named(field, it)))
        {
            return Policy::new(treatment, word);
        }
    }

    let word = if name == "name" { "name" } else { "text" };
    if entity.starts_with("IFC") {
        Policy::new(Private, word)
    } else if entity.ends_with("_ROLE") && name != "description" {
        Policy::new(Convention, "role")
    } else {
        Policy::new(Free, word)
    }
}

fn by_type<'a>(layouts: &'a Layouts, mut ty: &'a Type, mut policy: Policy) -> Policy {
    for _ in 0..MAX_NESTING {
        match ty {
            Type::String(width) => {
                return Policy {
                    width: *width,
                    ..policy
                };
            }
            Type::Aggregate(aggregate) => ty = &aggregate.element,
            Type::Defined(id) => {
                let declaration = layouts.schema.type_decl(*id);
                policy = policy.in_type(&declaration.name);
                let TypeBody::Alias(inner) = &declaration.body else {
                    break;
                };
                ty = inner;
            }
            _ => break,
        }
    }
    policy
}
