//! Bounds and widths that differ from instance to instance, as in `LIST [1 : segments] OF REAL`.
//!
//! Only arithmetic on the instance's own parameters is kept here, so that it can be checked with no
//! evaluator. Any other expression is left to the rules.

use crate::ast::BinaryOp;
use crate::{AttributeId, EntityId, Schema, Type, Width};

/// One declaration of an explicit attribute, whose type has bounds that depend on other attributes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct DependentType {
    /// The entity that declares or redeclares the attribute so.
    pub entity: EntityId,
    /// The attribute.
    pub attribute: AttributeId,
    pub(crate) bounds: Vec<Bound>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Bound {
    /// How many aggregates are around the type that has it.
    pub depth: usize,
    pub kind: BoundKind,
    /// Each operator follows its two operands.
    pub formula: Vec<Term>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum BoundKind {
    Lower,
    Upper,
    Width,
    FixedWidth,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Term {
    Integer(i64),
    Attribute(AttributeId),
    Operator(BinaryOp),
}

/// The operators of a formula, with their spellings.
pub(crate) const OPERATORS: [(BinaryOp, &str); 6] = [
    (BinaryOp::Add, "+"),
    (BinaryOp::Subtract, "-"),
    (BinaryOp::Multiply, "*"),
    (BinaryOp::Div, "DIV"),
    (BinaryOp::Mod, "MOD"),
    (BinaryOp::Power, "**"),
];

/// The kinds of bound, with their spellings in a table.
pub(crate) const BOUND_KINDS: [(BoundKind, &str); 4] = [
    (BoundKind::Lower, "LOWER"),
    (BoundKind::Upper, "UPPER"),
    (BoundKind::Width, "WIDTH"),
    (BoundKind::FixedWidth, "FIXED"),
];

impl Schema {
    /// Every declaration with such bounds, in the order of their entities.
    pub fn dependent_types(&self) -> &[DependentType] {
        &self.dependent_types
    }
}

impl DependentType {
    /// The attributes that the bounds depend on, each once.
    pub fn inputs(&self) -> Vec<AttributeId> {
        let mut inputs = Vec::new();
        for term in self.bounds.iter().flat_map(|bound| &bound.formula) {
            if let Term::Attribute(input) = *term
                && !inputs.contains(&input)
            {
                inputs.push(input);
            }
        }
        inputs
    }

    /// The attribute's type in an instance whose [inputs](Self::inputs) have these values. A bound
    /// that lacks one of its values stays open.
    pub fn given(&self, schema: &Schema, value_of: impl Fn(AttributeId) -> Option<i64>) -> Type {
        let declared = schema.declared_type(self.entity, self.attribute);
        let mut ty = declared.cloned().unwrap_or(Type::Generic);

        for bound in &self.bounds {
            if let Some(value) = evaluate(&bound.formula, &value_of) {
                set_bound(&mut ty, bound.depth, bound.kind, value);
            }
        }
        ty
    }
}

fn set_bound(ty: &mut Type, depth: usize, kind: BoundKind, value: i64) {
    match (ty, kind) {
        (Type::Aggregate(aggregate), _) if depth > 0 => {
            set_bound(&mut aggregate.element, depth - 1, kind, value);
        }
        (Type::Aggregate(aggregate), BoundKind::Lower) => aggregate.lower = Some(value),
        (Type::Aggregate(aggregate), BoundKind::Upper) => aggregate.upper = Some(value),
        (Type::String(width) | Type::Binary(width), _) => {
            let fixed = kind == BoundKind::FixedWidth;
            *width = u32::try_from(value.max(0))
                .ok()
                .map(|max| Width { max, fixed });
        }
        _ => {}
    }
}

fn evaluate(formula: &[Term], value_of: impl Fn(AttributeId) -> Option<i64>) -> Option<i64> {
    let mut stack = Vec::new();
    for term in formula {
        let value = match *term {
            Term::Integer(value) => value,
            Term::Attribute(attribute) => value_of(attribute)?,
            Term::Operator(op) => {
                let right = stack.pop()?;
                apply(op, stack.pop()?, right)?
            }
        };
        stack.push(value);
    }
    stack.pop()
}

/// `None` on an overflow, and for an operator that gives no integer.
pub(crate) fn apply(op: BinaryOp, left: i64, right: i64) -> Option<i64> {
    match op {
        BinaryOp::Add => left.checked_add(right),
        BinaryOp::Subtract => left.checked_sub(right),
        BinaryOp::Multiply => left.checked_mul(right),
        BinaryOp::Div => left.checked_div_euclid(right),
        BinaryOp::Mod if right > 0 => left.checked_rem_euclid(right),
        BinaryOp::Power => left.checked_pow(right.try_into().ok()?),
        _ => None,
    }
}
