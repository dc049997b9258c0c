//! Text that does not follow the grammar.

use indoc::indoc;
use part21_schema::Type;
use part21_syntax::{Edit, ErrorKind, Span, string};

use super::Handler;
use super::actions::{change_to, likely, safe, safe_if};
use super::{ids, parameters, strings};
use crate::authoring::action::{Action, Certainty};
use crate::base::code::Code;
use crate::base::finding::{Finding, Repair};
use crate::checks::statement::syntax::plain_character;
use crate::snapshot::Snapshot;

pub(super) const HANDLERS: &[Handler] = &[Handler {
    code: Code::SyntaxError,
    explanation: indoc! {"
            The text does not follow the grammar of ISO 10303-21: a `;`, `)` or `,` is missing or
            extra, a statement is in the wrong section, or a character was pasted from a word
            processor. The rest of the file is still checked.
        "},
    example: indoc! {"
            /* part21: schema=ap214 */
            #1=CARTESIAN_POINT('',(0.,0.,0.);
        "},
    schema: None,
    fix: Some(fix),
    table_row: None,
}];

fn fix(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    if finding.repair == Repair::FreeId {
        return ids::give_free_id(snapshot, finding);
    }

    let span = finding.span;
    let text = snapshot.buffer().slice(span);
    Some(match finding.syntax_error()? {
        ErrorKind::MissingEquals => likely("Add `=`", [Edit::insert(span.end, "=")]),
        ErrorKind::MissingComma => likely("Add `,`", [Edit::insert(span.end, ",")]),
        ErrorKind::MissingSemicolon => safe("Add `;`", [Edit::insert(span.end, ";")]),
        ErrorKind::MissingParens(open) => close_parentheses(snapshot, span, open.into()),
        ErrorKind::ExtraParen => likely(format!("Remove `{text}`"), [Edit::delete(span)]),
        ErrorKind::ExtraSemicolon => safe(format!("Remove `{text}`"), [Edit::delete(span)]),
        ErrorKind::WrongQuotes => use_apostrophes(snapshot, span, &text),
        ErrorKind::UnicodeSpace => safe("Use a plain space", [Edit::replace(span, " ")]),
        ErrorKind::UnclosedEnumeration if text.len() > 1 && !text.ends_with('.') => {
            likely("Add the closing `.`", [Edit::insert(span.end, ".")])
        }
        ErrorKind::BareWord => match value_of_word(snapshot, span, &text) {
            Some(value) => change_to(span, &value, Certainty::Likely),
            None => parameters::fill(snapshot, span.end, span)?,
        },
        ErrorKind::Expected(_) => {
            let plain = plain_character(&text)?.to_string();
            likely(
                format!("Use a plain `{plain}`"),
                [Edit::replace(span, plain)],
            )
        }
        _ => return None,
    })
}

fn close_parentheses(snapshot: &Snapshot, span: Span, open: usize) -> Vec<Action> {
    let mut closing = ")".repeat(open);
    let statement = snapshot.db.document.statement_at(span.start);
    if !statement.is_some_and(|statement| statement.is_terminated()) {
        closing.push(';');
    }
    likely(
        format!("Add `{closing}`"),
        [Edit::insert(span.end, closing)],
    )
}

fn use_apostrophes(snapshot: &Snapshot, span: Span, text: &str) -> Vec<Action> {
    // Text in double quotes might be a binary gone wrong.
    let is_certain = !text.starts_with('"') && !text.contains(string::is_undecoded);

    // Raw text outside ASCII would draw a warning of its own.
    let mut content = string::content(text).to_owned();
    if is_certain && !snapshot.db.dialect.allows_utf8 {
        content = string::escape_non_ascii(&content, |_| false);
    }

    let edit = Edit::replace(span, strings::with_apostrophes_doubled(&content));
    safe_if(is_certain, "Use plain apostrophes", [edit])
}

/// The value that a bare word most likely stands for; `None` if it tells nothing of the value.
fn value_of_word(snapshot: &Snapshot, span: Span, word: &str) -> Option<String> {
    let upper = word.to_ascii_uppercase();
    let is_null = matches!(upper.as_str(), "NULL" | "NIL");
    let is_truth = matches!(
        upper.as_str(),
        "TRUE" | "FALSE" | "UNKNOWN" | "T" | "F" | "U"
    );

    let site = snapshot.db.site(span.end);
    let Some((site, declared)) = site.as_ref().and_then(|it| Some((it, it.declaration?))) else {
        return Some(match (is_null, is_truth) {
            (true, _) => "$".to_owned(),
            (_, true) => format!(".{}.", &upper[..1]),
            _ => format!("'{word}'"),
        });
    };
    if is_null || site.field()?.slot.name.eq_ignore_ascii_case(word) {
        return None;
    }

    match declared.layouts.underlying(site.ty.as_ref()?) {
        Type::Boolean | Type::Logical if is_truth => Some(format!(".{}.", &upper[..1])),
        Type::Defined(id) if declared.layouts.schema.select(*id).is_none() => {
            Some(format!(".{upper}."))
        }
        Type::String(_) => Some(format!("'{word}'")),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::handlers::testing::*;

    #[test]
    fn syntax_error_is_mended() {
        check_fix(
            Code::SyntaxError,
            &slip("#10=", ""),
            expect![[r#"
                Give this instance the free id #10
                  + #10=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#9);
            "#]],
        );
        check_fix(
            Code::SyntaxError,
            &slip("#10=", "#10 "),
            expect![[r#"
                Add `=`
                  + #10= LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#9);
            "#]],
        );
        check_fix(
            Code::SyntaxError,
            &slip("'origin'", "origin"),
            expect![[r#"
                Change to 'origin'
                  + #6=CARTESIAN_POINT('origin',(0.,1.5,2.E-03));
            "#]],
        );
        check_fix(
            Code::SyntaxError,
            &slip("'origin'", "“origin”"),
            expect![[r#"
                Use plain apostrophes
                  + #6=CARTESIAN_POINT('origin',(0.,1.5,2.E-03));
            "#]],
        );
        check_fix(
            Code::SyntaxError,
            &slip("'origin'", "\"origin\""),
            expect![[r#"
                Use plain apostrophes
                  + #6=CARTESIAN_POINT('origin',(0.,1.5,2.E-03));
            "#]],
        );
        check_fix(
            Code::SyntaxError,
            &slip("'origin',", "'origin' "),
            expect![[r#"
                Add `,`
                  + #6=CARTESIAN_POINT('origin', (0.,1.5,2.E-03));
            "#]],
        );
        check_fix(
            Code::SyntaxError,
            &slip("#7,$);", "#7,$)"),
            expect![[r#"
                Add `;`
                  + #8=AXIS2_PLACEMENT_3D('',#6,#7,$);
            "#]],
        );
        check_fix(
            Code::SyntaxError,
            &slip("#7,$);", "#7,$;"),
            expect![[r#"
                Add `)`
                  + #8=AXIS2_PLACEMENT_3D('',#6,#7,$);
            "#]],
        );
        check_fix(
            Code::SyntaxError,
            &slip("#7,$);", "#7,$));"),
            expect![[r#"
                Remove `)`
                  + #8=AXIS2_PLACEMENT_3D('',#6,#7,$);
            "#]],
        );
        check_fix(
            Code::SyntaxError,
            &slip("#7,$);", "#7,$);;"),
            expect![[r#"
                Remove `;`
                  + #8=AXIS2_PLACEMENT_3D('',#6,#7,$);
            "#]],
        );
        check_fix(
            Code::SyntaxError,
            &slip("1.));", "1."),
            expect![[r#"
                Add `));`
                  + #7=DIRECTION('',(0.,0.,1.));
            "#]],
        );
        check_fix(
            Code::SyntaxError,
            &slip(".MILLI.", ".MILLI"),
            expect![[r#"
                Add the closing `.`
                  + #9=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
            "#]],
        );
        check_fix(
            Code::SyntaxError,
            &slip(".MILLI.", "MILLI"),
            expect![[r#"
                Change to .MILLI.
                  + #9=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
            "#]],
        );
        check_fix(
            Code::SyntaxError,
            &slip("2.E-03", "−2."),
            expect![[r#"
                Use a plain `-`
                  + #6=CARTESIAN_POINT('origin',(0.,1.5,-2.));
            "#]],
        );
        check_fix(
            Code::SyntaxError,
            &slip("#7=", "#7\u{A0}="),
            expect![[r#"
                Use a plain space
                  + #7 =DIRECTION('',(0.,0.,1.));
            "#]],
        );
        check_fix(
            Code::SyntaxError,
            &slip("ENDSEC;\nDATA;\n", ""),
            expect![[r#"
                Add ENDSEC; and DATA;
                  + DATA;
            "#]],
        );
    }
}
