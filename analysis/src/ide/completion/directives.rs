//! Codes and short schema names in a `/* part21: ... */` comment.

use part21_schema::Builtin;
use part21_syntax::Span;
use part21_syntax::ast::Token;

use super::{Completion, CompletionKind, Completions};
use crate::base::code::Code;

pub(super) fn complete(comment: &Token, offset: u32) -> Completions {
    let Some((before, after)) = comment
        .raw()
        .split_at_checked((offset - comment.span().start) as usize)
    else {
        return Completions::default();
    };
    let is_word = |character: char| character.is_ascii_alphanumeric() || character == '-';
    let context = before.trim_end_matches(is_word);
    let span = Span::new(
        offset - (before.len() - context.len()) as u32,
        offset + (after.len() - after.trim_start_matches(is_word).len()) as u32,
    );
    let item =
        |label: &str, detail: String| Completion::new(CompletionKind::Keyword, label, detail, span);
    let items = match context
        .trim_start_matches(['/', '*'])
        .trim()
        .strip_prefix("part21:")
    {
        Some(directive) if directive.ends_with("schema=") => Builtin::ALL
            .map(|builtin| item(builtin.short_name(), builtin.title().to_owned()))
            .to_vec(),
        Some(directive) if directive.rfind('(') > directive.rfind(')') => Code::ALL
            .iter()
            .map(|code| item(code.name(), code.severity().to_string()))
            .collect(),
        Some("") => [
            ("allow", "silence a finding"),
            ("allow-file", "silence a kind of finding in the whole file"),
            ("expect", "require a finding"),
            ("schema", "mark a fragment"),
        ]
        .map(|(word, detail)| item(word, detail.to_owned()))
        .to_vec(),
        _ => Vec::new(),
    };
    Completions {
        items,
        is_incomplete: false,
    }
}
