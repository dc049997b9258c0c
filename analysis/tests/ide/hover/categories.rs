//! A category's name, and a product's categories.

use super::*;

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

            The words that it is known by.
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
            **PRODUCT 'piston' (P-2)**

            ```part21
            #11=PRODUCT('P-2','piston',$,(#2));
            ```

            **Categories**
            - `part` (#20): A physical item that is designed, made or bought, from a single screw to a whole machine.
            - `part › detail` (#21): A single-piece part: a leaf of the bill of materials, with no components that are tracked on their own.

            Used by:
            - `#20` PRODUCT_RELATED_PRODUCT_CATEGORY 'part'
            - `#21` PRODUCT_RELATED_PRODUCT_CATEGORY 'detail'

            In `PRODUCT_RELATED_PRODUCT_CATEGORY.products`: `SET [1:?] OF PRODUCT`, required

            The products in the category.
        "#]],
    );
    check(
        &pdm("#30=PRODUCT_DEFINITION_FORMATION('A',$,#10$0);"),
        expect![[r#"
            **PRODUCT 'pump' (P-1)**

            ```part21
            #10=PRODUCT('P-1','pump',$,(#2));
            ```

            This product is in no category.

            Used by:
            - `#30` PRODUCT_DEFINITION_FORMATION of 'pump' (P-1, A)

            `PRODUCT_DEFINITION_FORMATION.of_product`: `PRODUCT`, required

            The product that this is a version of.
        "#]],
    );
    check(
        &mark(&pdm(CATEGORIES), "#2$01="),
        expect![[r#"
            **PRODUCT_RELATED_PRODUCT_CATEGORY 'detail'**

            ```part21
            #21=PRODUCT_RELATED_PRODUCT_CATEGORY('detail',$,(#11));
            ```

            A single-piece part: a leaf of the bill of materials, with no components that are tracked on their own.

            Path: `part › detail`

            1 product:
            - `#11` piston (P-2)

            Used by:
            - `#22` PRODUCT_CATEGORY_RELATIONSHIP
        "#]],
    );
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
