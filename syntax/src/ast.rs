//! Typed views of the rowan tree. Each knows where its block starts, so all spans are the document's.

use std::borrow::Cow;

use rowan::{TextRange, TextSize};

use crate::statement::unwrapped;
use crate::{Id, Marker, Span, SyntaxElement, SyntaxKind as K, SyntaxNode, SyntaxToken, string};

fn span(range: TextRange, base: u32) -> Span {
    Span::new(range.start().into(), range.end().into()).shifted(base)
}

macro_rules! nodes {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub struct $name {
            node: SyntaxNode,
            base: u32,
        }

        impl $name {
            pub(crate) fn new(node: SyntaxNode, base: u32) -> $name {
                $name { node, base }
            }

            /// The untyped node, whose ranges are relative to its block.
            pub fn syntax(&self) -> &SyntaxNode {
                &self.node
            }

            pub fn span(&self) -> Span {
                span(self.node.text_range(), self.base)
            }

            /// Every token inside, trivia included.
            pub fn tokens(&self) -> impl Iterator<Item = Token> + use<> {
                let base = self.base;
                self.node.descendants_with_tokens().filter_map(move |child| Some(Token { token: child.into_token()?, base }))
            }

            /// The tokens directly inside, trivia included.
            pub fn own_tokens(&self) -> impl Iterator<Item = Token> + use<> {
                let base = self.base;
                self.node.children_with_tokens().filter_map(move |child| Some(Token { token: child.into_token()?, base }))
            }
        }
    )*};
}

nodes! {
    /// The statements of one block and the trivia between them.
    Root,
    /// An instance, header entity, marker, anchor or any other statement, up to its `;`.
    Statement,
    /// `(A(...)B(...))`
    Complex,
    /// `NAME(...)`: an entity's record or a typed parameter.
    Record,
    /// `(...)`: a record's parameters or an aggregate's elements.
    List,
}

fn child(node: &SyntaxNode, kind: K) -> Option<SyntaxNode> {
    node.children().find(|child| child.kind() == kind)
}

impl Root {
    pub fn statements(&self) -> impl Iterator<Item = Statement> + use<> {
        let base = self.base;
        self.node
            .children()
            .map(move |node| Statement::new(node, base))
    }

    /// The tokens that overlap `within`, trivia included.
    pub fn tokens_in(&self, within: Span) -> impl Iterator<Item = Token> + use<> {
        let base = self.base;
        let overlaps = move |element: &SyntaxElement| {
            let span = span(element.text_range(), base);
            span.start < within.end && within.start < span.end
        };
        let elements = self
            .node
            .children_with_tokens()
            .filter(overlaps)
            .flat_map(|child| {
                let inside = child.as_node().map(SyntaxNode::descendants_with_tokens);
                std::iter::once(child).chain(inside.into_iter().flatten())
            });
        elements.filter(overlaps).filter_map(move |element| {
            Some(Token {
                token: element.into_token()?,
                base,
            })
        })
    }

    /// The tokens on either side of `offset`.
    pub fn tokens_at(&self, offset: u32) -> impl Iterator<Item = Token> + use<> {
        let Span { start, end } = self.span();
        let bytes = [offset.wrapping_sub(1), offset]
            .into_iter()
            .filter(move |at| (start..end).contains(at));
        let node = self.node.clone();
        bytes.filter_map(move |at| {
            let range = TextRange::at(TextSize::new(at - start), TextSize::new(1));
            Some(Token {
                token: node.covering_element(range).into_token()?,
                base: start,
            })
        })
    }
}

impl Statement {
    /// `Instance`, `HeaderEntity`, `Marker` and so on.
    pub fn kind(&self) -> K {
        self.node.kind()
    }

    /// The `#12`, `@12` or `<anchor>` that the statement defines.
    pub fn name(&self) -> Option<Token> {
        let defines = matches!(
            self.kind(),
            K::Instance | K::ScopeStart | K::ExternalReference | K::Anchor
        );
        self.own_tokens().next().filter(|_| defines)
    }

    pub fn id(&self) -> Option<Id> {
        self.name()?.id()
    }

    pub fn marker(&self) -> Option<Marker> {
        Marker::from_keyword(
            &self
                .own_tokens()
                .next()
                .filter(|_| self.kind() == K::Marker)?
                .text(),
        )
    }

    pub fn complex(&self) -> Option<Complex> {
        Some(Complex::new(child(&self.node, K::Complex)?, self.base))
    }

    /// The one record of a simple instance or header entity, or each of a complex instance.
    pub fn records(&self) -> impl Iterator<Item = Record> + use<> {
        let base = self.base;
        let parent = child(&self.node, K::Complex).unwrap_or_else(|| self.node.clone());
        parent
            .children()
            .filter(|node| node.kind() == K::Record)
            .map(move |node| Record::new(node, base))
    }

    /// The list of `DATA(...)` or of an anchor.
    pub fn list(&self) -> Option<List> {
        Some(List::new(child(&self.node, K::List)?, self.base))
    }

    /// The `<uri>` that an external reference or anchor stands for.
    pub fn resource(&self) -> Option<Token> {
        self.own_tokens()
            .skip(1)
            .find(|token| token.kind() == K::Resource)
    }

