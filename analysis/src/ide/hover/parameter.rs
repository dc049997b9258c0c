//! A parameter: its attribute with its type and meaning, and what its value means.

use part21_schema::{Type, TypeBody};
use part21_syntax::ast::Token;
use part21_syntax::{SyntaxKind, string};

use crate::base::wording::{series, with_article};
use crate::db::site::Site;
use crate::glossary::{attribute_meaning, display_name, display_type, display_type_name};
use crate::ide::markup::Markup;
use crate::layout::layouts::Layouts;
use crate::rules::derived_values;
use crate::snapshot::Snapshot;

const MAX_ENUMERATION_VALUES: usize = 20;
const MAX_SELECT_MEMBERS: usize = 10;
const MAX_INPUTS: usize = 4;

pub(super) fn hover(snapshot: &Snapshot, site: &Site<'_>, out: &mut Markup) {
    attribute(site, out);

    let Some(token) = site.token() else {
        return;
    };
    match token.kind() {
        SyntaxKind::Unset => {
            out.paragraph().code("$");
            out.text(" means that no value is given.");
        }
        SyntaxKind::Enumeration => truth_value(site, token, out),
        SyntaxKind::Constant => constant(site, token, out),
        SyntaxKind::Derived => derived_value(snapshot, site, out),
        _ => string_value(token, out),
    }
}

fn attribute(site: &Site<'_>, out: &mut Markup) {
    let (Some(declared), Some(field)) = (site.declaration, site.field()) else {
        return;
    };
    let layouts = declared.layouts;
    let schema = &layouts.schema;
    let entity = declared.part.entity;
    let slot = &field.slot;

    out.paragraph();
    if !site.is_top_level() {
        out.text("In ");
    }
    out.code(&format!("{}.{}", display_name(schema, entity), slot.name));
    out.text(": ").code(&display_type(schema, &slot.ty));

    let underlying = layouts.underlying(&slot.ty);
    let is_alias = matches!(slot.ty, Type::Defined(_)) && !matches!(underlying, Type::Defined(_));
    if is_alias {
        let underlying = with_article(&display_type(schema, underlying));
        out.text(&format!(" ({underlying})"));
    }

    if slot.derived {
        out.text(", derived");
    } else if slot.optional {
        out.text(", optional");
    } else {
        out.text(", required");
    }
    if slot.attribute.entity != entity {
        let owner = display_name(schema, slot.attribute.entity);
        out.text(&format!(", inherited from {owner}"));
    }

    if let Some(meaning) = attribute_meaning(schema, &declared.layout.entities, slot.attribute) {
        out.paragraph().text(meaning);
    }

    narrowings(site, out);
    dependence(site, out);

    // A reference has its instance to show, which says more than a long select.
    let is_reference = site.token().is_some_and(|token| token.id().is_some());
    let is_described = is_alias && site.is_top_level();
    if is_reference || is_described {
        return;
    }
    if let Some(ty) = &site.ty
        && let Some(description) = describe_type(layouts, ty)
    {
        out.paragraph().text(&description);
    }
}

/// What the attribute's type does not show: other types to fit, and a name to be written with.
fn narrowings(site: &Site<'_>, out: &mut Markup) {
    let (Some(declared), Some(field)) = (site.declaration, site.field()) else {
        return;
    };
    let Some(wanted) = &field.narrowed else {
        return;
    };
    let schema = &declared.layouts.schema;

    for ty in wanted.types().iter().filter(|&ty| *ty != field.slot.ty) {
        out.paragraph().text("In this instance it must also be ");
        out.text(&with_article(&display_type(schema, ty))).text(".");
    }

    let members = wanted.members(schema);
    let is_select = matches!(field.slot.ty, Type::Defined(id) if schema.select(id).is_some());
    if !members.is_empty() && !is_select {
        let forms = members
            .iter()
            .map(|&id| format!("{}(…)", schema.type_decl(id).name));
        let forms = series(forms, "or", MAX_SELECT_MEMBERS);
        let original = with_article(&display_type(schema, wanted.written()));
        out.paragraph().text(&format!(
            "It is written {forms}, since it was first declared as {original}."
        ));
    }
}

