//! How a run ends.

/// In order of gravity, so that `max` combines two. The number is the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    /// Nothing is wrong.
    Clean = 0,
    /// The command ran, and found fault with a file.
    Findings = 1,
    /// The command could not do all that it was asked to.
    Failed = 2,
}
