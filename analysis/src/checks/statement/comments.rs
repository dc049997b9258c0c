//! Notes the comments that have the start of another in them, and so may lack their own end.

use part21_syntax::{Parser, Span, Statement, SyntaxKind};

use crate::facts::notes::Swallowed;

const OPENING: &str = "/*";

/// Text that shows a section keyword or a header entity.
const STRUCTURE: [&str; 5] = ["ENDSEC;", "DATA;", "HEADER;", "ISO-10303-21;", "FILE_"];

pub(crate) fn read(statement: Statement<'_>, found: &mut Vec<Swallowed>) {
    for &comment in statement.comments() {
        // A line break may fall between the two characters of the opening.
        let text = statement.text(comment);
        let (_, body) = text.split_once('*').unwrap_or_default();
        let Some((inside, _)) = body.rsplit_once(OPENING) else {
            continue;
        };

        let mut swallowed = Swallowed {
            opening: Span::new(comment.start, comment.end - body.len() as u32),
            damaged: None,
            hides_structure: STRUCTURE.iter().any(|word| inside.contains(word)),
            is_telling: inside.trim_end_matches([' ', '\t']).ends_with(['\n', '\r']),
            ids: Vec::new(),
            mentioned: Vec::new(),
        };
        if comment.start > statement.span().start || statement.is_broken() {
            swallowed.damaged = Some(statement.span());
        }

        Parser::for_each(inside, |hidden| note_hidden(hidden, &mut swallowed));
        found.push(swallowed);
    }
}

fn note_hidden(hidden: Statement<'_>, swallowed: &mut Swallowed) {
    // An id with no record after it may be mere prose.
    if hidden.kind() != SyntaxKind::Instance || hidden.body().is_some() {
        swallowed.ids.extend(hidden.id());
    }

    let mentioned = hidden.descendants().filter_map(|value| value.id());
    swallowed.mentioned.extend(mentioned);
}
