//! Reads a file into a graph.

use part21_syntax::{ErrorKind, Marker, Span, Statement, SyntaxKind as K, Value};

use super::definitions::{Definition, Definitions};
use super::hashes::hash_of;
use super::{Entry, Form, Graph, Link, Links, Node, Site};
use crate::db::Db;
use crate::diff::canonical::{References, Tag, Typing, Writer};
use crate::diff::changes::Caveats;
use crate::diff::reading::{Reader, Reading};
use crate::facts::Instance;

struct Builder<'a> {
    reader: Reader<'a>,
    writer: Writer<Linker<'a>>,
    entries: Vec<Entry<'a>>,
    link_starts: Vec<u32>,
    /// With one data section, it says nothing to be in it.
    has_several_sections: bool,
    section: Option<Node>,
    /// The open scopes, the innermost last.
    scopes: Vec<Node>,
    caveats: Caveats,
}

/// Turns references into links.
struct Linker<'a> {
    definitions: Definitions<'a>,
    /// Until all statements are read, the node of a reference is the number of a [`Definition`].
    links: Vec<Link>,
    /// The number of the attribute that is being written.
    attribute: u32,
    undefined_count: usize,
}

impl References for Linker<'_> {
    #[inline]
    fn take(&mut self, reference: Value<'_>, position: u32, _: &mut Vec<u8>) -> bool {
        let Some(definition) = self.definitions.of(reference) else {
            self.undefined_count += 1;
            return false;
        };

        self.links.push(Link {
            site: Site::new(self.attribute, position),
            node: Node(definition.0),
        });
        true
    }
}

pub(super) fn build<'a>(db: &'a Db, reader: Reader<'a>) -> Graph<'a> {
    let mut builder = Builder {
        reader,
        writer: Writer::new(Linker {
            definitions: Definitions::new(db),
            links: Vec::new(),
            attribute: 0,
            undefined_count: 0,
        }),
        entries: Vec::new(),
        link_starts: vec![0],
        has_several_sections: db.data_sections().count() > 1,
        section: None,
        scopes: Vec::new(),
        caveats: Caveats::default(),
    };

    for placed in db.document.blocks() {
        let mut instances = placed.facts().instances.iter().peekable();
        db.document.for_each_statement(placed, |statement| {
            if statement.kind() != K::Tail {
                let end = statement.span().end;
                let instance = instances.next_if(|instance| instance.offset < end);
                builder.add(statement, instance, placed.start);
            }
        });
    }
    builder.finish()
}

impl<'a> Builder<'a> {
    fn add(&mut self, statement: Statement<'_>, instance: Option<&'a Instance>, base: u32) {
        let node = Node(self.entries.len() as u32);
        let first_link = self.writer.references.links.len();
        let definitions = &mut self.writer.references.definitions;
        let has_own_name = statement
            .name()
            .is_none_or(|name| definitions.define(name, node));

        let reading = self.reader.read(statement, instance);
        let name = reading.name();
        let mut entry = Entry {
            instance,
            content_end: 0,
            offset: base + statement.span().start,
            entity: hash_of(name.as_bytes()) as u32,
            form: Form::Plain,
            has_global_id: false,
        };

        if has_own_name && is_readable(statement) {
            self.writer.bytes.push(statement.kind() as u8);
            self.writer.text(&name);
            entry.has_global_id = self.write_attributes(&reading);
            self.caveats.undeclared_instances +=
                usize::from(instance.is_some() && !reading.is_declared());
        } else {
            self.write_text(statement, has_own_name);
            entry.form = Form::Unreadable;
            self.caveats.unreadable_statements += 1;
        }

        let links = &mut self.writer.references.links[first_link..];
        links.sort_by_key(|link| link.site);
        let is_intricate = std::mem::take(&mut self.writer.is_intricate)
            || links.last().is_some_and(|link| link.site == Site::BEYOND);
        if is_intricate && entry.form == Form::Plain {
            entry.form = Form::Intricate;
        }
        self.link_to_container(statement, node);

        entry.content_end = self.writer.bytes.len();
        self.entries.push(entry);
        self.link_starts
            .push(self.writer.references.links.len() as u32);
    }

