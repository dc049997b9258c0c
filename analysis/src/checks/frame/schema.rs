//! Whether the file's schema is known.

use part21_schema::Published;
use part21_syntax::Span;

use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::base::wording::{nearest, quoted, series, suggestion};
use crate::db::Db;
use crate::dialect::choice::{Given, resolve};
use crate::dialect::guess::{Guess, Votes};
use crate::dialect::schema_names::{bare_name, is_newer_than_known};

const SUPPLY: &str = "supply its .exp file with `part21 schema add` or `schema-paths`";

/// Says so when the file's schema is unknown, or known only roughly.
pub(crate) fn check(db: &Db) -> Option<Finding> {
    let known = db.dialect.known_schema();
    if known.is_some() && !db.dialect.is_approximate() {
        return None;
    }

    let Given {
        mut names,
        allows_short,
    } = Given::new(&db.head, &db.config);
    names.retain(|(name, _)| resolve(name, allows_short, db.config.schemas.as_ref()).is_none());
    let Some(&(first, written_at)) = names.first() else {
        let advice = guess(db).as_ref().map(advise).unwrap_or_default();
        let message = format!(
            "FILE_SCHEMA names no schema, so entities and their attributes are not checked{advice}"
        );
        return Some(Finding::new(
            Code::UnknownSchema,
            db.head.file_schema?,
            message,
        ));
    };

    // A name that is still being typed has its syntax error.
    if !allows_short && db.head.file_schema.is_none() && known.is_none() {
        return None;
    }

    let span = written_at.or(db.head.file_schema).unwrap_or_default();
    let subject = subject(&names);
    let remedy = remedy(db, first);
    if let Some(known) = known {
        let message = format!(
            "{subject} not known; the file is checked against {}, \
             with schema errors lowered to warnings{}",
            known.title(),
            remedy.unwrap_or_default()
        );
        return Some(Finding::new(Code::ApproximateSchema, span, message));
    }

    let complaint =
        format!("{subject} not known, so entities and their attributes are not checked");
    if let Some(remedy) = remedy {
        return Some(Finding::new(Code::UnknownSchema, span, complaint + &remedy));
    }

    let nearest = nearest_builtin(first, allows_short);
    let guess = guess(db);
    let advice = match (nearest, &guess) {
        (Some(_), _) => suggestion(nearest),
        (None, Some(guess)) => format!("{}; or, if the name is right, {SUPPLY}", advise(guess)),
        (None, None) => format!("; {SUPPLY}"),
    };

    let guessed = guess.map(|guess| spelling(guess.builtin, allows_short));
    let replacement = match (nearest.or(guessed), written_at) {
        (Some(name), Some(_)) if allows_short => Some(name.to_owned()),
        (Some(name), Some(_)) => Some(format!("'{name}'")),
        _ => None,
    };

    Some(Finding::new(Code::UnknownSchema, span, complaint + &advice).suggesting(replacement))
}

/// What to do about a name that is no slip, since it is that of a published or a supplied schema.
fn remedy(db: &Db, written: &str) -> Option<String> {
    if let Some(missing) = db.dialect.choice.missing {
        return Some(format!(
            "; `part21 schema fetch {}` downloads {}",
            missing.short_name(),
            missing.title()
        ));
    }

    let is_supplied = db.config.schemas.names().contains(&bare_name(written));
    if is_supplied && !is_newer_than_known(written) {
        return Some("; its .exp file does not load, and `part21 schema list` says why".to_owned());
    }
    None
}

/// The built-in schema that the file's instances fit.
fn guess(db: &Db) -> Option<Guess> {
    let mut all = Votes::default();
    for placed in db.document.blocks() {
        if let Some(votes) = &placed.facts().votes {
            all.add(votes);
        }
    }
    all.winner()
}

fn advise(guess: &Guess) -> String {
    let which = if guess.fits_all {
        "the"
    } else {
        "nearly all the"
    };
    format!(
        "; {which} entities fit {}: select it with `--schema {}`",
        guess.builtin.title(),
        guess.builtin.short_name()
    )
}

fn spelling(builtin: Published, allows_short: bool) -> &'static str {
    if allows_short {
        builtin.short_name()
    } else {
        builtin.schema_name()
    }
}

/// `schema 'A' is`, or `schemas 'A' and 'B' are`
fn subject(names: &[(&str, Option<Span>)]) -> String {
    if let [(only, _)] = names
        && is_newer_than_known(only)
    {
        return "this newer edition of AP242 is".to_owned();
    }

    let quoted_names = names.iter().map(|(name, _)| quoted(&bare_name(name)));
    let listed = series(quoted_names, "and", 3);
    if names.len() == 1 {
        format!("schema {listed} is")
    } else {
        format!("schemas {listed} are")
    }
}

fn nearest_builtin(written: &str, allows_short: bool) -> Option<&'static str> {
    let names = Published::built_in().map(|builtin| spelling(builtin, allows_short));
    nearest(&bare_name(written), names)
}
