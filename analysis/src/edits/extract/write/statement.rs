//! Copies one statement, with new ids, shorter lists and, if asked, other text.

use std::fmt::Write;

use part21_syntax::{Id, Span, Statement, SyntaxKind, Value};
use rustc_hash::FxHashMap;

use crate::base::code::Code;
use crate::db::ids_in_text;
use crate::dialect::directive::{Directive, directives};
use crate::edits::extract::anonymize::{Anonymizer, Policy};
use crate::edits::extract::graph::{Node, parameters};
use crate::edits::extract::selection::Selection;
use crate::edits::extract::ties::Supertype;

pub(super) struct Writer<'a> {
    selection: &'a Selection<'a>,
    /// That of the original.
    text: &'a str,
    line_ending: &'static str,
    anonymizer: Option<Anonymizer<'a>>,
    /// The highest id that has been given out.
    pub last_id: u64,
    /// The new numbers of `@` values, and of ids that the original does not define. No instance has
    /// one of these, so an undefined id stays so.
    other_numbers: FxHashMap<(SyntaxKind, Id), u64>,
    out: String,
    /// How far the statement in hand has been copied.
    cursor: u32,
}

impl<'a> Writer<'a> {
    pub fn new(
        selection: &'a Selection<'a>,
        text: &'a str,
        anonymizer: Option<Anonymizer<'a>>,
    ) -> Writer<'a> {
        Writer {
            selection,
            text,
            line_ending: selection.index.snapshot.buffer().line_ending(),
            anonymizer,
            last_id: selection.nodes.len() as u64,
            other_numbers: FxHashMap::default(),
            out: String::new(),
            cursor: 0,
        }
    }

    pub fn is_anonymizing(&self) -> bool {
        self.anonymizer.is_some()
    }

    /// All that has been written since the last call.
    pub fn take(&mut self) -> String {
        std::mem::take(&mut self.out)
    }

    pub fn line(&mut self, line: &str) {
        self.out.push_str(line);
        self.out.push_str(self.line_ending);
    }

    /// Whether a statement that has been written refers to this `@` value.
    pub fn has_used(&self, name: Value<'_>) -> bool {
        Id::parse(name.raw()).is_some_and(|id| self.other_numbers.contains_key(&(name.kind(), id)))
    }

    /// Whether it is known which of an instance's text is an id, and which a string.
    pub fn can_write(&self, statement: Statement<'_>) -> bool {
        !statement.is_broken() && statement.body().is_some()
    }

    /// Writes a marker, a header entity, an anchor or a reference.
    pub fn frame_statement(&mut self, statement: Statement<'_>) {
        self.begin(statement);

        for child in statement.children() {
            // `DATA('name',('SCHEMA'))`: the schema is no secret, and readers need it.
            if statement.kind() == SyntaxKind::Marker {
                if let Some(name) = child.items().next() {
                    self.value(statement, name, Policy::SECTION);
                }
            } else {
                self.value(statement, child, Policy::FRAME);
            }
        }
        self.end(statement);
    }

    pub fn instance(&mut self, node: Node, statement: Statement<'_>) {
        let Some(body) = statement.body() else {
            return;
        };
        self.begin(statement);

        // A scope only hides ids from the rest of the file, so its instances can do without it.
        if let Some(name) = statement.name() {
            self.value(statement, name, Policy::FRAME);
        } else if let Some(id) = self.selection.id_of(node) {
            let _ = write!(self.out, "{id}=");
            self.cursor = body.span().start;
        }

        let supertype = self.supertype(node);
        if let Some(supertype) = supertype {
            self.replace(statement, body.keyword().span(), supertype.entity);
        }

        let row = self.anonymizer.as_mut().map(|it| it.row(node, statement));
        for (field, parameter) in parameters(statement) {
            if supertype.is_some_and(|supertype| field >= supertype.field) {
                self.out.push(')');
                self.cursor = body.span().end;
                break;
            }

            let policy = match (&self.anonymizer, row) {
                (Some(anonymizer), Some(row)) => anonymizer.policy(row, field),
                _ => Policy::FRAME,
            };
            self.value(statement, parameter, policy);
            if supertype.is_some() {
                self.copy_to(statement, parameter.span().end);
            }
        }
        self.end(statement);
    }

    /// What an instance must be written as, since all that one of its attributes had is left out.
    fn supertype(&self, node: Node) -> Option<Supertype> {
        let graph = &self.selection.index.graph;
        let supertype = graph.class(node).supertype?;

        let edges = graph.edges(node).iter();
        let mut targets = edges.filter(|it| it.field == supertype.field).peekable();
        targets.peek()?;
        if targets.any(|edge| self.selection.id_of(edge.node()).is_some()) {
            return None;
        }
        Some(supertype)
    }

    /// The parser limits how deep values nest, and so how deep this recurses.
    fn value(&mut self, statement: Statement<'_>, value: Value<'_>, policy: Policy) {
        match value.kind() {
            SyntaxKind::InstanceName | SyntaxKind::ValueName => self.name(statement, value),
            SyntaxKind::List => self.list(statement, value, policy),
            SyntaxKind::Record => {
                let policy = policy.in_type(&value.keyword().text());
                for parameter in value.parameters() {
                    self.value(statement, parameter, policy);
                }
            }
            SyntaxKind::Tag => {
                for item in value.items() {
                    self.value(statement, item, policy);
                }
            }
            _ => {
                let anonymizer = self.anonymizer.as_mut();
                if let Some(new) = anonymizer.and_then(|it| it.replacement(value, policy)) {
                    self.replace(statement, value.span(), &new);
                }
            }
        }
    }

    fn name(&mut self, statement: Statement<'_>, name: Value<'_>) {
        self.replace(statement, name.span(), "");
        if self.is_left_out(name) {
            return self.out.push('$');
        }

        let kept = name.id().and_then(|id| self.selection.new_id(id));
        let number = match kept {
            Some(id) => id.0,
            None => self.other_number(name),
        };
        let sign = match name.kind() {
            SyntaxKind::ValueName => '@',
            _ => '#',
        };
        let _ = write!(self.out, "{sign}{number}");
    }

    fn other_number(&mut self, name: Value<'_>) -> u64 {
        let id = Id::parse(name.raw()).unwrap_or(Id(u64::MAX));
        let number = self.other_numbers.entry((name.kind(), id));
        *number.or_insert_with(|| {
            self.last_id += 1;
            self.last_id
        })
    }

    fn is_left_out(&self, value: Value<'_>) -> bool {
        let graph = &self.selection.index.graph;
        let node = value.id().and_then(|id| graph.node(id));
        node.is_some_and(|node| self.selection.id_of(node).is_none())
    }

    fn list(&mut self, statement: Statement<'_>, list: Value<'_>, policy: Policy) {
        let mut has_member = false;
        let mut previous_end = list.span().start + 1;
        let mut is_cut = false;

        for item in list.items() {
            if self.is_left_out(item) {
                // A member goes with the comma before it, and the first with the one after it.
                self.copy_to(statement, previous_end);
                self.cursor = item.span().end;
                is_cut = true;
            } else {
                if is_cut && !has_member {
                    self.cursor = item.span().start;
                }
                self.value(statement, item, policy);
                has_member = true;
            }
            previous_end = item.span().end;
        }
    }

    fn replace(&mut self, statement: Statement<'_>, span: Span, new: &str) {
        self.copy_to(statement, span.start);
        self.out.push_str(new);
        self.cursor = span.end;
    }

    /// Copies the original from the cursor on, without the comments that must go.
    fn copy_to(&mut self, statement: Statement<'_>, end: u32) {
        let comments = statement.comments();
        let first = comments.partition_point(|comment| comment.start < self.cursor);

        for &comment in comments[first..].iter().take_while(|it| it.end <= end) {
            if !self.keeps(statement.text(comment)) {
                let before = Span::new(self.cursor, comment.start);
                self.out.push_str(statement.text(before));
                self.cursor = comment.end;
            }
        }

        if self.cursor < end {
            let rest = Span::new(self.cursor, end);
            self.out.push_str(statement.text(rest));
            self.cursor = end;
        }
    }

    /// Directives are written anew, and an id in a comment would now mean another instance.
    fn keeps(&self, comment: &str) -> bool {
        !self.is_anonymizing()
            && !comment.contains("part21:")
            && ids_in_text(comment).next().is_none()
    }

    /// Writes what stands before a statement, and puts the cursor at its start.
    fn begin(&mut self, statement: Statement<'_>) {
        let (extent, span) = (statement.extent(), statement.span());
        self.cursor = span.start;
        if statement.comments().is_empty() {
            return;
        }

        let trailing = self.comment_after(extent.start);
        for &comment in statement.comments() {
            let is_own = comment.end <= span.start && Some(comment) != trailing;
            if is_own && self.keeps(statement.text(comment)) {
                self.line(statement.text(comment));
            }
        }
        self.waivers(statement);
    }

    /// What was expected of the original may not hold for a part of it, so it is only allowed.
    pub fn waivers(&mut self, statement: Statement<'_>) {
        for (directive, _) in directives(statement) {
            if let Directive::Allow(name) | Directive::Expect(name) = directive
                && (Code::from_name(name).is_some() || Code::is_rule_name(name))
            {
                self.line(&format!("/* part21: allow({name}) */"));
            }
        }
    }

    fn end(&mut self, statement: Statement<'_>) {
        let span = statement.span();
        self.copy_to(statement, span.end);
        if !statement.text(span).ends_with(';') {
            self.out.push(';');
        }

        if let Some(comment) = self.comment_after(statement.extent().end)
            && self.keeps(&self.text[comment.range()])
        {
            self.out.push(' ');
            self.out.push_str(&self.text[comment.range()]);
        }
        self.out.push_str(self.line_ending);
    }

    /// The comment that follows the end of a statement on the same line, and so is about that one.
    fn comment_after(&self, end: u32) -> Option<Span> {
        let rest = self.text[end as usize..].trim_start_matches([' ', '\t']);
        if end == 0 {
            return None;
        }

        let inside = rest.strip_prefix("/*")?;
        let start = self.text.len() - rest.len();
        Some(Span::of(start, start + inside.find("*/")? + "/**/".len()))
    }
}
