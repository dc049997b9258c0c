//! The formatter. It changes white space only: one statement to a line, with no spaces inside.
//!
//! Long lines are not wrapped, since many tools read a Part 21 file a line at a time.

use part21_syntax::ast::{self, Token};
use part21_syntax::{
    Edit, ErrorKind, Placed, Span, Statement, SyntaxElement, SyntaxKind as K, string,
};
use rayon::prelude::*;

use crate::facts::Facts;
use crate::snapshot::Snapshot;

/// Whether the statement has a syntax error, as opposed to a warning.
pub(super) fn has_error(statement: Statement<'_>) -> bool {
    use ErrorKind::*;
    let is_warning = |kind| {
        matches!(
            kind,
            ByteOrderMark
                | LowerCaseName
                | LowerCaseExponent
                | LowerCaseHex
                | LoneBackslash
                | MalformedDirective
                | NonAscii
                | ZeroId
        )
    };
    statement
        .errors()
        .iter()
        .any(|error| !is_warning(error.kind))
}

/// A comment with a line break inside its `/*` or `*/` is no one token of the tree, so its text would pass for code.
fn is_left_alone(statement: Statement<'_>) -> bool {
    let mut comments = statement
        .comments()
        .iter()
        .map(|&comment| statement.text(comment));
    has_error(statement)
        || comments.any(|comment| !(comment.starts_with("/*") && comment.ends_with("*/")))
}

/// The edits that format the statements that meet `span`, at most one for each and one for the gap before it.
pub fn format(snapshot: &Snapshot, span: Span) -> Vec<Edit> {
    if !snapshot.is_part21() {
        return Vec::new();
    }
    let ending = snapshot.buffer().line_ending();
    snapshot
        .db
        .document
        .blocks_in(span)
        .par_iter()
        .flat_map_iter(|placed| block(snapshot, placed, span, ending))
        .collect()
}

/// Splits the edits of [`format()`] into one for each run of white space that changes. An editor
/// keeps its cursor and marks only in text that no edit covers.
pub fn split_into_gaps(snapshot: &Snapshot, edits: &[Edit]) -> Vec<Edit> {
    let mut gaps = Vec::new();
    for edit in edits {
        let old = snapshot.buffer().slice(edit.span);
        match changed_gaps(&old, edit.span.start, &edit.text) {
            Some(changed) => gaps.extend(changed),
            None => gaps.push(edit.clone()),
        }
    }
    gaps
}

/// The edits from `old` at `start` to `new`; `None` if they differ in more than white space.
fn changed_gaps(mut old: &str, start: u32, mut new: &str) -> Option<Vec<Edit>> {
    let end = start + old.len() as u32;
    let mut edits = Vec::new();
    while !(old.is_empty() && new.is_empty()) {
        let (old_gap, old_rest) = split_leading_space(old);
        let (new_gap, new_rest) = split_leading_space(new);
        if old_gap != new_gap {
            edits.push(narrowed(old_gap, end - old.len() as u32, new_gap));
        }

        let next = old_rest.chars().next();
        if next != new_rest.chars().next() {
            return None;
        }
        let len = next.map_or(0, char::len_utf8);
        (old, new) = (&old_rest[len..], &new_rest[len..]);
    }
    Some(edits)
}

fn split_leading_space(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(|&byte| byte <= b' ').count())
}

fn block(snapshot: &Snapshot, placed: &Placed<Facts>, within: Span, ending: &str) -> Vec<Edit> {
    let document = &snapshot.db.document;
    let text = snapshot.buffer().slice(placed.span());
    let previous = placed
        .start
        .checked_sub(1)
        .and_then(|before| document.read_statement(before));
    let mut follows_error = previous.is_some_and(|previous| is_left_alone(previous.get()));
    let root = document.block_tree(placed);
    let mut trivia = root
        .syntax()
        .children_with_tokens()
        .filter_map(SyntaxElement::into_token)
        .peekable();
    let mut nodes = root.statements();
    let mut edits = Vec::new();
    document.for_each_statement(placed, |statement| {
        let (is_tail, is_faulty) = (statement.kind() == K::Tail, is_left_alone(statement));
        let gap = Span::new(statement.extent().start, statement.span().start);
        let pieces: Vec<_> = std::iter::from_fn(|| {
            trivia.next_if(|token| u32::from(token.text_range().end()) <= gap.end)
        })
        .collect();
        let node = if is_tail { None } else { nodes.next() };
        let mut replace = |span: Span, new: String| {
            if text[span.range()] != new {
                // An editor's stand-in for bytes that it could not decode must not be written back.
                let edit = narrowed(&text[span.range()], span.start + placed.start, &new);
                edits.extend((!edit.text.contains(string::is_undecoded)).then_some(edit));
            }
        };
        let span = statement.span().shifted(placed.start);
        let is_selected = (span.start < within.end && within.start < span.end)
            || (is_tail && within.end >= span.end)
            || (within.is_empty() && span.touches(within.start));
        // Line breaks guide the recovery from an error, so the gaps on both sides of one stay.
        if is_selected && !is_faulty && !follows_error {
            let pieces: Vec<(K, &str)> = pieces
                .iter()
                .map(|token| (token.kind(), token.text()))
                .collect();
            let tidy = || between(&pieces, placed.start + gap.start == 0, ending);
            let new = match (placed.start + gap.start < within.start, is_tail) {
                // Above the selection, only the indentation of its first line is touched.
                (true, _) => unindented(&text[gap.range()]).to_owned(),
                (false, true) => without_blank_last_line(tidy()),
                (false, false) => tidy(),
            };
            replace(gap, new);
        }
        if let Some(node) =
            node.filter(|node| is_selected && !is_faulty && node.kind() != K::Signature)
        {
            let is_last = span.end == snapshot.buffer().len();
            replace(
                statement.span(),
                joined(&node) + if is_last { ending } else { "" },
            );
        }
        follows_error = is_faulty;
    });
    edits
}

