//! Schemas and populations from text, and reports as text.

use std::sync::Arc;

use part21_rules::{Checker, Parameter, Population, Program, Report, RuleId};
use part21_schema::{EntityId, Schema, compile};
use part21_syntax::{Document, Statement, SyntaxKind, Value};

/// A schema named `s`.
pub fn schema(body: &str) -> Arc<Schema> {
    let mut schemas = compile(&format!("SCHEMA s;\n{body}\nEND_SCHEMA;")).unwrap();
    Arc::new(schemas.remove(0))
}

pub fn program(body: &str) -> Arc<Program> {
    Arc::new(Program::new(schema(body)).unwrap())
}

pub fn literal_program(body: &str) -> Arc<Program> {
    Arc::new(Program::literal(schema(body)).unwrap())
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
            insert_statement(population, &schema, statement);
        });
    }
}

fn insert_statement(population: &mut Population, schema: &Schema, statement: Statement) {
    let Some(id) = statement.id() else { return };

    let written: Option<Vec<EntityId>> = statement
        .records()
        .map(|record| schema.entity_id(record.keyword().raw()))
        .collect();
    let Some(written) = written else {
        let ids = statement.descendants().filter_map(|value| value.id());
        let references: Vec<u64> = ids.map(|id| id.0).collect();
        population.insert_broken(id.0, &[], &references);
        return;
    };

    let entities = match written[..] {
        [only] => schema.ancestors(only),
        _ => &written,
    };
    let parameters: Vec<Parameter> = statement
        .records()
        .flat_map(Value::parameters)
        .map(|value| parameter(schema, value))
        .collect();
    population.insert(id.0, entities, &parameters);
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
            Parameter::List(value.items().map(|item| parameter(schema, item)).collect())
        }
        _ => {
            let ty = schema.type_id(value.keyword().raw()).unwrap();
            let inner = parameter(schema, value.parameters().next().unwrap());
            Parameter::Typed(ty, Box::new(inner))
        }
    }
}

/// `rule#instance` or `rule#instance.attribute`, and `rule#instance: reason` for a skip.
fn describe(program: &Program, report: &Report) -> Vec<String> {
    let mut lines = Vec::new();
    for violation in &report.violations {
        let mut line = label(program, violation.rule, violation.instance);
        if let Some(attribute) = violation.attribute {
            line += &format!(".{}", program.schema().attribute(attribute).name);
        }
        lines.push(line);
    }

    for skip in &report.skips {
        let label = label(program, skip.rule, skip.instance);
        lines.push(format!("{label}: {}", skip.reason));
    }
    lines
}

fn label(program: &Program, rule: RuleId, instance: Option<u64>) -> String {
    let name = &program.rule(rule).name;
    match instance {
        Some(id) => format!("{name}#{id}"),
        None => name.to_string(),
    }
}

/// The rule that a line of [`run`] is about, if that is a violation or has an instance.
pub fn rule_of(line: &str) -> &str {
    line.split_once('#').map_or(line, |(rule, _)| rule)
}

/// A line for each violation and each skip.
pub fn run(checker: &mut Checker) -> Vec<String> {
    let report = checker.run(&|| false).unwrap();
    describe(checker.program(), &report)
}

/// The findings, on which the optimized and the literal program must agree.
#[track_caller]
pub fn findings(body: &str, data: &str) -> Vec<String> {
    let optimized = run(&mut checker(&program(body), data));
    let literal = run(&mut checker(&literal_program(body), data));
    assert_eq!(optimized, literal);
    optimized
}

/// Checks that each condition has the value `expected`, for an instance of an entity `probe` that
/// has these `attributes`.
#[track_caller]
pub fn assert_all(
    expected: &str,
    declarations: &str,
    attributes: &str,
    data: &str,
    conditions: &[&str],
) {
    for condition in conditions {
        // A rule is violated only by FALSE, so it takes two to tell the three values apart.
        let body = format!(
            "{declarations} ENTITY probe; {attributes}
             WHERE t: NOT ({condition}); f: {condition}; END_ENTITY;"
        );
        let found = findings(&body, data);

        let rules: Vec<&str> = found.iter().map(|line| rule_of(line)).collect();
        let value = match rules[..] {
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
