//! Schemas and populations from text, and reports as text.

use std::sync::Arc;

use part21_rules::{Checker, Parameter, Population, Program, Report};
use part21_schema::{EntityId, Schema, compile};
use part21_syntax::{Document, SyntaxKind, Value};

pub fn schema(body: &str) -> Arc<Schema> {
    Arc::new(
        compile(&format!("SCHEMA s;\n{body}\nEND_SCHEMA;"))
            .unwrap()
            .remove(0),
    )
}

pub fn program(body: &str) -> Arc<Program> {
    Arc::new(Program::new(schema(body)).unwrap())
}

pub fn checker(program: &Arc<Program>, data: &str) -> Checker {
    let mut checker = Checker::new(program.clone(), |_| true);
    insert(checker.population(), data);
    checker
}

/// Instances in Part 21 notation. One of an unknown entity is broken.
pub fn insert(population: &mut Population, data: &str) {
    let schema = population.program().schema().clone();
    let document = Document::parse(data);
    for block in document.blocks() {
        document.for_each_statement(block, |statement| {
            let Some(id) = statement.id() else { return };
            let written: Option<Vec<EntityId>> = statement
                .records()
                .map(|it| schema.entity_id(it.keyword().raw()))
                .collect();
            let parameters = statement
                .records()
                .flat_map(Value::parameters)
                .map(|it| parameter(&schema, it));
            match written.as_deref() {
                Some(&[only]) => population.insert(
                    id.0,
                    schema.ancestors(only),
                    &parameters.collect::<Vec<_>>(),
                ),
                Some(parts) => population.insert(id.0, parts, &parameters.collect::<Vec<_>>()),
                None => {
                    let references: Vec<u64> = statement
                        .descendants()
                        .filter_map(|it| Some(it.id()?.0))
                        .collect();
                    population.insert_broken(id.0, &[], &references);
                }
            }
        });
    }
}

fn parameter<'a>(schema: &Schema, value: Value<'a>) -> Parameter<'a> {
    let text = value.raw();
    match value.kind() {
        SyntaxKind::Unset | SyntaxKind::Derived => Parameter::Unset,
        SyntaxKind::Integer => Parameter::Integer(text.parse().unwrap()),
        SyntaxKind::Real => Parameter::Real(text.parse().unwrap()),
        SyntaxKind::String => Parameter::String(text.trim_matches('\'').into()),
        SyntaxKind::Enumeration => Parameter::Item(text.trim_matches('.').into()),
        SyntaxKind::InstanceName => Parameter::Reference(text[1..].parse().unwrap()),
        SyntaxKind::List => {
            Parameter::List(value.items().map(|it| parameter(schema, it)).collect())
        }
        _ => {
            let inner = parameter(schema, value.parameters().next().unwrap());
            Parameter::Typed(
                schema.type_id(value.keyword().raw()).unwrap(),
                Box::new(inner),
            )
        }
    }
}

/// `rule#instance`, and `rule#instance: reason` for one that was skipped.
pub fn describe(program: &Program, report: &Report) -> Vec<String> {
    let place = |rule, instance: Option<u64>| {
        format!(
            "{}{}",
            program.rule(rule).name,
            instance.map_or(String::new(), |id| format!("#{id}"))
        )
    };
    let broken = report.violations.iter().map(|it| match it.attribute {
        Some(attribute) => format!(
            "{}.{}",
            place(it.rule, it.instance),
            program.schema().attribute(attribute).name
        ),
        None => place(it.rule, it.instance),
    });
    broken
        .chain(
            report
                .skips
                .iter()
                .map(|it| format!("{}: {}", place(it.rule, it.instance), it.reason)),
        )
        .collect()
}

pub fn run(checker: &mut Checker) -> Vec<String> {
    let report = checker.run(&|| false).unwrap();
    describe(checker.program(), &report)
}

/// The findings, on which the optimized and the literal program must agree.
#[track_caller]
pub fn findings(body: &str, data: &str) -> Vec<String> {
    let optimized = run(&mut checker(&program(body), data));
    assert_eq!(
        optimized,
        run(&mut checker(
            &Arc::new(Program::literal(schema(body)).unwrap()),
            data
        ))
    );
    optimized
}

/// Checks that each condition has the value `expected`, for an instance of `probe` with these `attributes`.
#[track_caller]
pub fn assert_all(
    expected: &str,
    declarations: &str,
    attributes: &str,
    data: &str,
    conditions: &[&str],
) {
    for condition in conditions {
        let body = format!(
            "{declarations} ENTITY probe; {attributes} WHERE t: NOT ({condition}); f: {condition}; END_ENTITY;"
        );
        let found = findings(&body, data);
        let value = match found
            .iter()
            .map(|it| it.split_once('#').map_or("", |it| it.0))
            .collect::<Vec<_>>()[..]
        {
            [] => "UNKNOWN",
            ["probe.t"] => "TRUE",
            ["probe.f"] => "FALSE",
            _ => "SKIPPED",
        };
        assert_eq!(value, expected, "{condition}: {found:?}");
    }
}

#[track_caller]
pub fn assert_true(declarations: &str, conditions: &[&str]) {
    assert_all("TRUE", declarations, "", "#1=PROBE();", conditions);
}
