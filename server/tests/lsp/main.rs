//! Drives the real `part21 lsp` over standard input and output.

mod actions;
mod capabilities;
mod client;
mod compressed;
mod damage;
mod document;
mod editors;
mod every_offset;
mod examples;
mod extract;
mod features;
mod fetch;
mod folding;
mod large;
mod lifecycle;
mod line_endings;
mod malformed;
mod meanings;
mod messages;
#[path = "../mirror/mod.rs"]
mod mirror;
mod modules;
mod other_files;
mod products;
mod random;
mod restructuring;
mod rules;
mod settings;
mod short_names;
mod sync;
mod tokens;
mod type_hierarchy;
mod uris;
mod whole_file_checks;
mod workspace;
