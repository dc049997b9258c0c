//! Reads the content of a string, directive by directive.

use encoding_rs::Encoding;

use super::{X2_DIGITS, X4_DIGITS, is_undecoded};
use crate::statement::is_line_break;
use crate::{ErrorKind, Span};

/// The hex digits of the one character of `\X\`.
const X_DIGITS: usize = 2;

/// `\S\` stands for the character that is so much higher than the one after it.
const UPPER_HALF: u8 = 128;

/// Reads as if the content had no line breaks, which may fall even inside a directive.
///
/// To try a reading out, a method reads on in a copy, and takes over the copy if that went well.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    text: &'a str,
    pos: usize,
    /// The ISO 8859 part that `\S\` refers to, as the letter of `\P?\`.
    page: char,
    /// Whether the current directive has a hex digit in lower case.
    has_lower_case_hex: bool,
}

impl<'a> Reader<'a> {
    pub fn new(content: &'a str) -> Reader<'a> {
        Reader {
            text: content,
            pos: 0,
            page: 'A',
            has_lower_case_hex: false,
        }
    }

    /// Calls `push` with each character of the value, and `report` with each mistake.
    pub fn read(mut self, push: &mut dyn FnMut(char), report: &mut dyn FnMut(ErrorKind, Span)) {
        let mut previous = ' ';

        while let Some(character) = self.next() {
            let start = self.pos - character.len_utf8();
            match character {
                '\'' => {
                    self.eat("'");
                    push('\'');
                }
                '\\' => {
                    if let Some(error) = self.after_backslash(start, previous, push) {
                        report(error, Span::of(start, self.pos));
                    }
                }
                _ => push(character),
            }
            previous = character;
        }
    }

    /// Reads what the backslash at `start` opens, and returns what is wrong with it.
    fn after_backslash(
        &mut self,
        start: usize,
        previous: char,
        push: &mut dyn FnMut(char),
    ) -> Option<ErrorKind> {
        let mut ahead = *self;
        if let Some(decoded) = ahead.directive() {
            *self = ahead;
            for character in decoded.chars() {
                push(character);
            }

            if self.has_lower_case_hex {
                self.has_lower_case_hex = false;
                return Some(ErrorKind::LowerCaseHex);
            }
            return None;
        }

        if self.skip_malformed_run() {
            for character in self.text[start..self.pos].chars() {
                if character >= ' ' {
                    push(character);
                }
            }
            return Some(ErrorKind::MalformedDirective);
        }

        push('\\');

        // After a byte that an editor could not decode, this is likely the second byte of a
        // Shift-JIS character.
        if is_undecoded(previous) {
            return None;
        }
        Some(ErrorKind::LoneBackslash)
    }

    /// The text that the directive after a backslash stands for, if it is well formed.
    fn directive(&mut self) -> Option<String> {
        if self.eat("\\") {
            Some("\\".into())
        } else if self.eat("S\\") {
            let low @ ' '..='~' = self.next()? else {
                return None;
            };
            Some(decode_byte(self.page, low as u8 + UPPER_HALF).into())
        } else if self.eat("X\\") {
            char::from_u32(self.hex(X_DIGITS)?).map(String::from)
        } else if self.eat("X2\\") {
            // The standard means UCS-2, but writers put surrogate pairs here.
            let units = self.hex_run(X2_DIGITS)?.into_iter().map(|unit| unit as u16);
            char::decode_utf16(units).collect::<Result<_, _>>().ok()
        } else if self.eat("X4\\") {
            let codes = self.hex_run(X4_DIGITS)?;
            codes.into_iter().map(char::from_u32).collect()
        } else if self.eat("N\\") || self.eat("F\\") {
            // These only say where a printer starts a new line or page.
            Some(String::new())
        } else if self.eat("P") {
            self.page = self.page_letter()?;
            Some(String::new())
        } else {
            None
        }
    }

    /// The rest of `\P?\`.
    fn page_letter(&mut self) -> Option<char> {
        let letter = self.next()?;
        if !matches!(letter, 'A'..='I') || !self.eat("\\") {
            return None;
        }
        Some(letter)
    }

    /// Numbers of so many digits each, up to `\X0\`.
    fn hex_run(&mut self, digits: usize) -> Option<Vec<u32>> {
        let mut codes = Vec::new();
        while !self.eat("\\X0\\") {
            codes.push(self.hex(digits)?);
        }
        Some(codes)
    }

    fn hex(&mut self, digits: usize) -> Option<u32> {
        let mut number = 0;
        for _ in 0..digits {
            let digit = self.next()?;
            self.has_lower_case_hex |= digit.is_ascii_lowercase();
            number = number * 16 + digit.to_digit(16)?;
        }
        Some(number)
    }

    /// Skips a faulty `\X2\...\X0\` whole, so that its four backslashes make one mistake.
    fn skip_malformed_run(&mut self) -> bool {
        let is_opened = self.eat("X2\\") || self.eat("X4\\");
        if !is_opened {
            return self.eat("X0\\");
        }

        let mut ahead = *self;
        while ahead.next().is_some_and(|it| it.is_ascii_alphanumeric()) {
            *self = ahead;
        }

        if self.eat("\\X0") {
            self.eat("\\");
        }
        true
    }

    fn next(&mut self) -> Option<char> {
        loop {
            let character = self.text[self.pos..].chars().next()?;
            self.pos += character.len_utf8();
            if !is_line_break(character) {
                return Some(character);
            }
        }
    }

    /// Moves past `expected` if that comes next.
    fn eat(&mut self, expected: &str) -> bool {
        let mut ahead = *self;
        for character in expected.chars() {
            if ahead.next() != Some(character) {
                return false;
            }
        }

        *self = ahead;
        true
    }
}

/// The character of a byte from A0 up, in the part of ISO 8859 that `page` names.
fn decode_byte(page: char, byte: u8) -> char {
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

    let bytes = [byte];
    let (text, _) = encoding.decode_without_bom_handling(&bytes);
    text.chars().next().unwrap_or(char::REPLACEMENT_CHARACTER)
}
