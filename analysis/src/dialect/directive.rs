//! `/* part21: ... */` comments.

use part21_syntax::{Span, Statement};

/// What may stand between two directives in one comment.
const SEPARATORS: [char; 6] = [' ', '\t', '\r', '\n', ',', ';'];

/// One directive, with its schema name, its code, or the text that could not be read.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Directive<'a> {
    Schema(&'a str),
    Allow(&'a str),
    AllowFile(&'a str),
    Expect(&'a str),
    Invalid(&'a str),
}

impl<'a> Directive<'a> {
    fn argument(&self) -> &'a str {
        match self {
            Directive::Schema(text)
            | Directive::Allow(text)
            | Directive::AllowFile(text)
            | Directive::Expect(text)
            | Directive::Invalid(text) => text,
        }
    }
}

/// The directives in a statement's comments, one for each code, with the span of that code or name.
pub(crate) fn directives<'a>(statement: Statement<'a>) -> Vec<(Directive<'a>, Span)> {
    let mut found = Vec::new();
    for &comment in statement.comments() {
        let text = statement.text(comment);
        let body = text.trim_matches(['/', '*', '\r', '\n']).trim();
        let Some(rest) = body.strip_prefix("part21:") else {
            continue;
        };

        let mut of_comment = Vec::new();
        let mut rest = rest.trim_start();
        while !rest.is_empty() {
            rest = read_one(rest, &mut of_comment).trim_start_matches(SEPARATORS);
        }

        for directive in of_comment {
            // The argument is a slice of the comment, so its address tells where it is.
            let argument = directive.argument();
            let start = argument.as_ptr().addr() - text.as_ptr().addr();
            let span = Span::of(start, start + argument.len());
            found.push((directive, span.shifted(comment.start)));
        }
    }
    found
}

/// Reads the directive at the start of `text`, and returns what is left to read.
fn read_one<'a>(text: &'a str, found: &mut Vec<Directive<'a>>) -> &'a str {
    let word_end = text.find(|next: char| !next.is_ascii_alphabetic() && next != '-');
    let (word, after) = text.split_at(word_end.unwrap_or(text.len()));
    let after = after.trim_start();

    if word == "schema"
        && let Some(value) = after.strip_prefix('=')
    {
        let value = value.trim_start();
        let (name, rest) = value.split_at(value.find(SEPARATORS).unwrap_or(value.len()));
        found.push(Directive::Schema(name.trim_matches(['\'', '"'])));
        return rest;
    }

    let list = after
        .strip_prefix('(')
        .and_then(|open| open.split_once(')'));
    let (Some(directive), Some((codes, rest))) = (waiver_named(word), list) else {
        found.push(Directive::Invalid(text));
        return "";
    };
    let codes = codes
        .split(',')
        .map(str::trim)
        .filter(|code| !code.is_empty());
    found.extend(codes.map(directive));

    // What follows a dash or colon is the writer's reason.
    if rest.trim_start().starts_with(['-', ':', '—']) {
        return "";
    }
    rest
}

fn waiver_named<'a>(word: &str) -> Option<fn(&'a str) -> Directive<'a>> {
    match word {
        "allow" => Some(Directive::Allow),
        "allow-file" => Some(Directive::AllowFile),
        "expect" => Some(Directive::Expect),
        _ => None,
    }
}
