//! The commands that change a document's categories, classes and identifiers.
//!
//! An editor knows nothing of categories. It sends a command with what it has, and is answered with
//! a question for as long as something is missing.

mod argument;
mod assignments;
mod categories;
mod question;

use part21_analysis::edits::Refusal;
use part21_syntax::Edit;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::WorkspaceEdit;

pub use self::argument::Argument;
use self::question::Question;
use super::actions::MAX_EDITS;
use crate::lsp::connection::refusal;
use crate::lsp::convert::View;

/// A command of `workspace/executeCommand` that changes a document.
#[derive(Clone, Copy, PartialEq)]
pub enum Change {
    Classify,
    Declassify,
    AddCategory,
    RenameCategory,
    MoveCategory,
    MergeCategories,
    RemoveCategory,
    ClassifyByClass,
    AddIdentifier,
}

/// What a command leads to.
pub enum Outcome {
    /// The user must be asked first.
    Question(Question),
    /// `edit` is `None` if all is as it should be already.
    Ready {
        edit: Option<WorkspaceEdit>,
        summary: String,
    },
}

/// Why a command has no edits yet.
enum Pause {
    Ask(Question),
    Refuse(String),
}

impl From<Refusal> for Pause {
    fn from(refusal: Refusal) -> Pause {
        Pause::Refuse(refusal.to_string())
    }
}

/// The edits of a command, and what they do.
struct Drafted {
    edits: Vec<Edit>,
    summary: String,
}

impl Change {
    pub const ALL: [Change; 9] = [
        Change::Classify,
        Change::Declassify,
        Change::AddCategory,
        Change::RenameCategory,
        Change::MoveCategory,
        Change::MergeCategories,
        Change::RemoveCategory,
        Change::ClassifyByClass,
        Change::AddIdentifier,
    ];

    /// The command's name in the protocol.
    pub fn name(self) -> &'static str {
        match self {
            Change::Classify => "part21.classify",
            Change::Declassify => "part21.declassify",
            Change::AddCategory => "part21.addCategory",
            Change::RenameCategory => "part21.renameCategory",
            Change::MoveCategory => "part21.moveCategory",
            Change::MergeCategories => "part21.mergeCategories",
            Change::RemoveCategory => "part21.removeCategory",
            Change::ClassifyByClass => "part21.classifyByClass",
            Change::AddIdentifier => "part21.addIdentifier",
        }
    }

    pub fn named(name: &str) -> Option<Change> {
        Change::ALL.into_iter().find(|change| change.name() == name)
    }

    /// Works out the edit, or what must be asked first.
    pub fn prepare(self, view: &View, argument: &Argument) -> Result<Outcome> {
        let snapshot = &view.snapshot;
        let drafted = match self {
            Change::Classify => categories::classify(snapshot, argument),
            Change::Declassify => categories::declassify(snapshot, argument),
            Change::AddCategory => categories::add(snapshot, argument),
            Change::RenameCategory => categories::rename(snapshot, argument),
            Change::MoveCategory => categories::relocate(snapshot, argument),
            Change::MergeCategories => categories::merge(snapshot, argument),
            Change::RemoveCategory => categories::remove(snapshot, argument),
            Change::ClassifyByClass => assignments::class(snapshot, argument),
            Change::AddIdentifier => assignments::identifier(snapshot, argument),
        };

        match drafted {
            Err(Pause::Ask(question)) => Ok(Outcome::Question(question)),
            Err(Pause::Refuse(reason)) => Err(refusal(reason)),
            Ok(Drafted { edits, .. }) if edits.len() > MAX_EDITS => {
                Err(refusal("there is too much to change in the editor"))
            }
            Ok(Drafted { edits, .. }) if edits.is_empty() => Ok(Outcome::Ready {
                edit: None,
                summary: "Nothing had to change".to_owned(),
            }),
            Ok(Drafted { edits, summary }) => Ok(Outcome::Ready {
                edit: Some(view.workspace_edit(edits)),
                summary,
            }),
        }
    }
}
