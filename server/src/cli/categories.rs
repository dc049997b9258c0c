//! `part21 categories`.

mod csv;
mod json;
mod mermaid;
mod tree;

use std::path::Path;

use part21_analysis::Snapshot;
use part21_syntax::Cancel;

use super::arguments::{Categories, TreeFormat};
use super::console::{Failures, print, printable};
use super::parallel;
use super::project::Project;
use super::single_file::{self, Unread};
use super::status::Status;

/// Prints the categories and products of each file.
pub(super) fn run(arguments: &Categories) -> Status {
    let format = arguments.format;
    match &arguments.paths[..] {
        [path] if !path.is_dir() => single_file::print_from(path, &arguments.schemas, |snapshot| {
            render_alone(format, path, snapshot)
        }),
        _ => print_several(arguments),
    }
}

fn render_alone(format: TreeFormat, path: &Path, snapshot: &Snapshot) -> String {
    match format {
        TreeFormat::Tree => tree::render(snapshot),
        TreeFormat::Json => json::render(snapshot, None) + "\n",
        TreeFormat::Csv => csv::heading() + &csv::rows(path, snapshot),
        TreeFormat::Mermaid => format!("{}{}", mermaid::HEADING, mermaid::render(snapshot, "")),
    }
}

/// What goes before, between and after the parts of several files.
fn frame(format: TreeFormat) -> [String; 3] {
    match format {
        TreeFormat::Tree => ["", "\n", ""].map(str::to_owned),
        TreeFormat::Json => ["[", ",", "]\n"].map(str::to_owned),
        TreeFormat::Csv => [csv::heading(), String::new(), String::new()],
        TreeFormat::Mermaid => [mermaid::HEADING, "", ""].map(str::to_owned),
    }
}

fn render_part(format: TreeFormat, path: &Path, snapshot: &Snapshot) -> String {
    match format {
        TreeFormat::Tree => {
            let name = printable(&path.display().to_string());
            format!("{name}:\n{}", tree::render(snapshot))
        }
        TreeFormat::Json => json::render(snapshot, Some(path)),
        TreeFormat::Csv => csv::rows(path, snapshot),
        TreeFormat::Mermaid => mermaid::subgraph(path, snapshot),
    }
}

/// A file that cannot be read is named on standard error, and the others are still printed.
fn print_several(arguments: &Categories) -> Status {
    let mut failures = Failures::default();
    let mut project = Project::new(&arguments.schemas);
    let inputs = project.inputs(&arguments.paths, &mut failures);
    if project.has_failed() {
        return Status::Failed;
    }

    let [start, between, end] = frame(arguments.format);
    let mut status = print(start);
    let mut separator = "";
    parallel::process(
        &inputs,
        |input, progress: &Cancel| -> Result<String, Unread> {
            let snapshot = single_file::open(input, progress)?;
            Ok(render_part(arguments.format, &input.path, &snapshot))
        },
        |input, part| {
            let reported = match part {
                Ok(part) => {
                    let printed = print(format!("{separator}{part}"));
                    separator = &between;
                    printed
                }
                Err(unread) => unread.report(&input.path),
            };
            status = status.max(reported);
        },
    );

    failures.append(project.finish());
    status.max(print(end)).max(failures.status())
}