    /// Whether it ends with its `;`.
    pub fn is_terminated(&self) -> bool {
        self.kind() == K::ScopeStart
            || self
                .node
                .last_child_or_token()
                .is_some_and(|last| last.kind() == K::Semicolon)
    }
}

impl Record {
    pub fn keyword(&self) -> Option<Token> {
        self.own_tokens().next()
    }

    /// The name in upper case.
    pub fn name(&self) -> String {
        self.keyword()
            .map(|keyword| keyword.text().to_ascii_uppercase())
            .unwrap_or_default()
    }

    pub fn list(&self) -> Option<List> {
        Some(List::new(child(&self.node, K::List)?, self.base))
    }

    pub fn parameters(&self) -> impl Iterator<Item = Parameter> + use<> {
        self.list().into_iter().flat_map(|list| list.items())
    }

    /// Whether it is a typed parameter, not an entity's record.
    pub fn is_typed_parameter(&self) -> bool {
        self.node
            .parent()
            .is_some_and(|parent| parent.kind() == K::List)
    }
}

impl List {
    pub fn items(&self) -> impl Iterator<Item = Parameter> + use<> {
        let base = self.base;
        self.node
            .children_with_tokens()
            .filter_map(move |element| Parameter::cast(element, base))
    }

    /// The record whose parameters these are; `None` for an aggregate.
    pub fn record(&self) -> Option<Record> {
        self.node
            .parent()
            .filter(|parent| parent.kind() == K::Record)
            .map(|node| Record::new(node, self.base))
    }

    pub fn is_closed(&self) -> bool {
        self.node
            .last_child_or_token()
            .is_some_and(|last| last.kind() == K::RightParen)
    }

    /// Whether a cursor at `offset` is between the parentheses; a list that is not closed has no end.
    pub fn encloses(&self, offset: u32) -> bool {
        self.span().start < offset && (offset < self.span().end || !self.is_closed())
    }

    /// How many of the list's own commas come before a cursor.
    pub fn index_at(&self, offset: u32) -> usize {
        self.own_tokens()
            .take_while(|token| token.span().end <= offset)
            .filter(|token| token.kind() == K::Comma)
            .count()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Parameter {
    /// A reference, number, string, enumeration value, `$` or `*`, well-formed or broken.
    Scalar(Token),
    List(List),
    Typed(Record),
    /// The place, just after a delimiter, of one that is left out.
    Missing(u32),
}

impl Parameter {
    fn cast(element: SyntaxElement, base: u32) -> Option<Parameter> {
        match element {
            SyntaxElement::Token(token) => token
                .kind()
                .is_scalar()
                .then_some(Parameter::Scalar(Token { token, base })),
            SyntaxElement::Node(node) => match node.kind() {
                K::List => Some(Parameter::List(List::new(node, base))),
                K::Record => Some(Parameter::Typed(Record::new(node, base))),
                _ => Some(Parameter::Missing(span(node.text_range(), base).start)),
            },
        }
    }

    pub fn span(&self) -> Span {
        match self {
            Parameter::Scalar(token) => token.span(),
            Parameter::List(list) => list.span(),
            Parameter::Typed(record) => record.span(),
            Parameter::Missing(offset) => Span::empty(*offset),
        }
    }

    pub fn token(&self) -> Option<&Token> {
        match self {
            Parameter::Scalar(token) => Some(token),
            _ => None,
        }
    }

    pub fn list(&self) -> Option<&List> {
        match self {
            Parameter::List(list) => Some(list),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    token: SyntaxToken,
    base: u32,
}

impl Token {
    pub fn kind(&self) -> K {
        self.token.kind()
    }

    pub fn span(&self) -> Span {
        span(self.token.text_range(), self.base)
    }

    /// The text as written.
    pub fn raw(&self) -> &str {
        self.token.text()
    }

    /// The text without line breaks.
    pub fn text(&self) -> Cow<'_, str> {
        unwrapped(self.raw())
    }

    pub fn id(&self) -> Option<Id> {
        (self.kind() == K::InstanceName)
            .then(|| Id::parse(self.raw()))
            .flatten()
    }

    /// The decoded text of a string, well-formed or broken.
    pub fn string(&self) -> Option<Cow<'_, str>> {
        self.kind().is_string().then(|| string::decode(self.raw()))
    }

    /// `None` for the trivia between statements.
    pub fn statement(&self) -> Option<Statement> {
        let is_statement =
            |node: &SyntaxNode| node.parent().is_some_and(|parent| parent.kind() == K::Root);
        self.token
            .parent_ancestors()
            .find(is_statement)
            .map(|node| Statement::new(node, self.base))
    }

    /// The record that this keyword names.
    pub fn named_record(&self) -> Option<Record> {
        let record = self
            .token
            .parent()
            .filter(|parent| parent.kind() == K::Record && self.kind() == K::Keyword)?;
        Some(Record::new(record, self.base))
    }

    /// Whether this is the name that its statement defines.
    pub fn is_definition(&self) -> bool {
        self.statement()
            .and_then(|statement| statement.name())
            .as_ref()
            == Some(self)
    }

    /// The spans of the nodes around the token, from the inside out, up to its statement.
    pub fn enclosing_spans(&self) -> impl Iterator<Item = Span> + use<> {
        let base = self.base;
        self.token
            .parent_ancestors()
            .filter(|node| node.kind() != K::Root)
            .map(move |node| span(node.text_range(), base))
    }
}
