//! A lossless, error-tolerant, incremental parser for ISO 10303-21 (STEP) files, editions 1 to 3.
//!
//! This crate knows no entity name and no schema. Parsing never fails and loses no byte.
//!
//! # Reading a text once
//!
//! The [`Parser`] gives one [`Statement`] at a time, and builds no tree.
//!
//! ```
//! use part21_syntax::{ErrorKind, Parser};
//!
//! let text = "#1=PRODUCT_CATEGORY('part',$);\n#2=PRODUCT_CATEGORY('tool' $);";
//! let mut names = Vec::new();
//! let mut errors = Vec::new();
//!
//! Parser::for_each(text, |statement| {
//!     for record in statement.records() {
//!         let name = record.parameters().next().and_then(|first| first.string());
//!         names.push(name.unwrap_or_default().into_owned());
//!     }
//!     errors.extend(statement.errors().iter().map(|error| error.kind));
//! });
//!
//! assert_eq!(names, ["part", "tool"]);
//! assert_eq!(errors, [ErrorKind::MissingComma]);
//! ```
//!
//! # Keeping a text that changes
//!
//! A [`Document`] is a [`Buffer`] cut into blocks of statements, of which [`Document::edited`]
//! parses only the changed ones again. An [`Extract`] keeps facts about each block. A block's rowan
//! tree, seen through [`ast`], is built when someone asks.
//!
//! ```
//! use part21_syntax::{Document, Id};
//!
//! let document = Document::parse("#1=A();\n#2=B(#1);");
//! let token = document.token_at(14).unwrap();
//!
//! assert_eq!(token.id(), Some(Id(1)));
//! assert_eq!(token.statement().unwrap().id(), Some(Id(2)));
//! ```
//!
//! # Words
//!
//! - *Trivia* is white space, print directives and comments.
//! - A statement's *extent* is its text with the trivia before it. Extents cover the whole text.
//! - The *reach* of a statement or block is how far the parser looked to read it. An edit past
//!   that cannot change it.
//! - A statement is *broken* if an error leaves in doubt which parameter is which.

#![warn(missing_docs)]

pub mod ast;
mod block;
mod buffer;
mod cancel;
mod change;
mod document;
mod error;
mod id;
mod kind;
mod lexer;
mod parser;
mod span;
mod statement;
pub mod string;
mod tree;

pub use block::{Block, Extract};
pub use buffer::{Buffer, Position, Unit};
pub use cancel::Cancel;
pub use change::Changes;
/// The earlier name of [`BlockSlot`].
pub use document::BlockSlot as Slot;
pub use document::{BLOCK_SIZE, BlockSlot, Document, Placed, Replaced};
pub use error::{ErrorKind, SyntaxError};
pub use id::Id;
pub use kind::{Marker, Part21, SyntaxElement, SyntaxKind, SyntaxNode, SyntaxToken};
pub use parser::{Parser, is_unfinished};
pub use span::{Edit, Span};
pub use statement::{OwnedStatement, Statement, Value, Values};

/// The longest text, in bytes. Offsets are 32-bit, with room to add two.
pub const MAX_LEN: usize = 2_000_000_000;

/// The deepest nesting of parentheses.
pub const MAX_DEPTH: u16 = 128;
