//! Assemblies: what goes into what, where it is placed, and the files that hold the rest.

use indoc::indoc;
use part21_syntax::{Edit, Id};

use super::Handler;
use super::actions::{likely, only_user, replace_value};
use crate::authoring::action::Action;
use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::db::parsed::Parsed;
use crate::snapshot::Snapshot;

pub(super) const HANDLERS: &[Handler] = &[
    Handler {
        code: Code::AssemblyCycle,
        explanation: indoc! {"
            A product is a component of itself, directly or through other assemblies. A reader that
            unfolds the assembly never comes to an end. The finding is on the usage that most likely
            closed the cycle, and points at the others.
        "},
        example: indoc! {"
            /* part21: schema=ap242 */
            #1=APPLICATION_CONTEXT('');
            #2=PRODUCT_CONTEXT('',#1,'mechanical');
            #3=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
            #4=PRODUCT('P-1','pump','',(#2));
            #5=PRODUCT_DEFINITION_FORMATION('A',$,#4);
            #6=PRODUCT_DEFINITION('design',$,#5,#3);
            #7=NEXT_ASSEMBLY_USAGE_OCCURRENCE('1','',$,#6,#6,$);
        "},
        schema: None,
        fix: None,
        table_row: None,
    },
    Handler {
        code: Code::PlacementReversed,
        explanation: indoc! {"
            The relationship that places a component names the component's shape first, as `rep_1`,
            and the assembly's second. Several exporters write them the other way round. Some
            readers notice and swap them back; the others move the component the wrong way. It is
            reported once for the file.
        "},
        example: indoc! {"
            /* part21: schema=ap242 */
            #1=APPLICATION_CONTEXT('');
            #2=PRODUCT_CONTEXT('',#1,'mechanical');
            #3=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
            #4=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
            #5=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#4))
              REPRESENTATION_CONTEXT('',''));
            #6=CARTESIAN_POINT('',(0.,0.,0.));
            #7=AXIS2_PLACEMENT_3D('',#6,$,$);
            #10=PRODUCT('P-1','pump','',(#2));
            #11=PRODUCT_DEFINITION_FORMATION('A',$,#10);
            #12=PRODUCT_DEFINITION('design',$,#11,#3);
            #13=PRODUCT_DEFINITION_SHAPE('',$,#12);
            #14=SHAPE_REPRESENTATION('',(#7),#5);
            #15=SHAPE_DEFINITION_REPRESENTATION(#13,#14);
            #20=PRODUCT('P-2','piston','',(#2));
            #21=PRODUCT_DEFINITION_FORMATION('A',$,#20);
            #22=PRODUCT_DEFINITION('design',$,#21,#3);
            #23=PRODUCT_DEFINITION_SHAPE('',$,#22);
            #24=SHAPE_REPRESENTATION('',(#7),#5);
            #25=SHAPE_DEFINITION_REPRESENTATION(#23,#24);
            #30=NEXT_ASSEMBLY_USAGE_OCCURRENCE('1','',$,#12,#22,$);
            #31=PRODUCT_DEFINITION_SHAPE('',$,#30);
            #32=SHAPE_REPRESENTATION_RELATIONSHIP('',$,#14,#24);
            #33=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#32,#31);
        "},
        schema: None,
        fix: Some(swap_shapes),
        table_row: None,
    },
    Handler {
        code: Code::ExternalFileMissing,
        explanation: indoc! {"
            A DOCUMENT_FILE or the REFERENCE section names a STEP file that is neither at that path
            nor beside this file. Readers open the assembly without the parts that it holds. URLs
            are not followed, and nothing is looked for from standard input or an untitled buffer.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            #1=DOCUMENT_TYPE('geometry');
            #2=DOCUMENT_FILE('piston.stp','',$,#1,'',$);
            #3=DOCUMENT_REPRESENTATION_TYPE('digital',#2);
        "},
        schema: None,
        fix: None,
        table_row: None,
    },
];

const SHAPES: [&str; 2] = ["rep_1", "rep_2"];
const AXES: [&str; 2] = ["transform_item_1", "transform_item_2"];

/// The axes of the transformation must end up in the order of the shapes that hold them.
fn swap_shapes(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let db = &snapshot.db;
    let relation = db.parse(finding.instance?)?;
    // Another placement may have the same relationship the right way round.
    let placements = db
        .links_to(&[relation.id])
        .filter(|link| db.is_a(link.user, "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION"))
        .count();
    if placements != 1 {
        return None;
    }

    let mut edits = swap(&relation, SHAPES)?;
    if relation.is_a("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION") {
        let transformation = relation.follow("transformation_operator")?;
        db.node(transformation.id)?;
        let [first_shape, second_shape] = pair(&relation, SHAPES)?;
        let [first, second] = pair(&transformation, AXES)?;

        let holds = |shape, axes| usize::from(db.targets(shape, "items").any(|it| it == axes));
        let in_order = holds(first_shape, first) + holds(second_shape, second);
        let crossed = holds(first_shape, second) + holds(second_shape, first);
        if in_order >= crossed && first != second {
            if in_order == 0 || only_user(snapshot, transformation.id).is_none() {
                return None;
            }
            edits.extend(swap(&transformation, AXES)?);
        }
    }

    edits.sort_by_key(|edit| edit.span);
    Some(likely("Put the component's shape first", edits))
}

fn pair(instance: &Parsed<'_>, attributes: [&str; 2]) -> Option<[Id; 2]> {
    let [first, second] = attributes.map(|name| instance.value(name)?.id());
    Some([first?, second?])
}

fn swap(instance: &Parsed<'_>, attributes: [&str; 2]) -> Option<Vec<Edit>> {
    let [first, second] = pair(instance, attributes)?;
    Some(vec![
        replace_value(instance, attributes[0], &second.to_string())?,
        replace_value(instance, attributes[1], &first.to_string())?,
    ])
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::handlers::testing::*;

    #[test]
    fn a_cycle_is_spelt_out_by_name() {
        check_meaning(
            &meaning_case("assembly-cycle", &[]),
            expect![[r#"
            assembly-cycle#67 `#67`: 'plate' is a component of itself: 'plate' › 'ball' › 'plate'; readers refuse the file, or hang or crash on it
        "#]],
        );
    }

    #[test]
    fn the_usage_without_a_placement_is_blamed_wherever_it_stands() {
        let back = "#59=NEXT_ASSEMBLY_USAGE_OCCURRENCE('2','','',#23,#17,$);\n#60=";
        let text = meaning_case("sound-assembly", &[("#60=", back)]);
        check_labels(&text, "assembly-cycle#59");
    }

    #[test]
    fn a_building_can_have_a_cycle_too() {
        let data = "\
            #1=IFCBUILDING('0123456789ABCDEFabcdef',$,'Hall',$,$,$,$,$,$,$,$,$);
            #2=IFCBUILDINGSTOREY('1123456789ABCDEFabcdef',$,'Roof',$,$,$,$,$,$,$);
            #3=IFCRELAGGREGATES('2123456789ABCDEFabcdef',$,$,$,#1,(#2));
            #4=IFCRELAGGREGATES('3123456789ABCDEFabcdef',$,$,$,#2,(#1));";
        check_labels(&fragment("ifc4", data), "assembly-cycle#4");
    }

    #[test]
    fn a_broken_usage_closes_no_cycle() {
        let text = meaning_case("assembly-cycle", &[("'plate 1',''", "'plate 1',7")]);
        check_labels(&text, "attribute-type#67");
    }

    #[test]
    fn a_long_cycle_is_one_short_finding() {
        const LEN: usize = 3000;
        let mut data = "#7=PRODUCT_DEFINITION_CONTEXT('',#8,'');\n".to_owned();
        for n in 1..=LEN {
            let next = n % LEN + 1;
            data += &format!(
                "#{n}0=PRODUCT('p{n}','',$,(#9));#{n}1=PRODUCT_DEFINITION_FORMATION('',$,#{n}0);\
                 #{n}2=PRODUCT_DEFINITION('',$,#{n}1,#7);\
                 #{n}3=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','',$,#{n}2,#{next}2,$);\n"
            );
        }
        check_meaning(
            &fragment("ap242", &data),
            expect![[r#"
            assembly-cycle#30003 `#30003`: 'p1' is a component of itself: 'p1' › 'p2' › 'p3' › 'p4' › 'p5' › 'p6' › 'p7' › 'p8' › 'p9' › 2991 more › 'p1'; readers refuse the file, or hang or crash on it
        "#]],
        );
    }

    #[test]
    fn a_reversed_placement_is_swapped_with_its_axes() {
        check_meaning(
            &meaning_case("assembly-reps-reversed", &[]),
            expect![[r#"
            placement-reversed#65 `#20,#26`: the placement of 'ball' in 'plate' has the assembly's shape first (rep_1), where the component's belongs; some readers swap the two back, and others misplace the component
            Likely: Put the component's shape first
              - #64=ITEM_DEFINED_TRANSFORMATION('','',#61,#9);
              - #65=(REPRESENTATION_RELATIONSHIP('','',#20,#26)REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#64)SHAPE_REPRESENTATION_RELATIONSHIP());
              + #64=ITEM_DEFINED_TRANSFORMATION('','',#9,#61);
              + #65=(REPRESENTATION_RELATIONSHIP('','',#26,#20)REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#64)SHAPE_REPRESENTATION_RELATIONSHIP());
        "#]],
        );
    }

    #[test]
    fn axes_that_are_in_the_right_order_already_stay() {
        let text = meaning_case("sound-assembly", &[("#26,#20)", "#20,#26)")]);
        check_meaning(
            &text,
            expect![[r#"
            placement-reversed#65 `#20,#26`: the placement of 'ball' in 'plate' has the assembly's shape first (rep_1), where the component's belongs; some readers swap the two back, and others misplace the component
            Likely: Put the component's shape first
              - #65=(REPRESENTATION_RELATIONSHIP('','',#20,#26)REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#64)SHAPE_REPRESENTATION_RELATIONSHIP());
              + #65=(REPRESENTATION_RELATIONSHIP('','',#26,#20)REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#64)SHAPE_REPRESENTATION_RELATIONSHIP());
        "#]],
        );
    }
}
