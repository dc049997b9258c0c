//! The statements of a file that are not its data: header, anchors, references and sections.

use part21_syntax::{Id, Marker, Span, Statement, SyntaxKind, Value};
use rustc_hash::FxHashMap;

use crate::db::Db;
use crate::facts::notes::REQUIRED;

/// Each span is the extent of a statement, and each list is in file order.
#[derive(Default)]
pub(super) struct Frame {
    /// `ISO-10303-21;` and `HEADER;`, before which a licence often stands.
    pub start: Option<Span>,
    pub header: Option<Span>,
    /// FILE_DESCRIPTION, FILE_NAME and FILE_SCHEMA.
    pub required: [Option<Span>; 3],
    pub other_header: Vec<Span>,
    pub anchors: Vec<Span>,
    pub references: Vec<Span>,
    /// The `DATA` that opens each section.
    pub sections: Vec<Span>,
    /// For an instance with a scope, where its `ENDSCOPE` is, which has its values.
    pub scope_ends: FxHashMap<Id, u32>,
    /// For a reference to an anchor of the same file, the instances that this stands for.
    pub local_references: FxHashMap<Id, Vec<Id>>,
    /// Where the first statement is that cannot be read and defines no instance.
    pub first_unreadable: Option<u32>,
}

/// What is only needed on the way through the file.
#[derive(Default)]
struct Reader {
    frame: Frame,
    /// Where the first instance is, if there is one.
    first_instance: Option<u32>,
    open_scopes: Vec<Option<Id>>,
    anchored: FxHashMap<String, Vec<Id>>,
}

impl Frame {
    pub fn read(db: &Db) -> Frame {
        let mut reader = Reader {
            first_instance: db.instances().next().map(|it| it.name.start),
            ..Reader::default()
        };

        for placed in db.document.blocks() {
            // A block without notes is one run of instances.
            if placed.facts().notes.is_some() {
                let note = |statement: Statement<'_>| reader.note(statement, placed.start);
                db.document.for_each_statement(placed, note);
            }
        }
        reader.frame
    }
}

impl Reader {
    /// `base` is the start of the statement's block.
    fn note(&mut self, statement: Statement<'_>, base: u32) {
        let extent = statement.extent().shifted(base);
        let start = statement.span().start + base;
        let frame = &mut self.frame;
        let is_in_header =
            frame.sections.is_empty() && self.first_instance.is_none_or(|it| start < it);

        match statement.kind() {
            SyntaxKind::Instance | SyntaxKind::Signature | SyntaxKind::Tail => {}
            SyntaxKind::ScopeStart => self.open_scopes.push(statement.id()),
            SyntaxKind::ScopeEnd => {
                if let Some(Some(id)) = self.open_scopes.pop() {
                    frame.scope_ends.entry(id).or_insert(start);
                }
            }
            // A header entity that cannot be read is written anew, or is not needed.
            SyntaxKind::HeaderEntity if is_in_header && statement.is_broken() => {}
            SyntaxKind::HeaderEntity if is_in_header => self.note_header(statement, extent),
            kind if statement.is_broken() || kind == SyntaxKind::HeaderEntity => {
                frame.first_unreadable.get_or_insert(start);
            }
            SyntaxKind::Marker => match statement.marker() {
                Some(Marker::Start) => frame.start = frame.start.or(Some(extent)),
                Some(Marker::Header) => frame.header = frame.header.or(Some(extent)),
                Some(Marker::Data) => frame.sections.push(extent),
                _ => {}
            },

            SyntaxKind::Anchor => self.note_anchor(statement, extent),
            SyntaxKind::ExternalReference => self.note_reference(statement, extent),
            _ => {}
        }
    }

    fn note_header(&mut self, statement: Statement<'_>, extent: Span) {
        let Some(record) = statement.body() else {
            return;
        };
        let keyword = record.keyword().text();

        let mut required = REQUIRED.iter();
        match required.position(|name| name.eq_ignore_ascii_case(&keyword)) {
            Some(index) => {
                self.frame.required[index].get_or_insert(extent);
            }
            None => self.frame.other_header.push(extent),
        }
    }

    fn note_anchor(&mut self, statement: Statement<'_>, extent: Span) {
        self.frame.anchors.push(extent);

        if let Some(name) = statement.children().next() {
            let ids = statement.descendants().filter_map(Value::id).collect();
            self.anchored.insert(address(name), ids);
        }
    }

    fn note_reference(&mut self, statement: Statement<'_>, extent: Span) {
        self.frame.references.push(extent);

        if let (Some(id), Some(resource)) = (statement.id(), statement.children().nth(1))
            && let Some(anchor) = address(resource).strip_prefix('#')
            && let Some(ids) = self.anchored.get(anchor)
        {
            self.frame.local_references.insert(id, ids.clone());
        }
    }
}

/// What is between the `<` and the `>` of a resource.
pub(super) fn address(resource: Value<'_>) -> String {
    resource.text().trim_matches(['<', '>']).to_owned()
}
