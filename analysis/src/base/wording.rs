//! The pieces that messages are made of.

use std::fmt::Display;

/// Text from the file, cut to `max` characters and with no control character left raw.
pub fn excerpt(text: &str, max: usize) -> String {
    let mut result = String::new();
    for (count, character) in text.chars().enumerate() {
        if count == max {
            result.push('…');
            break;
        }
        match character {
            '\n' | '\r' | '\t' => result.push(' '),
            _ if is_unsafe(character) => result.extend(character.escape_unicode()),
            _ => result.push(character),
        }
    }
    result
}

/// Control characters, and those that break or reorder a line on the screen.
pub fn is_unsafe(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// Whether a string is one that writers put where they have nothing to say.
pub fn is_filler(text: &str) -> bool {
    matches!(text.trim(), "" | "/IGNORE" | "/NULL")
}

/// A name from the file, between apostrophes.
pub fn quoted(text: &str) -> String {
    format!("'{}'", excerpt(text, 60))
}

/// `a PRODUCT`, `an AXIS2_PLACEMENT_3D`.
pub fn with_article(noun: &str) -> String {
    let upper = noun.to_ascii_uppercase();
    let vowel = upper.starts_with(['A', 'E', 'I', 'O', 'U'])
        && !upper.starts_with("UNI")
        && !upper.starts_with("US");
    format!("{} {noun}", if vowel { "an" } else { "a" })
}

/// `1 product`, `2 products`, `3 categories`.
pub fn count(number: usize, noun: &str) -> String {
    match (number, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{number} {stem}ies"),
        _ => format!("{number} {noun}s"),
    }
}

/// `a, b or c`, with at most `max` items named.
pub fn series<T: Display>(
    items: impl IntoIterator<Item = T>,
    conjunction: &str,
    max: usize,
) -> String {
    let mut items = items.into_iter();
    let mut named: Vec<String> = items
        .by_ref()
        .take(max)
        .map(|item| item.to_string())
        .collect();

    let more = items.count();
    if more > 0 {
        named.push(format!("{more} more"));
    }

    match named.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} {conjunction} {last}", others.join(", ")),
        None => String::new(),
    }
}

/// A longer name is no slip for any known one.
pub(crate) const MAX_SLIP: usize = 200;

/// The candidate that `name` is most likely a slip for, whatever the case.
pub fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    if name.len() > MAX_SLIP {
        return None;
    }

    let name = name.to_ascii_uppercase();
    let allowed = allowed_slips(name.len());

    // Each letter that only one of two names has takes a slip, and is quick to find.
    let letters = letters_in(&name);
    let may_be_near = |candidate: &&str| {
        let own = letters_in(candidate);
        (own & !letters)
            .count_ones()
            .max((letters & !own).count_ones()) as usize
            <= allowed
    };

    candidates
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= allowed)
        .filter(may_be_near)
        .map(|candidate| (slips_between(&name, candidate), candidate))
        .filter(|&(slips, _)| slips <= allowed)
        .min_by_key(|&(slips, _)| slips)
        .map(|(_, best)| best)
}

/// A bit for each ASCII letter, in either case.
fn letters_in(name: &str) -> u32 {
    let letters = name.bytes().filter(u8::is_ascii_alphabetic);
    letters.fold(0, |bits, letter| {
        bits | 1 << (letter.to_ascii_uppercase() - b'A')
    })
}

/// How many letters may be wrong, missing, extra or swapped in a name of this length.
fn allowed_slips(len: usize) -> usize {
    match len {
        ..6 => 1,
        6..12 => 2,
        _ => 3,
    }
}

fn slips_between(upper_name: &str, candidate: &str) -> usize {
    strsim::osa_distance(upper_name, &candidate.to_ascii_uppercase())
}

/// `; did you mean X?`, or nothing.
pub fn suggestion(name: Option<impl Display>) -> String {
    name.map(|name| format!("; did you mean {name}?"))
        .unwrap_or_default()
}
