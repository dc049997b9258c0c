//! The syntax tree of an EXPRESS file, with names not yet resolved.
//!
//! Runs of operators and of qualifiers are flat, so [`crate::MAX_NESTING`] bounds the depth of a tree.

use std::ops::Range;

use crate::{AggregateKind, Name};

/// Byte offsets in the source; the end is exclusive.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn of(self, text: &str) -> &str {
        &text[self.start as usize..self.end as usize]
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Ident {
    pub name: Name,
    pub span: Span,
}

/// Which of a file's schemas something is written in, and so which names it can see.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Scope(pub(crate) usize);

#[derive(Debug, Default)]
pub(crate) struct File {
    pub(crate) schemas: Vec<SchemaHead>,
    pub(crate) declarations: Vec<Declaration>,
}

#[derive(Debug)]
pub(crate) struct SchemaHead {
    pub(crate) name: Ident,
    pub(crate) interfaces: Vec<Interface>,
}

/// `USE FROM` or `REFERENCE FROM`.
#[derive(Debug)]
pub(crate) struct Interface {
    pub(crate) is_use: bool,
    pub(crate) schema: Ident,
    /// Each name there, and here. Empty when the whole schema is interfaced.
    pub(crate) items: Vec<(Ident, Ident)>,
}

#[derive(Debug)]
pub struct Declaration {
    pub name: Ident,
    pub scope: Scope,
    pub body: Body,
    pub(crate) tokens: Range<usize>,
}

#[derive(Debug)]
pub enum Body {
    Constant(Variable),
    Type(DefinedType),
    Entity(Entity),
    Constraint(Constraint),
    Function(Algorithm),
    Procedure(Algorithm),
    Rule(Rule),
}

#[derive(Debug, Clone)]
pub enum Type {
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    String(Option<Box<Width>>),
    Binary(Option<Box<Width>>),
    Named(Ident),
    Aggregate(Box<Aggregate>),
    /// `GENERIC`, `GENERIC_ENTITY` or `AGGREGATE OF`.
    Generic,
}

#[derive(Debug, Clone)]
pub struct Width {
    pub max: Expr,
    pub fixed: bool,
}

#[derive(Debug, Clone)]
pub struct Aggregate {
    pub kind: AggregateKind,
    pub bounds: Option<(Expr, Expr)>,
    pub optional: bool,
    pub unique: bool,
    pub element: Type,
}

#[derive(Debug)]
pub struct DefinedType {
    pub underlying: Underlying,
    pub clauses: Vec<Clause>,
}

#[derive(Debug)]
pub enum Underlying {
    Alias(Type),
    Enumeration(Choices),
    Select(Choices),
}

#[derive(Debug)]
pub struct Choices {
    pub based_on: Option<Ident>,
    pub items: Vec<Ident>,
}

/// One rule of a `WHERE` section.
#[derive(Debug)]
pub struct Clause {
    pub label: Option<Ident>,
    pub expr: Expr,
    /// Of the expression, without the label.
    pub span: Span,
}

#[derive(Debug, Default)]
pub struct Entity {
    pub is_abstract: bool,
    pub supertype_of: Option<SupertypeExpr>,
    pub supertypes: Vec<Ident>,
    pub explicit: Vec<Explicit>,
    pub derived: Vec<Derived>,
    pub inverses: Vec<Inverse>,
    pub uniques: Vec<Unique>,
    pub clauses: Vec<Clause>,
}

#[derive(Debug)]
pub enum SupertypeExpr {
    Entity(Ident),
    OneOf(Vec<SupertypeExpr>),
    And(Vec<SupertypeExpr>),
    AndOr(Vec<SupertypeExpr>),
}

/// `SUBTYPE_CONSTRAINT`.
#[derive(Debug)]
pub struct Constraint {
    pub entity: Ident,
    pub is_abstract: bool,
    pub total_over: Vec<Ident>,
    pub expr: Option<SupertypeExpr>,
}

