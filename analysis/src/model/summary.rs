//! An instance in a few words.

use part21_syntax::{Id, Span, Statement, Value};

use super::label::entity_name;
use crate::base::wording::{excerpt, quoted};
use crate::db::Db;
use crate::db::parsed::meaningful_text;
use crate::layout::layouts::Layout;

/// An instance's entity, its own name and its place. A label says more, from other instances too.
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
    let layout = db.own_layout(located.instance);

    let owned = if span.len() <= MAX_READ || layout.is_none() {
        db.read(id)
    } else {
        None
    };
    let statement = owned.as_ref().map(|owned| owned.get());

    let entity = match db.declared(located.instance) {
        Some((layouts, layout)) => layouts.describe(layout),
        None => entity_name(db, id)?,
    };
    Some(Summary {
        id,
        entity,
        name: statement.and_then(|statement| name(statement, layout)),
        name_span: located.name,
        span,
    })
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
    Some(excerpt(&meaningful_text(value)?, 80))
}
