//! `part21 tree`.

mod csv;
mod json;
mod mermaid;
mod text;

use super::arguments::{StructureFormat, Tree};
use super::single_file;
use super::status::Status;

/// Prints what one file holds: its schema, exporter and units, and its product structure.
pub(super) fn run(arguments: &Tree) -> Status {
    single_file::print_from(
        &arguments.file,
        &arguments.schemas,
        |snapshot| match arguments.format {
            StructureFormat::Tree => text::render(snapshot),
            StructureFormat::Json => json::render(snapshot),
            StructureFormat::Csv => csv::render(snapshot.product_tree()),
            StructureFormat::Mermaid => mermaid::render(snapshot.product_tree()),
        },
    )
}
