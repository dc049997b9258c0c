//! An entity name: its supertypes, and its attributes beside this instance's values. A type name: its type.

use part21_schema::Type;
use part21_syntax::Span;
use part21_syntax::ast::Token;

use super::{category, parameter};
use crate::base::wording::{excerpt, series};
use crate::ide::markup::Markup;
use crate::rules::derived_values;
use crate::snapshot::Snapshot;

pub(super) fn hover(snapshot: &Snapshot, keyword: &Token, out: &mut Markup) -> Option<()> {
    let (record, statement) = (keyword.named_record()?, keyword.statement()?);
    if record.is_typed_parameter() {
        let layouts = snapshot.layouts()?;
        let ty = Type::Defined(layouts.schema.type_id(&record.name())?);
        out.text(&parameter::describe_type(layouts, &ty)?);
        if let Some(site) = snapshot.db.site(keyword.span().start) {
            parameter::hover(snapshot, &site, out);
        }
        return Some(());
    }
    let declared = snapshot.db.declaration_of(&statement, &record)?;
    let (layouts, part) = (declared.layouts, declared.part);
    let supertypes = layouts
        .schema
        .ancestors(part.entity)
        .iter()
        .rev()
        .skip(1)
        .map(|&entity| layouts.name(entity));
    out.strong(layouts.name(part.entity));
    if layouts.schema.entity(part.entity).is_abstract {
        out.text(" (abstract)");
    }
    if let supertypes = series(supertypes, "and", 12)
        && !supertypes.is_empty()
    {
        out.paragraph().text(&format!("Subtype of {supertypes}"));
    }
    let mut values = record.parameters().map(|value| {
        let span = value.span();
        excerpt(
            &snapshot
                .buffer()
                .slice(Span::new(span.start, span.end.min(span.start + 400))),
            60,
        )
    });
    if !part.fields.is_empty() {
        out.paragraph().text("Attributes:");
    }
    for slot in part.fields.iter().map(|field| &field.slot) {
        let prefix = if slot.derived {
            "derived "
        } else if slot.optional {
            "OPTIONAL "
        } else {
            ""
        };
        out.item()
            .strong(&slot.name)
            .text(": ")
            .code(&format!("{prefix}{}", layouts.schema.describe(&slot.ty)));
        match values.next().filter(|value| !value.is_empty()) {
            Some(value) => out.text(" = ").code(&value),
            None => out.text(" (missing)"),
        };
    }
    let Some(id) = statement.id() else {
        return Some(());
    };
    for (index, (name, value)) in derived_values(snapshot, id).iter().enumerate() {
        if index == 0 {
            out.paragraph().text("Derived:");
        }
        out.item()
            .strong(name)
            .text(" = ")
            .code(&excerpt(value, 120));
    }
    category::of_instance(snapshot, id, out);
    Some(())
}
