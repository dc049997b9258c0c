//! Guesses what a writer meant when the number of parameters or elements is wrong.

use part21_schema::{Type, TypeBody};
use part21_syntax::{Span, SyntaxKind as K, Value};

use crate::layout::layouts::{Field, Layouts};

/// Whether a value is of the right sort for a field, without looking inside it.
fn suits(layouts: &Layouts, kind: K, field: &Field) -> bool {
    if field.slot.derived {
        return kind == K::Derived;
    }
    if matches!(kind, K::Derived | K::Unset) {
        return kind == K::Unset && field.slot.optional;
    }

    // A narrowed select still takes a typed parameter, and a narrowed number a real.
    let narrowed = field.narrowed.as_ref();
    match layouts.underlying(narrowed.map_or(&field.slot.ty, |wanted| wanted.written())) {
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
    let shorter = values.len().min(fields.len());

    // Before the gap, values and fields pair up from the start, and after it from the end.
    let best = (0..=shorter).max_by_key(|&gap| {
        let before = values.iter().zip(fields).take(gap);
        let after = values
            .iter()
            .rev()
            .zip(fields.iter().rev())
            .take(shorter - gap);
        before
            .chain(after)
            .filter(|(value, field)| suits(layouts, value.kind(), field))
            .count()
    });
    best.unwrap_or(shorter)
}

/// Whether two neighbours read as one real with a decimal comma: `1,5` or `2,5E-3`.
fn is_split(whole: Value<'_>, fraction: Value<'_>) -> bool {
    whole.kind() == K::Integer
        && fraction.span().start == whole.span().end + 1
        && fraction.kind() == K::Integer
        && !fraction.raw().starts_with(['+', '-'])
}

/// A value as it reads once decimal commas are taken for points.
struct Joined {
    span: Span,
    kind: K,
    /// The real that it stands for, if it was written as a pair.
    real: Option<String>,
}

fn joined(values: &[Value<'_>]) -> Vec<Joined> {
    let mut result = Vec::new();
    let mut values = values.iter().copied().peekable();

    while let Some(first) = values.next() {
        result.push(match values.next_if(|&second| is_split(first, second)) {
            Some(second) => Joined {
                span: first.span().cover(second.span()),
                kind: K::Real,
                real: Some(format!("{}.{}", first.text(), second.text())),
            },
            None => Joined {
                span: first.span(),
                kind: first.kind(),
                real: None,
            },
        });
    }
    result
}

/// Each pair of integers that may be a real with a decimal comma, and that real.
pub(super) fn decimal_commas(values: &[Value<'_>]) -> Vec<(Span, String)> {
    joined(values)
        .into_iter()
        .filter_map(|value| Some((value.span, value.real?)))
        .collect()
}

/// Whether the parameters fit their fields once decimal commas are read as points.
pub(super) fn commas_explain(layouts: &Layouts, values: &[Value<'_>], fields: &[Field]) -> bool {
    let joined = joined(values);
    joined.len() == fields.len()
        && joined
            .iter()
            .zip(fields)
            .all(|(value, field)| suits(layouts, value.kind, field))
}
