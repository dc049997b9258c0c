//! An entity's name: its meaning, its supertypes, and its attributes beside this instance's values.
//! A type's name: what it comes down to.

use part21_schema::{Schema, Type};
use part21_syntax::ast::{Record, Token};
use part21_syntax::{Id, Span};

use super::{category, parameter};
use crate::base::wording::{excerpt, series};
use crate::db::site::Declared;
use crate::glossary::{attribute_meaning, describe_entity, display_name, display_slot_type};
use crate::ide::markup::Markup;
use crate::rules::derived_values;
use crate::snapshot::Snapshot;

const MAX_SUPERTYPES: usize = 12;
const MAX_VALUE_LENGTH: usize = 60;
const MAX_DERIVED_LENGTH: usize = 120;

/// A parameter may be megabytes long, so only its start is read.
const MAX_VALUE_BYTES: u32 = 400;

pub(super) fn hover(snapshot: &Snapshot, keyword: &Token, out: &mut Markup) {
    let (Some(record), Some(statement)) = (keyword.named_record(), keyword.statement()) else {
        return;
    };
    if record.is_typed_parameter() {
        typed_parameter(snapshot, keyword, &record, out);
        return;
    }
    let Some(declared) = snapshot.db.declaration_of(&statement, &record) else {
        return;
    };

    heading(declared, &record.name(), out);
    attributes(snapshot, declared, &record, out);
    if let Some(id) = statement.id() {
        derived_attributes(snapshot, id, out);
        category::of_instance(snapshot, id, out);
    }
}

fn typed_parameter(snapshot: &Snapshot, keyword: &Token, record: &Record, out: &mut Markup) {
    if let Some(layouts) = snapshot.db.layouts_at(keyword.span().start)
        && let Some(id) = layouts.schema.type_id(&record.name())
        && let Some(description) = parameter::describe_type(layouts, &Type::Defined(id))
    {
        out.text(&description);
        if let Some(site) = snapshot.db.site(keyword.span().start) {
            parameter::hover(snapshot, &site, out);
        }
    }
}

/// `written` is the record's name.
fn heading(declared: Declared<'_>, written: &str, out: &mut Markup) {
    let schema = &declared.layouts.schema;
    let entity = declared.part.entity;

    out.strong(display_name(schema, entity));
    if schema.entity(entity).is_abstract {
        out.text(" (abstract)");
    }
    if Schema::long_name(written).is_some() && schema.entity_id(written).is_none() {
        out.paragraph().code(written).text(" is its short name.");
    }

    if let Some(meaning) = describe_entity(schema, entity) {
        out.paragraph().text(&meaning);
    }

    // The last of the ancestors is the entity itself.
    let supertypes = schema.ancestors(entity).iter().rev().skip(1);
    let names = supertypes.map(|&supertype| display_name(schema, supertype));
    let names = series(names, "and", MAX_SUPERTYPES);
    if !names.is_empty() {
        out.paragraph().text(&format!("Subtype of {names}"));
    }
}

fn attributes(snapshot: &Snapshot, declared: Declared<'_>, record: &Record, out: &mut Markup) {
    if declared.part.fields.is_empty() {
        return;
    }
    out.paragraph().text("Attributes:");

    let schema = &declared.layouts.schema;
    let mut parameters = record.parameters();
    for field in &declared.part.fields {
        let slot = &field.slot;
        out.item().strong(&slot.name);
        out.text(": ").code(&display_slot_type(schema, slot));

        let value = parameters.next().map(|it| value_text(snapshot, it.span()));
        match value {
            Some(value) if !value.is_empty() => out.text(" = ").code(&value),
            _ => out.text(" (missing)"),
        };

        if let Some(meaning) = attribute_meaning(schema, &declared.layout.entities, slot.attribute)
        {
            out.text(" – ").text(meaning);
        }
    }
}

fn value_text(snapshot: &Snapshot, span: Span) -> String {
    let start = Span::new(span.start, span.start + span.len().min(MAX_VALUE_BYTES));
    excerpt(&snapshot.buffer().slice(start), MAX_VALUE_LENGTH)
}

fn derived_attributes(snapshot: &Snapshot, id: Id, out: &mut Markup) {
    let values = derived_values(snapshot, id);
    if values.is_empty() {
        return;
    }

    out.paragraph().text("Derived:");
    for (name, value) in &values {
        out.item().strong(name);
        out.text(" = ").code(&excerpt(value, MAX_DERIVED_LENGTH));
    }
}
