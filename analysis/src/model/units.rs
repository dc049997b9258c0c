//! Units: their symbols, and which one a number is in.

use part21_schema::{Type, TypeBody};
use part21_syntax::Id;

use super::climb::{Climb, Step};
use crate::base::wording::excerpt;
use crate::db::Db;
use crate::db::parsed::Parsed;
use crate::layout::layouts::Layouts;

/// The longest name of a unit that is shown.
const MAX_NAME: usize = 30;

/// How many factors of a derived unit are shown.
const MAX_FACTORS: usize = 8;

#[rustfmt::skip]
const PREFIXES: &[(&str, (&str, f64))] = &[
    ("EXA", ("E", 1e18)), ("PETA", ("P", 1e15)), ("TERA", ("T", 1e12)), ("GIGA", ("G", 1e9)),
    ("MEGA", ("M", 1e6)), ("KILO", ("k", 1e3)), ("HECTO", ("h", 1e2)), ("DECA", ("da", 1e1)),
    ("DECI", ("d", 1e-1)), ("CENTI", ("c", 1e-2)), ("MILLI", ("m", 1e-3)), ("MICRO", ("µ", 1e-6)),
    ("NANO", ("n", 1e-9)), ("PICO", ("p", 1e-12)), ("FEMTO", ("f", 1e-15)), ("ATTO", ("a", 1e-18)),
];

#[rustfmt::skip]
const SI_NAMES: &[(&str, &str)] = &[
    ("METRE", "m"), ("SQUARE_METRE", "m²"), ("CUBIC_METRE", "m³"), ("GRAM", "g"), ("SECOND", "s"),
    ("AMPERE", "A"), ("KELVIN", "K"), ("MOLE", "mol"), ("CANDELA", "cd"), ("RADIAN", "rad"),
    ("STERADIAN", "sr"), ("HERTZ", "Hz"), ("NEWTON", "N"), ("PASCAL", "Pa"), ("JOULE", "J"),
    ("WATT", "W"), ("COULOMB", "C"), ("VOLT", "V"), ("FARAD", "F"), ("OHM", "Ω"), ("SIEMENS", "S"),
    ("WEBER", "Wb"), ("TESLA", "T"), ("HENRY", "H"), ("DEGREE_CELSIUS", "°C"), ("LUMEN", "lm"),
    ("LUX", "lx"), ("BECQUEREL", "Bq"), ("GRAY", "Gy"), ("SIEVERT", "Sv"),
];

/// Names that exporters give to units that are defined by a factor.
#[rustfmt::skip]
const COMMON_NAMES: &[(&str, &str)] = &[
    ("MILLIMETRE", "mm"), ("MILLIMETER", "mm"), ("CENTIMETRE", "cm"), ("CENTIMETER", "cm"),
    ("METRE", "m"), ("METER", "m"), ("DEGREES", "degree"),
];

/// What a number measures, as the schemas spell it without `_`: `LENGTH`, `PLANEANGLE`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Dimension(String);

impl Dimension {
    pub fn length() -> Dimension {
        Dimension("LENGTH".to_owned())
    }

    /// What the values of a type such as POSITIVE_LENGTH_MEASURE or IfcAreaMeasure measure.
    pub fn of_type<'a>(layouts: &'a Layouts, mut ty: &'a Type) -> Option<Dimension> {
        // The type that all the others narrow comes last.
        let mut dimension = None;
        while let Type::Defined(id) = ty {
            let declaration = layouts.schema.type_decl(*id);
            let TypeBody::Alias(inner) = &declaration.body else {
                return None;
            };
            let name = declaration.name.replace('_', "");
            if let Some(measured) = name.trim_start_matches("IFC").strip_suffix("MEASURE") {
                dimension = Some(Dimension(measured.to_owned()));
            }
            ty = inner;
        }
        dimension
    }

    fn is_measured_by(&self, unit: &Parsed<'_>) -> bool {
        let wanted = format!("{}UNIT", self.0);
        let mut names = unit
            .layout
            .entities
            .iter()
            .map(|&entity| unit.layouts.name(entity));
        unit.enumeration("UnitType").is_some_and(|it| it == wanted)
            || names.any(|name| name.replace('_', "") == wanted)
    }
}

