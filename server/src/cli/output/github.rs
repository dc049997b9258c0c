//! `--format github`: workflow commands that GitHub Actions shows as annotations.
//!
//! GitHub shows only ten annotations of each level. The rest are only in the step's log, which
//! prints a command's message without its properties. So each message names its own place.

use part21_analysis::{Finding, Severity};

use super::checked::{Checked, Region};
use super::tally::Tally;
use crate::cli::console::printable;

/// One command, on a line of its own.
pub(super) fn render(checked: &Checked<'_>, finding: &Finding) -> String {
    let level = match finding.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        _ => "notice",
    };

    // GitHub matches the name against those in the repository, which do not start with `./`.
    let path = checked.path.strip_prefix(".").unwrap_or(checked.path);
    let path = path.to_string_lossy();
    let region = checked.region(finding.span);

    let file = escape_property(&path);
    let position = position_properties(region);
    let title = finding.code;

    let Region { line, column, .. } = region;
    let message = escape_message(&format!("{path}:{line}:{column}: {}", finding.message));

    format!("::{level} file={file},{position},title={title}::{message}\n")
}

/// The last line. It is an annotation too, so that it is seen beside the others.
pub(super) fn summary(tally: &Tally) -> String {
    let advice = "GitHub shows ten annotations of each level; the rest are in this step's log.";
    format!("::notice title=part21::{tally}. {advice}\n")
}

fn position_properties(region: Region) -> String {
    let Region {
        line,
        column,
        end_line,
        end_column,
    } = region;

    // GitHub takes columns only within one line, and its end is inclusive.
    if line != end_line {
        return format!("line={line},endLine={end_line}");
    }
    let last_column = (end_column - 1).max(column);
    format!("line={line},col={column},endColumn={last_column},endLine={end_line}")
}

fn escape_message(text: &str) -> String {
    let escaped = text
        .replace('%', "%25")
        .replace('\r', "%0D")
        .replace('\n', "%0A");
    printable(&escaped)
}

fn escape_property(text: &str) -> String {
    escape_message(text).replace(':', "%3A").replace(',', "%2C")
}
