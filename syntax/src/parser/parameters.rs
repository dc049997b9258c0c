//! The grammar of parameter lists.

use super::grammar::{Grammar, Mode};
use super::repair;
use crate::lexer::Flaw;
use crate::{ErrorKind, MAX_DEPTH, Span, SyntaxKind as K};

impl Grammar<'_, '_> {
    /// `depth` counts the open parentheses, this list's included.
    pub fn list(&mut self, depth: u16) {
        if depth > MAX_DEPTH {
            return self.too_deep();
        }
        let node = self.open(K::List);
        self.advance();
        if self.token.kind != K::RightParen {
            loop {
                self.value(depth);
                if self.token.kind == K::Comma {
                    self.advance();
                } else if self.token.kind == K::RightParen || !self.resume(depth) {
                    break;
                }
            }
        }
        self.eat(K::RightParen);
        self.close(node);
    }

    #[cold]
    fn too_deep(&mut self) {
        let start = self.token.span;
        self.fail(ErrorKind::TooDeep, start);
        if self.mode == Mode::Tolerant {
            self.take_until(K::Junk, self.lexer.text.len());
        }
    }

    /// Deals with what follows a parameter in place of `,` or `)`; tells whether the list goes on.
    #[cold]
    fn resume(&mut self, depth: u16) -> bool {
        if self.token.kind == K::End
            || (self.token.kind == K::Semicolon && self.lexer.pos == self.lexer.text.len())
        {
            self.fail(ErrorKind::MissingParens(depth), self.previous);
            return false;
        }
        if self.token.kind.is_scalar() || matches!(self.token.kind, K::Keyword | K::LeftParen) {
            self.fail(ErrorKind::MissingComma, self.previous);
            return self.token.kind != K::End;
        }
        self.expected("`,` or `)`");
        self.lexer.pos = self.junk_end();
        self.advance();
        self.eat(K::Comma) || self.token.kind == K::InstanceName
    }

    /// The end of the tokens before the next delimiter or reference; they stay in the tree's gaps.
    fn junk_end(&self) -> usize {
        let mut ahead = self.lexer.clone();
        let mut end = ahead.pos;
        while self.mode == Mode::Tolerant
            && !matches!(
                ahead.significant().kind,
                K::Comma | K::RightParen | K::Semicolon | K::End | K::Comment | K::InstanceName
            )
        {
            end = ahead.pos;
        }
        end
    }

    /// Takes the text from the current token to `end` as one token.
    fn take_until(&mut self, kind: K, end: usize) {
        self.token.span.end = end as u32;
        self.push(kind, self.token.span);
        self.lexer.pos = end;
        self.advance();
    }

    #[inline(always)]
    pub fn value(&mut self, depth: u16) {
        if self.mode == Mode::Tolerant && self.repair_string(depth) {
            return;
        }
        match self.token.kind {
            kind if kind.is_scalar() => self.take(),
            K::LeftParen => self.list(depth + 1),
            K::Keyword => self.typed(depth),
            _ => self.no_value(depth),
        }
    }

    #[cold]
    fn repair_string(&mut self, depth: u16) -> bool {
        let found = (!self.out.broken)
            .then(|| repair::string(&self.lexer, self.token, depth))
            .flatten();
        let Some((error, end)) = found else {
            return false;
        };
        self.fail(error, Span::of(self.token.span.start as usize, end));
        self.take_until(K::BrokenString, end);
        true
    }

    fn typed(&mut self, depth: u16) {
        if self.lexer.text.as_bytes().get(self.lexer.pos) == Some(&b'(')
            || self.lexer.clone().significant().kind == K::LeftParen
        {
            return self.record(depth + 1);
        }
        let word = self.text(self.token.span);
        let is_number = ["nan", "inf", "infinity"]
            .iter()
            .any(|name| word.eq_ignore_ascii_case(name));
        self.report(
            if is_number {
                ErrorKind::InvalidNumber
            } else {
                ErrorKind::BareWord
            },
            self.token.span,
        );
        self.token.kind = K::BrokenValue;
        self.token.flaw = Flaw::None;
        self.take();
    }

    #[cold]
    fn no_value(&mut self, depth: u16) {
        let gap = Span::empty(self.previous.end);
        match self.token.kind {
            K::Comma | K::RightParen => {
                self.report(
                    ErrorKind::MissingParameter,
                    self.previous.cover(self.token.span),
                );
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
}
