//! Words the parser's errors.

use part21_syntax::{ErrorKind, MAX_DEPTH, Span, Statement, SyntaxError, string};

use super::vacancies;
use crate::base::code::Code;
use crate::base::finding::{Finding, Repair};
use crate::base::wording::{count, excerpt};
use crate::dialect::Dialect;

pub(crate) fn report(statement: Statement<'_>, dialect: &Dialect, findings: &mut Vec<Finding>) {
    for &SyntaxError { kind, mut span } in statement.errors() {
        let text = statement.text(span);
        if kind == ErrorKind::NonAscii
            && dialect.allows_utf8
            && !text.contains(string::is_undecoded)
        {
            continue;
        }
        // In a broken statement, a word may be part of a string.
        if kind == ErrorKind::LowerCaseName && statement.is_broken() {
            continue;
        }
        let (code, mut message) = describe(kind, text);
        if let Some(informed) = vacancies::describe(statement, dialect, kind, span) {
            message = informed;
        }
        if span.is_empty() {
            // Editors draw nothing under an empty range at the end of a line.
            let before = statement.text(Span::new(statement.span().start, span.end));
            span.start -= before
                .chars()
                .next_back()
                .map_or(0, |last| last.len_utf8() as u32);
        }
        let instance = statement
            .id()
            .filter(|_| span.start >= statement.span().start);
        let finding = Finding::new(code, span, message)
            .inside(instance)
            .repaired_by(Repair::Syntax(kind));
        findings.push(match kind {
            // A writer that has one of these habits has it everywhere.
            ErrorKind::LowerCaseName => finding.grouped("name"),
            ErrorKind::LowerCaseExponent => finding.grouped("exponent"),
            _ => finding,
        });
    }
}

fn describe(kind: ErrorKind, text: &str) -> (Code, String) {
    let shown = excerpt(text, 40);
    let syntax = |message: String| (Code::SyntaxError, message);
    match kind {
        ErrorKind::Expected(what) if text.is_empty() => syntax(format!("the statement stops short: expected {what}")),
        ErrorKind::Expected(what) => syntax(format!("expected {what}, found `{shown}`{}", lookalike(text))),
        ErrorKind::MissingEquals => syntax(format!("expected `=` after `{shown}`")),
        ErrorKind::MissingComma => syntax(format!("expected `,` or `)` after `{shown}`")),
        ErrorKind::MissingParens(1) => syntax("a `)` is missing".into()),
        ErrorKind::MissingParens(open) => syntax(format!("{} are missing", count(open.into(), "closing parenthese"))),
        ErrorKind::MissingSemicolon => syntax("the statement lacks its closing `;`".into()),
        ErrorKind::ExtraParen => syntax("this `)` closes nothing".into()),
        ErrorKind::ExtraSemicolon => syntax("this `;` ends no statement".into()),
        ErrorKind::MissingParameter => {
            (Code::MissingParameter, "a parameter is missing; one without a value is written `$`".into())
        }
        ErrorKind::UnterminatedString => (Code::UnterminatedString, "this string lacks its closing apostrophe".into()),
        ErrorKind::UnopenedString => (Code::UnterminatedString, "this string lacks its opening apostrophe".into()),
        ErrorKind::LoneApostrophe => {
            (Code::UnterminatedString, "an apostrophe inside a string must be doubled: ''".into())
        }
        ErrorKind::WrongQuotes if text.starts_with('"') => {
            syntax("strings go between apostrophes ('); double quotes are for binaries".into())
        }
        ErrorKind::WrongQuotes => syntax(
            "strings go between plain apostrophes ('), not typographic quotes as word processors write them".into(),
        ),
        ErrorKind::UnterminatedComment => (Code::UnterminatedComment, "this comment lacks its closing `*/`".into()),
        ErrorKind::InvalidNumber => (Code::InvalidNumber, invalid_number(text, &shown)),
        ErrorKind::InvalidBinary => {
            syntax("a binary starts with its number of unused bits, 0 to 3; strings go between apostrophes".into())
        }
        ErrorKind::UnclosedEnumeration => {
            syntax(format!("an enumeration value is a name between two points, as in `.TRUE.`; found `{shown}`"))
        }
        ErrorKind::EmptyName => syntax(format!("expected a number after `{shown}`")),
        ErrorKind::BareWord => syntax(format!(
            "`{shown}` is no value: a string is written '{shown}', and an enumeration value .{}.",
            shown.to_uppercase()
        )),
        ErrorKind::UnicodeSpace => {
            syntax(format!("{} is not white space in Part 21; use a plain space", space_name(text)))
        }
        ErrorKind::ByteOrderMark => {
            (Code::Encoding, "a byte order mark (BOM) is no part of Part 21, and some readers stop at it".into())
        }
        ErrorKind::LowerCaseName => {
            (Code::LetterCase, format!("`{shown}` has lower-case letters; Part 21 writes names in upper case"))
        }
        ErrorKind::LowerCaseExponent => {
            (Code::LetterCase, format!("`{shown}` has a lower-case exponent; Part 21 writes `E`"))
        }
        ErrorKind::LowerCaseHex => {
            (Code::LetterCase, format!("`{shown}` has lower-case hexadecimal digits; Part 21 writes A to F"))
        }
        ErrorKind::LoneBackslash => {
            (Code::InvalidEscape, r"this backslash starts no escape; a literal backslash is written `\\`".into())
        }
        ErrorKind::MalformedDirective => (
            Code::InvalidEscape,
            format!(
                r"`{shown}` is malformed: `\X2\` takes 4 hexadecimal digits a character and `\X4\` takes 8, up to `\X0\`"
            ),
        ),
        ErrorKind::NonAscii => (Code::NonAscii, non_ascii(text)),
        ErrorKind::ZeroId => {
            (Code::InvalidId, "instance ids start at #1, and many readers take #0 for no instance".into())
        }
        ErrorKind::IdTooLarge => (Code::LimitExceeded, format!("this id is above the limit of {} (64 bits)", u64::MAX)),
        ErrorKind::TooDeep => {
            (Code::LimitExceeded, format!("parentheses are nested deeper than the limit of {MAX_DEPTH}"))
        }
    }
}

