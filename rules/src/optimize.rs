//! Rewrites that keep the verdict of every rule and change what it costs.
//!
//! They look only at the form of an expression, never at the name of a schema, rule or function.

mod closed_queries;
mod gathers;
mod joins;
mod peephole;
mod prohibitions;
mod reachability;
mod set_builders;
pub(crate) mod sizes;
mod specialization;
mod sums;

use part21_schema::Schema;

use crate::Rule;
use crate::ir::{Function, each_statement, rewrite_exprs};

/// Rewrites `functions`, and may add more. A function keeps its id.
pub(crate) fn optimize(schema: &Schema, functions: &mut Vec<Function>, rules: &[Rule]) {
    for function in functions.iter_mut() {
        rewrite_exprs(&mut function.body, &mut |expr| {
            peephole::rewrite(schema, expr);
        });
    }

    for rule in rules {
        prohibitions::rewrite(&mut functions[rule.function.index()]);
    }

    specialization::rewrite(schema, functions);
    reachability::rewrite(functions);
    joins::rewrite(schema, functions);
    closed_queries::rewrite(functions);

    // This comes last, because `reachability` knows a sum only as it is written.
    for function in functions {
        each_statement(&mut function.body, &mut sums::append_in_place);
    }
}
