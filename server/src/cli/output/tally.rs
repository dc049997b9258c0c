//! Counts of findings, for the summary and the exit status.

use std::collections::BTreeMap;
use std::fmt;

use part21_analysis::wording::{count, series};
use part21_analysis::{Finding, Severity};

/// How many files were checked, and how many findings of each severity they have.
#[derive(Default)]
pub(super) struct Tally {
    files: usize,
    /// Severities sort with the gravest first. One that no finding has is absent.
    findings: BTreeMap<Severity, usize>,
}

impl Tally {
    /// The tally of a single file.
    pub fn of_file(findings: &[Finding]) -> Tally {
        let mut tally = Tally {
            files: 1,
            findings: BTreeMap::new(),
        };

        for finding in findings {
            *tally.findings.entry(finding.severity).or_default() += 1;
        }
        tally
    }

    /// Counts the files and findings of `other` too.
    pub fn add(&mut self, other: &Tally) {
        self.files += other.files;
        for (&severity, number) in &other.findings {
            *self.findings.entry(severity).or_default() += number;
        }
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
