//! Declarations as readable EXPRESS.

use crate::{
    AggregateKind, Attribute, Entity, EntityId, Inverse, Member, Schema, SubtypeConstraint, Type,
    TypeBody, TypeDecl, Width,
};

#[derive(Debug, Clone, Default)]
pub struct Rendering {
    pub text: String,
    /// For each [`EntityId`], the line of its `ENTITY`, starting at 1.
    pub entity_lines: Vec<u32>,
    /// For each [`crate::TypeId`], the line of its `TYPE`, starting at 1.
    pub type_lines: Vec<u32>,
}

impl Schema {
    /// A type as EXPRESS writes it: `SET [1:?] OF PRODUCT`, `LABEL`.
    pub fn describe(&self, ty: &Type) -> String {
        let sized = |name: &str, width: &Option<Width>| match width {
            None => name.to_owned(),
            Some(Width { max, fixed }) => format!("{name}({max}){}", flag(*fixed, " FIXED")),
        };
        match ty {
            Type::Integer => "INTEGER".to_owned(),
            Type::Real => "REAL".to_owned(),
            Type::Number => "NUMBER".to_owned(),
            Type::Boolean => "BOOLEAN".to_owned(),
            Type::Logical => "LOGICAL".to_owned(),
            Type::Generic => "GENERIC".to_owned(),
            Type::String(width) => sized("STRING", width),
            Type::Binary(width) => sized("BINARY", width),
            Type::Entity(id) => self.entity(*id).name.to_string(),
            Type::Defined(id) => self.type_decl(*id).name.to_string(),
            Type::Aggregate(it) => format!(
                "{} [{}:{}] OF {}{}{}",
                it.kind.keyword(),
                bound(it.lower),
                bound(it.upper),
                flag(it.optional, "OPTIONAL "),
                flag(it.unique, "UNIQUE "),
                self.describe(&it.element),
            ),
        }
    }

    /// Every type and entity, without rules or the expressions of derived attributes.
    pub fn render(&self) -> Rendering {
        let mut text = String::new();
        let mut line = 1;
        let mut append = |lines: Vec<String>| {
            let first = line;
            line += lines.len() as u32 + 1;
            text.extend(lines.iter().flat_map(|line| [line, "\n"]).chain(["\n"]));
            first
        };
        append(vec![
            "(* Declarations only: rules, functions and derivations are left out. *)".to_owned(),
            format!("SCHEMA {};", self.name()),
        ]);
        let type_lines = self
            .types()
            .map(|(_, decl)| append(self.type_text(decl)))
            .collect();
        let entity_lines = self
            .entities()
            .map(|(_, it)| append(self.entity_text(it)))
            .collect();
        text.push_str("END_SCHEMA;\n");
        Rendering {
            text,
            entity_lines,
            type_lines,
        }
    }

    fn type_text(&self, decl: &TypeDecl) -> Vec<String> {
        let (head, items): (String, Vec<String>) = match &decl.body {
            TypeBody::Alias(ty) => (self.describe(ty), Vec::new()),
            TypeBody::Enumeration(items) => (
                "ENUMERATION OF".to_owned(),
                items.iter().map(|item| item.to_string()).collect(),
            ),
            TypeBody::Select(items) => (
                "SELECT".to_owned(),
                items.iter().map(|item| self.describe(item)).collect(),
            ),
        };
        let mut lines = vec![format!(
            "TYPE {} = {head}{}",
            decl.name,
            if items.is_empty() { ";" } else { " (" }
        )];
        for (item, position) in items.iter().zip(1..) {
            lines.push(format!(
                "  {item}{}",
                if position == items.len() { ");" } else { "," }
            ));
        }
        lines.push("END_TYPE;".to_owned());
        lines
    }

