//! `part21 diff`.

use clap::Args;

use super::console::fail;
use super::status::Status;

/// The arguments of `part21 diff`.
#[derive(Args)]
pub struct Diff {}

pub(super) fn run(_: &Diff) -> Status {
    fail("this command is not built yet")
}
