//! Enumeration values, typed parameters, schema names, and the markers `$`, `*` and `'/IGNORE'`.

use part21_schema::{Published, Type, TypeBody, TypeId};
use part21_syntax::SyntaxKind;
use part21_syntax::ast::Parameter;

use super::{Completion, CompletionKind, Completions, Cursor};
use crate::db::site::Site;
use crate::layout::layouts::Layouts;
use crate::layout::wanted::Wanted;

pub(super) fn complete(cursor: &Cursor<'_>, site: &Site<'_>, out: &mut Completions) {
    let (Some(declared), Some(field), Some(wanted)) =
        (site.declaration, site.field(), &site.wanted)
    else {
        return;
    };
    if site.is_in("FILE_SCHEMA", "schema_identifiers") {
        schema_names(cursor, site, out);
        return;
    }
    if field.slot.derived {
        out.items = vec![keyword_item(cursor, "*", "derived")];
        return;
    }

    let layouts = declared.layouts;
    let ty = layouts.underlying(wanted.narrowest());
    if matches!(ty, Type::String(_)) && out.items.is_empty() && is_in_plcs_instance(cursor, site) {
        let detail = "the information is assigned instead";
        let item = cursor.string(CompletionKind::Keyword, "/IGNORE", detail);
        out.items.extend(item);
    }
    if !can_become_a_word(cursor) {
        return;
    }

    match ty {
        _ if wanted.select(&layouts.schema).is_some() => {
            select_members(cursor, site, layouts, wanted, out);
        }
        Type::Boolean | Type::Logical => {
            out.items.push(enumeration_item(cursor, "T", "true"));
            out.items.push(enumeration_item(cursor, "F", "false"));
            if *ty == Type::Logical {
                out.items.push(enumeration_item(cursor, "U", "unknown"));
            }
        }
        Type::Defined(id) => enumeration_values(cursor, layouts, *id, out),
        _ => {}
    }

    // By itself, `$` is not worth opening a list for.
    let may_be_unset = field.slot.optional && site.is_top_level();
    if may_be_unset && cursor.token.is_none() && !out.items.is_empty() {
        out.items.push(keyword_item(cursor, "$", "no value"));
    }
}

fn is_in_plcs_instance(cursor: &Cursor<'_>, site: &Site<'_>) -> bool {
    cursor.snapshot.vocabulary().is_plcs() && site.statement.kind() == SyntaxKind::Instance
}

/// Whether an enumeration value or a type's name may replace what is at the cursor.
fn can_become_a_word(cursor: &Cursor<'_>) -> bool {
    let Some(token) = &cursor.token else {
        return true;
    };

    match token.kind() {
        SyntaxKind::Enumeration | SyntaxKind::Keyword | SyntaxKind::Unset => true,
        SyntaxKind::BrokenValue => !cursor.is_on_id(),
        _ => false,
    }
}

fn keyword_item(cursor: &Cursor<'_>, label: &str, detail: &str) -> Completion {
    Completion::new(CompletionKind::Keyword, label, detail, cursor.span())
}

fn enumeration_item(cursor: &Cursor<'_>, name: &str, detail: &str) -> Completion {
    let label = format!(".{name}.");
    let mut item = Completion::new(CompletionKind::Enumeration, label, detail, cursor.span());

    // The value may be typed without its first point.
    if !cursor.typed().starts_with('.') {
        item.filter = Some(name.to_owned());
    }
    item
}

fn enumeration_values(cursor: &Cursor<'_>, layouts: &Layouts, ty: TypeId, out: &mut Completions) {
    let declaration = layouts.schema.type_decl(ty);
    let TypeBody::Enumeration(values) = &declaration.body else {
        return;
    };

    for value in values.iter() {
        let item = enumeration_item(cursor, value, &declaration.name);
        out.items.push(item);
    }
}

/// The types whose name can go around a value of a select.
fn select_members(
    cursor: &Cursor<'_>,
    site: &Site<'_>,
    layouts: &Layouts,
    wanted: &Wanted,
    out: &mut Completions,
) {
    if cursor.typed().starts_with('.') {
        return;
    }

    let has_parentheses = matches!(site.parameter, Some(Parameter::Typed(_)));
    for member in wanted.members(&layouts.schema) {
        let name = &*layouts.schema.type_decl(member).name;
        let member = Type::Defined(member);
        let underlying = layouts.underlying(&member);

        let detail = layouts.schema.describe(underlying);
        let mut item = Completion::new(CompletionKind::Type, name, detail, cursor.span());
        if !has_parentheses {
            let value = match underlying {
                Type::String(_) => "'$1'",
                Type::Aggregate(_) => "($1)",
                _ => "$1",
            };
            item.text = format!("{name}()");
            item.snippet = Some(format!("{name}({value})"));
        }
        out.items.push(item);
    }
}

fn schema_names(cursor: &Cursor<'_>, site: &Site<'_>, out: &mut Completions) {
    let mut schemas: Vec<(String, &str)> = Vec::new();
    for builtin in Published::built_in() {
        // The editions of AP242 have one name, which is offered as the latest's.
        if Published::newest_of(builtin.schema_name()) == Some(builtin) {
            schemas.push((builtin.schema_name().to_owned(), builtin.title()));
        }
    }
    for name in cursor.snapshot.db.config.schemas.names() {
        if schemas.iter().all(|(known, _)| *known != name) {
            schemas.push((name, "your schema"));
        }
    }

    let lacks_list = site.is_top_level() && cursor.token.is_none();
    for (name, title) in schemas {
        let Some(mut item) = cursor.string(CompletionKind::Schema, &name, title) else {
            continue;
        };

        if lacks_list {
            item.text = format!("({})", item.text);
        }
        item.filter = Some(format!("{name} {title}"));
        out.items.push(item);
    }
}
