//! The grammar of statements.

use super::grammar::{Grammar, Mode};
use crate::lexer::{Flaw, Token};
use crate::{ErrorKind, Id, Marker, Span, SyntaxKind as K};

/// How many parentheses are open among the parameters of a statement's own list.
const OUTER_DEPTH: u16 = 1;

impl Grammar<'_, '_> {
    /// Parses a statement up to its `;`, and returns its kind.
    pub fn statement(&mut self) -> K {
        if self.mode == Mode::Tolerant {
            self.mend_id();
        }

        let kind = match self.token.kind {
            K::InstanceName | K::ValueName => self.definition(),
            K::Keyword => self.keyword_statement(),
            K::Resource => self.anchor(),
            K::End if !self.out.broken => return K::Tail,
            K::Semicolon => {
                self.report(ErrorKind::ExtraSemicolon, self.token.span);
                K::Unknown
            }
            _ => {
                self.expected("an instance such as #1=NAME(...);");
                K::Unknown
            }
        };

        // `#1=&SCOPE` has no `;`.
        if kind != K::ScopeStart {
            self.finish();
        }
        kind
    }

    /// Expects the `;`, and in tolerant mode takes all the text that is left.
    #[inline(always)]
    fn finish(&mut self) {
        // Moving past the `;` would read into the next statement.
        if self.token.kind == K::Semicolon && self.mode == Mode::Strict {
            return;
        }

        match self.token.kind {
            K::Semicolon => {}
            K::End if self.mode == Mode::Tolerant => {
                self.report(ErrorKind::MissingSemicolon, self.previous);
            }
            K::RightParen => self.fail(ErrorKind::ExtraParen, self.token.span),
            _ => self.expected("`;`"),
        }

        while self.token.kind != K::End {
            if !self.eat(K::Semicolon) {
                self.expected("the end of the statement");
                self.take_as_junk();
            }
        }
    }

    fn expect_equals(&mut self) {
        if !self.eat(K::Equals) {
            self.fail(ErrorKind::MissingEquals, self.previous);
        }
    }

    /// Turns the start of `12=` or `# 12=` into the id that it was meant to be.
    fn mend_id(&mut self) {
        if !matches!(self.token.kind, K::Integer | K::BrokenValue) {
            return;
        }

        let mut ahead = self.lexer.clone();
        let mut span = self.token.span;
        if self.token.flaw == Flaw::EmptyName {
            span = span.cover(ahead.significant().span);
        }

        if Id::parse(self.text(span)).is_some() && ahead.peek().kind == K::Equals {
            self.fail(ErrorKind::Expected("an id such as #12"), span);
            self.token = Token::flawless(K::InstanceName, span);
            self.lexer.pos = ahead.pos;
        }
    }

    /// `#1=...` or `@1=...`
    fn definition(&mut self) -> K {
        let name = self.token;
        if self.is_zero_id(name.span) {
            self.report(ErrorKind::ZeroId, name.span);
        }
        self.take();
        self.expect_equals();

        if self.token.kind == K::Resource {
            self.take();
            K::ExternalReference
        } else if name.kind == K::ValueName {
            self.expected("a resource such as <other.stp#name>");
            K::ExternalReference
        } else if self.at_keyword("&SCOPE") {
            self.scope_start();
            K::ScopeStart
        } else {
            self.body();
            K::Instance
        }
    }

    #[inline(always)]
    fn is_zero_id(&self, name: Span) -> bool {
        // The first digit rules out nearly every id, without reading the number.
        let first_digit = self.lexer.text.as_bytes().get(name.start as usize + 1);
        first_digit == Some(&b'0') && Id::parse(self.text(name)) == Some(Id(0))
    }

    fn scope_start(&mut self) {
        self.push(K::Keyword, self.token.span);

        // A strict parse stops here, since the next token belongs to the next statement.
        if self.mode == Mode::Tolerant {
            self.advance();
            self.finish();
        }
    }

    /// What follows the `=` of an instance.
    fn body(&mut self) {
        match self.token.kind {
            K::Keyword => self.record(OUTER_DEPTH),
            K::LeftParen => self.complex(),
            _ => self.expected("an entity name"),
        }
    }

    /// `(A(...)B(...))`
    fn complex(&mut self) {
        let node = self.open(K::Complex);
        self.advance();
        if self.token.kind != K::Keyword {
            self.expected("an entity name");
        }

        while !self.eat(K::RightParen) {
            if self.token.kind == K::Keyword {
                self.record(OUTER_DEPTH + 1);
            } else if self.at_statement_end() {
                self.fail(ErrorKind::MissingParens(OUTER_DEPTH), self.previous);
                break;
            } else {
                self.expected("the next entity name or `)`");
                self.take_as_junk();
            }
        }

        self.close(node);
    }

    /// `NAME(...)`. `depth` counts the parentheses that are open among its parameters.
    #[inline]
    pub fn record(&mut self, depth: u16) {
        let node = self.open(K::Record);
        self.take();

        if self.token.kind == K::LeftParen {
            self.list(depth);
        } else {
            self.expected("`(`");
        }

        self.close(node);
    }

    fn keyword_statement(&mut self) -> K {
        let word = self.token.span;

        if let Some(marker) = Marker::from_keyword(self.text(word)) {
            self.take();
            if marker == Marker::Data && self.token.kind == K::LeftParen {
                self.list(OUTER_DEPTH);
            }
            return K::Marker;
        }

        if let Some(keyword_end) = self.signature_keyword_end() {
            self.signature(keyword_end);
            return K::Signature;
        }

        if self.at_keyword("ENDSCOPE") {
            self.take();
            self.exports();
            self.body();
            return K::ScopeEnd;
        }

        if self.lexer.peek().kind == K::LeftParen {
            self.record(OUTER_DEPTH);
            return K::HeaderEntity;
        }

        // The next token has just decided the outcome, so the lexer's reach has to take it in.
        self.take_as_junk();
        let expected = "an instance such as #1=NAME(...); or a section keyword";
        self.fail(ErrorKind::Expected(expected), word);
        K::Unknown
    }

    /// The optional `/#1,#2/` after `ENDSCOPE`.
    fn exports(&mut self) {
        if self.token.kind != K::Slash {
            return;
        }

        let node = self.open(K::Exports);
        self.advance();

        while self.token.kind == K::InstanceName {
            self.take();
            self.eat(K::Comma);
        }

        if !self.eat(K::Slash) {
            self.expected("`/`");
        }
        self.close(node);
    }

    /// `<name>=item`, with any number of tags.
    fn anchor(&mut self) -> K {
        self.take();
        self.expect_equals();
        self.anchor_item();

        while self.token.kind == K::LeftBrace {
            self.tag();
        }
        K::Anchor
    }

    /// `{name:item}`
    fn tag(&mut self) {
        let node = self.open(K::Tag);
        self.advance();

        if self.token.kind == K::Keyword {
            // Tag names may be in either case.
            self.token.flaw = Flaw::None;
            self.take();
        } else {
            self.expected("a tag name");
        }

        if !self.eat(K::Colon) {
            self.expected("`:`");
        }
        self.anchor_item();

        if !self.eat(K::RightBrace) {
            self.expected("`}`");
        }
        self.close(node);
    }

    fn anchor_item(&mut self) {
        if self.token.kind.is_scalar() || self.token.kind == K::LeftParen {
            self.value(0);
        } else {
            self.expected("a value");
        }
    }
}
