//! Text for hovers and completions, written once for Markdown and for plain clients.
//! Whatever it is given stays text: nothing from a file can become a link, an image or HTML.

use crate::base::wording::{excerpt, is_unsafe};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Markup {
    pub markdown: String,
    pub plain: String,
}

/// No line of a hover needs to be longer.
const MAX_LINE: usize = 600;

impl Markup {
    fn both(&mut self, markdown: &str, plain: &str) -> &mut Markup {
        self.markdown.push_str(markdown);
        self.plain.push_str(plain);
        self
    }

    pub(crate) fn text(&mut self, text: &str) -> &mut Markup {
        let text = excerpt(text, MAX_LINE);
        let characters: Vec<char> = text.chars().collect();
        let starts_line = self.markdown.is_empty()
            || self.markdown.ends_with('\n')
            || self.markdown.ends_with("\n- ");
        let mut escaped = String::with_capacity(text.len());
        for (index, &character) in characters.iter().enumerate() {
            let neighbours = (
                index.checked_sub(1).map(|before| characters[before]),
                characters.get(index + 1).copied(),
            );
            let is_special = match (character, neighbours) {
                // Inside a word it marks nothing, and plain viewers would show the backslash.
                ('_', (Some(before), Some(after))) => {
                    !(before.is_alphanumeric() && after.is_alphanumeric())
                }
                ('#' | '-' | '+' | '=', (None, _)) => starts_line,
                // These would start a link without any brackets.
                (':', (_, Some('/')))
                | ('.', (Some('w' | 'W'), Some('0'..='9' | 'A'..='Z' | 'a'..='z'))) => true,
                _ => "\\`*_[]<>|~&$@".contains(character),
            };
            escaped.extend(is_special.then_some('\\'));
            escaped.push(character);
        }
        self.both(&escaped, &text)
    }

    pub(crate) fn strong(&mut self, text: &str) -> &mut Markup {
        self.both("**", "").text(text).both("**", "")
    }

    pub(crate) fn code(&mut self, text: &str) -> &mut Markup {
        let text = excerpt(text, MAX_LINE);
        let fence = "`".repeat(longest_backticks(&text) + 1);
        let padding = if text.contains('`') || text.is_empty() {
            " "
        } else {
            ""
        };
        self.both(&format!("{fence}{padding}{text}{padding}{fence}"), &text)
    }

    pub(crate) fn code_block(&mut self, language: &str, text: &str) -> &mut Markup {
        let text = text.replace(|character| character != '\n' && is_unsafe(character), " ");
        let fence = "`".repeat((longest_backticks(&text) + 1).max(3));
        self.paragraph()
            .both(&format!("{fence}{language}\n{text}\n{fence}"), &text)
    }

    pub(crate) fn paragraph(&mut self) -> &mut Markup {
        if self.markdown.is_empty() || self.markdown.ends_with("\n\n") {
            self
        } else {
            self.both("\n\n", "\n\n")
        }
    }

    pub(crate) fn item(&mut self) -> &mut Markup {
        self.both("\n- ", "\n- ")
    }
}

fn longest_backticks(text: &str) -> usize {
    text.split(|character| character != '`')
        .map(str::len)
        .max()
        .unwrap_or(0)
}
