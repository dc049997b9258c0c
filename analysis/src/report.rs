//! Turns all that the checks have found into the list that a user sees.

mod causes;
mod comments;
mod copies;
pub(crate) mod digest;
mod labels;
mod levels;
mod overlaps;
mod sections;
mod shorten;
mod strays;
mod waivers;

use part21_syntax::{Cancel, Id, Span};

use self::overlaps::Explained;
use crate::base::code::{Code, Section, Severity};
use crate::base::finding::{Finding, Target};
use crate::base::wording::suggestion;
use crate::checks::frame;
use crate::dialect::foreign::not_part21;
use crate::glossary::respell_ifc_names;
use crate::rules::RuleFindings;
use crate::snapshot::Snapshot;
use crate::snapshot::meaning::Deferred;

/// What [`Snapshot::findings`] is to add and to leave out.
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
    /// The instance that a stray reference may mean.
    pub meant: Option<Id>,
}

impl<'a> Entry<'a> {
    pub fn new(base: u32, finding: &'a Finding) -> Entry<'a> {
        Entry {
            span: finding.span.shifted(base),
            finding,
            severity: finding.severity,
            more: 0,
            meant: None,
        }
    }

    fn order(&self) -> (Span, Code, &'a str) {
        (self.span, self.finding.code, &self.finding.message)
    }
}

impl Snapshot {
    /// The findings in file order. The editor and the command line both get theirs here.
    pub fn findings(&self, options: &ReportOptions<'_>) -> Vec<Finding> {
        self.check_meaning(&Cancel::default());
        self.findings_so_far(options)
    }

    /// The same without waiting for the [checks of meaning](Snapshot::check_meaning). Until these
    /// have run, what they found before the last edits stands in, so that nothing flickers.
    pub fn findings_so_far(&self, options: &ReportOptions<'_>) -> Vec<Finding> {
        self.findings_where(options, |_| true)
    }

    /// The findings so far, without the cost of those that are not wanted.
    pub(crate) fn findings_where(
        &self,
        options: &ReportOptions<'_>,
        is_wanted: impl Fn(&Finding) -> bool,
    ) -> Vec<Finding> {
        // Fixes are made from these, and must not go by an earlier graph.
        self.categories.checked(&self.db);

        self.with_entries(options, is_wanted, |mut entries| {
            let overflow = match options.limit {
                Some(limit) => shorten::cap(self, &mut entries, limit),
                None => None,
            };

            entries.sort_unstable_by_key(Entry::order);
            let mut findings = self.finish_all(&entries);
            findings.extend(overflow);
            findings
        })
    }

