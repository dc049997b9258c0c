//! The text inside strings: directives, decoding and encoding.

use std::borrow::Cow;
use std::fmt::Write;

use encoding_rs::Encoding;

use crate::{ErrorKind, Span};

pub(crate) fn is_quote(character: char) -> bool {
    matches!(
        character,
        '\'' | '"' | '`' | '´' | '‘' | '’' | '‚' | '“' | '”' | '„' | '′' | '«' | '»'
    )
}

/// Stands for a byte that could not be decoded where U+FFFD would shift the positions after it.
pub const UNDECODED_BYTE: char = '\u{7F}';

/// Whether the character stands for bytes that were lost before the text got here.
pub fn is_undecoded(character: char) -> bool {
    matches!(character, char::REPLACEMENT_CHARACTER | UNDECODED_BYTE)
}

/// How many bytes the lexer skips at a backslash, so that it takes the apostrophe of `\S\'` for no end.
pub(crate) fn directive_len(bytes: &[u8]) -> usize {
    match bytes {
        [_, b'\\', ..] => 2,
        [_, b'S', b'\\', b' '..=b'~', ..]
        | [_, b'X', b'0' | b'2' | b'4', b'\\', ..]
        | [_, b'P', b'A'..=b'I', b'\\', ..] => 4,
        [_, b'X' | b'N' | b'F', b'\\', ..] => 3,
        _ => 1,
    }
}

/// The text between the quotes of a string token, well-formed or broken.
pub fn content(token: &str) -> &str {
    let inner = token.strip_prefix(is_quote).unwrap_or(token);
    inner.strip_suffix(is_quote).unwrap_or(inner)
}

/// The value of a string token. A backslash that starts no directive stands for itself.
pub fn decode(token: &str) -> Cow<'_, str> {
    let content = content(token);
    if !content
        .bytes()
        .any(|byte| matches!(byte, b'\\' | b'\'' | ..b' '))
    {
        return Cow::Borrowed(content);
    }
    let mut value = String::with_capacity(content.len());
    Reader::new(content).read(&mut |character| value.push(character), &mut |_, _| {});
    Cow::Owned(value)
}

/// Reports what is wrong in a well-formed string token, with spans relative to it.
pub fn check(token: &str, report: &mut dyn FnMut(ErrorKind, Span)) {
    if !token.is_ascii() || token.contains(UNDECODED_BYTE) {
        report(ErrorKind::NonAscii, Span::of(0, token.len()));
    }
    if token.contains('\\') {
        Reader::new(content(token))
            .read(&mut |_| {}, &mut |kind, span| report(kind, span.shifted(1)));
    }
}

/// The string token for a value, in plain ASCII.
pub fn encode(value: &str) -> String {
    format!(
        "'{}'",
        escape_non_ascii(
            &value.replace('\\', "\\\\").replace('\'', "''"),
            char::is_control
        )
    )
}

/// Writes the characters outside ASCII, and those that `also` picks, as `\X2\` and `\X4\` runs.
pub fn escape_non_ascii(text: &str, also: impl Fn(char) -> bool) -> String {
    let mut result = String::with_capacity(text.len());
    let mut open = 0;
    for character in text.chars() {
        let width = match u32::from(character) {
            ..0x80 if !also(character) => 0,
            ..0x1_0000 => 4,
            _ => 8,
        };
        if width != open {
            result.push_str(if open == 0 { "" } else { "\\X0\\" });
            result.push_str(["", "\\X2\\", "\\X4\\"][width / 4]);
            open = width;
        }
        if width == 0 {
            result.push(character);
        } else {
            let _ = write!(result, "{:0width$X}", u32::from(character));
        }
    }
    result.push_str(if open == 0 { "" } else { "\\X0\\" });
    result
}

/// Reads a string's content as if it had no line breaks, which may fall even inside a directive.
#[derive(Clone, Copy)]
struct Reader<'a> {
    text: &'a str,
    pos: usize,
    /// The ISO 8859 part that `\S\` refers to, as the letter of `\P?\`.
    page: char,
    lower_case: bool,
}

