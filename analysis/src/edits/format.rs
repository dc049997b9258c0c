//! The formatter. It changes white space only: one statement to a line, with no spaces inside.
//!
//! Long lines are not wrapped, since many tools read a Part 21 file a line at a time.

mod plain;

use std::cell::OnceCell;

use part21_syntax::ast;
use part21_syntax::{
    Edit, ErrorKind, Placed, Span, Statement, SyntaxElement, SyntaxKind as K, SyntaxToken, string,
};
use rayon::prelude::*;

use crate::facts::Facts;
use crate::snapshot::Snapshot;

/// NUL and Ctrl-Z count as white space, but some systems end a file with them, so they stay.
const FILE_END_MARKS: [char; 2] = ['\0', '\u{1A}'];

/// Two line breaks in a row make one blank line.
const MAX_LINE_BREAKS: usize = 2;

/// Whether the statement has a syntax error, as opposed to a warning.
pub(super) fn has_error(statement: Statement<'_>) -> bool {
    use ErrorKind::*;
    statement.errors().iter().any(|error| {
        !matches!(
            error.kind,
            ByteOrderMark
                | LowerCaseName
                | LowerCaseExponent
                | LowerCaseHex
                | LoneBackslash
                | MalformedDirective
                | NonAscii
                | ZeroId
        )
    })
}

/// The edits that format the statements that meet `span`: at most one for each, and one for the gap
/// before it. There are none in a file with a merge conflict.
pub fn format(snapshot: &Snapshot, span: Span) -> Vec<Edit> {
    let ending = snapshot.buffer().line_ending();
    blocks_to_format(snapshot, span)
        .par_iter()
        .flat_map_iter(|placed| format_block(snapshot, placed, span, ending))
        .collect()
}

/// Whether [`format()`] has no edit for the whole file.
pub fn is_formatted(snapshot: &Snapshot) -> bool {
    let all = Span::new(0, snapshot.buffer().len());
    let ending = snapshot.buffer().line_ending();
    let blocks = blocks_to_format(snapshot, all).par_iter();
    blocks.all(|placed| format_block(snapshot, placed, all, ending).is_empty())
}

/// The whole text after the edits of [`format()`], in far less memory than these take together.
pub fn formatted(snapshot: &Snapshot) -> String {
    let buffer = snapshot.buffer();
    let all = Span::new(0, buffer.len());
    let ending = buffer.line_ending();
    let blocks = blocks_to_format(snapshot, all);
    if blocks.is_empty() {
        return buffer.text().into_owned();
    }

    let texts = blocks.par_iter().map(|placed| {
        let mut edits = format_block(snapshot, placed, all, ending);
        for Edit { span, .. } in &mut edits {
            *span = Span::new(span.start - placed.start, span.end - placed.start);
        }
        Edit::apply_all(&buffer.slice(placed.span()), &edits)
    });
    texts.collect()
}

