//! Rules and functions with every name resolved.

use std::sync::Arc;

use part21_schema::{AttributeId, EntityId, Member, Name};

use crate::type_names::{TypeName, qualified};
use crate::value::Value;
use crate::value::arithmetic::Operator;
use crate::value::coercion::Coercion;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct FunctionId(pub(crate) u32);

/// A place in the frame of a call. No two variables of a function share one.
pub(crate) type Variable = u32;

/// A function, a procedure, a constant, a derivation or a clause. `SELF` is the first parameter.
#[derive(Debug, Clone, Default)]
pub(crate) struct Function {
    pub(crate) parameters: Vec<Option<Arc<Coercion>>>,
    pub(crate) frame: u32,
    pub(crate) body: Vec<Statement>,
    /// It is declared inside another algorithm or has one inside it, so they may share variables.
    pub(crate) shares_variables: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Expr {
    pub(crate) op: Op,
    pub(crate) args: Box<[Expr]>,
}

/// The comments list the arguments, where they are not the operands in written order.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Op {
    Constant(Value),
    /// An index in [`crate::Program::problems`].
    Invalid(u32),
    Local(Variable),
    /// A variable of an enclosing algorithm.
    Outer(FunctionId, Variable),
    Extent(EntityId),
    /// By name, with the attribute that the operand's declared type suggests.
    Attribute(Name, Option<Member>),
    Member(Member),
    Group(EntityId),
    /// The attributes of one entity of an instance, as a value of their own.
    Partial(EntityId),
    Index,
    Slice,
    Call(FunctionId),
    Builtin(Builtin),
    /// The entity's own attributes, or with `true` its inherited ones too.
    Construct(EntityId, bool),
    Combine,
    /// Each element, then how often it is repeated.
    Initializer,
    /// TYPEOF, but `?` for `?`.
    TypeOfKnown,
    /// The value, and perhaps the first index of an array.
    Coerce(Arc<Coercion>),
    Negate,
    Arithmetic(Operator),
    Not,
    And,
    Or,
    Xor,
    Compare(Comparison),
    Interval(Comparison, Comparison),
    Same,
    In,
    Like,
    /// The source and the condition.
    Query(Variable),
    /// The source and the keys: the elements whose keys an earlier element has too.
    Repeats(Variable),

    /// `'NAME' IN TYPEOF(x)`; the name is `None` when nothing has it.
    IsA(Option<TypeName>),
    /// `SIZEOF(['NAME', …] * TYPEOF(x))`
    CountTypes(Box<[TypeName]>),
    /// `USEDIN(x, 'ROLE')`, or with `None` `USEDIN(x, '')`.
    UsedIn(Option<Role>),
    /// The instances that refer to the operand, or to any of its elements, in this role.
    Referrers(Role),
    /// The instances that the operand, or any of its elements, refers to in this attribute.
    Referents(AttributeId),
    /// The operand, or its elements, as a set. It fails on a value that is not a stored instance.
    Instances,
    /// The instances of an entity that are among the operand's elements, in the order of its extent.
    Among(EntityId),
    /// The first argument, unless that cannot be evaluated or is `?`; then the second.
    Attempt,
}

/// An explicit attribute, as seen from `entity`, which may be a subtype of the one that declares it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Role {
    pub(crate) entity: EntityId,
    pub(crate) attribute: AttributeId,
}

