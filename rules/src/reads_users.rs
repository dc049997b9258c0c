//! Which functions ask what refers to an instance. Their results can change when an instance is
//! added, though no value of the others does.

use part21_schema::{Member, Schema};

use crate::ir::{Builtin, FunctionId, Op, Statement, each_statement, rewrite_exprs};
use crate::lower::Lowered;

/// For each function, whether it follows a reference backwards, itself or through those it calls.
/// This is for the functions as they are written, before they are optimized.
pub(crate) fn find(schema: &Schema, lowered: &mut Lowered) -> Vec<bool> {
    let names = schema.syntax().map(|syntax| syntax.names());
    let inverse_names: Vec<_> = schema
        .entities()
        .flat_map(|(_, entity)| entity.inverses.iter())
        .filter_map(|inverse| names?.find(&inverse.name.to_ascii_uppercase()))
        .collect();

    let mut callers = vec![Vec::new(); lowered.functions.len()];
    let mut pending = Vec::new();
    for (index, function) in lowered.functions.iter_mut().enumerate() {
        let mut callees: Vec<FunctionId> = Vec::new();
        each_statement(&mut function.body, &mut |statement| {
            if let Statement::Call { procedure, .. } = statement {
                callees.push(*procedure);
            }
        });

        rewrite_exprs(&mut function.body, &mut |expr| match expr.op {
            Op::Call(callee) => callees.push(callee),
            Op::Member(member) | Op::Attribute(_, Some(member)) => match member {
                Member::Derived(entity, at) => {
                    callees.extend(lowered.derivations.get(&(entity, at)))
                }
                Member::Inverse(..) => pending.push(index),
                Member::Explicit(_) => {}
            },
            Op::Attribute(name, None) if inverse_names.contains(&name) => pending.push(index),
            Op::Builtin(Builtin::Usedin | Builtin::Rolesof) | Op::Extent(_) => pending.push(index),
            _ => {}
        });

        for callee in callees {
            callers[callee.index()].push(index);
        }
    }

    let mut reads_users = vec![false; callers.len()];
    while let Some(index) = pending.pop() {
        reads_users[index] = true;
        pending.append(&mut callers[index]);
    }
    reads_users
}
