//! The parser's output: the events of one statement, and views that walk them without allocating.

use std::borrow::Cow;

use crate::lexer;
use crate::{Id, Marker, Span, SyntaxError, SyntaxKind, string};

/// A node or a significant token, in preorder. Punctuation and trivia lie between events.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Event {
    pub kind: SyntaxKind,
    /// Whether it has line breaks inside that the parser had to leave out.
    pub wrapped: bool,
    pub span: Span,
    /// How many events follow inside this node.
    pub descendants: u32,
}

/// All that the parser found in one statement. [`Statement`] says what the fields mean.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Parse {
    pub kind: SyntaxKind,
    pub span: Span,
    /// The statement with the trivia before it.
    pub extent: Span,
    pub events: Vec<Event>,
    pub errors: Vec<SyntaxError>,
    pub comments: Vec<Span>,
    pub print_directives: Vec<Span>,
    pub broken: bool,
}

impl Default for Parse {
    fn default() -> Parse {
        let span = Span::default();
        Parse {
            kind: SyntaxKind::Tail,
            span,
            extent: span,
            events: vec![],
            errors: vec![],
            comments: vec![],
            print_directives: vec![],
            broken: false,
        }
    }
}

/// One parsed statement. Its spans are relative to the text that the parser was given.
#[derive(Clone, Copy)]
pub struct Statement<'a> {
    pub(crate) text: &'a str,
    pub(crate) parse: &'a Parse,
}

impl<'a> Statement<'a> {
    /// `Instance`, `HeaderEntity`, `Marker` and so on.
    pub fn kind(self) -> SyntaxKind {
        self.parse.kind
    }

    /// From the first token to the `;`.
    pub fn span(self) -> Span {
        self.parse.span
    }

    /// The statement with the white space and comments before it.
    pub fn extent(self) -> Span {
        self.parse.extent
    }

    /// The text of one of the statement's spans.
    pub fn text(self, span: Span) -> &'a str {
        self.text.get(span.range()).unwrap_or("")
    }

    /// The mistakes in the statement and in the trivia before it.
    pub fn errors(self) -> &'a [SyntaxError] {
        &self.parse.errors
    }

    /// The comments before and inside the statement.
    pub fn comments(self) -> &'a [Span] {
        &self.parse.comments
    }

    /// Each `\N\` and `\F\` between tokens, before and inside the statement.
    pub fn print_directives(self) -> &'a [Span] {
        &self.parse.print_directives
    }

    /// Whether an error leaves in doubt which parameter is which.
    pub fn is_broken(self) -> bool {
        self.parse.broken
    }

    /// The nodes and significant tokens directly inside.
    #[inline]
    pub fn children(self) -> Values<'a> {
        Values {
            text: self.text,
            events: &self.parse.events,
        }
    }

    /// The `#12` or `@12` that the statement defines.
    #[inline]
    pub fn name(self) -> Option<Value<'a>> {
        let first = self.children().next()?;
        match first.kind() {
            SyntaxKind::InstanceName | SyntaxKind::ValueName => Some(first),
            _ => None,
        }
    }

    /// The `#12` that the statement defines.
    #[inline]
    pub fn id(self) -> Option<Id> {
        self.name()?.id()
    }

    /// The record or the complex record of an instance or header entity.
    #[inline]
    pub fn body(self) -> Option<Value<'a>> {
        self.children()
            .find(|child| matches!(child.kind(), SyntaxKind::Record | SyntaxKind::Complex))
    }

    /// The one record of a simple instance, or each of a complex one.
    pub fn records(self) -> impl Iterator<Item = Value<'a>> + Clone {
        let values = match self.body() {
            Some(body) if body.kind() == SyntaxKind::Complex => body.items(),
            Some(body) => Values {
                text: self.text,
                events: body.events,
            },
            None => Values::EMPTY,
        };
        values.filter(|value| value.kind() == SyntaxKind::Record)
    }

    /// Every node and significant token but the statement's own name, in order.
    pub fn descendants(self) -> impl Iterator<Item = Value<'a>> {
        let events = &self.parse.events[..];
        let first = if self.name().is_some() { 1 } else { 0 };
        (first..events.len()).map(move |index| Value::first(self.text, &events[index..]))
    }

    /// Which marker the statement is, if it is one.
    pub fn marker(self) -> Option<Marker> {
        if self.kind() != SyntaxKind::Marker {
            return None;
        }

        let keyword = self.children().next()?;
        Marker::from_keyword(&keyword.text())
    }
}

/// A token or node of a [`Statement`].
#[derive(Clone, Copy)]
pub struct Value<'a> {
    text: &'a str,
    /// The value's own event and those inside it; never empty.
    events: &'a [Event],
}

