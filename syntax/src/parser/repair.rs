//! Finds the string that a writer meant where an apostrophe is lost or stray.
//!
//! A guess is taken only if the rest of the statement then reads as the rest of a parameter list.

use crate::lexer::{Flaw, Lexer, Token};
use crate::string::is_quote;
use crate::{ErrorKind, SyntaxKind as K};

/// Each guess reads the rest of the statement, so their number is bounded.
const GUESSES: usize = 32;

/// The error and the end of the string that starts at `token`, if the parameter there is a damaged string.
/// `lexer` stands after the token, and `depth` parentheses are open.
pub(super) fn string(lexer: &Lexer<'_>, token: Token, depth: u16) -> Option<(ErrorKind, usize)> {
    let text = lexer.text;
    let (start, end) = (token.span.start as usize, token.span.end as usize);
    let next = lexer.clone().significant();
    let unclosed = token.flaw == Flaw::UnclosedString;
    let reads_well = match token.kind {
        K::LeftParen | K::RightParen | K::Comma | K::Semicolon | K::End => true,
        // A word may be the start of text as well as of a typed parameter.
        K::Keyword | K::Junk => false,
        _ if next.kind == K::Semicolon && (next.span.end as usize) < text.len() => false,
        _ => {
            !unclosed
                && matches!(
                    next.kind,
                    K::Comma | K::RightParen | K::Semicolon | K::End | K::Comment
                )
        }
    };
    if reads_well {
        return None;
    }
    let first_end = |candidates: &mut dyn Iterator<Item = usize>| {
        candidates
            .take(GUESSES)
            .find(|&at| is_tail(text, at, depth))
    };
    let after_apostrophes = |from: usize| {
        text[from..]
            .match_indices('\'')
            .map(move |(at, _)| from + at + 1)
    };
    if !text[start..].starts_with('\'') {
        return first_end(&mut after_apostrophes(start).take(1))
            .map(|end| (ErrorKind::UnopenedString, end));
    }
    let inside = &text[start + 1..end];
    let mut typographic = inside
        .char_indices()
        .filter(|&(_, quote)| !quote.is_ascii() && is_quote(quote))
        .map(|(at, quote)| start + 1 + at + quote.len_utf8());
    if let Some(end) = first_end(&mut typographic) {
        return Some((ErrorKind::WrongQuotes, end));
    }
    if let Some(end) = first_end(
        &mut inside
            .match_indices([',', ')'])
            .map(|(at, _)| start + 1 + at),
    ) {
        return Some((ErrorKind::UnterminatedString, end));
    }
    let goes_on = matches!(next.kind, K::Keyword | K::Junk)
        || (next.span.start == token.span.end && text[end..].starts_with(char::is_numeric));
    if unclosed || !goes_on {
        return None;
    }
    first_end(&mut after_apostrophes(end)).map(|end| (ErrorKind::LoneApostrophe, end))
}

/// Whether the text from `offset` on can follow a parameter. Without a `;` it may stop short.
fn is_tail(text: &str, offset: usize, mut depth: u16) -> bool {
    let mut lexer = Lexer::new(text, offset);
    let mut previous = K::String;
    let mut empty = true;
    loop {
        let token = lexer.significant();
        let after_value = previous.is_scalar() || previous == K::RightParen;
        let fits = match token.kind {
            K::End => return !empty && previous != K::Keyword,
            K::Semicolon => return depth == 0,
            _ if depth == 0 => false,
            K::LeftParen => !after_value,
            _ if previous == K::Keyword => false,
            K::Comma | K::RightParen => true,
            K::Keyword => !previous.is_scalar(),
            K::BrokenString | K::BrokenValue => false,
            kind => kind.is_scalar() && !after_value,
        };
        if !fits {
            return false;
        }
        match token.kind {
            K::LeftParen => depth = depth.saturating_add(1),
            K::RightParen => depth -= 1,
            _ => {}
        }
        previous = token.kind;
        empty = false;
    }
}
