//! What the start of a file says about the rest.

use part21_syntax::{Buffer, Marker, Parser, Span, Statement, SyntaxKind};

use super::directive::{Directive, directives};
use super::foreign;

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
    /// What the text seems to be, if not Part 21.
    pub foreign: Option<&'static str>,
}

/// No real header is longer, and reading the head must stay quick on any text.
const MAX_HEAD: u32 = 4 << 20;

impl Head {
    pub fn read(buffer: &Buffer) -> Head {
        let mut window = 4096;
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
        let (mut offset, mut recognised) = (0, false);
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
        head.foreign = (!recognised).then(|| foreign::describe_text(text));
        is_last.then_some(head)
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
                let name = record.keyword().text().to_ascii_uppercase();
                if name == "FILE_DESCRIPTION" {
                    let level = record.parameters().last().and_then(|level| level.string());
                    self.is_edition_3 = statement.is_broken()
                        || level.is_some_and(|level| {
                            level
                                .trim_start()
                                .starts_with(|first| ('4'..='9').contains(&first))
                        });
                    self.allows_utf8 = self.is_edition_3;
                } else if name == "FILE_SCHEMA" && self.names.is_empty() {
                    let strings = record
                        .descendants()
                        .filter_map(|value| Some((value.string()?.into_owned(), value.span())));
                    self.names = strings
                        .filter(|(name, _)| !name.trim().is_empty())
                        .collect();
                    self.file_schema = (!statement.is_broken()).then_some(record.keyword().span());
                }
                matches!(
                    name.as_str(),
                    "FILE_DESCRIPTION" | "FILE_NAME" | "FILE_SCHEMA"
                )
            }
            (SyntaxKind::Instance, body) => {
                body.is_some() && statement.text(statement.span()).contains('=')
            }
            _ => false,
        };
        is_entity || self.directive.is_some() || statement.marker() == Some(Marker::Start)
    }
}
