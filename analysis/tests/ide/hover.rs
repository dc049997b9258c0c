mod categories;

use expect_test::{Expect, expect};
use part21_analysis::ide::hover;
use part21_analysis::{AgreedCategory, Config};
use part21_test_support::{file, fragment, mark};

use crate::fixture::{CATEGORIES, Opened, pdm};

fn markdown(opened: &Opened) -> String {
    let Some(hover) = hover(&opened.snapshot, opened.offset) else {
        return "nothing".to_owned();
    };
    assert!(hover.span.touches(opened.offset));
    hover.contents.markdown + "\n"
}

fn check(text: &str, expected: Expect) {
    expected.assert_eq(&markdown(&Opened::new(text)));
}

#[test]
fn a_reference_shows_its_instance() {
    check(
        "#1=A(#$0007);\n#7 = B(1,\r\n  2);",
        expect![[r#"
            ```part21
            #7 = B(1,
              2);
            ```

            Used by:
            - `#1` A
        "#]],
    );
    check("#1=A(#$02);", expect!["nothing"]);
    check(
        &pdm("#30=PRODUCT_DEFINITION_FORMATION('A',$,#9$09);"),
        expect![[r#"
            `PRODUCT_DEFINITION_FORMATION.of_product`: `PRODUCT`, required

            The product that this is a version of.
        "#]],
    );
}

#[test]
fn an_entity_has_its_supertypes_and_attributes() {
    check(
        &fragment("ap214", "#1=AXIS2_$0PLACEMENT_3D('a',#2,$);"),
        expect![[r#"
            **AXIS2_PLACEMENT_3D**

            A local, right-handed coordinate system: an origin, a z axis and an x axis. It positions circles, planes and cylinders, and also components in an assembly.

            Subtype of PLACEMENT, GEOMETRIC_REPRESENTATION_ITEM and REPRESENTATION_ITEM

            Attributes:
            - **name**: `LABEL` = `'a'` – A label. On geometry it is mostly empty or 'NONE'.
            - **location**: `CARTESIAN_POINT` = `#2` – The origin.
            - **axis**: `OPTIONAL DIRECTION` = `$` – The local z axis, or \$ for (0,0,1). It is the normal of a plane or circle, and the axis of a cylinder.
            - **ref_direction**: `OPTIONAL DIRECTION` (missing) – Gives the local x axis, once it is made square to the z axis. The two must not be parallel.
        "#]],
    );
    check(
        &mark(&pdm(CATEGORIES), "#10=PRO$0DUCT"),
        expect![[r#"
            **PRODUCT**

            A part, an assembly or a document, apart from any revision: its number and name. Each revision is a PRODUCT_DEFINITION_FORMATION that points here. Shape and components hang on that one's PRODUCT_DEFINITION.

            Attributes:
            - **id**: `IDENTIFIER` = `'P-1'` – The part number or document number.
            - **name**: `LABEL` = `'pump'` – What people call it. Many exporters repeat the number here.
            - **description**: `OPTIONAL TEXT` = `$`
            - **frame_of_reference**: `SET [1:?] OF PRODUCT_CONTEXT` = `(#2)` – The branches of engineering that it belongs to, usually one PRODUCT_CONTEXT. It has nothing to do with coordinates.

            **Categories**
            - `part` (#20): A physical item that is designed, made or bought, from a single screw to a whole machine.
        "#]],
    );
    check(
        &mark(&file("PDM_SCHEMA", ""), "FILE_DES$0CRIPTION"),
        expect![[r#"
            **FILE_DESCRIPTION**

            Says in free text what the file holds, and which edition of the Part 21 format it is written in.

            Attributes:
            - **description**: `LIST [1:?] OF STRING(256)` = `('')` – Lines of free text. Exporters also name here the recommended practices or the IFC view that they followed.
            - **implementation_level**: `STRING(256)` = `'2;1'` – The version of the format, then its conformance class. Nearly every file has '2;1'. Edition 3 is '4;1', '4;2' or '4;3'.
        "#]],
    );
    check(&fragment("ap214", "#1=NO_$0SUCH();"), expect!["nothing"]);
}

#[test]
fn a_complex_instance() {
    check(
        &fragment(
            "ap214",
            "#1=(LENGTH_UNIT()NAMED_UNIT(*)SI_$0UNIT(.MILLI.,.METRE.));",
        ),
        expect![[r#"
            **SI_UNIT**

            A metric unit. The millimetre is .MILLI. with .METRE., and the kilogram is .KILO. with .GRAM.

            Subtype of NAMED_UNIT

            Attributes:
            - **prefix**: `OPTIONAL SI_PREFIX` = `.MILLI.` – The multiple, or \$ for the unit itself.
            - **name**: `SI_UNIT_NAME` = `.METRE.`
        "#]],
    );
    check(
        &fragment(
            "ap214",
            "#1=(LENGTH_UNIT()NAMED_UNIT($0*)SI_UNIT(.MILLI.,.METRE.));",
        ),
        expect![[r#"
            `NAMED_UNIT.dimensions`: `DIMENSIONAL_EXPONENTS`, derived

            The powers of length, mass, time and so on that it measures. With an SI_UNIT it is written as \*.

            `*` stands for a value that the schema works out from other attributes.
        "#]],
    );
    check(
        &fragment(
            "ap214",
            "#1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MIL$0LI.,.METRE.));",
        ),
        expect![[r#"
            `SI_UNIT.prefix`: `SI_PREFIX`, optional

            The multiple, or \$ for the unit itself.

            SI_PREFIX is one of .EXA., .PETA., .TERA., .GIGA., .MEGA., .KILO., .HECTO., .DECA., .DECI., .CENTI., .MILLI., .MICRO., .NANO., .PICO., .FEMTO. or .ATTO.
        "#]],
    );
    check(
        &fragment(
            "ap214",
            "#1=(LENGTH_UNT()NAMED_UNIT(*)SI_$0UNIT(.MILLI.,.METRE.));",
        ),
        expect![[r#"
            **SI_UNIT**

            A metric unit. The millimetre is .MILLI. with .METRE., and the kilogram is .KILO. with .GRAM.

            Subtype of NAMED_UNIT

            Attributes:
            - **prefix**: `OPTIONAL SI_PREFIX` = `.MILLI.` – The multiple, or \$ for the unit itself.
            - **name**: `SI_UNIT_NAME` = `.METRE.`
        "#]],
    );
}

#[test]
fn a_parameter_has_its_attribute_and_type() {
    check(
        &mark(&pdm(CATEGORIES), "'pump',$0$"),
        expect![[r#"
        `PRODUCT.description`: `TEXT` (a STRING), optional

        `$` means that no value is given.
    "#]],
    );
    check(
        &fragment("ap214", "#1=CARTESIAN_POINT('',(0.,1$0.));"),
        expect![[r#"
            In `CARTESIAN_POINT.coordinates`: `LIST [1:3] OF LENGTH_MEASURE`, required

            x, y and z. In a plane, or in a surface's parameters, there are two.

            LENGTH_MEASURE is a REAL.
        "#]],
    );
    check(
        &fragment("ap214", "#1=CARTESIAN_POINT('',$0(0.,1.));"),
        expect![[r#"
            `CARTESIAN_POINT.coordinates`: `LIST [1:3] OF LENGTH_MEASURE`, required

            x, y and z. In a plane, or in a surface's parameters, there are two.
        "#]],
    );
    check(
        &fragment("ap214", "#1=MEASURE_WITH_UNIT(LENGTH_$0MEASURE(1.),#2);"),
        expect![[r#"
            LENGTH_MEASURE is a REAL.

            `MEASURE_WITH_UNIT.value_component`: `MEASURE_VALUE`, required

            The number, inside the name of its kind, as in LENGTH_MEASURE(25.4).

            MEASURE_VALUE is a choice of AMOUNT_OF_SUBSTANCE_MEASURE, AREA_MEASURE, CELSIUS_TEMPERATURE_MEASURE, CONTEXT_DEPENDENT_MEASURE, COUNT_MEASURE, DESCRIPTIVE_MEASURE, ELECTRIC_CURRENT_MEASURE, LENGTH_MEASURE, LUMINOUS_INTENSITY_MEASURE, MASS_MEASURE or 12 more.
        "#]],
    );
    check(
        &mark(&file("PDM_SCHEMA", ""), "'2;$01'"),
        expect![[r#"
            `FILE_DESCRIPTION.implementation_level`: `STRING(256)`, required

            The version of the format, then its conformance class. Nearly every file has '2;1'. Edition 3 is '4;1', '4;2' or '4;3'.
        "#]],
    );
    check(
        &fragment("ap214", "#1=ORIENTED_EDGE('',*,*,#2,.T$0.);"),
        expect![[r#"
            `ORIENTED_EDGE.orientation`: `BOOLEAN`, required

            .T. to run from the edge's start to its end, .F. to run backwards.

            `.T.` means true.
        "#]],
    );
}

#[test]
fn a_string_is_decoded() {
    check(
        r"#1=A('caf$0\X2\00E9\X0\ d''or');",
        expect![[r#"
        Decoded: `café d'or`
    "#]],
    );
    check("#1=A('pl$0ain');", expect!["nothing"]);
}

#[test]
fn the_markers() {
    check(
        &fragment("ap239-arm", "#1=PART('/IGN$0ORE','/IGNORE','/IGNORE');"),
        expect![[r#"
            `PART.id`: `STRING`, required, inherited from PRODUCT

            Its number, or '/IGNORE' where an Identification_assignment gives it.

            `'/IGNORE'` tells readers to disregard this attribute: the information is assigned to the instance instead, as by an Identification_assignment or a Classification_assignment in PLCS.
        "#]],
    );
    check(
        "#1=A('/NU$0LL');",
        expect![[r#"
        `'/NULL'` fills a string that the schema requires when the sender has no value for it. An empty string means that the sender keeps such a value, and it is empty.
    "#]],
    );
}

#[test]
fn a_code_in_a_directive() {
    check(
        "/* part21: allow(dupli$0cate-id) */#1=A();",
        expect![[r#"
        **duplicate-id**

        Two instances have the same id, so references to it are ambiguous. Leading zeros do not count: #007 is #7.
    "#]],
    );
    check("/* a com$0ment */#1=A();", expect!["nothing"]);
}

#[test]
fn text_from_the_file_stays_text() {
    let name = r"![a](b) <i> *x* _y_ `z` WWW.A.B h://c a@b.c \X\0A# \X\1B";
    let text = pdm(CATEGORIES)
        .replace("piston", name)
        .replace("'detail'", "'``` [a](b)'");
    check(
        &mark(&text, "'pa$0rt'"),
        expect![[r#"
        **Product category** `'part'`

        A physical item that is designed, made or bought, from a single screw to a whole machine. This is the broad kind, as opposed to a document or a tool.

        Allowed, and recommended for the PDM Schema on level 1 of the category tree.

        Path: `part`

        Sub-categories: '\`\`\` \[a\](b)'

        2 products:
        - `#10` pump (P-1)
        - `#11` !\[a\](b) \<i\> \*x\* \_y\_ \`z\` WWW\.A.B h\://c a\@b.c  # \\u{1b} (P-2)

        `PRODUCT_RELATED_PRODUCT_CATEGORY.name`: `LABEL` (a STRING), required, inherited from PRODUCT_CATEGORY
    "#]],
    );
    check(
        &mark(&text, "#2$01="),
        expect![[r#"
            **PRODUCT_RELATED_PRODUCT_CATEGORY '\`\`\` \[a\](b)'**

            ````part21
            #21=PRODUCT_RELATED_PRODUCT_CATEGORY('``` [a](b)',$,(#11));
            ````

            Path: ```` part › ``` [a](b) ````

            1 product:
            - `#11` !\[a\](b) \<i\> \*x\* \_y\_ \`z\` WWW\.A.B h\://c a\@b.c  # \\u{1b} (P-2)

            Used by:
            - `#22` PRODUCT_CATEGORY_RELATIONSHIP
        "#]],
    );
    check(
        "#1$0=A('\n```\n\u{1b}[2J\u{202e}');",
        expect![[r#"
            **A '\`\`\`\[2J\\u{202e}'**

            ````part21
            #1=A('
            ```
             [2J ');
            ````

            Nothing refers to it.
        "#]],
    );
}

#[test]
fn an_assembly_link_says_which_side_is_the_parent() {
    let text = fragment(
        "ap214",
        "#1=NEXT_ASSEMBLY_USAGE_OCCURRENCE('1','bolt','',#2,#3,$);",
    );
    check(
        &mark(&text, "NEXT_$0ASSEMBLY"),
        expect![[r#"
        **NEXT_ASSEMBLY_USAGE_OCCURRENCE**

        One use of a component directly in an assembly: a branch of the assembly tree. Four bolts are usually four of these, with the same child. Where it sits is told by a CONTEXT_DEPENDENT_SHAPE_REPRESENTATION.

        Subtype of ASSEMBLY_COMPONENT_USAGE, PRODUCT_DEFINITION_USAGE and PRODUCT_DEFINITION_RELATIONSHIP

        Attributes:
        - **id**: `IDENTIFIER` = `'1'` – Tells this use from the others in the same assembly.
        - **name**: `LABEL` = `'bolt'` – The name of this use, which CAD systems often show in their tree, such as 'bolt:2'.
        - **description**: `OPTIONAL TEXT` = `''`
        - **relating_product_definition**: `PRODUCT_DEFINITION` = `#2` – The parent: the assembly that holds the component.
        - **related_product_definition**: `PRODUCT_DEFINITION` = `#3` – The child: the part or sub-assembly that is put in.
        - **reference_designator**: `OPTIONAL IDENTIFIER` = `$` – The mark of this position on a drawing or diagram, such as 'R12'.
    "#]],
    );
    check(
        &mark(&text, "#$02"),
        expect![[r#"
        `NEXT_ASSEMBLY_USAGE_OCCURRENCE.relating_product_definition`: `PRODUCT_DEFINITION`, required, inherited from PRODUCT_DEFINITION_RELATIONSHIP

        The parent: the assembly that holds the component.
    "#]],
    );
}

#[test]
fn ifc_names_are_in_their_usual_case() {
    let text = fragment("ifc4", "#1=IFCELLIPSEPROFILEDEF(.AREA.,$,$,1.,2.);");
    check(
        &mark(&text, "IFC$0ELLIPSE"),
        expect![[r#"
        **IfcEllipseProfileDef**

        It has no description of its own. That of its supertype IfcProfileDef is: A cross-section, which is extruded or swept to make a solid.

        Subtype of IfcParameterizedProfileDef and IfcProfileDef

        Attributes:
        - **ProfileType**: `IfcProfileTypeEnum` = `.AREA.` – .AREA. for a filled section, .CURVE. for its outline only.
        - **ProfileName**: `OPTIONAL IfcLabel` = `$`
        - **Position**: `OPTIONAL IfcAxis2Placement2D` = `$`
        - **SemiAxis1**: `IfcPositiveLengthMeasure` = `1.`
        - **SemiAxis2**: `IfcPositiveLengthMeasure` = `2.`
    "#]],
    );
    check(
        &mark(&text, ".AR$0EA."),
        expect![[r#"
        `IfcEllipseProfileDef.ProfileType`: `IfcProfileTypeEnum`, required, inherited from IfcProfileDef

        .AREA. for a filled section, .CURVE. for its outline only.

        IfcProfileTypeEnum is one of .CURVE. or .AREA.
    "#]],
    );
}
