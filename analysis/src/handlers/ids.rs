//! An instance whose id is not allowed, or is taken.

use indoc::indoc;
use part21_syntax::Edit;

use super::Handler;
use super::actions::likely;
use crate::authoring::action::Action;
use crate::base::code::Code;
use crate::base::finding::{Finding, Repair};
use crate::snapshot::Snapshot;

pub(super) const HANDLERS: &[Handler] = &[
    Handler {
        code: Code::InvalidId,
        explanation: indoc! {r#"
            Instance ids start at 1. Many readers use 0 for "no instance".
        "#},
        example: indoc! {"
            /* part21: schema=ap214 */
            #0=CARTESIAN_POINT('',(0.,0.,0.));
        "},
        schema: None,
        fix: None,
        table_row: None,
    },
    Handler {
        code: Code::DuplicateId,
        explanation: indoc! {"
            Two instances have the same id, so references to it are ambiguous. Leading zeros do not
            count: `#007` is `#7`.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            #7=CARTESIAN_POINT('',(0.,0.,0.));
            #007=CARTESIAN_POINT('',(1.,0.,0.));
        "},
        schema: None,
        fix: Some(give_free_id),
        table_row: None,
    },
];

/// Replaces the instance's id, or gives it one where it has none.
pub(super) fn give_free_id(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    if finding.repair != Repair::FreeId {
        return None;
    }

    let id = snapshot.free_ids().next()?;
    let edit = if snapshot.buffer().slice(finding.span).starts_with('#') {
        Edit::replace(finding.span, id.to_string())
    } else {
        Edit::insert(finding.span.start, format!("{id}="))
    };
    Some(likely(
        format!("Give this instance the free id {id}"),
        [edit],
    ))
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::handlers::testing::*;

    #[test]
    fn duplicate_id_is_mended() {
        check_fix(
            Code::DuplicateId,
            &slip("#10=", "#7="),
            expect![[r#"
                Give this instance the free id #10
                  + #10=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#9);
            "#]],
        );
    }
}
