//! Why a change that the user asked for is not made.

use std::fmt;

/// The reason why a change is not made, in a sentence for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal(String);

impl Refusal {
    pub(crate) fn new(reason: impl Into<String>) -> Refusal {
        Refusal(reason.into())
    }

    /// For a plan that could not be made or written.
    pub(crate) fn unwritable() -> Refusal {
        Refusal::new("a statement that this would change has a mistake; mend that first")
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Refusal {}
