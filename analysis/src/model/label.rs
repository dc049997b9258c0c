//! What a person would call an instance. Every list, tree, hover and message uses the same label.

use std::fmt;

use part21_syntax::{Id, Value};

use super::identity::{self, Identity};
use super::units::{self, short_number};
use crate::base::wording::{excerpt, quoted, series};
use crate::db::Db;
use crate::db::parsed::{Parsed, meaningful_text};
use crate::glossary::display_name;
use crate::layout::layouts::{Layout, Layouts};
use crate::layout::structure::StructureRole;

/// How many references a label follows, one after the other. It also ends any cycle of them.
const MAX_STEPS: usize = 6;

/// How many entities of a complex instance are named.
const MAX_ENTITIES: usize = 4;

/// The longest name of an unknown entity that is shown.
const MAX_ENTITY_NAME: usize = 80;

/// Names that exporters give to every item of a kind, in lower case.
#[rustfmt::skip]
const STOCK_NAMES: &[&str] = &[
    "none", "color", "colour", "overriding color", "placement", "line direction", "srr",
];

/// Entities that are best known by what one of their attributes refers to.
const KNOWN_BY: &[(&str, &str, Joint)] = &[
    ("PRODUCT_DEFINITION_SHAPE", "definition", Joint::Of),
    (
        "PROPERTY_DEFINITION_REPRESENTATION",
        "definition",
        Joint::Of,
    ),
    (
        "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION",
        "represented_product_relation",
        Joint::Of,
    ),
    ("PRODUCT_DEFINITION_OCCURRENCE", "definition", Joint::Of),
    ("VERTEX_POINT", "vertex_geometry", Joint::At),
    ("PLACEMENT", "location", Joint::At),
    ("IFCPLACEMENT", "Location", Joint::At),
    ("IFCLOCALPLACEMENT", "RelativePlacement", Joint::At),
    ("PERSON_AND_ORGANIZATION", "the_person", Joint::Of),
    ("IFCPERSONANDORGANIZATION", "ThePerson", Joint::Of),
    ("DATE_AND_TIME", "date_component", Joint::None),
    ("APPROVAL", "status", Joint::None),
    ("SECURITY_CLASSIFICATION", "security_level", Joint::None),
];

/// An instance in a few words: `PRODUCT_DEFINITION of 'piston' (P-110, A)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    entity: String,
    detail: Option<Detail>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Detail {
    joint: Joint,
    text: String,
}

/// The word between the entity and the detail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Joint {
    None,
    Of,
    At,
}

impl Label {
    /// The entity, or the most specific ones of a complex instance; for IFC, in its usual case.
    pub fn entity(&self) -> &str {
        &self.entity
    }

    /// What tells the instance from its like: `'piston' (P-110, A)`, `(0, 0, 1)` or `mm`.
    pub fn detail(&self) -> Option<&str> {
        Some(&self.detail.as_ref()?.text)
    }

    /// All that follows the entity: `of 'piston' (P-110, A)`.
    pub fn phrase(&self) -> Option<String> {
        let Detail { joint, text } = self.detail.as_ref()?;
        Some(match joint {
            Joint::None => text.clone(),
            Joint::Of => format!("of {text}"),
            Joint::At => format!("at {text}"),
        })
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.entity)?;
        match self.phrase() {
            Some(phrase) => write!(f, " {phrase}"),
            None => Ok(()),
        }
    }
}

impl Detail {
    fn plain(text: String) -> Detail {
        Detail {
            joint: Joint::None,
            text,
        }
    }

    fn of(text: String) -> Detail {
        Detail {
            joint: Joint::Of,
            text,
        }
    }
}

/// The label of the first definition of `id`.
pub(crate) fn label(db: &Db, id: Id) -> Option<Label> {
    match db.parse(id) {
        Some(instance) => Some(Label {
            entity: layout_name(instance.layouts, instance.layout),
            detail: detail(&instance, MAX_STEPS),
        }),
        None => Some(Label {
            entity: entity_name(db, id)?,
            detail: first_text_of_unknown(db, id),
        }),
    }
}

