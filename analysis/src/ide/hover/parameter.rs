//! A parameter: its attribute, type and optionality, and what its value means.

use part21_schema::{Type, TypeBody};
use part21_syntax::{SyntaxKind, string};

use crate::base::wording::{series, with_article};
use crate::db::site::Site;
use crate::ide::markup::Markup;
use crate::layout::layouts::Layouts;
use crate::rules::derived_values;
use crate::snapshot::Snapshot;

pub(super) fn hover(snapshot: &Snapshot, site: &Site<'_>, out: &mut Markup) {
    attribute(site, out);
    let Some(token) = site.token() else { return };
    match (token.kind(), token.string().as_deref()) {
        (SyntaxKind::Unset, _) => {
            out.paragraph()
                .code("$")
                .text(" means that no value is given.");
        }
        (SyntaxKind::Enumeration, _) => truth_value(site, &token.text().to_ascii_uppercase(), out),
        (SyntaxKind::Derived, _) => derived(snapshot, site, out),
        (_, Some("/IGNORE")) => {
            out.paragraph().code("'/IGNORE'").text(" tells readers to disregard this attribute: the information is assigned to the instance instead, as by an Identification_assignment or a Classification_assignment in PLCS.");
        }
        (_, Some("/NULL")) => {
            out.paragraph().code("'/NULL'").text(" fills a string that the schema requires when the sender has no value for it. An empty string means that the sender keeps such a value, and it is empty.");
        }
        (_, Some(text)) if text != string::content(token.raw()) => {
            out.paragraph().text("Decoded: ").code(text);
        }
        _ => {}
    }
}

fn attribute(site: &Site<'_>, out: &mut Markup) {
    let Some((declared, field)) = site.declaration.zip(site.field()) else {
        return;
    };
    let (layouts, slot) = (declared.layouts, &field.slot);
    out.paragraph()
        .text(if site.is_top_level() { "" } else { "In " });
    out.code(&format!(
        "{}.{}",
        layouts.name(declared.part.entity),
        slot.name
    ));
    out.text(": ").code(&layouts.schema.describe(&slot.ty));
    let underlying = layouts.underlying(&slot.ty);
    let is_alias = matches!(slot.ty, Type::Defined(_)) && !matches!(underlying, Type::Defined(_));
    if is_alias {
        out.text(&format!(
            " ({})",
            with_article(&layouts.schema.describe(underlying))
        ));
    }
    out.text(match (slot.derived, slot.optional) {
        (true, _) => ", derived",
        (_, true) => ", optional",
        _ => ", required",
    });
    if slot.attribute.entity != declared.part.entity {
        out.text(&format!(
            ", inherited from {}",
            layouts.name(slot.attribute.entity)
        ));
    }
    // A reference has its instance to show, which says more than a long select.
    let is_told =
        (is_alias && site.is_top_level()) || site.token().is_some_and(|token| token.id().is_some());
    if let Some(description) = site
        .ty
        .as_ref()
        .filter(|_| !is_told)
        .and_then(|ty| describe_type(layouts, ty))
    {
        out.paragraph().text(&description);
    }
}

fn truth_value(site: &Site<'_>, value: &str, out: &mut Markup) {
    let ty = site
        .declaration
        .zip(site.ty.as_ref())
        .map(|(declared, ty)| declared.layouts.underlying(ty));
    let meaning = match (ty, value) {
        (Some(Type::Boolean | Type::Logical), ".T.") => "true",
        (Some(Type::Boolean | Type::Logical), ".F.") => "false",
        (Some(Type::Logical), ".U.") => "unknown",
        _ => return,
    };
    out.paragraph()
        .code(value)
        .text(&format!(" means {meaning}."));
}

fn derived(snapshot: &Snapshot, site: &Site<'_>, out: &mut Markup) {
    out.paragraph()
        .code("*")
        .text(" stands for a value that the schema works out from other attributes.");
    let values = site
        .statement
        .id()
        .map(|id| derived_values(snapshot, id))
        .unwrap_or_default();
    if let Some((_, value)) = values.iter().find(|(name, _)| {
        site.field()
            .is_some_and(|field| field.slot.name.eq_ignore_ascii_case(name))
    }) {
        out.text(" Here it is ").code(value).text(".");
    }
}

/// What a defined type comes down to.
pub(super) fn describe_type(layouts: &Layouts, ty: &Type) -> Option<String> {
    let Type::Defined(id) = ty else { return None };
    let name = &layouts.schema.type_decl(*id).name;
    let Type::Defined(inner) = layouts.underlying(ty) else {
        return Some(format!(
            "{name} is {}.",
            with_article(&layouts.schema.describe(layouts.underlying(ty)))
        ));
    };
    match &layouts.schema.type_decl(*inner).body {
        TypeBody::Enumeration(items) => Some(format!(
            "{name} is one of {}",
            series(items.iter().map(|item| format!(".{item}.")), "or", 20)
        )),
        TypeBody::Select(members) => Some(format!(
            "{name} is a choice of {}.",
            series(
                members.iter().map(|member| layouts.schema.describe(member)),
                "or",
                10
            )
        )),
        TypeBody::Alias(_) => None,
    }
}
