//! Dates and times as ISO 8601 writes them.

/// The forms of a date, a time and a zone, with `9` for any digit. Each starts with its longest.
const DATES: [&str; 2] = ["9999-99-99", "99999999"];
const TIMES: [&str; 4] = ["99:99:99", "999999", "99:99", "9999"];
const OFFSETS: [&str; 3] = ["99:99", "9999", "99"];

const ILL_FORMED: &str = "is not a date and time of the form '2024-01-31T13:45:00'";

/// What is wrong with a time stamp, as the rest of a sentence.
pub(super) fn fault(text: &str) -> Option<String> {
    let Some((date, time)) = split(text) else {
        return Some(ILL_FORMED.to_owned());
    };

    let [century, year, month, day] = pairs(date);
    let [hour, minute, second, _] = pairs(time);
    let year = century * 100 + year;
    let is_end_of_day = [hour, minute, second] == [24, 0, 0];

    // Second 60 is a leap second.
    let parts = [
        ("month", month, (1..=12).contains(&month)),
        ("day", day, (1..=days_in(year, month)).contains(&day)),
        ("hour", hour, hour < 24 || is_end_of_day),
        ("minute", minute, minute < 60),
        ("second", second, second <= 60),
    ];
    let (part, number, _) = parts.into_iter().find(|&(.., exists)| !exists)?;
    Some(format!(
        "is no real date and time: there is no {part} {number}"
    ))
}

/// The date and the time of day, if the text has the right form.
fn split(text: &str) -> Option<(&str, &str)> {
    let (date, rest) = take(text, &DATES)?;

    // Pro/ENGINEER and Creo stop after the `T`, and the date is plain all the same.
    if rest.is_empty() || rest == "T" {
        return Some((date, ""));
    }
    let (time, mut rest) = take(rest.strip_prefix('T')?, &TIMES)?;

    if let Some(fraction) = rest.strip_prefix(['.', ',']) {
        rest = fraction.trim_start_matches(|it: char| it.is_ascii_digit());
        if rest.len() == fraction.len() {
            return None;
        }
    }

    let has_sound_zone = match rest.strip_prefix(['+', '-']) {
        Some(offset) => take(offset, &OFFSETS).is_some_and(|(_, rest)| rest.is_empty()),
        None => matches!(rest, "" | "Z"),
    };
    if !has_sound_zone {
        return None;
    }
    Some((date, time))
}

/// Splits `text` after the first of `forms` that it starts with.
fn take<'a>(text: &'a str, forms: &[&str]) -> Option<(&'a str, &'a str)> {
    let fits = |(byte, wanted): (u8, u8)| match wanted {
        b'9' => byte.is_ascii_digit(),
        _ => byte == wanted,
    };

    forms.iter().find_map(|form| {
        let split = text.split_at_checked(form.len());
        split.filter(|(start, _)| start.bytes().zip(form.bytes()).all(fits))
    })
}

/// The numbers that the digits make two by two, with zeros for those that are left out.
fn pairs(text: &str) -> [u32; 4] {
    let mut digits = text.chars().filter_map(|it| it.to_digit(10));
    std::array::from_fn(|_| digits.next().unwrap_or(0) * 10 + digits.next().unwrap_or(0))
}

fn days_in(year: u32, month: u32) -> u32 {
    let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
    match month {
        2 if is_leap => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// The right spelling of six numbers from the year down that only have the wrong separators, or
/// lack leading zeros.
pub(super) fn respelt(text: &str) -> Option<String> {
    let words = text.split(['-', '/', '.', ':', ' ', 'T', 't', '_']);
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    let [year, month, day, hour, minute, second] = words[..] else {
        return None;
    };

    // Without its own two colons, the time may be an hour and a minute with a zone.
    let right = format!("{year}-{month:0>2}-{day:0>2}T{hour:0>2}:{minute:0>2}:{second:0>2}");
    if text.matches(':').count() != 2 || fault(&right).is_some() {
        return None;
    }
    Some(right)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_forms_of_iso_8601_pass() {
        for text in [
            "2024-02-29T23:59:60",
            "2000-02-29T24:00:00Z",
            "2012-05-31T11:18:08-04:00",
            "2012-05-31T11:18:08.1234567+0530",
            "2012-05-31T11:18+01",
            "20120531T111808",
            "2011-03-01T",
            "2011-03-01",
        ] {
            assert_eq!(fault(text), None, "{text}");
        }
    }

    #[test]
    fn what_does_not_exist_is_named() {
        for (text, missing) in [
            ("2024-13-45T99:00:00", "month 13"),
            ("1900-02-29T00:00:00", "day 29"),
            ("2024-04-31T00:00:00", "day 31"),
            ("2024-01-00T00:00:00", "day 0"),
            ("2024-01-01T24:00:01", "hour 24"),
            ("2024-01-01T00:60:00", "minute 60"),
            ("2024-01-01T00:00:61", "second 61"),
        ] {
            assert!(fault(text).unwrap().ends_with(missing), "{text}");
            assert_eq!(respelt(text), None, "{text}");
        }
    }

    #[test]
    fn other_forms_are_respelt_only_where_that_is_no_guess() {
        for (text, right) in [
            ("2001-05-20 T12:00:00", Some("2001-05-20T12:00:00")),
            ("2019/1/9  9:02:03", Some("2019-01-09T09:02:03")),
            ("01-02-2019 09:02:03", None),
            ("2019-01-09 9:02:03 PM", None),
            ("2019-01-09 09:02-05", None),
            ("2019-01-09T09:02:03.", Some("2019-01-09T09:02:03")),
            ("2019-01-09T09:02:03+1", None),
            ("2019-01-0é", None),
            ("Unknown", None),
        ] {
            assert_eq!(fault(text).unwrap(), ILL_FORMED, "{text}");
            assert_eq!(respelt(text).as_deref(), right, "{text}");
        }
    }
}
