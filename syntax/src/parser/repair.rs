//! Finds the string that a writer meant where an apostrophe is lost or stray.
//!
//! A guess at the string's end is taken only if the rest of the statement then reads as the rest
//! of a parameter list.

use crate::lexer::{Flaw, Lexer, Token};
use crate::string::is_quote;
use crate::{ErrorKind, SyntaxKind as K};

/// Each guess reads the rest of the statement, so their number is bounded.
const MAX_GUESSES: usize = 32;

/// What is wrong with a string, and where it was meant to end.
pub(super) struct DamagedString {
    pub error: ErrorKind,
    pub end: usize,
}

/// The damaged string that starts at `token`, if the parameter there is one.
///
/// `lexer` stands after the token, and `depth` parentheses are open.
pub(super) fn damaged_string(lexer: &Lexer<'_>, token: Token, depth: u16) -> Option<DamagedString> {
    let text = lexer.text;
    let next = lexer.peek();
    if !is_suspect(text, token, next) {
        return None;
    }

    let rest = Rest { text, depth };
    let start = token.span.start as usize;
    let end = token.span.end as usize;

    // `name',`
    if !text[start..].starts_with('\'') {
        let ends = after_apostrophes(text, start).take(1);
        return rest.first_fit(ErrorKind::UnopenedString, ends);
    }

    let content_start = start + 1;
    let content = &text[content_start..end];

    // `'name’,`
    let after_typographic_quotes = content
        .match_indices(|character: char| !character.is_ascii() && is_quote(character))
        .map(|(at, quote)| content_start + at + quote.len());
    if let Some(found) = rest.first_fit(ErrorKind::WrongQuotes, after_typographic_quotes) {
        return Some(found);
    }

    // `'name,`
    let before_delimiters = content
        .match_indices([',', ')'])
        .map(|(at, _)| content_start + at);
    if let Some(found) = rest.first_fit(ErrorKind::UnterminatedString, before_delimiters) {
        return Some(found);
    }

    // `'it's',`
    let digit_follows =
        next.span.start == token.span.end && text[end..].starts_with(char::is_numeric);
    let text_goes_on = matches!(next.kind, K::Keyword | K::Junk) || digit_follows;
    if token.flaw == Flaw::UnclosedString || !text_goes_on {
        return None;
    }
    rest.first_fit(ErrorKind::LoneApostrophe, after_apostrophes(text, end))
}

/// Whether `token`, with `next` after it, is anything else than a sound parameter or a delimiter.
fn is_suspect(text: &str, token: Token, next: Token) -> bool {
    match token.kind {
        K::LeftParen | K::RightParen | K::Comma | K::Semicolon | K::End => false,
        // A word may be the start of text as well as of a typed parameter.
        K::Keyword | K::Junk => true,
        _ if token.flaw == Flaw::UnclosedString => true,
        _ => match next.kind {
            K::Comma | K::RightParen | K::End | K::Comment => false,
            // A `;` before the end of the statement is likely to be inside a string.
            K::Semicolon => (next.span.end as usize) < text.len(),
            _ => true,
        },
    }
}

/// The offset after each apostrophe from `start` on.
fn after_apostrophes(text: &str, start: usize) -> impl Iterator<Item = usize> {
    text[start..]
        .match_indices('\'')
        .map(move |(at, _)| start + at + 1)
}

/// The statement's text, for trying out what would remain of it after a string.
struct Rest<'a> {
    text: &'a str,
    /// How many parentheses are open at the string.
    depth: u16,
}

impl Rest<'_> {
    fn first_fit(
        &self,
        error: ErrorKind,
        ends: impl Iterator<Item = usize>,
    ) -> Option<DamagedString> {
        let end = ends.take(MAX_GUESSES).find(|&end| self.reads_well(end))?;
        Some(DamagedString { error, end })
    }

    /// Whether the text from `offset` on can follow a parameter. Without a `;` it may stop short.
    fn reads_well(&self, offset: usize) -> bool {
        let mut lexer = Lexer::new(self.text, offset);
        let mut depth = self.depth;
        let mut previous = K::String;
        let mut is_empty = true;

        loop {
            let kind = lexer.significant().kind;
            match kind {
                K::End => return !is_empty && previous != K::Keyword,
                K::Semicolon => return depth == 0,
                _ if depth == 0 || !can_follow(previous, kind) => return false,
                K::LeftParen => depth = depth.saturating_add(1),
                K::RightParen => depth -= 1,
                _ => {}
            }

            previous = kind;
            is_empty = false;
        }
    }
}

/// Whether a token of kind `next` can come after one of kind `previous` inside parentheses.
fn can_follow(previous: K, next: K) -> bool {
    let is_after_value = previous.is_scalar() || previous == K::RightParen;

    match next {
        K::LeftParen => !is_after_value,
        _ if previous == K::Keyword => false,
        K::Comma | K::RightParen => true,
        // After `)`, it starts the next record of a complex instance.
        K::Keyword => !previous.is_scalar(),
        K::BrokenString | K::BrokenValue => false,
        _ => next.is_scalar() && !is_after_value,
    }
}
