//! For each code, what it means, an example, and the way to mend its findings.
//!
//! A file here holds one code or a close family, with the tests of each.

mod actions;
mod assembly;
mod category_hierarchy;
mod category_membership;
mod category_names;
mod causes;
mod comments;
mod entities;
mod file;
mod geometry;
mod header;
mod ids;
mod parameters;
mod plcs;
mod plcs_categories;
mod reporting;
mod rules;
mod schemas;
mod sections;
mod shapes;
mod spelling;
mod strings;
mod syntax_error;
#[cfg(test)]
mod testing;
mod topology;
mod undefined_reference;
mod units;
mod unused;
mod values;

use part21_syntax::Edit;

use self::actions::{change_to, likely, ranked};
use crate::authoring::action::{Action, Certainty};
use crate::authoring::text;
use crate::base::code::Code;
use crate::base::finding::{Finding, Repair};
use crate::snapshot::Snapshot;

const FAMILIES: &[&[Handler]] = &[
    assembly::HANDLERS,
    category_hierarchy::HANDLERS,
    category_membership::HANDLERS,
    category_names::HANDLERS,
    causes::HANDLERS,
    comments::HANDLERS,
    entities::HANDLERS,
    file::HANDLERS,
    geometry::HANDLERS,
    header::HANDLERS,
    ids::HANDLERS,
    parameters::HANDLERS,
    plcs::HANDLERS,
    plcs_categories::HANDLERS,
    reporting::HANDLERS,
    rules::HANDLERS,
    schemas::HANDLERS,
    sections::HANDLERS,
    shapes::HANDLERS,
    spelling::HANDLERS,
    strings::HANDLERS,
    syntax_error::HANDLERS,
    topology::HANDLERS,
    undefined_reference::HANDLERS,
    units::HANDLERS,
    unused::HANDLERS,
    values::HANDLERS,
];

/// All that is known of a code, but for the check that reports it.
pub(crate) struct Handler {
    pub code: Code,
    /// Markdown, in the words of someone who has never read EXPRESS.
    pub explanation: &'static str,
    /// Part 21 text that gives this code, and no other error or warning.
    pub example: &'static str,
    /// The EXPRESS schema that the example needs, if it is no built-in one.
    pub schema: Option<&'static str>,
    /// Not needed where the check itself gives the text, as with [`Finding::suggesting`].
    pub fix: Option<Fix>,
    /// For the category codes only.
    pub table_row: Option<TableRow>,
}

/// The ways to mend a finding, the best first; `None` if there is none for this one.
type Fix = fn(&Snapshot, &Finding) -> Option<Vec<Action>>;

/// What the table in `docs/categories.md` says of a code.
pub(crate) struct TableRow {
    /// The profiles that have the check.
    pub profiles: &'static str,
    /// The profile in which the finding is an error, whatever its usual severity.
    pub error_in: Option<&'static str>,
    pub finds: &'static str,
    /// Empty if there is none.
    pub quick_fix: &'static str,
}

fn handlers() -> impl Iterator<Item = &'static Handler> {
    FAMILIES.iter().copied().flatten()
}

/// The handler of a code. A test makes sure that each has one.
pub(crate) fn handler(code: Code) -> Option<&'static Handler> {
    handlers().find(|handler| handler.code == code)
}

/// Whether it is worth asking for the finding's fixes.
pub(crate) fn may_have_fix(finding: &Finding) -> bool {
    finding.repair != Repair::None
        || finding.meant.is_some()
        || handler(finding.code).is_some_and(|it| it.fix.is_some())
}

/// The ways to mend a finding, the best first, if the text says what its file says.
pub(crate) fn repairs_as_shown(snapshot: &Snapshot, finding: &Finding) -> Vec<Action> {
    let own = own_repairs(snapshot, finding);
    let Some(meant) = finding.meant else {
        return own;
    };
    let retarget = change_to(finding.span, &meant.to_string(), Certainty::Likely);
    ranked([Some(retarget), Some(own)])
}

fn own_repairs(snapshot: &Snapshot, finding: &Finding) -> Vec<Action> {
    let span = finding.span;
    match &finding.repair {
        Repair::Replace(text) => change_to(span, text, Certainty::Likely),
        Repair::Respell(text) => change_to(span, text, Certainty::Safe),
        Repair::InsertBefore(lines) => add(lines, text::insert_before(snapshot, span.start, lines)),
        Repair::InsertAfter(lines) => add(lines, text::insert_after(snapshot, span.end, lines)),
        _ => match handler(finding.code).and_then(|handler| handler.fix) {
            Some(fix) => fix(snapshot, finding).unwrap_or_default(),
            None => Vec::new(),
        },
    }
}

fn add(lines: &str, edit: Edit) -> Vec<Action> {
    likely(format!("Add {}", lines.replace('\n', " and ")), [edit])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::code::Family;

    #[test]
    fn each_code_has_exactly_one_handler() {
        for &code in Code::ALL {
            let count = handlers().filter(|handler| handler.code == code).count();
            assert_eq!(count, 1, "{code} has {count} handlers");
        }
    }

    #[test]
    fn the_category_codes_have_a_table_row_that_names_their_fix() {
        for handler in handlers() {
            let code = handler.code;
            let is_category = code.family() == Family::Categories;
            assert_eq!(handler.table_row.is_some(), is_category, "{code}");

            if let (Some(row), Some(_)) = (&handler.table_row, handler.fix) {
                assert_ne!(row.quick_fix, "", "{code}");
            }
        }
    }
}