fn blocks_to_format(snapshot: &Snapshot, span: Span) -> &[Placed<Facts>] {
    if !snapshot.is_part21() || snapshot.has_merge_conflict() {
        return &[];
    }
    snapshot.db.document.blocks_in(span)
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

fn format_block(
    snapshot: &Snapshot,
    placed: &Placed<Facts>,
    selection: Span,
    ending: &str,
) -> Vec<Edit> {
    let document = &snapshot.db.document;
    let text = snapshot.buffer().slice(placed.span());
    let mut block = Block {
        text: &text,
        start: placed.start,
        selection,
        ending,
        edits: Vec::new(),
    };

    // The parser's statements know the errors and the tree knows the tokens, so both are walked.
    let tree = OnceCell::new();
    let tree = || tree.get_or_init(|| Tree::of(&document.block_tree(placed)));

    let mut follows_error = follows_error(snapshot, placed.start);
    let mut index = 0;
    document.for_each_statement(placed, |statement| {
        let is_faulty = has_error(statement);
        if !is_faulty && block.is_selected(statement) {
            let is_plain = plain::is_plain(statement);

            // Line breaks guide the recovery from an error, so the gaps on both sides of one stay.
            if !follows_error && is_plain {
                block.format_blank_gap_before(statement);
            } else if !follows_error {
                block.format_gap_before(statement, &tree().pieces_before(statement));
            }

            let ends_file = placed.start + statement.span().end == snapshot.buffer().len();
            if is_plain {
                block.format_line(statement, &plain::joined(statement), ends_file);
            } else if !matches!(statement.kind(), K::Tail | K::Signature)
                && let Some(node) = tree().statements.get(index)
            {
                block.format_line(statement, &joined(node), ends_file);
            }
        }
        follows_error = is_faulty;
        index += 1;
    });
    block.edits
}

/// What is directly in the root of a block's tree.
struct Tree {
    statements: Vec<ast::Statement>,
    trivia: Vec<SyntaxToken>,
}

impl Tree {
    fn of(root: &ast::Root) -> Tree {
        let children = root.syntax().children_with_tokens();
        Tree {
            statements: root.statements().collect(),
            trivia: children.filter_map(SyntaxElement::into_token).collect(),
        }
    }

    /// The comments and white space before a statement.
    fn pieces_before(&self, statement: Statement<'_>) -> Vec<(K, &str)> {
        let [first, end] = [statement.extent().start, statement.span().start].map(|offset| {
            let trivia = &self.trivia;
            trivia.partition_point(|token| u32::from(token.text_range().end()) <= offset)
        });
        let tokens = self.trivia[first..end].iter();
        tokens.map(|token| (token.kind(), token.text())).collect()
    }
}

fn follows_error(snapshot: &Snapshot, offset: u32) -> bool {
    let Some(before) = offset.checked_sub(1) else {
        return false;
    };
    let previous = snapshot.db.document.read_statement(before);
    previous.is_some_and(|previous| has_error(previous.get()))
}

/// A block that is being formatted. The spans of its statements are relative to `start`.
struct Block<'a> {
    text: &'a str,
    start: u32,
    selection: Span,
    ending: &'a str,
    edits: Vec<Edit>,
}

impl Block<'_> {
    fn is_selected(&self, statement: Statement<'_>) -> bool {
        let (span, selection) = (statement.span().shifted(self.start), self.selection);
        (span.start < selection.end && selection.start < span.end)
            || (statement.kind() == K::Tail && selection.end >= span.end)
            || (selection.is_empty() && span.touches(selection.start))
    }

    fn format_line(&mut self, statement: Statement<'_>, line: &str, ends_file: bool) {
        if ends_file {
            self.replace(statement.span(), &[line, self.ending].concat());
        } else {
            self.replace(statement.span(), line);
        }
    }

    fn format_blank_gap_before(&mut self, statement: Statement<'_>) {
        let gap = Span::new(statement.extent().start, statement.span().start);
        let starts_file = self.start + gap.start == 0;

        match statement.text(gap) {
            "\n" | "\r\n" if !starts_file => {}
            "" => self.format_gap_before(statement, &[]),
            blanks => self.format_gap_before(statement, &[(K::Whitespace, blanks)]),
        }
    }

    /// `pieces` are the comments and white space of the gap.
    fn format_gap_before(&mut self, statement: Statement<'_>, pieces: &[(K, &str)]) {
        let gap = Span::new(statement.extent().start, statement.span().start);
        let gap_start = self.start + gap.start;

        // Above the selection, only the indentation of its first line is touched.
        if gap_start < self.selection.start {
            self.replace(gap, unindented(&self.text[gap.range()]));
            return;
        }

        let mut tidy = tidy_gap(pieces, gap_start == 0, self.ending);
        if statement.kind() == K::Tail {
            tidy = without_blank_last_line(&tidy);
        }
        self.replace(gap, &tidy);
    }

    fn replace(&mut self, span: Span, new: &str) {
        let old = &self.text[span.range()];
        if old == new {
            return;
        }

        // An editor's stand-in for bytes that it could not decode must not be written back.
        let edit = narrowed(old, self.start + span.start, new);
        if !edit.text.contains(string::is_undecoded) {
            self.edits.push(edit);
        }
    }
}

