//! `unit-factor`.

use std::f64::consts::PI;

use part21_syntax::Id;

use super::{File, map_all};
use crate::base::code::Code;
use crate::base::finding::{Finding, Target};
use crate::base::wording::quoted;
use crate::db::Db;
use crate::db::node::Node;
use crate::db::parsed::Parsed;
use crate::model::units::{prefix_factor, short_number, symbol};

/// Exporters round a degree to as few as four digits.
const TOLERANCE: f64 = 1e-3;

/// How many units may be defined one by the other. It also ends any cycle of them.
const MAX_STEPS: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Measured {
    Length,
    Angle,
}

/// A unit in metres or in radians.
#[derive(Clone, Copy)]
pub(super) struct Size {
    pub measured: Measured,
    amount: f64,
}

/// A unit whose name says how large it is.
struct Known {
    names: &'static [&'static str],
    in_words: &'static str,
    measured: Measured,
    amount: f64,
}

const KNOWN: [Known; 3] = [
    Known {
        names: &["inch", "inches", "in"],
        in_words: "an inch",
        measured: Measured::Length,
        amount: 0.0254,
    },
    Known {
        names: &["foot", "feet", "ft"],
        in_words: "a foot",
        measured: Measured::Length,
        amount: 0.3048,
    },
    Known {
        names: &["degree", "degrees", "deg"],
        in_words: "a degree",
        measured: Measured::Angle,
        amount: PI / 180.0,
    },
];

pub(super) fn check(file: &File<'_>) -> Vec<Finding> {
    let (db, units) = (file.db, &file.census.converted_units);
    let findings = map_all(db, file.cancel, units, |&unit| check_unit(db, unit));
    findings.into_iter().flatten().collect()
}

/// The clues are the right factor as a real, and the measure that has the wrong one.
fn check_unit(db: &Db, node: Node<'_>) -> Option<Finding> {
    let unit = read(db, node.id())?;
    let known = known(&unit)?;
    let reference = node.attribute("conversion_factor").next()?;
    let measure = read(db, reference.target)?;
    let base = measure.follow("unit_component")?;
    let base_size = size_of(db, base.id).filter(|size| size.measured == known.measured)?;

    let given = measure.number("value_component")?;
    let right = known.amount / base_size.amount;
    if !right.is_normal() || (given / right - 1.0).abs() <= TOLERANCE {
        return None;
    }

    let symbol = symbol(&base)?;
    let message = format!(
        "the unit {} is defined as {} {symbol}, but {} is {} {symbol}; \
         readers that go by the factor get every {} wrong",
        quoted(&unit.text("name")?),
        short_number(given),
        known.in_words,
        short_number(right),
        match known.measured {
            Measured::Length => "length",
            Measured::Angle => "angle",
        }
    );
    let finding = node
        .finding_at(reference.span(), Code::UnitFactor, message)
        .related_to(Target::Instance(measure.id), "the factor")
        .grouped(&measure.id.to_string());

    // Where a unit is defined by itself, it is the reference that is wrong and not the number.
    if base.id == unit.id {
        return Some(finding);
    }
    Some(finding.with_clues(Some(&as_real(right)), [measure.id]))
}

fn read(db: &Db, id: Id) -> Option<Parsed<'_>> {
    db.parse(db.node(id)?.id())
}

fn known(unit: &Parsed<'_>) -> Option<&'static Known> {
    let name = unit.text("name")?.trim().to_ascii_lowercase();
    KNOWN.iter().find(|it| it.names.contains(&name.as_str()))
}

/// An inch counts as what it should be, so that a foot of twelve wrong inches is no second fault.
pub(super) fn size_of(db: &Db, mut id: Id) -> Option<Size> {
    let mut factor = 1.0;
    for _ in 0..MAX_STEPS {
        let unit = read(db, id)?;
        let (measured, amount) = if let Some(name) = unit.enumeration("name") {
            let prefix = unit.enumeration("prefix");
            let amount = prefix.map_or(Some(1.0), |prefix| prefix_factor(&prefix))?;
            match name.as_str() {
                "METRE" => (Measured::Length, amount),
                "RADIAN" => (Measured::Angle, amount),
                _ => return None,
            }
        } else if let Some(known) = known(&unit) {
            (known.measured, known.amount)
        } else {
            let measure = read(db, unit.value("conversion_factor")?.id()?)?;
            factor *= measure.number("value_component")?;
            id = measure.value("unit_component")?.id()?;
            continue;
        };

        let amount = amount * factor;
        return Some(Size { measured, amount });
    }
    None
}

/// A number as Part 21 writes a real, without the noise of a division in its last digits.
fn as_real(number: f64) -> String {
    let rounded: f64 = format!("{number:.14e}").parse().unwrap_or(number);
    let text = rounded.to_string();
    if text.contains('.') { text } else { text + "." }
}
