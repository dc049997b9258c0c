//! A file that cannot be read as it stands: its format, its size or its encoding.

use indoc::indoc;
use part21_syntax::{Edit, ErrorKind};

use super::Handler;
use super::actions::safe;
use crate::authoring::action::Action;
use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::snapshot::Snapshot;

pub(super) const HANDLERS: &[Handler] = &[
    Handler {
        code: Code::NotPart21,
        explanation: indoc! {"
            The file is empty, a damaged archive, or in another format, such as XML or an SQL stored
            procedure that shares the extension `.stp`. A web page or JSON that quotes a STEP file
            comes from saving a link to it: use the site's Raw or Download button. Nothing else is
            reported for such a file.
        "},
        example: indoc! {"
            CREATE PROCEDURE list_parts AS SELECT * FROM parts;
        "},
        schema: None,
        fix: None,
        table_row: None,
    },
    Handler {
        code: Code::LimitExceeded,
        explanation: indoc! {"
            The file passes one of part21's limits: 2 GB of text, 128 levels of parentheses, or 64
            bits in an id.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            #99999999999999999999=CARTESIAN_POINT('',(0.,0.,0.));
        "},
        schema: None,
        fix: None,
        table_row: None,
    },
    Handler {
        code: Code::Encoding,
        explanation: indoc! {"
            The file starts with a byte order mark, or is saved as UTF-16 or in a legacy code page.
            Part 21 is ASCII, or UTF-8 without a mark from edition 3 on. The example starts with the
            invisible mark.
        "},
        example: indoc! {"
            \u{FEFF}/* part21: schema=ap214 */
            #1=CARTESIAN_POINT('',(0.,0.,0.));
        "},
        schema: None,
        fix: Some(remove_byte_order_mark),
        table_row: None,
    },
];

fn remove_byte_order_mark(_: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    if finding.syntax_error()? != ErrorKind::ByteOrderMark {
        return None;
    }
    Some(safe(
        "Remove the byte order mark",
        [Edit::delete(finding.span)],
    ))
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::handlers::testing::*;

    #[test]
    fn encoding_is_mended() {
        check_fix(
            Code::Encoding,
            &slip("ISO-10303-21;\nHEADER;", "\u{FEFF}ISO-10303-21;\nHEADER;"),
            expect![[r#"
                Remove the byte order mark
                  + ISO-10303-21;
            "#]],
        );
    }
}
