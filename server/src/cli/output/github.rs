//! `--format github`: workflow commands that GitHub Actions shows as annotations.

use part21_analysis::{Finding, Severity};

use super::{Checked, Region};
use crate::cli::printable;

fn escaped(text: &str) -> String {
    printable(
        &text
            .replace('%', "%25")
            .replace('\r', "%0D")
            .replace('\n', "%0A"),
    )
}

pub(super) fn render(checked: &Checked<'_>, finding: &Finding) -> String {
    let level = match finding.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        _ => "notice",
    };
    // GitHub matches the name against those in the repository.
    let path = checked.path.strip_prefix(".").unwrap_or(checked.path);
    let file = escaped(&path.to_string_lossy())
        .replace(':', "%3A")
        .replace(',', "%2C");
    let Region {
        line,
        column,
        end_line,
        end_column,
    } = checked.region(finding.span);
    // GitHub takes columns only within one line, and includes the last.
    let columns = if line == end_line {
        format!(",col={column},endColumn={}", (end_column - 1).max(column))
    } else {
        String::new()
    };
    format!(
        "::{level} file={file},line={line}{columns},endLine={end_line},title={}::{}\n",
        finding.code,
        escaped(&finding.message)
    )
}
