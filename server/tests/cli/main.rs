//! The command line, through the real binary.

#[cfg(target_os = "linux")]
mod attributes;
mod cases;
mod categories;
mod causes;
mod check;
mod compressed;
mod diff;
mod directives;
mod encodings;
mod explain;
mod extract;
mod fetch;
mod folding;
mod follow;
mod formats;
mod help;
#[cfg(target_os = "linux")]
mod limits;
#[path = "../mirror/mod.rs"]
mod mirror;
mod named_files;
mod rewriting;
mod sandbox;
mod schemas;
mod settings;
mod signatures;
#[cfg(target_os = "linux")]
mod terminal;
mod tree;