impl<'a> Value<'a> {
    /// The value whose event is the first of `events`.
    #[inline]
    fn first(text: &'a str, events: &'a [Event]) -> Value<'a> {
        Value {
            text,
            events: &events[..=events[0].descendants as usize],
        }
    }

    /// The kind of token or node.
    #[inline]
    pub fn kind(self) -> SyntaxKind {
        self.events[0].kind
    }

    /// Where it is, relative to the text that the parser was given.
    #[inline]
    pub fn span(self) -> Span {
        self.events[0].span
    }

    /// The text as written.
    #[inline]
    pub fn raw(self) -> &'a str {
        self.text.get(self.span().range()).unwrap_or("")
    }

    /// A token's text without the line breaks that a writer may have put inside it, and a binary's
    /// without its print directives.
    #[inline]
    pub fn text(self) -> Cow<'a, str> {
        if self.kind() == SyntaxKind::Binary {
            bare_binary(self.raw())
        } else if self.events[0].wrapped {
            unwrapped(self.raw())
        } else {
            Cow::Borrowed(self.raw())
        }
    }

    /// The elements of a list, or the records of a complex instance.
    #[inline]
    pub fn items(self) -> Values<'a> {
        Values {
            text: self.text,
            events: &self.events[1..],
        }
    }

    /// A record's name; any other value is its own.
    #[inline]
    pub fn keyword(self) -> Value<'a> {
        if self.kind() != SyntaxKind::Record {
            return self;
        }
        self.items().next().unwrap_or(self)
    }

    /// The parenthesised list of a record.
    #[inline]
    pub fn list(self) -> Option<Value<'a>> {
        if self.kind() != SyntaxKind::Record {
            return None;
        }
        self.items().nth(1)
    }

    /// The parameters of a record.
    #[inline]
    pub fn parameters(self) -> Values<'a> {
        self.list().map_or(Values::EMPTY, Value::items)
    }

    /// This value and all inside it, in order.
    pub fn descendants(self) -> impl Iterator<Item = Value<'a>> {
        (0..self.events.len()).map(move |index| Value::first(self.text, &self.events[index..]))
    }

    /// The number of an instance name such as `#12`.
    #[inline]
    pub fn id(self) -> Option<Id> {
        if self.kind() != SyntaxKind::InstanceName {
            return None;
        }
        Id::parse(self.raw())
    }

    /// The decoded text of a string, well-formed or broken.
    pub fn string(self) -> Option<Cow<'a, str>> {
        if !self.kind().is_string() {
            return None;
        }
        Some(string::decode(self.raw()))
    }

    /// An enumeration value without its points, in the case it was written in.
    #[inline]
    pub fn enumeration(self) -> Option<Cow<'a, str>> {
        if self.kind() != SyntaxKind::Enumeration {
            return None;
        }

        Some(match self.text() {
            Cow::Borrowed(text) => Cow::Borrowed(text.trim_matches('.')),
            Cow::Owned(text) => Cow::Owned(text.trim_matches('.').to_owned()),
        })
    }

    /// The value of a real or an integer.
    pub fn number(self) -> Option<f64> {
        match self.kind() {
            SyntaxKind::Integer | SyntaxKind::Real => self.text().parse().ok(),
            _ => None,
        }
    }
}

/// `text` without its line breaks.
pub(crate) fn unwrapped(text: &str) -> Cow<'_, str> {
    if text.bytes().any(|byte| byte < b' ') {
        Cow::Owned(text.replace(is_line_break, ""))
    } else {
        Cow::Borrowed(text)
    }
}

/// A binary, or a part of one, without its line breaks and print directives.
pub(crate) fn bare_binary(text: &str) -> Cow<'_, str> {
    let joined = unwrapped(text);
    if !joined.contains('\\') {
        return joined;
    }

    // Each directive has two backslashes, so every other piece is the letter of one.
    Cow::Owned(joined.split('\\').step_by(2).collect())
}

/// Line breaks, and the other control characters that mean as little.
pub(crate) fn is_line_break(character: char) -> bool {
    u8::try_from(character).is_ok_and(lexer::is_line_break)
}

/// Sibling values.
#[derive(Clone)]
pub struct Values<'a> {
    text: &'a str,
    events: &'a [Event],
}

impl Values<'_> {
    const EMPTY: Self = Values {
        text: "",
        events: &[],
    };
}

impl<'a> Iterator for Values<'a> {
    type Item = Value<'a>;

    #[inline]
    fn next(&mut self) -> Option<Value<'a>> {
        let event_count = 1 + self.events.first()?.descendants as usize;
        let (events, rest) = self.events.split_at_checked(event_count)?;
        self.events = rest;

        Some(Value {
            text: self.text,
            events,
        })
    }
}

/// A statement that owns its text.
pub struct OwnedStatement {
    /// Where its extent starts in the document.
    pub base: u32,
    pub(crate) text: String,
    pub(crate) parse: Parse,
}

impl OwnedStatement {
    /// The statement, with spans relative to `base`.
    pub fn get(&self) -> Statement<'_> {
        Statement {
            text: &self.text,
            parse: &self.parse,
        }
    }
}
