//! Reads the instances that bear on categories, in either encoding, into facts that a block keeps.

use std::sync::Arc;

use part21_syntax::{Id, Span, Statement, SyntaxKind, Value};

use super::plcs;
use crate::dialect::Dialect;
use crate::facts::Builder;
use crate::facts::Health;
use crate::facts::categories::{CategoryFact, Content};
use crate::layout::layouts::{Layout, Layouts, attribute};
use crate::layout::role::Role;

#[inline]
pub(crate) fn read(
    dialect: &Dialect,
    layout: Option<&Layout>,
    statement: Statement<'_>,
    health: Health,
    out: &mut Builder,
) {
    match (&dialect.layouts, layout) {
        (Some(layouts), Some(layout)) => {
            if layout.role != Role::None {
                read_known(dialect, layouts, layout, statement, out);
            }
            if health != Health::Opaque && dialect.vocabulary.is_arm() {
                plcs::check(layouts, layout, statement, &mut out.notes.findings);
            }
        }
        _ => match dialect.stand_in(
            statement
                .records()
                .map(|record| (record.keyword().text(), record.parameters().count())),
        ) {
            Some((layouts, layout)) => read_known(dialect, layouts, layout, statement, out),
            None => read_unknown(statement, out),
        },
    }
}

fn mentions(statement: Statement<'_>) -> Box<[Id]> {
    statement.descendants().filter_map(Value::id).collect()
}

fn push(statement: Statement<'_>, content: Content, out: &mut Builder) {
    let end = statement
        .records()
        .next()
        .map_or(statement.span(), |record| record.keyword().span())
        .end;
    out.categories.push(CategoryFact {
        id: statement.id(),
        head: Span::new(statement.span().start, end),
        content,
    });
}

/// A statement of no known entity may be a category with a slip in its name, or without its id.
pub(crate) fn read_unknown(statement: Statement<'_>, out: &mut Builder) {
    let resembles = |word: Value<'_>| {
        let name = word.text();
        let has = |part: &str| {
            name.as_bytes()
                .windows(part.len())
                .any(|window| window.eq_ignore_ascii_case(part.as_bytes()))
        };
        name.len() >= 12 && (has("CATEG") || has("PRODUCT_RELATED"))
    };
    let mut words = statement
        .descendants()
        .filter(|value| matches!(value.kind(), SyntaxKind::Keyword | SyntaxKind::Junk));
    if words.any(resembles) {
        push(statement, Content::Doubt(mentions(statement)), out);
    }
}

fn read_known(
    dialect: &Dialect,
    layouts: &Layouts,
    layout: &Layout,
    statement: Statement<'_>,
    out: &mut Builder,
) {
    let value = |entity, name| layout.value(statement, attribute(&layouts.schema, entity, name)?);
    let id = |entity, name| value(entity, name).and_then(Value::id);
    let text = |entity, name| {
        value(entity, name)
            .and_then(Value::string)
            .map(Arc::<str>::from)
    };
    let counts_agree = statement
        .records()
        .zip(&layout.parts)
        .all(|(record, part)| record.parameters().count() == part.fields.len());
    let is_whole = counts_agree && !statement.is_broken();
    let members = |entity, skip: Option<Id>| match value(entity, "products")
        .filter(|list| is_whole && list.kind() == SyntaxKind::List)
    {
        Some(list) => list.descendants().filter_map(Value::id).collect(),
        None => mentions(statement)
            .iter()
            .copied()
            .filter(|&id| Some(id) != skip)
            .collect(),
    };
    let relationship = |entity, parent| match (id(entity, parent), id(entity, "sub_category")) {
        (Some(parent), Some(child)) => Content::Relationship { parent, child },
        _ => Content::Doubt(mentions(statement)),
    };
    let towards = |entity, name| {
        let next = dialect
            .vocabulary
            .advises_on_structure()
            .then(|| id(entity, name))
            .flatten();
        next.map(|next| Content::Towards {
            role: layout.role,
            next,
        })
    };
    let content = match layout.role {
        Role::None => None,
        Role::Product | Role::Part => Some(Content::Product {
            label: text("PRODUCT", "id").unwrap_or_default(),
            name: text("PRODUCT", "name").unwrap_or_default(),
            is_part: layout.role == Role::Part,
            is_sure: !statement.is_broken() && layout.combination.is_ok(),
        }),
        Role::Category | Role::RelatedCategory => {
            let name = value("PRODUCT_CATEGORY", "name");
            if layout.role == Role::Category && !is_whole {
                // A plain category with a list of products was meant to be a related one.
                push(statement, Content::Doubt(mentions(statement)), out);
            }
            Some(Content::Category {
                name: text("PRODUCT_CATEGORY", "name"),
                name_span: name.map_or(statement.span(), Value::span),
                products: (layout.role == Role::RelatedCategory)
                    .then(|| members("PRODUCT_RELATED_PRODUCT_CATEGORY", None)),
                is_sure: is_whole && name.is_some_and(|name| name.kind() == SyntaxKind::String),
            })
        }
        Role::Assignment => {
            let category = id("PRODUCT_CATEGORY_ASSIGNMENT", "category");
            Some(Content::Assignment {
                category,
                products: members("PRODUCT_CATEGORY_ASSIGNMENT", category),
            })
        }
        Role::Relationship => Some(relationship("PRODUCT_CATEGORY_RELATIONSHIP", "category")),
        Role::Hierarchy => Some(relationship("PRODUCT_CATEGORY_HIERARCHY", "super_category")),
        Role::Formation => towards("PRODUCT_DEFINITION_FORMATION", "of_product"),
        Role::Definition => towards("PRODUCT_DEFINITION", "formation"),
        Role::Usage => towards(
            "PRODUCT_DEFINITION_RELATIONSHIP",
            "relating_product_definition",
        ),
    };
    if let Some(content) = content {
        push(statement, content, out);
    }
}
