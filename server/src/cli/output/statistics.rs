//! `--statistics`: how many findings each code has, over all the files.

use std::cmp::Reverse;

use serde::Serialize;

use super::human;
use super::json::to_json;
use super::tally::Tally;

/// The fields are a public contract.
#[derive(Serialize)]
struct Row {
    code: &'static str,
    count: usize,
    /// How many of them `--fix` would mend.
    fixable: usize,
}

/// A line for each code, and then the summary.
pub(super) fn table(tally: &Tally) -> String {
    let rows = rows(tally);
    let width = rows.first().map_or(0, |row| row.count.to_string().len());

    let mut text = String::new();
    for row in rows {
        text += &format!("{:>width$}  {}", row.count, row.code);
        if row.fixable > 0 {
            text += &format!(" (`--fix` would mend {})", row.fixable);
        }
        text.push('\n');
    }
    text + "\n" + &human::summary(tally)
}

/// One array.
pub(super) fn json(tally: &Tally) -> String {
    to_json(&rows(tally)) + "\n"
}

/// The commonest code comes first.
fn rows(tally: &Tally) -> Vec<Row> {
    let mut rows = Vec::new();
    for (code, &count) in &tally.by_code {
        rows.push(Row {
            code: code.name(),
            count,
            fixable: tally.fixable.get(code).copied().unwrap_or(0),
        });
    }

    rows.sort_by_key(|row| (Reverse(row.count), row.code));
    rows
}
