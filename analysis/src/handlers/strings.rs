//! The apostrophes, backslashes and characters of a string.

use indoc::indoc;
use part21_syntax::{Edit, ErrorKind, string};

use super::Handler;
use super::actions::{likely, safe, safe_if};
use crate::authoring::action::Action;
use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::snapshot::Snapshot;

pub(super) const HANDLERS: &[Handler] = &[
    Handler {
        code: Code::UnterminatedString,
        explanation: indoc! {"
            A string lacks an apostrophe at one end, or holds one that is not doubled (`'it''s'`).
            Since strings may wrap over lines, other readers would read the rest of the file inside
            out.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            #1=CARTESIAN_POINT('origin,(0.,0.,0.));
        "},
        schema: None,
        fix: Some(terminate),
        table_row: None,
    },
    Handler {
        code: Code::InvalidEscape,
        explanation: indoc! {r"
            In a string, a backslash starts a directive such as `\X2\00E4\X0\`; a literal one is
            doubled. part21 keeps a lone backslash as it is, but other readers drop it or stop.
        "},
        example: indoc! {r"
            /* part21: schema=ap214 */
            #1=CARTESIAN_POINT('D:\models',(0.,0.,0.));
        "},
        schema: None,
        fix: Some(double_backslashes),
        table_row: None,
    },
    Handler {
        code: Code::NonAscii,
        explanation: indoc! {r"
            Before edition 3 (implementation level `'4;1'` in FILE_DESCRIPTION), a string holds
            ASCII only, and other characters are written with `\X2\`. Readers have to guess the
            encoding of raw text.
        "},
        example: indoc! {"
            ISO-10303-21;
            HEADER;
            FILE_DESCRIPTION((''),'2;1');
            FILE_NAME('','',(''),(''),'','','');
            FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));
            ENDSEC;
            DATA;
            #1=CARTESIAN_POINT('Gehäuse',(0.,0.,0.));
            ENDSEC;
            END-ISO-10303-21;
        "},
        schema: None,
        fix: Some(encode),
        table_row: None,
    },
];

fn terminate(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let span = finding.span;
    let text = snapshot.buffer().slice(span);

    match finding.syntax_error()? {
        ErrorKind::UnterminatedString => {
            let end = span.start + text.trim_end().len() as u32;
            Some(likely("Close the string", [Edit::insert(end, "'")]))
        }
        ErrorKind::UnopenedString => {
            Some(likely("Open the string", [Edit::insert(span.start, "'")]))
        }
        ErrorKind::LoneApostrophe => {
            let mended = with_apostrophes_doubled(string::content(&text));
            Some(likely(
                "Double the apostrophe",
                [Edit::replace(span, mended)],
            ))
        }
        _ => None,
    }
}

/// The content as a string, with each lone apostrophe doubled.
pub(super) fn with_apostrophes_doubled(content: &str) -> String {
    format!("'{}'", content.replace("''", "'").replace('\'', "''"))
}

fn double_backslashes(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let span = finding.span;

    match finding.syntax_error()? {
        ErrorKind::LoneBackslash => {
            // Beside bytes that were not decoded, the backslash may be half of a character.
            let token = snapshot.db.document.token_at(span.end)?;
            let is_certain = !token.raw().contains(string::is_undecoded);
            Some(safe_if(
                is_certain,
                "Double the backslash",
                [Edit::insert(span.end, "\\")],
            ))
        }
        ErrorKind::MalformedDirective => {
            let doubled = snapshot.buffer().slice(span).replace('\\', "\\\\");
            Some(likely(
                "Double the backslashes",
                [Edit::replace(span, doubled)],
            ))
        }
        _ => None,
    }
}

fn encode(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let text = snapshot.buffer().slice(finding.span);
    if finding.syntax_error()? != ErrorKind::NonAscii || text.contains(string::is_undecoded) {
        return None;
    }

    let mut has_sound_escapes = true;
    string::check(&text, &mut |error, _| {
        has_sound_escapes &= matches!(error, ErrorKind::NonAscii | ErrorKind::LowerCaseHex)
    });

    // After a backslash that starts nothing, a new escape would be misread.
    let encoded = if has_sound_escapes {
        string::escape_non_ascii(&text, |_| false)
    } else {
        string::encode(&string::decode(&text))
    };
    Some(safe(
        r"Encode as \X2\",
        [Edit::replace(finding.span, encoded)],
    ))
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::handlers::testing::*;

    #[test]
    fn unterminated_string_is_mended() {
        check_fix(
            Code::UnterminatedString,
            &slip("'origin'", "'origin"),
            expect![[r#"
                Close the string
                  + #6=CARTESIAN_POINT('origin',(0.,1.5,2.E-03));
            "#]],
        );
        check_fix(
            Code::UnterminatedString,
            &slip("'origin'", "origin'"),
            expect![[r#"
                Open the string
                  + #6=CARTESIAN_POINT('origin',(0.,1.5,2.E-03));
            "#]],
        );
        check_fix(
            Code::UnterminatedString,
            &slip("it''s", "it's"),
            expect![[r#"
                Double the apostrophe
                  + #5=PRODUCT_DEFINITION_FORMATION('A','it''s new',#3);
            "#]],
        );
    }

    #[test]
    fn invalid_escape_is_mended() {
        check_fix(
            Code::InvalidEscape,
            &slip(r"C:\\", r"C:\"),
            expect![[r#"
                Double the backslash
                  + #3=PRODUCT('P-1','pin \X2\00D8\X0\4','in C:\\work',(#2));
            "#]],
        );
        check_fix(
            Code::InvalidEscape,
            &slip("00D8", "0D8"),
            expect![[r#"
                Double the backslashes
                  + #3=PRODUCT('P-1','pin \\X2\\0D8\\X0\\4','in C:\\work',(#2));
            "#]],
        );
    }

    #[test]
    fn non_ascii_is_mended() {
        check_fix(
            Code::NonAscii,
            &slip(r"\X2\00D8\X0\", "Ø"),
            expect![[r#"
                Encode as \X2\
                  + #3=PRODUCT('P-1','pin \X2\00D8\X0\4','in C:\\work',(#2));
            "#]],
        );
    }
}
