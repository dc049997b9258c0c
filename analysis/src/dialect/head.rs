//! What the start of a file says about the rest.

use part21_syntax::{Buffer, Marker, Parser, Span, Statement, SyntaxKind, Value};

use super::directive::{Directive, directives};
use super::foreign;
use super::level::Level;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Head {
    /// The name in a `schema=` directive, which also marks the file as a deliberate fragment.
    pub directive: Option<(String, Span)>,
    /// The strings in FILE_SCHEMA.
    pub names: Vec<(String, Span)>,
    /// The name of the FILE_SCHEMA entity, if that is well-formed.
    pub file_schema: Option<Span>,
    /// False when the file declares an implementation level before edition 3's.
    pub allows_utf8: bool,
    /// Whether it declares edition 3's.
    pub is_edition_3: bool,
    /// The implementation level with its string, if that is well-formed.
    pub level: Option<(Level, Span)>,
    /// What the text seems to be, if not Part 21.
    pub foreign: Option<&'static str>,
}

/// No real header is longer, and reading the head must stay quick on any text.
const MAX_HEAD: u32 = 4 << 20;

/// Holds most headers. Each further try reads four times as much.
const FIRST_WINDOW: u32 = 4096;

impl Head {
    pub fn read(buffer: &Buffer) -> Head {
        // The statements that such a text quotes must not be taken for its own.
        if foreign::is_web_format(&buffer.slice(Span::new(0, FIRST_WINDOW))) {
            let text = buffer.slice(Span::new(0, MAX_HEAD));
            return Head {
                foreign: Some(foreign::describe_web_format(&text)),
                ..Head::default()
            };
        }

        let mut window = FIRST_WINDOW;
        loop {
            let text = buffer.slice(Span::new(0, window));
            let is_last = window >= buffer.len() || window >= MAX_HEAD;
            if let Some(head) = Head::read_text(&text, is_last) {
                return head;
            }
            window *= 4;
        }
    }

    /// `None` if more text is needed.
    fn read_text(text: &str, is_last: bool) -> Option<Head> {
        let mut head = Head {
            allows_utf8: true,
            ..Head::default()
        };
        let mut parser = Parser::default();
        let mut offset = 0;
        let mut recognised = false;

        while offset < text.len() {
            let statement = parser.statement(text, offset);
            offset = statement.extent().end as usize;
            recognised |= head.note(statement);

            // Anchors and references may be many, and say nothing of the schema.
            let is_past_head = match statement.kind() {
                SyntaxKind::Instance => statement.body().is_some() && recognised,
                SyntaxKind::Anchor | SyntaxKind::ExternalReference => head.file_schema.is_some(),
                _ => false,
            };
            if !is_last && parser.reach() >= text.len() {
                return None;
            }
            if is_past_head {
                return Some(head);
            }
        }

        if !is_last {
            return None;
        }
        if !recognised {
            head.foreign = Some(foreign::describe_text(text));
        }
        Some(head)
    }

    /// Takes in a statement, and tells whether only Part 21 could hold it.
    fn note(&mut self, statement: Statement<'_>) -> bool {
        for (directive, span) in directives(statement) {
            if let Directive::Schema(name) = directive {
                self.directive.get_or_insert((name.to_owned(), span));
            }
        }

        let is_entity = match (statement.kind(), statement.body()) {
            (SyntaxKind::HeaderEntity, Some(record)) => {
                self.note_header(record, statement.is_broken())
            }
            (SyntaxKind::Instance, Some(_)) => statement.text(statement.span()).contains('='),
            _ => false,
        };
        is_entity || self.directive.is_some() || statement.marker() == Some(Marker::Start)
    }

    /// Takes in a header entity, and tells whether it is one of the three that every file has.
    fn note_header(&mut self, record: Value<'_>, is_broken: bool) -> bool {
        match record.keyword().text().to_ascii_uppercase().as_str() {
            "FILE_DESCRIPTION" => {
                // A level that cannot be read should not make all raw text an error.
                self.is_edition_3 = is_broken || declares_edition_3(record);
                self.allows_utf8 = self.is_edition_3;
                self.level = level(record).filter(|_| !is_broken);
            }
            "FILE_SCHEMA" if self.names.is_empty() => self.note_schemas(record, is_broken),
            "FILE_NAME" | "FILE_SCHEMA" => {}
            _ => return false,
        }
        true
    }

    fn note_schemas(&mut self, record: Value<'_>, is_broken: bool) {
        for value in record.descendants() {
            if let Some(name) = value.string()
                && !name.trim().is_empty()
            {
                self.names.push((name.into_owned(), value.span()));
            }
        }
        self.file_schema = if is_broken {
            None
        } else {
            Some(record.keyword().span())
        };
    }
}

fn level(description: Value<'_>) -> Option<(Level, Span)> {
    let value = description.parameters().nth(1)?;
    Some((Level::parse(&value.string()?)?, value.span()))
}

/// Edition 3 has the implementation levels from '4;1' on.
fn declares_edition_3(description: Value<'_>) -> bool {
    let Some(level) = description.parameters().last().and_then(Value::string) else {
        return false;
    };
    matches!(level.trim_start().chars().next(), Some('4'..='9'))
}