/// The other attributes that decide its size or its width.
fn dependence(site: &Site<'_>, out: &mut Markup) {
    let (Some(declared), Some(field)) = (site.declaration, site.field()) else {
        return;
    };

    for dependent in &declared.layout.dependent_types {
        if dependent.attribute == field.slot.attribute {
            let inputs = dependent.inputs().into_iter();
            let names = inputs.filter_map(|id| Some(&declared.layout.field(id)?.1.slot.name));
            let names = series(names, "and", MAX_INPUTS);
            out.paragraph()
                .text(&format!("Its length depends on {names}."));
        }
    }
}

fn constant(site: &Site<'_>, token: &Token, out: &mut Markup) {
    let Some(declared) = site.declaration else {
        return;
    };
    let schema = &declared.layouts.schema;
    let text = token.text();
    let Some(constant) = text.get(1..).and_then(|name| schema.constant(name)) else {
        return;
    };

    let ty = with_article(&display_type(schema, &constant.ty));
    out.paragraph().code(&text);
    out.text(&format!(" is a constant of the schema, {ty}."));
}

fn truth_value(site: &Site<'_>, token: &Token, out: &mut Markup) {
    let (Some(declared), Some(ty)) = (site.declaration, &site.ty) else {
        return;
    };

    let value = token.text().to_ascii_uppercase();
    let meaning = match (declared.layouts.underlying(ty), value.as_str()) {
        (Type::Boolean | Type::Logical, ".T.") => "true",
        (Type::Boolean | Type::Logical, ".F.") => "false",
        (Type::Logical, ".U.") => "unknown",
        _ => return,
    };

    out.paragraph().code(&value);
    out.text(&format!(" means {meaning}."));
}

fn derived_value(snapshot: &Snapshot, site: &Site<'_>, out: &mut Markup) {
    out.paragraph().code("*");
    out.text(" stands for a value that the schema works out from other attributes.");

    let (Some(id), Some(field)) = (site.statement.id(), site.field()) else {
        return;
    };
    for (name, value) in derived_values(snapshot, id) {
        if field.slot.name.eq_ignore_ascii_case(&name) {
            out.text(" Here it is ").code(&value).text(".");
            return;
        }
    }
}

fn string_value(token: &Token, out: &mut Markup) {
    let Some(text) = token.string() else {
        return;
    };

    if text == "/IGNORE" {
        out.paragraph().code("'/IGNORE'").text(
            " tells readers to disregard this attribute: the information is assigned to the \
             instance instead, as by an Identification_assignment or a Classification_assignment \
             in PLCS.",
        );
    } else if text == "/NULL" {
        out.paragraph().code("'/NULL'").text(
            " fills a string that the schema requires when the sender has no value for it. \
             An empty string means that the sender keeps such a value, and it is empty.",
        );
    } else if text != string::content(token.raw()) {
        out.paragraph().text("Decoded: ").code(&text);
    }
}

/// What a defined type comes down to.
pub(super) fn describe_type(layouts: &Layouts, ty: &Type) -> Option<String> {
    let Type::Defined(id) = ty else {
        return None;
    };
    let schema = &layouts.schema;
    let name = display_type_name(schema, *id);

    let underlying = layouts.underlying(ty);
    let Type::Defined(underlying_id) = underlying else {
        let description = with_article(&display_type(schema, underlying));
        return Some(format!("{name} is {description}."));
    };

    match &schema.type_decl(*underlying_id).body {
        TypeBody::Enumeration(items) => {
            let values = items.iter().map(|item| format!(".{item}."));
            let values = series(values, "or", MAX_ENUMERATION_VALUES);
            Some(format!("{name} is one of {values}"))
        }
        TypeBody::Select(members) => {
            let members = members.iter().map(|member| display_type(schema, member));
            let members = series(members, "or", MAX_SELECT_MEMBERS);
            Some(format!("{name} is a choice of {members}."))
        }
        TypeBody::Alias(_) => None,
    }
}