    fn entity_text(&self, entity: &Entity) -> Vec<String> {
        let mut lines = vec![format!("ENTITY {}", entity.name)];
        let (totals, expressions): (Vec<_>, Vec<_>) = entity
            .constraints
            .iter()
            .partition(|it| matches!(it, SubtypeConstraint::TotalOver(_)));
        if !expressions.is_empty() {
            let expression = self.operands(expressions, " ANDOR ");
            lines.push(format!(
                "  {}SUPERTYPE OF ({expression})",
                flag(entity.is_abstract, "ABSTRACT ")
            ));
        } else if entity.is_abstract {
            lines.push("  ABSTRACT SUPERTYPE".to_owned());
        }
        if !entity.supertypes.is_empty() {
            lines.push(format!(
                "  SUBTYPE OF ({})",
                self.entity_names(&entity.supertypes)
            ));
        }
        if let Some(last) = lines.last_mut() {
            last.push(';');
        }
        lines.extend(
            totals
                .iter()
                .map(|total| format!("  -- {}", self.constraint_text(total))),
        );

        let explicit = |it: &Attribute, original| {
            let name = self.declared_name(&it.name, original);
            format!(
                "  {name} : {}{};",
                flag(it.optional, "OPTIONAL "),
                self.describe(&it.ty)
            )
        };
        lines.extend(entity.attributes.iter().map(|it| explicit(it, None)));
        for it in &entity.redeclarations {
            lines.push(explicit(&it.attribute, Some(Member::Explicit(it.original))));
        }
        lines.extend(entity.derived.first().map(|_| "DERIVE".to_owned()));
        for it in &entity.derived {
            let name = self.declared_name(&it.name, it.redeclares);
            lines.push(format!("  {name} : {} := ?;", self.describe(&it.ty)));
        }
        lines.extend(entity.inverses.first().map(|_| "INVERSE".to_owned()));
        lines.extend(entity.inverses.iter().map(|it| self.inverse_text(it)));
        lines.extend(entity.uniques.first().map(|_| "UNIQUE".to_owned()));
        for it in &entity.uniques {
            let names: Vec<&str> = it
                .members
                .iter()
                .map(|&member| self.member_name(member))
                .collect();
            lines.push(format!("  {} : {};", it.label, names.join(", ")));
        }
        lines.push("END_ENTITY;".to_owned());
        lines
    }

    fn declared_name(&self, name: &str, original: Option<Member>) -> String {
        let Some(original) = original else {
            return name.to_owned();
        };
        let old = self.member_name(original);
        let qualified = format!("SELF\\{}.{old}", self.entity(original.entity()).name);
        if old.eq_ignore_ascii_case(name) {
            qualified
        } else {
            format!("{qualified} RENAMED {name}")
        }
    }

    fn inverse_text(&self, it: &Inverse) -> String {
        let name = self.declared_name(&it.name, it.redeclares);
        let kind = if it.is_bag {
            AggregateKind::Bag
        } else {
            AggregateKind::Set
        };
        let aggregate = format!("{} [{}:{}] OF ", kind.keyword(), it.lower, bound(it.upper));
        let head = format!(
            "{name} : {}{}",
            flag(it.is_aggregate, &aggregate),
            self.entity(it.source).name
        );
        match it.attribute {
            Some(attribute) => format!("  {head} FOR {};", self.attribute(attribute).name),
            None => format!("  -- {head}, for a derived attribute"),
        }
    }

    fn constraint_text(&self, constraint: &SubtypeConstraint) -> String {
        match constraint {
            SubtypeConstraint::Entity(id) => self.entity(*id).name.to_string(),
            SubtypeConstraint::OneOf(operands) => {
                format!("ONEOF ({})", self.operands(operands, ", "))
            }
            SubtypeConstraint::And(operands) => format!("({})", self.operands(operands, " AND ")),
            SubtypeConstraint::AndOr(operands) => {
                format!("({})", self.operands(operands, " ANDOR "))
            }
            SubtypeConstraint::TotalOver(ids) => format!("TOTAL_OVER ({})", self.entity_names(ids)),
        }
    }

    fn operands<'a>(
        &self,
        operands: impl IntoIterator<Item = &'a SubtypeConstraint>,
        separator: &str,
    ) -> String {
        operands
            .into_iter()
            .map(|it| self.constraint_text(it))
            .collect::<Vec<_>>()
            .join(separator)
    }

    fn entity_names(&self, ids: &[EntityId]) -> String {
        ids.iter()
            .map(|&id| &*self.entity(id).name)
            .collect::<Vec<_>>()
            .join(", ")
    }
}

pub(crate) fn flag(set: bool, text: &str) -> &str {
    if set { text } else { "" }
}

pub(crate) fn bound(value: Option<impl ToString>) -> String {
    value.map_or_else(|| "?".to_owned(), |value| value.to_string())
}
