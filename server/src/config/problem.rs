//! What can be wrong with settings.

/// A fault in the settings, as a message for the user.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Problem {
    /// The settings that it concerns cannot be used.
    Fatal(String),
    Warning(String),
}
