//! The checks of one block that look at others: ids, references, INVERSE bounds and UNIQUE rules.

mod between_schemas;

use part21_schema::{EntityId, Type};
use part21_syntax::{Id, Placed, Span};
use rustc_hash::FxHashSet;

use super::habits;
use crate::base::code::Code;
use crate::base::finding::{Finding, Repair, Target};
use crate::base::wording::{count, series, with_article};
use crate::db::Db;
use crate::db::index::Place;
use crate::facts::{Facts, Instance, Reference, UniqueKey};
use crate::layout::layouts::{Expected, InverseId, Kind, Layouts, SchemaNumber};

/// The spans of the findings are relative to the block.
pub(crate) fn check(db: &Db, placed: &Placed<Facts>) -> Vec<Finding> {
    let mut findings = Vec::new();
    check_instances(db, placed, &mut findings);
    check_references(db, placed.facts(), &mut findings);
    check_narrowed(db, placed.facts(), &mut findings);
    check_unique_keys(db, placed, &mut findings);
    findings
}

fn check_instances(db: &Db, placed: &Placed<Facts>, findings: &mut Vec<Finding>) {
    let ids = &db.index.ids;

    for (instance, position) in placed.facts().instances.iter().zip(0..=u16::MAX) {
        // Nobody can tell which of two definitions a reference means, so none is counted.
        if !ids.later(instance.id.0).is_empty() {
            if !ids
                .first(instance.id.0)
                .is_some_and(|first| is_at(first, placed, position))
            {
                findings.push(duplicate(instance));
            }
            continue;
        }

        if instance.is_trusted()
            && let Some((layouts, layout)) = db.declared(instance)
        {
            for &inverse in &layout.inverses {
                if let Some(finding) = check_inverse(db, layouts, instance, inverse) {
                    findings.push(db.dialect.of_kind(instance.kind).soften(finding));
                }
            }
        }
    }
}

fn check_references(db: &Db, facts: &Facts, findings: &mut Vec<Finding>) {
    for reference in &facts.references {
        match db.index.kind(reference.target) {
            None => findings.push(undefined(facts, reference)),
            Some(kind) => findings.extend(check_type(db, facts, reference, kind)),
        }
    }
}

/// A reference that must fit several types gets a finding for one of them at most.
fn check_narrowed(db: &Db, facts: &Facts, findings: &mut Vec<Finding>) {
    let Some(notes) = facts.notes.as_ref().filter(|it| !it.narrowed.is_empty()) else {
        return;
    };
    let mut reported: FxHashSet<Span> = findings.iter().map(|finding| finding.span).collect();

    for reference in &notes.narrowed {
        if let Some(kind) = db.index.kind(reference.target)
            && let Some(finding) = check_type(db, facts, reference, kind)
            && reported.insert(reference.span())
        {
            findings.push(finding);
        }
    }
}

/// `kind` is that of the reference's target.
#[inline]
fn check_type(db: &Db, facts: &Facts, reference: &Reference, kind: Kind) -> Option<Finding> {
    if kind == Kind::OPAQUE || reference.expected == Expected::ANY {
        return None;
    }
    let dialect = db.dialect.of(facts.schema_at(reference.span().start));
    let layouts = dialect.layouts.as_ref()?;
    let wanted = layouts.expected_type(reference.expected);

    let Some(found) = layouts.layout(kind) else {
        let (others, found) = db.dialect.declared(kind)?;
        if !between_schemas::is_refused(layouts, &wanted, others, found) {
            return None;
        }
        let found = others.describe(found);
        let finding = wrong_type(layouts, facts, reference, &wanted, &found).about(&found);
        return Some(dialect.soften(db.dialect.of_kind(kind).soften(finding)));
    };
    if layouts.accepts(&wanted, found) {
        return None;
    }

    let finding = wrong_type(layouts, facts, reference, &wanted, &layouts.describe(found));
    let finding = habits::classify_reference(finding, layouts, facts, reference, found);
    Some(dialect.soften(finding))
}

fn check_unique_keys(db: &Db, placed: &Placed<Facts>, findings: &mut Vec<Finding>) {
    let uniques = &db.index.uniques;

    for key in &placed.facts().uniques {
        if uniques.later(key.hash).is_empty() {
            continue;
        }
        if let Some(first) = uniques.first(key.hash)
            && !is_at(first, placed, key.instance)
            && let Some(finding) = not_unique(db, placed.facts(), key, first)
        {
            let schema = placed.facts().schema_at(finding.span.start);
            findings.push(db.dialect.of(schema).soften(finding));
        }
    }
}

fn is_at(place: Place, placed: &Placed<Facts>, position: u16) -> bool {
    place.slot == placed.slot && place.index == position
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
    .inside(facts.holder(reference.span().start).map(|(id, _)| id))
    .repaired_by(Repair::Create(reference.target))
}

