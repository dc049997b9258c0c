//! `part21 explain`.

mod entity;

use part21_analysis::Code;
use part21_analysis::explain::explanation;
use part21_analysis::ide::{CategoryName, standard_category_names};
use part21_analysis::wording::{excerpt, nearest, suggestion};

use super::console::{fail, print};
use super::status::Status;

/// In the list of codes, the severities start at this column.
const NAME_WIDTH: usize = 32;

/// Running text is wrapped to so many columns.
const PAGE_WIDTH: usize = 80;

/// An unknown name is repeated up to this length.
const MAX_ECHO: usize = 100;

/// Explains all that has this name, or lists the codes.
pub(super) fn run(name: Option<&str>) -> Status {
    let Some(name) = name else {
        return print(list_of_codes());
    };
    if let Some(code) = Code::from_name(&name.to_ascii_lowercase()) {
        return print(page_about(code));
    }

    let categories = standard_category_names();
    let mut pages = entity::pages(name);
    for category in &categories {
        if category.name.eq_ignore_ascii_case(name) {
            pages.push(page_about_category(category));
        }
    }
    if !pages.is_empty() {
        return print(pages.join("\n"));
    }

    fail(&format!(
        "`{}` is no diagnostic code, entity or category name{}",
        excerpt(name, MAX_ECHO),
        advice(name, &categories)
    ))
}

fn advice(unknown: &str, categories: &[CategoryName]) -> String {
    let mut names: Vec<String> = Code::ALL.iter().map(Code::to_string).collect();
    names.extend(categories.iter().map(|category| category.name.clone()));
    names.extend(entity::all_names());

    match nearest(unknown, names.iter().map(String::as_str)) {
        Some(name) if name.contains(' ') => suggestion(Some(format!("'{name}'"))),
        Some(name) => suggestion(Some(name)),
        None => "; for the codes, `part21 explain` lists them".to_owned(),
    }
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

fn page_about_category(category: &CategoryName) -> String {
    let mut page = format!("'{}' (category name)\n\n", category.name);
    page += &wrapped(&category.meaning, "", "");
    page += "\n";

    for standing in &category.standings {
        page += &wrapped(standing, "- ", "  ");
    }
    page
}

/// `text` in lines of the page's width, the first after `first_indent` and the others after
/// `indent`.
fn wrapped(text: &str, first_indent: &str, indent: &str) -> String {
    let options = textwrap::Options::new(PAGE_WIDTH)
        .initial_indent(first_indent)
        .subsequent_indent(indent)
        .break_words(false);
    textwrap::fill(text, options) + "\n"
}
