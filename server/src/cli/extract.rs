//! `part21 extract`.

use clap::Args;

use super::console::fail;
use super::status::Status;

/// The arguments of `part21 extract`.
#[derive(Args)]
pub struct Extract {}

pub(super) fn run(_: &Extract) -> Status {
    fail("this command is not built yet")
}
