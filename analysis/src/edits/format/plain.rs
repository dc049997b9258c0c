//! The layout of an instance that has only tokens and blanks, as nearly all have. It is read from
//! the parser's events, which spares an export the cost of a tree.

use std::borrow::Cow;

use part21_syntax::{ErrorKind, Span, Statement, SyntaxKind as K};

/// Whether a statement with no error is such an instance, with nothing but blanks before it.
pub(super) fn is_plain(statement: Statement<'_>) -> bool {
    let mut warnings = statement.errors().iter();
    statement.kind() == K::Instance
        && statement.comments().is_empty()
        && statement.print_directives().is_empty()
        && !warnings.any(|warning| warning.kind == ErrorKind::ByteOrderMark)
}

/// The instance on one line, but for the line breaks inside its tokens.
pub(super) fn joined(statement: Statement<'_>) -> Cow<'_, str> {
    let span = statement.span();
    let text = statement.text(span);
    if text.bytes().fold(u8::MAX, u8::min) > b' ' {
        return Cow::Borrowed(text);
    }

    let mut line = String::with_capacity(text.len());
    let push_punctuation = |line: &mut String, start, end| {
        let between = statement.text(Span::new(start, end));
        line.extend(between.chars().filter(|&character| character > ' '));
    };

    let mut done = span.start;
    let values = statement.name().into_iter().chain(statement.descendants());
    for token in values.filter(|value| value.kind().is_token()) {
        push_punctuation(&mut line, done, token.span().start);
        line.push_str(token.raw());
        done = token.span().end;
    }
    push_punctuation(&mut line, done, span.end);
    Cow::Owned(line)
}