    /// Hands `then` an entry for each finding that is wanted, in no order and whatever the limit.
    pub(crate) fn with_entries<T>(
        &self,
        options: &ReportOptions<'_>,
        is_wanted: impl Fn(&Finding) -> bool,
        then: impl FnOnce(Vec<Entry<'_>>) -> T,
    ) -> T {
        // Entries only borrow, so the findings that are made here must outlive them.
        let of_whole_file = self.whole_file_findings();
        let open_comments;
        let causes;
        let unmet_expectations;
        let mut entries = Vec::new();
        add_entries(&mut entries, 0, &of_whole_file);

        if self.is_part21() {
            add_entries(&mut entries, 0, options.extra);
            // Another thread may finish these meanwhile, so this is asked before they are added.
            let pending = self.pending_checks(options);
            entries.extend(self.own_entries());
            let explained = self.explained(&entries, options);
            if let Some(rules) = options.rules {
                self.add_by_instance(&mut entries, rules.findings());
            }

            self.excuse_schema_directive(&mut entries);
            copies::excuse_copies(&self.db, &mut entries);
            open_comments = comments::blame(&self.db, &mut entries);
            add_entries(&mut entries, 0, &open_comments);

            causes = causes::find(self, &entries);
            for cause in &causes {
                add_entries(&mut entries, 0, &cause.findings);
            }

            unmet_expectations = waivers::apply(&self.db, &mut entries, pending);

            // Only now, so that a finding which another explains still meets its `expect`.
            for cause in &causes {
                cause.settle(self, &mut entries);
            }
            add_entries(&mut entries, 0, &unmet_expectations);
            strays::excuse_meant(self, &mut entries);
            explained.drop_rules(&self.db, &mut entries);
            overlaps::drop_hints_on_faults(&mut entries);
        }

        entries.retain(|entry| is_wanted(entry.finding));
        self.apply_levels(&mut entries);
        if !options.ungrouped {
            shorten::merge_groups(&mut entries);
        }
        if let Some(within) = options.within {
            entries.retain(|entry| entry.span.meets(within));
        }
        then(entries)
    }

    fn finish_all(&self, entries: &[Entry<'_>]) -> Vec<Finding> {
        let mut phrases = labels::Phrases::default();
        let mut findings: Vec<Finding> = entries
            .iter()
            .map(|entry| self.finish(entry, &mut phrases))
            .collect();
        sections::reword_unknown_statements(&self.db, &mut findings);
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

    /// What the checks of statements, references, categories and meaning have found.
    fn own_entries(&self) -> Vec<Entry<'_>> {
        let mut entries = Vec::new();
        self.add_kept_findings(&mut entries);
        for deferred in self.deferred() {
            self.add_by_instance(&mut entries, deferred.so_far());
        }

        if let Some(first) = self.first_file() {
            // Only the caller can look for files, and it has done so for this snapshot.
            entries.retain(|entry| {
                entry.span.start >= first.buffer().len()
                    || entry.finding.code == Code::ExternalFileMissing
            });
            entries.extend(first.own_entries());
        }
        entries
    }

    /// Adds the findings that the snapshot keeps from one edit to the next.
    fn add_kept_findings<'a>(&'a self, entries: &mut Vec<Entry<'a>>) {
        for placed in self.db.document.blocks() {
            if let Some(notes) = &placed.facts().notes {
                add_entries(entries, placed.start, &notes.findings);
            }
            if let Some(linked) = &self.linked[placed.slot.0 as usize] {
                add_entries(entries, placed.start, linked);
            }
        }

        let Some(categories) = self.categories.so_far() else {
            return self.add_by_instance(entries, self.categories.earlier());
        };
        for (slot, finding) in &categories.findings {
            if let Some(placed) = self.db.document.block(*slot) {
                entries.push(Entry::new(placed.start, finding));
            }
        }
    }

    fn deferred(&self) -> impl Iterator<Item = &Deferred> {
        let meaning = &self.meaning;
        let always = [&meaning.faults, &meaning.missing_files];
        always.into_iter().chain(&meaning.unused)
    }

    fn pending_checks(&self, options: &ReportOptions<'_>) -> waivers::Pending {
        let meaning = &self.meaning;
        waivers::Pending {
            rules: !options.rules.is_some_and(RuleFindings::is_complete),
            meaning: !meaning.faults.is_done(),
            unused: !meaning.unused.as_ref().is_some_and(Deferred::is_done),
            categories: self.categories.so_far().is_none(),
            files: !meaning.missing_files.is_done(),
        }
    }

    /// What the findings of meaning among `entries` say in place of the rules.
    fn explained(&self, entries: &[Entry<'_>], options: &ReportOptions<'_>) -> Explained {
        let earlier = match options.rules {
            None => return Explained::default(),
            Some(rules) if rules.is_complete() => &[],
            // The rules have yet to see that a fault was mended.
            Some(_) => self.meaning.faults.earlier(),
        };
        let current = entries.iter().map(|entry| entry.finding);
        Explained::by(&self.db, current.chain(earlier))
    }

    /// Rules and checks of meaning may have run on an earlier snapshot, so their findings are
    /// relative to their instances. Those of an instance that is gone are dropped.
    fn add_by_instance<'a>(&self, entries: &mut Vec<Entry<'a>>, findings: &'a [Finding]) {
        for finding in findings {
            let Some(id) = finding.instance else {
                entries.push(Entry::new(0, finding));
                continue;
            };
            if let Some(located) = self.instance(id) {
                entries.push(Entry::new(located.name.start, finding));
            }
        }
    }

    /// A block cannot know which `schema=` directive is the one that counts, so it reports them
    /// all.
    fn excuse_schema_directive(&self, entries: &mut Vec<Entry<'_>>) {
        if let Some((_, span)) = self.db.head.directive {
            entries
                .retain(|entry| entry.finding.code != Code::InvalidDirective || entry.span != span);
        }
    }

    /// The finding as it is handed out, with all its places as spans of the document.
    fn finish(&self, entry: &Entry<'_>, phrases: &mut labels::Phrases) -> Finding {
        let mut finding = Finding {
            span: self.buffer().clamp(entry.span),
            severity: entry.severity,
            meant: entry.meant,
            ..entry.finding.clone()
        };
        if speaks_of_declarations(finding.code) {
            finding.message = respell_ifc_names(&finding.message);
        }
        labels::add(&self.db, &mut finding, phrases);
        if finding.is_habit {
            finding.message += "; mainstream exporters write this, and readers take it";
        }
        finding.message += &suggestion(entry.meant);
        if entry.more > 0 {
            finding.message = format!("{} (and {} more like it)", finding.message, entry.more);
        }

        for mut related in std::mem::take(&mut finding.related) {
            if let Target::Instance(id) = related.target {
                let Some(located) = self.instance(id) else {
                    continue;
                };
                related.target = Target::Span(located.name);
            }
            finding.related.push(related);
        }
        finding
    }
}

/// Adds findings whose spans are relative to `base`.
fn add_entries<'a>(entries: &mut Vec<Entry<'a>>, base: u32, findings: &'a [Finding]) {
    entries.extend(findings.iter().map(|finding| Entry::new(base, finding)));
}

/// Whether the names in a message are the schema's, and no advice on how to spell one in the file.
fn speaks_of_declarations(code: Code) -> bool {
    matches!(code.section(), Section::Schema | Section::Rules) && code != Code::UnknownEntity
}
