//! Typed views of the rowan tree.
//!
//! Each knows where its block starts, its `base`, so all spans and offsets are the document's.

use std::borrow::Cow;

use rowan::{TextRange, TextSize};

use crate::statement::{bare_binary, unwrapped};
use crate::{Id, Marker, Span, SyntaxElement, SyntaxKind as K, SyntaxNode, SyntaxToken, string};

fn span(range: TextRange, base: u32) -> Span {
    Span::new(range.start().into(), range.end().into()).shifted(base)
}

/// Declares a type for each kind of node, with the methods that all of them have.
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

            /// Where it is in the document.
            pub fn span(&self) -> Span {
                span(self.node.text_range(), self.base)
            }

            /// Every token inside, trivia included.
            pub fn tokens(&self) -> impl Iterator<Item = Token> + use<> {
                let base = self.base;
                let elements = self.node.descendants_with_tokens();
                elements.filter_map(move |element| Token::cast(element, base))
            }

            /// The tokens directly inside, trivia included.
            pub fn own_tokens(&self) -> impl Iterator<Item = Token> + use<> {
                let base = self.base;
                let elements = self.node.children_with_tokens();
                elements.filter_map(move |element| Token::cast(element, base))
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

fn parent(node: &SyntaxNode, kind: K) -> Option<SyntaxNode> {
    node.parent().filter(|parent| parent.kind() == kind)
}

fn ends_with(node: &SyntaxNode, kind: K) -> bool {
    node.last_child_or_token()
        .is_some_and(|last| last.kind() == kind)
}

impl Root {
    /// The statements, in order.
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

        // Statements that lie elsewhere are dropped before anything inside them is visited.
        self.node
            .children_with_tokens()
            .filter(overlaps)
            .flat_map(with_descendants)
            .filter(overlaps)
            .filter_map(move |element| Token::cast(element, base))
    }

    /// The tokens on either side of `offset`.
    pub fn tokens_at(&self, offset: u32) -> impl Iterator<Item = Token> + use<> {
        let before = offset.checked_sub(1).and_then(|at| self.token_of_byte(at));
        let after = self.token_of_byte(offset);
        before.into_iter().chain(after)
    }

    fn token_of_byte(&self, offset: u32) -> Option<Token> {
        let Span { start, end } = self.span();
        if !(start..end).contains(&offset) {
            return None;
        }

        let byte = TextRange::at(TextSize::new(offset - start), TextSize::new(1));
        Token::cast(self.node.covering_element(byte), self.base)
    }
}

fn with_descendants(element: SyntaxElement) -> impl Iterator<Item = SyntaxElement> {
    let inside = element.as_node().map(SyntaxNode::descendants_with_tokens);
    std::iter::once(element).chain(inside.into_iter().flatten())
}

impl Statement {
    /// `Instance`, `HeaderEntity`, `Marker` and so on.
    pub fn kind(&self) -> K {
        self.node.kind()
    }

    /// The `#12`, `@12` or `<anchor>` that the statement defines.
    pub fn name(&self) -> Option<Token> {
        match self.kind() {
            K::Instance | K::ScopeStart | K::ExternalReference | K::Anchor => {
                self.own_tokens().next()
            }
            _ => None,
        }
    }

    /// The number of the `#12` that the statement defines.
    pub fn id(&self) -> Option<Id> {
        self.name()?.id()
    }

    /// Which marker the statement is, if it is one.
    pub fn marker(&self) -> Option<Marker> {
        if self.kind() != K::Marker {
            return None;
        }

        let keyword = self.own_tokens().next()?;
        Marker::from_keyword(&keyword.text())
    }

    /// The body of a complex instance.
    pub fn complex(&self) -> Option<Complex> {
        Some(Complex::new(child(&self.node, K::Complex)?, self.base))
    }

    /// The one record of a simple instance or header entity, or each of a complex instance.
    pub fn records(&self) -> impl Iterator<Item = Record> + use<> {
        let base = self.base;
        let holder = child(&self.node, K::Complex).unwrap_or_else(|| self.node.clone());
        holder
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
        self.kind() == K::ScopeStart || ends_with(&self.node, K::Semicolon)
    }
}

impl Record {
    /// The name as written.
    pub fn keyword(&self) -> Option<Token> {
        self.own_tokens().next()
    }

    /// The name in upper case.
    pub fn name(&self) -> String {
        self.keyword()
            .map(|keyword| keyword.text().to_ascii_uppercase())
            .unwrap_or_default()
    }

    /// The parameters with their parentheses; `None` if the `(` is missing.
    pub fn list(&self) -> Option<List> {
        Some(List::new(child(&self.node, K::List)?, self.base))
    }

