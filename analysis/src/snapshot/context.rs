//! Reads again the blocks that depend on others: those in a section of another schema than the main
//! one, and those with a part of a scope.

use part21_syntax::{Cancel, Document, Extract, Replaced};
use rayon::prelude::*;

use crate::checks::statement::Extractor;
use crate::db::context::misread_blocks;
use crate::dialect::Dialect;
use crate::facts::{Builder, Facts};

/// Leaves every block read in its context, and adds those that it changes to `replaced`. `None`
/// once cancelled.
pub(super) fn read_in_context(
    document: &mut Document<Facts>,
    dialect: &Dialect,
    replaced: &mut Replaced<Facts>,
    cancel: &Cancel,
) -> Option<()> {
    let extractor = Extractor(dialect);

    // The first round gets the schemas right. The kinds of scopes follow from those in the second.
    loop {
        let misread = misread_blocks(document, dialect);
        if misread.is_empty() {
            return Some(());
        }

        let facts = misread.into_par_iter().map(|(index, context)| {
            if cancel.is_cancelled() {
                return None;
            }

            let mut builder = Builder::in_context(context);
            document.for_each_statement(&document.blocks()[index], |statement| {
                extractor.statement(&mut builder, statement);
            });
            Some((index, extractor.finish(&mut builder)))
        });
        let facts = facts.collect::<Option<_>>()?;
        document.replace_facts(facts, replaced);
    }
}
