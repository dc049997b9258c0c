//! Reads categories and their links from the typed tree, in either encoding.

use std::sync::Arc;

use part21_syntax::ast::{Parameter, Statement, Token};
use part21_syntax::{Id, Span, SyntaxKind};
use smallvec::SmallVec;

use crate::base::wording::is_filler;
use crate::facts::categories::{CategoryFact, Content};
use crate::layout::layouts::{Layout, Layouts};
use crate::layout::role::Role;

/// One statement with its layout.
pub(super) struct Reader<'a> {
    layouts: &'a Layouts,
    layout: &'a Layout,
    node: Statement,
    /// The parameters of each record. Every walk over a node has its cost, so there is only one.
    records: SmallVec<[SmallVec<[Parameter; 4]>; 1]>,
    /// Whether a syntax error leaves in doubt which parameter is which.
    is_broken: bool,
}

impl<'a> Reader<'a> {
    pub fn new(layouts: &'a Layouts, layout: &'a Layout, node: Statement, is_broken: bool) -> Self {
        let records = node.records().map(|record| record.parameters().collect());
        Reader {
            layouts,
            layout,
            records: records.collect(),
            node,
            is_broken,
        }
    }

    pub fn read(&self, facts: &mut Vec<CategoryFact>) {
        let content = match self.layout.role {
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
            Role::None
            | Role::Product
            | Role::Part
            | Role::Formation
            | Role::Definition
            | Role::Usage
            | Role::Reference(_) => return,
        };
        facts.push(fact(&self.node, content));
    }

    fn category(&self, products: Option<Box<[Id]>>, is_whole: bool) -> Content {
        let name = self.parameter("PRODUCT_CATEGORY", "name");
        let name_span = name.map_or(self.node.span(), Parameter::span);
        let name_kind = name.and_then(Parameter::token).map(Token::kind);
        let identifier = self.parameter("PRODUCT_CATEGORY", "id").and_then(text);

        Content::Category {
            name: name.and_then(text),
            identifier: identifier.filter(|it| !is_filler(it)),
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
            (Some(parent), Some(child)) => Content::Relationship {
                parent,
                child,
                is_sure: self.is_whole(),
            },
            _ => Content::Doubt(mentions(&self.node).collect()),
        }
    }

    /// The list of products; in a faulty statement, all that it mentions but its `category`.
    fn products(&self, entity: &str, category: Option<Id>, is_whole: bool) -> Box<[Id]> {
        if is_whole && let Some(Parameter::List(list)) = self.parameter(entity, "products") {
            let mut ids = Vec::new();
            for item in list.items() {
                match item {
                    Parameter::Scalar(token) => ids.extend(token.id()),
                    Parameter::List(inner) => ids.extend(inner.tokens().filter_map(|it| it.id())),
                    Parameter::Typed(inner) => ids.extend(inner.tokens().filter_map(|it| it.id())),
                    Parameter::Missing(_) => {}
                }
            }
            return ids.into();
        }
        mentions(&self.node)
            .filter(|&id| Some(id) != category)
            .collect()
    }

    /// Whether each parameter can be taken for the attribute at its position.
    fn is_whole(&self) -> bool {
        let mut records = self.records.iter().zip(&self.layout.parts);
        !self.is_broken && records.all(|(parameters, part)| parameters.len() == part.fields.len())
    }

    fn reference(&self, entity: &str, name: &str) -> Option<Id> {
        self.parameter(entity, name)?.token()?.id()
    }

    /// The parameter for the attribute of this name that `entity` declares.
    fn parameter(&self, entity: &str, name: &str) -> Option<&Parameter> {
        let schema = &self.layouts.schema;
        for (parameters, part) in self.records.iter().zip(&self.layout.parts) {
            for (parameter, field) in parameters.iter().zip(&part.fields) {
                let attribute = field.slot.attribute;
                if schema.attribute(attribute).name.eq_ignore_ascii_case(name)
                    && self.layouts.name(attribute.entity) == entity
                {
                    return Some(parameter);
                }
            }
        }
        None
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

fn text(parameter: &Parameter) -> Option<Arc<str>> {
    Some(parameter.token()?.string()?.into())
}
