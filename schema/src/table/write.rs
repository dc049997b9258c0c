use crate::render::{bound, flag};
use crate::{
    Attribute, Entity, EntityId, Member, Schema, SubtypeConstraint, Type, TypeBody, Width,
};

impl Schema {
    /// The declarations in the format of `schema/tables/`.
    pub fn to_table(&self) -> String {
        let mut lines = vec![format!("S {}", self.name())];
        lines.extend(self.types.iter().map(|decl| match &decl.body {
            TypeBody::Alias(inner) => format!("T {} {}", decl.name, ty(inner)),
            TypeBody::Enumeration(items) => {
                format!("N {}{}", decl.name, words(items, |it| it.to_string()))
            }
            TypeBody::Select(items) => format!("C {}{}", decl.name, words(items, ty)),
        }));
        for it in &self.entities {
            entity(it, &mut lines);
        }
        lines.join("\n") + "\n"
    }
}

fn entity(entity: &Entity, lines: &mut Vec<String>) {
    let tag = if entity.is_abstract { 'A' } else { 'E' };
    lines.push(format!(
        "{tag} {}{}",
        entity.name,
        words(&entity.supertypes, id)
    ));
    lines.extend(entity.attributes.iter().map(attribute));
    for it in &entity.redeclarations {
        lines.push(format!(
            "r {} {}",
            member(Some(Member::Explicit(it.original))),
            attribute(&it.attribute)
        ));
    }
    for it in &entity.derived {
        lines.push(format!(
            "d {} {} {}",
            it.name,
            member(it.redeclares),
            ty(&it.ty)
        ));
    }
    for it in &entity.inverses {
        let kind = match (it.is_aggregate, it.is_bag) {
            (false, _) => '1',
            (true, false) => 'S',
            (true, true) => 'B',
        };
        let (redeclares, attribute) = (
            member(it.redeclares),
            member(it.attribute.map(Member::Explicit)),
        );
        lines.push(format!(
            "i {} {redeclares} {} {attribute} {kind} {} {}",
            it.name,
            it.source.0,
            it.lower,
            bound(it.upper)
        ));
    }
    for it in &entity.uniques {
        lines.push(format!(
            "u {}{}",
            it.label,
            words(&it.members, |&it| member(Some(it)))
        ));
    }
    lines.extend(
        entity
            .constraints
            .iter()
            .map(|it| format!("c {}", constraint(it))),
    );
}

/// Each word after a space.
fn words<T>(items: &[T], word: impl Fn(&T) -> String) -> String {
    items
        .iter()
        .flat_map(|item| [" ".to_owned(), word(item)])
        .collect()
}

fn id(id: &EntityId) -> String {
    id.0.to_string()
}

fn attribute(it: &Attribute) -> String {
    format!(
        "{} {} {}",
        if it.optional { 'o' } else { 'a' },
        it.name,
        ty(&it.ty)
    )
}

fn member(member: Option<Member>) -> String {
    match member {
        None => "-".to_owned(),
        Some(Member::Explicit(id)) => format!("x{}.{}", id.entity.0, id.index),
        Some(Member::Derived(entity, index)) => format!("d{}.{index}", entity.0),
        Some(Member::Inverse(entity, index)) => format!("i{}.{index}", entity.0),
    }
}

fn ty(it: &Type) -> String {
    let sized = |tag: char, width: &Option<Width>| match width {
        None => tag.to_string(),
        Some(width) => format!("{tag}{}{}", if width.fixed { '=' } else { ':' }, width.max),
    };
    match it {
        Type::Integer => "I".to_owned(),
        Type::Real => "R".to_owned(),
        Type::Number => "N".to_owned(),
        Type::Boolean => "B".to_owned(),
        Type::Logical => "L".to_owned(),
        Type::Generic => "G".to_owned(),
        Type::String(width) => sized('s', width),
        Type::Binary(width) => sized('b', width),
        Type::Entity(id) => format!("e{}", id.0),
        Type::Defined(id) => format!("t{}", id.0),
        Type::Aggregate(it) => {
            let flags = [flag(it.optional, "OPTIONAL "), flag(it.unique, "UNIQUE ")].concat();
            format!(
                "{} {} {} {flags}{}",
                it.kind.keyword(),
                bound(it.lower),
                bound(it.upper),
                ty(&it.element)
            )
        }
    }
}

fn constraint(it: &SubtypeConstraint) -> String {
    let (tag, operands) = match it {
        SubtypeConstraint::Entity(entity) => return id(entity),
        SubtypeConstraint::TotalOver(ids) => {
            return format!("TOTAL {}{}", ids.len(), words(ids, id));
        }
        SubtypeConstraint::OneOf(operands) => ("ONEOF", operands),
        SubtypeConstraint::And(operands) => ("AND", operands),
        SubtypeConstraint::AndOr(operands) => ("ANDOR", operands),
    };
    format!("{tag} {}{}", operands.len(), words(operands, constraint))
}
