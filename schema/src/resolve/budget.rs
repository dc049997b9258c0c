//! Bounds the work on a file of many schemas, each of which may take in all the others.

use crate::ast::Ident;
use crate::error::{Fault, Result};

/// A step is one name, token or declaration that is looked at.
const MAX_STEPS: usize = 20_000_000;

#[derive(Default)]
pub(super) struct Budget {
    spent: usize,
}

impl Budget {
    /// Fails at `place` once too many steps have been spent.
    pub(super) fn spend(&mut self, steps: usize, place: Ident) -> Result<()> {
        self.spent += steps;
        if self.spent > MAX_STEPS {
            let message = "too many schemas share too many declarations; use a long form";
            return Err(Fault::limit(place.span.start, message));
        }
        Ok(())
    }
}
