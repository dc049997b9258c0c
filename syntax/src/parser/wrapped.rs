//! Statements with a line break inside a name or number, as writers of fixed-width lines produce.

use super::grammar::{Grammar, Mode};
use crate::lexer::Lexer;
use crate::statement::{Parse, is_line_break};
use crate::{Span, SyntaxKind};

/// Reads the statement strictly without its line breaks. On success `parse` refers to `text` as it is.
pub(super) fn parse(text: &str, offset: usize, parse: &mut Parse) -> bool {
    let mut joined = String::new();
    // For each break, how much of `joined` comes before it.
    let mut breaks = Vec::new();
    for (index, line) in text[offset..].split(is_line_break).enumerate() {
        if index > 0 {
            breaks.push(joined.len() as u32);
        }
        joined.push_str(line);
    }
    let lexer = Grammar::run(Lexer::new(&joined, 0), parse, Mode::Strict);
    let garbled = parse.events.iter().any(|event| {
        matches!(
            event.kind,
            SyntaxKind::BrokenValue | SyntaxKind::BrokenString
        )
    });
    if parse.broken || garbled || lexer.pos < joined.len() {
        return false;
    }
    let restore = |span: &mut Span| {
        let end = span.end + breaks.partition_point(|&at| at < span.end) as u32;
        let start = span.start + breaks.partition_point(|&at| at <= span.start) as u32;
        *span = Span::new(start.min(end), end).shifted(offset as u32);
    };
    for event in &mut parse.events {
        let len = event.span.len();
        restore(&mut event.span);
        event.wrapped = event.span.len() != len;
    }
    parse
        .errors
        .iter_mut()
        .for_each(|error| restore(&mut error.span));
    parse.comments.iter_mut().for_each(restore);
    restore(&mut parse.span);
    parse.span.end = text.len() as u32;
    parse.extent = Span::of(offset, text.len());
    true
}
