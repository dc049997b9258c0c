//! Statements with a line break inside a name or number, as writers of fixed-width lines produce.

use super::parse_all_strictly;
use crate::statement::{Event, Parse, is_line_break};
use crate::{Span, SyntaxKind};

/// Tells whether the statement from `offset` on is sound without its line breaks.
///
/// If so, the spans in `parse` refer to `text` as it is, line breaks included.
pub(super) fn parse_joined(text: &str, offset: usize, parse: &mut Parse) -> bool {
    let joined = Joined::new(text, offset);
    if !parse_all_strictly(&joined.text, 0, parse) || parse.events.iter().any(is_garbled) {
        return false;
    }

    for event in &mut parse.events {
        let original = joined.original_span(event.span);
        event.wrapped = original.len() != event.span.len();
        event.span = original;
    }
    for error in &mut parse.errors {
        error.span = joined.original_span(error.span);
    }
    for trivia in parse.comments.iter_mut().chain(&mut parse.print_directives) {
        *trivia = joined.original_span(*trivia);
    }

    parse.span = Span::new(joined.original_span(parse.span).start, text.len() as u32);
    parse.extent = Span::of(offset, text.len());
    true
}

/// Joining may also glue together what was never one token.
fn is_garbled(event: &Event) -> bool {
    matches!(
        event.kind,
        SyntaxKind::BrokenValue | SyntaxKind::BrokenString
    )
}

/// A statement's text without its line breaks.
struct Joined {
    text: String,
    /// Where it starts in the original.
    offset: u32,
    /// For each byte that was removed, how much of `text` comes before it.
    breaks: Vec<u32>,
}

impl Joined {
    fn new(original: &str, offset: usize) -> Joined {
        let mut text = String::new();
        let mut breaks = Vec::new();

        for (index, line) in original[offset..].split(is_line_break).enumerate() {
            if index > 0 {
                breaks.push(text.len() as u32);
            }
            text.push_str(line);
        }

        Joined {
            text,
            offset: offset as u32,
            breaks,
        }
    }

    /// The result takes in the line breaks inside `span`, but none at its edges.
    fn original_span(&self, span: Span) -> Span {
        let start = span.start + self.breaks.partition_point(|&at| at <= span.start) as u32;
        let end = span.end + self.breaks.partition_point(|&at| at < span.end) as u32;
        Span::new(start.min(end), end).shifted(self.offset)
    }
}
