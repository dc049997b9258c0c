//! `part21 tree`.

mod csv;
mod files;
mod json;
mod mermaid;
mod text;

use part21_syntax::Cancel;

use super::arguments::{StructureFormat, Tree};
use super::console::{fail, print};
use super::project::Project;
use super::single_file;
use super::status::Status;
use crate::source::{Address, is_stdin};
use files::Contents;

/// Prints what a file holds: its schema, exporter and units, and its product structure.
pub(super) fn run(arguments: &Tree) -> Status {
    if arguments.follow {
        return follow(arguments);
    }
    single_file::print_from(&arguments.file, &arguments.schemas, |snapshot| {
        let contents = Contents::of(&Address::of_file(&arguments.file), snapshot);
        render(&contents, arguments.format)
    })
}

fn follow(arguments: &Tree) -> Status {
    let path = &arguments.file;
    if is_stdin(path) {
        return fail("--follow looks for files beside the first, so it cannot take standard input");
    }

    let mut project = Project::new(&arguments.schemas);
    let input = project.input(path.clone());
    if project.has_failed() {
        return Status::Failed;
    }
    let first = match single_file::open(&input, &Cancel::default()) {
        Ok(snapshot) => *snapshot,
        Err(unread) => return unread.report(path),
    };

    let (contents, status) = Contents::followed(Address::of_file(path), first, &mut project);
    let printed = print(render(&contents, arguments.format));
    status.max(printed).max(project.finish().status())
}

fn render(contents: &Contents, format: StructureFormat) -> String {
    match format {
        StructureFormat::Tree => text::render(contents),
        StructureFormat::Json => json::render(contents),
        StructureFormat::Csv => csv::render(&contents.tree),
        StructureFormat::Mermaid => mermaid::render(&contents.tree),
    }
}
