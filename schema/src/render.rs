//! Declarations as readable EXPRESS.

use crate::{
    AggregateKind, Attribute, Entity, EntityId, Inverse, Member, Schema, SubtypeConstraint, Type,
    TypeBody, TypeDecl, Unique, Width,
};

/// A schema's declarations as EXPRESS text, and where each of them is in it.
#[derive(Debug, Clone, Default)]
pub struct Rendering {
    /// The text of an `.exp` file.
    pub text: String,
    /// For each [`EntityId`], the line of its `ENTITY`, starting at 1.
    pub entity_lines: Vec<u32>,
    /// For each [`crate::TypeId`], the line of its `TYPE`, starting at 1.
    pub type_lines: Vec<u32>,
}

impl Schema {
    /// A type as EXPRESS writes it: `SET [1:?] OF PRODUCT`, `LABEL`.
    pub fn describe(&self, ty: &Type) -> String {
        match ty {
            Type::Integer => "INTEGER".to_owned(),
            Type::Real => "REAL".to_owned(),
            Type::Number => "NUMBER".to_owned(),
            Type::Boolean => "BOOLEAN".to_owned(),
            Type::Logical => "LOGICAL".to_owned(),
            Type::Generic => "GENERIC".to_owned(),
            Type::String(width) => with_width("STRING", *width),
            Type::Binary(width) => with_width("BINARY", *width),
            Type::Entity(id) => self.entity(*id).name.to_string(),
            Type::Defined(id) => self.type_decl(*id).name.to_string(),
            Type::Aggregate(aggregate) => format!(
                "{} [{}:{}] OF {}{}{}",
                aggregate.kind.keyword(),
                bound_text(aggregate.lower),
                bound_text(aggregate.upper),
                text_if(aggregate.optional, "OPTIONAL "),
                text_if(aggregate.unique, "UNIQUE "),
                self.describe(&aggregate.element),
            ),
        }
    }

    /// Every type and entity, without rules or the expressions of derived attributes.
    pub fn render(&self) -> Rendering {
        let mut renderer = Renderer {
            schema: self,
            text: String::new(),
            next_line: 1,
        };
        renderer.line("(* Declarations only: rules, functions and derivations are left out. *)");
        renderer.line(&format!("SCHEMA {};", self.name()));
        renderer.line("");

        let mut type_lines = Vec::with_capacity(self.types.len());
        for decl in &self.types {
            type_lines.push(renderer.next_line);
            renderer.write_type(decl);
            renderer.line("");
        }

        let mut entity_lines = Vec::with_capacity(self.entities.len());
        for entity in &self.entities {
            entity_lines.push(renderer.next_line);
            renderer.write_entity(entity);
            renderer.line("");
        }

        renderer.line("END_SCHEMA;");
        Rendering {
            text: renderer.text,
            entity_lines,
            type_lines,
        }
    }
}

/// Writes lines, and counts them.
struct Renderer<'a> {
    schema: &'a Schema,
    text: String,
    next_line: u32,
}

