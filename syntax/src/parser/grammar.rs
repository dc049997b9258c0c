//! The state of a parse: the current token, the events so far, and how errors are recorded.

use crate::lexer::{Flaw, Lexer, Token};
use crate::statement::{Event, Parse};
use crate::{ErrorKind, Id, Span, SyntaxError, SyntaxKind as K, string};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// Stops at the first error in the structure, and after the `;`.
    Strict,
    /// Takes all of the text as one statement.
    Tolerant,
}

pub(super) struct Grammar<'a, 'out> {
    pub lexer: Lexer<'a>,
    pub out: &'out mut Parse,
    pub token: Token,
    /// The last token taken.
    pub previous: Span,
    pub mode: Mode,
}

impl<'a, 'out> Grammar<'a, 'out> {
    pub fn run(lexer: Lexer<'a>, out: &'out mut Parse, mode: Mode) -> Lexer<'a> {
        out.events.clear();
        out.errors.clear();
        out.comments.clear();
        out.broken = false;
        let start = Span::of(lexer.pos, lexer.pos);
        let token = Token {
            kind: K::End,
            flaw: Flaw::None,
            span: start,
        };
        let mut grammar = Grammar {
            lexer,
            out,
            token,
            previous: start,
            mode,
        };
        grammar.advance();
        let first = grammar.token.span.start;
        grammar.out.kind = grammar.statement();
        let end = grammar.lexer.pos as u32;
        grammar.out.span = Span::new(first, end);
        grammar.out.extent = Span::new(start.start, end);
        grammar.lexer
    }

    /// Moves to the next significant token.
    #[inline(always)]
    pub fn advance(&mut self) {
        self.previous = self.token.span;
        self.lexer.skip_whitespace();
        self.token = self.lexer.token();
        if self.token.kind.is_trivia() {
            self.skip_trivia();
        }
    }

    #[inline(never)]
    fn skip_trivia(&mut self) {
        while self.token.kind.is_trivia() {
            let span = self.token.span;
            match self.token.flaw {
                Flaw::UnclosedComment => {
                    self.token = Token {
                        kind: K::End,
                        flaw: Flaw::UnclosedComment,
                        span,
                    };
                    return self.fail(
                        ErrorKind::UnterminatedComment,
                        Span::new(span.start, span.start + 2),
                    );
                }
                Flaw::UnicodeSpace if self.text(span) == "\u{FEFF}" => {
                    self.report(ErrorKind::ByteOrderMark, span)
                }
                Flaw::UnicodeSpace => self.report(ErrorKind::UnicodeSpace, span),
                _ if self.token.kind == K::Comment => self.out.comments.push(span),
                _ => {}
            }
            self.token = self.lexer.token();
        }
    }

    pub fn text(&self, span: Span) -> &'a str {
        &self.lexer.text[span.range()]
    }

    /// An error that leaves the structure intact. After one that does not, all others are suspect.
    #[cold]
    pub fn report(&mut self, kind: ErrorKind, span: Span) {
        if !self.out.broken {
            self.out.errors.push(SyntaxError { kind, span });
        }
    }

    /// An error in the structure. A strict parse winds down at once, by seeing the end of the text.
    #[cold]
    pub fn fail(&mut self, kind: ErrorKind, span: Span) {
        // A misspelt value and what fails to follow it are one mistake; at the end, it is that typing stopped.
        let is_misspelt = self
            .out
            .errors
            .last()
            .is_some_and(|last| last.span == self.previous && last.kind.is_half_typed_value());
        if is_misspelt && self.token.kind == K::End && !self.out.broken {
            self.out.errors.pop();
        }
        if !is_misspelt || self.token.kind == K::End {
            self.report(kind, span);
        }
        self.out.broken = true;
        if self.mode == Mode::Strict {
            self.token.kind = K::End;
        }
    }

    #[cold]
    pub fn expected(&mut self, what: &'static str) {
        let span = if self.token.kind == K::End {
            Span::empty(self.previous.end)
        } else {
            self.token.span
        };
        self.fail(ErrorKind::Expected(what), span);
    }

    #[inline(always)]
    pub fn push(&mut self, kind: K, span: Span) {
        self.out.events.push(Event {
            kind,
            wrapped: false,
            span,
            descendants: 0,
        });
    }

    /// Takes the current token into the tree.
    #[inline(always)]
    pub fn take(&mut self) {
        let Token { kind, flaw, span } = self.token;
        self.push(kind, span);
        if flaw != Flaw::None || (span.len() > 20 && matches!(kind, K::InstanceName | K::ValueName))
        {
            self.inspect();
        }
        if self.token.kind != K::End {
            self.advance();
        }
    }

    #[inline(never)]
    fn inspect(&mut self) {
        let Token { kind, flaw, span } = self.token;
        let text = self.text(span);
        match flaw {
            Flaw::None if Id::parse(text).is_none() => self.report(ErrorKind::IdTooLarge, span),
            Flaw::Encoded => string::check(text, &mut |error, inner| {
                self.report(error, inner.shifted(span.start))
            }),
            Flaw::UnclosedString => self.fail(ErrorKind::UnterminatedString, span),
            _ => flaw
                .local_error(kind)
                .into_iter()
                .for_each(|error| self.report(error, span)),
        }
    }

    /// Takes the current token as one that fits nowhere. A reference still counts as one.
    pub fn skip(&mut self) {
        if self.token.kind != K::End {
            let is_reference = self.token.kind == K::InstanceName && !self.out.events.is_empty();
            self.push(
                if is_reference {
                    K::InstanceName
                } else {
                    K::Junk
                },
                self.token.span,
            );
            self.advance();
        }
    }

    #[inline(always)]
    pub fn eat(&mut self, kind: K) -> bool {
        let found = self.token.kind == kind;
        if found {
            self.advance();
        }
        found
    }

    #[inline(always)]
    pub fn open(&mut self, kind: K) -> usize {
        self.push(kind, self.token.span);
        self.out.events.len() - 1
    }

    #[inline(always)]
    pub fn close(&mut self, node: usize) {
        let last = self.out.events.len() - 1;
        // A node that ends in a missing parameter reaches as far as that gap.
        let end = self.previous.end.max(self.out.events[last].span.end);
        let event = &mut self.out.events[node];
        event.descendants = (last - node) as u32;
        event.span.end = end;
    }

    pub fn at_end(&self) -> bool {
        matches!(self.token.kind, K::Semicolon | K::End)
    }
}