fn non_ascii(text: &str) -> String {
    if text.contains(string::is_undecoded) {
        return r"this string has bytes that could not be decoded; open the file in its own encoding, then write them as `\X2\` escapes".into();
    }
    let first: String = text
        .chars()
        .filter(|character| !character.is_ascii())
        .take(1)
        .collect();
    format!(
        r"this string has raw non-ASCII text (`{}`), which needs implementation level '4;1'; before that it is written with `\X2\`",
        excerpt(&first, 1)
    )
}

fn invalid_number(text: &str, shown: &str) -> String {
    let upper = text.to_ascii_uppercase();
    match respell_number(text) {
        Some(right) => format!(
            "`{shown}` is no Part 21 number: a real has a digit before its point and the point before `E`, as in `{}`",
            excerpt(&right, 40)
        ),
        None if ["INF", "NAN", "IND"]
            .iter()
            .any(|word| upper.contains(word)) =>
        {
            format!("`{shown}` is no Part 21 number: infinity and NaN cannot be written")
        }
        None => {
            format!(
                "`{shown}` is no Part 21 number; write an integer such as `12` or a real such as `1.` or `1.5E-3`"
            )
        }
    }
}

/// The Part 21 spelling of a number that other languages would accept.
pub(crate) fn respell_number(text: &str) -> Option<String> {
    let upper = text.to_ascii_uppercase().replace('D', "E");
    let unsigned = upper.strip_prefix(['+', '-']).unwrap_or(&upper);
    let (mantissa, exponent) = unsigned.split_at(unsigned.find('E').unwrap_or(unsigned.len()));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let is_number = mantissa
        .bytes()
        .all(|byte| byte.is_ascii_digit() || byte == b'.')
        && upper.parse::<f64>().is_ok();
    let sign = &upper[..upper.len() - unsigned.len()];
    is_number.then(|| {
        format!(
            "{sign}{}.{fraction}{exponent}",
            if whole.is_empty() { "0" } else { whole }
        )
    })
}

fn space_name(text: &str) -> String {
    let code = text.chars().next().map_or(0, u32::from);
    let name = match code {
        0xA0 | 0x202F | 0x2007 => "a non-breaking space",
        0x200B | 0x2060 => "a zero-width space",
        _ => "a typographic space",
    };
    format!("{name} (U+{code:04X})")
}

/// The ASCII character that a pasted one stands for.
pub(crate) fn plain_character(text: &str) -> Option<char> {
    match text.chars().next()? {
        '\u{2010}'..='\u{2014}' | '\u{2212}' => Some('-'),
        wide @ '\u{FF01}'..='\u{FF5E}' => char::from_u32(u32::from(wide) - 0xFEE0),
        _ => None,
    }
}

fn lookalike(text: &str) -> String {
    match plain_character(text) {
        Some(plain) => format!(", a typographic look-alike of `{plain}`"),
        None if text == "/" => "; comments are written /* like this */".into(),
        None => String::new(),
    }
}
