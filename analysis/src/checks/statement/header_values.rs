//! `header-value`: the time stamp and the implementation level, which are strings to the schema.

mod time_stamp;

use part21_syntax::{Statement, SyntaxKind, Value};

use crate::base::code::Code;
use crate::base::finding::{Finding, Repair};
use crate::base::wording::{is_filler, quoted};
use crate::dialect::level::Level;

pub(super) fn check(statement: Statement<'_>, findings: &mut Vec<Finding>) {
    const DESCRIPTION_LEN: usize = 2;
    const NAME_LEN: usize = 7;

    let Some(record) = statement.body().filter(|_| !statement.is_broken()) else {
        return;
    };
    // In both entities it is the second parameter.
    let second = record.parameters().nth(1);
    let Some(value) = second.filter(|it| it.kind() == SyntaxKind::String) else {
        return;
    };

    // With a parameter too few or too many, it may be another's.
    let name = record.keyword().text().to_ascii_uppercase();
    match (name.as_str(), record.parameters().count()) {
        ("FILE_DESCRIPTION", DESCRIPTION_LEN) => findings.extend(check_level(value)),
        ("FILE_NAME", NAME_LEN) => findings.extend(check_time_stamp(value)),
        _ => {}
    }
}

/// Onshape leaves the level blank, and a file that must not tell when it was made has no time.
fn is_left_out(text: &str) -> bool {
    is_filler(text) || text.eq_ignore_ascii_case("unknown")
}

fn check_level(value: Value<'_>) -> Option<Finding> {
    let text = value.string()?;
    if is_left_out(&text) || Level::parse(&text).is_some() {
        return None;
    }

    let message = format!(
        "{} is no implementation level; most files have '2;1', \
         and the others are '3;1', '4;1', '4;2' and '4;3'",
        quoted(&text)
    );
    Some(Finding::new(Code::HeaderValue, value.span(), message).repaired_by(Repair::Level))
}

fn check_time_stamp(value: Value<'_>) -> Option<Finding> {
    let text = value.string()?;
    if is_left_out(&text) {
        return None;
    }

    let fault = time_stamp::fault(&text)?;
    let message = format!("the time stamp {} {fault}", quoted(&text));
    let respelt = time_stamp::respelt(&text).map(|it| format!("'{it}'"));
    Some(Finding::new(Code::HeaderValue, value.span(), message).suggesting(respelt))
}
