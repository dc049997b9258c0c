//! The constants of a schema, and the bounds and widths that are the same in every instance.
//!
//! Such a bound may call a function, as `ARRAY [index(first) : index(last)]` does. Functions that
//! only choose and calculate are run here; the rules deal with the rest.

use super::Resolver;
use super::within::{Meaning, Within};
use crate::ast::{
    Algorithm, BinaryOp, Body, Declaration, Expr, Ident, Qualifier, Statement, UnaryOp,
};
use crate::dependent::apply;
use crate::{Constant, Item, Name, Type};

/// For one bound. It also limits the depth, since constants may be defined by each other.
const MAX_STEPS: usize = 300;

impl Resolver<'_> {
    /// In the order of their names.
    pub(super) fn constants(&self) -> Vec<Constant> {
        let mut constants = Vec::new();
        for (index, declaration) in self.syntax.others() {
            let Body::Constant(constant) = &declaration.body else {
                continue;
            };

            // A long form may keep a constant and drop its type, and is still of use.
            let ty = self.ty(declaration.scope.into(), &constant.ty);
            constants.push(Constant {
                name: self.local_name(self.syntax.others[index]),
                ty: ty.unwrap_or(Type::Generic),
            });
        }

        constants.sort_by(|left, right| left.name.cmp(&right.name));
        constants.dedup_by(|later, first| later.name == first.name);
        constants
    }

    /// The value of `expr`, if it is a constant integer.
    pub(super) fn constant_integer(&self, within: Within<'_>, expr: &Expr) -> Option<i64> {
        let mut evaluator = Evaluator {
            resolver: self,
            steps_left: MAX_STEPS,
        };
        evaluator.integer(&Frame::new(within), expr)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Known {
    Integer(i64),
    Boolean(bool),
    /// An item of an enumeration.
    Item(Name),
}

/// Where an expression is evaluated.
struct Frame<'a> {
    within: Within<'a>,
    /// Those of the function that is running, each with its value if it has one.
    variables: Vec<(Name, Option<Known>)>,
}

impl<'a> Frame<'a> {
    fn new(within: Within<'a>) -> Frame<'a> {
        Frame {
            within,
            variables: Vec::new(),
        }
    }

    fn position(&self, variable: Ident) -> Option<usize> {
        let mut variables = self.variables.iter();
        variables.position(|&(name, _)| name == variable.name)
    }
}

/// How a statement ends.
enum Flow {
    Next,
    Return(Known),
}

/// Each method gives `None` for what is not constant, or is beyond it.
struct Evaluator<'a> {
    resolver: &'a Resolver<'a>,
    steps_left: usize,
}

impl<'a> Evaluator<'a> {
    fn step(&mut self) -> Option<()> {
        self.steps_left = self.steps_left.checked_sub(1)?;
        Some(())
    }

    fn integer(&mut self, frame: &Frame<'a>, expr: &Expr) -> Option<i64> {
        match self.value(frame, expr)? {
            Known::Integer(value) => Some(value),
            _ => None,
        }
    }

    fn boolean(&mut self, frame: &Frame<'a>, expr: &Expr) -> Option<bool> {
        match self.value(frame, expr)? {
            Known::Boolean(value) => Some(value),
            _ => None,
        }
    }

    fn value(&mut self, frame: &Frame<'a>, expr: &Expr) -> Option<Known> {
        self.step()?;

        Some(match expr {
            Expr::Integer(value) => Known::Integer(*value),
            Expr::Logical(value) => Known::Boolean((*value)?),
            Expr::Unary(UnaryOp::Plus, operand) => self.value(frame, operand)?,
            Expr::Unary(UnaryOp::Minus, operand) => {
                Known::Integer(self.integer(frame, operand)?.checked_neg()?)
            }
            Expr::Unary(UnaryOp::Not, operand) => Known::Boolean(!self.boolean(frame, operand)?),
            Expr::Name(ident) => self.name(frame, *ident)?,
            Expr::Call(ident, arguments) => self.call(frame, *ident, arguments)?,
            Expr::Qualified(base, qualifiers) => self.qualified_item(frame, base, qualifiers)?,
            Expr::Chain(first, rest) => {
                let mut value = self.value(frame, first)?;
                for (op, operand) in rest {
                    value = binary(*op, value, self.value(frame, operand)?)?;
                }
                value
            }
            _ => return None,
        })
    }

    fn name(&mut self, frame: &Frame<'a>, ident: Ident) -> Option<Known> {
        if let Some(position) = frame.position(ident) {
            return frame.variables[position].1;
        }
        if frame.within.varies(ident) {
            return None;
        }

        let Some((declaration, within)) = self.declaration(frame.within, ident) else {
            return Some(Known::Item(ident.name));
        };
        match &declaration.body {
            Body::Constant(constant) => self.value(&Frame::new(within), constant.initial.as_ref()?),
            _ => self.call(frame, ident, &[]),
        }
    }

