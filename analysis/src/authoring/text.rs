//! Edits on lines, statements and lists that leave the text around them tidy.

use part21_syntax::ast::{List, Parameter, Statement};
use part21_syntax::{Edit, Span};

use crate::dialect::directive::{Directive, directives};
use crate::snapshot::Snapshot;

/// More than this is not looked at on either side of a statement, since a line may be the whole file.
const MARGIN: u32 = 400;

/// The text before and after `span` on its first and last lines; `None` where that is too long to matter.
fn margins(snapshot: &Snapshot, span: Span) -> (Option<String>, Option<String>) {
    let buffer = snapshot.buffer();
    let before = Span::new(buffer.line_start(buffer.line_of(span.start)), span.start);
    let after = Span::new(
        span.end,
        buffer.line_span(buffer.line_of(span.end)).end.max(span.end),
    );
    let text = |margin: Span| (margin.len() <= MARGIN).then(|| buffer.slice(margin).into_owned());
    (text(before), text(after))
}

fn is_blank(text: &str) -> bool {
    text.bytes().all(|byte| byte <= b' ')
}

/// Whole lines before the statement that starts at `start`.
pub(crate) fn insert_before(snapshot: &Snapshot, start: u32, lines: &str) -> Edit {
    let ending = snapshot.buffer().line_ending();
    let indent = margins(snapshot, Span::empty(start))
        .0
        .filter(|before| is_blank(before))
        .unwrap_or_default();
    Edit::insert(
        start,
        lines
            .lines()
            .map(|line| format!("{line}{ending}{indent}"))
            .collect::<String>(),
    )
}

/// Whole lines after the statement that ends at `end`, and after a comment that closes its line.
pub(crate) fn insert_after(snapshot: &Snapshot, end: u32, lines: &str) -> Edit {
    let ending = snapshot.buffer().line_ending();
    let is_comment = |rest: &str| {
        rest.trim()
            .strip_prefix("/*")
            .is_some_and(|body| body.find("*/") == Some(body.len().saturating_sub(2)))
    };
    let rest = margins(snapshot, Span::empty(end))
        .1
        .filter(|rest| is_comment(rest) && !rest.contains("part21:"));
    let at = end + rest.map_or(0, |rest| rest.trim_end().len() as u32);
    Edit::insert(
        at,
        lines
            .lines()
            .map(|line| format!("{ending}{line}"))
            .collect::<String>(),
    )
}

/// Takes its `allow` and `expect` comments along, which would otherwise pass to the next statement.
pub(crate) fn delete_statement(snapshot: &Snapshot, statement: &Statement) -> Edit {
    let (buffer, mut span) = (snapshot.buffer(), statement.span());
    if let Some(owned) = snapshot.db.document.read_statement(span.start) {
        let found = directives(owned.get());
        let is_waiver = |comment: &&Span| {
            let mut inside = found.iter().filter(|(_, at)| comment.meets(*at)).peekable();
            inside.peek().is_some()
                && inside.all(|(it, _)| matches!(it, Directive::Allow(_) | Directive::Expect(_)))
        };
        let leading = owned
            .get()
            .comments()
            .iter()
            .rev()
            .filter(|comment| owned.base + comment.end <= span.start);
        span.start = leading
            .take_while(is_waiver)
            .last()
            .map_or(span.start, |first| owned.base + first.start);
    }
    // The line goes too if nothing else is on it.
    match margins(snapshot, span) {
        (Some(before), Some(after)) if is_blank(&before) && is_blank(&after) => {
            Edit::delete(Span::new(
                span.start - before.len() as u32,
                buffer.line_start(buffer.line_of(span.end) + 1),
            ))
        }
        _ => Edit::delete(span),
    }
}

/// `", "` where the statement has a space after its first comma.
pub(crate) fn separator(statement: &Statement) -> &'static str {
    let mut tokens = statement
        .tokens()
        .take(60)
        .skip_while(|token| token.kind() != part21_syntax::SyntaxKind::Comma);
    if tokens.nth(1).is_some_and(|next| next.raw() == " ") {
        ", "
    } else {
        ","
    }
}

/// New members at position `index` of a list.
pub(crate) fn insert_members(
    list: &List,
    index: usize,
    members: &[String],
    separator: &str,
) -> Edit {
    match list.items().nth(index) {
        Some(next) => Edit::insert(next.span().start, members.join(separator) + separator),
        None => append_members(list, members, separator),
    }
}

pub(crate) fn append_members(list: &List, members: &[String], separator: &str) -> Edit {
    let joined = members.join(separator);
    match list.items().last() {
        Some(last) => Edit::insert(last.span().end, format!("{separator}{joined}")),
        None => Edit::insert(list.span().start + 1, joined),
    }
}

/// Removes members, each with one of its commas.
pub(crate) fn delete_members(list: &List, is_doomed: impl Fn(&Parameter) -> bool) -> Vec<Edit> {
    let members: Vec<(Span, bool)> = list
        .items()
        .map(|item| (item.span(), is_doomed(&item)))
        .collect();
    let first_kept = members.iter().position(|&(_, is_doomed)| !is_doomed);
    let with_comma = |index: usize| match (first_kept, members[index].0) {
        (Some(kept), span) if kept < index => Span::new(members[index - 1].0.end, span.end),
        (_, span) => Span::new(
            span.start,
            members
                .get(index + 1)
                .map_or(span.end, |(next, _)| next.start),
        ),
    };
    (0..members.len())
        .filter(|&index| members[index].1)
        .map(with_comma)
        .map(Edit::delete)
        .collect()
}
