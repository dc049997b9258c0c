//! Words the parser's errors.

use part21_syntax::{ErrorKind, MAX_DEPTH, Span, Statement, SyntaxError, string};

use super::vacancies;
use crate::base::code::Code;
use crate::base::finding::{Finding, Repair};
use crate::base::wording::excerpt;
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

        let message = vacancies::describe(statement, dialect, kind, span)
            .unwrap_or_else(|| describe(kind, text));
        if span.is_empty() {
            // Editors draw nothing under an empty range at the end of a line.
            let before = statement.text(Span::new(statement.span().start, span.end));
            span.start -= before
                .chars()
                .next_back()
                .map_or(0, |last| last.len_utf8() as u32);
        }

        // An error in a comment before the statement is not the instance's.
        let instance = statement
            .id()
            .filter(|_| span.start >= statement.span().start);
        let finding = Finding::new(code_of(kind), span, message)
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

fn code_of(kind: ErrorKind) -> Code {
    use ErrorKind as E;

    match kind {
        E::MissingParameter => Code::MissingParameter,
        E::UnterminatedString | E::UnopenedString | E::LoneApostrophe => Code::UnterminatedString,
        E::UnterminatedComment => Code::UnterminatedComment,
        E::InvalidNumber => Code::InvalidNumber,
        E::ByteOrderMark => Code::Encoding,
        E::LowerCaseName | E::LowerCaseExponent | E::LowerCaseHex => Code::LetterCase,
        E::LoneBackslash | E::MalformedDirective => Code::InvalidEscape,
        E::NonAscii => Code::NonAscii,
        E::ZeroId => Code::InvalidId,
        E::IdTooLarge | E::TooDeep => Code::LimitExceeded,
        _ => Code::SyntaxError,
    }
}

fn describe(kind: ErrorKind, text: &str) -> String {
    use ErrorKind as E;

    let shown = excerpt(text, 40);
    match kind {
        E::Expected(what) if text.is_empty() => {
            format!("the statement stops short: expected {what}")
        }
        E::Expected(what) => format!("expected {what}, found `{shown}`{}", lookalike(text)),
        E::MissingEquals => format!("expected `=` after `{shown}`"),
        E::MissingComma => format!("expected `,` or `)` after `{shown}`"),
        E::MissingParens(1) => "a `)` is missing".into(),
        E::MissingParens(open) => format!("{open} closing parentheses are missing"),
        E::MissingSemicolon => "the statement lacks its closing `;`".into(),
        E::ExtraParen => "this `)` closes nothing".into(),
        E::ExtraSemicolon => "this `;` ends no statement".into(),
        E::MissingParameter => "a parameter is missing; one without a value is written `$`".into(),
        E::UnterminatedString => "this string lacks its closing apostrophe".into(),
        E::UnopenedString => "this string lacks its opening apostrophe".into(),
        E::LoneApostrophe => "an apostrophe inside a string must be doubled: ''".into(),
        E::WrongQuotes if text.starts_with('"') => {
            "strings go between apostrophes ('); double quotes are for binaries".into()
        }
        E::WrongQuotes => "strings go between plain apostrophes ('), \
                           not typographic quotes as word processors write them"
            .into(),
        E::UnterminatedComment => "this comment lacks its closing `*/`".into(),
        E::InvalidNumber => invalid_number(text, &shown),
        E::InvalidBinary => "a binary starts with its number of unused bits, 0 to 3; \
                             strings go between apostrophes"
            .into(),
        E::UnclosedEnumeration => format!(
            "an enumeration value is a name between two points, as in `.TRUE.`; found `{shown}`"
        ),
        E::EmptyName => format!("expected a number after `{shown}`"),
        E::BareWord => format!(
            "`{shown}` is no value: a string is written '{shown}', and an enumeration value .{}.",
            shown.to_uppercase()
        ),
        E::UnicodeSpace => format!(
            "{} is not white space in Part 21; use a plain space",
            space_name(text)
        ),
        E::ByteOrderMark => {
            "a byte order mark (BOM) is no part of Part 21, and some readers stop at it".into()
        }
        E::LowerCaseName => {
            format!("`{shown}` has lower-case letters; Part 21 writes names in upper case")
        }
        E::LowerCaseExponent => format!("`{shown}` has a lower-case exponent; Part 21 writes `E`"),
        E::LowerCaseHex => {
            format!("`{shown}` has lower-case hexadecimal digits; Part 21 writes A to F")
        }
        E::LoneBackslash => {
            r"this backslash starts no escape; a literal backslash is written `\\`".into()
        }
        E::MalformedDirective => format!(
            "`{shown}` is malformed: `\\X2\\` takes 4 hexadecimal digits a character \
             and `\\X4\\` takes 8, up to `\\X0\\`"
        ),
        E::NonAscii => non_ascii(text),
        E::ZeroId => "instance ids start at #1, and many readers take #0 for no instance".into(),
        E::IdTooLarge => format!("this id is above the limit of {} (64 bits)", u64::MAX),
        E::TooDeep => format!("parentheses are nested deeper than the limit of {MAX_DEPTH}"),
    }
}

fn non_ascii(text: &str) -> String {
    if text.contains(string::is_undecoded) {
        return "this string has bytes that could not be decoded; \
                open the file in its own encoding, then write them as `\\X2\\` escapes"
            .into();
    }

    let first: String = text
        .chars()
        .filter(|character| !character.is_ascii())
        .take(1)
        .collect();
    format!(
        "this string has raw non-ASCII text (`{}`), which needs implementation level '4;1'; \
         before that it is written with `\\X2\\`",
        excerpt(&first, 1)
    )
}

fn invalid_number(text: &str, shown: &str) -> String {
    if let Some(right) = respell_number(text) {
        return format!(
            "`{shown}` is no Part 21 number: a real has a digit before its point \
             and the point before `E`, as in `{}`",
            excerpt(&right, 40)
        );
    }

    let upper = text.to_ascii_uppercase();
    if ["INF", "NAN", "IND"]
        .iter()
        .any(|word| upper.contains(word))
    {
        return format!("`{shown}` is no Part 21 number: infinity and NaN cannot be written");
    }
    format!(
        "`{shown}` is no Part 21 number; \
         write an integer such as `12` or a real such as `1.` or `1.5E-3`"
    )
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
    if !is_number {
        return None;
    }

    let sign = &upper[..upper.len() - unsigned.len()];
    let whole = if whole.is_empty() { "0" } else { whole };
    Some(format!("{sign}{whole}.{fraction}{exponent}"))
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
        // The full-width forms repeat ASCII at a fixed distance.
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
