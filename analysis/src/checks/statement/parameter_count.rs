//! What to say of a record with too few or too many parameters.

use part21_syntax::{SyntaxKind as K, Value};

use super::slips;
use crate::base::code::Code;
use crate::base::finding::{Finding, Repair};
use crate::base::wording::{count, series};
use crate::layout::layouts::{Field, Layout, Layouts, Part};

/// `None` where a syntax error in the record may be the cause.
#[cold]
pub(super) fn wrong_count(
    layouts: &Layouts,
    layout: &Layout,
    part: &Part,
    record: Value<'_>,
) -> Option<Finding> {
    let values: Vec<Value<'_>> = record.parameters().collect();
    if values
        .iter()
        .any(|value| matches!(value.kind(), K::Missing | K::BrokenValue | K::BrokenString))
    {
        return None;
    }

    let wanted = part.fields.len();
    let found = values.len();
    let mut takes = format!(
        "{} takes {}",
        layouts.name(part.entity),
        count(wanted, "parameter")
    );
    if layout.is_complex {
        takes.push_str(" in a complex instance");
    }

    let gap = slips::likeliest_gap(layouts, &values, &part.fields);
    if found <= wanted {
        let lacking = &part.fields[gap..gap + wanted - found];
        let verb = if lacking.len() == 1 { "is" } else { "are" };
        let message = format!(
            "{takes}, but has {found}: {} {verb} missing",
            names(lacking, 6)
        );
        let finding = Finding::new(Code::AttributeCount, record.keyword().span(), message);
        return Some(finding.repaired_by(Repair::AddParameters(gap)));
    }

    if slips::commas_explain(layouts, &values, &part.fields)
        && let Some((span, real)) = slips::decimal_commas(&values).into_iter().next()
    {
        let message = format!(
            "{takes}, but has {found}: a decimal comma splits a number in two; write `{real}`"
        );
        return Some(Finding::new(Code::AttributeCount, span, message).suggesting(Some(real)));
    }

    let message = match wanted {
        0 => format!("{takes}, but has {found}"),
        _ => format!("{takes} ({}), but has {found}", names(&part.fields, 12)),
    };
    let last_extra = gap + found - wanted - 1;
    let span = values[gap].span().cover(values[last_extra].span());
    Some(Finding::new(Code::AttributeCount, span, message).repaired_by(Repair::RemoveMember))
}

fn names(fields: &[Field], max: usize) -> String {
    series(fields.iter().map(|field| &field.slot.name), "and", max)
}
