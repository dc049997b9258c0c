//! One instance, parsed again so that its attributes can be read by name.

use part21_syntax::{Id, OwnedStatement, Span, Statement, SyntaxKind, Value};

use super::Db;
use crate::base::wording::is_filler;
use crate::layout::layouts::{Layout, Layouts};

/// A longer statement is a mesh or a long list, and is not parsed only to find its name.
const MAX_LEN: u32 = 64 * 1024;

pub(crate) struct Parsed<'a> {
    pub db: &'a Db,
    pub id: Id,
    pub layouts: &'a Layouts,
    pub layout: &'a Layout,
    owned: OwnedStatement,
}

impl Db {
    /// The first definition of `id`; `None` if its entity is unknown or its text very long.
    pub fn parse(&self, id: Id) -> Option<Parsed<'_>> {
        let located = self.instance(id)?;
        if self.statement_span(located.name).len() > MAX_LEN {
            return None;
        }

        let mut owned = self.document.read_statement(located.name.start)?;
        if owned.get().kind() == SyntaxKind::ScopeStart {
            owned = self.read_scope_end(located)?;
        }

        let layouts = self.dialect_at(located.name.start).reading_layouts();
        let layout = match self.own_layout(located.instance) {
            Some(layout) => layout,
            None => layouts.layout_of(owned.get())?,
        };
        Some(Parsed {
            db: self,
            id,
            layouts,
            layout,
            owned,
        })
    }
}

impl<'a> Parsed<'a> {
    pub fn statement(&self) -> Statement<'_> {
        self.owned.get()
    }

    /// Where one of its values is in the document.
    pub fn span_of(&self, value: Value<'_>) -> Span {
        value.span().shifted(self.owned.base)
    }

    pub fn is_a(&self, entity: &str) -> bool {
        self.layouts.is_a(self.layout, entity)
    }

    /// The parameter of the first attribute with this name, in any case.
    pub fn value(&self, attribute: &str) -> Option<Value<'_>> {
        let mut fields = self.layout.fields();
        let (_, field) = fields.find(|(_, it)| it.slot.name.eq_ignore_ascii_case(attribute))?;
        self.layout.value(self.statement(), field.slot.attribute)
    }

    /// A string attribute, unless it only says that there is nothing to say.
    pub fn text(&self, attribute: &str) -> Option<String> {
        meaningful_text(self.value(attribute)?)
    }

    /// An enumeration attribute, in upper case and without its points.
    pub fn enumeration(&self, attribute: &str) -> Option<String> {
        Some(self.value(attribute)?.enumeration()?.to_ascii_uppercase())
    }

    /// A number, with or without the name of its type around it.
    pub fn number(&self, attribute: &str) -> Option<f64> {
        self.value(attribute)?.descendants().find_map(Value::number)
    }

    /// The one or many instances that an attribute refers to.
    pub fn targets(&self, attribute: &str) -> Vec<Id> {
        let values = self
            .value(attribute)
            .into_iter()
            .flat_map(Value::descendants);
        values.filter_map(Value::id).collect()
    }

    /// The instance that an attribute refers to.
    pub fn follow(&self, attribute: &str) -> Option<Parsed<'a>> {
        self.db.parse(self.value(attribute)?.id()?)
    }
}

/// The text of a string, unless it is one that writers put where they have none.
pub(crate) fn meaningful_text(value: Value<'_>) -> Option<String> {
    let text = value.string()?;
    if is_filler(&text) || text.trim() == "NONE" {
        return None;
    }
    Some(text.into_owned())
}
