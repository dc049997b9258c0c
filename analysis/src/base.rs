//! What every other layer speaks in: codes, findings, settings and the pieces of messages.

pub(crate) mod code;
pub(crate) mod finding;
pub(crate) mod same_rules;
pub(crate) mod settings;
pub mod wording;