impl Renderer<'_> {
    fn line(&mut self, line: &str) {
        self.text.push_str(line);
        self.text.push('\n');
        self.next_line += 1;
    }

    fn write_type(&mut self, decl: &TypeDecl) {
        let schema = self.schema;
        let (head, items): (String, Vec<String>) = match &decl.body {
            TypeBody::Alias(ty) => (schema.describe(ty), Vec::new()),
            TypeBody::Enumeration(items) => (
                "ENUMERATION OF".to_owned(),
                items.iter().map(|item| item.to_string()).collect(),
            ),
            TypeBody::Select(items) => (
                "SELECT".to_owned(),
                items.iter().map(|item| schema.describe(item)).collect(),
            ),
        };

        if let Some((last, others)) = items.split_last() {
            self.line(&format!("TYPE {} = {head} (", decl.name));
            for item in others {
                self.line(&format!("  {item},"));
            }
            self.line(&format!("  {last});"));
        } else {
            self.line(&format!("TYPE {} = {head};", decl.name));
        }
        self.line("END_TYPE;");
    }

    fn write_entity(&mut self, entity: &Entity) {
        self.write_entity_head(entity);

        for attribute in &entity.attributes {
            self.write_explicit(attribute, None);
        }
        for redeclaration in &entity.redeclarations {
            let original = Member::Explicit(redeclaration.original);
            self.write_explicit(&redeclaration.attribute, Some(original));
        }

        if !entity.derived.is_empty() {
            self.line("DERIVE");
        }
        for derived in &entity.derived {
            let name = self.declared_name(&derived.name, derived.redeclares);
            let ty = self.schema.describe(&derived.ty);
            self.line(&format!("  {name} : {ty} := ?;"));
        }

        if !entity.inverses.is_empty() {
            self.line("INVERSE");
        }
        for inverse in &entity.inverses {
            self.write_inverse(inverse);
        }

        if !entity.uniques.is_empty() {
            self.line("UNIQUE");
        }
        for unique in &entity.uniques {
            self.write_unique(unique);
        }

        self.line("END_ENTITY;");
    }

    fn write_entity_head(&mut self, entity: &Entity) {
        let (totals, expressions): (Vec<_>, Vec<_>) = entity
            .constraints
            .iter()
            .partition(|constraint| matches!(constraint, SubtypeConstraint::TotalOver(_)));

        let mut head = format!("ENTITY {}", entity.name);
        if !expressions.is_empty() {
            let abstractness = text_if(entity.is_abstract, "ABSTRACT ");
            let expression = self.joined_constraints(expressions, " ANDOR ");
            head += &format!("\n  {abstractness}SUPERTYPE OF ({expression})");
        } else if entity.is_abstract {
            head += "\n  ABSTRACT SUPERTYPE";
        }
        if !entity.supertypes.is_empty() {
            head += &format!("\n  SUBTYPE OF ({})", self.entity_names(&entity.supertypes));
        }
        head += ";";

        for line in head.lines() {
            self.line(line);
        }

        // An entity's own declaration has no syntax for these.
        for total in totals {
            self.line(&format!("  -- {}", self.constraint_text(total)));
        }
    }

    fn write_explicit(&mut self, attribute: &Attribute, original: Option<Member>) {
        let name = self.declared_name(&attribute.name, original);
        let optional = text_if(attribute.optional, "OPTIONAL ");
        let ty = self.schema.describe(&attribute.ty);
        self.line(&format!("  {name} : {optional}{ty};"));
    }

    fn write_inverse(&mut self, inverse: &Inverse) {
        let name = self.declared_name(&inverse.name, inverse.redeclares);
        let mut ty = self.schema.entity(inverse.source).name.to_string();
        if inverse.is_aggregate {
            let kind = if inverse.is_bag {
                AggregateKind::Bag
            } else {
                AggregateKind::Set
            };
            let upper = bound_text(inverse.upper);
            ty = format!("{} [{}:{upper}] OF {ty}", kind.keyword(), inverse.lower);
        }

        match inverse.attribute {
            Some(id) => {
                let attribute = &self.schema.attribute(id).name;
                self.line(&format!("  {name} : {ty} FOR {attribute};"));
            }
            None => self.line(&format!("  -- {name} : {ty}, for a derived attribute")),
        }
    }

    fn write_unique(&mut self, unique: &Unique) {
        let names: Vec<&str> = unique
            .members
            .iter()
            .map(|&member| self.schema.member_name(member))
            .collect();
        self.line(&format!("  {} : {};", unique.label, names.join(", ")));
    }

    /// `name`, or `SELF\ENTITY.name` if it declares `original` again.
    fn declared_name(&self, name: &str, original: Option<Member>) -> String {
        let Some(original) = original else {
            return name.to_owned();
        };

        let owner = &self.schema.entity(original.entity()).name;
        let old_name = self.schema.member_name(original);
        if old_name.eq_ignore_ascii_case(name) {
            format!("SELF\\{owner}.{old_name}")
        } else {
            format!("SELF\\{owner}.{old_name} RENAMED {name}")
        }
    }

    fn constraint_text(&self, constraint: &SubtypeConstraint) -> String {
        match constraint {
            SubtypeConstraint::Entity(id) => self.schema.entity(*id).name.to_string(),
            SubtypeConstraint::OneOf(operands) => {
                format!("ONEOF ({})", self.joined_constraints(operands, ", "))
            }
            SubtypeConstraint::And(operands) => {
                format!("({})", self.joined_constraints(operands, " AND "))
            }
            SubtypeConstraint::AndOr(operands) => {
                format!("({})", self.joined_constraints(operands, " ANDOR "))
            }
            SubtypeConstraint::TotalOver(ids) => format!("TOTAL_OVER ({})", self.entity_names(ids)),
        }
    }

    fn joined_constraints<'c>(
        &self,
        constraints: impl IntoIterator<Item = &'c SubtypeConstraint>,
        separator: &str,
    ) -> String {
        let texts: Vec<String> = constraints
            .into_iter()
            .map(|constraint| self.constraint_text(constraint))
            .collect();
        texts.join(separator)
    }

    fn entity_names(&self, ids: &[EntityId]) -> String {
        let names: Vec<&str> = ids
            .iter()
            .map(|&id| &*self.schema.entity(id).name)
            .collect();
        names.join(", ")
    }
}

fn with_width(keyword: &str, width: Option<Width>) -> String {
    match width {
        Some(Width { max, fixed }) => format!("{keyword}({max}){}", text_if(fixed, " FIXED")),
        None => keyword.to_owned(),
    }
}

pub(crate) fn text_if(condition: bool, text: &str) -> &str {
    if condition { text } else { "" }
}

/// A bound of an aggregate, with `?` for none.
pub(crate) fn bound_text(bound: Option<impl ToString>) -> String {
    match bound {
        Some(bound) => bound.to_string(),
        None => "?".to_owned(),
    }
}
