//! The text inside strings: directives, decoding and encoding.

mod reader;

use std::borrow::Cow;
use std::fmt::Write;

use crate::{ErrorKind, Span};
use reader::Reader;

/// The hex digits for each character in a `\X2\` run.
const X2_DIGITS: usize = 4;
/// The hex digits for each character in a `\X4\` run.
const X4_DIGITS: usize = 8;

/// The apostrophe, and whatever people or word processors write in its place.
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

/// How many bytes to skip at a backslash when looking for the end of a string.
///
/// The apostrophe in `\S\'` ends no string, but the one in `\\S\'` does, so each directive has to
/// be passed whole.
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
    let is_verbatim = !content
        .bytes()
        .any(|byte| matches!(byte, b'\\' | b'\'' | ..b' '));
    if is_verbatim {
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
        let content_start = "'".len() as u32;
        Reader::new(content(token)).read(&mut |_| {}, &mut |kind, span| {
            report(kind, span.shifted(content_start));
        });
    }
}

/// The string token for a value, in plain ASCII.
pub fn encode(value: &str) -> String {
    let doubled = value.replace('\\', "\\\\").replace('\'', "''");
    format!("'{}'", escape_non_ascii(&doubled, char::is_control))
}

/// Writes the characters outside ASCII, and those that `also` picks, as `\X2\` and `\X4\` runs.
pub fn escape_non_ascii(text: &str, also: impl Fn(char) -> bool) -> String {
    let mut result = String::with_capacity(text.len());
    let mut open_run = Run::Plain;

    for character in text.chars() {
        let run = match character {
            _ if character.is_ascii() && !also(character) => Run::Plain,
            ..='\u{FFFF}' => Run::X2,
            _ => Run::X4,
        };

        if run != open_run {
            result.push_str(open_run.closer());
            result.push_str(run.opener());
            open_run = run;
        }
        run.write(character, &mut result);
    }

    result.push_str(open_run.closer());
    result
}

/// How a run of characters is written.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Run {
    Plain,
    X2,
    X4,
}

impl Run {
    fn opener(self) -> &'static str {
        match self {
            Run::Plain => "",
            Run::X2 => "\\X2\\",
            Run::X4 => "\\X4\\",
        }
    }

    fn closer(self) -> &'static str {
        match self {
            Run::Plain => "",
            Run::X2 | Run::X4 => "\\X0\\",
        }
    }

    fn write(self, character: char, out: &mut String) {
        let code = u32::from(character);

        // Writing to a `String` cannot fail.
        let _ = match self {
            Run::Plain => out.write_char(character),
            Run::X2 => write!(out, "{code:0X2_DIGITS$X}"),
            Run::X4 => write!(out, "{code:0X4_DIGITS$X}"),
        };
    }
}

#[cfg(test)]
mod tests {
    use part21_test_support::check_property;
    use proptest::collection::vec;
    use proptest::sample::select;
    use proptest::strategy::Strategy;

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

        let pieces = ["'", "\\", "\\S\\", "\\X2\\", "a", "ä", "🔧", "\t", "\n"];
        let values = vec(select(pieces.to_vec()), 0..8).prop_map(|pieces| pieces.concat());
        check_property(300, values, |value| {
            let token = encode(&value);
            assert!(token.is_ascii());
            assert_eq!(errors(&token), []);
            assert_eq!(decode(&token), value);
        });
    }
}
