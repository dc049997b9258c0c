//! Mermaid labels in which text from a file stays text.

use part21_analysis::wording::excerpt;

/// A longer name is cut.
const MAX_LABEL_CHARACTERS: usize = 200;

/// A label in which no character can end the string or start markup.
pub(super) fn label(name: &str) -> String {
    // Mermaid does not take an empty label.
    if name.is_empty() {
        return " ".to_owned();
    }

    let characters: Vec<char> = excerpt(name, MAX_LABEL_CHARACTERS).chars().collect();
    let mut label = String::new();
    for (index, &character) in characters.iter().enumerate() {
        let is_plain = match character {
            ' ' | ',' | '/' => true,
            // Labels are read as Markdown, where `- a`, `1. a` and `_a_` have a meaning.
            '-' | '.' | '_' => is_inside_word(&characters, index),
            _ => character.is_alphanumeric(),
        };

        if is_plain {
            label.push(character);
        } else {
            label += &format!("#{};", u32::from(character));
        }
    }
    label
}

fn is_inside_word(characters: &[char], index: usize) -> bool {
    let is_at_an_end = index == 0 || index + 1 == characters.len();
    if is_at_an_end {
        return false;
    }

    characters[index - 1].is_alphanumeric() && characters[index + 1].is_alphanumeric()
}
