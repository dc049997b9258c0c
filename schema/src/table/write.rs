//! Writes a schema's declarations as a table. The parent module describes the format.

use crate::dependent::{BOUND_KINDS, Bound, OPERATORS, Term};
use crate::render::{bound_text, text_if};
use crate::{
    Attribute, DependentType, Entity, EntityId, Inverse, Member, Schema, SubtypeConstraint, Type,
    TypeBody, TypeDecl, Width,
};

impl Schema {
    /// The declarations in the format of `schema/tables/`.
    pub fn to_table(&self) -> String {
        let mut lines = vec![format!("S {}", self.name())];
        for decl in &self.types {
            lines.push(type_line(decl));
        }
        for entity in &self.entities {
            push_entity_lines(entity, &mut lines);
        }
        for constant in &self.constants {
            lines.push(format!("K {} {}", constant.name, type_text(&constant.ty)));
        }
        for dependent in &self.dependent_types {
            lines.push(dependent_line(dependent));
        }

        lines.join("\n") + "\n"
    }
}

fn type_line(decl: &TypeDecl) -> String {
    let name = &decl.name;
    match &decl.body {
        TypeBody::Alias(ty) => format!("T {name} {}", type_text(ty)),
        TypeBody::Enumeration(items) => format!("N {name}{}", spaced(items, ToString::to_string)),
        TypeBody::Select(items) => format!("C {name}{}", spaced(items, type_text)),
    }
}

fn push_entity_lines(entity: &Entity, lines: &mut Vec<String>) {
    let tag = if entity.is_abstract { 'A' } else { 'E' };
    let supertypes = spaced(&entity.supertypes, id_text);
    lines.push(format!("{tag} {}{supertypes}", entity.name));

    for attribute in &entity.attributes {
        lines.push(attribute_text(attribute));
    }

    for redeclaration in &entity.redeclarations {
        let original = member_text(Some(Member::Explicit(redeclaration.original)));
        let attribute = attribute_text(&redeclaration.attribute);
        lines.push(format!("r {original} {attribute}"));
    }

    for derived in &entity.derived {
        let redeclares = member_text(derived.redeclares);
        let ty = type_text(&derived.ty);
        lines.push(format!("d {} {redeclares} {ty}", derived.name));
    }

    for inverse in &entity.inverses {
        lines.push(inverse_line(inverse));
    }

    for unique in &entity.uniques {
        let members = spaced(&unique.members, |&member| member_text(Some(member)));
        lines.push(format!("u {}{members}", unique.label));
    }

    for constraint in &entity.constraints {
        lines.push(format!("c {}", constraint_text(constraint)));
    }
}

fn inverse_line(inverse: &Inverse) -> String {
    let Inverse { name, lower, .. } = inverse;
    let redeclares = member_text(inverse.redeclares);
    let source = id_text(&inverse.source);
    let attribute = member_text(inverse.attribute.map(Member::Explicit));
    let upper = bound_text(inverse.upper);

    let kind = if !inverse.is_aggregate {
        '1'
    } else if inverse.is_bag {
        'B'
    } else {
        'S'
    };
    format!("i {name} {redeclares} {source} {attribute} {kind} {lower} {upper}")
}

fn dependent_line(dependent: &DependentType) -> String {
    let entity = id_text(&dependent.entity);
    let attribute = member_text(Some(Member::Explicit(dependent.attribute)));
    let bounds = spaced(&dependent.bounds, dependent_bound_text);
    format!("D {entity} {attribute}{bounds}")
}

fn dependent_bound_text(bound: &Bound) -> String {
    let kind = spelling(&BOUND_KINDS, bound.kind);
    format!(
        "{} {}",
        bound.depth,
        counted(kind, &bound.formula, term_text)
    )
}

fn term_text(term: &Term) -> String {
    match *term {
        Term::Integer(value) => value.to_string(),
        Term::Attribute(id) => member_text(Some(Member::Explicit(id))),
        Term::Operator(op) => spelling(&OPERATORS, op).to_owned(),
    }
}

fn spelling<T: PartialEq>(spellings: &[(T, &'static str)], wanted: T) -> &'static str {
    let found = spellings.iter().find(|(known, _)| *known == wanted);
    found.map_or("?", |&(_, word)| word)
}

/// The text of each item, after a space.
fn spaced<T>(items: &[T], text_of: impl Fn(&T) -> String) -> String {
    let mut text = String::new();
    for item in items {
        text.push(' ');
        text.push_str(&text_of(item));
    }
    text
}

fn id_text(id: &EntityId) -> String {
    id.0.to_string()
}

fn attribute_text(attribute: &Attribute) -> String {
    let tag = if attribute.optional { 'o' } else { 'a' };
    format!("{tag} {} {}", attribute.name, type_text(&attribute.ty))
}

fn member_text(member: Option<Member>) -> String {
    match member {
        None => "-".to_owned(),
        Some(Member::Explicit(id)) => format!("x{}.{}", id.entity.0, id.index),
        Some(Member::Derived(entity, index)) => format!("d{}.{index}", entity.0),
        Some(Member::Inverse(entity, index)) => format!("i{}.{index}", entity.0),
    }
}

fn type_text(ty: &Type) -> String {
    match ty {
        Type::Integer => "I".to_owned(),
        Type::Real => "R".to_owned(),
        Type::Number => "N".to_owned(),
        Type::Boolean => "B".to_owned(),
        Type::Logical => "L".to_owned(),
        Type::Generic => "G".to_owned(),
        Type::String(width) => format!("s{}", width_text(*width)),
        Type::Binary(width) => format!("b{}", width_text(*width)),
        Type::Entity(id) => format!("e{}", id.0),
        Type::Defined(id) => format!("t{}", id.0),
        Type::Aggregate(aggregate) => format!(
            "{} {} {} {}{}{}",
            aggregate.kind.keyword(),
            bound_text(aggregate.lower),
            bound_text(aggregate.upper),
            text_if(aggregate.optional, "OPTIONAL "),
            text_if(aggregate.unique, "UNIQUE "),
            type_text(&aggregate.element)
        ),
    }
}

fn width_text(width: Option<Width>) -> String {
    match width {
        None => String::new(),
        Some(Width { max, fixed: true }) => format!("={max}"),
        Some(Width { max, fixed: false }) => format!(":{max}"),
    }
}

fn constraint_text(constraint: &SubtypeConstraint) -> String {
    match constraint {
        SubtypeConstraint::Entity(id) => id_text(id),
        SubtypeConstraint::TotalOver(ids) => counted("TOTAL", ids, id_text),
        SubtypeConstraint::OneOf(operands) => counted("ONEOF", operands, constraint_text),
        SubtypeConstraint::And(operands) => counted("AND", operands, constraint_text),
        SubtypeConstraint::AndOr(operands) => counted("ANDOR", operands, constraint_text),
    }
}

/// The tag, the number of items, and the items.
fn counted<T>(tag: &str, items: &[T], text_of: fn(&T) -> String) -> String {
    format!("{tag} {}{}", items.len(), spaced(items, text_of))
}