    /// Tells whether the first is a GlobalId.
    fn write_attributes(&mut self, reading: &Reading<'_>) -> bool {
        let writer = &mut self.writer;
        let mut has_global_id = false;
        let mut record = 0;
        writer.references.attribute = 0;

        reading.for_each_attribute(|attribute| {
            if writer.references.attribute == 0 && attribute.value.kind() == K::String {
                has_global_id = attribute
                    .field
                    .is_some_and(|field| field.slot.name.eq_ignore_ascii_case("GlobalId"));
            }
            while record < attribute.record {
                writer.tag(Tag::Record);
                record += 1;
            }

            let typing = Typing {
                layouts: reading.layouts,
                ty: attribute.ty(),
            };
            writer.position = 0;
            writer.value(attribute.value, typing);
            writer.references.attribute += 1;
        });
        has_global_id
    }

    /// Writes a statement as it stands, but for its line endings and the ids that can be told.
    fn write_text(&mut self, statement: Statement<'_>, has_own_name: bool) {
        let writer = &mut self.writer;
        writer.bytes.push(K::Unknown as u8);
        writer.references.attribute = 0;
        writer.position = 0;

        let span = statement.span();
        let mut start = span.start;
        if let Some(name) = statement.name()
            && has_own_name
            && name.raw().starts_with(['#', '@'])
        {
            writer.tag(Tag::Record);
            start = name.span().end;
        }

        let text_between = |start, end| statement.text(Span::new(start, end)).replace('\r', "");
        for value in statement.descendants() {
            if value.kind() == K::InstanceName && value.span().start >= start {
                writer.text(&text_between(start, value.span().start));
                writer.reference(value);
                writer.tag(Tag::Close);
                start = value.span().end;
            }
        }
        writer.text(text_between(start, span.end.max(start)).trim_end());
    }

    fn link_to_container(&mut self, statement: Statement<'_>, node: Node) {
        let kind = statement.kind();
        if let Some(container) = self.scopes.last().copied().or(self.section)
            && matches!(kind, K::Instance | K::ScopeStart | K::ScopeEnd)
        {
            self.writer.references.links.push(Link {
                site: Site::CONTAINER,
                node: container,
            });
        }

        match kind {
            K::ScopeStart => self.scopes.push(node),
            K::ScopeEnd => drop(self.scopes.pop()),
            K::Marker if self.has_several_sections => {
                self.section = Some(node).filter(|_| statement.marker() == Some(Marker::Data));
            }
            _ => {}
        }
    }

    fn finish(self) -> Graph<'a> {
        let Linker {
            definitions,
            mut links,
            undefined_count,
            ..
        } = self.writer.references;

        for link in links.iter_mut().filter(|it| it.site != Site::CONTAINER) {
            let node = definitions.node(Definition(link.node.0));
            link.node = node.expect("each definition is a statement, and all have been read");
        }

        let down = Links {
            starts: self.link_starts,
            links,
        };
        Graph {
            entries: self.entries,
            content: self.writer.bytes,
            up: down.reversed(),
            down,
            definitions,
            caveats: Caveats {
                undefined_references: undefined_count,
                ..self.caveats
            },
        }
    }
}

/// Whether the statement's values are all that there is to it.
#[inline]
fn is_readable(statement: Statement<'_>) -> bool {
    let mut errors = statement.errors().iter();
    !statement.is_broken()
        && statement.kind() != K::Unknown
        && !errors.any(|error| error.kind == ErrorKind::MissingSemicolon)
}

/// The text of the first string in a statement's content, and what follows it.
pub(super) fn split_at_first_string(content: &[u8]) -> Option<(&[u8], &[u8])> {
    let start = memchr::memchr(Tag::String as u8, content)? + 1;
    let rest = &content[start..];
    let len = rest.iter().position(|&byte| byte >= Tag::Reference as u8);
    Some(rest.split_at(len.unwrap_or(rest.len())))
}