impl<'a> Reader<'a> {
    fn new(text: &'a str) -> Reader<'a> {
        Reader {
            text,
            pos: 0,
            page: 'A',
            lower_case: false,
        }
    }

    fn next(&mut self) -> Option<char> {
        loop {
            let character = self.text[self.pos..].chars().next()?;
            self.pos += character.len_utf8();
            if character >= ' ' || character == '\t' {
                return Some(character);
            }
        }
    }

    fn eat(&mut self, expected: &str) -> bool {
        let mut ahead = *self;
        let found = expected
            .chars()
            .all(|character| ahead.next() == Some(character));
        if found {
            *self = ahead;
        }
        found
    }

    fn hex(&mut self, digits: usize) -> Option<u32> {
        (0..digits).try_fold(0, |number, _| {
            let digit = self.next()?;
            self.lower_case |= digit.is_ascii_lowercase();
            Some(number << 4 | digit.to_digit(16)?)
        })
    }

    fn read(mut self, push: &mut dyn FnMut(char), report: &mut dyn FnMut(ErrorKind, Span)) {
        let mut previous = ' ';
        while let Some(character) = self.next() {
            let start = self.pos - character.len_utf8();
            if character == '\'' {
                self.eat("'");
            }
            if character != '\\' {
                push(character);
            } else if let Some(decoded) = self.try_directive() {
                decoded.chars().for_each(&mut *push);
                if std::mem::take(&mut self.lower_case) {
                    report(ErrorKind::LowerCaseHex, Span::of(start, self.pos));
                }
            } else if self.skip_malformed_run() {
                self.text[start..self.pos]
                    .chars()
                    .filter(|&kept| kept >= ' ')
                    .for_each(&mut *push);
                report(ErrorKind::MalformedDirective, Span::of(start, self.pos));
            } else {
                push('\\');
                // After a byte that an editor could not decode, this is likely the rest of a Shift-JIS character.
                if !is_undecoded(previous) {
                    report(ErrorKind::LoneBackslash, Span::of(start, self.pos));
                }
            }
            previous = character;
        }
    }

    fn try_directive(&mut self) -> Option<String> {
        let mut ahead = *self;
        let decoded = ahead.directive()?;
        *self = ahead;
        Some(decoded)
    }

    fn directive(&mut self) -> Option<String> {
        if self.eat("\\") {
            Some("\\".into())
        } else if self.eat("S\\") {
            let low = self
                .next()
                .filter(|character| (' '..='~').contains(character))?;
            Some(upper_half(self.page, low as u8 + 128).into())
        } else if self.eat("X\\") {
            char::from_u32(self.hex(2)?).map(String::from)
        } else if self.eat("X2\\") {
            // The standard means UCS-2, but writers put surrogate pairs here.
            let units = self.run(4)?.into_iter().map(|unit| unit as u16);
            char::decode_utf16(units).collect::<Result<_, _>>().ok()
        } else if self.eat("X4\\") {
            self.run(8)?.into_iter().map(char::from_u32).collect()
        } else if self.eat("N\\") || self.eat("F\\") {
            Some(String::new())
        } else if self.eat("P") {
            self.page = self.next().filter(|letter| ('A'..='I').contains(letter))?;
            self.eat("\\").then(String::new)
        } else {
            None
        }
    }

    fn run(&mut self, digits: usize) -> Option<Vec<u32>> {
        let mut codes = Vec::new();
        while !self.eat("\\X0\\") {
            codes.push(self.hex(digits)?);
        }
        Some(codes)
    }

    /// Skips a faulty `\X2\...\X0\` whole, so that its four backslashes make one mistake.
    fn skip_malformed_run(&mut self) -> bool {
        if !(self.eat("X2\\") || self.eat("X4\\")) {
            return self.eat("X0\\");
        }
        let mut ahead = *self;
        while ahead
            .next()
            .is_some_and(|character| character.is_ascii_alphanumeric())
        {
            *self = ahead;
        }
        let _ = self.eat("\\X0\\") || self.eat("\\X0");
        true
    }
}

fn upper_half(page: char, byte: u8) -> char {
    let encoding: &Encoding = match page {
        'B' => encoding_rs::ISO_8859_2,
        'C' => encoding_rs::ISO_8859_3,
        'D' => encoding_rs::ISO_8859_4,
        'E' => encoding_rs::ISO_8859_5,
        'F' => encoding_rs::ISO_8859_6,
        'G' => encoding_rs::ISO_8859_7,
        'H' => encoding_rs::ISO_8859_8,
        // It equals ISO 8859-9 from A0 up.
        'I' => encoding_rs::WINDOWS_1254,
        _ => return char::from(byte),
    };
    encoding
        .decode_without_bom_handling(&[byte])
        .0
        .chars()
        .next()
        .unwrap_or(char::REPLACEMENT_CHARACTER)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn errors(token: &str) -> Vec<(ErrorKind, &str)> {
        let mut found = Vec::new();
        check(token, &mut |kind, span| {
            found.push((kind, &token[span.range()]))
        });
        found
    }

    #[test]
    fn every_directive_decodes() {
        for (token, value) in [
            ("''", ""),
            ("''''", "'"),
            (r"'it''s a \\'", r"it's a \"),
            (r"'rule \S\'4'", "rule §4"),
            (r"'\S\''", "§"),
            (r"'\S\\'", "Ü"),
            (r"'\PE\\S\P\PA\\S\P'", "аÐ"),
            (r"'\PI\\S\p'", "ğ"),
            (r"'\X\E4'", "ä"),
            (r"'\X2\00E403A9\X0\'", "äΩ"),
            (r"'\X2\D83DDD27\X0\'", "🔧"),
            (r"'\X4\0001F527\X0\'", "🔧"),
            (r"'a\N\b\F\c'", "abc"),
            ("'wri\r\nter \\X\n2\\00\nE4\\X0\\'", "writer ä"),
        ] {
            assert_eq!(decode(token), value, "{token}");
            assert_eq!(errors(token), [], "{token}");
        }
    }

    #[test]
    fn faults_are_kept_literally_and_reported() {
        assert_eq!(decode(r"'D:\new'"), r"D:\new");
        assert_eq!(errors(r"'D:\new'"), [(ErrorKind::LoneBackslash, r"\")]);
        assert_eq!(decode(r"'\X2\00e4\X0\'"), "ä");
        assert_eq!(
            errors(r"'\X2\00e4\X0\'"),
            [(ErrorKind::LowerCaseHex, r"\X2\00e4\X0\")]
        );
        assert_eq!(
            errors(r"'a\X2\0E4\X0\b'"),
            [(ErrorKind::MalformedDirective, r"\X2\0E4\X0\")]
        );
        assert_eq!(
            errors(r"'\X2\D83D\X0\'"),
            [(ErrorKind::MalformedDirective, r"\X2\D83D\X0\")]
        );
        assert_eq!(
            errors("'\u{FFFD}\\'"),
            [(ErrorKind::NonAscii, "'\u{FFFD}\\'")]
        );
    }

    #[test]
    fn encoding_round_trips() {
        assert_eq!(
            encode("aäΩ🔧'\\\n"),
            r"'a\X2\00E403A9\X0\\X4\0001F527\X0\''\\\X2\000A\X0\'"
        );
        for value in ["", "'", "\\S\\'", "ä\\", "🔧é", "a\tb"] {
            assert_eq!(decode(&encode(value)), value);
        }
    }
}
