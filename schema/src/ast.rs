//! The syntax tree of an EXPRESS file, with names not yet resolved.
//!
//! Runs of operators and of qualifiers are flat, so [`crate::MAX_NESTING`] bounds the depth of a
//! tree.

use std::ops::Range;

use crate::{AggregateKind, Name};

/// A range of bytes in the source.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Span {
    /// The offset of the first byte.
    pub start: u32,
    /// The offset after the last byte.
    pub end: u32,
}

impl Span {
    /// The part of `text` that it covers.
    pub fn of(self, text: &str) -> &str {
        &text[self.start as usize..self.end as usize]
    }
}

/// A name at one place in the source.
#[derive(Debug, Clone, Copy)]
pub struct Ident {
    /// The word, whatever its case.
    pub name: Name,
    /// Where it is written.
    pub span: Span,
}

/// Which of a file's schemas something is written in, and so which names it can see.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Scope(pub(crate) usize);

#[derive(Debug, Default)]
pub(crate) struct File {
    pub(crate) schemas: Vec<SchemaHead>,
    /// Those of all the schemas, without the ones inside algorithms.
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
    /// Empty when the whole schema is interfaced.
    pub(crate) items: Vec<InterfaceItem>,
}

/// `original`, or `original AS local`.
#[derive(Debug)]
pub(crate) struct InterfaceItem {
    /// The name in the other schema.
    pub(crate) original: Ident,
    /// The name in this one.
    pub(crate) local: Ident,
}

/// Anything that a schema or an algorithm gives a name to.
#[derive(Debug)]
pub struct Declaration {
    /// The name that it declares.
    pub name: Ident,
    /// The schema that it is written in.
    pub scope: Scope,
    /// What it declares.
    pub body: Body,
    /// The indices of its tokens, from its name on.
    pub(crate) tokens: Range<usize>,
}

/// What a [`Declaration`] declares.
#[derive(Debug)]
pub enum Body {
    /// One entry of a `CONSTANT` section.
    Constant(Variable),
    /// `TYPE`
    Type(DefinedType),
    /// `ENTITY`
    Entity(Entity),
    /// `SUBTYPE_CONSTRAINT`
    Constraint(Constraint),
    /// `FUNCTION`
    Function(Algorithm),
    /// `PROCEDURE`
    Procedure(Algorithm),
    /// `RULE`
    Rule(Rule),
}

/// A type as it is written. [`crate::Type`] is the resolved form.
#[derive(Debug, Clone)]
pub enum Type {
    /// `INTEGER`
    Integer,
    /// `REAL`; a precision is dropped.
    Real,
    /// `NUMBER`
    Number,
    /// `BOOLEAN`
    Boolean,
    /// `LOGICAL`
    Logical,
    /// `STRING`
    String(Option<Box<Width>>),
    /// `BINARY`
    Binary(Option<Box<Width>>),
    /// The name of an entity or a defined type.
    Named(Ident),
    /// `ARRAY`, `LIST`, `SET` or `BAG`.
    Aggregate(Box<Aggregate>),
    /// `GENERIC`, `GENERIC_ENTITY` or `AGGREGATE OF`.
    Generic,
}

/// `(80) FIXED` after `STRING` or `BINARY`.
#[derive(Debug, Clone)]
pub struct Width {
    /// The greatest length.
    pub max: Expr,
    /// Whether that is also the least.
    pub fixed: bool,
}

/// `LIST [1:?] OF UNIQUE element` and the like.
#[derive(Debug, Clone)]
pub struct Aggregate {
    /// Array, list, set or bag.
    pub kind: AggregateKind,
    /// The lower and the upper bound.
    pub bounds: Option<(Expr, Expr)>,
    /// `OF OPTIONAL`
    pub optional: bool,
    /// `OF UNIQUE`
    pub unique: bool,
    /// The type of each element.
    pub element: Type,
}

/// A `TYPE` declaration.
#[derive(Debug)]
pub struct DefinedType {
    /// What follows the `=`.
    pub underlying: Underlying,
    /// Its `WHERE` section.
    pub clauses: Vec<Clause>,
}

/// What a defined type is made of.
#[derive(Debug)]
pub enum Underlying {
    /// Another type.
    Alias(Type),
    /// `ENUMERATION OF`
    Enumeration(Choices),
    /// `SELECT`
    Select(Choices),
}

/// The items of an enumeration or a select.
#[derive(Debug)]
pub struct Choices {
    /// The type that it extends.
    pub based_on: Option<Ident>,
    /// Those that it lists itself.
    pub items: Vec<Ident>,
}

/// One rule of a `WHERE` section.
#[derive(Debug)]
pub struct Clause {
    /// The name before the `:`.
    pub label: Option<Ident>,
    /// What must not be false.
    pub expr: Expr,
    /// Where the expression is, without the label.
    pub span: Span,
}

