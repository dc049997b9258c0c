//! A comment that is left open.

use indoc::indoc;
use part21_syntax::{Edit, ErrorKind, Span};

use super::Handler;
use super::actions::likely;
use crate::authoring::action::Action;
use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::snapshot::Snapshot;

pub(super) const HANDLERS: &[Handler] = &[Handler {
    code: Code::UnterminatedComment,
    explanation: indoc! {"
            A comment lacks its `*/`. Comments do not nest, so one that is left open runs to the end
            of the next; that is reported when it hides an instance that is still used.
        "},
    example: indoc! {"
            /* part21: schema=ap214 */
            /* the origin
            #1=CARTESIAN_POINT('',(0.,0.,0.));
        "},
    schema: None,
    fix: Some(close),
    table_row: None,
}];

fn close(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    if finding.syntax_error()? != ErrorKind::UnterminatedComment {
        return None;
    }
    let end = comment_end(snapshot, finding.span);
    Some(likely("Close the comment", [Edit::insert(end, " */")]))
}

/// Where the comment was meant to end: with its first line, or at the first instance on that line.
/// One that is never closed and has no instance after it keeps all its lines.
fn comment_end(snapshot: &Snapshot, opening: Span) -> u32 {
    let (buffer, document) = (snapshot.buffer(), &snapshot.db.document);
    let line_end = buffer.line_span(buffer.line_of(opening.start)).end;
    let comment = document.token_at(opening.end - 1);
    let mut end = comment.map_or(line_end, |comment| comment.span().end);

    let last_two = buffer.slice(Span::new(end.saturating_sub(2), end));
    let statement = document.statement_at(opening.start);
    let stands_alone = statement.is_some_and(|it| it.records().next().is_none());
    if last_two.ends_with("*/") || !stands_alone {
        end = end.min(line_end);
    }

    let body = Span::new(opening.end, end);
    body.start + buffer.slice(body).trim_end().len() as u32
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::handlers::testing::*;

    #[test]
    fn unterminated_comment_is_mended() {
        check_fix(
            Code::UnterminatedComment,
            &slip("geometry */", "geometry"),
            expect![[r#"
                Close the comment
                  + /* geometry */
            "#]],
        );
    }
}
