//! From the evaluator's report to findings.

use part21_rules::{Program, Report, Rule, RuleId, RuleKind, Skip, Violation};
use part21_syntax::{Id, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::policy;
use crate::wording::{count, excerpt};
use crate::{Code, Finding, Snapshot, Target};

/// Some clauses run to pages; the related information leads to the rest.
const MAX_QUOTE: usize = 300;

/// Some schemas have a rule that forbids an entity which most files use. Past this many
/// instances, that is one finding.
const MAX_BY_ENTITY: usize = 10;

pub(super) fn of(snapshot: &Snapshot, program: &Program, report: &Report) -> Vec<Finding> {
    let native = snapshot
        .categories
        .findings()
        .filter_map(|(_, finding)| Some((finding.instance?, finding.code)));
    let mut writer = Writer {
        snapshot,
        program,
        native: native.collect(),
        quotes: FxHashMap::default(),
    };
    let mut by_entity: FxHashMap<RuleId, usize> = FxHashMap::default();
    for violation in report
        .violations
        .iter()
        .filter(|violation| violation.is_by_entity)
    {
        *by_entity.entry(violation.rule).or_default() += 1;
    }
    let findings = report.violations.iter().filter_map(|violation| {
        let finding = writer.violation(violation)?;
        let is_common = violation.is_by_entity && by_entity[&violation.rule] > MAX_BY_ENTITY;
        Some(if is_common {
            finding.grouped(&program.rule(violation.rule).name)
        } else {
            finding
        })
    });
    let mut findings: Vec<Finding> = findings.collect();
    findings.extend(report.skips.iter().map(|skip| writer.skip(skip)));
    findings
}

struct Writer<'a> {
    snapshot: &'a Snapshot,
    program: &'a Program,
    /// What the category checks found.
    native: FxHashSet<(Id, Code)>,
    quotes: FxHashMap<RuleId, String>,
}

impl Writer<'_> {
    fn violation(&mut self, violation: &Violation) -> Option<Finding> {
        let (rule, instance) = (
            self.program.rule(violation.rule),
            violation.instance.map(Id),
        );
        let is_known = |id| {
            policy::native_codes(self.snapshot, rule)
                .any(|(code, is_on)| is_on && self.native.contains(&(id, code)))
        };
        // A deliberate fragment cannot answer for the whole file.
        if instance.map_or(self.snapshot.head.directive.is_some(), is_known) {
            return None;
        }
        let schema = self.program.schema();
        let quote = self.quotes.entry(violation.rule).or_insert_with(|| {
            // Qualified by a long schema name, a few type names would fill the quotation.
            let clause = schema
                .syntax()
                .map(|syntax| syntax.quote(rule.span))
                .unwrap_or_default();
            excerpt(
                &clause.replace(&format!("'{}.", schema.name()), "'…"),
                MAX_QUOTE,
            )
        });
        let subject = match (instance, violation.attribute) {
            (Some(id), Some(attribute)) => {
                format!("the {} of {id}", schema.attribute(attribute).name)
            }
            (Some(id), None) => id.to_string(),
            (None, _) => "the file".to_owned(),
        };
        let message = match rule.kind {
            RuleKind::Unique => format!(
                "{subject} has the same {quote} as an earlier instance (UNIQUE {})",
                rule.name
            ),
            RuleKind::Where | RuleKind::Global => {
                format!("{subject} breaks {}: {quote}", rule.name)
            }
        };
        let mut finding = self.finding(policy::code(rule), rule, instance, message);
        finding.span = self.parameter(violation).unwrap_or(finding.span);
        Some(self.snapshot.dialect().soften(finding))
    }

    fn skip(&self, skip: &Skip) -> Finding {
        let (rule, instance) = (self.program.rule(skip.rule), skip.instance.map(Id));
        let extent = match (instance, skip.others) {
            (None, _) => String::new(),
            (Some(id), 0) => format!(" on {id}"),
            (Some(id), others) => format!(" on {id} and {}", count(others, "other instance")),
        };
        self.finding(
            Code::RuleSkipped,
            rule,
            instance,
            format!("{} was not checked{extent}: {}", rule.name, skip.reason),
        )
    }

    fn finding(&self, code: Code, rule: &Rule, instance: Option<Id>, message: String) -> Finding {
        let head = &self.snapshot.head;
        let span = match instance.and_then(|id| self.snapshot.instance(id)) {
            Some(located) => Span::new(0, located.name.len()),
            None => head
                .file_schema
                .or(head.directive.as_ref().map(|(_, span)| *span))
                .unwrap_or_default(),
        };
        let line = self
            .program
            .schema()
            .syntax()
            .map_or(1, |syntax| syntax.line(rule.span.start));
        let finding = Finding {
            rule: Some(rule.name.clone()),
            ..Finding::new(code, span, message)
        };
        finding.inside(instance).related_to(
            Target::SchemaLine(line),
            format!("{} is declared here", rule.name),
        )
    }

    /// The value that breaks the rule of a type, relative to its instance.
    fn parameter(&self, violation: &Violation) -> Option<Span> {
        let (attribute, id) = (violation.attribute?, Id(violation.instance?));
        let owned = self.snapshot.read(id)?;
        let statement = owned.get();
        let span = self
            .snapshot
            .layout(self.snapshot.instance(id)?.instance)?
            .value(statement, attribute)?
            .span();
        let start = statement.name()?.span().start;
        Some(Span::new(span.start - start, span.end - start))
    }
}
