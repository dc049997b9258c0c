//! A recursive-descent parser for ISO 10303-11:2004. It stops at the first error.
//!
//! This file has the means to read tokens. The rules of the grammar are in `parser/`. A method for
//! something that starts with a keyword or a bracket is called after that has been taken.

mod algorithms;
mod entities;
mod expressions;
mod schemas;
mod statements;
mod types;

use crate::MAX_NESTING;
use crate::ast::{File, Ident, Scope, Span};
use crate::error::{Fault, Result};
use crate::interner::{Name, Names};
use crate::lexer::{Token, TokenKind, symbol};

/// The most characters of a token that a message quotes.
const MAX_QUOTED_CHARS: usize = 80;

pub(crate) fn parse(text: &str, tokens: &[Token], names: &Names) -> Result<File> {
    let mut parser = Parser {
        text,
        tokens,
        names,
        pos: 0,
        depth: 0,
        scope: Scope(0),
    };
    parser.file()
}

struct Parser<'a> {
    text: &'a str,
    /// The last is [`TokenKind::End`].
    tokens: &'a [Token],
    names: &'a Names,
    /// The index of the current token, which is not taken yet.
    pos: usize,
    /// How many calls of [`Parser::nested`] are under way.
    depth: usize,
    /// The schema that is being read.
    scope: Scope,
}

/// A keyword or a symbol.
trait Terminal: Copy {
    fn kind(self) -> TokenKind;
    fn spelling(self, names: &Names) -> &str;
}

impl Terminal for Name {
    fn kind(self) -> TokenKind {
        TokenKind::Word(self)
    }

    fn spelling(self, names: &Names) -> &str {
        names.text(self)
    }
}

impl Terminal for &'static str {
    #[inline]
    fn kind(self) -> TokenKind {
        symbol(self)
    }

    fn spelling(self, _: &Names) -> &str {
        self
    }
}

impl Parser<'_> {
    fn token_at(&self, index: usize) -> Token {
        self.tokens[index.min(self.tokens.len() - 1)]
    }

    fn token(&self) -> Token {
        self.token_at(self.pos)
    }

    fn kind(&self) -> TokenKind {
        self.token().kind
    }

    /// The kind of the token after the current one.
    fn next_kind(&self) -> TokenKind {
        self.token_at(self.pos + 1).kind
    }

    fn advance(&mut self) {
        self.pos += 1;
    }

    /// Where the current token starts.
    fn offset(&self) -> u32 {
        self.token().span.start
    }

    /// From `start` to the end of the last token taken.
    fn span_from(&self, start: u32) -> Span {
        Span {
            start,
            end: self.tokens[self.pos - 1].span.end,
        }
    }

    fn at(&self, terminal: impl Terminal) -> bool {
        self.kind() == terminal.kind()
    }

    /// Takes the current token if it is `terminal`.
    fn eat(&mut self, terminal: impl Terminal) -> bool {
        let found = self.at(terminal);
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, terminal: impl Terminal) -> Result<()> {
        if self.eat(terminal) {
            return Ok(());
        }
        Err(self.expected(&format!("`{}`", terminal.spelling(self.names))))
    }

    /// `keyword ;`
    fn expect_end(&mut self, keyword: Name) -> Result<()> {
        self.expect(keyword)?;
        self.expect(";")
    }

    fn expected(&self, what: &str) -> Fault {
        let token = self.token();
        let found = match token.kind {
            TokenKind::End => "the end of the file".to_owned(),
            TokenKind::String | TokenKind::EncodedString => "a string".to_owned(),
            _ => format!("`{:.MAX_QUOTED_CHARS$}`", token.span.of(self.text)),
        };

        Fault::new(token.span.start, format!("expected {what}, found {found}"))
    }

    fn at_ident(&self) -> bool {
        matches!(self.kind(), TokenKind::Word(name) if !name.is_reserved())
    }

    fn ident(&mut self) -> Result<Ident> {
        let Token { kind, span } = self.token();
        match kind {
            TokenKind::Word(name) if !name.is_reserved() => {
                self.advance();
                Ok(Ident { name, span })
            }
            _ => Err(self.expected("a name")),
        }
    }

    /// The `name :` that may open a rule.
    fn label(&mut self) -> Result<Option<Ident>> {
        if self.next_kind() != symbol(":") {
            return Ok(None);
        }

        let label = self.ident()?;
        self.expect(":")?;
        Ok(Some(label))
    }

    /// What `item` parses, if `opener` comes first.
    fn optional<T>(
        &mut self,
        opener: impl Terminal,
        item: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        if !self.eat(opener) {
            return Ok(None);
        }
        Ok(Some(item(self)?))
    }

    /// One item or more, with `separator` between them.
    fn separated<T>(
        &mut self,
        separator: impl Terminal,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// `( item , … )`
    fn parenthesized<T>(&mut self, item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.expect("(")?;
        let items = self.separated(",", item)?;
        self.expect(")")?;
        Ok(items)
    }

    /// Takes the current keyword, and parses what belongs to it one level deeper.
    fn after_keyword<T>(&mut self, rest: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.advance();
        self.nested(rest)
    }

    /// Parses `item` one level deeper.
    ///
    /// Every cycle of the grammar passes through here, so no text can overflow the stack.
    fn nested<T>(&mut self, item: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_NESTING {
            let message = format!("nested more than {MAX_NESTING} levels deep");
            return Err(Fault::limit(self.offset(), message));
        }

        self.depth += 1;
        let result = item(self);
        self.depth -= 1;
        result
    }
}
