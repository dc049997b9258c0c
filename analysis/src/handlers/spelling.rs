//! Numbers and names whose meaning is clear, but whose spelling is not that of Part 21.

use indoc::indoc;

use super::Handler;
use super::actions::change_to;
use crate::authoring::action::{Action, Certainty};
use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::checks::statement::syntax::respell_number;
use crate::snapshot::Snapshot;

pub(super) const HANDLERS: &[Handler] = &[
    Handler {
        code: Code::InvalidNumber,
        explanation: indoc! {"
            A real needs a digit before its point, and the point before any exponent: `2.E-06`,
            `0.5`. Infinity and NaN cannot be written.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            #1=CARTESIAN_POINT('',(2e-06,0.,0.));
        "},
        schema: None,
        fix: Some(respell),
        table_row: None,
    },
    Handler {
        code: Code::LetterCase,
        explanation: indoc! {"
            Entity names, enumeration values, the `E` of an exponent and hexadecimal digits are
            upper case. Lower-case names are reported once for the file.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            #1=cartesian_point('',(0.,0.,0.));
        "},
        schema: None,
        fix: Some(use_upper_case),
        table_row: None,
    },
    Handler {
        code: Code::IntegerForReal,
        explanation: indoc! {"
            A REAL is written with a point, even when it is whole: `1.`.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            #1=CARTESIAN_POINT('',(1,0.,0.));
        "},
        schema: None,
        fix: None,
        table_row: None,
    },
];

fn respell(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let number = respell_number(&snapshot.buffer().slice(finding.span))?;
    Some(change_to(finding.span, &number, Certainty::Safe))
}

fn use_upper_case(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let upper = snapshot.buffer().slice(finding.span).to_ascii_uppercase();
    Some(change_to(finding.span, &upper, Certainty::Safe))
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::handlers::testing::*;
    use crate::report::ReportOptions;

    #[test]
    fn invalid_number_is_mended() {
        check_fix(
            Code::InvalidNumber,
            &slip("2.E-03", "2e-03"),
            expect![[r#"
                Change to 2.E-03
                  + #6=CARTESIAN_POINT('origin',(0.,1.5,2.E-03));
            "#]],
        );
    }

    #[test]
    fn letter_case_is_mended() {
        check_fix(
            Code::LetterCase,
            &slip("=DIRECTION", "=Direction"),
            expect![[r#"
                Change to DIRECTION
                  + #7=DIRECTION('',(0.,0.,1.));
            "#]],
        );
        check_fix(
            Code::LetterCase,
            &slip(".MILLI.", ".milli."),
            expect![[r#"
                Change to .MILLI.
                  + #9=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
            "#]],
        );
        check_fix(
            Code::LetterCase,
            &slip("2.E-03", "2.e-03"),
            expect![[r#"
                Change to 2.E-03
                  + #6=CARTESIAN_POINT('origin',(0.,1.5,2.E-03));
            "#]],
        );
        check_fix(
            Code::LetterCase,
            &slip("00D8", "00d8"),
            expect![[r#"
                Change to \X2\00D8\X0\
                  + #3=PRODUCT('P-1','pin \X2\00D8\X0\4','in C:\\work',(#2));
            "#]],
        );
    }

    #[test]
    fn integer_for_real_is_mended() {
        check_fix(
            Code::IntegerForReal,
            &slip("2.E-03", "2"),
            expect![[r#"
                Change to 2.
                  + #6=CARTESIAN_POINT('origin',(0.,1.5,2.));
            "#]],
        );
    }

    #[test]
    fn one_fix_mends_the_case_of_all_names() {
        let snapshot = open(&STEP.replace("PRODUCT", "Product"));
        let [finding] = &snapshot.findings(&ReportOptions::default())[..] else {
            panic!()
        };
        assert_eq!(
            apply(&snapshot, &repairs(&snapshot, finding)[0].edits)
                .buffer()
                .text(),
            STEP
        );
    }
}
