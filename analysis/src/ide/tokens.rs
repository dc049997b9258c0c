//! Semantic tokens.

use part21_syntax::ast::Token;
use part21_syntax::{Span, SyntaxKind};

use crate::snapshot::Snapshot;

/// What a token is, for its colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SemanticKind {
    /// A section keyword, or a word that names no record.
    Keyword,
    /// The name of an entity.
    Entity,
    /// The name of a type around a value.
    Type,
    /// An id or a constant where it is used.
    Reference,
    /// An id or an anchor where it is defined.
    Definition,
    /// `.MILLI.`, `.T.`
    Enumeration,
    /// An integer, a real or a binary value.
    Number,
    /// A string, a resource or a signature.
    String,
    /// `/* … */`
    Comment,
    /// `$` and `*`
    Placeholder,
}

/// A token to be coloured.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SemanticToken {
    /// It may cross lines.
    pub span: Span,
    /// What it is.
    pub kind: SemanticKind,
}

const MAX_TOKENS: usize = 50_000;

/// The tokens in `span` that have a colour, in file order.
pub fn semantic_tokens(snapshot: &Snapshot, span: Span) -> Vec<SemanticToken> {
    let document = &snapshot.db.document;

    let mut tokens = Vec::new();
    for placed in document.blocks_in(span) {
        for token in document.block_tree(placed).tokens_in(span) {
            if let Some(kind) = classify(&token) {
                let span = token.span();
                tokens.push(SemanticToken { span, kind });
            }
            if tokens.len() == MAX_TOKENS {
                return tokens;
            }
        }
    }
    tokens
}

fn classify(token: &Token) -> Option<SemanticKind> {
    let kind = match token.kind() {
        SyntaxKind::Keyword => match token.named_record() {
            Some(record) if record.is_typed_parameter() => SemanticKind::Type,
            Some(_) => SemanticKind::Entity,
            None => SemanticKind::Keyword,
        },
        SyntaxKind::InstanceName | SyntaxKind::ValueName | SyntaxKind::Resource
            if token.is_definition() =>
        {
            SemanticKind::Definition
        }
        SyntaxKind::InstanceName | SyntaxKind::ValueName | SyntaxKind::Constant => {
            SemanticKind::Reference
        }
        SyntaxKind::Enumeration => SemanticKind::Enumeration,
        SyntaxKind::Integer | SyntaxKind::Real | SyntaxKind::Binary => SemanticKind::Number,
        SyntaxKind::String
        | SyntaxKind::BrokenString
        | SyntaxKind::Resource
        | SyntaxKind::Base64 => SemanticKind::String,
        SyntaxKind::Comment => SemanticKind::Comment,
        SyntaxKind::Unset | SyntaxKind::Derived => SemanticKind::Placeholder,
        _ => return None,
    };
    Some(kind)
}
