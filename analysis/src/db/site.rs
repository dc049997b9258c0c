//! Which attribute of which record a cursor is in, and what type is wanted there.

use part21_schema::Type;
use part21_syntax::ast::{List, Parameter, Record, Statement, Token};
use part21_syntax::{Id, Span, SyntaxKind};

use super::Db;
use crate::layout::layouts::{Field, Layout, Layouts, Part, attribute};
use crate::layout::wanted::Wanted;

/// The place of a cursor among the parameters of a record.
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
    /// The same, with how it is written and all that narrows it.
    pub wanted: Option<Wanted>,
}

/// What the schema says of one record.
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

    /// Whether the cursor is in a parameter itself, not in an aggregate or typed parameter inside
    /// one.
    pub fn is_top_level(&self) -> bool {
        self.list.record().as_ref() == Some(&self.record)
    }

    /// Whether the cursor is in the attribute of this name that `entity` declares.
    pub fn is_in(&self, entity: &str, name: &str) -> bool {
        let (Some(declared), Some(field)) = (self.declaration, self.field()) else {
            return false;
        };
        attribute(&declared.layouts.schema, entity, name) == Some(field.slot.attribute)
    }

    /// The scalar at the cursor.
    pub fn token(&self) -> Option<&Token> {
        self.parameter.as_ref()?.token()
    }

    /// Goes down into the aggregates and typed parameters around the cursor.
    fn descend(&mut self, offset: u32) {
        loop {
            self.parameter = parameter_at(&self.list, offset);
            let Some(parameter) = &self.parameter else {
                return;
            };
            let Some(list) = list_around(parameter, offset) else {
                return;
            };

            self.wanted = self.wanted_inside(parameter);
            self.list = list;
        }
    }

    fn wanted_of_field(&self) -> Option<Wanted> {
        let Declared {
            layouts, layout, ..
        } = self.declaration?;
        Some(layout.wanted_in(&layouts.schema, self.field()?, &self.statement))
    }

    /// The type of what an aggregate or typed parameter holds.
    fn wanted_inside(&self, parameter: &Parameter) -> Option<Wanted> {
        let schema = &self.declaration?.layouts.schema;
        let outer = self.wanted.as_ref();

        if let Parameter::Typed(typed) = parameter {
            let named = schema.type_id(&typed.name())?;
            let inside = outer.and_then(|outer| outer.inside(schema, named));
            return Some(inside.unwrap_or_else(|| Wanted::plain(&Type::Defined(named))));
        }

        let (_, element) = outer?.aggregate(schema)?;
        Some(element)
    }
}

impl Db {
    /// The statement that a cursor is in, or is still typing on a later line.
    pub(crate) fn statement_typed_at(&self, offset: u32) -> Option<Statement> {
        if let Some(statement) = self.document.statement_at(offset) {
            if statement.is_terminated() && offset >= statement.span().end {
                return None;
            }
            return Some(statement);
        }

        let statement = self.document.statement_before(offset)?;
        let mut lists = statement.records().filter_map(|record| record.list());
        if statement.is_terminated() || lists.all(|list| list.is_closed()) {
            return None;
        }
        Some(statement)
    }

    /// The statement that first defines `id`.
    pub(crate) fn statement_of(&self, id: Id) -> Option<Statement> {
        self.document
            .statement_at(self.instance(id)?.name.start + 1)
    }

    /// The layout of a statement of the tree. That of a category is known even without a schema.
    pub(crate) fn layout_in_tree(&self, statement: &Statement) -> Option<(&Layouts, &Layout)> {
        let dialect = self.dialect_at(statement.span().start);
        if let Some(layouts) = dialect.layouts_for(statement.kind())
            && let Some(layout) = layouts.layout_in_tree(statement)
        {
            return Some((layouts, layout));
        }

        let records = statement
            .records()
            .map(|record| (record.name(), record.parameters().count()));
        dialect.stand_in(records)
    }

    /// The name of a record's entity in upper case, spelt out if it is written short.
    pub(crate) fn entity_name_of(&self, record: &Record) -> String {
        let written = record.name();
        let layouts = self.dialect_at(record.span().start).reading_layouts();
        match layouts.schema.entity_written(&written) {
            Some(entity) => layouts.name(entity).to_owned(),
            None => written,
        }
    }

    /// A record whose id is yet to be typed reads as a header entity.
    fn layout_without_id(&self, statement: &Statement) -> Option<(&Layouts, &Layout)> {
        if statement.kind() != SyntaxKind::HeaderEntity {
            return None;
        }

        let layouts = self.layouts_at(statement.span().start)?;
        Some((layouts, layouts.layout_in_tree(statement)?))
    }

    /// The declaration of one of a statement's records.
    pub(crate) fn declaration_of(
        &self,
        statement: &Statement,
        record: &Record,
    ) -> Option<Declared<'_>> {
        let known = self
            .layout_in_tree(statement)
            .or_else(|| self.layout_without_id(statement));
        if let Some((layouts, layout)) = known {
            let index = statement.records().position(|other| other == *record)?;
            let part = layout.parts.get(index)?;
            return Some(Declared {
                layouts,
                layout,
                part,
            });
        }

        // One misspelt record of a complex instance leaves the others their own attributes.
        statement.complex()?;
        let layouts = self.layouts_at(statement.span().start)?;
        let layout = layouts.complex(&[layouts.schema.entity_written(&record.name())?]);
        Some(Declared {
            layouts,
            layout,
            part: layout.parts.first()?,
        })
    }

    /// `None` unless the cursor is between the parentheses of a record.
    pub(crate) fn site(&self, offset: u32) -> Option<Site<'_>> {
        let statement = self.statement_typed_at(offset)?;
        let (list, record) = statement
            .records()
            .filter_map(|record| Some((record.list()?, record)))
            .filter(|(list, _)| list.encloses(offset))
            .last()?;
        let declaration = self.declaration_of(&statement, &record);

        let mut site = Site {
            index: list.index_at(offset),
            statement,
            record,
            list,
            parameter: None,
            declaration,
            ty: None,
            wanted: None,
        };
        site.wanted = site.wanted_of_field();
        site.descend(offset);
        site.ty = site.wanted.as_ref().map(|it| it.narrowest().clone());
        Some(site)
    }

    /// From the `#12` of a definition to the end of its statement.
    pub(crate) fn statement_span(&self, name: Span) -> Span {
        match self.document.extent_at(name.start) {
            Some(extent) => Span::new(name.start, extent.end),
            None => name,
        }
    }
}

/// The item of `list` that the cursor touches or is inside.
fn parameter_at(list: &List, offset: u32) -> Option<Parameter> {
    list.items()
        .take_while(|item| item.span().start <= offset)
        .filter(|item| !matches!(item, Parameter::Missing(_)))
        .find(|item| item.span().touches(offset) || list_around(item, offset).is_some())
}

/// The list of an aggregate or typed parameter, if the cursor is between its parentheses.
fn list_around(parameter: &Parameter, offset: u32) -> Option<List> {
    let list = match parameter {
        Parameter::List(list) => Some(list.clone()),
        Parameter::Typed(record) => record.list(),
        _ => None,
    };
    list.filter(|list| list.encloses(offset))
}