/// `name`, or `SELF\group.name` with an optional `RENAMED`.
#[derive(Debug, Clone, Copy)]
pub struct AttributeName {
    pub group: Option<Ident>,
    pub name: Ident,
    pub renamed: Option<Ident>,
}

#[derive(Debug)]
pub struct Explicit {
    pub names: Vec<AttributeName>,
    pub optional: bool,
    pub ty: Type,
}

#[derive(Debug)]
pub struct Derived {
    pub name: AttributeName,
    pub ty: Type,
    pub expr: Expr,
}

#[derive(Debug)]
pub struct Inverse {
    pub name: AttributeName,
    pub ty: Type,
    pub attribute: AttributeName,
}

#[derive(Debug)]
pub struct Unique {
    pub label: Option<Ident>,
    pub attributes: Vec<AttributeName>,
    pub span: Span,
}

/// Parameters or local variables of one type, or a constant.
#[derive(Debug)]
pub struct Variable {
    pub names: Vec<Ident>,
    pub ty: Type,
    pub initial: Option<Expr>,
    /// A procedure's `VAR` parameter.
    pub is_var: bool,
}

#[derive(Debug, Default)]
pub struct Algorithm {
    pub parameters: Vec<Variable>,
    pub result: Option<Type>,
    pub declarations: Vec<Declaration>,
    pub locals: Vec<Variable>,
    pub statements: Vec<Statement>,
}

#[derive(Debug)]
pub struct Rule {
    pub entities: Vec<Ident>,
    pub algorithm: Algorithm,
    pub clauses: Vec<Clause>,
}

#[derive(Debug)]
pub enum Statement {
    Alias {
        name: Ident,
        target: Expr,
        body: Vec<Statement>,
    },
    Assign {
        target: Expr,
        value: Expr,
    },
    Call {
        procedure: Ident,
        arguments: Vec<Expr>,
    },
    Case {
        selector: Expr,
        arms: Vec<(Vec<Expr>, Statement)>,
        otherwise: Option<Box<Statement>>,
    },
    Compound(Vec<Statement>),
    Escape,
    If {
        condition: Expr,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    Repeat(Box<Repeat>),
    Return(Option<Expr>),
    Skip,
}

#[derive(Debug)]
pub struct Repeat {
    pub increment: Option<Increment>,
    pub while_: Option<Expr>,
    pub until: Option<Expr>,
    pub body: Vec<Statement>,
}

#[derive(Debug)]
pub struct Increment {
    pub variable: Ident,
    pub from: Expr,
    pub to: Expr,
    pub by: Option<Expr>,
}

#[derive(Debug, Clone)]
pub enum Expr {
    Integer(i64),
    Real(f64),
    String(Box<str>),
    /// The digits `0` and `1`.
    Binary(Box<str>),
    /// `None` is UNKNOWN.
    Logical(Option<bool>),
    Indeterminate,
    SelfValue,
    Name(Ident),
    /// A function call or an entity constructor.
    Call(Ident, Vec<Expr>),
    Qualified(Box<Expr>, Vec<Qualifier>),
    Unary(UnaryOp, Box<Expr>),
    /// Operators of one precedence, applied from left to right.
    Chain(Box<Expr>, Vec<(BinaryOp, Expr)>),
    /// Each element with its number of repetitions.
    Aggregate(Vec<(Expr, Option<Expr>)>),
    /// Low, item and high, and the two comparisons between them.
    Interval(Box<[Expr; 3]>, [BinaryOp; 2]),
    Query {
        variable: Ident,
        source: Box<Expr>,
        condition: Box<Expr>,
    },
}

#[derive(Debug, Clone)]
pub enum Qualifier {
    Attribute(Ident),
    Group(Ident),
    Index(Expr, Option<Expr>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum UnaryOp {
    Plus,
    Minus,
    Not,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BinaryOp {
    Less,
    Greater,
    LessEqual,
    GreaterEqual,
    Equal,
    NotEqual,
    Same,
    NotSame,
    In,
    Like,
    Add,
    Subtract,
    Or,
    Xor,
    Multiply,
    Divide,
    Div,
    Mod,
    And,
    /// `||`
    Combine,
    Power,
}