fn unindented(gap: &str) -> &str {
    Some(gap.trim_end_matches([' ', '\t']))
        .filter(|rest| rest.ends_with(['\n', '\r']))
        .unwrap_or(gap)
}

/// The edit from `old` at `start` to `new`, without what they begin and end with alike.
fn narrowed(old: &str, start: u32, new: &str) -> Edit {
    // An edit that starts or ends inside a CRLF has no position in an editor.
    let is_shared = |(a, b): &(char, char)| a == b && !matches!(a, '\r' | '\n');
    let prefix: usize = old
        .chars()
        .zip(new.chars())
        .take_while(is_shared)
        .map(|(a, _)| a.len_utf8())
        .sum();
    let (old, new) = (&old[prefix..], &new[prefix..]);
    let suffix: usize = old
        .chars()
        .rev()
        .zip(new.chars().rev())
        .take_while(is_shared)
        .map(|(a, _)| a.len_utf8())
        .sum();
    Edit::replace(
        Span::of(prefix, prefix + old.len() - suffix).shifted(start),
        &new[..new.len() - suffix],
    )
}

/// A statement on one line, but for the line breaks in its strings and comments.
fn joined(statement: &ast::Statement) -> String {
    let mut line = String::new();
    let mut previous: Option<Token> = None;
    for token in statement
        .tokens()
        .filter(|token| token.kind() != K::Whitespace || !token.raw().is_ascii())
    {
        let needs_space = previous.is_some_and(|previous| match (previous.kind(), token.kind()) {
            (K::LeftParen, K::Comment) | (K::Comment, K::Comma | K::RightParen | K::Semicolon) => {
                false
            }
            (K::Comment, _) | (_, K::Comment) | (K::Keyword, K::Keyword | K::Slash) => true,
            _ => false,
        });
        line.push_str(if needs_space { " " } else { "" });
        line.push_str(token.raw());
        previous = Some(token);
    }
    line
}

/// The comments and line breaks between two statements, with at most one blank line in a row.
fn between(pieces: &[(K, &str)], at_start: bool, ending: &str) -> String {
    let mut new = String::new();
    let mut has_broken = at_start;
    for (index, &(kind, text)) in pieces.iter().enumerate() {
        let breaks = line_breaks(text);
        let is_first = at_start && new.trim_start_matches('\u{FEFF}').is_empty();
        if kind != K::Whitespace || !text.is_ascii() || text.contains(['\0', '\u{1A}']) {
            new.push_str(text);
            has_broken |= kind == K::Whitespace && text.is_ascii();
        } else if !breaks.is_empty() {
            new.push_str(if is_first { "" } else { &breaks });
            has_broken = true;
        } else if !is_first && (has_broken || index + 1 < pieces.len()) {
            new.push(' ');
        }
    }
    if !has_broken {
        new.push_str(ending);
    }
    new
}

/// The first two line breaks of some white space, as they are written.
fn line_breaks(space: &str) -> String {
    let mark = if space.contains('\n') { '\n' } else { '\r' };
    space
        .replace([' ', '\t'], "")
        .split_inclusive(mark)
        .filter(|line| line.ends_with(mark))
        .take(2)
        .collect()
}

fn without_blank_last_line(mut tail: String) -> String {
    let content = tail
        .trim_end_matches(|character: char| {
            character <= ' ' && !matches!(character, '\0' | '\u{1A}')
        })
        .len();
    let breaks = line_breaks(&tail[content..]);
    let mark = if breaks.contains('\n') { '\n' } else { '\r' };
    tail.truncate(content);
    tail + breaks.split_inclusive(mark).next().unwrap_or("")
}
