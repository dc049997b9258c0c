//! The `LIKE` operator.

use std::str::Chars;

use crate::meter::{Meter, Result};

/// One piece of a pattern.
#[derive(Clone, Copy)]
enum Piece {
    /// `*`: any number of characters.
    Anything,
    /// `&`: the rest of the text.
    Rest,
    /// `$`: the characters up to the next space, or to the end.
    Word,
    /// One character that is in the class, or after `!` one that is not.
    Character { class: Class, is_negated: bool },
}

#[derive(Clone, Copy)]
enum Class {
    /// `@`
    Letter,
    /// `^`
    UpperCase,
    /// `#`
    Digit,
    /// `?`
    Any,
    /// Any other character, or the one after `\`.
    Exactly(char),
}

impl Class {
    fn contains(self, character: char) -> bool {
        match self {
            Class::Letter => character.is_ascii_alphabetic(),
            Class::UpperCase => character.is_ascii_uppercase(),
            Class::Digit => character.is_ascii_digit(),
            Class::Any => true,
            Class::Exactly(expected) => character == expected,
        }
    }
}

/// `text LIKE pattern`
///
/// It follows every way of matching at once, so no pattern takes more than `text × pattern` steps.
pub(crate) fn matches(text: &str, pattern: &str, meter: &mut Meter) -> Result<bool> {
    let text: Vec<char> = text.chars().collect();

    // `reached[n]` says that the pattern so far matches the first `n` characters.
    let mut reached = vec![false; text.len() + 1];
    reached[0] = true;

    let mut pattern = pattern.chars();
    while let Some(piece) = next_piece(&mut pattern) {
        meter.step(text.len() + 1)?;
        reached = advance(&reached, piece, &text);
    }
    Ok(reached[text.len()])
}

fn next_piece(pattern: &mut Chars) -> Option<Piece> {
    let mut symbol = pattern.next()?;
    let is_negated = symbol == '!';
    if is_negated {
        symbol = pattern.next().unwrap_or(symbol);
    }

    let class = match symbol {
        '*' => return Some(Piece::Anything),
        '&' => return Some(Piece::Rest),
        '$' => return Some(Piece::Word),
        '@' => Class::Letter,
        '^' => Class::UpperCase,
        '#' => Class::Digit,
        '?' => Class::Any,
        '\\' => Class::Exactly(pattern.next().unwrap_or(symbol)),
        _ => Class::Exactly(symbol),
    };
    Some(Piece::Character { class, is_negated })
}

/// The places where `piece` can end, given those where it can start.
fn advance(starts: &[bool], piece: Piece, text: &[char]) -> Vec<bool> {
    let mut ends = vec![false; starts.len()];
    let mut has_started = false;
    for at in 0..starts.len() {
        has_started |= starts[at];
        match piece {
            Piece::Anything => ends[at] = has_started,
            Piece::Rest => ends[at] = has_started && at == text.len(),
            Piece::Word => {
                if at == text.len() || text[at] == ' ' {
                    ends[at] = has_started;
                    has_started = false;
                }
            }
            Piece::Character { class, is_negated } => {
                ends[at] = at > 0 && starts[at - 1] && class.contains(text[at - 1]) != is_negated;
            }
        }
    }
    ends
}
