//! Any statement as a name and a row of attributes, in an order that does not depend on the writer.

use std::borrow::Cow;

use part21_schema::Type;
use part21_syntax::{Statement, SyntaxKind as K, Value};
use smallvec::SmallVec;

use crate::db::Db;
use crate::facts::Instance;
use crate::layout::layouts::{Field, Layout, Layouts, header_layouts};

/// The position of the time stamp among the parameters of FILE_NAME.
const TIME_STAMP: usize = 1;

/// Finds the declarations of one file's statements.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    db: &'a Db,
    fallback: Option<&'a Layouts>,
}

/// A statement that is not broken, with what a schema says of it.
pub(super) struct Reading<'a> {
    pub statement: Statement<'a>,
    pub layouts: Option<&'a Layouts>,
    pub layout: Option<&'a Layout>,
    /// Sorted by name.
    records: SmallVec<[Record<'a>; 1]>,
}

struct Record<'a> {
    /// The entity's long name, in upper case.
    name: Cow<'a, str>,
    value: Value<'a>,
    /// `None` unless there is one for each parameter.
    fields: Option<&'a [Field]>,
}

/// A parameter of a record, or a piece of a statement that has no record.
#[derive(Clone, Copy)]
pub(super) struct Attribute<'a> {
    /// Among the sorted records. What is outside them comes after the last.
    pub record: usize,
    /// Among the parameters of its record.
    pub index: usize,
    pub field: Option<&'a Field>,
    pub value: Value<'a>,
}

impl<'a> Reader<'a> {
    pub fn new(db: &'a Db, fallback: Option<&'a Layouts>) -> Reader<'a> {
        Reader { db, fallback }
    }

    /// `instance` is the one that the statement defines.
    #[inline]
    pub fn read(self, statement: Statement<'a>, instance: Option<&Instance>) -> Reading<'a> {
        let (layouts, layout) = self.declaration(statement, instance).unzip();

        let mut records = SmallVec::<[Record<'a>; 1]>::new();
        for (index, value) in statement.records().enumerate() {
            let part = layout.and_then(|layout| layout.parts.get(index));
            let name = match layouts.zip(part) {
                Some((layouts, part)) => Cow::Borrowed(layouts.name(part.entity)),
                None => Cow::Owned(value.keyword().text().to_ascii_uppercase()),
            };

            let fields = part.map(|part| &part.fields[..]);
            let fields = fields.filter(|fields| fields.len() == value.parameters().count());
            records.push(Record {
                name,
                value,
                fields,
            });
        }
        records.sort_by(|a, b| a.name.cmp(&b.name));

        Reading {
            statement,
            layouts,
            layout,
            records,
        }
    }

    #[inline]
    fn declaration(
        self,
        statement: Statement<'_>,
        instance: Option<&Instance>,
    ) -> Option<(&'a Layouts, &'a Layout)> {
        if let Some(instance) = instance
            && let Some(declared) = self.db.declared(instance)
        {
            return Some(declared);
        }

        let own = self.db.layouts().filter(|_| instance.is_none());
        let candidates = match statement.kind() {
            K::HeaderEntity => [Some(header_layouts()), None],
            _ => [own, self.fallback],
        };
        let mut candidates = candidates.into_iter().flatten();
        candidates.find_map(|layouts| Some((layouts, layouts.layout_of(statement)?)))
    }
}

impl<'a> Reading<'a> {
    /// The entity, all those of a complex instance, or else what sort of statement it is.
    #[inline]
    pub fn name(&self) -> Cow<'_, str> {
        match &self.records[..] {
            [] => Cow::Borrowed(self.sort()),
            [record] if !self.is_complex() => Cow::Borrowed(&record.name),
            records => {
                let names: Vec<&str> = records.iter().map(|record| &*record.name).collect();
                Cow::Owned(format!("({})", names.join(" ")))
            }
        }
    }

    fn sort(&self) -> &'static str {
        if let Some(marker) = self.statement.marker() {
            return marker.keyword();
        }

        match self.statement.kind() {
            K::Anchor => "anchor",
            K::ExternalReference => "external reference",
            K::Signature => "SIGNATURE",
            K::ScopeStart => "&SCOPE",
            _ => "text",
        }
    }

    fn is_complex(&self) -> bool {
        let body = self.statement.body();
        body.is_some_and(|body| body.kind() == K::Complex)
    }

    /// Whether a schema gives the type of each parameter.
    pub fn is_declared(&self) -> bool {
        self.records.iter().all(|record| record.fields.is_some())
    }

    /// Visits all that counts in a comparison, which leaves out the id and the time stamp.
    #[inline]
    pub fn for_each_attribute(&self, mut visit: impl FnMut(Attribute<'a>)) {
        let kind = self.statement.kind();
        for (number, record) in self.records.iter().enumerate() {
            let has_time_stamp = kind == K::HeaderEntity && record.name == "FILE_NAME";

            for (index, value) in record.value.parameters().enumerate() {
                let is_readable = matches!(value.kind(), K::String | K::Unset);
                if has_time_stamp && index == TIME_STAMP && is_readable {
                    continue;
                }
                visit(Attribute {
                    record: number,
                    index,
                    field: record.fields.map(|fields| &fields[index]),
                    value,
                });
            }
        }

        if kind != K::Instance {
            for (index, value) in self.pieces().enumerate() {
                visit(Attribute {
                    record: self.records.len(),
                    index,
                    field: None,
                    value,
                });
            }
        }
    }

    /// What the statement has beside its id, its keywords and its records.
    fn pieces(&self) -> impl Iterator<Item = Value<'a>> {
        let names = usize::from(self.statement.name().is_some());
        let children = self.statement.children().skip(names);
        children.filter(|child| !matches!(child.kind(), K::Keyword | K::Record | K::Complex))
    }

    /// What to call one of its attributes.
    pub fn name_of(&self, attribute: Attribute<'_>) -> String {
        if let Some(field) = attribute.field {
            return field.slot.name.to_string();
        }

        let number = attribute.index + 1;
        match self.records.get(attribute.record) {
            Some(record) if self.is_complex() => format!("parameter {number} of {}", record.name),
            _ => format!("parameter {number}"),
        }
    }
}

impl<'a> Attribute<'a> {
    pub fn ty(self) -> Option<&'a Type> {
        Some(&self.field?.slot.ty)
    }
}
