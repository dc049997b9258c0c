//! Gathers a snapshot's findings: applies directives and settings, merges those of one cause, and caps the rest.

mod comments;
mod copies;
mod sections;

use part21_syntax::Span;
use rustc_hash::FxHashMap;

use crate::base::code::{Code, Severity};
use crate::base::finding::{Finding, Target};
use crate::base::wording::count;
use crate::checks::frame;
use crate::dialect::foreign::not_part21;
use crate::facts::notes::Waiver;
use crate::rules::RuleFindings;
use crate::snapshot::Snapshot;

#[derive(Clone, Copy, Default)]
pub struct ReportOptions<'a> {
    /// At most so many findings, the gravest first, and then one that counts the rest.
    pub limit: Option<usize>,
    /// What the EXPRESS rules gave, for this snapshot or an earlier one.
    pub rules: Option<&'a RuleFindings>,
    /// Findings about the bytes that the text was decoded from.
    pub extra: &'a [Finding],
    /// Only the findings that meet this span.
    pub within: Option<Span>,
    /// Reports each finding even where many have one cause.
    pub ungrouped: bool,
}

/// A finding where it is kept, with its place in the document.
#[derive(Clone, Copy)]
pub(crate) struct Entry<'a> {
    pub span: Span,
    pub finding: &'a Finding,
    pub severity: Severity,
    /// How many more of its group it stands for.
    pub more: u32,
}

impl<'a> Entry<'a> {
    pub fn new(base: u32, finding: &'a Finding) -> Entry<'a> {
        Entry {
            span: finding.span.shifted(base),
            finding,
            severity: finding.severity,
            more: 0,
        }
    }

    fn order(&self) -> (Span, Code, &'a str) {
        (self.span, self.finding.code, &self.finding.message)
    }
}

impl Snapshot {
    /// The findings in file order. The editor and the command line both get theirs here.
    pub fn findings(&self, options: &ReportOptions<'_>) -> Vec<Finding> {
        self.findings_where(options, |_| true)
    }

    /// The same, without the cost of those that are not wanted.
    pub(crate) fn findings_where(
        &self,
        options: &ReportOptions<'_>,
        is_wanted: impl Fn(&Finding) -> bool,
    ) -> Vec<Finding> {
        let whole_file = self.whole_file_findings();
        let (mut commented, mut unmet) = (Vec::new(), Vec::new());
        let mut entries: Vec<Entry<'_>> = whole_file
            .iter()
            .map(|finding| Entry::new(0, finding))
            .collect();
        if self.is_part21() {
            entries.extend(options.extra.iter().map(|finding| Entry::new(0, finding)));
            self.gather(options.rules, &mut entries);
            let schema_directive = self.db.head.directive.as_ref().map(|(_, span)| *span);
            entries.retain(|entry| {
                entry.finding.code != Code::InvalidDirective || Some(entry.span) != schema_directive
            });
            copies::excuse_copies(self, &mut entries);
            comments::blame(self, &mut entries, &mut commented);
            entries.extend(commented.iter().map(|finding| Entry::new(0, finding)));
            self.waive(
                &mut entries,
                options.rules.is_some_and(RuleFindings::is_complete),
                &mut unmet,
            );
            entries.extend(unmet.iter().map(|finding| Entry::new(0, finding)));
        }
        entries.retain(|entry| is_wanted(entry.finding));
        self.apply_settings(&mut entries);
        if !options.ungrouped {
            merge_groups(&mut entries);
        }
        if let Some(within) = options.within {
            entries.retain(|entry| entry.span.meets(within));
        }
        let overflow = options
            .limit
            .and_then(|limit| self.cap(&mut entries, limit));
        entries.sort_unstable_by(|a, b| a.order().cmp(&b.order()));
        let mut findings: Vec<Finding> = entries.iter().map(|entry| self.finish(entry)).collect();
        sections::reword_unknown_statements(self, &mut findings);
        findings.extend(overflow);
        findings
    }

    /// Whether some string has raw text that the file's edition does not allow.
    pub fn has_raw_text_findings(&self) -> bool {
        self.db
            .notes()
            .flat_map(|(_, notes)| &notes.findings)
            .any(|finding| finding.code == Code::NonAscii)
    }

    /// The one finding of a text that is not Part 21, whatever the settings.
    pub fn refusal(&self) -> Option<Finding> {
        self.db.head.foreign.map(not_part21)
    }

    fn whole_file_findings(&self) -> Vec<Finding> {
        if let Some(refusal) = self.refusal() {
            return vec![refusal];
        }
        frame::check(&self.db)
    }

    fn gather<'a>(&'a self, rules: Option<&'a RuleFindings>, entries: &mut Vec<Entry<'a>>) {
        for placed in self.db.document.blocks() {
            let local = placed
                .facts()
                .notes
                .iter()
                .flat_map(|notes| &notes.findings);
            let linked = self.linked[placed.slot.0 as usize]
                .iter()
                .flat_map(|findings| findings.iter());
            entries.extend(
                local
                    .chain(linked)
                    .map(|finding| Entry::new(placed.start, finding)),
            );
        }
        let start_of = |slot| self.db.document.block(slot).map(|placed| placed.start);
        entries.extend(
            self.categories
                .findings
                .iter()
                .filter_map(|(slot, finding)| Some(Entry::new(start_of(*slot)?, finding))),
        );
        for finding in rules.into_iter().flat_map(RuleFindings::findings) {
            let base = match finding.instance {
                Some(id) => self.instance(id).map(|located| located.name.start),
                None => Some(0),
            };
            entries.extend(base.map(|base| Entry::new(base, finding)));
        }
    }

