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
fn a_category_name_has_its_meaning_standing_path_and_products() {
    check(
        &mark(&pdm(CATEGORIES), "'de$0tail'"),
        expect![[r#"
        **Product category** `'detail'`

        A single-piece part: a leaf of the bill of materials, with no components that are tracked on their own.

        Allowed, and recommended for the PDM Schema on level 2 of the category tree, under 'part'.

        Path: `part › detail`

        1 product:
        - `#11` piston (P-2)

        `PRODUCT_RELATED_PRODUCT_CATEGORY.name`: `LABEL` (a STRING), required, inherited from PRODUCT_CATEGORY
    "#]],
    );
    check(
        &mark(&pdm(CATEGORIES), "'pa$0rt'"),
        expect![[r#"
        **Product category** `'part'`

        A physical item that is designed, made or bought, from a single screw to a whole machine. This is the broad kind, as opposed to a document or a tool.

        Allowed, and recommended for the PDM Schema on level 1 of the category tree.

        Path: `part`

        Sub-categories: 'detail'

        2 products:
        - `#10` pump (P-1)
        - `#11` piston (P-2)

        `PRODUCT_RELATED_PRODUCT_CATEGORY.name`: `LABEL` (a STRING), required, inherited from PRODUCT_CATEGORY
    "#]],
    );
}

#[test]
fn a_category_name_in_the_closed_list() {
    check(
        &fragment(
            "ap203e1",
            "#1=PRODUCT_RELATED_PRODUCT_CATEGORY('ca$0st',$,());",
        ),
        expect![[r#"
        **Product category** `'cast'`

        Made by letting molten or liquid material set in a mould.

        Allowed in AP203 edition 1: it tells how a part is made. The product also needs one of 'detail', 'assembly', 'inseparable_assembly' or 'customer_furnished_equipment'.

        Path: `cast`

        It lists no products.

        `PRODUCT_RELATED_PRODUCT_CATEGORY.name`: `LABEL` (a STRING), required, inherited from PRODUCT_CATEGORY
    "#]],
    );
    check(
        &fragment(
            "ap203e1",
            "#1=PRODUCT_RELATED_PRODUCT_CATEGORY('pa$0rt',$,());",
        ),
        expect![[r#"
        **Product category** `'part'`

        A physical item that is designed, made or bought, from a single screw to a whole machine. This is the broad kind, as opposed to a document or a tool.

        **Not allowed here.** In AP203 edition 1, a category that lists products is one of 'detail', 'assembly', 'inseparable_assembly', 'customer_furnished_equipment', 'machined', 'cast', 'molded', 'formed', 'forged', 'extruded', 'drawn', 'rolled', 'sheared' or 'coined'. Any other name goes on a plain PRODUCT_CATEGORY above it.

        Path: `part`

        It lists no products.

        `PRODUCT_RELATED_PRODUCT_CATEGORY.name`: `LABEL` (a STRING), required, inherited from PRODUCT_CATEGORY
    "#]],
    );
    check(
        &fragment("ap203e1", "#1=PRODUCT_CATEGORY('gea$0rs',$);"),
        expect![[r#"
        **Product category** `'gears'`

        Allowed in AP203 edition 1: a plain PRODUCT_CATEGORY may have any name.

        Path: `gears`

        It lists no products itself: a plain PRODUCT_CATEGORY only groups the categories below it.

        `PRODUCT_CATEGORY.name`: `LABEL` (a STRING), required
    "#]],
    );
}

#[test]
fn a_category_name_in_the_open_profiles() {
    check(
        &fragment(
            "ap214",
            "#1=PRODUCT_RELATED_PRODUCT_CATEGORY('de$0tail',$,());",
        ),
        expect![[r#"
        **Product category** `'detail'`

        A single-piece part: a leaf of the bill of materials, with no components that are tracked on their own.

        Allowed in AP214, but not enough by itself: each product also needs exactly one of 'part', 'raw material', 'tool', 'document', 'functionality', 'conceptual product', 'alternative solution', 'requirement' or 'physically realized product'.

        Path: `detail`

        It lists no products.

        `PRODUCT_RELATED_PRODUCT_CATEGORY.name`: `LABEL` (a STRING), required, inherited from PRODUCT_CATEGORY
    "#]],
    );
    check(
        &fragment(
            "ap242",
            "#1=PRODUCT_RELATED_PRODUCT_CATEGORY('Pa$0rt',$,());",
        ),
        expect![[r#"
        **Product category** `'Part'`

        Allowed in AP242, AP203 edition 2 and AP209, but not a standard name: it means something only to partners who agree on it. Did you mean 'part'?

        Path: `Part`

        It lists no products.

        `PRODUCT_RELATED_PRODUCT_CATEGORY.name`: `LABEL` (a STRING), required, inherited from PRODUCT_CATEGORY
    "#]],
    );
    check(
        &fragment(
            "ap239-mim",
            "#1=PRODUCT_RELATED_PRODUCT_CATEGORY('pa$0rt',$,());",
        ),
        expect![[r#"
        **Product category** `'part'`

        A physical item that is designed, made or bought, from a single screw to a whole machine. This is the broad kind, as opposed to a document or a tool.

        Allowed in PLCS (AP239 MIM), where each product is in exactly one category named 'part', 'detail', 'assembly', 'standard', 'document', 'tool', 'raw material', 'spare part', 'prototype part' or 20 more.

        Path: `part`

        It lists no products.

        `PRODUCT_RELATED_PRODUCT_CATEGORY.name`: `LABEL` (a STRING), required, inherited from PRODUCT_CATEGORY
    "#]],
    );
    check(
        &fragment("ap239-arm", "#1=PRODUCT_CATEGORY($,'oil$0 filter',$);"),
        expect![[r#"
        **Product category** `'oil filter'`

        Allowed, but it names no kind of Product. In PLCS a finer type belongs in a Classification_assignment to an External_class.

        Path: `oil filter`

        It lists no products.

        `PRODUCT_CATEGORY.name`: `STRING`, required
    "#]],
    );
}

#[test]
fn a_category_name_with_no_schema_or_no_closing_apostrophe() {
    check(
        "#1=PRODUCT_CATEGORY('to$0ol',$);",
        expect![[r#"
        **Product category** `'tool'`

        Equipment used to make, handle or check other products, such as a die, a jig or a gauge.

        This is its usual meaning; the file's schema has no known profile.

        Path: `tool`

        It lists no products itself: a plain PRODUCT_CATEGORY only groups the categories below it.

        `PRODUCT_CATEGORY.name`: `LABEL` (a STRING), required
    "#]],
    );
    check(
        &pdm("#20=PRODUCT_RELATED_PRODUCT_CATEGORY('to$0ol,$,(#10));"),
        expect![[r#"
        **Product category** `'tool'`

        Equipment used to make, handle or check other products, such as a die, a jig or a gauge.

        Allowed, and recommended for the PDM Schema on level 1 of the category tree.

        Path: `tool`

        1 product:
        - `#10` pump (P-1)

        `PRODUCT_RELATED_PRODUCT_CATEGORY.name`: `LABEL` (a STRING), required, inherited from PRODUCT_CATEGORY
    "#]],
    );
}

#[test]
fn a_product_has_its_categories() {
    check(
        &mark(&pdm(CATEGORIES), "(#1$01));"),
        expect![[r#"
        ```part21
        #11=PRODUCT('P-2','piston',$,(#2));
        ```

        **Categories**
        - `part` (#20): A physical item that is designed, made or bought, from a single screw to a whole machine.
        - `part › detail` (#21): A single-piece part: a leaf of the bill of materials, with no components that are tracked on their own.

        In `PRODUCT_RELATED_PRODUCT_CATEGORY.products`: `SET [1:?] OF PRODUCT`, required
    "#]],
    );
    check(
        &pdm("#30=PRODUCT_DEFINITION_FORMATION('A',$,#10$0);"),
        expect![[r#"
        ```part21
        #10=PRODUCT('P-1','pump',$,(#2));
        ```

        This product is in no category.

        `PRODUCT_DEFINITION_FORMATION.of_product`: `PRODUCT`, required
    "#]],
    );
    check(
        &mark(&pdm(CATEGORIES), "#2$01="),
        expect![[r#"
        ```part21
        #21=PRODUCT_RELATED_PRODUCT_CATEGORY('detail',$,(#11));
        ```

        A single-piece part: a leaf of the bill of materials, with no components that are tracked on their own.

        Path: `part › detail`

        1 product:
        - `#11` piston (P-2)
    "#]],
    );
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
    "#]],
    );
    check("#1=A(#$02);", expect!["nothing"]);
    check(
        &pdm("#30=PRODUCT_DEFINITION_FORMATION('A',$,#9$09);"),
        expect![[r#"
        `PRODUCT_DEFINITION_FORMATION.of_product`: `PRODUCT`, required
    "#]],
    );
}

#[test]
fn an_entity_has_its_supertypes_and_attributes() {
    check(
        &fragment("ap214", "#1=AXIS2_$0PLACEMENT_3D('a',#2,$);"),
        expect![[r#"
        **AXIS2_PLACEMENT_3D**

        Subtype of PLACEMENT, GEOMETRIC_REPRESENTATION_ITEM and REPRESENTATION_ITEM

        Attributes:
        - **name**: `LABEL` = `'a'`
        - **location**: `CARTESIAN_POINT` = `#2`
        - **axis**: `OPTIONAL DIRECTION` = `$`
        - **ref_direction**: `OPTIONAL DIRECTION` (missing)
    "#]],
    );
    check(
        &mark(&pdm(CATEGORIES), "#10=PRO$0DUCT"),
        expect![[r#"
        **PRODUCT**

        Attributes:
        - **id**: `IDENTIFIER` = `'P-1'`
        - **name**: `LABEL` = `'pump'`
        - **description**: `OPTIONAL TEXT` = `$`
        - **frame_of_reference**: `SET [1:?] OF PRODUCT_CONTEXT` = `(#2)`

        **Categories**
        - `part` (#20): A physical item that is designed, made or bought, from a single screw to a whole machine.
    "#]],
    );
    check(
        &mark(&file("PDM_SCHEMA", ""), "FILE_DES$0CRIPTION"),
        expect![[r#"
        **FILE_DESCRIPTION**

        Attributes:
        - **description**: `LIST [1:?] OF STRING(256)` = `('')`
        - **implementation_level**: `STRING(256)` = `'2;1'`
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

        Subtype of NAMED_UNIT

        Attributes:
        - **prefix**: `OPTIONAL SI_PREFIX` = `.MILLI.`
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

        Subtype of NAMED_UNIT

        Attributes:
        - **prefix**: `OPTIONAL SI_PREFIX` = `.MILLI.`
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

        LENGTH_MEASURE is a REAL.
    "#]],
    );
    check(
        &fragment("ap214", "#1=CARTESIAN_POINT('',$0(0.,1.));"),
        expect![[r#"
        `CARTESIAN_POINT.coordinates`: `LIST [1:3] OF LENGTH_MEASURE`, required
    "#]],
    );
    check(
        &fragment("ap214", "#1=MEASURE_WITH_UNIT(LENGTH_$0MEASURE(1.),#2);"),
        expect![[r#"
        LENGTH_MEASURE is a REAL.

        `MEASURE_WITH_UNIT.value_component`: `MEASURE_VALUE`, required

        MEASURE_VALUE is a choice of AMOUNT_OF_SUBSTANCE_MEASURE, AREA_MEASURE, CELSIUS_TEMPERATURE_MEASURE, CONTEXT_DEPENDENT_MEASURE, COUNT_MEASURE, DESCRIPTIVE_MEASURE, ELECTRIC_CURRENT_MEASURE, LENGTH_MEASURE, LUMINOUS_INTENSITY_MEASURE, MASS_MEASURE or 12 more.
    "#]],
    );
    check(
        &mark(&file("PDM_SCHEMA", ""), "'2;$01'"),
        expect![[r#"
        `FILE_DESCRIPTION.implementation_level`: `STRING(256)`, required
    "#]],
    );
    check(
        &fragment("ap214", "#1=ORIENTED_EDGE('',*,*,#2,.T$0.);"),
        expect![[r#"
        `ORIENTED_EDGE.orientation`: `BOOLEAN`, required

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
fn an_agreed_name_has_its_description() {
    let mut config = Config::default();
    let agreed = AgreedCategory {
        parent: Some("part".into()),
        description: Some("## A cartridge.".into()),
    };
    config
        .settings
        .categories
        .agreed
        .insert("oil filter".into(), agreed);
    let opened = Opened::configured(&pdm("#20=PRODUCT_CATEGORY('oil$0 filter',$);"), config);
    expect![[r#"
        **Product category** `'oil filter'`

        \## A cartridge.

        Allowed: agreed with your partners in the settings, under 'part'.

        Path: `oil filter`

        It lists no products itself: a plain PRODUCT_CATEGORY only groups the categories below it.

        `PRODUCT_CATEGORY.name`: `LABEL` (a STRING), required
    "#]]
    .assert_eq(&markdown(&opened));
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
        ````part21
        #21=PRODUCT_RELATED_PRODUCT_CATEGORY('``` [a](b)',$,(#11));
        ````

        Path: ```` part › ``` [a](b) ````

        1 product:
        - `#11` !\[a\](b) \<i\> \*x\* \_y\_ \`z\` WWW\.A.B h\://c a\@b.c  # \\u{1b} (P-2)
    "#]],
    );
    check(
        "#1$0=A('\n```\n\u{1b}[2J\u{202e}');",
        expect![[r#"
        ````part21
        #1=A('
        ```
         [2J ');
        ````
    "#]],
    );
}