    /// `enumeration.item`
    fn qualified_item(&self, frame: &Frame<'a>, base: &Expr, rest: &[Qualifier]) -> Option<Known> {
        let (Expr::Name(ty), [Qualifier::Attribute(item)]) = (base, rest) else {
            return None;
        };
        if frame.position(*ty).is_some() || frame.within.varies(*ty) {
            return None;
        }

        match self.resolver.item(frame.within, *ty)? {
            Item::Type(_) => Some(Known::Item(item.name)),
            _ => None,
        }
    }

    /// The constant or algorithm of a name, and the place where it is declared.
    fn declaration(
        &self,
        within: Within<'a>,
        ident: Ident,
    ) -> Option<(&'a Declaration, Within<'a>)> {
        if let Some(Meaning::Declared(declaration)) = within.local(ident) {
            let is_attribute = None;
            return Some((
                declaration,
                Within {
                    is_attribute,
                    ..within
                },
            ));
        }

        let syntax = self.resolver.syntax;
        let item @ Item::Other(_) = syntax.resolve(within.scope, ident.name)? else {
            return None;
        };
        let declaration = syntax.declaration(item)?;
        Some((declaration, declaration.scope.into()))
    }

    fn call(&mut self, caller: &Frame<'a>, ident: Ident, arguments: &[Expr]) -> Option<Known> {
        let (declaration, within) = self.declaration(caller.within, ident)?;
        let Body::Function(function) = &declaration.body else {
            return None;
        };
        if !function.declarations.is_empty() {
            return None;
        }

        let mut frame = Frame::new(within);
        let mut arguments = arguments.iter();
        for parameter in function.parameters.iter().flat_map(|group| &group.names) {
            let value = self.value(caller, arguments.next()?)?;
            frame.variables.push((parameter.name, Some(value)));
        }

        self.declare_locals(&mut frame, function)?;
        match self.block(&mut frame, &function.statements)? {
            Flow::Return(value) => Some(value),
            Flow::Next => None,
        }
    }

    fn declare_locals(&mut self, frame: &mut Frame<'a>, function: &Algorithm) -> Option<()> {
        for group in &function.locals {
            let initial = match &group.initial {
                Some(initial) => Some(self.value(frame, initial)?),
                None => None,
            };
            for local in &group.names {
                self.step()?;
                frame.variables.push((local.name, initial));
            }
        }
        Some(())
    }

    fn block(&mut self, frame: &mut Frame<'a>, statements: &[Statement]) -> Option<Flow> {
        for statement in statements {
            if let flow @ Flow::Return(_) = self.statement(frame, statement)? {
                return Some(flow);
            }
        }
        Some(Flow::Next)
    }

    fn statement(&mut self, frame: &mut Frame<'a>, statement: &Statement) -> Option<Flow> {
        self.step()?;

        match statement {
            Statement::Return(Some(value)) => self.value(frame, value).map(Flow::Return),
            Statement::Compound(statements) => self.block(frame, statements),
            Statement::Assign {
                target: Expr::Name(variable),
                value,
            } => {
                let position = frame.position(*variable)?;
                frame.variables[position].1 = Some(self.value(frame, value)?);
                Some(Flow::Next)
            }
            Statement::If {
                condition,
                then,
                otherwise,
            } => {
                let is_true = self.boolean(frame, condition)?;
                self.block(frame, if is_true { then } else { otherwise })
            }
            Statement::Case {
                selector,
                arms,
                otherwise,
            } => self.case(frame, selector, arms, otherwise.as_deref()),
            _ => None,
        }
    }

    fn case(
        &mut self,
        frame: &mut Frame<'a>,
        selector: &Expr,
        arms: &[(Vec<Expr>, Statement)],
        otherwise: Option<&Statement>,
    ) -> Option<Flow> {
        let selector = self.value(frame, selector)?;
        for (labels, body) in arms {
            for label in labels {
                if self.value(frame, label)? == selector {
                    return self.statement(frame, body);
                }
            }
        }

        match otherwise {
            Some(body) => self.statement(frame, body),
            None => Some(Flow::Next),
        }
    }
}

fn binary(op: BinaryOp, left: Known, right: Known) -> Option<Known> {
    use Known::{Boolean, Integer};

    Some(match (op, left, right) {
        (BinaryOp::Equal, ..) => Boolean(left == right),
        (BinaryOp::NotEqual, ..) => Boolean(left != right),
        (BinaryOp::And, Boolean(left), Boolean(right)) => Boolean(left && right),
        (BinaryOp::Or, Boolean(left), Boolean(right)) => Boolean(left || right),
        (BinaryOp::Less, Integer(left), Integer(right)) => Boolean(left < right),
        (BinaryOp::LessEqual, Integer(left), Integer(right)) => Boolean(left <= right),
        (BinaryOp::Greater, Integer(left), Integer(right)) => Boolean(left > right),
        (BinaryOp::GreaterEqual, Integer(left), Integer(right)) => Boolean(left >= right),
        (_, Integer(left), Integer(right)) => Integer(apply(op, left, right)?),
        _ => return None,
    })
}
