//! CSV in which text from a file stays text.

use part21_analysis::wording::excerpt;

/// A table with a line of column names.
pub(super) fn table<const COLUMNS: usize>(
    names: [&str; COLUMNS],
    rows: impl Iterator<Item = [String; COLUMNS]>,
) -> String {
    format!("{}\n{}", names.join(","), lines(rows))
}

/// The rows of a table.
pub(super) fn lines<const COLUMNS: usize>(rows: impl Iterator<Item = [String; COLUMNS]>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in rows {
        // Writing to memory cannot fail.
        let _ = writer.write_record(row);
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}

/// Text for one cell, on one line. A spreadsheet takes `=`, `+`, `-` and `@` for the start of a
/// formula, and an apostrophe before them for the mark of plain text.
pub(super) fn cell(text: &str) -> String {
    const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    let text = excerpt(text, usize::MAX);

    // In many countries a spreadsheet splits a line at its semicolons, quoted or not.
    let pieces = text.split(';').map(|piece| {
        let start = piece.trim_start_matches(|it: char| it.is_whitespace() || it == '"');
        if start.starts_with(FORMULA_STARTS) {
            format!("'{piece}")
        } else {
            piece.to_owned()
        }
    });
    pieces.collect::<Vec<_>>().join(";")
}
