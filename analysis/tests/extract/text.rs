//! How an extract is written: its spelling, comments, header and sections.

use expect_test::expect;
use part21_analysis::edits::{ExtractOptions, extract};
use part21_syntax::Id;
use part21_test_support::{file, file_with_schemas, fragment};

use crate::fixture::*;

const SECTIONS: &str = "ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('Two vectors'),'4;3');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));
SECTION_LANGUAGE('second','en');
ENDSEC;
ANCHOR;
<up>=#20{origin:'survey'};
<down>=#21;
<named>=#10;
ENDSEC;
REFERENCE;
#30=<#named>;
#31=<https://example.com/secret.stp#axis>;
@40=<sizes.stp#long>;
@41=<sizes.stp#short>;
ENDSEC;
DATA('first',('AUTOMOTIVE_DESIGN'));
#10=DIRECTION('',(0.,0.,1.));
ENDSEC;
DATA('second',('AUTOMOTIVE_DESIGN'));
#20=VECTOR('',#30,@40);
#21=VECTOR('',#31,@41);
ENDSEC;
END-ISO-10303-21;
SIGNATURE
c2lnbmVk
ENDSEC;
";

/// From the header's end to the new instances, which the tests of lone geometry cover.
fn frame(text: &str) -> String {
    let lines = text
        .lines()
        .filter(|line| !line.contains("=REPRESENTATION") && !line.contains("=("));
    lines.map(|line| format!("{line}\n")).collect()
}

#[test]
fn anchors_and_references_stay_with_their_instances_and_a_signature_goes() {
    expect![[r#"
        ISO-10303-21;
        HEADER;
        FILE_DESCRIPTION(('Two vectors'),'4;3');
        FILE_NAME('','',(''),(''),'','','');
        FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));
        SECTION_LANGUAGE('second','en');
        ENDSEC;
        ANCHOR;
        <up>=#3{origin:'survey'};
        <named>=#2;
        ENDSEC;
        REFERENCE;
        #1=<#named>;
        @9=<sizes.stp#long>;
        ENDSEC;
        DATA('first',('AUTOMOTIVE_DESIGN'));
        #2=DIRECTION('',(0.,0.,1.));
        ENDSEC;
        DATA('second',('AUTOMOTIVE_DESIGN'));
        #3=VECTOR('',#1,@9);
        ENDSEC;
        END-ISO-10303-21;
    "#]]
    .assert_eq(&frame(&cut(SECTIONS, &["#20"])));
}

#[test]
fn the_names_of_anchors_files_and_sections_are_anonymized() {
    expect![[r#"
        ISO-10303-21;
        HEADER;
        FILE_DESCRIPTION((''),'4;3');
        FILE_NAME('','1970-01-01T00:00:00',(''),(''),'','','');
        FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));
        ENDSEC;
        ANCHOR;
        <anchor-1>=#4{tag1:'anchor-2'};
        <anchor-3>=#5;
        <anchor-4>=#3;
        ENDSEC;
        REFERENCE;
        #1=<#anchor-4>;
        #2=<file-1#anchor-5>;
        @6=<file-2#anchor-6>;
        @7=<file-2#anchor-7>;
        ENDSEC;
        DATA('section-1',('AUTOMOTIVE_DESIGN'));
        #3=DIRECTION('',(0.,0.,1.));
        ENDSEC;
        DATA('section-2',('AUTOMOTIVE_DESIGN'));
        #4=VECTOR('',#1,@6);
        #5=VECTOR('',#2,@7);
        ENDSEC;
        END-ISO-10303-21;
    "#]]
    .assert_eq(&checked(SECTIONS, &[], &anonymizing()));
}