/// An `ENTITY` declaration. [`crate::Entity`] is the resolved form.
#[derive(Debug, Default)]
pub struct Entity {
    /// `ABSTRACT`
    pub is_abstract: bool,
    /// What follows `SUPERTYPE OF`.
    pub supertype_of: Option<SupertypeExpr>,
    /// What follows `SUBTYPE OF`.
    pub supertypes: Vec<Ident>,
    /// The attributes before the first section.
    pub explicit: Vec<Explicit>,
    /// Its `DERIVE` section.
    pub derived: Vec<Derived>,
    /// Its `INVERSE` section.
    pub inverses: Vec<Inverse>,
    /// Its `UNIQUE` section.
    pub uniques: Vec<Unique>,
    /// Its `WHERE` section.
    pub clauses: Vec<Clause>,
}

/// Which subtypes may be in one instance. [`crate::SubtypeConstraint`] is the resolved form.
#[derive(Debug)]
pub enum SupertypeExpr {
    /// The name of a subtype.
    Entity(Ident),
    /// `ONEOF (a, b)`
    OneOf(Vec<SupertypeExpr>),
    /// `a AND b`
    And(Vec<SupertypeExpr>),
    /// `a ANDOR b`
    AndOr(Vec<SupertypeExpr>),
}

/// A `SUBTYPE_CONSTRAINT` declaration.
#[derive(Debug)]
pub struct Constraint {
    /// The supertype that it is for.
    pub entity: Ident,
    /// `ABSTRACT SUPERTYPE`
    pub is_abstract: bool,
    /// What follows `TOTAL_OVER`.
    pub total_over: Vec<Ident>,
    /// Which subtypes may be combined.
    pub expr: Option<SupertypeExpr>,
}

/// `name`, or `SELF\group.name` with an optional `RENAMED`.
#[derive(Debug, Clone, Copy)]
pub struct AttributeName {
    /// The supertype in which to look for the attribute.
    pub group: Option<Ident>,
    /// The attribute.
    pub name: Ident,
    /// Its new name.
    pub renamed: Option<Ident>,
}

impl AttributeName {
    pub(crate) fn plain(name: Ident) -> AttributeName {
        AttributeName {
            group: None,
            name,
            renamed: None,
        }
    }
}

/// `a, b : OPTIONAL type;` in an entity.
#[derive(Debug)]
pub struct Explicit {
    /// The attributes, which share the rest.
    pub names: Vec<AttributeName>,
    /// `OPTIONAL`
    pub optional: bool,
    /// Their type.
    pub ty: Type,
}

/// `name : type := expr;` in a `DERIVE` section.
#[derive(Debug)]
pub struct Derived {
    /// The attribute.
    pub name: AttributeName,
    /// Its type.
    pub ty: Type,
    /// Its value.
    pub expr: Expr,
}

/// `name : SET OF entity FOR attribute;` in an `INVERSE` section.
#[derive(Debug)]
pub struct Inverse {
    /// The inverse attribute.
    pub name: AttributeName,
    /// The entity that refers, or a set or bag of it.
    pub ty: Type,
    /// The attribute by which it refers.
    pub attribute: AttributeName,
}

/// `label : a, b;` in a `UNIQUE` section.
#[derive(Debug)]
pub struct Unique {
    /// The name before the `:`.
    pub label: Option<Ident>,
    /// The attributes whose values count together.
    pub attributes: Vec<AttributeName>,
    /// Where they are, without the label.
    pub span: Span,
}

/// Parameters or local variables of one type, or a constant.
#[derive(Debug)]
pub struct Variable {
    /// The names, which share the rest. A constant has one.
    pub names: Vec<Ident>,
    /// Their type.
    pub ty: Type,
    /// What follows `:=`.
    pub initial: Option<Expr>,
    /// Whether it is a procedure's `VAR` parameter, whose changes the caller sees.
    pub is_var: bool,
}

/// A function, a procedure, or the statements of a global rule.
#[derive(Debug, Default)]
pub struct Algorithm {
    /// The parameters, in order.
    pub parameters: Vec<Variable>,
    /// The type of a function's result.
    pub result: Option<Type>,
    /// What it declares for its own use.
    pub declarations: Vec<Declaration>,
    /// Its `LOCAL` section.
    pub locals: Vec<Variable>,
    /// What it does.
    pub statements: Vec<Statement>,
}

/// A `RULE` declaration, which is about all instances of some entities together.
#[derive(Debug)]
pub struct Rule {
    /// What follows `FOR`.
    pub entities: Vec<Ident>,
    /// What runs before the clauses.
    pub algorithm: Algorithm,
    /// Its `WHERE` section.
    pub clauses: Vec<Clause>,
}

