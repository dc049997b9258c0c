//! The client's copy of a document, which works out positions on its own, and the texts that tests
//! start from.

use std::ops::Range;

use serde_json::{Value, json};

use crate::client::{list, notification};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Encoding {
    Utf8,
    Utf16,
    Utf32,
}

impl Encoding {
    pub const ALL: [Encoding; 3] = [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32];

    pub fn name(self) -> &'static str {
        ["utf-8", "utf-16", "utf-32"][self as usize]
    }

    fn width(self, character: char) -> usize {
        [character.len_utf8(), character.len_utf16(), 1][self as usize]
    }
}

#[derive(Clone)]
pub struct Document {
    pub uri: String,
    pub version: i32,
    pub text: String,
    pub encoding: Encoding,
}

/// A file of edition 3, whose strings may hold any character.
pub fn file(schema: &str, data: &str) -> String {
    part21_test_support::file(schema, data).replacen("'2;1'", "'4;1'", 1)
}

/// A PDM file with no finding.
pub fn pump() -> String {
    file(
        "PDM_SCHEMA",
        "#1=APPLICATION_CONTEXT('design');
#2=PRODUCT_CONTEXT('',#1,'mechanical');
#10=PRODUCT('P-1','pump 🔧é',$,(#2));
#11=PRODUCT('P-2','piston',$,(#2));
#20=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#10,#11));
#21=PRODUCT_RELATED_PRODUCT_CATEGORY('detail',$,(#11));
#22=PRODUCT_CATEGORY_RELATIONSHIP('',$,#20,#21);",
    )
}

impl Document {
    pub fn find(&self, text: &str) -> Range<usize> {
        let start = self
            .text
            .find(text)
            .unwrap_or_else(|| panic!("no `{text}`"));
        start..start + text.len()
    }

    /// Whether a position can name this offset.
    pub fn is_place(&self, offset: usize) -> bool {
        self.text.is_char_boundary(offset)
            && !(self.text[..offset].ends_with('\r') && self.text[offset..].starts_with('\n'))
    }

    fn line_starts(&self) -> impl Iterator<Item = usize> {
        let bytes = self.text.as_bytes();
        let breaks = memchr::memchr2_iter(b'\n', b'\r', bytes)
            .filter(|&at| !bytes[at..].starts_with(b"\r\n"));
        std::iter::once(0).chain(breaks.map(|at| at + 1))
    }

    pub fn position(&self, offset: usize) -> Value {
        let (line, start) = self
            .line_starts()
            .take_while(|&start| start <= offset)
            .enumerate()
            .last()
            .unwrap();
        let character: usize = self.text[start..offset]
            .chars()
            .map(|it| self.encoding.width(it))
            .sum();
        json!({ "line": line, "character": character })
    }

    /// Fails unless the position is between two characters of a line, or at its end.
    pub fn offset(&self, position: &Value) -> usize {
        let number = |key: &str| position[key].as_u64().unwrap() as usize;
        let start = self
            .line_starts()
            .nth(number("line"))
            .unwrap_or_else(|| panic!("no line at {position}"));
        let mut characters = self.text[start..]
            .chars()
            .take_while(|it| !matches!(it, '\n' | '\r'));
        let (mut offset, mut column) = (start, 0);
        while column < number("character") {
            let character = characters
                .next()
                .unwrap_or_else(|| panic!("{position} is past the end of its line"));
            (offset, column) = (
                offset + character.len_utf8(),
                column + self.encoding.width(character),
            );
        }
        assert_eq!(
            column,
            number("character"),
            "{position} is inside a character"
        );
        offset
    }

    pub fn range(&self, span: Range<usize>) -> Value {
        json!({ "start": self.position(span.start), "end": self.position(span.end) })
    }

    pub fn span(&self, range: &Value) -> Range<usize> {
        let span = self.offset(&range["start"])..self.offset(&range["end"]);
        assert!(span.start <= span.end, "{range} runs backwards");
        span
    }

    pub fn slice(&self, range: &Value) -> &str {
        &self.text[self.span(range)]
    }

    /// The text at each item's range.
    pub fn slices(&self, items: &Value) -> Vec<&str> {
        list(items)
            .iter()
            .map(|item| self.slice(&item["range"]))
            .collect()
    }

    /// Edits the text, and returns the change that says so.
    pub fn splice(&mut self, span: Range<usize>, text: &str) -> Value {
        let change = json!({ "range": self.range(span.clone()), "text": text });
        self.text.replace_range(span, text);
        change
    }

    /// Takes the server's edits, which must not overlap, and returns the changes that say so.
    pub fn apply(&mut self, edits: &Value) -> Value {
        let mut edits: Vec<_> = list(edits)
            .iter()
            .map(|it| (self.span(&it["range"]), &it["newText"]))
            .collect();
        edits.sort_by_key(|(span, _)| (span.start, span.end));
        assert!(
            edits
                .windows(2)
                .all(|pair| pair[0].0.end <= pair[1].0.start),
            "edits overlap: {edits:?}"
        );
        edits
            .into_iter()
            .rev()
            .map(|(span, text)| self.splice(span, text.as_str().unwrap()))
            .collect()
    }

    pub fn did_change(&mut self, changes: Value) -> Value {
        self.version += 1;
        let document = json!({ "uri": self.uri, "version": self.version });
        notification(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": changes }),
        )
    }

    pub fn whole(&self) -> Value {
        json!({ "textDocument": { "uri": self.uri } })
    }

    /// Parameters that suit any request about a span or its start.
    pub fn params(&self, span: Range<usize>) -> Value {
        json!({
            "textDocument": { "uri": self.uri },
            "position": self.position(span.start),
            "positions": [self.position(span.start)],
            "range": self.range(span),
            "context": {
                "includeDeclaration": true,
                "diagnostics": [],
                "triggerKind": 1,
                "isRetrigger": false,
            },
            "options": { "tabSize": 2, "insertSpaces": true },
            "newName": "#987654",
            "query": "",
        })
    }

    /// The same, at the `|` in a piece of the text.
    pub fn at(&self, marked: &str) -> Value {
        let offset = self.find(&marked.replace('|', "")).start + marked.find('|').unwrap();
        self.params(offset..offset)
    }

    pub fn all(&self) -> Value {
        self.params(0..self.text.len())
    }
}
