//! Whether the file's schema is known.

use part21_schema::Builtin;

use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::base::wording::nearest;
use crate::base::wording::{quoted, series, suggestion};
use crate::db::Db;
use crate::dialect::choice::{bare_name, given, resolve};

/// Says so when the file's schema is unknown, or known only roughly.
pub(crate) fn check(db: &Db) -> Option<Finding> {
    let Db {
        dialect,
        head,
        config,
        ..
    } = db;
    if dialect.known_schema().is_some() && !dialect.is_approximate() {
        return None;
    }
    let users = config.schemas.as_ref();
    let (mut names, short) = given(head, config);
    names.retain(|(name, _)| resolve(name, short, users).is_none());
    let Some(&(first, span)) = names.first() else {
        let message =
            "FILE_SCHEMA names no schema, so entities and their attributes are not checked";
        return head
            .file_schema
            .map(|span| Finding::new(Code::UnknownSchema, span, message));
    };
    // A name that is still being typed has its syntax error.
    if !short && head.file_schema.is_none() && dialect.known_schema().is_none() {
        return None;
    }
    let span = span.or(head.file_schema).unwrap_or_default();
    let listed = series(
        names.iter().map(|(name, _)| quoted(&bare_name(name))),
        "and",
        3,
    );
    let subject = if names.len() == 1 {
        format!("schema {listed} is")
    } else {
        format!("schemas {listed} are")
    };
    if let Some(known) = dialect.known_schema() {
        let message = format!(
            "{subject} not known; the file is checked against {}, with schema errors lowered to warnings",
            known.title()
        );
        return Some(Finding::new(Code::ApproximateSchema, span, message));
    }
    let known = Builtin::ALL.map(if short {
        Builtin::short_name
    } else {
        Builtin::schema_name
    });
    let nearest = nearest(&bare_name(first), known.into_iter());
    let advice = nearest.map_or(
        "; supply its .exp file with `part21 schema add` or `schema-paths`".to_owned(),
        |name| suggestion(Some(name)),
    );
    let message =
        format!("{subject} not known, so entities and their attributes are not checked{advice}");
    let replacement = nearest.filter(|_| names[0].1.is_some()).map(|name| {
        if short {
            name.to_owned()
        } else {
            format!("'{name}'")
        }
    });
    Some(Finding::new(Code::UnknownSchema, span, message).suggesting(replacement))
}
