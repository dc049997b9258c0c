//! An expression together with the values that its variables had, and where those came from.

use std::rc::Rc;

use super::Explainer;
use crate::ir::{Expr, FunctionId, Op, Statement, Variable};
use crate::meter::Result;
use crate::value::{Logical, Value};

/// An expression at one moment of one call. It can be evaluated again at any time.
#[derive(Clone)]
pub(super) struct Site<'a> {
    pub(super) expr: &'a Expr,
    scope: Rc<Scope<'a>>,
}

struct Scope<'a> {
    function: FunctionId,
    /// Only of the variables that the expression reads. A later binding hides an earlier one.
    bindings: Vec<Binding<'a>>,
    /// The length of the longest chain of origins that starts here.
    history: usize,
}

#[derive(Clone)]
pub(super) struct Binding<'a> {
    pub(super) variable: Variable,
    pub(super) value: Value,
    pub(super) origin: Origin<'a>,
}

/// How a variable came by its value.
#[derive(Clone, Default)]
pub(super) enum Origin<'a> {
    /// By counting, by being added to, or too long ago.
    #[default]
    Unknown,
    /// It is what the rule is checked on.
    Subject,
    /// It is the variable of a QUERY.
    Member,
    Argument(Site<'a>),
    Assigned {
        value: Site<'a>,
        /// The condition of the innermost IF around the assignment.
        guard: Option<Site<'a>>,
    },
}

impl Origin<'_> {
    pub(super) fn history(&self) -> usize {
        match self {
            Origin::Unknown | Origin::Subject | Origin::Member => 0,
            Origin::Argument(site) => site.scope.history + 1,
            Origin::Assigned { value, guard } => {
                let of_guard = guard.as_ref().map_or(0, |guard| guard.scope.history);
                value.scope.history.max(of_guard) + 1
            }
        }
    }
}

impl<'a> Site<'a> {
    pub(super) fn new(
        expr: &'a Expr,
        function: FunctionId,
        bindings: Vec<Binding<'a>>,
    ) -> Site<'a> {
        let histories = bindings.iter().map(|binding| binding.origin.history());
        let scope = Scope {
            function,
            history: histories.max().unwrap_or(0),
            bindings,
        };
        Site {
            expr,
            scope: Rc::new(scope),
        }
    }

    pub(super) fn op(&self) -> &'a Op {
        &self.expr.op
    }

    pub(super) fn function(&self) -> FunctionId {
        self.scope.function
    }

    pub(super) fn shares_scope_with(&self, other: &Site<'a>) -> bool {
        Rc::ptr_eq(&self.scope, &other.scope)
    }

    pub(super) fn arg(&self, index: usize) -> Site<'a> {
        Site {
            expr: &self.expr.args[index],
            scope: Rc::clone(&self.scope),
        }
    }

    pub(super) fn args(&self) -> impl DoubleEndedIterator<Item = Site<'a>> {
        (0..self.expr.args.len()).map(|index| self.arg(index))
    }

    /// An argument of a QUERY or the like, for one `member` of its source.
    pub(super) fn arg_for(&self, index: usize, member: &Value) -> Site<'a> {
        let mut bindings = self.scope.bindings.clone();
        if let Op::Query(variable) | Op::Duplicates(variable) = *self.op() {
            bindings.push(Binding {
                variable,
                value: member.clone(),
                origin: Origin::Member,
            });
        }
        Site::new(&self.expr.args[index], self.function(), bindings)
    }

    /// `None` unless the expression is a variable.
    pub(super) fn binding(&self) -> Option<&Binding<'a>> {
        self.binding_of(self.expr.as_local()?)
    }

    /// `None` if the expression does not read the variable.
    pub(super) fn value_of(&self, variable: Variable) -> Option<&Value> {
        Some(&self.binding_of(variable)?.value)
    }

    fn binding_of(&self, variable: Variable) -> Option<&Binding<'a>> {
        let mut bindings = self.scope.bindings.iter();
        bindings.rfind(|binding| binding.variable == variable)
    }
}

impl<'a> Explainer<'a> {
    pub(super) fn value(&mut self, site: &Site<'a>) -> Result<Value> {
        let bindings = site.scope.bindings.iter();
        let variables = bindings.map(|binding| (binding.variable, binding.value.clone()));
        self.machine
            .eval_with(site.function(), variables, site.expr)
    }

    pub(super) fn verdict(&mut self, site: &Site<'a>) -> Result<Logical> {
        self.value(site)?.as_logical()
    }

    /// The expression that the value really comes from, behind variables, conversions and what the
    /// optimizer has added. It has the same value, but may take longer to give it.
    pub(super) fn resolve(&self, site: &Site<'a>) -> Site<'a> {
        let mut site = site.clone();
        while let Some(source) = self.source_of(&site) {
            site = source;
        }
        site
    }

    fn source_of(&self, site: &Site<'a>) -> Option<Site<'a>> {
        match *site.op() {
            Op::Coerce(_) => Some(site.arg(0)),
            Op::Attempt => Some(site.arg(1)),
            Op::Local(_) => match &site.binding()?.origin {
                Origin::Argument(argument) => Some(argument.clone()),
                // The variable's name says more than a constant would.
                Origin::Assigned { value, .. } if value.expr.as_constant().is_none() => {
                    Some(value.clone())
                }
                _ => None,
            },
            // A QUERY that was made a function, so that its result is kept.
            Op::Call(id) if site.expr.args.is_empty() => {
                let function = self.program.function(id);
                match (function.name, &function.body[..]) {
                    (None, [Statement::Return(query)]) => Some(Site::new(query, id, Vec::new())),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}
