//! Puts the file of an extract together: its header, anchors, references and sections.

mod header;
mod statement;

use part21_syntax::{Id, Parser, Span, Statement, SyntaxKind, Value};

use super::ExtractOptions;
use super::anonymize::Anonymizer;
use super::graph::Node;
use super::selection::Selection;
use crate::authoring::refusal::Refusal;
use statement::Writer;

const END_OF_SECTION: &str = "ENDSEC;";

pub(super) fn file(selection: &Selection<'_>, options: &ExtractOptions) -> Result<String, Refusal> {
    let index = selection.index;
    let text = index.snapshot.buffer().text();

    let mut anonymizer = None;
    if options.anonymize {
        anonymizer = Some(Anonymizer::new(selection));
    }
    let mut file = File {
        selection,
        text: &text,
        parser: Parser::default(),
        writer: Writer::new(selection, &text, anonymizer),
    };

    // The whole file is not to lose a statement unseen.
    if selection.first_item.is_none()
        && let Some(offset) = index.frame.first_unreadable
    {
        return Err(file.unreadable(offset));
    }

    // Each part shows which `@` values and which level the one before it in the file must have.
    let data = file.data()?;
    let anchors = file.anchors();
    let references = file.references();
    let level = header::level(&data, &anchors, &references, &index.frame);
    header::write(&mut file, level);

    let mut whole = file.writer.take();
    for part in [anchors, references, data] {
        whole.push_str(&part);
    }
    file.writer.line("END-ISO-10303-21;");
    Ok(whole + &file.writer.take())
}

struct File<'a> {
    selection: &'a Selection<'a>,
    /// That of the original.
    text: &'a str,
    parser: Parser,
    writer: Writer<'a>,
}

fn parse<'a>(parser: &'a mut Parser, text: &'a str, extent: Span) -> Statement<'a> {
    parser.known_statement(&text[..extent.end as usize], extent.start as usize)
}

impl File<'_> {
    /// Writes a statement of the original that is not one of its data.
    fn copy(&mut self, extent: Span) {
        let statement = parse(&mut self.parser, self.text, extent);
        self.writer.frame_statement(statement);
    }

    fn unreadable(&self, offset: u32) -> Refusal {
        let line = self.selection.index.snapshot.buffer().line_of(offset) + 1;
        Refusal::new(format!(
            "the statement on line {line} has a syntax error, so it is not known what it holds; \
             mend that first"
        ))
    }

    /// All the sections are written, since the header may name them.
    fn data(&mut self) -> Result<String, Refusal> {
        let selection = self.selection;
        let (graph, frame) = (&selection.index.graph, &selection.index.frame);
        let section_of = |node: Node| {
            let later = frame.sections.get(1..).unwrap_or_default();
            later.partition_point(|section| section.end <= graph.offset(node))
        };

        let new_lines = selection.lone.write(selection, &mut self.writer.last_id);
        let section_of_new = selection.lone.neighbour().map(section_of);
        let mut nodes = selection.nodes.iter().peekable();

        for number in 0..frame.sections.len().max(1) {
            match frame.sections.get(number) {
                Some(&section) => self.copy(section),
                None => self.writer.line("DATA;"),
            }

            while let Some(&node) = nodes.next_if(|&&node| section_of(node) <= number) {
                self.instance(node)?;
            }
            if section_of_new == Some(number) {
                for line in &new_lines {
                    self.writer.line(line);
                }
            }
            self.writer.line(END_OF_SECTION);
        }
        Ok(self.writer.take())
    }

    fn instance(&mut self, node: Node) -> Result<(), Refusal> {
        let graph = &self.selection.index.graph;
        let offset = graph.offset(node);
        let Some(extent) = graph.db.document.extent_at(offset) else {
            return Err(self.unreadable(offset));
        };

        let statement = parse(&mut self.parser, self.text, extent);
        if statement.kind() == SyntaxKind::ExternalReference && !statement.is_broken() {
            return Ok(());
        }
        if !self.writer.can_write(statement) {
            return Err(self.unreadable(offset));
        }
        self.writer.instance(node, statement);
        Ok(())
    }

    /// An anchor stays for as long as all that it stands for does.
    fn anchors(&mut self) -> String {
        let selection = self.selection;
        let is_left_out = |id: Id| {
            let node = selection.index.graph.node(id);
            node.is_some_and(|node| selection.id_of(node).is_none())
        };

        for &extent in &selection.index.frame.anchors {
            let statement = parse(&mut self.parser, self.text, extent);
            if !statement
                .descendants()
                .filter_map(Value::id)
                .any(is_left_out)
            {
                self.writer.frame_statement(statement);
            }
        }
        self.section("ANCHOR;")
    }

    fn references(&mut self) -> String {
        let selection = self.selection;
        for &extent in &selection.index.frame.references {
            let statement = parse(&mut self.parser, self.text, extent);
            let is_used = match statement.id() {
                Some(id) => selection.new_id(id).is_some(),
                None => statement.name().is_some_and(|it| self.writer.has_used(it)),
            };
            if is_used || selection.first_item.is_none() {
                self.writer.frame_statement(statement);
            }
        }
        self.section("REFERENCE;")
    }

    /// What has been written, as a section; nothing if that is nothing.
    fn section(&mut self, keyword: &str) -> String {
        let content = self.writer.take();
        if content.is_empty() {
            return content;
        }

        self.writer.line(keyword);
        let start = self.writer.take();
        self.writer.line(END_OF_SECTION);
        start + &content + &self.writer.take()
    }
}
