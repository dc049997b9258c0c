//! `FORMAT` and `VALUE`: numbers to text and back.

use super::Value;
use crate::meter::Result;

/// What an empty pattern means for an integer.
const STANDARD_INTEGER: &str = "7I";
/// What an empty pattern means for a real.
const STANDARD_REAL: &str = "10E";

/// For the style `F`, when the pattern gives no number of decimals.
const DEFAULT_DECIMALS: usize = 2;
/// In the style `E`, the characters other than decimals: a sign, a digit, a point and `E+00`.
const EXPONENT_STYLE_WIDTH: usize = 7;
/// Further places in a picture are filled with zeros.
const MAX_PICTURE_DECIMALS: usize = 255;

/// `FORMAT(number, pattern)`
pub(crate) fn format(number: &Value, pattern: &str) -> Result<String> {
    let pattern = match (pattern, number) {
        ("", Value::Integer(..)) => STANDARD_INTEGER,
        ("", _) => STANDARD_REAL,
        _ => pattern,
    };

    let number = number.as_real()?;
    Ok(symbolic(number, pattern).unwrap_or_else(|| picture(number, pattern)))
}

/// Formats by `[sign]width[.decimals]` and one of `I`, `F` and `E`. `None` for any other pattern.
fn symbolic(number: f64, pattern: &str) -> Option<String> {
    let (size, style) = pattern.split_at_checked(pattern.len() - 1)?;
    let size = size.strip_prefix(['+', '-']).unwrap_or(size);
    let (width, decimals) = match size.split_once('.') {
        Some((width, decimals)) => (width, Some(small_count(decimals)?)),
        None => (size, None),
    };
    let is_zero_padded = width.starts_with('0');
    let width = small_count(width)?;

    let magnitude = number.abs();
    let digits = match style {
        "I" => format!("{:.0}", magnitude.round()),
        "F" => format!("{magnitude:.*}", decimals.unwrap_or(DEFAULT_DECIMALS)),
        "E" => {
            let room = width.saturating_sub(EXPONENT_STYLE_WIDTH).max(1);
            with_exponent(magnitude, decimals.unwrap_or(room))?
        }
        _ => return None,
    };

    let sign = if number < 0.0 {
        "-"
    } else if pattern.starts_with('+') {
        "+"
    } else {
        ""
    };
    let digits_width = if is_zero_padded {
        width.saturating_sub(sign.len())
    } else {
        0
    };
    let signed = format!("{sign}{digits:0>digits_width$}");
    Some(format!("{signed:>width$}"))
}

/// A width or a number of decimals. It must fit a byte, which keeps the result short.
fn small_count(digits: &str) -> Option<usize> {
    digits.parse::<u8>().ok().map(usize::from)
}

/// `1.50E+03`: the exponent has a sign and at least two digits.
fn with_exponent(magnitude: f64, decimals: usize) -> Option<String> {
    let text = format!("{magnitude:.decimals$E}");
    let (mantissa, exponent) = text.split_once('E')?;
    let exponent: i32 = exponent.parse().ok()?;
    Some(format!("{mantissa}E{exponent:+03}"))
}

/// Formats by a pattern such as `###,###.##`, in which each `#` is a digit.
///
/// Of `.` and `,`, the one that comes last is the decimal mark, unless there are only commas.
fn picture(number: f64, pattern: &str) -> String {
    let decimal_mark = match pattern.rfind(['.', ',']) {
        Some(position) if pattern.contains('.') => position,
        _ => pattern.len(),
    };
    let (whole_pattern, fraction_pattern) = pattern.split_at(decimal_mark);

    let decimals = fraction_pattern.matches('#').count();
    let digits = format!("{:.*}", decimals.min(MAX_PICTURE_DECIMALS), number.abs());
    let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));

    let mut text = whole_part(number, whole, whole_pattern);
    let mut fraction = fraction.chars();
    for symbol in fraction_pattern.chars() {
        text.push(match symbol {
            '#' => fraction.next().unwrap_or('0'),
            _ => decoration(symbol, number),
        });
    }
    text
}

/// Fills the part of a picture before the decimal mark, from the right.
fn whole_part(number: f64, digits: &str, pattern: &str) -> String {
    let mut digits = digits.chars();
    let mut places_left = pattern.matches('#').count();

    let mut reversed = Vec::new();
    for symbol in pattern.chars().rev() {
        match symbol {
            '#' => {
                reversed.push(digits.next_back().unwrap_or(' '));
                places_left -= 1;
                // The leftmost place takes all the digits that have none.
                if places_left == 0 {
                    reversed.extend(digits.by_ref().rev());
                }
            }
            '.' | ',' if digits.as_str().is_empty() => reversed.push(' '),
            _ => reversed.push(decoration(symbol, number)),
        }
    }
    reversed.into_iter().rev().collect()
}

/// What a symbol other than `#` shows. Signs and parentheses follow the sign of the number.
fn decoration(symbol: char, number: f64) -> char {
    let is_negative = number < 0.0;
    match symbol {
        '+' if is_negative => '-',
        '-' | '(' | ')' if !is_negative => ' ',
        _ => symbol,
    }
}

/// `VALUE(text)`, which is `?` when the text is not a number.
pub(crate) fn parse(text: &str) -> Value {
    let text = text.trim();
    if let Ok(integer) = text.parse() {
        return Value::integer(integer);
    }

    match text.parse() {
        Ok(real) => Value::real(real).unwrap_or(Value::Unset),
        Err(_) => Value::Unset,
    }
}
