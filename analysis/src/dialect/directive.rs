//! `/* part21: ... */` comments.

use part21_syntax::{Span, Statement};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Directive<'a> {
    Schema(&'a str),
    Allow(&'a str),
    AllowFile(&'a str),
    Expect(&'a str),
    Invalid(&'a str),
}

/// The directives in a statement's comments, one for each code, with the span of that code or name.
pub(crate) fn directives<'a>(statement: Statement<'a>) -> Vec<(Directive<'a>, Span)> {
    let mut found = Vec::new();
    for &comment in statement.comments() {
        let text = statement.text(comment);
        let body = text
            .trim_start_matches(['/', '*'])
            .trim_end_matches(['/', '*'])
            .trim();
        let Some(mut rest) = body.strip_prefix("part21:").map(str::trim_start) else {
            continue;
        };
        let mut push = |directive: fn(&'a str) -> Directive<'a>, part: &'a str| {
            let start = part.as_ptr().addr() - text.as_ptr().addr();
            found.push((
                directive(part),
                Span::of(start, start + part.len()).shifted(comment.start),
            ));
        };
        while !rest.is_empty() {
            let (word, after) = rest.split_at(
                rest.find(|next: char| !next.is_ascii_alphabetic() && next != '-')
                    .unwrap_or(rest.len()),
            );
            let after = after.trim_start();
            let list = after
                .strip_prefix('(')
                .and_then(|open| open.split_once(')'));
            rest = match (word, after.strip_prefix('=').map(str::trim_start), list) {
                ("schema", Some(value), _) => {
                    let (name, after) = value.split_at(
                        value
                            .find([' ', '\t', '\r', '\n', ',', ';'])
                            .unwrap_or(value.len()),
                    );
                    push(Directive::Schema, name.trim_matches(['\'', '"']));
                    after
                }
                ("allow" | "allow-file" | "expect", _, Some((codes, after))) => {
                    let directive = match word {
                        "allow" => Directive::Allow,
                        "allow-file" => Directive::AllowFile,
                        _ => Directive::Expect,
                    };
                    codes
                        .split(',')
                        .map(str::trim)
                        .filter(|code| !code.is_empty())
                        .for_each(|code| push(directive, code));
                    // What follows a dash or colon is the writer's reason.
                    if after.trim_start().starts_with(['-', ':', '—']) {
                        ""
                    } else {
                        after
                    }
                }
                _ => {
                    push(Directive::Invalid, rest);
                    ""
                }
            };
            rest = rest.trim_start_matches([' ', '\t', '\r', '\n', ',', ';']);
        }
    }
    found
}
