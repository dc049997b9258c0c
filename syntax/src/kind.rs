//! The kinds of token and node.

/// Declares [`SyntaxKind`] together with the list that turns rowan's numbers back into kinds.
macro_rules! kinds {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        /// The kind of a token or node.
        ///
        /// They come in this order, which the methods rely on: trivia, punctuation, the keyword,
        /// scalars, other tokens, and nodes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u8)]
        pub enum SyntaxKind {
            $($(#[$doc])* $name,)*
        }

        const ALL_KINDS: &[SyntaxKind] = &[$(SyntaxKind::$name,)*];
    };
}

kinds! {
    /// Spaces, line breaks and other control characters; or one print directive, `\N\` or `\F\`.
    Whitespace,
    /// `/* ... */`
    Comment,
    /// `(`
    LeftParen,
    /// `)`
    RightParen,
    /// `,`
    Comma,
    /// `;`
    Semicolon,
    /// `=`
    Equals,
    /// `{`
    LeftBrace,
    /// `}`
    RightBrace,
    /// `:`
    Colon,
    /// `/`
    Slash,
    /// An entity, type or section name, `!USER` or `&SCOPE`.
    Keyword,
    /// `#12`
    InstanceName,
    /// `@12`
    ValueName,
    /// `#NAME` or `@NAME`
    Constant,
    /// `-12`
    Integer,
    /// `1.5E-3`
    Real,
    /// `'text'`
    String,
    /// `.NAME.`
    Enumeration,
    /// `"0FF"`
    Binary,
    /// `<uri>`
    Resource,
    /// `$`
    Unset,
    /// `*`
    Derived,
    /// A string whose apostrophes are missing or wrong.
    BrokenString,
    /// A parameter that is misspelt or half typed: `2e-06`, `.NAM`, `#`.
    BrokenValue,
    /// The Base64 text of a signature.
    Base64,
    /// Text that fits nowhere.
    Junk,
    /// The end of the text; never in a tree.
    End,
    /// The empty node where a parameter is left out.
    Missing,
    /// `(...)`: the parameters of a record, or an aggregate.
    List,
    /// `NAME(...)`: an entity's record or a typed parameter.
    Record,
    /// `(A(...)B(...))`
    Complex,
    /// `{name:item}` after an anchor.
    Tag,
    /// `/#1,#2/` after `ENDSCOPE`.
    Exports,
    /// `#1=...;`
    Instance,
    /// `FILE_NAME(...);`
    HeaderEntity,
    /// `HEADER;`, `DATA(...);`, `ENDSEC;` and the like: see [`Marker`].
    Marker,
    /// `<name>=item;`
    Anchor,
    /// `#1=<uri>;` or `@1=<uri>;`
    ExternalReference,
    /// `SIGNATURE ... ENDSEC;`
    Signature,
    /// `#1=&SCOPE`. The instances of the scope follow as statements of their own.
    ScopeStart,
    /// `ENDSCOPE /exports/ RECORD(...);`
    ScopeEnd,
    /// A statement of no known form.
    Unknown,
    /// The white space and comments after the last statement; it has no node.
    Tail,
    /// The root of a block's tree, and of the whole file's.
    Root,
}

impl SyntaxKind {
    /// Whether it is white space or a comment.
    pub fn is_trivia(self) -> bool {
        matches!(self, SyntaxKind::Whitespace | SyntaxKind::Comment)
    }

    pub(crate) fn is_punctuation(self) -> bool {
        (SyntaxKind::LeftParen..=SyntaxKind::Slash).contains(&self)
    }

    /// Whether it is a kind of token, not of node.
    pub fn is_token(self) -> bool {
        self <= SyntaxKind::End
    }

    /// Whether a token of this kind is a whole parameter.
    pub fn is_scalar(self) -> bool {
        (SyntaxKind::InstanceName..=SyntaxKind::BrokenValue).contains(&self)
    }

    /// Whether it is a string, well-formed or broken.
    pub fn is_string(self) -> bool {
        matches!(self, SyntaxKind::String | SyntaxKind::BrokenString)
    }
}

/// The keywords that open and close the file and its sections.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Marker {
    /// `ISO-10303-21`
    Start,
    /// `HEADER`
    Header,
    /// `ANCHOR`
    Anchor,
    /// `REFERENCE`
    Reference,
    /// `DATA`
    Data,
    /// `ENDSEC`
    EndSection,
    /// `END-ISO-10303-21`
    End,
}

impl Marker {
    const ALL: [Marker; 7] = [
        Marker::Start,
        Marker::Header,
        Marker::Anchor,
        Marker::Reference,
        Marker::Data,
        Marker::EndSection,
        Marker::End,
    ];

    /// How it is written, without the `;`.
    pub fn keyword(self) -> &'static str {
        match self {
            Marker::Start => "ISO-10303-21",
            Marker::Header => "HEADER",
            Marker::Anchor => "ANCHOR",
            Marker::Reference => "REFERENCE",
            Marker::Data => "DATA",
            Marker::EndSection => "ENDSEC",
            Marker::End => "END-ISO-10303-21",
        }
    }

    /// The marker that is written so, in any case.
    pub fn from_keyword(keyword: &str) -> Option<Marker> {
        Marker::ALL
            .into_iter()
            .find(|marker| marker.keyword().eq_ignore_ascii_case(keyword))
    }
}

/// The rowan language of Part 21 trees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Part21 {}

impl rowan::Language for Part21 {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        ALL_KINDS
            .get(usize::from(raw.0))
            .copied()
            .unwrap_or(SyntaxKind::Junk)
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        rowan::SyntaxKind(kind as u16)
    }
}

/// An untyped node of a Part 21 tree.
pub type SyntaxNode = rowan::SyntaxNode<Part21>;
/// An untyped token of a Part 21 tree.
pub type SyntaxToken = rowan::SyntaxToken<Part21>;
/// An untyped node or token.
pub type SyntaxElement = rowan::SyntaxElement<Part21>;
