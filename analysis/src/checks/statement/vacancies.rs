//! What to say where a value is left out or only hinted at, which depends on its attribute.

use part21_schema::Type;
use part21_syntax::{ErrorKind, Span, Statement, SyntaxKind, Value};

use crate::base::wording::with_article;
use crate::dialect::Dialect;
use crate::layout::layouts::{Field, Layouts, Part};

/// A better message for a missing parameter or a bare word than the parser's error alone can give.
pub(super) fn describe(
    statement: Statement<'_>,
    dialect: &Dialect,
    kind: ErrorKind,
    span: Span,
) -> Option<String> {
    let offset = match kind {
        // The span starts with the delimiter before the gap.
        ErrorKind::MissingParameter => span.start + 1,
        ErrorKind::BareWord => span.start,
        _ => return None,
    };
    let holds = |value: &Value<'_>| value.span().touches(offset);
    let (record_index, record) = statement.records().enumerate().find(|(_, it)| holds(it))?;
    let (index, parameter) = record.parameters().enumerate().find(|(_, it)| holds(it))?;

    if kind == ErrorKind::MissingParameter && parameter.kind() != SyntaxKind::Missing {
        return Some("an element is missing here; write it, or remove the comma".to_owned());
    }

    let layouts = dialect.layouts_for(statement.kind())?;
    let part = layouts.layout_of(statement)?.parts.get(record_index)?;
    if kind == ErrorKind::MissingParameter && record.parameters().count() > part.fields.len() {
        return Some("there is no parameter here; remove the comma".to_owned());
    }

    let field = part.fields.get(index)?;
    let needs = needs(layouts, part, field);
    let word = statement.text(span);
    if kind == ErrorKind::MissingParameter {
        Some(format!("a parameter is missing: {needs}"))
    } else if field.slot.name.eq_ignore_ascii_case(word) {
        Some(format!(
            "`{word}` is the attribute's name, not a value: {needs}"
        ))
    } else if is_null(word) || !takes_words(layouts, field) {
        Some(format!("`{word}` is no value: {needs}"))
    } else {
        None
    }
}

/// `PRODUCT.description takes a string, or $ for none`
fn needs(layouts: &Layouts, part: &Part, field: &Field) -> String {
    let slot = &field.slot;
    let subject = format!("{}.{}", layouts.name(part.entity), slot.name);
    if slot.derived {
        return format!("{subject} is derived, so its place takes `*`");
    }

    let wanted = match layouts.underlying(&slot.ty) {
        Type::String(_) if !slot.optional => "a string, if only `''`".to_owned(),
        Type::String(_) => "a string".to_owned(),
        Type::Entity(entity) => format!("a reference to {}", with_article(layouts.name(*entity))),
        other => with_article(&layouts.schema.describe(other)),
    };
    if slot.optional {
        format!("{subject} takes {wanted}, or `$` for none")
    } else {
        format!("{subject} needs {wanted}")
    }
}

fn is_null(word: &str) -> bool {
    word.eq_ignore_ascii_case("NULL") || word.eq_ignore_ascii_case("NIL")
}

/// Whether a word may become the field's value by being put between apostrophes or points.
fn takes_words(layouts: &Layouts, field: &Field) -> bool {
    !matches!(
        layouts.underlying(&field.slot.ty),
        Type::Entity(_) | Type::Integer | Type::Real | Type::Number
    )
}
