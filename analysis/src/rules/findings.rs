//! From the evaluator's report to findings.

use part21_rules::{Program, Report, Rule, RuleId, Skip, Violation};
use part21_syntax::{Id, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::messages::Messages;
use super::{hints, policy};
use crate::base::code::{Code, Severity};
use crate::base::finding::{Finding, Target};
use crate::base::wording::count;
use crate::layout::layouts::SchemaNumber;
use crate::snapshot::Snapshot;

/// Some schemas have a rule that forbids an entity which most files use. Past this many
/// instances, that is one finding.
const MAX_BY_ENTITY: usize = 10;

/// Takes the violations that get no finding out of `report`. Returns a finding for each of the
/// rest in turn, then those for the rules that were skipped.
pub(super) fn of(
    snapshot: &Snapshot,
    schema: SchemaNumber,
    program: &Program,
    report: &mut Report,
) -> Vec<Finding> {
    let mut writer = Writer::new(snapshot, schema, program);
    let by_entity = count_by_entity(report);
    report
        .violations
        .retain(|violation| !writer.is_left_out(violation));

    let mut findings = Vec::with_capacity(report.violations.len() + report.skips.len());
    for violation in &report.violations {
        let mut finding = writer.violation(violation);
        if violation.is_by_entity && by_entity[&violation.rule] > MAX_BY_ENTITY {
            finding = finding.grouped(&program.rule(violation.rule).name);
        }

        // An exporter's habit may break a rule on every tenth instance.
        finding.message.shrink_to_fit();
        finding.related.shrink_to_fit();
        findings.push(finding);
    }

    findings.extend(report.skips.iter().map(|skip| writer.skip(skip)));
    findings
}

/// For each rule, how many instances break it by their entity alone.
fn count_by_entity(report: &Report) -> FxHashMap<RuleId, usize> {
    let mut counts = FxHashMap::default();
    for violation in &report.violations {
        if violation.is_by_entity {
            *counts.entry(violation.rule).or_default() += 1;
        }
    }
    counts
}

struct Writer<'a> {
    snapshot: &'a Snapshot,
    schema: SchemaNumber,
    program: &'a Program,
    /// What the category checks found.
    native: FxHashSet<(Id, Code)>,
    messages: Messages<'a>,
}

impl<'a> Writer<'a> {
    fn new(snapshot: &'a Snapshot, schema: SchemaNumber, program: &'a Program) -> Writer<'a> {
        let native = snapshot
            .categories
            .checked(&snapshot.db)
            .findings
            .iter()
            .filter_map(|(_, finding)| Some((finding.instance?, finding.code)));
        Writer {
            snapshot,
            schema,
            program,
            native: native.collect(),
            messages: Messages::new(program),
        }
    }

    fn is_left_out(&self, violation: &Violation) -> bool {
        let Some(id) = violation.instance.map(Id) else {
            // A deliberate fragment cannot answer for the whole file.
            return self.snapshot.db.head.directive.is_some();
        };

        // A native check has reported the same fault.
        let rule = self.program.rule(violation.rule);
        policy::native_codes(self.snapshot, rule)
            .any(|code| policy::is_on(self.snapshot, code) && self.native.contains(&(id, code)))
    }

    fn violation(&mut self, violation: &Violation) -> Finding {
        let program = self.program;
        let rule = program.rule(violation.rule);
        let instance = violation.instance.map(Id);

        let message = self.messages.unexplained(violation);
        let mut finding = self.finding(policy::code(rule), rule, instance, message);
        if let Some(span) = self.parameter_span(violation) {
            finding.span = span;
        }
        finding.counts_users = program.reads_users(violation.rule);
        if hints::is_hint(rule) {
            finding.severity = Severity::Hint;
        }
        self.snapshot.dialect().of(self.schema).soften(finding)
    }

    fn skip(&self, skip: &Skip) -> Finding {
        let rule = self.program.rule(skip.rule);
        let instance = skip.instance.map(Id);

        let on_what = match (instance, skip.others) {
            (None, _) => String::new(),
            (Some(id), 0) => format!(" on {id}"),
            (Some(id), others) => format!(" on {id} and {}", count(others, "other instance")),
        };
        let message = format!("{} was not checked{on_what}: {}", rule.name, skip.reason);
        self.finding(Code::RuleSkipped, rule, instance, message)
    }

    /// A finding on the instance's id, with a link to the rule in the schema.
    fn finding(&self, code: Code, rule: &Rule, instance: Option<Id>, message: String) -> Finding {
        let span = match instance.and_then(|id| self.snapshot.instance(id)) {
            Some(located) => Span::new(0, located.name.len()),
            None => self.schema_name_span(),
        };
        let finding = Finding {
            rule: Some(rule.name.clone()),
            ..Finding::new(code, span, message).inside(instance)
        };

        // Whoever shows the link looks for the line in the main schema.
        if self.schema != SchemaNumber::MAIN {
            return finding;
        }
        let syntax = self.program.schema().syntax();
        let line = syntax.map_or(1, |syntax| syntax.line(rule.span.start));
        let note = format!("{} is declared here", rule.name);
        finding.related_to(Target::SchemaLine(line), note)
    }

    /// Where the file names its schema, which is where a finding about the whole file goes.
    fn schema_name_span(&self) -> Span {
        let head = &self.snapshot.db.head;
        let directive = head.directive.as_ref().map(|(_, span)| *span);
        head.file_schema.or(directive).unwrap_or_default()
    }

    /// The parameter that breaks the rule of a type, relative to its instance.
    fn parameter_span(&self, violation: &Violation) -> Option<Span> {
        let attribute = violation.attribute?;
        let id = Id(violation.instance?);
        let layout = self
            .snapshot
            .db
            .own_layout(self.snapshot.instance(id)?.instance)?;

        let owned = self.snapshot.read(id)?;
        let statement = owned.get();
        let span = layout.value(statement, attribute)?.span();
        let start = statement.name()?.span().start;
        Some(Span::new(span.start - start, span.end - start))
    }
}
