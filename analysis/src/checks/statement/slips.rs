//! Guesses what a writer meant when the number of parameters or elements is wrong.

use part21_schema::{Type, TypeBody};
use part21_syntax::{Span, SyntaxKind as K, Value};

use crate::layout::layouts::{Field, Layouts};

/// Whether a value is of the right sort for a field, without looking inside it.
fn suits(layouts: &Layouts, kind: K, field: &Field) -> bool {
    if field.slot.derived || matches!(kind, K::Derived | K::Unset) {
        return if field.slot.derived {
            kind == K::Derived
        } else {
            kind == K::Unset && field.slot.optional
        };
    }
    match layouts.underlying(&field.slot.ty) {
        Type::Integer => kind == K::Integer,
        Type::Real | Type::Number => matches!(kind, K::Real | K::Integer),
        Type::Boolean | Type::Logical => kind == K::Enumeration,
        Type::String(_) => kind == K::String,
        Type::Binary(_) => kind == K::Binary,
        Type::Entity(_) => kind == K::InstanceName,
        Type::Aggregate(_) => kind == K::List,
        Type::Defined(id)
            if matches!(layouts.schema.type_decl(*id).body, TypeBody::Enumeration(_)) =>
        {
            kind == K::Enumeration
        }
        Type::Defined(_) => matches!(kind, K::InstanceName | K::Record),
        Type::Generic => true,
    }
}

/// The index at which a run of parameters is most likely missing or extra; the last on a tie.
pub(super) fn likeliest_gap(layouts: &Layouts, values: &[Value<'_>], fields: &[Field]) -> usize {
    let fit =
        |(value, field): (&Value<'_>, &Field)| usize::from(suits(layouts, value.kind(), field));
    let shorter = values.len().min(fields.len());
    let score = |gap: &usize| {
        let before: usize = values.iter().zip(fields).take(*gap).map(fit).sum();
        before
            + values
                .iter()
                .rev()
                .zip(fields.iter().rev())
                .take(shorter - gap)
                .map(fit)
                .sum::<usize>()
    };
    (0..=shorter).max_by_key(score).unwrap_or(shorter)
}

/// Whether two neighbours read as one real with a decimal comma: `1,5` or `2,5E-3`.
fn is_split(whole: Value<'_>, fraction: Value<'_>) -> bool {
    whole.kind() == K::Integer
        && fraction.span().start == whole.span().end + 1
        && fraction.kind() == K::Integer
        && !fraction.raw().starts_with(['+', '-'])
}

/// The values with each such pair as one: its span, its kind, and the real that a pair stands for.
fn joined(values: &[Value<'_>]) -> Vec<(Span, K, Option<String>)> {
    let mut result = Vec::new();
    let mut rest = values;
    while let [first, others @ ..] = rest {
        rest = match others {
            [second, after @ ..] if is_split(*first, *second) => {
                result.push((
                    first.span().cover(second.span()),
                    K::Real,
                    Some(format!("{}.{}", first.text(), second.text())),
                ));
                after
            }
            _ => {
                result.push((first.span(), first.kind(), None));
                others
            }
        };
    }
    result
}

/// Each pair of integers that may be a real with a decimal comma, and that real.
pub(super) fn decimal_commas(values: &[Value<'_>]) -> Vec<(Span, String)> {
    joined(values)
        .into_iter()
        .filter_map(|(span, _, real)| Some((span, real?)))
        .collect()
}

/// Whether the parameters fit their fields once decimal commas are read as points.
pub(super) fn commas_explain(layouts: &Layouts, values: &[Value<'_>], fields: &[Field]) -> bool {
    let joined = joined(values);
    joined.len() == fields.len()
        && joined
            .iter()
            .zip(fields)
            .all(|(&(_, kind, _), field)| suits(layouts, kind, field))
}
