//! Expressions: an operation and its arguments.

use std::cmp::Ordering;
use std::sync::Arc;

use part21_schema::{AttributeId, EntityId, Item, Member, Name, Schema};

use super::{Builtin, FunctionId, Variable};
use crate::type_names::{TypeName, resolve_qualified};
use crate::value::arithmetic::Operator;
use crate::value::coercion::Coercion;
use crate::value::{Aggregate, Aggregation, Value};

/// Every operation has the same form, so that a rewrite can walk a tree without knowing them all.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Expr {
    pub(crate) op: Op,
    pub(crate) args: Box<[Expr]>,
}

/// The arguments are the operands in written order, unless a comment lists them.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Op {
    Constant(Value),
    /// Something that does not compile, by its index in [`crate::Program::problems`].
    Invalid(u32),
    Local(Variable),
    /// A variable of an enclosing algorithm.
    Outer(FunctionId, Variable),
    /// The set of all instances of an entity.
    Extent(EntityId),
    /// `x.name`, with the attribute that the declared type of `x` suggests.
    Attribute(Name, Option<Member>),
    /// `x.name`, where the attribute is certain.
    Member(Member),
    /// `x\entity`, which is all of `x` if it is of that entity, and otherwise `?`.
    Group(EntityId),
    /// `x\entity`, as a value that has only that entity's attributes.
    Partial(EntityId),
    /// `x[i]`
    Index,
    /// `x[first:last]`
    Slice,
    Call(FunctionId),
    Builtin(Builtin),
    /// `entity(a, b)`
    Construct(EntityId, Constructor),
    /// `a || b`
    Combine,
    /// `[a, b:3]`. Arguments: each element, then how often it is repeated.
    Initializer,
    /// TYPEOF, but `?` for `?`.
    TypeOfKnown,
    /// Arguments: the value, and perhaps the first index of an array for each of its levels.
    Coerce(Arc<Coercion>),
    Negate,
    Arithmetic(Operator),
    Not,
    /// Of two operands or more.
    And,
    /// Of two operands or more.
    Or,
    Xor,
    Compare(Comparison),
    /// `{low < x <= high}`
    Interval(Comparison, Comparison),
    /// `a :=: b`
    Same,
    In,
    Like,
    /// `QUERY(variable <* source | condition)`. Arguments: the source and the condition.
    Query(Variable),
    /// The elements whose keys an earlier element has too. Arguments: the source and the keys.
    Duplicates(Variable),

    // Only `optimize` writes the operations from here on.
    /// `'NAME' IN TYPEOF(x)`; the name is `None` when nothing has it.
    IsA(Option<TypeName>),
    /// `SIZEOF(['NAME', …] * TYPEOF(x))`
    CountTypes(Box<[TypeName]>),
    /// `USEDIN(x, 'ROLE')`, or with `None` `USEDIN(x, '')`.
    UsedIn(Option<Role>),
    /// Those of `USEDIN(x, '')` that have one of these types.
    UsersOfTypes(Box<[TypeName]>),
    /// The set of what the first argument holds, and of what the function gives for each element of
    /// the second.
    Gather(FunctionId),
    /// The instances that refer to the operand, or to any of its elements, in this role.
    Referrers(Role),
    /// The instances that the operand, or any of its elements, refers to in this attribute.
    Referents(AttributeId),
    /// The operand, or its elements, as a set. It fails on a value that is not a stored instance.
    Instances,
    /// The operand's elements that are instances of an entity, in the order of its extent.
    Among(EntityId),
    /// The first argument, unless that cannot be evaluated or is `?`; then the second.
    Attempt,
}

/// Which attributes the arguments of an entity constructor are for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Constructor {
    /// Those that the entity itself declares.
    OwnAttributes,
    /// The inherited ones, then its own.
    AllAttributes,
}

/// An explicit attribute as seen from `entity`, which declares or inherits it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Role {
    pub(crate) entity: EntityId,
    pub(crate) attribute: AttributeId,
}

