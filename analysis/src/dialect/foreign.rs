//! Tells what a file is that is not Part 21.

use part21_syntax::Span;

use crate::base::code::Code;
use crate::base::finding::Finding;

const FIRST_LINE: &str = "ISO-10303-21;";

/// So many characters are enough to tell what a text is.
const SAMPLE_LEN: usize = 2048;

/// A text is binary data where more than one character in so many cannot be read.
const UNREADABLE_ONE_IN: usize = 20;

/// What undecoded bytes seem to be, where their first ones give them away.
pub fn describe_bytes(bytes: &[u8]) -> Option<&'static str> {
    const SIGNATURES: &[(&[u8], &str)] = &[
        (b"PK\x03\x04", "a zip archive (unpack it first)"),
        (b"PK\x05\x06", "a zip archive (unpack it first)"),
        (
            b"\x1F\x8B",
            "a gzip archive, as a zipped .stpZ is (unpack it first)",
        ),
        (b"\xFF\xFE\0\0", "UTF-32 text (save it as UTF-8)"),
        (b"\0\0\xFE\xFF", "UTF-32 text (save it as UTF-8)"),
        (b"%PDF-", "a PDF document"),
        (b"\x89PNG", "a binary PNG image"),
        (b"\x7FELF", "a binary program"),
        (b"SQLite format 3", "a binary SQLite database"),
        (
            b"version https://git-lfs",
            "a Git LFS pointer (run `git lfs pull`)",
        ),
    ];
    SIGNATURES
        .iter()
        .find(|(signature, _)| bytes.starts_with(signature))
        .map(|&(_, what)| what)
}

/// Whether a text starts as HTML, XML or JSON does, and as no statement can.
pub(super) fn is_web_format(text: &str) -> bool {
    const TAGS: &[&str] = &[
        "html", "head", "body", "meta", "title", "script", "style", "div", "pre", "code", "table",
    ];

    let mut characters = without_leading_space(text).chars();
    let (first, rest) = (characters.next(), characters.as_str());
    match first {
        Some('{') => rest.trim_start().starts_with('"'),
        Some('[') => rest.trim_start().starts_with(['{', '[', '"']),
        Some('"') => rest.starts_with(FIRST_LINE) && rest.contains(r"\n"),
        Some('<') if rest.starts_with(['!', '?']) => true,
        Some('<') => {
            // `<body>=#1;` is an anchor.
            let (tag, after) = rest.split_once('>').unwrap_or((rest, ""));
            let name = tag.split_whitespace().next().unwrap_or(tag);
            TAGS.iter().any(|it| it.eq_ignore_ascii_case(name))
                && !after.trim_start().starts_with('=')
        }
        _ => false,
    }
}

/// What a text is that [starts so](is_web_format).
pub(super) fn describe_web_format(text: &str) -> &'static str {
    const FIRST_LINE_IN_BASE64: &str = "SVNPLTEwMzAzLTIx";

    let text = without_leading_space(text);
    if !text.contains(FIRST_LINE) && !text.contains(FIRST_LINE_IN_BASE64) {
        describe_text(text)
    } else if !text.starts_with('<') {
        "JSON that quotes a STEP file, as a web site's API gives it \
         (download the file itself, with the site's Raw or Download link)"
    } else if text.starts_with("<?") && !text.contains("<html") {
        "XML that quotes a STEP file (get the file itself from where this came)"
    } else {
        "a web page (HTML) that shows a STEP file \
         (download the file itself, with the page's Raw or Download button)"
    }
}

fn without_leading_space(text: &str) -> &str {
    text.trim_start_matches(|character: char| character.is_whitespace() || character == '\u{FEFF}')
}

/// What a text with no Part 21 statement in it seems to be.
pub(super) fn describe_text(text: &str) -> &'static str {
    let text = without_leading_space(text);
    let start: String = text.chars().take(SAMPLE_LEN).collect();
    let unreadable = start
        .chars()
        .filter(|&character| is_unreadable(character))
        .count();
    let upper = start.to_ascii_uppercase();
    let has = |words: &[&str]| words.iter().any(|word| upper.contains(word));

    if let Some(what) = describe_bytes(start.as_bytes()) {
        what
    } else if start.is_empty() {
        "empty"
    } else if start.starts_with("ISO-") && FIRST_LINE.starts_with(start.trim_end_matches('\0')) {
        "the first bytes of one, as an unfinished download or copy leaves them"
    } else if unreadable * UNREADABLE_ONE_IN > start.chars().count() {
        "binary data"
    } else if has(&["<!DOCTYPE HTML", "<HTML"]) {
        "an HTML page"
    } else if start.starts_with('<') {
        "XML (STEP in XML is ISO 10303-28, another format)"
    } else if has(&["END_SCHEMA", "END_ENTITY", "END_TYPE"]) {
        "an EXPRESS schema"
    } else if has(&[
        "CREATE PROC",
        "ALTER PROC",
        "CREATE OR ",
        "CREATE TABLE",
        "CREATE FUNCTION",
        "INSERT INTO",
        "SELECT ",
        "DECLARE @",
    ]) {
        "SQL (stored procedures share the extension .stp)"
    } else if start.starts_with(['{', '[']) {
        "JSON"
    } else if upper.starts_with("SOLID") && has(&["FACET"]) {
        "an STL mesh"
    } else {
        "plain text with no `ISO-10303-21;` and no instance"
    }
}

fn is_unreadable(character: char) -> bool {
    character == char::REPLACEMENT_CHARACTER
        || (character.is_control() && !character.is_whitespace())
}

/// The one finding of a file that seems to be `what`.
pub fn not_part21(what: &str) -> Finding {
    let message = match what {
        "empty" => "the file is empty; a Part 21 file starts with `ISO-10303-21;` \
                    (in an editor, the code actions here offer a skeleton)"
            .to_owned(),
        _ => format!("this is not a Part 21 file: it seems to be {what}"),
    };
    Finding::new(Code::NotPart21, Span::default(), message)
}
