//! From parsed statements to the plain values of the evaluator.

use part21_rules::{Parameter, Population};
use part21_schema::{EntityId, Schema};
use part21_syntax::{Id, Placed, Statement, SyntaxKind, Value};

use crate::facts::{Facts, Instance};
use crate::{Code, Snapshot};

/// The ids that a block's checks against other blocks found an error in.
pub(super) fn flawed(snapshot: &Snapshot, placed: &Placed<Facts>) -> impl Iterator<Item = Id> {
    let findings = snapshot.linked[placed.slot.0 as usize]
        .iter()
        .flat_map(|findings| findings.iter());
    let errors = findings.filter(|it| {
        matches!(
            it.code,
            Code::DuplicateId | Code::UndefinedReference | Code::ReferenceType
        )
    });
    errors.filter_map(|finding| finding.instance)
}

/// Inserts the instance that `statement` defines, as broken if it has an error of any kind.
pub(super) fn insert(
    snapshot: &Snapshot,
    instance: &Instance,
    statement: Statement<'_>,
    is_flawed: bool,
    population: &mut Population,
) {
    let id = instance.id;
    let known = snapshot.model().zip(snapshot.layout(instance));
    let Some((model, layout)) = known else {
        return insert_broken(snapshot, id, &[], population);
    };
    let parameters = || {
        statement
            .records()
            .flat_map(Value::parameters)
            .map(|value| parameter(&model.schema, value))
            .collect()
    };
    let parameters: Option<Vec<Parameter<'_>>> = (instance.is_sound() && !is_flawed)
        .then(parameters)
        .flatten();
    match parameters {
        Some(parameters) if layout.is_complex => {
            let written: Vec<EntityId> = layout.parts.iter().map(|part| part.entity).collect();
            population.insert(id.0, &written, &parameters);
        }
        Some(parameters) => population.insert(
            id.0,
            model.schema.ancestors(layout.parts[0].entity),
            &parameters,
        ),
        // An abstract or impossible combination is no sure sign of what was meant.
        None if layout.combination.is_err() || snapshot.definitions(id).nth(1).is_some() => {
            insert_broken(snapshot, id, &[], population)
        }
        None => insert_broken(snapshot, id, &layout.entities, population),
    }
}

/// With the references of every definition of `id`.
fn insert_broken(snapshot: &Snapshot, id: Id, entities: &[EntityId], population: &mut Population) {
    let mut references = Vec::new();
    for place in snapshot.index.ids.all(id.0) {
        let Some(facts) = snapshot.document().block(place.slot).map(Placed::facts) else {
            continue;
        };
        let start = |index: usize| {
            facts
                .instances
                .get(index)
                .map_or(u32::MAX, |instance| instance.name().start)
        };
        let own = start(place.index.into())..start(usize::from(place.index) + 1);
        references.extend(
            facts
                .references
                .iter()
                .filter(|it| own.contains(&it.span().start))
                .map(|it| it.target.0),
        );
    }
    population.insert_broken(id.0, entities, &references);
}

/// `None` for a value that is defined elsewhere or is malformed. The parser limits the depth.
fn parameter<'a>(schema: &Schema, value: Value<'a>) -> Option<Parameter<'a>> {
    Some(match value.kind() {
        SyntaxKind::Unset | SyntaxKind::Derived => Parameter::Unset,
        SyntaxKind::InstanceName => Parameter::Reference(value.id()?.0),
        SyntaxKind::Integer => value
            .text()
            .parse()
            .ok()
            .map(Parameter::Integer)
            .or_else(|| value.number().map(Parameter::Real))?,
        SyntaxKind::Real => Parameter::Real(value.number()?),
        SyntaxKind::String => Parameter::String(value.string()?),
        SyntaxKind::Enumeration => Parameter::Item(value.enumeration()?),
        SyntaxKind::Binary => Parameter::Binary(bits(value.text().trim_matches('"'))?),
        SyntaxKind::List => Parameter::List(
            value
                .items()
                .map(|item| parameter(schema, item))
                .collect::<Option<_>>()?,
        ),
        SyntaxKind::Record => {
            let inner = parameter(schema, value.parameters().next()?)?;
            Parameter::Typed(schema.type_id(&value.keyword().text())?, Box::new(inner))
        }
        _ => return None,
    })
}

/// The first hex digit counts the leading bits that are only padding.
fn bits(digits: &str) -> Option<String> {
    let mut digits = digits.chars().map(|digit| digit.to_digit(16));
    let padding = digits.next()?? as usize;
    let bits: String = digits
        .map(|digit| Some(format!("{:04b}", digit?)))
        .collect::<Option<_>>()?;
    bits.get(padding..).map(str::to_owned)
}
