//! EXPRESS text to tokens. Remarks and white space are dropped.

use crate::ast::Span;
use crate::error::{Fault, Result};
use crate::names::{Name, Names, keyword};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Word(Name),
    Integer,
    Real,
    String,
    EncodedString,
    Binary,
    /// Padded with spaces; see [`symbol`].
    Symbol([u8; 4]),
    End,
}

pub(crate) const fn symbol(text: &str) -> Kind {
    let mut padded = [b' '; 4];
    let mut at = 0;
    while at < text.len() {
        padded[at] = text.as_bytes()[at];
        at += 1;
    }
    Kind::Symbol(padded)
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Token {
    pub(crate) kind: Kind,
    pub(crate) span: Span,
}

/// The tokens of `text`, the last of which is [`Kind::End`].
pub(crate) fn tokenize(text: &str, names: &mut Names) -> Result<Vec<Token>> {
    let mut lexer = Lexer { text, at: 0 };
    let mut tokens = Vec::with_capacity(text.len() / 8);
    let mut upper_case = String::new();
    loop {
        let token = lexer.token(|word| {
            upper_case.clear();
            upper_case.push_str(word);
            upper_case.make_ascii_uppercase();
            names.intern(&upper_case)
        })?;
        tokens.push(token);
        if token.kind == Kind::End {
            return Ok(tokens);
        }
    }
}

/// The upper-case names of the schemas that `text` declares, found without parsing it.
pub fn schema_names(text: &str) -> Vec<String> {
    let mut lexer = Lexer { text, at: 0 };
    let mut found = Vec::new();
    let mut after_keyword = false;
    loop {
        let named = std::mem::take(&mut after_keyword);
        let token = lexer.token(|word| {
            if named {
                found.push(word.to_ascii_uppercase());
            }
            after_keyword = word.eq_ignore_ascii_case("SCHEMA");
            keyword::SCHEMA
        });
        if token.is_ok_and(|token| token.kind == Kind::End) {
            return found;
        }
    }
}

/// A run of tokens with one space in place of each stretch of white space and remarks.
pub(crate) fn on_one_line(text: &str) -> String {
    let mut lexer = Lexer { text, at: 0 };
    let (mut line, mut end) = (String::new(), 0);
    while let Some(Token { span, .. }) = lexer
        .token(|_| keyword::SCHEMA)
        .ok()
        .filter(|it| it.kind != Kind::End)
    {
        if span.start > end {
            line.push(' ');
        }
        line.push_str(span.of(text));
        end = span.end;
    }
    line
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Lexer<'a> {
    /// Advances even when it fails.
    fn token(&mut self, intern: impl FnOnce(&str) -> Name) -> Result<Token> {
        self.skip_trivia()?;
        let start = self.at;
        let kind = match self.rest() {
            [] => Kind::End,
            [b'a'..=b'z' | b'A'..=b'Z', ..] => {
                self.skip_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
                Kind::Word(intern(&self.text[start..self.at]))
            }
            [b'0'..=b'9', ..] => self.number(),
            [b'\'', ..] => {
                while self.rest().first() == Some(&b'\'') {
                    self.quoted(b'\'', start)?;
                }
                Kind::String
            }
            [b'"', ..] => {
                self.quoted(b'"', start)?;
                Kind::EncodedString
            }
            [b'%', b'0' | b'1', ..] => {
                self.at += 1;
                self.skip_while(|byte| matches!(byte, b'0' | b'1'));
                Kind::Binary
            }
            _ => self.symbol()?,
        };
        Ok(Token {
            kind,
            span: Span {
                start: start as u32,
                end: self.at as u32,
            },
        })
    }

    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    fn skip_while(&mut self, wanted: impl Fn(u8) -> bool) {
        self.at += self.rest().iter().take_while(|&&byte| wanted(byte)).count();
    }

    fn skip_trivia(&mut self) -> Result<()> {
        loop {
            match self.rest() {
                [0 | b'\t'..=b'\r' | 0x1A | b' ', ..] => self.at += 1,
                // A no-break space, and a byte order mark.
                [0xC2, 0xA0, ..] => self.at += 2,
                [0xEF, 0xBB, 0xBF, ..] => self.at += 3,
                [b'-', b'-', ..] => self.skip_while(|byte| !matches!(byte, b'\n' | b'\r')),
                [b'(', b'*', ..] => self.embedded_remark()?,
                _ => return Ok(()),
            }
        }
    }

    fn embedded_remark(&mut self) -> Result<()> {
        let start = self.at as u32;
        let mut depth = 0usize;
        loop {
            match self.rest() {
                [] => return Err(Fault::new(start, "this remark is never closed with `*)`")),
                [b'(', b'*', ..] => (depth, self.at) = (depth + 1, self.at + 2),
                [b'*', b')', ..] => (depth, self.at) = (depth - 1, self.at + 2),
                _ => self.at += 1,
            }
            if depth == 0 {
                return Ok(());
            }
        }
    }

    fn quoted(&mut self, quote: u8, start: usize) -> Result<()> {
        self.at += 1;
        self.skip_while(|byte| byte != quote);
        if self.rest().is_empty() {
            return Err(Fault::new(start as u32, "this string is never closed"));
        }
        self.at += 1;
        Ok(())
    }

    fn number(&mut self) -> Kind {
        let mut kind = Kind::Integer;
        self.skip_while(|byte| byte.is_ascii_digit());
        if self.rest().first() == Some(&b'.') {
            kind = Kind::Real;
            self.at += 1;
            self.skip_while(|byte| byte.is_ascii_digit());
        }
        self.at += match self.rest() {
            [b'e' | b'E', b'0'..=b'9', ..] => 1,
            [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => 2,
            _ => return kind,
        };
        self.skip_while(|byte| byte.is_ascii_digit());
        Kind::Real
    }

    fn symbol(&mut self) -> Result<Kind> {
        let start = self.at;
        self.at += match self.rest() {
            [b':', b'<', b'>', b':', ..] => 4,
            [b':', b'=', b':', ..] => 3,
            [b':' | b'<' | b'>', b'=', ..] | [b'<', b'>' | b'*', ..] => 2,
            [b'*', b'*', ..] | [b'|', b'|', ..] => 2,
            [byte, ..] if b"()[]{},;:.\\+-*/<>=|?".contains(byte) => 1,
            _ => {
                let stray = self.text[start..].chars().next().unwrap_or_default();
                self.at += stray.len_utf8();
                return Err(Fault::new(
                    start as u32,
                    format!("unexpected character {stray:?}"),
                ));
            }
        };
        Ok(symbol(&self.text[start..self.at]))
    }
}
