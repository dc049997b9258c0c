//! Notes the comments that have the start of another in them, and so may lack their own end.

use part21_syntax::{Parser, Span, Statement, SyntaxKind};

use crate::facts::notes::Swallowed;

pub(crate) fn read(statement: Statement<'_>, found: &mut Vec<Swallowed>) {
    for &comment in statement.comments() {
        let body = statement.text(comment).get(2..).unwrap_or("");
        let Some((inside, _)) = body.rsplit_once("/*") else {
            continue;
        };
        let mut swallowed = Swallowed {
            opening: Span::new(comment.start, comment.start + 2),
            damaged: (comment.start > statement.span().start || statement.is_broken())
                .then(|| statement.span()),
            hides_structure: ["ENDSEC;", "DATA;", "HEADER;", "ISO-10303-21;", "FILE_"]
                .iter()
                .any(|word| inside.contains(word)),
            is_telling: inside.trim_end_matches([' ', '\t']).ends_with(['\n', '\r']),
            ids: Vec::new(),
            mentioned: Vec::new(),
        };
        Parser::for_each(inside, |inner| {
            swallowed.ids.extend(
                inner
                    .id()
                    .filter(|_| inner.kind() != SyntaxKind::Instance || inner.body().is_some()),
            );
            swallowed
                .mentioned
                .extend(inner.descendants().filter_map(|value| value.id()));
        });
        found.push(swallowed);
    }
}
