//! The kinds of token and node.

macro_rules! kinds {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u8)]
        pub enum SyntaxKind { $($(#[$doc])* $name,)* }
        const ALL: &[SyntaxKind] = &[$(SyntaxKind::$name,)*];
    };
}

kinds! {
    Whitespace,
    Comment,
    LeftParen,
    RightParen,
    Comma,
    Semicolon,
    Equals,
    LeftBrace,
    RightBrace,
    Colon,
    Slash,
    /// An entity, type or section name, `!USER` or `&SCOPE`.
    Keyword,
    /// `#12`
    InstanceName,
    /// `@12`
    ValueName,
    /// `#NAME` or `@NAME`
    Constant,
    Integer,
    Real,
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
    pub fn is_trivia(self) -> bool {
        matches!(self, SyntaxKind::Whitespace | SyntaxKind::Comment)
    }

    pub fn is_token(self) -> bool {
        self <= SyntaxKind::End
    }

    /// Whether a token of this kind is a whole parameter.
    pub fn is_scalar(self) -> bool {
        (SyntaxKind::InstanceName..=SyntaxKind::BrokenValue).contains(&self)
    }

    pub fn is_string(self) -> bool {
        matches!(self, SyntaxKind::String | SyntaxKind::BrokenString)
    }
}

/// The keywords that open and close the file and its sections.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Marker {
    Start,
    Header,
    Anchor,
    Reference,
    Data,
    EndSection,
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
        ALL.get(usize::from(raw.0))
            .copied()
            .unwrap_or(SyntaxKind::Junk)
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        rowan::SyntaxKind(kind as u16)
    }
}

pub type SyntaxNode = rowan::SyntaxNode<Part21>;
pub type SyntaxToken = rowan::SyntaxToken<Part21>;
pub type SyntaxElement = rowan::SyntaxElement<Part21>;
