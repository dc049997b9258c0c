//! Texts that say where the cursor is and which ranges a test is about.

use part21_syntax::Span;

const CURSOR: &str = "$0";

// Every kind of ASCII bracket means something in Part 21 or EXPRESS.
const RANGE_START: char = '«';
const RANGE_END: char = '»';

/// A text from which the markers were taken: `$0` for the cursor, and `«…»` around each range.
///
/// ```
/// use part21_test_support::Fixture;
///
/// let fixture = Fixture::parse("«#1»=A();#2=B(#$01);");
///
/// assert_eq!(fixture.text, "#1=A();#2=B(#1);");
/// assert_eq!(fixture.cursor, Some(13));
/// assert_eq!(&fixture.text[fixture.range().range()], "#1");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fixture {
    /// The text without its markers.
    pub text: String,
    /// The byte offset of `$0`.
    pub cursor: Option<u32>,
    /// The marked ranges, in the order in which they start. They may nest.
    pub ranges: Vec<Span>,
}

impl Fixture {
    /// Takes the markers out of a text. Panics on a second cursor or an unpaired `«` or `»`.
    #[track_caller]
    pub fn parse(marked: &str) -> Fixture {
        let mut text = String::new();
        let mut cursor = None;
        let mut ranges: Vec<Span> = Vec::new();
        let mut open_ranges = Vec::new();

        for (index, part) in marked.split(CURSOR).enumerate() {
            if index > 0 {
                assert!(cursor.is_none(), "the fixture has two cursors");
                cursor = Some(text.len() as u32);
            }

            for character in part.chars() {
                let offset = text.len() as u32;
                match character {
                    RANGE_START => {
                        open_ranges.push(ranges.len());
                        ranges.push(Span::empty(offset));
                    }
                    RANGE_END => {
                        let innermost = open_ranges.pop().expect("a `»` has no `«`");
                        ranges[innermost].end = offset;
                    }
                    _ => text.push(character),
                }
            }
        }

        assert!(open_ranges.is_empty(), "a `«` has no `»`");
        Fixture {
            text,
            cursor,
            ranges,
        }
    }

    /// The offset of the cursor. Panics if there is none.
    #[track_caller]
    pub fn offset(&self) -> u32 {
        self.cursor.expect("the fixture has no `$0`")
    }

    /// The marked range. Panics unless there is exactly one.
    #[track_caller]
    pub fn range(&self) -> Span {
        assert_eq!(self.ranges.len(), 1, "the fixture must mark one range");
        self.ranges[0]
    }
}

/// Puts the markers of `marked` into `text`, at the first place that reads like it.
///
/// ```
/// # use part21_test_support::mark;
/// assert_eq!(mark("#1=A('part');", "'pa$0rt'"), "#1=A('pa$0rt');");
/// ```
#[track_caller]
pub fn mark(text: &str, marked: &str) -> String {
    let plain = Fixture::parse(marked).text;
    assert!(text.contains(&plain), "the text has no `{plain}`");
    text.replacen(&plain, marked, 1)
}

/// The lines that `span` touches, with `«…»` around it, for a snapshot.
///
/// ```
/// # use part21_test_support::{Fixture, show_span};
/// let fixture = Fixture::parse("#1=A();\n#2=B(«#1»);\n#3=C();");
/// assert_eq!(show_span(&fixture.text, fixture.range()), "#2=B(«#1»);");
/// ```
pub fn show_span(text: &str, span: Span) -> String {
    let range = span.range();
    let before = text[..range.start].rsplit(['\r', '\n']).next();
    let after = text[range.end..].split(['\r', '\n']).next();

    format!(
        "{}{RANGE_START}{}{RANGE_END}{}",
        before.unwrap_or_default(),
        &text[range],
        after.unwrap_or_default()
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_nest_and_may_hold_the_cursor() {
        let fixture = Fixture::parse("«é(«$0$»)»«»");

        assert_eq!(fixture.text, "é($)");
        assert_eq!(fixture.offset(), 3);
        assert_eq!(
            fixture.ranges,
            [Span::new(0, 5), Span::new(3, 4), Span::empty(5)]
        );
    }
}
