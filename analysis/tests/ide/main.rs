//! The editor features that only read. In a fixture, `$0` marks the cursor.

mod completion;
mod damaged;
mod fixture;
mod hints;
mod hover;
mod navigation;
mod outline;
mod sections;
mod typing;
