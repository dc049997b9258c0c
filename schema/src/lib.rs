//! EXPRESS (ISO 10303-11) compiler and the declaration tables of common STEP and IFC schemas.
//!
//! [`compile`] turns the text of an `.exp` file into [`Schema`]s that keep their rules as a syntax
//! tree. [`Builtin`] loads the same declarations, without rules, from tables in the binary.
//! [`Published`] has those and the schemas that became known later.
//! This crate knows nothing of Part 21 text.
//!
//! ```
//! let schemas = part21_schema::compile(
//!     "SCHEMA shop;
//!      ENTITY item; name : STRING; END_ENTITY;
//!      ENTITY kit SUBTYPE OF (item); parts : SET [1:?] OF item; END_ENTITY;
//!      END_SCHEMA;",
//! )?;
//! let shop = &schemas[0];
//!
//! // The parameters of `#1=KIT('tools',(#2,#3));`, inherited ones first.
//! let kit = shop.entity_id("KIT").unwrap();
//! let parameters: Vec<String> = shop
//!     .slots(kit)
//!     .iter()
//!     .map(|slot| format!("{} : {}", slot.name, shop.describe(&slot.ty)))
//!     .collect();
//!
//! assert_eq!(parameters, ["name : STRING", "parts : SET [1:?] OF ITEM"]);
//! # Ok::<(), part21_schema::Error>(())
//! ```
//!
//! # Words
//!
//! - An *explicit* attribute takes a parameter in an instance. *Derived* and *inverse* ones are
//!   computed. A [`Member`] is any of the three.
//! - A [`Slot`] is one position in the parameter list of an instance.
//! - The *parts* of an instance are all its entities, supertypes included.
//! - A *long form* is a schema that takes nothing from others. A *short form* does, and [`link`]
//!   compiles it with the *modules* that it needs.

#![warn(missing_docs)]

pub mod ast;
mod builtin;
mod combination;
mod constant;
mod declarations;
mod dependent;
mod errata;
mod error;
mod interner;
mod lexer;
mod location;
mod modules;
mod offer;
mod parser;
mod published;
mod render;
mod resolve;
mod schema;
mod select;
mod short_names;
mod slots;
mod syntax;
mod table;

pub use builtin::{Builtin, header_schema};
pub use combination::CombinationError;
pub use constant::Constant;
pub use declarations::{
    Aggregate, AggregateKind, Attribute, AttributeId, Derived, Entity, EntityId, Inverse, Member,
    Redeclaration, SubtypeConstraint, Type, TypeBody, TypeDecl, TypeId, Unique, Width,
};
pub use dependent::DependentType;
pub use error::Error;
pub use interner::{Name, Names};
pub use lexer::schema_names;
pub use location::Location;
pub use modules::{
    Import, LinkError, Module, Outline, SPARE_MODULES, check_syntax, link, outlines,
};
pub use offer::Offer;
pub use published::Published;
pub use render::Rendering;
pub use resolve::compile;
pub use schema::Schema;
pub use select::SelectMembers;
pub use slots::Slot;
pub use syntax::{Item, Syntax};
pub use table::{TABLE_SOURCES, TableSource};

/// How deep expressions, statements, types and chains of defined types may nest.
pub const MAX_NESTING: usize = 100;
/// The most entities, and the most types, in one schema.
pub const MAX_DECLARATIONS: usize = 65_000;
/// The most supertypes, direct or not, of one entity.
pub const MAX_ANCESTORS: usize = 500;
