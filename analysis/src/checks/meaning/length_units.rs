//! `unit-missing`.

use part21_syntax::Id;
use rustc_hash::FxHashSet;

use super::File;
use super::factors::{self, Measured};
use crate::base::code::Code;
use crate::base::finding::{Finding, Target};
use crate::base::same_rules;
use crate::base::wording::series;
use crate::db::Db;
use crate::db::node::Node;
use crate::model::units::symbol;

const MAX_NAMED: usize = 3;

/// One finding for each context, however many shapes have it.
pub(super) fn check(file: &File<'_>) -> Vec<Finding> {
    let db = file.db;
    let mut seen = FxHashSet::default();
    let mut findings = Vec::new();

    for &shape in &file.census.representations {
        if db.is_a(shape.instance, "SHAPE_REPRESENTATION")
            && let Some(context) = db.follow(shape, "context_of_items")
            && db.can_judge(shape)
            && !is_stand_in(db, shape, context)
            && seen.insert(context.id())
        {
            findings.extend(check_context(db, context));
        }
    }
    findings
}

/// Product data describes a model that is elsewhere by its axes alone, and gives those no units.
fn is_stand_in(db: &Db, shape: Node<'_>, context: Node<'_>) -> bool {
    let has_no_size = |id: Id| {
        let item = db.any_node(id).map(|item| item.instance);
        item.is_none_or(|item| db.is_a(item, "PLACEMENT") || db.is_a(item, "MAPPED_ITEM"))
    };
    !db.is_a(context.instance, "GLOBAL_UNIT_ASSIGNED_CONTEXT")
        && shape.targets("items").all(has_no_size)
}

/// The clues are the length units, where there are several.
fn check_context(db: &Db, context: Node<'_>) -> Option<Finding> {
    let mut units: Vec<Id> = context.targets("units").collect();
    units.sort_unstable();
    units.dedup();

    let mut lengths = Vec::new();
    for &id in &units {
        if is_length(db, db.node(id)?)? {
            lengths.push(id);
        }
    }
    if lengths.len() == 1 {
        return None;
    }

    let parsed = db.parse(context.id())?;
    let has_list = parsed.is_a("GLOBAL_UNIT_ASSIGNED_CONTEXT");
    let is_spatial = parsed.number("coordinate_space_dimension")? == 3.0
        && !parsed.is_a("PARAMETRIC_REPRESENTATION_CONTEXT");
    // A `$` in place of the list has its own finding.
    if !is_spatial || (has_list && units.is_empty()) {
        return None;
    }

    let mut finding = context.finding(Code::UnitMissing, message(db, &lengths));
    for &unit in lengths.iter().take(MAX_NAMED) {
        finding = finding.related_to(Target::Instance(unit), "a length unit");
    }
    if has_list {
        finding = finding.in_place_of(&same_rules::LENGTH_UNIT);
    }
    Some(finding.with_clues(None, lengths))
}

/// `None` if it is no unit at all.
fn is_length(db: &Db, unit: Node<'_>) -> Option<bool> {
    let is_a = |entity| db.is_a(unit.instance, entity);
    if is_a("LENGTH_UNIT") {
        return Some(true);
    }
    if is_a("PLANE_ANGLE_UNIT") || is_a("SOLID_ANGLE_UNIT") || is_a("DERIVED_UNIT") {
        return Some(false);
    }
    if !is_a("NAMED_UNIT") {
        return None;
    }

    // Readers know the metre even where it is not written as a LENGTH_UNIT.
    let is_other_kind = is_a("AREA_UNIT") || is_a("VOLUME_UNIT");
    let size = factors::size_of(db, unit.id());
    Some(!is_other_kind && size.is_some_and(|size| size.measured == Measured::Length))
}

fn message(db: &Db, lengths: &[Id]) -> String {
    if lengths.is_empty() {
        return "the context of the shape gives no length unit; \
            readers guess one, mostly millimetres or metres, so the size may come out wrong"
            .to_owned();
    }

    let symbol_of = |&id: &Id| {
        let symbol = db.parse(id).and_then(|unit| symbol(&unit));
        symbol.unwrap_or_else(|| id.to_string())
    };
    let symbols: Vec<String> = lengths.iter().map(symbol_of).collect();
    if symbols.iter().all(|it| *it == symbols[0]) {
        return format!(
            "the context of the shape gives its length unit, {}, more than once; \
             the size is clear, but strict readers want just one",
            symbols[0]
        );
    }

    format!(
        "the context of the shape gives {} length units, {}; \
         readers pick one, so the size may come out wrong",
        lengths.len(),
        series(symbols, "and", MAX_NAMED)
    )
}