    /// Drops what `allow` and `expect` cover, and reports what is expected in vain.
    fn waive(&self, entries: &mut Vec<Entry<'_>>, rules_ran: bool, unmet: &mut Vec<Finding>) {
        let mut in_file: Vec<&Waiver> = Vec::new();
        let mut in_statements: Vec<PlacedWaiver<'_>> = Vec::new();
        for (base, notes) in self.db.notes() {
            for waiver in &notes.waivers {
                match waiver.scope {
                    None => in_file.push(waiver),
                    Some(scope) => in_statements.push(PlacedWaiver {
                        waiver,
                        base,
                        scope: scope.shifted(base),
                        met: false,
                    }),
                }
            }
        }
        if in_file.is_empty() && in_statements.is_empty() {
            return;
        }

        entries.retain(|entry| {
            mark_covering(&mut in_statements, entry) == 0
                && !in_file.iter().any(|waiver| waiver.covers(entry.finding))
        });
        for PlacedWaiver {
            waiver, base, met, ..
        } in in_statements
        {
            // Until the rules have run, nothing is known of their findings.
            let needs_rules = matches!(
                Code::from_name(&waiver.name),
                None | Some(Code::WhereRule | Code::GlobalRule | Code::RuleSkipped)
            );
            if waiver.expected && !met && (rules_ran || !needs_rules) {
                let message = format!(
                    "the next statement is expected to give `{}`, but does not",
                    waiver.name
                );
                unmet.push(
                    Finding::new(Code::UnmetExpectation, waiver.span.shifted(base), message)
                        .inside(waiver.instance),
                );
            }
        }
    }

    /// The level that the settings give a code, directly or through the EXPRESS rule that it checks natively.
    pub(crate) fn configured(&self, code: Code) -> Option<Severity> {
        let settings = &self.db.config.settings;
        let rules = self
            .db
            .dialect
            .profile()
            .into_iter()
            .flat_map(|profile| profile.native_rules);
        let mut levels = rules
            .filter(|(_, checked)| *checked == code)
            .filter_map(|(rule, _)| settings.rule_severity(rule));
        settings.code_severity(code).or_else(|| levels.next())
    }

    fn apply_settings(&self, entries: &mut Vec<Entry<'_>>) {
        let settings = &self.db.config.settings;
        if settings.severity.is_empty() {
            return;
        }
        let by_code: Vec<Option<Severity>> = Code::ALL
            .iter()
            .map(|&code| self.configured(code))
            .collect();
        entries.retain_mut(|entry| {
            let finding = entry.finding;
            let by_rule = finding
                .rule
                .as_deref()
                .and_then(|rule| settings.rule_severity(rule));
            let by_rule = by_rule
                .filter(|&level| level == Severity::Off || finding.code != Code::RuleSkipped);
            entry.severity = by_rule
                .or(by_code[finding.code as usize])
                .unwrap_or(finding.severity);
            entry.severity != Severity::Off
        });
    }

    fn cap(&self, entries: &mut Vec<Entry<'_>>, limit: usize) -> Option<Finding> {
        if entries.len() <= limit {
            return None;
        }
        entries.select_nth_unstable_by(limit, |a, b| {
            a.severity
                .cmp(&b.severity)
                .then_with(|| a.order().cmp(&b.order()))
        });
        let left_out = entries.split_off(limit);
        let errors = left_out
            .iter()
            .filter(|entry| entry.severity == Severity::Error)
            .count();
        let verb = if left_out.len() == 1 { "is" } else { "are" };
        let message = format!(
            "{} {verb} left out ({})",
            count(left_out.len(), "more finding"),
            count(errors, "error")
        );
        let mut finding = Finding::new(Code::TooManyFindings, left_out[0].span, message);
        finding.severity = self.configured(finding.code).unwrap_or(finding.severity);
        (finding.severity != Severity::Off).then_some(finding)
    }

    fn finish(&self, entry: &Entry<'_>) -> Finding {
        let mut finding = Finding {
            span: self.buffer().clamp(entry.span),
            severity: entry.severity,
            ..entry.finding.clone()
        };
        if entry.more > 0 {
            finding.message = format!("{} (and {} more like it)", finding.message, entry.more);
        }
        finding.related.retain_mut(|related| match related.target {
            Target::Instance(id) => self
                .instance(id)
                .map(|located| related.target = Target::Span(located.name))
                .is_some(),
            _ => true,
        });
        finding
    }
}

/// An `allow` or `expect` at its place in the document.
struct PlacedWaiver<'a> {
    waiver: &'a Waiver,
    /// The start of its block.
    base: u32,
    scope: Span,
    /// Whether it has silenced a finding.
    met: bool,
}

/// Marks the waivers that cover `entry` as met, and counts them. They are in file order.
fn mark_covering(waivers: &mut [PlacedWaiver<'_>], entry: &Entry<'_>) -> usize {
    let first = waivers.partition_point(|placed| placed.scope.end < entry.span.end);
    let mut count = 0;
    for placed in &mut waivers[first..] {
        if placed.scope.start > entry.span.start {
            break;
        }
        if placed.waiver.covers(entry.finding) {
            placed.met = true;
            count += 1;
        }
    }
    count
}

fn merge_groups(entries: &mut Vec<Entry<'_>>) {
    let mut groups: FxHashMap<_, Entry<'_>> = FxHashMap::default();
    entries.retain(|entry| {
        let Some(group) = entry.finding.group else {
            return true;
        };
        let merge = |first: &mut Entry<'_>| first.more += 1;
        let first = groups.entry(group).and_modify(merge).or_insert(*entry);
        if entry.order() < first.order() {
            *first = Entry {
                more: first.more,
                ..*entry
            };
        }
        false
    });
    entries.extend(groups.into_values());
}
