//! The grammar of statements.

use super::grammar::{Grammar, Mode};
use crate::lexer::{Flaw, Token, is_word};
use crate::{ErrorKind, Id, Marker, Span, SyntaxKind as K};

impl Grammar<'_, '_> {
    fn at_keyword(&self, keyword: &str) -> bool {
        self.token.kind == K::Keyword && self.text(self.token.span).eq_ignore_ascii_case(keyword)
    }

    pub fn statement(&mut self) -> K {
        let first = self.token.kind;
        let kind = match first {
            K::InstanceName | K::ValueName => self.definition(),
            K::Keyword => self.keyword_statement(),
            K::Resource => self.anchor(),
            K::Integer | K::BrokenValue if self.mode == Mode::Tolerant && self.mend_name() => {
                self.definition()
            }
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
        if !matches!(kind, K::ScopeStart) {
            self.finish();
        }
        kind
    }

    #[inline(always)]
    fn finish(&mut self) {
        if self.token.kind == K::Semicolon && self.mode == Mode::Strict {
            return;
        }
        match self.token.kind {
            K::Semicolon => {}
            K::End if self.mode == Mode::Tolerant => {
                self.report(ErrorKind::MissingSemicolon, self.previous)
            }
            K::RightParen => self.fail(ErrorKind::ExtraParen, self.token.span),
            _ => self.expected("`;`"),
        }
        while self.token.kind != K::End {
            if !self.eat(K::Semicolon) {
                self.expected("the end of the statement");
                self.skip();
            }
        }
    }

    fn equals(&mut self) {
        if !self.eat(K::Equals) {
            self.fail(ErrorKind::MissingEquals, self.previous);
        }
    }

    /// Reads `12=` and `# 12=` as the definition that they were meant to be.
    fn mend_name(&mut self) -> bool {
        let mut ahead = self.lexer.clone();
        let digits = if self.token.flaw == Flaw::EmptyName {
            ahead.significant()
        } else {
            self.token
        };
        let (span, end) = (self.token.span.cover(digits.span), ahead.pos);
        let is_name = Id::parse(self.text(span)).is_some() && ahead.significant().kind == K::Equals;
        if is_name {
            self.fail(ErrorKind::Expected("an id such as #12"), span);
            self.token = Token {
                kind: K::InstanceName,
                flaw: Flaw::None,
                span,
            };
            self.lexer.pos = end;
        }
        is_name
    }

    fn definition(&mut self) -> K {
        let name = self.token;
        if self.lexer.text.as_bytes().get(name.span.start as usize + 1) == Some(&b'0')
            && Id::parse(self.text(name.span)) == Some(Id(0))
        {
            self.report(ErrorKind::ZeroId, name.span);
        }
        self.take();
        self.equals();
        if self.token.kind == K::Resource {
            self.take();
            K::ExternalReference
        } else if name.kind == K::ValueName {
            self.expected("a resource such as <other.stp#name>");
            K::ExternalReference
        } else if self.at_keyword("&SCOPE") {
            self.push(K::Keyword, self.token.span);
            if self.mode == Mode::Tolerant {
                self.advance();
                self.finish();
            }
            K::ScopeStart
        } else {
            self.body();
            K::Instance
        }
    }

    fn body(&mut self) {
        match self.token.kind {
            K::Keyword => self.record(1),
            K::LeftParen => self.complex(),
            _ => self.expected("an entity name"),
        }
    }

    fn complex(&mut self) {
        let node = self.open(K::Complex);
        self.advance();
        if self.token.kind != K::Keyword {
            self.expected("an entity name");
        }
        while !self.eat(K::RightParen) {
            if self.token.kind == K::Keyword {
                self.record(2);
            } else if self.at_end() {
                self.fail(ErrorKind::MissingParens(1), self.previous);
                break;
            } else {
                self.expected("the next entity name or `)`");
                self.skip();
            }
        }
        self.close(node);
    }

    /// `depth` counts the parentheses that are open among the record's parameters.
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
        if let Some(marker) = Marker::from_keyword(self.text(self.token.span)) {
            self.take();
            if marker == Marker::Data && self.token.kind == K::LeftParen {
                self.list(1);
            }
            K::Marker
        } else if self.at_keyword("SIGNATURE") {
            self.signature();
            K::Signature
        } else if self.at_keyword("ENDSCOPE") {
            self.take();
            self.exports();
            self.body();
            K::ScopeEnd
        } else if self.lexer.clone().significant().kind == K::LeftParen {
            self.record(1);
            K::HeaderEntity
        } else {
            let word = self.token.span;
            // The token that was looked at counts as read.
            self.skip();
            self.fail(
                ErrorKind::Expected("an instance such as #1=NAME(...); or a section keyword"),
                word,
            );
            K::Unknown
        }
    }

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

    fn anchor(&mut self) -> K {
        self.take();
        self.equals();
        self.anchor_item();
        while self.token.kind == K::LeftBrace {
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
        K::Anchor
    }

    fn anchor_item(&mut self) {
        if self.token.kind.is_scalar() || self.token.kind == K::LeftParen {
            self.value(0);
        } else {
            self.expected("a value");
        }
    }

    /// Base64 has no tokens, and its alphabet takes in the closing `ENDSEC`.
    fn signature(&mut self) {
        const CLOSE: &str = "ENDSEC";
        self.push(K::Keyword, self.token.span);
        let text = self.lexer.text;
        let mut start = self.lexer.pos;
        if text[start..].starts_with(';') {
            start += 1;
        }
        while let Some(end) = text[start..]
            .trim_ascii_start()
            .strip_prefix("/*")
            .and_then(|body| self.lexer.comment_end(text.len() - body.len() - 2))
        {
            start = end;
        }
        let len = text[start..]
            .bytes()
            .take_while(|&byte| is_word(byte) || byte <= b' ' || b"+/=".contains(&byte))
            .count();
        let len = len
            - usize::from(
                text[start..][..len].ends_with('/') && text[start + len..].starts_with('*'),
            );
        let run = text[start..start + len].trim_end_matches(|character| character <= ' ');
        let closed = run
            .len()
            .checked_sub(CLOSE.len())
            .filter(|&at| run[at..].eq_ignore_ascii_case(CLOSE));
        let content = &run[..closed.unwrap_or(run.len())];
        let trimmed = content.trim_matches(|character| character <= ' ');
        if !trimmed.is_empty() {
            let first = start + content.len()
                - content
                    .trim_start_matches(|character| character <= ' ')
                    .len();
            self.token.span = Span::of(first, first + trimmed.len());
            self.push(K::Base64, self.token.span);
        }
        self.lexer.pos = start + content.len();
        self.advance();
        if self.at_keyword(CLOSE) {
            self.take();
        } else {
            self.expected("`ENDSEC`");
        }
    }
}
