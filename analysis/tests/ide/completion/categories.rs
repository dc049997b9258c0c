//! Category names, and the references of category statements.

use super::*;

#[test]
fn a_related_category_in_ap203e1_gets_exactly_the_14() {
    for slot in [
        "'$0',$,());",
        "'de$0",
        "$0,$,());",
        "$0",
        "'spare $0part',$,());",
    ] {
        let names = labels(&fragment(
            "ap203e1",
            &format!("#1=PRODUCT_RELATED_PRODUCT_CATEGORY({slot}"),
        ));
        assert_eq!(names.len(), 14, "{slot}: {names:?}");
        assert!(
            names.iter().any(|name| name == "inseparable_assembly")
                && names.iter().all(|name| name != "part")
        );
    }
}

#[test]
fn a_category_name_replaces_the_whole_string() {
    check(
        &pdm("#20=PRODUCT_RELATED_PRODUCT_CATEGORY('spare $0pat',$,(#10));"),
        expect![[r#"
        part, detail, assembly, standard, document and 5 more
        #20=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#10));
        A physical item that is designed, made or bought, from a single screw to a whole machine."#]],
    );
    check(
        &pdm("#20=PRODUCT_RELATED_PRODUCT_CATEGORY($0,$,(#10));"),
        expect![[r#"
        part, detail, assembly, standard, document and 5 more
        #20=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#10));
        A physical item that is designed, made or bought, from a single screw to a whole machine."#]],
    );
    check(
        &pdm("#20=PRODUCT_RELATED_PRODUCT_CATEGORY('raw m$0,$,(#10));"),
        expect![[r#"
        part, detail, assembly, standard, document and 5 more
        #20=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#10));
        A physical item that is designed, made or bought, from a single screw to a whole machine."#]],
    );
    check(
        &pdm("#20=PRODUCT_RELATED_PRODUCT_CATEGORY('raw m$0\n#21=A();"),
        expect![[r#"
        part, detail, assembly, standard, document and 5 more
        #20=PRODUCT_RELATED_PRODUCT_CATEGORY('part'
        A physical item that is designed, made or bought, from a single screw to a whole machine."#]],
    );
    check(
        &pdm("#20=PRODUCT_RELATED_PRODUCT_CATEGORY('$0);"),
        expect![[r#"
        part, detail, assembly, standard, document and 5 more
        #20=PRODUCT_RELATED_PRODUCT_CATEGORY('part');
        A physical item that is designed, made or bought, from a single screw to a whole machine."#]],
    );
    check(
        &pdm("#20=PRODUCT_RELATED_PRODUCT_CATEGORY('part'$0,$,(#10));"),
        expect!["nothing"],
    );
    check(
        &pdm("#20=PRODUCT_RELATED_PRODUCT_CATEGORY('part','$0',(#10));"),
        expect!["nothing"],
    );
}

#[test]
fn category_names_fit_their_place() {
    check(
        &mark(&pdm(CATEGORIES), "'de$0tail'"),
        expect![[r#"
        detail, assembly, standard, spare part, prototype part and 5 more
        #21=PRODUCT_RELATED_PRODUCT_CATEGORY('detail',$,(#11));
        A single-piece part: a leaf of the bill of materials, with no components that are tracked on their own."#]],
    );
    check(
        &fragment("ap203e1", "#1=PRODUCT_CATEGORY('$0',$);"),
        expect![[r#"
        part, detail, assembly, inseparable_assembly, customer_furnished_equipment and 10 more
        #1=PRODUCT_CATEGORY('part',$);
        A physical item that is designed, made or bought, from a single screw to a whole machine."#]],
    );
    check(
        &fragment("ap239-arm", "#1=PRODUCT_CATEGORY($,'$0',$);"),
        expect![[r#"
        part, raw material, tool, document, requirement and 19 more
        #1=PRODUCT_CATEGORY($,'part',$);
        A physical item that is designed, made or bought, from a single screw to a whole machine."#]],
    );
    check(
        "#1=PRODUCT_CATEGORY('$0',$);",
        expect![[r#"
        part, detail, assembly, standard, document and 5 more
        #1=PRODUCT_CATEGORY('part',$);
        A physical item that is designed, made or bought, from a single screw to a whole machine."#]],
    );
    check(
        "#1=PRODUCT_RELATED_PRODUCT_CATEGORY('$0",
        expect![[r#"
        part, detail, assembly, standard, document and 5 more
        #1=PRODUCT_RELATED_PRODUCT_CATEGORY('part'
        A physical item that is designed, made or bought, from a single screw to a whole machine."#]],
    );
    check(
        &fragment(
            "pdm",
            "#1=(PRODUCT_CATEGORY('$0',$)PRODUCT_RELATED_PRODUCT_CATEGORY(()));",
        ),
        expect![[r#"
        part, detail, assembly, standard, document and 5 more
        #1=(PRODUCT_CATEGORY('part',$)PRODUCT_RELATED_PRODUCT_CATEGORY(()));
        A physical item that is designed, made or bought, from a single screw to a whole machine."#]],
    );
}

#[test]
fn products_that_are_not_yet_listed() {
    check(
        &pdm("#20=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#11,$0));"),
        expect![[r#"
            #10
            #20=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#11,#10));
            PRODUCT 'pump' (P-1)"#]],
    );
    check(
        &pdm("#20=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,$0);"),
        expect![[r#"
            #11 and #10
            #20=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#11$0));
            PRODUCT 'piston' (P-2)"#]],
    );
    check(
        &pdm("#20=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#10,#$0"),
        expect![[r#"
            #11
            #20=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#10,#11
            PRODUCT 'piston' (P-2)"#]],
    );
    check(
        &format!("{PRODUCTS}#20=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#11,#$0));"),
        expect![[r#"
            #10
            #20=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#11,#10));
            PRODUCT 'pump' (P-1)"#]],
    );
}

#[test]
fn categories_that_close_no_cycle() {
    check(
        &pdm(&format!(
            "{CATEGORIES}#23=PRODUCT_CATEGORY('tool',$);\n#24=PRODUCT_CATEGORY_RELATIONSHIP('',$,#21,$0);"
        )),
        expect![[r#"
        #23
        #24=PRODUCT_CATEGORY_RELATIONSHIP('',$,#21,#23);
        PRODUCT_CATEGORY 'tool'"#]],
    );
    check(
        &pdm(&format!(
            "{CATEGORIES}#23=PRODUCT_CATEGORY('tool',$);\n#24=PRODUCT_CATEGORY_RELATIONSHIP('',$,$0,#20);"
        )),
        expect![[r#"
        #23
        #24=PRODUCT_CATEGORY_RELATIONSHIP('',$,#23,#20);
        PRODUCT_CATEGORY 'tool'"#]],
    );
    check(
        &pdm(&format!(
            "{CATEGORIES}#23=PRODUCT_CATEGORY('tool',$);\n#24=PRODUCT_CATEGORY_RELATIONSHIP('',$,$0,#21);"
        )),
        expect![[r#"
        #23 and #20
        #24=PRODUCT_CATEGORY_RELATIONSHIP('',$,#23,#21);
        PRODUCT_CATEGORY 'tool'"#]],
    );
}