/// A statement of an algorithm.
#[derive(Debug)]
pub enum Statement {
    /// `ALIAS name FOR target; body END_ALIAS;`
    Alias {
        /// The short name.
        name: Ident,
        /// What it stands for.
        target: Expr,
        /// Where it does.
        body: Vec<Statement>,
    },
    /// `target := value;`
    Assign {
        /// A variable, with any qualifiers.
        target: Expr,
        /// Its new value.
        value: Expr,
    },
    /// `procedure(arguments);`
    Call {
        /// The procedure's name.
        procedure: Ident,
        /// The arguments, in order.
        arguments: Vec<Expr>,
    },
    /// `CASE selector OF arms END_CASE;`
    Case {
        /// The value that is compared with the labels.
        selector: Expr,
        /// The labels of each arm, and its statement.
        arms: Vec<(Vec<Expr>, Statement)>,
        /// What follows `OTHERWISE :`.
        otherwise: Option<Box<Statement>>,
    },
    /// `BEGIN ... END;`. A lone `;` is an empty one.
    Compound(Vec<Statement>),
    /// `ESCAPE;` leaves the loop.
    Escape,
    /// `IF condition THEN ... ELSE ... END_IF;`
    If {
        /// What is tested.
        condition: Expr,
        /// What runs if it is true.
        then: Vec<Statement>,
        /// What runs if it is false or unknown.
        otherwise: Vec<Statement>,
    },
    /// `REPEAT ... END_REPEAT;`
    Repeat(Box<Repeat>),
    /// `RETURN;` or `RETURN (value);`
    Return(Option<Expr>),
    /// `SKIP;` goes to the end of the loop's body.
    Skip,
}

/// A loop, with any of its three controls.
#[derive(Debug)]
pub struct Repeat {
    /// The variable that it counts.
    pub increment: Option<Increment>,
    /// What is tested before each round.
    pub while_: Option<Expr>,
    /// What is tested after each round.
    pub until: Option<Expr>,
    /// What is repeated.
    pub body: Vec<Statement>,
}

/// `variable := from TO to BY by`
#[derive(Debug)]
pub struct Increment {
    /// The variable that counts.
    pub variable: Ident,
    /// Its first value.
    pub from: Expr,
    /// The value that it does not pass.
    pub to: Expr,
    /// Its step, if that is not 1.
    pub by: Option<Expr>,
}

/// An expression.
#[derive(Debug, Clone)]
pub enum Expr {
    /// `12`
    Integer(i64),
    /// `1.5`, `PI` or `CONST_E`.
    Real(f64),
    /// The value of a string, plain or encoded.
    String(Box<str>),
    /// The digits of `%0101`.
    Binary(Box<str>),
    /// `TRUE` or `FALSE`; `None` is `UNKNOWN`.
    Logical(Option<bool>),
    /// `?`
    Indeterminate,
    /// `SELF`
    SelfValue,
    /// A variable, attribute, constant, entity or enumeration item.
    Name(Ident),
    /// A function call or an entity constructor.
    Call(Ident, Vec<Expr>),
    /// `base.attribute[1]` and the like, applied from left to right.
    Qualified(Box<Expr>, Vec<Qualifier>),
    /// An operator and its operand.
    Unary(UnaryOp, Box<Expr>),
    /// Operators of one precedence, applied from left to right.
    Chain(Box<Expr>, Vec<(BinaryOp, Expr)>),
    /// `[a, b : 3]`: each element with its number of repetitions.
    Aggregate(Vec<(Expr, Option<Expr>)>),
    /// `{low < item <= high}`: the three operands, and the two comparisons between them.
    Interval(Box<[Expr; 3]>, [BinaryOp; 2]),
    /// `QUERY(variable <* source | condition)`
    Query {
        /// Stands for each element in turn.
        variable: Ident,
        /// The aggregate.
        source: Box<Expr>,
        /// What is true of the elements that are kept.
        condition: Box<Expr>,
    },
}

/// What picks a part of a value.
#[derive(Debug, Clone)]
pub enum Qualifier {
    /// `.name`
    Attribute(Ident),
    /// `\entity`
    Group(Ident),
    /// `[index]` or `[first : last]`
    Index(Expr, Option<Expr>),
}

/// An operator before its operand.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum UnaryOp {
    /// `+`
    Plus,
    /// `-`
    Minus,
    /// `NOT`
    Not,
}

/// An operator between its operands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BinaryOp {
    /// `<`
    Less,
    /// `>`
    Greater,
    /// `<=`
    LessEqual,
    /// `>=`
    GreaterEqual,
    /// `=`, which compares instances by their values.
    Equal,
    /// `<>`
    NotEqual,
    /// `:=:`, which compares instances by identity.
    Same,
    /// `:<>:`
    NotSame,
    /// `IN`
    In,
    /// `LIKE`
    Like,
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `OR`
    Or,
    /// `XOR`
    Xor,
    /// `*`
    Multiply,
    /// `/`
    Divide,
    /// `DIV`
    Div,
    /// `MOD`
    Mod,
    /// `AND`
    And,
    /// `||`, which joins entity values into a complex one.
    Combine,
    /// `**`
    Power,
}