fn unindented(gap: &str) -> &str {
    let trimmed = gap.trim_end_matches([' ', '\t']);
    if trimmed.ends_with(['\n', '\r']) {
        trimmed
    } else {
        gap
    }
}

/// The edit from `old` at `start` to `new`, without what they begin and end with alike.
fn narrowed(old: &str, start: u32, new: &str) -> Edit {
    let prefix = shared_length(old.chars(), new.chars());
    let (old, new) = (&old[prefix..], &new[prefix..]);
    let suffix = shared_length(old.chars().rev(), new.chars().rev());

    let span = Span::of(prefix, prefix + old.len() - suffix);
    Edit::replace(span.shifted(start), &new[..new.len() - suffix])
}

/// How many bytes are alike, up to the first line break: an edit that starts or ends inside a
/// CR LF has no position in an editor.
fn shared_length(old: impl Iterator<Item = char>, new: impl Iterator<Item = char>) -> usize {
    old.zip(new)
        .take_while(|(a, b)| a == b && !matches!(a, '\r' | '\n'))
        .map(|(shared, _)| shared.len_utf8())
        .sum()
}

/// A statement on one line, but for the line breaks inside its tokens.
fn joined(statement: &ast::Statement) -> String {
    let mut line = String::new();
    let mut previous = None;
    for token in statement.tokens() {
        let kind = token.kind();
        if is_blank(kind, token.raw()) {
            continue;
        }

        if previous.is_some_and(|previous| needs_space(previous, kind)) {
            line.push(' ');
        }
        line.push_str(token.raw());
        previous = Some(kind);
    }
    line
}

/// To the parser, print directives and the spaces from outside ASCII are white space too.
fn is_blank(kind: K, text: &str) -> bool {
    kind == K::Whitespace && text.bytes().all(|byte| byte <= b' ')
}

fn needs_space(left: K, right: K) -> bool {
    match (left, right) {
        (K::LeftParen, K::Comment) => false,
        (K::Comment, K::Comma | K::RightParen | K::Semicolon) => false,
        (K::Comment, _) | (_, K::Comment) => true,
        (K::Keyword, K::Keyword | K::Slash) => true,
        _ => false,
    }
}

/// The comments and line breaks between two statements, with at most one blank line in a row.
fn tidy_gap(pieces: &[(K, &str)], starts_file: bool, ending: &str) -> String {
    let mut gap = String::new();
    let mut has_new_line = starts_file;
    for (index, &(kind, text)) in pieces.iter().enumerate() {
        let is_space = is_blank(kind, text);
        if !is_space || text.contains(FILE_END_MARKS) {
            gap.push_str(text);
            has_new_line |= is_space;
            continue;
        }
        if starts_file && gap.trim_start_matches('\u{FEFF}').is_empty() {
            continue;
        }

        let breaks = line_breaks(text, MAX_LINE_BREAKS);
        if !breaks.is_empty() {
            gap.push_str(&breaks);
            has_new_line = true;
        } else if has_new_line || index + 1 < pieces.len() {
            gap.push(' ');
        }
    }

    if !has_new_line {
        gap.push_str(ending);
    }
    gap
}

/// The first `count` line breaks of some white space, as they are written.
fn line_breaks(space: &str, count: usize) -> String {
    let mark = if space.contains('\n') { '\n' } else { '\r' };
    space
        .replace([' ', '\t'], "")
        .split_inclusive(mark)
        .filter(|line| line.ends_with(mark))
        .take(count)
        .collect()
}

fn without_blank_last_line(tail: &str) -> String {
    let content = tail.trim_end_matches(|it: char| it <= ' ' && !FILE_END_MARKS.contains(&it));
    content.to_owned() + &line_breaks(&tail[content.len()..], 1)
}
