//! Edits on lines, statements and lists that leave the text around them tidy.

use part21_syntax::ast::{List, Parameter, Statement};
use part21_syntax::{Edit, Span, SyntaxKind};

use crate::dialect::directive::{Directive, directives};
use crate::snapshot::Snapshot;

/// No more than this is looked at on either side of a statement: a line may be the whole file.
const MAX_MARGIN: u32 = 400;

/// How far into a statement its first comma is looked for.
const MAX_TOKENS_SEARCHED: usize = 60;

/// The text from the start of its line to `offset`; `None` if that is too long to matter.
fn left_margin(snapshot: &Snapshot, offset: u32) -> Option<String> {
    let buffer = snapshot.buffer();
    let start = buffer.line_start(buffer.line_of(offset));
    margin(snapshot, Span::new(start, offset))
}

/// The text from `offset` to the end of its line; `None` if that is too long to matter.
fn right_margin(snapshot: &Snapshot, offset: u32) -> Option<String> {
    let buffer = snapshot.buffer();
    let end = buffer.line_span(buffer.line_of(offset)).end;
    margin(snapshot, Span::new(offset, end.max(offset)))
}

fn margin(snapshot: &Snapshot, span: Span) -> Option<String> {
    if span.len() > MAX_MARGIN {
        return None;
    }
    Some(snapshot.buffer().slice(span).into_owned())
}

fn is_blank(text: &str) -> bool {
    text.bytes().all(|byte| byte <= b' ')
}

/// Whole lines before the statement that starts at `start`.
pub(crate) fn insert_before(snapshot: &Snapshot, start: u32, lines: &str) -> Edit {
    let ending = snapshot.buffer().line_ending();
    let indent = left_margin(snapshot, start)
        .filter(|it| is_blank(it))
        .unwrap_or_default();

    let text: String = lines
        .lines()
        .flat_map(|line| [line, ending, &indent])
        .collect();
    Edit::insert(start, text)
}

/// Whole lines after the statement that ends at `end`, and after a comment that closes its line.
pub(crate) fn insert_after(snapshot: &Snapshot, mut end: u32, lines: &str) -> Edit {
    // A directive there is about the next statement, and must stay in front of it.
    if let Some(rest) = right_margin(snapshot, end)
        && is_one_comment(&rest)
        && !rest.contains("part21:")
    {
        end += rest.trim_end().len() as u32;
    }

    let ending = snapshot.buffer().line_ending();
    let text: String = lines.lines().flat_map(|line| [ending, line]).collect();
    Edit::insert(end, text)
}

fn is_one_comment(text: &str) -> bool {
    let after_end = text
        .trim()
        .strip_prefix("/*")
        .and_then(|body| body.split_once("*/"));
    after_end.is_some_and(|(_, rest)| rest.is_empty())
}

/// Deletes a statement, and its line if nothing else is on it. Its `allow` and `expect` comments
/// go too, since they would pass to the next statement.
pub(crate) fn delete_statement(snapshot: &Snapshot, statement: &Statement) -> Edit {
    let Span { start, end } = statement.span();
    let start = start_with_waivers(snapshot, start);

    match (left_margin(snapshot, start), right_margin(snapshot, end)) {
        (Some(before), Some(after)) if is_blank(&before) && is_blank(&after) => {
            let buffer = snapshot.buffer();
            let next_line = buffer.line_start(buffer.line_of(end) + 1);
            Edit::delete(Span::new(start - before.len() as u32, next_line))
        }
        _ => Edit::delete(Span::new(start, end)),
    }
}

/// Where the `allow` and `expect` comments begin that are right before the statement at `start`.
fn start_with_waivers(snapshot: &Snapshot, mut start: u32) -> u32 {
    let Some(owned) = snapshot.db.document.read_statement(start) else {
        return start;
    };
    let found = directives(owned.get());

    for comment in owned.get().comments().iter().rev() {
        if owned.base + comment.end > start {
            continue;
        }
        let mut inside = found.iter().filter(|(_, at)| comment.meets(*at)).peekable();
        let is_waiver = inside.peek().is_some()
            && inside.all(|(it, _)| matches!(it, Directive::Allow(_) | Directive::Expect(_)));
        if !is_waiver {
            break;
        }
        start = owned.base + comment.start;
    }
    start
}

/// `", "` where the statement has a space after its first comma, and otherwise `","`.
pub(crate) fn separator(statement: &Statement) -> &'static str {
    let after_comma = statement
        .tokens()
        .take(MAX_TOKENS_SEARCHED)
        .skip_while(|token| token.kind() != SyntaxKind::Comma)
        .nth(1);
    match after_comma {
        Some(token) if token.raw() == " " => ", ",
        _ => ",",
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

/// New members at the end of a list.
pub(crate) fn append_members(list: &List, members: &[String], separator: &str) -> Edit {
    let joined = members.join(separator);
    match list.items().last() {
        Some(last) => Edit::insert(last.span().end, format!("{separator}{joined}")),
        None => Edit::insert(list.span().start + 1, joined),
    }
}

/// Removes members, each with one of its commas.
pub(crate) fn delete_members(list: &List, must_go: impl Fn(&Parameter) -> bool) -> Vec<Edit> {
    let mut edits = Vec::new();
    let mut has_kept_one = false;
    let mut previous_end = 0;

    let mut members = list.items().peekable();
    while let Some(member) = members.next() {
        let span = member.span();
        if !must_go(&member) {
            has_kept_one = true;
        } else if has_kept_one {
            edits.push(Edit::delete(Span::new(previous_end, span.end)));
        } else {
            let end = members.peek().map_or(span.end, |next| next.span().start);
            edits.push(Edit::delete(Span::new(span.start, end)));
        }
        previous_end = span.end;
    }
    edits
}