    /// The parameters, in order.
    pub fn parameters(&self) -> impl Iterator<Item = Parameter> + use<> {
        self.list().into_iter().flat_map(|list| list.items())
    }

    /// Whether it is a typed parameter, not an entity's record.
    pub fn is_typed_parameter(&self) -> bool {
        parent(&self.node, K::List).is_some()
    }
}

impl List {
    /// The parameters or elements, in order.
    pub fn items(&self) -> impl Iterator<Item = Parameter> + use<> {
        let base = self.base;
        // Telling the commas by their kind alone saves making a token for each.
        self.node
            .children_with_tokens()
            .by_kind(|kind| kind.is_scalar() || !kind.is_token())
            .filter_map(move |element| Parameter::cast(element, base))
    }

    /// The record whose parameters these are; `None` for an aggregate.
    pub fn record(&self) -> Option<Record> {
        Some(Record::new(parent(&self.node, K::Record)?, self.base))
    }

    /// Whether it ends with its `)`.
    pub fn is_closed(&self) -> bool {
        ends_with(&self.node, K::RightParen)
    }

    /// Whether a cursor is between the parentheses. A list that is not closed has no end.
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

/// A parameter of a record, or an element of an aggregate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Parameter {
    /// A reference, number, string, enumeration value, `$` or `*`, well-formed or broken.
    Scalar(Token),
    /// An aggregate.
    List(List),
    /// `NAME(value)`
    Typed(Record),
    /// The place, just after a delimiter, of one that is left out.
    Missing(u32),
}

impl Parameter {
    fn cast(element: SyntaxElement, base: u32) -> Option<Parameter> {
        match element {
            SyntaxElement::Token(token) if token.kind().is_scalar() => {
                Some(Parameter::Scalar(Token { token, base }))
            }
            SyntaxElement::Token(_) => None,
            SyntaxElement::Node(node) => match node.kind() {
                K::List => Some(Parameter::List(List::new(node, base))),
                K::Record => Some(Parameter::Typed(Record::new(node, base))),
                _ => Some(Parameter::Missing(span(node.text_range(), base).start)),
            },
        }
    }

    /// Where it is in the document.
    pub fn span(&self) -> Span {
        match self {
            Parameter::Scalar(token) => token.span(),
            Parameter::List(list) => list.span(),
            Parameter::Typed(record) => record.span(),
            Parameter::Missing(offset) => Span::empty(*offset),
        }
    }

    /// The token of a scalar.
    pub fn token(&self) -> Option<&Token> {
        match self {
            Parameter::Scalar(token) => Some(token),
            _ => None,
        }
    }

    /// The list of an aggregate.
    pub fn list(&self) -> Option<&List> {
        match self {
            Parameter::List(list) => Some(list),
            _ => None,
        }
    }
}

/// A token, which may be punctuation or trivia.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    token: SyntaxToken,
    base: u32,
}

impl Token {
    fn cast(element: SyntaxElement, base: u32) -> Option<Token> {
        let token = element.into_token()?;
        Some(Token { token, base })
    }

    /// The kind of token.
    pub fn kind(&self) -> K {
        self.token.kind()
    }

    /// Where it is in the document.
    pub fn span(&self) -> Span {
        span(self.token.text_range(), self.base)
    }

    /// The text as written.
    pub fn raw(&self) -> &str {
        self.token.text()
    }

    /// The text without line breaks, and a binary's without print directives.
    pub fn text(&self) -> Cow<'_, str> {
        if self.kind() == K::Binary {
            return bare_binary(self.raw());
        }
        unwrapped(self.raw())
    }

    /// The number of an instance name such as `#12`.
    pub fn id(&self) -> Option<Id> {
        if self.kind() != K::InstanceName {
            return None;
        }
        Id::parse(self.raw())
    }

    /// The decoded text of a string, well-formed or broken.
    pub fn string(&self) -> Option<Cow<'_, str>> {
        if !self.kind().is_string() {
            return None;
        }
        Some(string::decode(self.raw()))
    }

    /// The statement that holds the token; `None` for the trivia between statements.
    pub fn statement(&self) -> Option<Statement> {
        let mut ancestors = self.token.parent_ancestors();
        let node = ancestors.find(|node| parent(node, K::Root).is_some())?;
        Some(Statement::new(node, self.base))
    }

    /// The record that this keyword names.
    pub fn named_record(&self) -> Option<Record> {
        let node = self.token.parent()?;
        if self.kind() != K::Keyword || node.kind() != K::Record {
            return None;
        }
        Some(Record::new(node, self.base))
    }

    /// Whether this is the name that its statement defines.
    pub fn is_definition(&self) -> bool {
        let Some(statement) = self.statement() else {
            return false;
        };
        statement.name().as_ref() == Some(self)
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
