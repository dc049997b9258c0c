//! Fixes for the parser's errors.

use part21_schema::Type;
use part21_syntax::{Edit, ErrorKind, Span, string};

use super::instances;
use crate::authoring::action::Action;
use crate::authoring::action::Certainty;
use crate::base::wording::excerpt;
use crate::checks::statement::syntax::plain_character;
use crate::checks::statement::syntax::respell_number;
use crate::snapshot::Snapshot;

/// Whether the fix only spells out what every tolerant reader takes the text to mean.
pub(crate) fn is_safe(kind: ErrorKind) -> bool {
    use ErrorKind::*;
    matches!(
        kind,
        MissingSemicolon
            | ExtraSemicolon
            | InvalidNumber
            | UnicodeSpace
            | ByteOrderMark
            | LowerCaseName
            | LowerCaseExponent
            | LowerCaseHex
            | LoneBackslash
            | NonAscii
            | WrongQuotes
    )
}

pub(crate) fn fix(snapshot: &Snapshot, span: Span, kind: ErrorKind) -> Option<Action> {
    let text = snapshot.buffer().slice(span);
    let append = |title: &str, addition: &str| (title.to_owned(), Edit::insert(span.end, addition));
    let replace =
        |title: &str, replacement: String| (title.to_owned(), Edit::replace(span, replacement));
    let change = |replacement: String| {
        replace(
            &format!("Change to {}", excerpt(&replacement, 60)),
            replacement.clone(),
        )
    };
    let terminator = || {
        if snapshot
            .db
            .document
            .statement_at(span.start)
            .is_some_and(|statement| statement.is_terminated())
        {
            ""
        } else {
            ";"
        }
    };
    let mut is_certain = is_safe(kind);
    let (title, edit) = match kind {
        ErrorKind::MissingEquals => append("Add `=`", "="),
        ErrorKind::MissingComma => append("Add `,`", ","),
        ErrorKind::MissingSemicolon => append("Add `;`", ";"),
        ErrorKind::MissingParens(open) => {
            let closing = ")".repeat(open.into()) + terminator();
            append(&format!("Add `{closing}`"), &closing)
        }
        ErrorKind::ExtraParen | ErrorKind::ExtraSemicolon => {
            replace(&format!("Remove `{text}`"), String::new())
        }
        ErrorKind::MissingParameter => {
            return instances::fill(snapshot, span.start + 1, Span::empty(span.end - 1));
        }
        ErrorKind::UnterminatedString => (
            "Close the string".to_owned(),
            Edit::insert(span.start + text.trim_end().len() as u32, "'"),
        ),
        ErrorKind::UnopenedString => ("Open the string".to_owned(), Edit::insert(span.start, "'")),
        ErrorKind::LoneApostrophe => {
            replace("Double the apostrophe", doubled(string::content(&text)))
        }
        ErrorKind::WrongQuotes => {
            // In double quotes it might be a binary gone wrong, and raw text inside would draw a warning of its own.
            is_certain = !text.starts_with('"') && !text.contains(string::is_undecoded);
            let content = string::content(&text);
            let escapes = !snapshot.db.dialect.allows_utf8 && is_certain;
            replace(
                "Use plain apostrophes",
                doubled(&if escapes {
                    string::escape_non_ascii(content, |_| false)
                } else {
                    content.to_owned()
                }),
            )
        }
        ErrorKind::UnterminatedComment => (
            "Close the comment".to_owned(),
            Edit::insert(comment_end(snapshot, span), " */"),
        ),
        ErrorKind::InvalidNumber => change(respell_number(&text)?),
        ErrorKind::UnclosedEnumeration if text.len() > 1 && !text.ends_with('.') => {
            append("Add the closing `.`", ".")
        }
        ErrorKind::BareWord => match bare_word(snapshot, span, &text) {
            Some(value) => change(value),
            None => return instances::fill(snapshot, span.end, span),
        },
        ErrorKind::UnicodeSpace => replace("Use a plain space", " ".to_owned()),
        ErrorKind::ByteOrderMark => replace("Remove the byte order mark", String::new()),
        ErrorKind::LowerCaseName | ErrorKind::LowerCaseExponent | ErrorKind::LowerCaseHex => {
            change(text.to_ascii_uppercase())
        }
        ErrorKind::LoneBackslash => {
            let string = snapshot.db.document.token_at(span.end)?;
            is_certain = !string.raw().contains(string::is_undecoded);
            append("Double the backslash", "\\")
        }
        ErrorKind::MalformedDirective => {
            replace("Double the backslashes", text.replace('\\', "\\\\"))
        }
        ErrorKind::NonAscii if !text.contains(string::is_undecoded) => {
            // After a backslash that starts nothing, a new directive would be misread.
            let mut is_clean = true;
            string::check(&text, &mut |error, _| {
                is_clean &= matches!(error, ErrorKind::NonAscii | ErrorKind::LowerCaseHex)
            });
            replace(
                r"Encode as \X2\",
                if is_clean {
                    string::escape_non_ascii(&text, |_| false)
                } else {
                    string::encode(&string::decode(&text))
                },
            )
        }
        ErrorKind::Expected(_) => {
            let plain = plain_character(&text)?;
            replace(&format!("Use a plain `{plain}`"), plain.to_string())
        }
        _ => return None,
    };
    Some(Action::new(
        title,
        if is_certain {
            Certainty::Safe
        } else {
            Certainty::Likely
        },
        vec![edit],
    ))
}

