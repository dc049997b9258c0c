//! The grammar of parameter lists.
//!
//! Throughout, `depth` is the number of open parentheses.

use super::grammar::{Grammar, Mode};
use super::repair;
use crate::lexer::Token;
use crate::{ErrorKind, MAX_DEPTH, Span, SyntaxKind as K};

/// What programs print in place of a number that is not finite.
const NON_FINITE_WORDS: [&str; 3] = ["nan", "inf", "infinity"];

/// How a list is read on after a mistake.
#[derive(PartialEq, Eq)]
enum Recovery {
    NextParameter,
    EndOfList,
}

impl Grammar<'_, '_> {
    /// `(value,...)`. `depth` includes this list's own parenthesis.
    pub fn list(&mut self, depth: u16) {
        if depth > MAX_DEPTH {
            self.too_deep();
            return;
        }

        let node = self.open(K::List);
        self.advance();

        if self.token.kind != K::RightParen {
            loop {
                self.take_plain_scalars();
                self.value(depth);
                if self.eat(K::Comma) {
                    continue;
                }
                if self.token.kind == K::RightParen || self.no_comma(depth) == Recovery::EndOfList {
                    break;
                }
            }
        }

        self.eat(K::RightParen);
        self.close(node);
    }

    #[inline(always)]
    pub fn value(&mut self, depth: u16) {
        if self.mode == Mode::Tolerant && self.take_damaged_string(depth) {
            return;
        }

        match self.token.kind {
            kind if kind.is_scalar() => self.take(),
            K::LeftParen => self.list(depth + 1),
            K::Keyword => self.typed_parameter(depth),
            _ => self.no_value(depth),
        }
    }

    /// `NAME(value)`, or a word that has no place here.
    fn typed_parameter(&mut self, depth: u16) {
        // The `(` nearly always follows at once, which is quicker to see than the next token.
        let next_byte = self.lexer.text.as_bytes().get(self.lexer.pos);
        if next_byte == Some(&b'(') || self.lexer.peek().kind == K::LeftParen {
            self.record(depth + 1);
            return;
        }

        let span = self.token.span;
        let word = self.text(span);
        let is_number = NON_FINITE_WORDS
            .iter()
            .any(|known| word.eq_ignore_ascii_case(known));
        let error = if is_number {
            ErrorKind::InvalidNumber
        } else {
            ErrorKind::BareWord
        };

        self.report(error, span);
        self.token = Token::flawless(K::BrokenValue, span);
        self.take();
    }

    /// Takes a string with a lost or stray apostrophe, and tells whether there was one.
    #[cold]
    fn take_damaged_string(&mut self, depth: u16) -> bool {
        if self.out.broken {
            return false;
        }
        let Some(string) = repair::damaged_string(&self.lexer, self.token, depth) else {
            return false;
        };

        let span = Span::of(self.token.span.start as usize, string.end);
        self.fail(string.error, span);
        self.take_until(K::BrokenString, string.end);
        true
    }

    /// Deals with what stands in place of a parameter.
    #[cold]
    fn no_value(&mut self, depth: u16) {
        let gap = Span::empty(self.previous.end);

        match self.token.kind {
            K::Comma | K::RightParen => {
                let delimiters = self.previous.cover(self.token.span);
                self.report(ErrorKind::MissingParameter, delimiters);
                self.push(K::Missing, gap);
            }
            K::Semicolon | K::End => {
                self.fail(ErrorKind::MissingParens(depth), self.previous);
                self.push(K::Missing, gap);
            }
            _ => {
                self.expected("a parameter");
                if self.mode == Mode::Tolerant {
                    self.take_until(K::BrokenValue, self.junk_end());
                }
            }
        }
    }

    /// Deals with what follows a parameter in place of `,` or `)`.
    #[cold]
    fn no_comma(&mut self, depth: u16) -> Recovery {
        let kind = self.token.kind;

        let is_final_semicolon = kind == K::Semicolon && self.lexer.pos == self.lexer.text.len();
        if kind == K::End || is_final_semicolon {
            self.fail(ErrorKind::MissingParens(depth), self.previous);
            return Recovery::EndOfList;
        }

        let starts_parameter = kind.is_scalar() || matches!(kind, K::Keyword | K::LeftParen);
        if starts_parameter {
            self.fail(ErrorKind::MissingComma, self.previous);
            return match self.mode {
                Mode::Strict => Recovery::EndOfList,
                Mode::Tolerant => Recovery::NextParameter,
            };
        }

        // The junk gets no event. The tree picks it up from the gap, as it does punctuation.
        self.expected("`,` or `)`");
        self.lexer.pos = self.junk_end();
        self.advance();

        if self.eat(K::Comma) || self.token.kind == K::InstanceName {
            Recovery::NextParameter
        } else {
            Recovery::EndOfList
        }
    }

    #[cold]
    fn too_deep(&mut self) {
        self.fail(ErrorKind::TooDeep, self.token.span);

        if self.mode == Mode::Tolerant {
            self.take_until(K::Junk, self.lexer.text.len());
        }
    }

    /// The end of the last token before the next delimiter or reference.
    fn junk_end(&self) -> usize {
        let mut end = self.lexer.pos;
        if self.mode == Mode::Strict {
            return end;
        }

        let mut ahead = self.lexer.clone();
        loop {
            match ahead.significant().kind {
                K::Comma | K::RightParen | K::Semicolon | K::End | K::Comment | K::InstanceName => {
                    return end;
                }
                _ => end = ahead.pos,
            }
        }
    }

    /// Takes the text from the current token to `end` as one token.
    fn take_until(&mut self, kind: K, end: usize) {
        self.token.span.end = end as u32;
        self.push(kind, self.token.span);

        self.lexer.pos = end;
        self.advance();
    }
}