/// The entity of an instance, as its schema or else its text has it.
pub(crate) fn entity_name(db: &Db, id: Id) -> Option<String> {
    let located = db.instance(id)?;
    if let Some((layouts, layout)) = db.declared(located.instance) {
        return Some(layout_name(layouts, layout));
    }

    let owned = db.read(id)?;
    let names = owned.get().records().map(|record| {
        excerpt(
            &record.keyword().text().to_ascii_uppercase(),
            MAX_ENTITY_NAME,
        )
    });
    match series(names, "and", MAX_ENTITIES) {
        names if names.is_empty() => Some("instance".to_owned()),
        names => Some(names),
    }
}

/// The entity of a layout; for a complex one, its most specific entities.
fn layout_name(layouts: &Layouts, layout: &Layout) -> String {
    match layout.parts.as_slice() {
        [only] => display_name(&layouts.schema, only.entity).to_string(),
        _ => layouts.describe(layout),
    }
}

fn first_text_of_unknown(db: &Db, id: Id) -> Option<Detail> {
    if db.own_layout(db.instance(id)?.instance).is_some() {
        return None;
    }
    let owned = db.read(id)?;
    let text = owned
        .get()
        .records()
        .flat_map(Value::parameters)
        .find_map(meaningful_text)?;
    Some(Detail::plain(quoted(&text)))
}

/// `steps` is how many more references may be followed.
fn detail(instance: &Parsed<'_>, steps: usize) -> Option<Detail> {
    let steps = steps.checked_sub(1)?;
    if let Some(role) = instance.layout.structure_role
        && let Some(detail) = in_structure(instance, role, steps)
    {
        return Some(detail);
    }

    let value = coordinates(instance)
        .or_else(|| units::symbol(instance))
        .or_else(|| unit_list(instance))
        .or_else(|| measure(instance))
        .or_else(|| date(instance))
        .or_else(|| person(instance));
    if let Some(value) = value {
        return Some(Detail::plain(value));
    }

    let known_by = KNOWN_BY.iter().find(|(entity, ..)| instance.is_a(entity));
    match known_by {
        // A shape's own name is the exporter's boilerplate, while a placement's is its writer's.
        Some(&(_, attribute, joint)) if joint != Joint::At || own_name(instance).is_none() => {
            let text = detail(&instance.follow(attribute)?, steps)?.text;
            Some(Detail { joint, text })
        }
        _ => match own_name(instance) {
            Some(name) => Some(Detail::plain(quoted(&name))),
            None => shape_owner(instance, steps),
        },
    }
}

fn in_structure(instance: &Parsed<'_>, role: StructureRole, steps: usize) -> Option<Detail> {
    let db = instance.db;
    let target = |instance: &Parsed<'_>, attribute| {
        instance.layout.value(instance.statement(), attribute)?.id()
    };

    match role {
        StructureRole::Product | StructureRole::Object => Some(Detail::plain(
            Identity::read(db, instance.id, None).describe()?,
        )),
        StructureRole::Version { product } => {
            let identity = Identity::read(db, target(instance, product)?, Some(instance.id));
            Some(Detail::of(identity.describe()?))
        }
        StructureRole::Definition { version } => {
            let version = db.parse(target(instance, version)?)?;
            let is_version = matches!(
                version.layout.structure_role,
                Some(StructureRole::Version { .. })
            );
            detail(&version, steps).filter(|_| is_version)
        }
        StructureRole::Usage {
            parent, children, ..
        } => {
            let parent = detail(&db.parse(target(instance, parent)?)?, steps)?.text;
            match target(instance, children) {
                Some(child) => {
                    let child = detail(&db.parse(child)?, steps)?.text;
                    Some(Detail::of(format!("{child} in {parent}")))
                }
                None => Some(Detail::of(parent)),
            }
        }
        StructureRole::Occurrence { .. } => None,
    }
}

