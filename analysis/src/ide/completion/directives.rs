//! Codes and short schema names in a `/* part21: ... */` comment.

use part21_schema::Published;
use part21_syntax::Span;
use part21_syntax::ast::Token;

use super::{Completion, CompletionKind, Completions};
use crate::base::code::Code;

/// The words that can start a directive, each with what it does.
const DIRECTIVES: [(&str, &str); 4] = [
    ("allow", "silence a finding"),
    ("allow-file", "silence a kind of finding in the whole file"),
    ("expect", "require a finding"),
    ("schema", "mark a fragment"),
];

pub(super) fn complete(comment: &Token, offset: u32) -> Completions {
    let mut out = Completions::default();
    let position = (offset - comment.span().start) as usize;
    let Some((before, after)) = comment.raw().split_at_checked(position) else {
        return out;
    };

    let before_word = before.trim_end_matches(is_in_word);
    let after_word = after.trim_start_matches(is_in_word);
    let word = Span::new(
        offset - (before.len() - before_word.len()) as u32,
        offset + (after.len() - after_word.len()) as u32,
    );

    let content = before_word.trim_start_matches(['/', '*']).trim();
    let Some(directive) = content.strip_prefix("part21:") else {
        return out;
    };

    for (label, detail) in words_after(directive) {
        let item = Completion::new(CompletionKind::Keyword, label, detail, word);
        out.items.push(item);
    }
    out
}

fn is_in_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '-'
}

/// The words that can continue a directive, each with its detail.
fn words_after(directive: &str) -> Vec<(&'static str, String)> {
    let is_in_parentheses = directive.rfind('(') > directive.rfind(')');

    let mut words = Vec::new();
    if directive.ends_with("schema=") {
        for builtin in Published::built_in() {
            words.push((builtin.short_name(), builtin.title().to_owned()));
        }
    } else if is_in_parentheses {
        for code in Code::ALL.iter() {
            words.push((code.name(), code.severity().to_string()));
        }
    } else if directive.is_empty() {
        for (word, detail) in DIRECTIVES {
            words.push((word, detail.to_owned()));
        }
    }
    words
}