/// `mm`, `inch` or `kg/m³`; `None` if the instance is no unit.
pub(crate) fn symbol(unit: &Parsed<'_>) -> Option<String> {
    if unit.is_a("DERIVED_UNIT") || unit.is_a("IFCDERIVEDUNIT") {
        return named_symbol(unit).or_else(|| derived_symbol(unit));
    }
    if ["NAMED_UNIT", "IFCNAMEDUNIT", "UNIT"]
        .iter()
        .any(|entity| unit.is_a(entity))
    {
        return named_symbol(unit);
    }
    None
}

/// What an SI prefix such as `MILLI` multiplies by.
pub(crate) fn prefix_factor(prefix: &str) -> Option<f64> {
    look_up(PREFIXES, prefix).map(|(_, factor)| factor)
}

fn look_up<T: Copy>(table: &[(&str, T)], name: &str) -> Option<T> {
    let (_, found) = table
        .iter()
        .find(|(known, _)| known.eq_ignore_ascii_case(name))?;
    Some(*found)
}

fn named_symbol(unit: &Parsed<'_>) -> Option<String> {
    if let Some(name) = unit.enumeration("name") {
        let prefix = match unit.enumeration("prefix") {
            Some(prefix) => look_up(PREFIXES, &prefix)?.0,
            None => "",
        };
        return Some(format!("{prefix}{}", look_up(SI_NAMES, &name)?));
    }

    let name = unit.text("name")?;
    if let Some(symbol) = look_up(COMMON_NAMES, &name) {
        return Some(symbol.to_owned());
    }
    // `INCH` is shouted, while the case of `N` or `MPa` means something.
    let is_shouted = name.len() > 2 && !name.contains(char::is_lowercase);
    if is_shouted {
        return Some(excerpt(&name.to_lowercase(), MAX_NAME));
    }
    Some(excerpt(&name, MAX_NAME))
}

fn derived_symbol(unit: &Parsed<'_>) -> Option<String> {
    let mut above = Vec::new();
    let mut below = Vec::new();
    for element in unit.targets("elements").into_iter().take(MAX_FACTORS) {
        let element = unit.db.parse(element)?;
        let exponent = element.number("exponent")?;
        let power = match exponent.abs() {
            1.0 => String::new(),
            2.0 => "²".to_owned(),
            3.0 => "³".to_owned(),
            other => format!("^{}", short_number(other)),
        };

        let side = if exponent < 0.0 {
            &mut below
        } else {
            &mut above
        };
        side.push(named_symbol(&element.follow("unit")?)? + &power);
    }

    let numerator = if above.is_empty() {
        "1".to_owned()
    } else {
        above.join("·")
    };
    Some(match below.as_slice() {
        [] => numerator,
        [only] => format!("{numerator}/{only}"),
        several => format!("{numerator}/({})", several.join("·")),
    })
}

/// The unit that an instance gives for its own value, as a MEASURE_WITH_UNIT does.
pub(crate) fn unit_of_measure<'a>(measure: &Parsed<'a>) -> Option<Parsed<'a>> {
    ["unit_component", "UnitComponent", "unit"]
        .iter()
        .find_map(|attribute| measure.follow(attribute))
}

/// What is known of the unit of a number.
#[derive(Debug, PartialEq)]
pub(crate) enum Unit {
    /// Its symbol. There are several where shapes with different units share the instance.
    Known(Vec<String>),
    /// It is a position along a surface, in that surface's own parameters.
    Parametric,
    Unknown,
}

/// The unit that an instance names for the numbers in one of its attributes.
fn own_unit<'a>(instance: &Parsed<'a>, attribute: &str) -> Option<Parsed<'a>> {
    match attribute {
        "Eastings" | "Northings" | "OrthogonalHeight" => {
            instance.follow("TargetCRS")?.follow("MapUnit")
        }
        "DefiningValues" => instance.follow("DefiningUnit"),
        "DefinedValues" => instance.follow("DefinedUnit"),
        "EnumerationValues" if instance.is_a("IFCPROPERTY") => {
            unit_of_measure(&instance.follow("EnumerationReference")?)
        }
        // Other numbers beside a unit, such as its exponent, are not in that unit.
        _ if attribute.to_ascii_lowercase().contains("value") => unit_of_measure(instance),
        _ => None,
    }
}

