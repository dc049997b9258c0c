//! Statements, and walks over a block of them.

use super::{Expr, FunctionId, Variable};

#[derive(Debug, Clone)]
pub(crate) enum Statement {
    Assign {
        place: Expr,
        value: Expr,
    },
    /// `variable := variable + a + b …`, without copying the variable.
    Append {
        variable: Variable,
        operands: Vec<Expr>,
    },
    Call {
        procedure: FunctionId,
        arguments: Vec<Argument>,
    },
    If {
        condition: Expr,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    Case {
        selector: Expr,
        arms: Vec<Arm>,
        otherwise: Vec<Statement>,
    },
    Repeat(Box<Repeat>),
    Return(Expr),
    /// Leaves a loop.
    Escape,
    /// Goes on to a loop's next round.
    Skip,
}

/// An argument of a procedure.
#[derive(Debug, Clone)]
pub(crate) struct Argument {
    pub(crate) value: Expr,
    /// The parameter is a `VAR`, so its last value is assigned back to the argument.
    pub(crate) is_var: bool,
}

/// One choice of a CASE.
#[derive(Debug, Clone)]
pub(crate) struct Arm {
    pub(crate) labels: Vec<Expr>,
    pub(crate) body: Vec<Statement>,
}

#[derive(Debug, Clone)]
pub(crate) struct Repeat {
    pub(crate) counter: Option<Counter>,
    pub(crate) while_: Option<Expr>,
    pub(crate) until: Option<Expr>,
    pub(crate) body: Vec<Statement>,
}

/// `variable := first TO last BY step`
#[derive(Debug, Clone)]
pub(crate) struct Counter {
    pub(crate) variable: Variable,
    pub(crate) first: Expr,
    pub(crate) last: Expr,
    pub(crate) step: Expr,
}

/// What a statement holds directly.
#[derive(Default)]
pub(crate) struct Parts<'a> {
    pub(crate) exprs: Vec<&'a mut Expr>,
    pub(crate) blocks: Vec<&'a mut Vec<Statement>>,
}

impl Statement {
    /// `variable := value`
    pub(crate) fn assign(variable: Variable, value: Expr) -> Statement {
        let place = Expr::local(variable);
        Statement::Assign { place, value }
    }

    pub(crate) fn parts(&mut self) -> Parts<'_> {
        let mut parts = Parts::default();
        match self {
            Statement::Assign { place, value } => parts.exprs.extend([place, value]),
            Statement::Append { operands, .. } => parts.exprs.extend(operands),
            Statement::Call { arguments, .. } => {
                for argument in arguments {
                    parts.exprs.push(&mut argument.value);
                }
            }
            Statement::If {
                condition,
                then,
                otherwise,
            } => {
                parts.exprs.push(condition);
                parts.blocks.extend([then, otherwise]);
            }
            Statement::Case {
                selector,
                arms,
                otherwise,
            } => {
                parts.exprs.push(selector);
                parts.blocks.push(otherwise);
                for arm in arms {
                    parts.exprs.extend(&mut arm.labels);
                    parts.blocks.push(&mut arm.body);
                }
            }
            Statement::Repeat(repeat) => {
                if let Some(counter) = &mut repeat.counter {
                    let bounds = [&mut counter.first, &mut counter.last, &mut counter.step];
                    parts.exprs.extend(bounds);
                }
                parts.exprs.extend(&mut repeat.while_);
                parts.exprs.extend(&mut repeat.until);
                parts.blocks.push(&mut repeat.body);
            }
            Statement::Return(value) => parts.exprs.push(value),
            Statement::Escape | Statement::Skip => {}
        }
        parts
    }
}

/// Visits every statement, those of inner blocks before the statement that holds them.
pub(crate) fn each_statement(block: &mut [Statement], visit: &mut impl FnMut(&mut Statement)) {
    for statement in block {
        for inner in statement.parts().blocks {
            each_statement(inner, visit);
        }
        visit(statement);
    }
}

/// Visits every outermost expression.
pub(crate) fn each_expr(block: &mut [Statement], visit: &mut impl FnMut(&mut Expr)) {
    each_statement(block, &mut |statement| {
        for expr in statement.parts().exprs {
            visit(expr);
        }
    });
}

/// Lets `change` alter every expression at any depth, arguments before their operation.
pub(crate) fn rewrite_exprs(block: &mut [Statement], change: &mut impl FnMut(&mut Expr)) {
    each_expr(block, &mut |expr| expr.rewrite(change));
}
