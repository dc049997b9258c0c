//! The checks of one block that look at others: ids, references, INVERSE bounds and UNIQUE rules.

use part21_schema::{EntityId, Type};
use part21_syntax::Placed;
use rustc_hash::FxHashSet;

use crate::facts::{Facts, Instance, Reference, UniqueKey};
use crate::finding::Repair;
use crate::index::Place;
use crate::model::{Expected, InverseId, Kind, Layout, Model};
use crate::report::Entry;
use crate::wording::{count, series, with_article};
use crate::{Code, Finding, Snapshot, Target};

/// The spans of the findings are relative to the block.
pub(crate) fn check(snapshot: &Snapshot, placed: &Placed<Facts>) -> Vec<Finding> {
    let (facts, index, model) = (placed.facts(), &snapshot.index, snapshot.model());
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
        } else if let Some((model, layout)) = model
            .zip(snapshot.layout(instance))
            .filter(|_| instance.is_trusted())
        {
            against_schema.extend(
                layout
                    .inverses
                    .iter()
                    .filter_map(|&inverse| check_inverse(snapshot, model, instance, inverse)),
            );
        }
    }
    for reference in &facts.references {
        match (index.kind(reference.target), model) {
            (None, _) => findings.push(undefined(facts, reference)),
            (Some(kind), Some(model))
                if kind != Kind::OPAQUE && reference.expected != Expected::ANY =>
            {
                let wanted = model.expected_type(reference.expected);
                if let Some(found) = model
                    .layout(kind)
                    .filter(|found| !model.accepts(&wanted, found))
                {
                    against_schema.push(wrong_type(model, facts, reference, &wanted, found));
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
            against_schema.extend(first.and_then(|first| not_unique(snapshot, facts, key, first)));
        }
    }
    findings.extend(
        against_schema
            .into_iter()
            .map(|finding| snapshot.dialect.soften(finding)),
    );
    findings
}

/// A copied line is a duplicate id, and no more: what it refers to does not have one user too many.
pub(crate) fn excuse_copies(snapshot: &Snapshot, entries: &mut Vec<Entry<'_>>) {
    let mut targets = FxHashSet::default();
    for entry in entries
        .iter()
        .filter(|entry| entry.finding.code == Code::DuplicateId)
    {
        let Some(placed) = snapshot.document.blocks_in(entry.span).last() else {
            continue;
        };
        let (facts, start) = (
            placed.facts(),
            entry.span.start.saturating_sub(placed.start),
        );
        let later = &facts.references[facts
            .references
            .partition_point(|reference| reference.span().start < start)..];
        let is_own = |reference: &&Reference| {
            facts
                .owner(reference.span().start)
                .is_some_and(|owner| owner.name().start == start)
        };
        targets.extend(
            later
                .iter()
                .take_while(is_own)
                .map(|reference| reference.target),
        );
    }
    entries.retain(|entry| {
        entry.finding.code != Code::InverseRule
            || entry
                .finding
                .instance
                .is_none_or(|id| !targets.contains(&id))
    });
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
    model: &Model,
    facts: &Facts,
    reference: &Reference,
    wanted: &Type,
    found: &Layout,
) -> Finding {
    let owner = facts.owner(reference.span().start);
    let layout = owner
        .and_then(|owner| model.layout(owner.kind))
        .filter(|_| reference.field != Reference::NO_FIELD);
    let subject = match layout.and_then(|layout| layout.fields().nth(reference.field.into())) {
        Some((part, field)) => format!("{}.{}", model.name(part.entity), field.slot.name),
        None => "this parameter".to_owned(),
    };
    let mut expects = with_article(&model.schema.describe(wanted));
    if let Type::Defined(id) = wanted
        && let Some(select) = model.schema.select(*id)
    {
        expects = format!(
            "{expects} ({})",
            series(
                select.entities.iter().map(|&entity| model.name(entity)),
                "or",
                4
            )
        );
    }
    let (target, found) = (reference.target, with_article(&model.describe(found)));
    Finding::new(
        Code::ReferenceType,
        reference.span(),
        format!("{subject} expects {expects}, but {target} is {found}"),
    )
    .inside(owner.map(|owner| owner.id))
    .related_to(Target::Instance(target), format!("{target} is {found}"))
}

fn rule_name(model: &Model, entity: EntityId, label: &str) -> Option<Box<str>> {
    Some(
        format!("{}.{label}", model.name(entity))
            .to_ascii_lowercase()
            .into(),
    )
}

#[inline]
fn check_inverse(
    snapshot: &Snapshot,
    model: &Model,
    instance: &Instance,
    id: InverseId,
) -> Option<Finding> {
    let (entity, inverse) = model.inverse(id);
    let users = snapshot.index.count(instance.id, id);
    let too_few =
        users < inverse.lower && snapshot.index.count(instance.id, InverseId::UNKNOWN) == 0;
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
        model.name(inverse.source),
        model.schema.attribute(inverse.attribute?).name
    );
    let actual = if users == 0 {
        "none".to_owned()
    } else {
        count(users as usize, "instance")
    };
    let message = format!(
        "{} must be used by {bound} {through}, but is used by {actual} (INVERSE {}.{})",
        instance.id,
        model.name(entity),
        inverse.name
    );
    let finding =
        Finding::new(Code::InverseRule, instance.name(), message).inside(Some(instance.id));
    Some(Finding {
        rule: rule_name(model, entity, &inverse.name),
        ..finding
    })
}

#[cold]
fn not_unique(
    snapshot: &Snapshot,
    facts: &Facts,
    key: &UniqueKey,
    first: Place,
) -> Option<Finding> {
    let (model, instance) = (
        snapshot.model()?,
        facts.instances.get(usize::from(key.instance))?,
    );
    // A copied line is a duplicate id, and no more.
    let other = Some(snapshot.at(first)?.instance.id).filter(|&other| other != instance.id)?;
    let rule = model
        .schema
        .entity(key.entity)
        .uniques
        .get(usize::from(key.rule))?;
    let attributes = series(
        rule.attributes
            .iter()
            .flatten()
            .map(|&attribute| &model.schema.attribute(attribute).name),
        "and",
        6,
    );
    let message = format!(
        "{} has the same {attributes} as {other}, which no two {} instances may (UNIQUE {})",
        instance.id,
        model.name(key.entity),
        rule.label
    );
    let finding =
        Finding::new(Code::UniqueRule, instance.name(), message).inside(Some(instance.id));
    Some(
        Finding {
            rule: rule_name(model, key.entity, &rule.label),
            ..finding
        }
        .related_to(
            Target::Instance(other),
            format!("{other} has the same {attributes}"),
        ),
    )
}
