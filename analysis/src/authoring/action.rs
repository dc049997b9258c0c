//! A change that the user can choose.

use part21_syntax::Edit;

#[derive(Clone, Debug, PartialEq)]
pub struct Action {
    pub title: String,
    pub edits: Vec<Edit>,
    pub certainty: Certainty,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Certainty {
    /// It cannot change what the file means.
    Safe,
    /// It is most likely what the writer wants.
    Likely,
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
