//! Which attribute of which record a cursor is in, and what type is wanted there.

use part21_schema::Type;
use part21_syntax::ast::{List, Parameter, Record, Statement};
use part21_syntax::{Span, SyntaxKind};

use super::Db;
use crate::layout::layouts::{Field, Layout, Layouts, Part, attribute};

pub(crate) struct Site<'a> {
    pub statement: Statement,
    pub record: Record,
    /// The position among the record's parameters.
    pub index: usize,
    /// The innermost list around the cursor.
    pub list: List,
    /// The innermost parameter at the cursor, unless that place is empty.
    pub parameter: Option<Parameter>,
    pub declaration: Option<Declared<'a>>,
    /// The type of the innermost place.
    pub ty: Option<Type>,
}

#[derive(Clone, Copy)]
pub(crate) struct Declared<'a> {
    pub layouts: &'a Layouts,
    pub layout: &'a Layout,
    pub part: &'a Part,
}

impl<'a> Site<'a> {
    pub fn field(&self) -> Option<&'a Field> {
        self.declaration?.part.fields.get(self.index)
    }

    /// Whether the cursor is in a parameter itself, not in an aggregate or typed parameter inside one.
    pub fn is_top_level(&self) -> bool {
        self.list.record().as_ref() == Some(&self.record)
    }

    /// Whether the cursor is in the attribute of this name that `entity` declares.
    pub fn is_in(&self, entity: &str, name: &str) -> bool {
        self.declaration
            .zip(self.field())
            .is_some_and(|(declared, field)| {
                attribute(&declared.layouts.schema, entity, name) == Some(field.slot.attribute)
            })
    }

    /// The scalar at the cursor.
    pub fn token(&self) -> Option<&part21_syntax::ast::Token> {
        self.parameter.as_ref()?.token()
    }
}

impl Db {
    /// The statement that a cursor is in, or is still typing on a later line.
    pub(crate) fn statement_typed_at(&self, offset: u32) -> Option<Statement> {
        match self.document.statement_at(offset) {
            Some(statement) => Some(statement)
                .filter(|statement| offset < statement.span().end || !statement.is_terminated()),
            None => self.document.statement_before(offset).filter(|statement| {
                !statement.is_terminated()
                    && statement
                        .records()
                        .any(|record| record.list().is_some_and(|list| !list.is_closed()))
            }),
        }
    }

    pub(crate) fn statement_of(&self, id: part21_syntax::Id) -> Option<Statement> {
        self.document
            .statement_at(self.instance(id)?.name.start + 1)
    }

    /// The layout of a statement of the tree. That of a category is known even without a schema.
    pub(crate) fn layout_in_tree(&self, statement: &Statement) -> Option<(&Layouts, &Layout)> {
        let own = self
            .dialect
            .layouts_for(statement.kind())
            .and_then(|layouts| Some((layouts, layouts.layout_in_tree(statement)?)));
        own.or_else(|| {
            self.dialect.stand_in(
                statement
                    .records()
                    .map(|record| (record.name(), record.parameters().count())),
            )
        })
    }

    /// The declaration of one of a statement's records.
    pub(crate) fn declaration_of(
        &self,
        statement: &Statement,
        record: &Record,
    ) -> Option<Declared<'_>> {
        // A record whose id is yet to be typed reads as a header entity.
        let without_id = || {
            let layouts = self
                .layouts()
                .filter(|_| statement.kind() == SyntaxKind::HeaderEntity)?;
            Some((layouts, layouts.layout_in_tree(statement)?))
        };
        if let Some((layouts, layout)) = self.layout_in_tree(statement).or_else(without_id) {
            let part = layout
                .parts
                .get(statement.records().position(|other| other == *record)?)?;
            return Some(Declared {
                layouts,
                layout,
                part,
            });
        }
        // One misspelt record of a complex instance leaves the others their own attributes.
        let layouts = self.layouts().filter(|_| statement.complex().is_some())?;
        let layout = layouts.complex(&[layouts.schema.entity_id(&record.name())?]);
        Some(Declared {
            layouts,
            layout,
            part: layout.parts.first()?,
        })
    }

    pub(crate) fn site(&self, offset: u32) -> Option<Site<'_>> {
        let statement = self.statement_typed_at(offset)?;
        let around =
            |record: Record| Some((record.list().filter(|list| list.encloses(offset))?, record));
        let (list, record) = statement.records().filter_map(around).last()?;
        let declaration = self.declaration_of(&statement, &record);
        let mut site = Site {
            index: list.index_at(offset),
            statement,
            record,
            list,
            parameter: None,
            declaration,
            ty: None,
        };
        site.ty = site.field().map(|field| field.slot.ty.clone());
        loop {
            let is_open =
                |item: &Parameter| inner_list(item).is_some_and(|list| list.encloses(offset));
            let mut near = site
                .list
                .items()
                .take_while(|item| item.span().start <= offset)
                .filter(|item| !matches!(item, Parameter::Missing(_)));
            site.parameter = near.find(|item| item.span().touches(offset) || is_open(item));
            let Some((item, list)) = site
                .parameter
                .as_ref()
                .filter(|item| is_open(item))
                .and_then(|item| Some((item, inner_list(item)?)))
            else {
                return Some(site);
            };
            let layouts = declaration.map(|declared| declared.layouts);
            site.ty = match (
                item,
                layouts
                    .zip(site.ty.as_ref())
                    .map(|(layouts, ty)| layouts.underlying(ty)),
            ) {
                (Parameter::Typed(typed), _) => layouts
                    .and_then(|layouts| layouts.schema.type_id(&typed.name()))
                    .map(Type::Defined),
                (_, Some(Type::Aggregate(aggregate))) => Some(aggregate.element.clone()),
                _ => None,
            };
            site.list = list;
        }
    }

    /// From the `#12` of a definition to the end of its statement.
    pub(crate) fn statement_span(&self, name: Span) -> Span {
        Span::new(
            name.start,
            self.document
                .extent_at(name.start)
                .map_or(name.end, |extent| extent.end),
        )
    }
}

fn inner_list(parameter: &Parameter) -> Option<List> {
    match parameter {
        Parameter::List(list) => Some(list.clone()),
        Parameter::Typed(record) => record.list(),
        _ => None,
    }
}
