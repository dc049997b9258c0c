//! `part21 categories`.

mod json;
mod mermaid;
mod tree;

use part21_analysis::categories::TreeLimits;
use part21_syntax::Cancel;

use super::arguments::{Categories, TreeFormat};
use super::console::{fail, note, print};
use super::inputs::Opened;
use super::project::Project;
use super::status::Status;
use crate::source::Purpose;

/// Prints the categories and products of one file.
pub(super) fn run(arguments: &Categories) -> Status {
    let mut project = Project::new(&arguments.schemas);
    let input = project.input(arguments.file.clone());
    if project.has_failed() {
        return Status::Failed;
    }

    let name = input.path.display();
    let snapshot = match input.open(Purpose::Read, &Cancel::default()) {
        Ok(Opened::Part21(snapshot, _)) => snapshot,
        Ok(Opened::Refused(finding)) => {
            note("error", &format!("{name}: {}", finding.message));
            return Status::Findings;
        }
        Err(error) => return fail(&format!("cannot read {name}: {error}")),
    };

    let text = match arguments.format {
        TreeFormat::Tree => tree::render(&snapshot.category_tree(TreeLimits::NONE)),
        TreeFormat::Json => json::render(&snapshot),
        TreeFormat::Mermaid => mermaid::render(snapshot.category_graph()),
    };

    let printed = print(text);
    printed.max(project.finish().status())
}