impl Role {
    /// Reads `SCHEMA.ENTITY.ATTRIBUTE`.
    pub(crate) fn parse(schema: &Schema, text: &str) -> Option<Role> {
        let (qualifier, rest) = text.split_once('.')?;
        let (entity, attribute) = rest.split_once('.')?;

        let Item::Entity(entity) = resolve_qualified(schema, qualifier, entity)? else {
            return None;
        };
        let attribute = schema.member(entity, attribute)?.explicit()?;
        Some(Role { entity, attribute })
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
    /// Whether it is true of two operands that are in this order.
    #[inline]
    pub(crate) fn holds(self, order: Ordering) -> bool {
        match self {
            Comparison::Equal => order.is_eq(),
            Comparison::NotEqual => order.is_ne(),
            Comparison::Less => order.is_lt(),
            Comparison::LessEqual => order.is_le(),
            Comparison::Greater => order.is_gt(),
            Comparison::GreaterEqual => order.is_ge(),
        }
    }

    /// The comparison that is true where this one is false.
    pub(crate) fn negated(self) -> Comparison {
        match self {
            Comparison::Equal => Comparison::NotEqual,
            Comparison::NotEqual => Comparison::Equal,
            Comparison::Less => Comparison::GreaterEqual,
            Comparison::LessEqual => Comparison::Greater,
            Comparison::Greater => Comparison::LessEqual,
            Comparison::GreaterEqual => Comparison::Less,
        }
    }

    /// The comparison that says the same with its operands swapped.
    pub(crate) fn mirrored(self) -> Comparison {
        match self {
            Comparison::Equal | Comparison::NotEqual => self,
            Comparison::Less => Comparison::Greater,
            Comparison::LessEqual => Comparison::GreaterEqual,
            Comparison::Greater => Comparison::Less,
            Comparison::GreaterEqual => Comparison::LessEqual,
        }
    }
}

impl Op {
    /// The expression that applies this operation to `args`.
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

    pub(crate) fn integer(value: i64) -> Expr {
        Expr::constant(Value::integer(value))
    }

    pub(crate) fn empty_set() -> Expr {
        Expr::constant(Aggregate::empty(Aggregation::Set))
    }

    pub(crate) fn local(variable: Variable) -> Expr {
        Op::Local(variable).of([])
    }

    /// `left + right`
    pub(crate) fn sum(left: Expr, right: Expr) -> Expr {
        Op::Arithmetic(Operator::Add).of([left, right])
    }

    pub(crate) fn as_constant(&self) -> Option<&Value> {
        match &self.op {
            Op::Constant(value) => Some(value),
            _ => None,
        }
    }

    pub(crate) fn as_local(&self) -> Option<Variable> {
        match self.op {
            Op::Local(variable) => Some(variable),
            _ => None,
        }
    }

    /// Whether it is a call of `builtin`.
    pub(crate) fn calls(&self, builtin: Builtin) -> bool {
        self.op == Op::Builtin(builtin)
    }

    /// The first argument, if the operation is `op`.
    pub(crate) fn operand_of(&self, op: Op) -> Option<&Expr> {
        if self.op == op {
            self.args.first()
        } else {
            None
        }
    }

    /// Whether it, or an expression within it, passes `test`. An operation is tested before its
    /// arguments.
    pub(crate) fn any(&self, test: &mut impl FnMut(&Expr) -> bool) -> bool {
        test(self) || self.args.iter().any(|arg| arg.any(test))
    }

    pub(crate) fn mentions(&self, variable: Variable) -> bool {
        self.any(&mut |expr| expr.op == Op::Local(variable))
    }

    /// How many operations it has.
    pub(crate) fn size(&self) -> usize {
        1 + self.args.iter().map(Expr::size).sum::<usize>()
    }

    /// Lets `change` alter it and every expression within it, arguments before their operation.
    pub(crate) fn rewrite(&mut self, change: &mut impl FnMut(&mut Expr)) {
        for arg in &mut self.args {
            arg.rewrite(change);
        }
        change(self);
    }

    /// Puts the variable `new` wherever `old` stands within it.
    pub(crate) fn substitute(&mut self, old: &Expr, new: Variable) {
        self.rewrite(&mut |expr| {
            if expr == old {
                *expr = Expr::local(new);
            }
        });
    }

    /// Moves it out, and leaves `?` in its place.
    pub(crate) fn take(&mut self) -> Expr {
        std::mem::replace(self, Expr::constant(Value::Unset))
    }
}
