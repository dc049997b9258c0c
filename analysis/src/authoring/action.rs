//! A change that the user can choose.

use part21_syntax::Edit;

/// A quick fix or a refactoring.
#[derive(Clone, Debug, PartialEq)]
pub struct Action {
    /// What a menu calls it.
    pub title: String,
    /// They refer to the snapshot's text, and do not overlap.
    pub edits: Vec<Edit>,
    /// Whether it may be applied without a look.
    pub certainty: Certainty,
}

/// How sure we are that an action is the right one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Certainty {
    /// It cannot change what the file means.
    Safe,
    /// It is most likely what the writer wants.
    Likely,
    /// It is one choice among others.
    Possible,
}

impl Action {
    pub(crate) fn new(title: impl Into<String>, certainty: Certainty, edits: Vec<Edit>) -> Action {
        Action {
            title: title.into(),
            edits,
            certainty,
        }
    }
}