/// `(0, 0, 1)` for a point or a direction.
fn coordinates(instance: &Parsed<'_>) -> Option<String> {
    const DIMENSIONS: usize = 3;
    let list = ["coordinates", "direction_ratios", "DirectionRatios"]
        .iter()
        .find_map(|attribute| instance.value(attribute))?;

    let numbers: Option<Vec<f64>> = list
        .items()
        .take(DIMENSIONS + 1)
        .map(Value::number)
        .collect();
    let numbers = numbers.filter(|numbers| (1..=DIMENSIONS).contains(&numbers.len()))?;
    let numbers: Vec<String> = numbers.into_iter().map(short_number).collect();
    Some(format!("({})", numbers.join(", ")))
}

/// A shape without a name is known by the product that it is given to.
fn shape_owner(instance: &Parsed<'_>, steps: usize) -> Option<Detail> {
    if !instance.is_a("SHAPE_REPRESENTATION") {
        return None;
    }
    let db = instance.db;
    let shape = [instance.id];
    let mut users = db.links_to(&shape).map(|link| link.user);
    let giver = users.find(|user| db.is_a(user, "SHAPE_DEFINITION_REPRESENTATION"))?;
    detail(&db.parse(giver.id)?, steps)
}

/// `mm, rad, sr` for a context that gives units.
fn unit_list(instance: &Parsed<'_>) -> Option<String> {
    const MAX_UNITS: usize = 4;
    let units = instance.targets("units").into_iter().take(MAX_UNITS);
    let symbols: Vec<String> = units
        .filter_map(|unit| units::symbol(&instance.db.parse(unit)?))
        .collect();
    if symbols.is_empty() {
        return None;
    }
    Some(symbols.join(", "))
}

/// `25.4 mm`
fn measure(instance: &Parsed<'_>) -> Option<String> {
    let amount = instance
        .number("value_component")
        .or_else(|| instance.number("ValueComponent"))?;
    let symbol = units::symbol(&units::unit_of_measure(instance)?)?;
    Some(format!("{} {symbol}", short_number(amount)))
}

/// `2024-01-31`
fn date(instance: &Parsed<'_>) -> Option<String> {
    let year = instance.number("year_component")?;
    let month = instance.number("month_component")?;
    let day = instance.number("day_component")?;

    let [year, month, day] = [year, month, day].map(short_number);
    Some(format!("{year}-{month:0>2}-{day:0>2}"))
}

fn person(instance: &Parsed<'_>) -> Option<String> {
    let names: Vec<String> = ["first_name", "GivenName", "last_name", "FamilyName"]
        .iter()
        .filter_map(|attribute| instance.text(attribute))
        .collect();
    if names.is_empty() {
        return None;
    }
    Some(quoted(&names.join(" ")))
}

/// Its name, or else its id, or else the first text that it has.
fn own_name(instance: &Parsed<'_>) -> Option<String> {
    if instance.value("GlobalId").is_some() {
        return instance.text("Name");
    }
    if has_stock_name(instance) {
        return None;
    }

    identity::name(instance)
        .or_else(|| identity::identifier(instance))
        .or_else(|| instance.text("ApplicationFullName"))
        .or_else(|| {
            let mut values = instance.statement().records().flat_map(Value::parameters);
            values.find_map(meaningful_text)
        })
}

/// Whether a piece of geometry or style has a name that does not tell it from its like, as in
/// `#17=VERTEX_POINT('#17',…)` or `LINE('Line',…)`.
fn has_stock_name(instance: &Parsed<'_>) -> bool {
    const NAMED_BY_EXPORTERS: [&str; 4] = [
        "REPRESENTATION_ITEM",
        "REPRESENTATION",
        "REPRESENTATION_RELATIONSHIP",
        "COLOUR_RGB",
    ];
    let Some(name) = instance.text("name") else {
        return false;
    };
    if !NAMED_BY_EXPORTERS.iter().any(|it| instance.is_a(it)) {
        return false;
    }

    let name = name.to_ascii_lowercase();
    let as_entity = name.replace(' ', "_").to_ascii_uppercase();
    STOCK_NAMES.contains(&name.as_str())
        || instance.is_a(&as_entity)
        || (name.starts_with('#') && Id::parse(&name).is_some())
        || name.starts_with("generated ")
        || name.ends_with(" axis2p3d")
}
