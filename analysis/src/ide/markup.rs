//! Text for hovers and completions, written once for Markdown and for plain clients.
//! Whatever it is given stays text: nothing from a file can become a link, an image or HTML.

use crate::base::wording::{excerpt, is_unsafe};

/// One text in two forms.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Markup {
    /// For clients that render Markdown.
    pub markdown: String,
    /// For those that do not.
    pub plain: String,
}

/// No line of a hover needs to be longer.
const MAX_LINE: usize = 600;

/// Markdown needs so many backticks around a block of code.
const MIN_BLOCK_FENCE: usize = 3;

impl Markup {
    /// Adds running text.
    pub(crate) fn text(&mut self, text: &str) -> &mut Markup {
        let text = excerpt(text, MAX_LINE);
        let starts_line = self.markdown.is_empty()
            || self.markdown.ends_with('\n')
            || self.markdown.ends_with("\n- ");

        self.push(&escape(&text, starts_line), &text)
    }

    /// Adds bold text.
    pub(crate) fn strong(&mut self, text: &str) -> &mut Markup {
        self.push("**", "").text(text).push("**", "")
    }

    /// Adds code within a line.
    pub(crate) fn code(&mut self, text: &str) -> &mut Markup {
        let text = excerpt(text, MAX_LINE);
        let fence = "`".repeat(longest_backticks(&text) + 1);
        let needs_padding = text.contains('`') || text.is_empty();
        let padding = if needs_padding { " " } else { "" };

        self.push(&format!("{fence}{padding}{text}{padding}{fence}"), &text)
    }

    /// Adds lines of code, as a paragraph of their own.
    pub(crate) fn code_block(&mut self, language: &str, text: &str) -> &mut Markup {
        let text = text.replace(|character| character != '\n' && is_unsafe(character), " ");
        let fence = "`".repeat(MIN_BLOCK_FENCE.max(longest_backticks(&text) + 1));

        self.paragraph();
        self.push(&format!("{fence}{language}\n{text}\n{fence}"), &text)
    }

    /// Starts a paragraph, unless one has just been started.
    pub(crate) fn paragraph(&mut self) -> &mut Markup {
        if self.markdown.is_empty() || self.markdown.ends_with("\n\n") {
            return self;
        }
        self.push("\n\n", "\n\n")
    }

    /// Starts an item of a list.
    pub(crate) fn item(&mut self) -> &mut Markup {
        self.push("\n- ", "\n- ")
    }

    fn push(&mut self, markdown: &str, plain: &str) -> &mut Markup {
        self.markdown.push_str(markdown);
        self.plain.push_str(plain);
        self
    }
}

/// Puts a backslash before each character that Markdown would give a meaning.
fn escape(text: &str, starts_line: bool) -> String {
    let mut escaped = String::with_capacity(text.len());
    let mut characters = text.chars().peekable();
    let mut before: Option<char> = None;

    while let Some(character) = characters.next() {
        let after = characters.peek().copied();
        let is_special = match character {
            // Inside a word it marks nothing, and plain viewers would show the backslash.
            '_' => !is_alphanumeric(before) || !is_alphanumeric(after),
            '#' | '-' | '+' | '=' => starts_line && before.is_none(),
            // `http://` and `www.a` would start a link without any brackets.
            ':' => after == Some('/'),
            '.' => {
                let follows_w = matches!(before, Some('w' | 'W'));
                follows_w && after.is_some_and(|after| after.is_ascii_alphanumeric())
            }
            _ => r"\`*[]<>|~&$@".contains(character),
        };

        if is_special {
            escaped.push('\\');
        }
        escaped.push(character);
        before = Some(character);
    }
    escaped
}

fn is_alphanumeric(character: Option<char>) -> bool {
    character.is_some_and(char::is_alphanumeric)
}

fn longest_backticks(text: &str) -> usize {
    text.split(|character| character != '`')
        .map(str::len)
        .max()
        .unwrap_or(0)
}
