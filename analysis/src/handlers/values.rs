//! Values that do not suit the type of their attribute.

use indoc::indoc;

use super::Handler;
use super::actions::remove_members;
use crate::authoring::action::Action;
use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::snapshot::Snapshot;

pub(super) const HANDLERS: &[Handler] = &[
    Handler {
        code: Code::AttributeType,
        explanation: indoc! {"
            The parameter is of the wrong sort for its attribute. A value in a SELECT that is not a
            reference names its type, as in `LENGTH_MEASURE(1.)`; elsewhere it must not. It still
            does where a subtype has narrowed the SELECT to one type.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            #1=CARTESIAN_POINT(12,(0.,0.,0.));
        "},
        schema: None,
        fix: None,
        table_row: None,
    },
    Handler {
        code: Code::ReferenceType,
        explanation: indoc! {"
            The reference points at an instance that is not of the attribute's entity, one of its
            subtypes, or a member of its SELECT. Three cases are only warnings, since mainstream
            exporters write them and readers take them: a STYLED_ITEM that colours a whole
            representation, a CC_DESIGN_APPROVAL of a product's definition or version, and an
            ADVANCED_FACE on an OFFSET_SURFACE.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            #1=DIRECTION('',(0.,0.,1.));
            #2=VERTEX_POINT('',#1);
        "},
        schema: None,
        fix: None,
        table_row: None,
    },
    Handler {
        code: Code::EnumValue,
        explanation: indoc! {"
            The attribute's enumeration has no such value. A BOOLEAN is `.T.` or `.F.`, and a
            LOGICAL may also be `.U.`.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            #1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METER.));
        "},
        schema: None,
        fix: None,
        table_row: None,
    },
    Handler {
        code: Code::AggregateSize,
        explanation: indoc! {"
            The list has fewer or more elements than its bounds allow, which may depend on other
            attributes. A decimal comma is a common cause. `()` for an optional list, or for the
            author or organization in FILE_NAME, is only a warning, since mainstream exporters
            write it and readers take it.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            #1=CARTESIAN_POINT('',(0.,0.,0.,0.));
        "},
        schema: None,
        fix: None,
        table_row: None,
    },
    Handler {
        code: Code::DuplicateMember,
        explanation: indoc! {"
            A SET, or a list declared UNIQUE, holds the same member twice. Two members that are
            themselves sets or bags are the same in any order.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            #1=CARTESIAN_POINT('',(0.,0.,0.));
            #2=GEOMETRIC_SET('',(#1,#1));
        "},
        schema: None,
        fix: Some(remove_repeated),
        table_row: None,
    },
    Handler {
        code: Code::StringWidth,
        explanation: indoc! {"
            The decoded string, or the binary, is longer than its type allows, or is not of its
            FIXED width.
        "},
        example: indoc! {"
            /* part21: schema=ifc4 */
            #1=IFCPROJECT('too short',$,'site',$,$,$,$,$,$);
        "},
        schema: None,
        fix: None,
        table_row: None,
    },
];

fn remove_repeated(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    remove_members(snapshot, finding.span, "Remove the repeated member")
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::handlers::testing::*;

    #[test]
    fn attribute_type_is_mended() {
        check_fix(
            Code::AttributeType,
            &slip("(#3)", "#3"),
            expect![[r#"
                Change to (#3)
                  + #4=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#3));
            "#]],
        );
        check_fix(
            Code::AttributeType,
            &slip("LENGTH_MEASURE(25.4)", "25.4"),
            expect![[r#"
                Change to LENGTH_MEASURE(25.4)
                  + #10=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#9);
            "#]],
        );
    }

    #[test]
    fn enum_value_is_mended() {
        check_fix(
            Code::EnumValue,
            &slip(".MILLI.", ".MILI."),
            expect![[r#"
                Change to .MILLI.
                  + #9=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
            "#]],
        );
    }

    #[test]
    fn aggregate_size_is_mended() {
        check_fix(
            Code::AggregateSize,
            &slip("1.5", "1,5"),
            expect![[r#"
                Change to (0.,1.5,2.E-03)
                  + #6=CARTESIAN_POINT('origin',(0.,1.5,2.E-03));
            "#]],
        );
    }

    #[test]
    fn an_empty_list_becomes_what_it_stands_for() {
        check_fix(
            Code::AggregateSize,
            "/* part21: schema=ap214 */\n#1=PERSON('p','Last',$,(),$,$);\n",
            expect![[r#"
                Change to $
                  + #1=PERSON('p','Last',$,$,$,$);
            "#]],
        );
    }

    #[test]
    fn duplicate_member_is_mended() {
        check_fix(
            Code::DuplicateMember,
            &slip("(#3)", "(#3,#3)"),
            expect![[r#"
                Remove the repeated member
                  + #4=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#3));
            "#]],
        );
    }
}