#[cold]
fn wrong_type(
    layouts: &Layouts,
    facts: &Facts,
    reference: &Reference,
    wanted: &Type,
    found: &str,
) -> Finding {
    let holder = facts.holder(reference.span().start);
    let subject = holder.and_then(|(_, kind)| attribute_name(layouts, kind, reference));
    let subject = subject.as_deref().unwrap_or("this parameter");

    let mut expects = with_article(&layouts.schema.describe(wanted));
    if let Type::Defined(id) = wanted
        && let Some(select) = layouts.schema.select(*id)
    {
        let members = select.entities.iter().map(|&entity| layouts.name(entity));
        expects = format!("{expects} ({})", series(members, "or", 4));
    }

    let target = reference.target;
    let found = with_article(found);
    let message = format!("{subject} expects {expects}, but {target} is {found}");
    Finding::new(Code::ReferenceType, reference.span(), message)
        .inside(holder.map(|(id, _)| id))
        .related_to(Target::Instance(target), format!("{target} is {found}"))
}

/// The `ENTITY.attribute` that holds a reference.
fn attribute_name(layouts: &Layouts, holder: Kind, reference: &Reference) -> Option<String> {
    if reference.field == Reference::NO_FIELD {
        return None;
    }

    let (part, field) = layouts
        .layout(holder)?
        .fields()
        .nth(reference.field.into())?;
    Some(format!("{}.{}", layouts.name(part.entity), field.slot.name))
}

/// The name by which settings and directives know a rule.
fn rule_name(layouts: &Layouts, entity: EntityId, label: &str) -> Box<str> {
    let name = format!("{}.{label}", layouts.name(entity));
    name.to_ascii_lowercase().into()
}

#[inline]
fn check_inverse(
    db: &Db,
    layouts: &Layouts,
    instance: &Instance,
    id: InverseId,
) -> Option<Finding> {
    let (_, inverse) = layouts.inverse(id);
    let schema = db.dialect.of_kind(instance.kind).number;
    let allows_none_or_one = inverse.lower == 0 && inverse.upper != Some(0);
    if allows_none_or_one && !db.index.may_repeat(schema.counter(id)) {
        return None;
    }
    let users = db.index.count(instance.id, schema.counter(id));

    let too_few = users < inverse.lower && !may_have_uncounted_user(db, instance.id, schema);
    let too_many = inverse.upper.is_some_and(|upper| users > upper);
    if !too_few && !too_many {
        return None;
    }

    let bound = match inverse.upper {
        Some(upper) if upper == inverse.lower => format!("exactly {upper}"),
        Some(upper) if !too_few => format!("at most {upper}"),
        _ => format!("at least {}", inverse.lower),
    };
    let mut finding = wrong_user_count(layouts, instance, id, &bound, users)?;
    finding.counts_users = too_few;
    Some(finding)
}

/// A reference from a faulty statement, or from a section of another schema, may be the one that
/// seems to be missing.
fn may_have_uncounted_user(db: &Db, id: Id, own: SchemaNumber) -> bool {
    let others = db.dialect.all().filter(|dialect| dialect.number != own);
    let counters = others.map(|dialect| dialect.number.counter_of_all());
    std::iter::once(InverseId::UNKNOWN)
        .chain(counters)
        .any(|counter| db.index.count(id, counter) > 0)
}

#[cold]
fn wrong_user_count(
    layouts: &Layouts,
    instance: &Instance,
    id: InverseId,
    bound: &str,
    users: u32,
) -> Option<Finding> {
    let (entity, inverse) = layouts.inverse(id);
    let source = layouts.name(inverse.source);
    let attribute = &layouts.schema.attribute(inverse.attribute?).name;
    let actual = match users {
        0 => "none".to_owned(),
        _ => count(users as usize, "instance"),
    };
    let message = format!(
        "{} must be used by {bound} {source}.{attribute}, but is used by {actual} (INVERSE {}.{})",
        instance.id,
        layouts.name(entity),
        inverse.name
    );

    let mut finding = Finding::new(Code::InverseRule, instance.name(), message);
    finding.rule = Some(rule_name(layouts, entity, &inverse.name));
    Some(finding.inside(Some(instance.id)))
}

#[cold]
fn not_unique(db: &Db, facts: &Facts, key: &UniqueKey, first: Place) -> Option<Finding> {
    let instance = facts.instances.get(usize::from(key.instance))?;
    let layouts = db
        .dialect
        .of(facts.schema_at(instance.offset))
        .layouts
        .as_ref()?;
    let other = db.at(first)?.instance.id;

    // A copied line is a duplicate id, and no more.
    if other == instance.id {
        return None;
    }

    let entity = layouts.schema.entity(key.entity);
    let rule = entity.uniques.get(usize::from(key.rule))?;
    let attributes = rule.attributes.iter().flatten();
    let names = attributes.map(|&attribute| &layouts.schema.attribute(attribute).name);
    let names = series(names, "and", 6);
    let message = format!(
        "{} has the same {names} as {other}, which no two {} instances may (UNIQUE {})",
        instance.id, entity.name, rule.label
    );

    let mut finding = Finding::new(Code::UniqueRule, instance.name(), message)
        .inside(Some(instance.id))
        .related_to(
            Target::Instance(other),
            format!("{other} has the same {names}"),
        );
    finding.rule = Some(rule_name(layouts, key.entity, &rule.label));
    Some(finding)
}
