//! EXPRESS text to tokens. Remarks and white space are dropped.

use crate::ast::Span;
use crate::error::{Fault, Result};
use crate::interner::{Name, Names, keyword};

/// The length of the longest symbol, `:<>:`.
const MAX_SYMBOL_LEN: usize = 4;

/// A guess, for reserving room.
const BYTES_PER_TOKEN: usize = 8;

/// Old DOS editors end a file with it.
const CONTROL_Z: u8 = 0x1A;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum TokenKind {
    /// A keyword or a name.
    Word(Name),
    Integer,
    Real,
    /// `'text'`
    String,
    /// `"000000E9"`
    EncodedString,
    /// `%0101`
    Binary,
    /// Padded with spaces; see [`symbol`].
    Symbol([u8; MAX_SYMBOL_LEN]),
    End,
}

/// The kind of the operator or punctuation that is written `text`.
pub(crate) const fn symbol(text: &str) -> TokenKind {
    let mut padded = [b' '; MAX_SYMBOL_LEN];
    let mut at = 0;
    while at < text.len() {
        padded[at] = text.as_bytes()[at];
        at += 1;
    }
    TokenKind::Symbol(padded)
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Token {
    pub(crate) kind: TokenKind,
    pub(crate) span: Span,
}

/// The tokens of `text`, the last of which is [`TokenKind::End`].
pub(crate) fn tokenize(text: &str, names: &mut Names) -> Result<Vec<Token>> {
    let mut lexer = Lexer { text, pos: 0 };
    let mut tokens = Vec::with_capacity(text.len() / BYTES_PER_TOKEN);
    let mut upper_case = String::new();

    loop {
        let token = lexer.token(|word| {
            upper_case.clear();
            upper_case.push_str(word);
            upper_case.make_ascii_uppercase();
            names.intern(&upper_case)
        })?;

        tokens.push(token);
        if token.kind == TokenKind::End {
            return Ok(tokens);
        }
    }
}

/// The upper-case names of the schemas that `text` declares, found without parsing it.
pub fn schema_names(text: &str) -> Vec<String> {
    let mut names = Vec::new();
    let mut words = words(text);

    while let Some((_, word)) = words.next() {
        if word.eq_ignore_ascii_case("SCHEMA")
            && let Some((offset, name)) = words.next()
        {
            names.push(name.to_ascii_uppercase());

            // Every run asks this of every file, and most files are one long form.
            let rest = &text.as_bytes()[offset as usize..];
            if names.len() == 1 && !may_have_further_schema(rest) {
                break;
            }
        }
    }
    names
}

/// Whether the letters of `SCHEMA` come again after those of `END_SCHEMA`.
fn may_have_further_schema(text: &[u8]) -> bool {
    after_letters(text, b"END_SCHEMA").is_some_and(|rest| after_letters(rest, b"SCHEMA").is_some())
}

/// What follows the first occurrence, in any case, of a word that ends in `HEMA`.
fn after_letters<'a>(text: &'a [u8], word: &[u8]) -> Option<&'a [u8]> {
    // `H` is the rarest of the letters.
    for at in memchr::memchr2_iter(b'H', b'h', text) {
        let (before, after) = text.split_at_checked(at + "HEMA".len())?;
        if let Some(start) = before.len().checked_sub(word.len())
            && before[start..].eq_ignore_ascii_case(word)
        {
            return Some(after);
        }
    }
    None
}

/// The keywords and names of `text`, each with its offset. What is no token is passed over.
pub(crate) fn words(text: &str) -> impl Iterator<Item = (u32, &str)> {
    let mut lexer = Lexer { text, pos: 0 };

    std::iter::from_fn(move || {
        loop {
            let Ok(Token { kind, span }) = lexer.token_without_name() else {
                continue;
            };
            match kind {
                TokenKind::End => return None,
                TokenKind::Word(_) => return Some((span.start, span.of(text))),
                _ => {}
            }
        }
    })
}

/// A run of tokens with one space in place of each stretch of white space and remarks.
pub(crate) fn on_one_line(text: &str) -> String {
    let mut lexer = Lexer { text, pos: 0 };
    let mut line = String::new();
    let mut previous_end = 0;

    while let Ok(token) = lexer.token_without_name()
        && token.kind != TokenKind::End
    {
        if token.span.start > previous_end {
            line.push(' ');
        }
        line.push_str(token.span.of(text));
        previous_end = token.span.end;
    }
    line
}

struct Lexer<'a> {
    text: &'a str,
    pos: usize,
}