/// The content as a string, with each lone apostrophe doubled.
fn doubled(content: &str) -> String {
    format!("'{}'", content.replace("''", "'").replace('\'', "''"))
}

/// The end of the comment's first line, or the first instance on it.
fn comment_end(snapshot: &Snapshot, opening: Span) -> u32 {
    let buffer = snapshot.buffer();
    let line = buffer.line_span(buffer.line_of(opening.start)).end;
    let end = snapshot
        .db
        .document
        .token_at(opening.end - 1)
        .map_or(line, |comment| comment.span().end);
    let is_cut = !buffer
        .slice(Span::new(end.saturating_sub(2), end))
        .ends_with("*/");
    let rest = Span::new(
        opening.end,
        if is_cut
            && snapshot
                .db
                .document
                .statement_at(opening.start)
                .is_some_and(|statement| statement.records().next().is_none())
        {
            end
        } else {
            end.min(line)
        },
    );
    rest.start + buffer.slice(rest).trim_end().len() as u32
}

/// The value that a bare word most likely stands for; `None` if it tells nothing of the value.
fn bare_word(snapshot: &Snapshot, span: Span, word: &str) -> Option<String> {
    let upper = word.to_ascii_uppercase();
    let is_null = matches!(upper.as_str(), "NULL" | "NIL");
    let is_truth = matches!(
        upper.as_str(),
        "TRUE" | "FALSE" | "UNKNOWN" | "T" | "F" | "U"
    );

    let site = snapshot.db.site(span.end);
    let Some((site, declared)) = site.as_ref().and_then(|it| Some((it, it.declaration?))) else {
        return Some(match (is_null, is_truth) {
            (true, _) => "$".to_owned(),
            (_, true) => format!(".{}.", &upper[..1]),
            _ => format!("'{word}'"),
        });
    };
    if is_null || site.field()?.slot.name.eq_ignore_ascii_case(word) {
        return None;
    }

    match declared.layouts.underlying(site.ty.as_ref()?) {
        Type::Boolean | Type::Logical if is_truth => Some(format!(".{}.", &upper[..1])),
        Type::Defined(id) if declared.layouts.schema.select(*id).is_none() => {
            Some(format!(".{upper}."))
        }
        Type::String(_) => Some(format!("'{word}'")),
        _ => None,
    }
}
