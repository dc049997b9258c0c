//! `part21 explain`.

use part21_analysis::Code;
use part21_analysis::explain::explanation;
use part21_analysis::wording::suggestion;

use super::console::{fail, print};
use super::status::Status;

/// In the list of codes, the severities start at this column.
const NAME_WIDTH: usize = 32;

/// Explains the code of this name, or lists all codes.
pub(super) fn run(name: Option<&str>) -> Status {
    let Some(name) = name else {
        return print(list_of_codes());
    };

    if let Some(code) = Code::from_name(&name.to_ascii_lowercase()) {
        return print(page_about(code));
    }

    let advice = match Code::nearest(name) {
        Some(nearest) => suggestion(Some(nearest)),
        None => "; `part21 explain` lists them".to_owned(),
    };
    fail(&format!("`{name}` is no diagnostic code{advice}"))
}

fn list_of_codes() -> String {
    Code::ALL
        .iter()
        .map(|code| format!("{:<NAME_WIDTH$}{}\n", code.name(), code.severity()))
        .collect()
}

fn page_about(code: Code) -> String {
    let explanation = explanation(code);

    let mut page = format!("{code} ({})\n\n{}\n\n", code.severity(), explanation.text);
    if let Some(schema) = explanation.schema {
        page += &format!("With this schema:\n\n{}\n", indented(schema));
    }
    page += &format!("Example:\n\n{}", indented(explanation.example));
    page
}

fn indented(text: &str) -> String {
    text.lines().map(|line| format!("    {line}\n")).collect()
}
