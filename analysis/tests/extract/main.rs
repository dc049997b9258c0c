//! Cutting products and instances out of a file, and anonymizing them.

mod anonymize;
mod buildings;
mod corpus;
mod find;
mod fixture;
mod free_text;
mod lone;
mod products;
#[path = "../rules_fixture/mod.rs"]
mod rules_fixture;
mod text;