impl Role {
    /// `SCHEMA.ENTITY.ATTRIBUTE`
    pub(crate) fn parse(schema: &part21_schema::Schema, text: &str) -> Option<Role> {
        let (qualifier, rest) = text.split_once('.')?;
        let (entity, attribute) = rest.split_once('.')?;
        let part21_schema::Item::Entity(entity) = qualified(schema, qualifier, entity)? else {
            return None;
        };
        Some(Role {
            entity,
            attribute: schema.member(entity, attribute)?.explicit()?,
        })
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

impl Comparison {
    #[inline]
    pub(crate) fn holds(self, order: std::cmp::Ordering) -> bool {
        match self {
            Comparison::Equal => order.is_eq(),
            Comparison::NotEqual => order.is_ne(),
            Comparison::Less => order.is_lt(),
            Comparison::LessEqual => order.is_le(),
            Comparison::Greater => order.is_gt(),
            Comparison::GreaterEqual => order.is_ge(),
        }
    }
}

macro_rules! builtins {
    ($($variant:ident $name:literal $arity:literal,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(crate) enum Builtin { $($variant),* }

        impl Builtin {
            /// The built-in of an upper-case name, and its number of parameters.
            pub(crate) fn find(name: &str) -> Option<(Builtin, usize)> {
                match name {
                    $($name => Some((Builtin::$variant, $arity)),)*
                    _ => None,
                }
            }
        }
    };
}

// The procedures INSERT and REMOVE are functions here, whose result is assigned to their list.
builtins! {
    Abs "ABS" 1, Acos "ACOS" 1, Asin "ASIN" 1, Atan "ATAN" 2, Blength "BLENGTH" 1, Cos "COS" 1,
    Exists "EXISTS" 1, Exp "EXP" 1, Format "FORMAT" 2, Hibound "HIBOUND" 1, Hiindex "HIINDEX" 1,
    Length "LENGTH" 1, Lobound "LOBOUND" 1, Log "LOG" 1, Log2 "LOG2" 1, Log10 "LOG10" 1,
    Loindex "LOINDEX" 1, Nvl "NVL" 2, Odd "ODD" 1, Rolesof "ROLESOF" 1, Sin "SIN" 1,
    Sizeof "SIZEOF" 1, Sqrt "SQRT" 1, Tan "TAN" 1, Typeof "TYPEOF" 1, Usedin "USEDIN" 2,
    Value "VALUE" 1, ValueIn "VALUE_IN" 2, ValueUnique "VALUE_UNIQUE" 1,
    Insert "INSERT" 3, Remove "REMOVE" 2,
}

#[derive(Debug, Clone)]
pub(crate) enum Statement {
    /// The place, and the value.
    Assign(Expr, Expr),
    /// `variable := variable + a + b …`, without copying the variable.
    Append(Variable, Vec<Expr>),
    /// A procedure, and its arguments, each with whether it is passed back.
    Call(FunctionId, Vec<(Expr, bool)>),
    If(Expr, Vec<Statement>, Vec<Statement>),
    /// The selector, the labelled arms, and OTHERWISE.
    Case(Expr, Vec<(Vec<Expr>, Vec<Statement>)>, Vec<Statement>),
    Repeat(Box<Repeat>),
    Return(Expr),
    Escape,
    Skip,
}

#[derive(Debug, Clone)]
pub(crate) struct Repeat {
    /// The variable, with its first value, its bound and its step.
    pub(crate) counter: Option<(Variable, [Expr; 3])>,
    pub(crate) while_: Option<Expr>,
    pub(crate) until: Option<Expr>,
    pub(crate) body: Vec<Statement>,
}

impl Op {
    pub(crate) fn of(self, args: impl Into<Box<[Expr]>>) -> Expr {
        Expr {
            op: self,
            args: args.into(),
        }
    }
}

impl Expr {
    pub(crate) fn constant(value: impl Into<Value>) -> Expr {
        Op::Constant(value.into()).of([])
    }

    pub(crate) fn local(variable: Variable) -> Expr {
        Op::Local(variable).of([])
    }

    pub(crate) fn as_constant(&self) -> Option<&Value> {
        if let Op::Constant(value) = &self.op {
            Some(value)
        } else {
            None
        }
    }

    /// The first argument, if the operation is `op`.
    pub(crate) fn operand_of(&self, op: Op) -> Option<&Expr> {
        self.args.first().filter(|_| self.op == op)
    }

    pub(crate) fn any(&self, test: &mut impl FnMut(&Expr) -> bool) -> bool {
        test(self) || self.args.iter().any(|arg| arg.any(test))
    }

    pub(crate) fn mentions(&self, variable: Variable) -> bool {
        self.any(&mut |expr| expr.op == Op::Local(variable))
    }

    pub(crate) fn size(&self) -> usize {
        1 + self.args.iter().map(Expr::size).sum::<usize>()
    }

    /// Visits the arguments before their operation.
    pub(crate) fn rewrite(&mut self, change: &mut impl FnMut(&mut Expr)) {
        self.args.iter_mut().for_each(|arg| arg.rewrite(change));
        change(self);
    }

    pub(crate) fn take(&mut self) -> Expr {
        std::mem::replace(self, Expr::constant(Value::Unset))
    }
}

impl Statement {
    /// Its own expressions, and its blocks.
    pub(crate) fn parts(&mut self) -> (Vec<&mut Expr>, Vec<&mut Vec<Statement>>) {
        match self {
            Statement::Assign(place, value) => (vec![place, value], Vec::new()),
            Statement::Append(_, values) => (values.iter_mut().collect(), Vec::new()),
            Statement::Call(_, arguments) => (
                arguments.iter_mut().map(|it| &mut it.0).collect(),
                Vec::new(),
            ),
            Statement::If(condition, then, otherwise) => (vec![condition], vec![then, otherwise]),
            Statement::Case(selector, arms, otherwise) => {
                let mut parts = (vec![selector], vec![otherwise]);
                for (labels, body) in arms {
                    parts.0.extend(labels);
                    parts.1.push(body);
                }
                parts
            }
            Statement::Repeat(repeat) => {
                let Repeat {
                    counter,
                    while_,
                    until,
                    body,
                } = &mut **repeat;
                let bounds = counter.iter_mut().flat_map(|(_, bounds)| bounds);
                (bounds.chain(while_).chain(until).collect(), vec![body])
            }
            Statement::Return(value) => (vec![value], Vec::new()),
            Statement::Escape | Statement::Skip => (Vec::new(), Vec::new()),
        }
    }
}

/// Visits every statement, those of inner blocks before their own statement.
pub(crate) fn each_statement(block: &mut [Statement], visit: &mut impl FnMut(&mut Statement)) {
    for statement in block {
        statement
            .parts()
            .1
            .into_iter()
            .for_each(|inner| each_statement(inner, visit));
        visit(statement);
    }
}

/// Visits every outermost expression.
pub(crate) fn each_expr(block: &mut [Statement], visit: &mut impl FnMut(&mut Expr)) {
    each_statement(block, &mut |statement| {
        statement.parts().0.into_iter().for_each(&mut *visit)
    });
}
