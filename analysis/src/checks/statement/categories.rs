//! Picks out the statements that bear on categories, and keeps what they say as facts.
//!
//! The parser's events decide whether a statement is one. Only then is its node built and read.

mod reader;
mod reference_data;

use std::sync::Arc;

use part21_syntax::{Span, Statement, SyntaxKind, Value};

use super::plcs;
use crate::dialect::Dialect;
use crate::facts::categories::{CategoryFact, Content};
use crate::facts::reference_data::ReferenceFact;
use crate::facts::{Builder, Health};
use crate::layout::layouts::{Layout, Layouts, attribute};
use crate::layout::role::{ReferenceRole, Role};
use reader::Reader;

/// A shorter word is too far from the name of any category entity to be a slip for it.
const MIN_RESEMBLING_LEN: usize = 12;

#[inline]
pub(crate) fn read(
    dialect: &Dialect,
    layout: Option<&Layout>,
    statement: Statement<'_>,
    health: Health,
    out: &mut Builder,
) {
    if let (Some(layouts), Some(layout)) = (&dialect.layouts, layout) {
        if layout.role != Role::None {
            read_known(dialect, layouts, layout, statement, out);
        }
        if health != Health::Opaque && dialect.vocabulary.is_plcs() {
            for ignored in plcs::check(layouts, layout, statement, &mut out.notes.findings) {
                out.categories.extend(reference_fact(statement, ignored));
            }
        }
        return;
    }

    if dialect.vocabulary.is_plcs() && statement.descendants().any(resembles_assignment) {
        let doubt = reference_data::doubt(statement);
        out.categories.extend(reference_fact(statement, doubt));
    }

    let records = statement
        .records()
        .map(|record| (record.keyword().text(), record.parameters().count()));
    match dialect.stand_in(records) {
        Some((layouts, layout)) => read_known(dialect, layouts, layout, statement, out),
        None => read_unknown(statement, out),
    }
}

/// A statement of no known entity may be a category with a slip in its name, or without its id.
pub(crate) fn read_unknown(statement: Statement<'_>, out: &mut Builder) {
    if statement.descendants().any(resembles_category)
        && let Some(node) = statement.to_tree(0)
    {
        out.categories.push(reader::doubt(&node));
    }
}

fn resembles_category(word: Value<'_>) -> bool {
    if !matches!(word.kind(), SyntaxKind::Keyword | SyntaxKind::Junk) {
        return false;
    }

    let name = word.text();
    name.len() >= MIN_RESEMBLING_LEN
        && (has_part(&name, "CATEG") || has_part(&name, "PRODUCT_RELATED"))
}

fn resembles_assignment(word: Value<'_>) -> bool {
    let parts = ["IDENTIF", "CLASSIF", "ASSIGN"];
    word.kind() == SyntaxKind::Keyword && parts.iter().any(|part| has_part(&word.text(), part))
}

fn has_part(name: &str, part: &str) -> bool {
    let mut windows = name.as_bytes().windows(part.len());
    windows.any(|window| window.eq_ignore_ascii_case(part.as_bytes()))
}

fn read_known(
    dialect: &Dialect,
    layouts: &Layouts,
    layout: &Layout,
    statement: Statement<'_>,
    out: &mut Builder,
) {
    // An assembly has products, versions, definitions and usages in bulk, so only the statements of
    // the categories themselves get a node.
    match layout.role {
        Role::None => {}
        // Outside PLCS these are many, and none is the owner of an identifier.
        Role::Reference(ReferenceRole::Party | ReferenceRole::Organization)
            if !dialect.vocabulary.takes_reference_data() => {}
        Role::Reference(role) => {
            let read = reference_data::read(role, layout, statement);
            out.categories.extend(reference_fact(statement, read));
        }
        Role::Product | Role::Part => {
            let content = product(layouts, layout, statement);
            out.categories.extend(fact(statement, content));
        }
        Role::Formation | Role::Definition | Role::Usage => {
            if dialect.vocabulary.advises_on_structure()
                && let Some(content) = step_towards_product(layouts, layout, statement)
            {
                out.categories.extend(fact(statement, content));
            }
        }
        Role::Category
        | Role::RelatedCategory
        | Role::Assignment
        | Role::Relationship
        | Role::Hierarchy => {
            if let Some(node) = statement.to_tree(0) {
                Reader::new(layouts, layout, node, statement.is_broken()).read(&mut out.categories);
            }
        }
    }
}

fn product(layouts: &Layouts, layout: &Layout, statement: Statement<'_>) -> Content {
    let text = |name: &str| {
        let value = layout.value(statement, attribute(&layouts.schema, "PRODUCT", name)?)?;
        Some(Arc::from(value.string()?))
    };
    Content::Product {
        label: text("id").unwrap_or_default(),
        name: text("name").unwrap_or_default(),
        is_part: layout.role == Role::Part,
        is_sure: !statement.is_broken() && layout.combination.is_ok(),
    }
}

fn step_towards_product(
    layouts: &Layouts,
    layout: &Layout,
    statement: Statement<'_>,
) -> Option<Content> {
    let (entity, name) = match layout.role {
        Role::Formation => ("PRODUCT_DEFINITION_FORMATION", "of_product"),
        Role::Definition => ("PRODUCT_DEFINITION", "formation"),
        Role::Usage => (
            "PRODUCT_DEFINITION_RELATIONSHIP",
            "relating_product_definition",
        ),
        _ => return None,
    };
    let attribute = attribute(&layouts.schema, entity, name)?;
    Some(Content::Towards {
        role: layout.role,
        next: layout.value(statement, attribute)?.id()?,
    })
}

fn reference_fact(statement: Statement<'_>, content: ReferenceFact) -> Option<CategoryFact> {
    fact(statement, Content::Reference(Box::new(content)))
}

fn fact(statement: Statement<'_>, content: Content) -> Option<CategoryFact> {
    let keyword = statement.records().next()?.keyword();
    Some(CategoryFact {
        id: statement.id(),
        head: Span::new(statement.span().start, keyword.span().end),
        content,
    })
}
