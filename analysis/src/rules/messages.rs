//! The message for a violation: what is wrong, and after a colon why.

use part21_rules::{Limit, Program, Rule, RuleId, RuleKind, Violation};
use part21_syntax::Id;
use rustc_hash::FxHashMap;

use super::sentences;
use crate::base::wording::excerpt;

/// Some clauses run to pages; the related information leads to the rest.
const MAX_QUOTE: usize = 300;
/// A reason has the most telling facts first, so its end can be spared.
const MAX_REASON: usize = 400;

pub(super) struct Messages<'a> {
    program: &'a Program,
    /// The clause of each rule that has been quoted so far.
    quotes: FxHashMap<RuleId, String>,
}

/// The start of a message.
enum Lead {
    /// It says what is wrong.
    Telling(String),
    /// It only names the rule.
    Naming(String),
}

impl<'a> Messages<'a> {
    pub(super) fn new(program: &'a Program) -> Messages<'a> {
        Messages {
            program,
            quotes: FxHashMap::default(),
        }
    }

    /// What can be said without evaluating anything.
    pub(super) fn unexplained(&mut self, violation: &Violation) -> String {
        match self.lead(violation) {
            Lead::Telling(lead) => lead,
            Lead::Naming(lead) => format!("{lead}: {}", self.quote(violation.rule)),
        }
    }

    pub(super) fn explained(&mut self, violation: &Violation, reason: &str) -> String {
        let (Lead::Telling(lead) | Lead::Naming(lead)) = self.lead(violation);
        format!("{lead}: {}", excerpt(reason, MAX_REASON))
    }

    fn lead(&mut self, violation: &Violation) -> Lead {
        let schema = self.program.schema();
        let rule = self.program.rule(violation.rule);
        let name = &rule.name;
        let subject = violation.instance.map(|id| match violation.attribute {
            Some(attribute) => format!("the {} of {}", schema.attribute(attribute).name, Id(id)),
            None if rule.is_of_type() => format!("a derived value of {}", Id(id)),
            None => Id(id).to_string(),
        });

        if let Some(sentence) = sentences::of(schema, name, subject.as_deref()) {
            return Lead::Telling(format!("{sentence} ({name})"));
        }

        let subject = subject.as_deref().unwrap_or("the file");
        if let Some(limit) = rule.limit() {
            let fault = match limit {
                Limit::Width => "has the wrong length",
                Limit::Users => "is used by the wrong number of instances",
                _ => "has the wrong number of elements",
            };
            return Lead::Telling(format!("{subject} {fault} ({name})"));
        }

        match rule.kind {
            RuleKind::Unique => {
                let keys = self.quote(violation.rule);
                Lead::Telling(format!(
                    "{subject} has the same {keys} as an earlier instance (UNIQUE {name})"
                ))
            }
            RuleKind::Where | RuleKind::Global => Lead::Naming(format!("{subject} breaks {name}")),
        }
    }

    fn quote(&mut self, rule: RuleId) -> &str {
        let program = self.program;
        self.quotes
            .entry(rule)
            .or_insert_with(|| quote(program, program.rule(rule)))
    }
}

/// The text of a rule's clause, shortened to fit a message.
fn quote(program: &Program, rule: &Rule) -> String {
    let schema = program.schema();
    let clause = match schema.syntax() {
        Some(syntax) => syntax.quote(rule.span),
        None => String::new(),
    };

    // Qualified by a long schema name, a few type names would fill the quotation.
    let qualifier = format!("'{}.", schema.name());
    excerpt(&clause.replace(&qualifier, "'…"), MAX_QUOTE)
}
