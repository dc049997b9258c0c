//! Geometry that cannot be built from its numbers.

use indoc::indoc;

use super::Handler;
use crate::base::code::Code;

pub(super) const HANDLERS: &[Handler] = &[
    Handler {
        code: Code::SplineKnots,
        explanation: indoc! {"
            A B-spline has one multiplicity for each knot, its knots never decrease, and the
            multiplicities add up to the degree, plus the number of control points, plus 1. A
            surface needs this in both u and v. Otherwise a reader cannot build it, and loses the
            edge or the face that lies on it.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            #1=CARTESIAN_POINT('',(0.,0.,0.));
            #2=CARTESIAN_POINT('',(9.,0.,0.));
            #3=B_SPLINE_CURVE_WITH_KNOTS('',1,(#1,#2),.UNSPECIFIED.,.F.,.F.,(2,1),(0.,1.),.UNSPECIFIED.);
        "},
        schema: None,
        fix: None,
        table_row: None,
    },
    Handler {
        code: Code::DirectionZero,
        explanation: indoc! {"
            All the ratios of a direction are zero, in STEP or IFC. A reader cannot scale it to unit
            length, so it drops the line, surface or placement that uses it, or takes a default axis.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            #1=DIRECTION('',(0.,0.,0.));
        "},
        schema: None,
        fix: None,
        table_row: None,
    },
    Handler {
        code: Code::AxesParallel,
        explanation: indoc! {"
            A placement's axis is its z, and its reference direction says where x goes, in STEP and
            IFC. If the two are parallel or opposite, nothing says how it is turned about z, and
            readers differ.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            #1=CARTESIAN_POINT('',(0.,0.,0.));
            #2=DIRECTION('',(0.,0.,1.));
            #3=DIRECTION('',(0.,0.,-1.));
            #4=AXIS2_PLACEMENT_3D('',#1,#2,#3);
        "},
        schema: None,
        fix: None,
        table_row: None,
    },
    Handler {
        code: Code::SizeNotPositive,
        explanation: indoc! {"
            A radius, a depth or another length that the schema declares positive is zero or
            negative, in STEP or IFC. A reader leaves out the curve, surface or solid that has it.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            #1=CARTESIAN_POINT('',(0.,0.,0.));
            #2=AXIS2_PLACEMENT_3D('',#1,$,$);
            #3=CIRCLE('',#2,0.);
        "},
        schema: None,
        fix: None,
        table_row: None,
    },
];

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::handlers::testing::*;

    #[test]
    fn each_fault_of_knots_gives_its_numbers() {
        let curve = |id: u8, lists: &str| {
            format!(
                "#{id}=B_SPLINE_CURVE_WITH_KNOTS('',1,(#1,#1),.UNSPECIFIED.,.F.,.F.,{lists},\
                 .UNSPECIFIED.);\n"
            )
        };
        let data = [
            "#1=CARTESIAN_POINT('',(0.,0.,0.));\n",
            &curve(2, "(2,2),(0.,1.)"),
            &curve(3, "(2,2),(0.,0.5,1.)"),
            &curve(4, "(2,2),(1.,0.5)"),
            &curve(5, "(9223372036854775807,9223372036854775807),(0.,1.)"),
            "#6=(BOUNDED_CURVE()B_SPLINE_CURVE(1,(#1,#1),.UNSPECIFIED.,.F.,.F.)\
             B_SPLINE_CURVE_WITH_KNOTS((2,3),(0.,1.),.UNSPECIFIED.)CURVE()\
             GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_CURVE((1.,1.))\
             REPRESENTATION_ITEM(''));",
        ];
        check_meaning(
            &fragment("ap214", &data.concat()),
            expect![[r#"
            spline-knots#3 `(2,2)`: this B-spline curve has 3 knots but 2 multiplicities, and needs one for each knot; readers cannot build it, and lose the edge that it carries
            spline-knots#4 `0.5`: this B-spline curve has knots that decrease, from 1. to 0.5; readers cannot build it, and lose the edge that it carries
            spline-knots#5 `(9223372036854775807,9223372036854775807)`: this B-spline curve has multiplicities that add up to 18446744073709551614, but needs 4: degree 1 + 2 control points + 1; readers cannot build it, and lose the edge that it carries
            spline-knots#6 `(2,3)`: this B-spline curve has multiplicities that add up to 5, but needs 4: degree 1 + 2 control points + 1; readers cannot build it, and lose the edge that it carries
        "#]],
        );
    }

    #[test]
    fn a_surface_is_judged_in_both_directions() {
        check_meaning(
            &meaning_case("knots-mismatch", &[]),
            expect![[r#"
            spline-knots#50 `(4,1,4)`: in 'plate', this B-spline surface has u multiplicities that add up to 9, but needs 8: degree 3 + 4 control points + 1; readers cannot build it, and lose the face that it carries
        "#]],
        );

        let in_u = ("(4,1,4),(4,4),(0.,0.5,1.)", "(4,4),(4,4),(0.,1.)");
        check_labels(&meaning_case("knots-mismatch", &[in_u]), "");
        let in_v = ("(4,4),(4,4)", "(4,4),(4,3)");
        let text = meaning_case("knots-mismatch", &[in_u, in_v]);
        check_labels(&text, "spline-knots#50");
    }

    #[test]
    fn a_zero_direction_is_one_finding() {
        check_meaning(
            &meaning_case("zero-direction", &[]),
            expect![[r#"
            direction-zero#8 `(0.,0.,0.)`: in 'plate', this direction is all zeros, so it points nowhere; readers drop what is built on it, or put an axis of their own in its place
        "#]],
        );

        for (ratios, expected) in [
            ("-0.,0.E0", "direction-zero#1"),
            ("0.000000000000000000,0.,-0.0", "direction-zero#1"),
            ("0.,1.E-300,0.", ""),
            ("0.,0.,0.,0.", "aggregate-size#1"),
        ] {
            let text = fragment("ifc4", &format!("#1=IFCDIRECTION(({ratios}));"));
            check_labels(&text, expected);
        }
    }

    #[test]
    fn axes_are_parallel_whatever_their_length_and_noise() {
        let text = meaning_case("sound-solid", &[("(1.,0.,0.)", "(0.,0.,-2.)")]);
        check_meaning(
            &text,
            expect![[r#"
            axes-parallel#9 `#8`: in 'plate', this placement has an axis #7 [(0, 0, 1)] that is parallel to its reference direction #8 [(0, 0, -2)], which leaves its rotation open; readers pick one of their own, or drop what it places
        "#]],
        );

        for (axis, reference, expected) in [
            ("1.,2.,-3.", "-2.,-4.,6.", "axes-parallel#4"),
            ("6.1E-17,0.,1.", "0.,0.,1.", "axes-parallel#4"),
            ("1.E300,1.E300,0.", "1.E-300,1.E-300,0.", "axes-parallel#4"),
            ("1.,2.,3.", "1.,2.,3.001", ""),
            ("0.,0.,1.", "1.E-6,0.,1.", ""),
            ("1.,1.,0.", "1.,-1.,0.", ""),
        ] {
            let data = format!(
                "#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCDIRECTION(({axis}));\
                 #3=IFCDIRECTION(({reference}));#4=IFCAXIS2PLACEMENT3D(#1,#2,#3);"
            );
            check_labels(&fragment("ifc2x3", &data), expected);
        }
    }

    #[test]
    fn a_size_is_judged_as_an_attribute_and_as_a_typed_value() {
        let text = meaning_case("sound-solid", &[("#9,5.)", "#9,-5.)")]);
        check_meaning(
            &text,
            expect![[r#"
            size-not-positive#34 `-5.`: in 'plate', SPHERICAL_SURFACE.radius is -5., but must be above zero; readers cannot build the shape that it measures, and leave that out
        "#]],
        );

        let data = "\
            #1=IFCCIRCLEPROFILEDEF(.AREA.,$,$,0.);
            #2=IFCPROPERTYSINGLEVALUE('Width',$,IFCPOSITIVELENGTHMEASURE(0.),$);
            #3=IFCPROPERTYSINGLEVALUE('Offset',$,IFCLENGTHMEASURE(-1.),$);
            #4=IFCPROPERTYSET('0123456789ABCDEFabcdef',$,'Sizes',$,(#2,#3));
            #5=IFCWALL('1123456789ABCDEFabcdef',$,'North wall',$,$,$,$,$,$);
            #6=IFCRELDEFINESBYPROPERTIES('2123456789ABCDEFabcdef',$,$,$,(#5),#4);";
        check_meaning(
            &fragment("ifc4", data),
            expect![[r#"
            size-not-positive#1 `0.`: IfcCircleProfileDef.Radius is 0., but must be above zero; readers cannot build the shape that it measures, and leave that out
            size-not-positive#2 `0.`: in 'North wall', IfcPropertySingleValue.NominalValue is 0., but must be above zero; most readers let it pass, but strict ones refuse the file
        "#]],
        );
    }

    #[test]
    fn a_shared_instance_is_said_to_be_shared() {
        let text = meaning_case("sound-assembly", &[("(1.,0.,0.)", "(0.,0.,0.)")]);
        check_meaning(
            &text,
            expect![[r#"
            direction-zero#8 `(0.,0.,0.)`: in 'plate' and other products, this direction is all zeros, so it points nowhere; readers drop what is built on it, or put an axis of their own in its place
        "#]],
        );
    }
}