#[test]
fn values_and_layout_are_spelt_as_they_were() {
    let text = file(
        "PDM_SCHEMA",
        "#07 = PRODUCT ( 'caf\\X\\E9 #8' , 'it''s\nwrapped', $, ( ) ) ;
#8=PRODUCT('b','',$,()); #9=PRODUCT('c','',$,()); #10=PRODUCT('d','',$,());
#11=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,( #8 , #7 , #9 ,
  #10 ));",
    );
    expect![[r#"
        #1 = PRODUCT ( 'caf\X\E9 #8' , 'it''s
        wrapped', $, ( ) ) ;
        #2=PRODUCT('d','',$,());
        #3=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#1 ,
          #2 ));
    "#]]
    .assert_eq(data(&cut(&text, &["#7", "#10"])));

    let windows = cut(&text.replace('\n', "\r\n"), &["#7", "#10"]);
    assert_eq!(windows, cut(&text, &["#7", "#10"]).replace('\n', "\r\n"));
}

#[test]
fn comments_stay_with_their_statements_unless_they_name_an_id() {
    let text = fragment(
        "pdm",
        "/* part21: allow-file(category-missing) */
#1=PRODUCT('a','',$,()); /* after a */
/* before b */
/* unlike #1 */
/* part21: expect(aggregate-size) - on purpose */
#2=PRODUCT('b', /* inside b */ '',$,()); /* after b */
#3=PRODUCT('c','',$,());",
    );
    expect![[r#"
        ISO-10303-21;
        /* part21: allow-file(category-missing) */
        HEADER;
        FILE_DESCRIPTION((''),'2;1');
        FILE_NAME('','1970-01-01T00:00:00',(''),(''),'','','');
        FILE_SCHEMA(('PDM_SCHEMA'));
        ENDSEC;
        DATA;
        /* before b */
        /* part21: allow(aggregate-size) */
        #1=PRODUCT('b', /* inside b */ '',$,()); /* after b */
        ENDSEC;
        END-ISO-10303-21;
    "#]]
    .assert_eq(&cut(&text, &["b"]));
}

#[test]
fn a_fragment_stays_in_its_edition_of_ap242() {
    for edition in 1..=4 {
        let text = fragment(&format!("ap242e{edition}"), "#5=DATE_ROLE('x');");
        for items in [&["#5"][..], &[]] {
            let extracted = open(&cut(&text, items));
            let schema = extracted.dialect().known_schema().unwrap();
            assert_eq!(schema.title(), format!("AP242 edition {edition}"));
        }
    }
}

#[test]
fn short_names_and_a_section_of_another_schema_are_read_by_their_entities() {
    let text = file_with_schemas(
        &["PRODUCT_CATEGORIZATION_ARM", "PDM_SCHEMA"],
        "#1=PRODUCT_CATEGORY($,'tool',$);
ENDSEC;
DATA('parts',('PDM_SCHEMA'));
#2=PRDCT('a','',$,()); #3=PRDCT('b','',$,());
#4=PRPC('part',$,(#2,#3));",
    );
    let text = text.replace("2;1", "3;1");
    let text = text.replace("DATA;", "DATA('classes',('PRODUCT_CATEGORIZATION_ARM'));");

    let extracted = checked(&text, &["b"], &anonymizing());
    expect![[r#"
        DATA('section-1',('PRODUCT_CATEGORIZATION_ARM'));
        ENDSEC;
        DATA('section-2',('PDM_SCHEMA'));
        #1=PRDCT('product-1','',$,());
        #2=PRPC('part',$,(#1));
        ENDSEC;
        END-ISO-10303-21;
    "#]]
    .assert_eq(&extracted[extracted.find("DATA").unwrap()..]);
}

#[test]
fn a_scope_is_flattened() {
    let text = file(
        "AUTOMOTIVE_DESIGN",
        "#5=&SCOPE #6=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.); #7=DATE_ROLE('x');
ENDSCOPE /#6/ CONTEXT_DEPENDENT_UNIT(#6,'piece');",
    );
    expect![[r#"
        #1=CONTEXT_DEPENDENT_UNIT(#2,'piece');
        #2=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);
    "#]]
    .assert_eq(data(&cut(&text, &["#5"])));
}

#[test]
fn an_undefined_id_stays_undefined() {
    let text = file(
        "PDM_SCHEMA",
        "#9=PRODUCT_CATEGORY_RELATIONSHIP('','',#1,#1);",
    );
    assert_eq!(
        data(&cut(&text, &["#9"])),
        "#1=PRODUCT_CATEGORY_RELATIONSHIP('','',#2,#2);\n"
    );
}

#[test]
fn what_cannot_be_read_for_certain_is_refused() {
    let refusal = |text: &str, items: &[Id]| {
        let extracted = extract(&open(text), items, &ExtractOptions::default());
        extracted.unwrap_err().to_string()
    };
    let broken = PUMP.replace("'ball',#209", "'ball,#209");

    assert!(refusal(&broken, &[Id(200)]).contains("on line 32 has a syntax error"));
    assert!(cut(&broken, &["seal"]).contains("'ring'"));
    assert!(refusal(&PUMP.replace("#600=", "junk here; #600="), &[]).contains("syntax error"));
    assert!(refusal(&PUMP.replace("#600=", ""), &[]).contains("syntax error"));
    assert!(refusal(&PUMP.repeat(2), &[Id(200)]).contains("several files"));
    assert_eq!(refusal(PUMP, &[Id(99)]), "#99 is not defined");
}

#[test]
fn the_name_is_safe_for_a_file() {
    let name = |product: &str, item, options: &ExtractOptions| {
        let snapshot = open(&PUMP.replace("'P-2','piston'", product));
        extract(&snapshot, &[Id(item)], options).unwrap().name
    };
    let plain = ExtractOptions::default();

    assert_eq!(name("'P-2','../L_Bracket (2)'", 202, &plain), "l-bracket-2");
    assert_eq!(name("'P-2','***'", 200, &plain), "p-2");
    assert_eq!(name("'P-2','COM1'", 200, &plain), "com1-extract");
    assert_eq!(name("'',''", 200, &plain), "product-200");
    assert_eq!(name("'P-2','piston'", 210, &plain), "advanced-face-210");
    assert_eq!(name("'P-2','piston'", 200, &anonymizing()), "anonymized");
    assert_eq!(
        name(&format!("'','{}'", "x".repeat(999)), 200, &plain).len(),
        50
    );
}
