//! Reads products, categories and their links from the typed tree, in either encoding.

use std::sync::Arc;

use part21_syntax::ast::{Parameter, Statement, Token};
use part21_syntax::{Id, Span, SyntaxKind};

use crate::facts::categories::{CategoryFact, Content};
use crate::layout::layouts::{Layout, Layouts, attribute};
use crate::layout::role::Role;

/// One statement with its layout.
pub(super) struct Reader<'a> {
    pub layouts: &'a Layouts,
    pub layout: &'a Layout,
    pub node: Statement,
    /// Whether a syntax error leaves in doubt which parameter is which.
    pub is_broken: bool,
}

impl Reader<'_> {
    pub fn read(&self, facts: &mut Vec<CategoryFact>) {
        let content = match self.layout.role {
            Role::Product | Role::Part => self.product(),
            Role::Category => {
                // A plain category with a list of products was meant to be a related one.
                let is_whole = self.is_whole();
                if !is_whole {
                    facts.push(doubt(&self.node));
                }
                self.category(None, is_whole)
            }
            Role::RelatedCategory => {
                let is_whole = self.is_whole();
                let products = self.products("PRODUCT_RELATED_PRODUCT_CATEGORY", None, is_whole);
                self.category(Some(products), is_whole)
            }
            Role::Assignment => self.assignment(),
            Role::Relationship => self.relationship("PRODUCT_CATEGORY_RELATIONSHIP", "category"),
            Role::Hierarchy => self.relationship("PRODUCT_CATEGORY_HIERARCHY", "super_category"),
            Role::None | Role::Formation | Role::Definition | Role::Usage => return,
        };
        facts.push(fact(&self.node, content));
    }

    fn product(&self) -> Content {
        Content::Product {
            label: self
                .parameter("PRODUCT", "id")
                .and_then(text)
                .unwrap_or_default(),
            name: self
                .parameter("PRODUCT", "name")
                .and_then(text)
                .unwrap_or_default(),
            is_part: self.layout.role == Role::Part,
            is_sure: !self.is_broken && self.layout.combination.is_ok(),
        }
    }

    fn category(&self, products: Option<Box<[Id]>>, is_whole: bool) -> Content {
        let name = self.parameter("PRODUCT_CATEGORY", "name");
        let name_span = name.as_ref().map_or(self.node.span(), Parameter::span);
        let name_kind = name.as_ref().and_then(Parameter::token).map(Token::kind);

        Content::Category {
            name: name.and_then(text),
            name_span,
            products,
            is_sure: is_whole && name_kind == Some(SyntaxKind::String),
        }
    }

    fn assignment(&self) -> Content {
        let entity = "PRODUCT_CATEGORY_ASSIGNMENT";
        let category = self.reference(entity, "category");
        let products = self.products(entity, category, self.is_whole());
        Content::Assignment { category, products }
    }

    fn relationship(&self, entity: &str, parent_attribute: &str) -> Content {
        let parent = self.reference(entity, parent_attribute);
        let child = self.reference(entity, "sub_category");
        match (parent, child) {
            (Some(parent), Some(child)) => Content::Relationship { parent, child },
            _ => Content::Doubt(mentions(&self.node).collect()),
        }
    }

    /// The list of products; in a faulty statement, all that it mentions but its `category`.
    fn products(&self, entity: &str, category: Option<Id>, is_whole: bool) -> Box<[Id]> {
        if is_whole && let Some(Parameter::List(list)) = self.parameter(entity, "products") {
            return list.tokens().filter_map(|token| token.id()).collect();
        }
        mentions(&self.node)
            .filter(|&id| Some(id) != category)
            .collect()
    }

    /// Whether each parameter can be taken for the attribute at its position.
    fn is_whole(&self) -> bool {
        let mut records = self.node.records().zip(&self.layout.parts);
        !self.is_broken
            && records.all(|(record, part)| record.parameters().count() == part.fields.len())
    }

    fn reference(&self, entity: &str, name: &str) -> Option<Id> {
        self.parameter(entity, name)?.token()?.id()
    }

    fn parameter(&self, entity: &str, name: &str) -> Option<Parameter> {
        let attribute = attribute(&self.layouts.schema, entity, name)?;
        self.layout.parameter(&self.node, attribute)
    }
}

/// The fact that a statement may have been meant to classify or relate what it mentions.
pub(super) fn doubt(node: &Statement) -> CategoryFact {
    fact(node, Content::Doubt(mentions(node).collect()))
}

fn fact(node: &Statement, content: Content) -> CategoryFact {
    let span = node.span();
    let keyword = node.records().next().and_then(|record| record.keyword());
    let end = keyword.map_or(span.end, |keyword| keyword.span().end);

    CategoryFact {
        id: node.id(),
        head: Span::new(span.start, end),
        content,
    }
}

/// The ids in a statement, apart from the one that it defines.
fn mentions(node: &Statement) -> impl Iterator<Item = Id> + use<> {
    let name_tokens = usize::from(node.name().is_some());
    node.tokens()
        .skip(name_tokens)
        .filter_map(|token| token.id())
}

fn text(parameter: Parameter) -> Option<Arc<str>> {
    Some(parameter.token()?.string()?.into())
}
