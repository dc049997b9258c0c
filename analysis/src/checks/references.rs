//! The checks of one block that look at others: ids, references, INVERSE bounds and UNIQUE rules.

use part21_schema::{EntityId, Type};
use part21_syntax::Placed;

use crate::base::code::Code;
use crate::base::finding::{Finding, Repair, Target};
use crate::base::wording::{count, series, with_article};
use crate::db::Db;
use crate::db::index::Place;
use crate::facts::{Facts, Instance, Reference, UniqueKey};
use crate::layout::layouts::{Expected, InverseId, Kind, Layout, Layouts};

/// The spans of the findings are relative to the block.
pub(crate) fn check(db: &Db, placed: &Placed<Facts>) -> Vec<Finding> {
    let (facts, index, layouts) = (placed.facts(), &db.index, db.layouts());
    let is_at = |place: Option<Place>, position: u16| {
        place.is_some_and(|place| place.slot == placed.slot && place.index == position)
    };
    let mut findings = Vec::new();
    let mut against_schema = Vec::new();
    for (instance, position) in facts.instances.iter().zip(0..=u16::MAX) {
        if !index.ids.later(instance.id.0).is_empty() {
            findings.extend(
                (!is_at(index.ids.first(instance.id.0), position)).then(|| duplicate(instance)),
            );
        } else if let Some((layouts, layout)) = layouts
            .zip(db.layout(instance))
            .filter(|_| instance.is_trusted())
        {
            against_schema.extend(
                layout
                    .inverses
                    .iter()
                    .filter_map(|&inverse| check_inverse(db, layouts, instance, inverse)),
            );
        }
    }
    for reference in &facts.references {
        match (index.kind(reference.target), layouts) {
            (None, _) => findings.push(undefined(facts, reference)),
            (Some(kind), Some(layouts))
                if kind != Kind::OPAQUE && reference.expected != Expected::ANY =>
            {
                let wanted = layouts.expected_type(reference.expected);
                if let Some(found) = layouts
                    .layout(kind)
                    .filter(|found| !layouts.accepts(&wanted, found))
                {
                    against_schema.push(wrong_type(layouts, facts, reference, &wanted, found));
                }
            }
            _ => {}
        }
    }
    for key in facts
        .uniques
        .iter()
        .filter(|key| !index.uniques.later(key.hash).is_empty())
    {
        let first = index.uniques.first(key.hash);
        if !is_at(first, key.instance) {
            against_schema.extend(first.and_then(|first| not_unique(db, facts, key, first)));
        }
    }
    findings.extend(
        against_schema
            .into_iter()
            .map(|finding| db.dialect.soften(finding)),
    );
    findings
}

#[cold]
fn duplicate(instance: &Instance) -> Finding {
    Finding::new(
        Code::DuplicateId,
        instance.name(),
        format!("{} is already defined", instance.id),
    )
    .inside(Some(instance.id))
    .related_to(Target::Instance(instance.id), "first defined here")
    .repaired_by(Repair::FreeId)
}

#[cold]
fn undefined(facts: &Facts, reference: &Reference) -> Finding {
    Finding::new(
        Code::UndefinedReference,
        reference.span(),
        format!("{} is not defined", reference.target),
    )
    .inside(facts.owner(reference.span().start).map(|owner| owner.id))
    .repaired_by(Repair::Create(reference.target))
}

#[cold]
fn wrong_type(
    layouts: &Layouts,
    facts: &Facts,
    reference: &Reference,
    wanted: &Type,
    found: &Layout,
) -> Finding {
    let owner = facts.owner(reference.span().start);
    let layout = owner
        .and_then(|owner| layouts.layout(owner.kind))
        .filter(|_| reference.field != Reference::NO_FIELD);
    let subject = match layout.and_then(|layout| layout.fields().nth(reference.field.into())) {
        Some((part, field)) => format!("{}.{}", layouts.name(part.entity), field.slot.name),
        None => "this parameter".to_owned(),
    };
    let mut expects = with_article(&layouts.schema.describe(wanted));
    if let Type::Defined(id) = wanted
        && let Some(select) = layouts.schema.select(*id)
    {
        expects = format!(
            "{expects} ({})",
            series(
                select.entities.iter().map(|&entity| layouts.name(entity)),
                "or",
                4
            )
        );
    }
    let (target, found) = (reference.target, with_article(&layouts.describe(found)));
    Finding::new(
        Code::ReferenceType,
        reference.span(),
        format!("{subject} expects {expects}, but {target} is {found}"),
    )
    .inside(owner.map(|owner| owner.id))
    .related_to(Target::Instance(target), format!("{target} is {found}"))
}

fn rule_name(layouts: &Layouts, entity: EntityId, label: &str) -> Option<Box<str>> {
    Some(
        format!("{}.{label}", layouts.name(entity))
            .to_ascii_lowercase()
            .into(),
    )
}

#[inline]
fn check_inverse(
    db: &Db,
    layouts: &Layouts,
    instance: &Instance,
    id: InverseId,
) -> Option<Finding> {
    let (entity, inverse) = layouts.inverse(id);
    let users = db.index.count(instance.id, id);
    let too_few = users < inverse.lower && db.index.count(instance.id, InverseId::UNKNOWN) == 0;
    if !too_few && inverse.upper.is_none_or(|upper| users <= upper) {
        return None;
    }
    let bound = match inverse.upper {
        Some(upper) if upper == inverse.lower => format!("exactly {upper}"),
        Some(upper) if !too_few => format!("at most {upper}"),
        _ => format!("at least {}", inverse.lower),
    };
    let through = format!(
        "{}.{}",
        layouts.name(inverse.source),
        layouts.schema.attribute(inverse.attribute?).name
    );
    let actual = if users == 0 {
        "none".to_owned()
    } else {
        count(users as usize, "instance")
    };
    let message = format!(
        "{} must be used by {bound} {through}, but is used by {actual} (INVERSE {}.{})",
        instance.id,
        layouts.name(entity),
        inverse.name
    );
    let finding =
        Finding::new(Code::InverseRule, instance.name(), message).inside(Some(instance.id));
    Some(Finding {
        rule: rule_name(layouts, entity, &inverse.name),
        ..finding
    })
}

#[cold]
fn not_unique(db: &Db, facts: &Facts, key: &UniqueKey, first: Place) -> Option<Finding> {
    let (layouts, instance) = (
        db.layouts()?,
        facts.instances.get(usize::from(key.instance))?,
    );
    // A copied line is a duplicate id, and no more.
    let other = Some(db.at(first)?.instance.id).filter(|&other| other != instance.id)?;
    let rule = layouts
        .schema
        .entity(key.entity)
        .uniques
        .get(usize::from(key.rule))?;
    let attributes = series(
        rule.attributes
            .iter()
            .flatten()
            .map(|&attribute| &layouts.schema.attribute(attribute).name),
        "and",
        6,
    );
    let message = format!(
        "{} has the same {attributes} as {other}, which no two {} instances may (UNIQUE {})",
        instance.id,
        layouts.name(key.entity),
        rule.label
    );
    let finding =
        Finding::new(Code::UniqueRule, instance.name(), message).inside(Some(instance.id));
    Some(
        Finding {
            rule: rule_name(layouts, key.entity, &rule.label),
            ..finding
        }
        .related_to(
            Target::Instance(other),
            format!("{other} has the same {attributes}"),
        ),
    )
}
