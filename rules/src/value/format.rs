//! `FORMAT` and `VALUE`: numbers to text and back.

use super::Value;
use crate::meter::Result;

pub(crate) fn format(number: &Value, pattern: &str) -> Result<String> {
    let standard = if matches!(number, Value::Integer(..)) {
        "7I"
    } else {
        "10E"
    };
    let pattern = if pattern.is_empty() {
        standard
    } else {
        pattern
    };
    let number = number.as_real()?;
    Ok(symbolic(number, pattern).unwrap_or_else(|| picture(number, pattern)))
}

/// `[sign]width[.decimals]` and one of `I`, `F` and `E`.
fn symbolic(number: f64, pattern: &str) -> Option<String> {
    let (size, style) = pattern.split_at_checked(pattern.len() - 1)?;
    let size = size.strip_prefix(['+', '-']).unwrap_or(size);
    let (width, decimals) = match size.split_once('.') {
        Some((width, decimals)) => (width, Some(usize::from(decimals.parse::<u8>().ok()?))),
        None => (size, None),
    };
    let zero_padded = width.starts_with('0');
    let width = usize::from(width.parse::<u8>().ok()?);
    let magnitude = number.abs();
    let digits = match style {
        "I" => format!("{:.0}", magnitude.round()),
        "F" => format!("{magnitude:.*}", decimals.unwrap_or(2)),
        "E" => {
            let text = format!(
                "{magnitude:.*E}",
                decimals.unwrap_or(width.saturating_sub(7).max(1))
            );
            let (mantissa, exponent) = text.split_once('E')?;
            format!("{mantissa}E{:+03}", exponent.parse::<i32>().ok()?)
        }
        _ => return None,
    };
    let sign = match (number < 0.0, pattern.starts_with('+')) {
        (true, _) => "-",
        (false, true) => "+",
        (false, false) => "",
    };
    let zeros = if zero_padded {
        width.saturating_sub(sign.len())
    } else {
        0
    };
    Some(format!("{:>width$}", format!("{sign}{digits:0>zeros$}")))
}

/// Each `#` is a digit. Of `.` and `,`, the one that comes last is the decimal mark,
/// unless there are only commas.
fn picture(number: f64, pattern: &str) -> String {
    let mark = pattern.rfind(['.', ',']).filter(|_| pattern.contains('.'));
    let (whole_pattern, fraction_pattern) = pattern.split_at(mark.unwrap_or(pattern.len()));
    let digits = format!(
        "{:.*}",
        fraction_pattern.matches('#').count().min(255),
        number.abs()
    );
    let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
    let decorate = |symbol: char| match (symbol, number < 0.0) {
        ('+', true) => '-',
        ('-' | '(' | ')', false) => ' ',
        _ => symbol,
    };
    let mut whole: Vec<char> = whole.chars().collect();
    let mut places = whole_pattern.matches('#').count();
    let mut text = Vec::new();
    for symbol in whole_pattern.chars().rev() {
        match symbol {
            '#' => {
                text.push(whole.pop().unwrap_or(' '));
                places -= 1;
                if places == 0 {
                    text.extend(whole.drain(..).rev());
                }
            }
            '.' | ',' if whole.is_empty() => text.push(' '),
            _ => text.push(decorate(symbol)),
        }
    }
    text.reverse();
    let mut fraction = fraction.chars();
    let tail = fraction_pattern.chars().map(|symbol| match symbol {
        '#' => fraction.next().unwrap_or('0'),
        _ => decorate(symbol),
    });
    text.into_iter().chain(tail).collect()
}

/// `?` when the text is not a number.
pub(crate) fn parse(text: &str) -> Value {
    let text = text.trim();
    let real = || Value::real(text.parse().ok()?).ok();
    text.parse()
        .ok()
        .map(Value::integer)
        .or_else(real)
        .unwrap_or_default()
}
