//! An instance in a few words.

use part21_syntax::{Id, Span, Value};

use crate::base::wording::{excerpt, quoted};
use crate::db::Db;

#[derive(Clone, Debug, PartialEq)]
pub struct Summary {
    pub id: Id,
    /// Its entity, or the most specific ones of a complex instance.
    pub entity: String,
    /// The text that best tells it from its like, if it has any.
    pub name: Option<String>,
    pub name_span: Span,
    pub span: Span,
}

impl Summary {
    /// `PRODUCT 'bolt'`
    pub fn describe(&self) -> String {
        self.name.as_ref().map_or_else(
            || self.entity.clone(),
            |name| format!("{} {}", self.entity, quoted(name)),
        )
    }
}

/// A longer statement is not parsed only to find its name.
const MAX_READ: u32 = 64 * 1024;

pub(crate) fn summarize(db: &Db, id: Id) -> Option<Summary> {
    let located = db.instance(id)?;
    let span = db.statement_span(located.name);
    let known = db.layouts().zip(db.layout(located.instance));
    let owned = (span.len() <= MAX_READ || known.is_none())
        .then(|| db.read(id))
        .flatten();
    let statement = owned.as_ref().map(|owned| owned.get());
    let records = || {
        statement
            .into_iter()
            .flat_map(|statement| statement.records())
    };
    let entity = match known {
        Some((layouts, layout)) => layouts.describe(layout),
        None if records().next().is_none() => "instance".to_owned(),
        None => excerpt(
            &records()
                .take(4)
                .map(|record| record.keyword().text().to_ascii_uppercase())
                .collect::<Vec<_>>()
                .join(" and "),
            120,
        ),
    };
    let text = |value: Value<'_>| {
        value
            .string()
            .filter(|text| !matches!(text.trim(), "" | "/IGNORE" | "/NULL" | "NONE"))
            .map(|text| excerpt(&text, 80))
    };
    let values = || records().flat_map(Value::parameters);
    let fields = known.into_iter().flat_map(|(_, layout)| layout.fields());
    let named = values()
        .zip(fields)
        .filter(|(_, (_, field))| field.slot.name.eq_ignore_ascii_case("name"))
        .find_map(|(value, _)| text(value));
    Some(Summary {
        id,
        entity,
        name: named.or_else(|| values().find_map(text)),
        name_span: located.name,
        span,
    })
}
