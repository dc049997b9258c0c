//! Enumeration values, typed parameters, schema names, and the markers `$`, `*` and `'/IGNORE'`.

use part21_schema::{Builtin, Type, TypeBody};
use part21_syntax::SyntaxKind;
use part21_syntax::ast::Parameter;

use super::{Completion, CompletionKind, Completions, Cursor};
use crate::db::site::Site;
use crate::dialect::profile::Encoding;

pub(super) fn complete(cursor: &Cursor<'_>, site: &Site<'_>, out: &mut Completions) {
    let (Some(declared), Some(field), Some(ty)) = (site.declaration, site.field(), &site.ty) else {
        return;
    };
    let (layouts, span) = (declared.layouts, cursor.span());
    if site.is_in("FILE_SCHEMA", "schema_identifiers") {
        return schemas(cursor, site, out);
    }
    if field.slot.derived {
        out.items = vec![Completion::new(
            CompletionKind::Keyword,
            "*",
            "derived",
            span,
        )];
        return;
    }
    let is_plcs = cursor
        .snapshot
        .db
        .dialect
        .profile()
        .is_some_and(|profile| profile.encoding == Encoding::Arm);
    if is_plcs
        && out.items.is_empty()
        && matches!(layouts.underlying(ty), Type::String(_))
        && site.statement.kind() == SyntaxKind::Instance
    {
        out.items.extend(cursor.string(
            CompletionKind::Keyword,
            "/IGNORE",
            "the information is assigned instead",
        ));
    }
    let is_open = |kind| {
        matches!(
            kind,
            SyntaxKind::Enumeration
                | SyntaxKind::BrokenValue
                | SyntaxKind::Keyword
                | SyntaxKind::Unset
        )
    };
    if cursor
        .token
        .as_ref()
        .is_some_and(|token| !is_open(token.kind()) || token.raw().starts_with('#'))
    {
        return;
    }
    let has_point = cursor.typed().starts_with('.');
    let enumeration = |name: &str, detail: &str| Completion {
        filter: (!has_point).then(|| name.to_owned()),
        ..Completion::new(
            CompletionKind::Enumeration,
            format!(".{name}."),
            detail,
            span,
        )
    };
    match layouts.underlying(ty) {
        Type::Boolean => out
            .items
            .extend([enumeration("T", "true"), enumeration("F", "false")]),
        Type::Logical => out.items.extend([
            enumeration("T", "true"),
            enumeration("F", "false"),
            enumeration("U", "unknown"),
        ]),
        Type::Defined(id) => {
            let declaration = layouts.schema.type_decl(*id);
            if let TypeBody::Enumeration(items) = &declaration.body {
                out.items.extend(
                    items
                        .iter()
                        .map(|item| enumeration(item, &declaration.name)),
                );
            }
            let has_value = matches!(site.parameter, Some(Parameter::Typed(_)));
            for &member in layouts
                .schema
                .select(*id)
                .iter()
                .flat_map(|select| &select.types)
                .filter(|_| !has_point)
            {
                let (name, ty) = (
                    &layouts.schema.type_decl(member).name,
                    Type::Defined(member),
                );
                let item = Completion::new(
                    CompletionKind::Type,
                    &**name,
                    layouts.schema.describe(layouts.underlying(&ty)),
                    span,
                );
                let inner = match layouts.underlying(&ty) {
                    Type::String(_) => "'$1'",
                    Type::Aggregate(_) => "($1)",
                    _ => "$1",
                };
                out.items.push(if has_value {
                    item
                } else {
                    Completion {
                        text: format!("{name}()"),
                        snippet: Some(format!("{name}({inner})")),
                        ..item
                    }
                });
            }
        }
        _ => {}
    }
    if field.slot.optional && site.is_top_level() && !out.items.is_empty() && cursor.token.is_none()
    {
        out.items.push(Completion::new(
            CompletionKind::Keyword,
            "$",
            "no value",
            span,
        ));
    }
}

fn schemas(cursor: &Cursor<'_>, site: &Site<'_>, out: &mut Completions) {
    let builtins = Builtin::ALL
        .into_iter()
        .filter(|builtin| !matches!(builtin, Builtin::Ap242e1 | Builtin::Ap242e2));
    let mut names: Vec<(String, &str)> = builtins
        .map(|builtin| (builtin.schema_name().to_owned(), builtin.title()))
        .collect();
    for name in cursor.snapshot.db.config.schemas.names() {
        if names.iter().all(|(known, _)| *known != name) {
            names.push((name, "your schema"));
        }
    }
    out.items.extend(names.iter().filter_map(|(name, title)| {
        let item = cursor.string(CompletionKind::Schema, name, *title)?;
        let lacks_list = site.is_top_level() && cursor.token.is_none();
        Some(Completion {
            text: if lacks_list {
                format!("({})", item.text)
            } else {
                item.text.clone()
            },
            filter: Some(format!("{name} {title}")),
            ..item
        })
    }));
}