/// The unit of a number in an attribute of `id`. `dimension` is what its type measures, if known.
pub(crate) fn unit_in(db: &Db, id: Id, attribute: &str, dimension: Option<&Dimension>) -> Unit {
    if let Some(own) = db.parse(id).and_then(|it| own_unit(&it, attribute)) {
        return match symbol(&own) {
            Some(symbol) => Unit::Known(vec![symbol]),
            None => Unit::Unknown,
        };
    }
    let Some(dimension) = dimension else {
        return Unit::Unknown;
    };

    let contexts = match project_units(db) {
        Some(assignment) => vec![assignment],
        None => contexts_around(db, id),
    };
    let symbols = symbols_in(db, &contexts, dimension);
    if !symbols.is_empty() {
        return Unit::Known(symbols);
    }

    let mut contexts = contexts.iter().filter_map(|&context| db.parse(context));
    if contexts.any(|context| context.is_a("PARAMETRIC_REPRESENTATION_CONTEXT")) {
        return Unit::Parametric;
    }
    Unit::Unknown
}

/// The symbols of the length units of a file, among its first `max_contexts` contexts.
pub(crate) fn length_units(db: &Db, max_contexts: usize) -> Vec<String> {
    symbols_in(db, &unit_contexts(db, max_contexts), &Dimension::length())
}

/// The symbols of all the units that a file's contexts give, each once.
pub(crate) fn all_units(db: &Db) -> Vec<String> {
    let contexts = unit_contexts(db, usize::MAX);
    distinct(units_of(db, &contexts).filter_map(|unit| symbol(&unit)))
}

/// The first `max` instances that give units to whole shapes, or to the IFC project.
fn unit_contexts(db: &Db, max: usize) -> Vec<Id> {
    if let Some(assignment) = project_units(db) {
        return vec![assignment];
    }
    let contexts = db.instances_of(&["GLOBAL_UNIT_ASSIGNED_CONTEXT"]);
    contexts.take(max).map(|it| it.instance.id).collect()
}

/// In IFC, the one assignment that holds for the whole file.
fn project_units(db: &Db) -> Option<Id> {
    let project = db.instances_of(&["IFCPROJECT"]).next()?;
    db.targets(project.instance.id, "UnitsInContext").next()
}

/// The contexts of the nearest representations that hold an instance.
fn contexts_around(db: &Db, id: Id) -> Vec<Id> {
    let representations = Climb::from(db, id, |instance| {
        if db.is_a(instance, "REPRESENTATION") {
            Step::Found
        } else {
            Step::ToUsers
        }
    });
    let found = representations.found.into_iter();
    found
        .flat_map(|it| db.targets(it, "context_of_items"))
        .collect()
}

fn units_of<'a>(db: &'a Db, contexts: &[Id]) -> impl Iterator<Item = Parsed<'a>> {
    let mut seen = rustc_hash::FxHashSet::default();
    contexts
        .iter()
        .flat_map(|&context| db.targets(context, "units"))
        .filter(move |&unit| seen.insert(unit))
        .filter_map(|unit| db.parse(unit))
}

fn symbols_in(db: &Db, contexts: &[Id], dimension: &Dimension) -> Vec<String> {
    let units = units_of(db, contexts).filter(|unit| dimension.is_measured_by(unit));
    distinct(units.filter_map(|unit| symbol(&unit)))
}

/// Each once, in the order in which they first come.
fn distinct(symbols: impl Iterator<Item = String>) -> Vec<String> {
    let mut seen = rustc_hash::FxHashSet::default();
    symbols
        .filter(|symbol| seen.insert(symbol.clone()))
        .collect()
}

/// A number with at most six significant digits, as people write it: `1.5`, `0`, `1e-7`.
pub(crate) fn short_number(number: f64) -> String {
    const PLAIN: std::ops::Range<f64> = 1e-4..1e9;
    let rounded: f64 = format!("{number:.5e}").parse().unwrap_or(number);
    if rounded == 0.0 {
        "0".to_owned()
    } else if PLAIN.contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}
