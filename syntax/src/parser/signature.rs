//! The grammar of `SIGNATURE ... ENDSEC;`.
//!
//! The lexer is of no use here: Base64 has no tokens, and its alphabet takes in `ENDSEC`.

use super::grammar::Grammar;
use crate::lexer::{Flaw, is_blank, is_line_break, is_word};
use crate::statement::Event;
use crate::{ErrorKind, Span, SyntaxKind as K};

const KEYWORD: &str = "SIGNATURE";
const END_KEYWORD: &str = "ENDSEC";

/// The Base64 text and white space of a signature.
struct Content {
    end: usize,
    /// Whether `ENDSEC` comes next, with no comment or print directive between.
    is_closed: bool,
}

impl Grammar<'_, '_> {
    /// The end of the keyword, if the current token starts a signature.
    pub fn signature_keyword_end(&mut self) -> Option<usize> {
        let start = self.token.span.start as usize;
        let end = self.lexer.wrapped_end(start, KEYWORD)?;
        self.lexer.extend_reach(end + 1);

        // Where the line break after the keyword is left out, the content follows it at once.
        let goes_on = self.lexer.text[end..].starts_with(is_name_character);
        if goes_on && !self.signature_content(end).is_closed {
            return None;
        }
        Some(end)
    }

    pub fn signature(&mut self, keyword_end: usize) {
        self.push_keyword(keyword_end);

        let start = self.signature_content_start();
        let end = self.signature_content(start).end;

        let base64 = self.lexer.text[start..end].trim_start_matches(is_blank_character);
        let base64_start = end - base64.len();
        let base64 = base64.trim_end_matches(is_blank_character);
        if !base64.is_empty() {
            self.token.span = Span::of(base64_start, base64_start + base64.len());
            self.push(K::Base64, self.token.span);
        }

        self.lexer.pos = end;
        self.advance();
        self.end_of_signature();
    }

    fn end_of_signature(&mut self) {
        let start = self.token.span.start as usize;
        let end = self.lexer.wrapped_end(start, END_KEYWORD);
        let is_whole = |end: &usize| self.token.kind == K::Keyword && *end >= self.lexer.pos;
        let Some(end) = end.filter(is_whole) else {
            self.expected("`ENDSEC`");
            return;
        };

        self.push_keyword(end);
        if self.text(self.token.span).contains(char::is_lowercase) {
            self.report(ErrorKind::LowerCaseName, self.token.span);
        }
        self.advance();
    }

    /// Takes the text from the current token to `end` as a keyword, which may be wrapped.
    fn push_keyword(&mut self, end: usize) {
        self.token.span.end = end as u32;
        self.lexer.pos = end;
        self.out.events.push(Event {
            kind: K::Keyword,
            wrapped: self.text(self.token.span).bytes().any(is_line_break),
            span: self.token.span,
            descendants: 0,
        });
    }

    /// The offset after the keyword, its optional `;`, and any comments and print directives.
    fn signature_content_start(&mut self) -> usize {
        let mut has_semicolon = false;
        loop {
            self.lexer.skip_whitespace();
            let start = self.lexer.pos;
            if !self.lexer.text[start..].starts_with([';', '/', '\\']) {
                return start;
            }

            let token = self.lexer.token();
            match (token.kind, token.flaw) {
                (K::Semicolon, _) if !has_semicolon => has_semicolon = true,
                (K::Comment, Flaw::None) | (K::Whitespace, Flaw::PrintDirective) => {}
                _ => {
                    // The lexer goes back, but the outcome depends on what it has seen.
                    self.lexer.extend_reach(self.lexer.reach());
                    return start;
                }
            }
        }
    }

    /// The content from `start` on, without the `ENDSEC` after it.
    fn signature_content(&mut self, start: usize) -> Content {
        let text = self.lexer.text;
        let len = text[start..]
            .bytes()
            .take_while(|&it| is_content(it))
            .count();
        self.lexer.extend_reach(start + len + 1);
        let mut run = text[start..start + len].trim_end_matches(is_blank_character);

        // The `/` of a comment is in the alphabet too.
        if let Some(before) = run.strip_suffix('/')
            && self.lexer.comment_body(start + before.len()).is_some()
        {
            run = before.trim_end_matches(is_blank_character);
        }

        let end_keyword = end_keyword_start(run);
        Content {
            end: start + end_keyword.unwrap_or(run.len()),
            is_closed: end_keyword.is_some(),
        }
    }
}

/// Where the `ENDSEC` starts that `run` ends with, over any number of lines.
fn end_keyword_start(run: &str) -> Option<usize> {
    let bytes = run.bytes().enumerate().rev();
    let mut letters = bytes.filter(|&(_, byte)| !is_line_break(byte));

    let mut start = None;
    for wanted in END_KEYWORD.bytes().rev() {
        let (at, letter) = letters.next()?;
        if !letter.eq_ignore_ascii_case(&wanted) {
            return None;
        }
        start = Some(at);
    }
    start
}

fn is_name_character(character: char) -> bool {
    u8::try_from(character).is_ok_and(is_word)
}

fn is_content(byte: u8) -> bool {
    is_word(byte) || is_blank(byte) || matches!(byte, b'+' | b'/' | b'=')
}

fn is_blank_character(character: char) -> bool {
    u8::try_from(character).is_ok_and(is_blank)
}
