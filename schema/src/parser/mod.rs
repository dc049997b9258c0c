//! A recursive-descent parser for ISO 10303-11:2004. It stops at the first error.

mod algorithms;
mod entities;
mod expressions;
mod schemas;
mod types;

use crate::MAX_NESTING;
use crate::ast::{File, Ident, Scope, Span};
use crate::error::{Fault, Result};
use crate::lexer::{Kind, Token, symbol};
use crate::names::{Name, Names};

pub(crate) fn parse(text: &str, tokens: &[Token], names: &Names) -> Result<File> {
    Parser {
        text,
        tokens,
        names,
        at: 0,
        depth: 0,
        scope: Scope(0),
    }
    .file()
}

struct Parser<'a> {
    text: &'a str,
    tokens: &'a [Token],
    names: &'a Names,
    at: usize,
    depth: usize,
    scope: Scope,
}

/// A keyword or a symbol.
trait Terminal: Copy {
    fn kind(self) -> Kind;
    fn spelling(self, names: &Names) -> &str;
}

impl Terminal for Name {
    fn kind(self) -> Kind {
        Kind::Word(self)
    }

    fn spelling(self, names: &Names) -> &str {
        names.text(self)
    }
}

impl Terminal for &'static str {
    #[inline]
    fn kind(self) -> Kind {
        symbol(self)
    }

    fn spelling(self, _: &Names) -> &str {
        self
    }
}

impl Parser<'_> {
    fn peek(&self, ahead: usize) -> Token {
        self.tokens[(self.at + ahead).min(self.tokens.len() - 1)]
    }

    fn offset(&self) -> u32 {
        self.peek(0).span.start
    }

    /// From `start` to the end of the last token taken.
    fn span_from(&self, start: u32) -> Span {
        Span {
            start,
            end: self.tokens[self.at - 1].span.end,
        }
    }

    fn is(&self, terminal: impl Terminal) -> bool {
        self.peek(0).kind == terminal.kind()
    }

    fn eat(&mut self, terminal: impl Terminal) -> bool {
        let found = self.is(terminal);
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, terminal: impl Terminal) -> Result<()> {
        if self.eat(terminal) {
            return Ok(());
        }
        Err(self.expected(&format!("`{}`", terminal.spelling(self.names))))
    }

    /// `keyword ;`
    fn close(&mut self, keyword: Name) -> Result<()> {
        self.expect(keyword)?;
        self.expect(";")
    }

    fn expected(&self, what: &str) -> Fault {
        let token = self.peek(0);
        let found = match token.kind {
            Kind::End => "the end of the file".to_owned(),
            Kind::String | Kind::EncodedString => "a string".to_owned(),
            _ => format!("`{:.80}`", token.span.of(self.text)),
        };
        Fault::new(token.span.start, format!("expected {what}, found {found}"))
    }

    fn is_ident(&self) -> bool {
        matches!(self.peek(0).kind, Kind::Word(name) if !name.is_reserved())
    }

    fn ident(&mut self) -> Result<Ident> {
        match self.peek(0) {
            Token {
                kind: Kind::Word(name),
                span,
            } if !name.is_reserved() => {
                self.at += 1;
                Ok(Ident { name, span })
            }
            _ => Err(self.expected("a name")),
        }
    }

    /// The `name :` that may open a rule.
    fn label(&mut self) -> Result<Option<Ident>> {
        if self.peek(1).kind != symbol(":") {
            return Ok(None);
        }
        let label = self.ident()?;
        self.at += 1;
        Ok(Some(label))
    }

    /// What `item` parses, if `opener` comes first.
    fn after<T>(
        &mut self,
        opener: impl Terminal,
        item: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        if self.eat(opener) {
            item(self).map(Some)
        } else {
            Ok(None)
        }
    }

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

    /// Every cycle of the grammar passes through here.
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
