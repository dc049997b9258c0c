//! What each code means, with an example. `part21 explain` and the manual both come from here.

use crate::base::code::Code;
use crate::handlers::handler;

const PAGE_START: &str = "\
# Diagnostics

<!-- Generated from analysis/src/handlers: UPDATE_EXPECT=1 cargo test -p part21-analysis explain -->

An error means that a conforming reader may refuse or misread the file. A warning is a breach that
readers commonly tolerate. Info and hint are advice. `part21 explain CODE` prints any entry below,
and [settings](settings.md) change a code's severity.
";

const TABLE_START: &str = "\
| Code | Severity | Profiles | Finds | Quick fix |
|---|---|---|---|---|
";

/// What a code means.
pub struct Explanation {
    /// One paragraph of Markdown.
    pub text: &'static str,
    /// Part 21 text that gives the code.
    pub example: &'static str,
    /// The EXPRESS schema that the example needs, if it is no built-in one.
    pub schema: Option<&'static str>,
}

/// What `code` means, with an example.
pub fn explanation(code: Code) -> Explanation {
    let handler = handler(code);
    Explanation {
        text: handler.map_or("", |handler| handler.explanation.trim_end()),
        example: handler.map_or("", |handler| handler.example),
        schema: handler.and_then(|handler| handler.schema),
    }
}

/// The manual's page on diagnostics.
pub fn manual_page() -> String {
    let mut page = PAGE_START.to_owned();
    for codes in Code::ALL.chunk_by(|a, b| a.section() == b.section()) {
        page += &format!("\n## {:?}\n", codes[0].section());
        for &code in codes {
            page += &manual_entry(code);
        }
    }
    page
}

fn manual_entry(code: Code) -> String {
    let explanation = explanation(code);

    let mut entry = format!(
        "\n### {code}\n\n*{}.* {}\n\n",
        code.severity(),
        explanation.text
    );
    if let Some(schema) = explanation.schema {
        entry += &format!("```express\n{schema}```\n\n");
    }
    entry + &format!("```step\n{}```\n", explanation.example)
}

/// The table of checks in the manual's page on categories.
pub fn category_table() -> String {
    let mut table = TABLE_START.to_owned();
    for &code in Code::ALL {
        let Some(row) = handler(code).and_then(|handler| handler.table_row.as_ref()) else {
            continue;
        };

        let mut severity = code.severity().to_string();
        if let Some(profile) = row.error_in {
            severity += &format!("; error in {profile}");
        }
        let cells = format!(
            "| `{code}` | {severity} | {} | {} | {}",
            row.profiles, row.finds, row.quick_fix
        );
        table += cells.trim_end();
        table += " |\n";
    }
    table
}
