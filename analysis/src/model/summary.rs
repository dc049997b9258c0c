//! An instance in a few words.

use part21_syntax::{Id, Span, Statement, Value};

use crate::base::wording::{excerpt, quoted};
use crate::db::Db;
use crate::layout::layouts::Layout;

/// What tells an instance from others, in lists and hovers.
#[derive(Clone, Debug, PartialEq)]
pub struct Summary {
    /// The number after its `#`.
    pub id: Id,
    /// Its entity, or the most specific ones of a complex instance.
    pub entity: String,
    /// The text that best tells it from its like, if it has any.
    pub name: Option<String>,
    /// The `#12` that defines it.
    pub name_span: Span,
    /// Its whole statement.
    pub span: Span,
}

impl Summary {
    /// `PRODUCT 'bolt'`
    pub fn describe(&self) -> String {
        match &self.name {
            Some(name) => format!("{} {}", self.entity, quoted(name)),
            None => self.entity.clone(),
        }
    }
}

/// A longer statement is not parsed only to find its name.
const MAX_READ: u32 = 64 * 1024;

pub(crate) fn summarize(db: &Db, id: Id) -> Option<Summary> {
    let located = db.instance(id)?;
    let span = db.statement_span(located.name);
    let layout = db.layout(located.instance);

    let owned = if span.len() <= MAX_READ || layout.is_none() {
        db.read(id)
    } else {
        None
    };
    let statement = owned.as_ref().map(|owned| owned.get());

    let entity = match db.layouts().zip(layout) {
        Some((layouts, layout)) => layouts.describe(layout),
        None => statement
            .and_then(written_entities)
            .unwrap_or_else(|| "instance".to_owned()),
    };
    Some(Summary {
        id,
        entity,
        name: statement.and_then(|statement| name(statement, layout)),
        name_span: located.name,
        span,
    })
}

/// The first few entity names of an instance that the schema does not know.
fn written_entities(statement: Statement<'_>) -> Option<String> {
    let names: Vec<String> = statement
        .records()
        .take(4)
        .map(|record| record.keyword().text().to_ascii_uppercase())
        .collect();

    if names.is_empty() {
        return None;
    }
    Some(excerpt(&names.join(" and "), 120))
}

/// The attribute called `name`, or else the first string that says something.
fn name(statement: Statement<'_>, layout: Option<&Layout>) -> Option<String> {
    let mut values = statement.records().flat_map(Value::parameters);

    if let Some(layout) = layout {
        for (value, (_, field)) in values.clone().zip(layout.fields()) {
            if field.slot.name.eq_ignore_ascii_case("name")
                && let Some(text) = telling_text(value)
            {
                return Some(text);
            }
        }
    }
    values.find_map(telling_text)
}

fn telling_text(value: Value<'_>) -> Option<String> {
    let text = value.string()?;
    if matches!(text.trim(), "" | "/IGNORE" | "/NULL" | "NONE") {
        return None;
    }
    Some(excerpt(&text, 80))
}
