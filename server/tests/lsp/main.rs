//! Drives the real `part21 lsp` over standard input and output.

mod actions;
mod capabilities;
mod client;
mod damage;
mod document;
mod editors;
mod every_offset;
mod examples;
mod features;
mod folding;
mod large;
mod lifecycle;
mod line_endings;
mod malformed;
mod meanings;
mod messages;
mod products;
mod random;
mod restructuring;
mod rules;
mod settings;
mod sync;
mod tokens;
mod type_hierarchy;
mod uris;
mod whole_file_checks;