impl<'a> Lexer<'a> {
    /// Takes the next token. It moves on even when it fails.
    fn token(&mut self, intern: impl FnOnce(&str) -> Name) -> Result<Token> {
        self.skip_trivia()?;

        let start = self.pos;
        let kind = match self.rest() {
            [] => TokenKind::End,
            [b'a'..=b'z' | b'A'..=b'Z', ..] => {
                self.skip_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
                TokenKind::Word(intern(&self.text[start..self.pos]))
            }
            [b'0'..=b'9', ..] => self.number(),
            [b'\'', ..] => {
                // A doubled apostrophe reads as one string that starts where another ends.
                while self.rest().starts_with(b"'") {
                    self.skip_quoted(b'\'', start)?;
                }
                TokenKind::String
            }
            [b'"', ..] => {
                self.skip_quoted(b'"', start)?;
                TokenKind::EncodedString
            }
            [b'%', b'0' | b'1', ..] => {
                self.pos += 1;
                self.skip_while(|byte| matches!(byte, b'0' | b'1'));
                TokenKind::Binary
            }
            _ => self.symbol()?,
        };

        let span = Span {
            start: start as u32,
            end: self.pos as u32,
        };
        Ok(Token { kind, span })
    }

    /// Saves the work of interning. The [`Name`] of a word then means nothing.
    fn token_without_name(&mut self) -> Result<Token> {
        self.token(|_| keyword::SCHEMA)
    }

    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.pos..]
    }

    fn skip_while(&mut self, wanted: impl Fn(u8) -> bool) {
        self.pos += self.rest().iter().take_while(|&&byte| wanted(byte)).count();
    }

    fn skip_digits(&mut self) {
        self.skip_while(|byte| byte.is_ascii_digit());
    }

    fn skip_trivia(&mut self) -> Result<()> {
        loop {
            match self.rest() {
                [b'\0' | b'\t'..=b'\r' | CONTROL_Z | b' ', ..] => self.pos += 1,
                // A no-break space, in UTF-8.
                [0xC2, 0xA0, ..] => self.pos += 2,
                // A byte order mark.
                [0xEF, 0xBB, 0xBF, ..] => self.pos += 3,
                [b'-', b'-', ..] => self.skip_while(|byte| !matches!(byte, b'\n' | b'\r')),
                [b'(', b'*', ..] => self.skip_embedded_remark()?,
                _ => return Ok(()),
            }
        }
    }

    /// `(* ... *)`, which may nest.
    fn skip_embedded_remark(&mut self) -> Result<()> {
        let start = self.pos as u32;
        let mut depth = 0usize;

        loop {
            match self.rest() {
                [] => return Err(Fault::new(start, "this remark is never closed with `*)`")),
                [b'(', b'*', ..] => {
                    self.pos += "(*".len();
                    depth += 1;
                }
                [b'*', b')', ..] => {
                    self.pos += "*)".len();
                    depth -= 1;
                    if depth == 0 {
                        return Ok(());
                    }
                }
                _ => self.pos += 1,
            }
        }
    }

    /// Moves from one `quote` past the next, in a token that starts at `start`.
    fn skip_quoted(&mut self, quote: u8, start: usize) -> Result<()> {
        self.pos += 1;
        self.skip_while(|byte| byte != quote);
        if self.rest().is_empty() {
            return Err(Fault::new(start as u32, "this string is never closed"));
        }

        self.pos += 1;
        Ok(())
    }

    fn number(&mut self) -> TokenKind {
        let mut kind = TokenKind::Integer;
        self.skip_digits();

        if self.rest().starts_with(b".") {
            kind = TokenKind::Real;
            self.pos += 1;
            self.skip_digits();
        }

        let len_before_exponent = match self.rest() {
            [b'e' | b'E', b'0'..=b'9', ..] => 1,
            [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => 2,
            _ => return kind,
        };
        self.pos += len_before_exponent;
        self.skip_digits();
        TokenKind::Real
    }

    fn symbol(&mut self) -> Result<TokenKind> {
        let len = match self.rest() {
            [b':', b'<', b'>', b':', ..] => 4,
            [b':', b'=', b':', ..] => 3,
            [b':' | b'<' | b'>', b'=', ..] | [b'<', b'>' | b'*', ..] => 2,
            [b'*', b'*', ..] | [b'|', b'|', ..] => 2,
            [byte, ..] if b"()[]{},;:.\\+-*/<>=|?".contains(byte) => 1,
            _ => return Err(self.stray_character()),
        };

        let start = self.pos;
        self.pos += len;
        Ok(symbol(&self.text[start..self.pos]))
    }

    fn stray_character(&mut self) -> Fault {
        let start = self.pos;
        let stray = self.text[start..].chars().next().unwrap_or_default();
        self.pos += stray.len_utf8();
        Fault::new(start as u32, format!("unexpected character {stray:?}"))
    }
}
