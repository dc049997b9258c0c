//! Counts of findings, for the summary and the exit status.

use std::collections::BTreeMap;
use std::fmt;

use part21_analysis::wording::{count, series};
use part21_analysis::{Code, Severity};

use super::checked::Checked;

/// How many files were checked, and how many findings they have, be they shown or not.
#[derive(Default)]
pub(super) struct Tally {
    files: usize,
    /// Severities sort with the gravest first. One that no finding has is absent.
    findings: BTreeMap<Severity, usize>,
    pub by_code: BTreeMap<Code, usize>,
    /// For each code, how many findings `--fix` would mend.
    pub fixable: BTreeMap<Code, usize>,
    /// Whether some finding is only counted by another.
    pub has_folded: bool,
}

impl Tally {
    /// The tally of a single file.
    pub fn of_file(checked: &Checked<'_>) -> Tally {
        let mut tally = Tally {
            files: 1,
            fixable: checked.fixable.clone(),
            ..Tally::default()
        };

        for (&(code, severity), number) in &checked.digest.counts {
            *tally.findings.entry(severity).or_default() += number;
            *tally.by_code.entry(code).or_default() += number;
        }
        tally
    }

    /// Takes in what comes of showing only some of the file's findings.
    pub fn note_shown(&mut self, checked: &Checked<'_>) {
        for shown in &checked.digest.shown {
            self.has_folded |= shown.folded > 0;

            // It is no fault of the file, unless the settings make it one.
            let severity = shown.finding.severity;
            if shown.finding.code == Code::TooManyFindings && severity <= Severity::Warning {
                *self.findings.entry(severity).or_default() += 1;
            }
        }
    }

    /// Counts the files and findings of `other` too.
    pub fn add(&mut self, other: &Tally) {
        self.files += other.files;
        add_counts(&mut self.findings, &other.findings);
        add_counts(&mut self.by_code, &other.by_code);
        add_counts(&mut self.fixable, &other.fixable);
        self.has_folded |= other.has_folded;
    }

    /// Whether there is a finding of any severity.
    pub fn has_findings(&self) -> bool {
        !self.findings.is_empty()
    }

    /// Whether there is a finding of this severity or a graver one.
    pub fn has_at_least(&self, severity: Severity) -> bool {
        self.findings.keys().any(|&found| found <= severity)
    }
}

fn add_counts<K: Copy + Ord>(counts: &mut BTreeMap<K, usize>, others: &BTreeMap<K, usize>) {
    for (&key, number) in others {
        *counts.entry(key).or_default() += number;
    }
}

/// For example `2 errors and 1 warning in 3 files`.
impl fmt::Display for Tally {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut counts = Vec::new();
        for (&severity, &number) in &self.findings {
            counts.push(match severity {
                // The word has no plural.
                Severity::Info => format!("{number} info"),
                _ => count(number, &severity.to_string()),
            });
        }

        let findings = series(&counts, "and", counts.len());
        write!(formatter, "{findings} in {}", count(self.files, "file"))
    }
}
