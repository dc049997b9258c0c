//! `part21 categories`.

mod json;
mod mermaid;
mod tree;

use part21_analysis::categories::TreeLimits;

use super::arguments::{Categories, TreeFormat};
use super::single_file;
use super::status::Status;

/// Prints the categories and products of one file.
pub(super) fn run(arguments: &Categories) -> Status {
    single_file::print_from(
        &arguments.file,
        &arguments.schemas,
        |snapshot| match arguments.format {
            TreeFormat::Tree => tree::render(&snapshot.category_tree(TreeLimits::NONE)),
            TreeFormat::Json => json::render(snapshot),
            TreeFormat::Mermaid => mermaid::render(snapshot.category_graph()),
        },
    )
}
