//! The command line, through the real binary.

#[cfg(target_os = "linux")]
mod attributes;
mod categories;
mod check;
mod directives;
mod encodings;
mod explain;
mod formats;
mod help;
#[cfg(target_os = "linux")]
mod limits;
mod rewriting;
mod sandbox;
mod schemas;
mod settings;
mod signatures;
#[cfg(target_os = "linux")]
mod terminal;
mod tree;
