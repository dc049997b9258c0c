//! From parsed statements to the plain values of the evaluator.

use part21_rules::{Parameter, Population};
use part21_schema::{EntityId, Schema};
use part21_syntax::{Id, Placed, Statement, SyntaxKind, Value};

use crate::base::code::Code;
use crate::facts::{Facts, Instance};
use crate::layout::layouts::SchemaNumber;
use crate::snapshot::Snapshot;

/// Few records and lists have more values.
const USUAL_LEN: usize = 6;

/// The ids in a block that have an error which only other blocks reveal.
pub(super) fn flawed(snapshot: &Snapshot, placed: &Placed<Facts>) -> impl Iterator<Item = Id> {
    snapshot.linked[placed.slot.0 as usize]
        .iter()
        .flat_map(|findings| findings.iter())
        .filter(|finding| is_flaw(finding.code))
        .filter_map(|finding| finding.instance)
}

fn is_flaw(code: Code) -> bool {
    matches!(
        code,
        Code::DuplicateId | Code::UndefinedReference | Code::ReferenceType
    )
}

/// Whether no earlier statement defines the same id.
pub(super) fn is_first_definition(snapshot: &Snapshot, instance: &Instance) -> bool {
    snapshot
        .instance(instance.id)
        .is_some_and(|first| std::ptr::eq(first.instance, instance))
}

/// Inserts the instance that `statement` defines, as broken if it has an error of any kind or is
/// not of the population's `schema`.
pub(super) fn insert(
    snapshot: &Snapshot,
    schema: SchemaNumber,
    instance: &Instance,
    statement: Statement<'_>,
    is_flawed: bool,
    population: &mut Population,
) {
    let id = instance.id;
    let layouts = snapshot.dialect().of(schema).layouts.as_ref();
    let Some((layouts, layout)) = layouts.and_then(|it| Some((it, it.layout(instance.kind)?)))
    else {
        insert_broken(snapshot, id, &[], population);
        return;
    };

    if instance.is_sound()
        && !is_flawed
        && let Some(parameters) = parameters(&layouts.schema, statement)
    {
        if layout.is_complex {
            let written: Vec<EntityId> = layout.parts.iter().map(|part| part.entity).collect();
            population.insert(id.0, &written, &parameters);
        } else {
            let entities = layouts.schema.ancestors(layout.parts[0].entity);
            population.insert(id.0, entities, &parameters);
        }
        return;
    }

    // An impossible combination of entities, or a repeated id, is no sure sign of what was meant.
    if layout.combination.is_err() || snapshot.definitions(id).nth(1).is_some() {
        insert_broken(snapshot, id, &[], population);
    } else {
        insert_broken(snapshot, id, &layout.entities, population);
    }
}

/// Inserts a broken instance that has the references of every definition of `id`.
fn insert_broken(snapshot: &Snapshot, id: Id, entities: &[EntityId], population: &mut Population) {
    let mut references = Vec::new();
    for place in snapshot.db.index.ids.all(id.0) {
        let Some(facts) = snapshot.document().block(place.slot).map(Placed::facts) else {
            continue;
        };

        let index = usize::from(place.index);
        let definition = instance_start(facts, index)..instance_start(facts, index + 1);
        for reference in facts.references.iter() {
            if definition.contains(&reference.span().start) {
                references.push(reference.target.0);
            }
        }
    }
    population.insert_broken(id.0, entities, &references);
}

/// Where an instance starts in its block. After the last instance, that is past any offset.
fn instance_start(facts: &Facts, index: usize) -> u32 {
    match facts.instances.get(index) {
        Some(instance) => instance.name().start,
        None => u32::MAX,
    }
}

/// The parameters of all of a statement's records. `None` if one of them cannot be read.
fn parameters<'a>(schema: &Schema, statement: Statement<'a>) -> Option<Vec<Parameter<'a>>> {
    let mut parameters = Vec::with_capacity(USUAL_LEN);
    for record in statement.records() {
        for value in record.parameters() {
            parameters.push(parameter(schema, value)?);
        }
    }
    Some(parameters)
}

/// `None` for a value that is defined elsewhere or is malformed. The parser limits the depth.
fn parameter<'a>(schema: &Schema, value: Value<'a>) -> Option<Parameter<'a>> {
    Some(match value.kind() {
        SyntaxKind::Unset | SyntaxKind::Derived => Parameter::Unset,
        SyntaxKind::InstanceName => Parameter::Reference(value.id()?.0),
        SyntaxKind::Integer => match value.text().parse() {
            Ok(integer) => Parameter::Integer(integer),
            // It does not fit 64 bits.
            Err(_) => Parameter::Real(value.number()?),
        },
        SyntaxKind::Real => Parameter::Real(value.number()?),
        SyntaxKind::String => Parameter::String(value.string()?),
        SyntaxKind::Enumeration => Parameter::Item(value.enumeration()?),
        SyntaxKind::Binary => Parameter::Binary(bits(value.text().trim_matches('"'))?),
        SyntaxKind::List => {
            let mut elements = Vec::with_capacity(USUAL_LEN);
            for element in value.items() {
                elements.push(parameter(schema, element)?);
            }
            Parameter::List(elements)
        }
        SyntaxKind::Record => {
            let inner = parameter(schema, value.parameters().next()?)?;
            let ty = schema.type_id(&value.keyword().text())?;
            Parameter::Typed(ty, Box::new(inner))
        }
        _ => return None,
    })
}

/// The bits of a Part 21 binary. Its first hex digit counts the leading bits that are padding.
fn bits(hex_digits: &str) -> Option<String> {
    let mut digits = hex_digits.chars();
    let padding = digits.next()?.to_digit(16)? as usize;

    let mut bits = String::new();
    for digit in digits {
        bits += &format!("{:04b}", digit.to_digit(16)?);
    }
    bits.get(padding..).map(str::to_owned)
}
