//! `part21 explain`.

use part21_analysis::Code;
use part21_analysis::explain::explanation;
use part21_analysis::wording::suggestion;

use super::console::{fail, print};
use super::status::Status;

pub(super) fn run(name: Option<&str>) -> Status {
    let Some(name) = name else {
        let lines = Code::ALL
            .iter()
            .map(|code| format!("{:<32}{}\n", code.name(), code.severity()));
        return print(lines.collect::<String>().as_bytes());
    };
    let Some(code) = Code::from_name(&name.to_ascii_lowercase()) else {
        let advice = Code::nearest(name)
            .map_or("; `part21 explain` lists them".to_owned(), |nearest| {
                suggestion(Some(nearest))
            });
        return fail(&format!("`{name}` is no diagnostic code{advice}"));
    };
    let explanation = explanation(code);
    let indented = |text: &str| {
        text.lines()
            .map(|line| format!("    {line}\n"))
            .collect::<String>()
    };
    let schema = explanation.schema.map_or(String::new(), |schema| {
        format!("With this schema:\n\n{}\n", indented(schema))
    });
    let text = format!(
        "{code} ({})\n\n{}\n\n{schema}Example:\n\n{}",
        code.severity(),
        explanation.text,
        indented(explanation.example)
    );
    print(text.as_bytes())
}
