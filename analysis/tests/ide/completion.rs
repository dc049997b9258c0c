mod categories;
mod strings;

use expect_test::{Expect, expect};
use part21_analysis::ide::completions;
use part21_analysis::wording::series;
use part21_syntax::Span;
use part21_test_support::{file, fragment, mark};

use crate::fixture::{CATEGORIES, Opened, PRODUCTS, pdm};

fn labels(text: &str) -> Vec<String> {
    let opened = Opened::new(text);
    completions(&opened.snapshot, opened.offset)
        .items
        .into_iter()
        .map(|item| item.label)
        .collect()
}

/// Shows the first few labels, and the first item's line once it is accepted.
fn check(text: &str, expected: Expect) {
    let opened = Opened::new(text);
    let items = completions(&opened.snapshot, opened.offset).items;
    let Some(first) = items.first() else {
        return expected.assert_eq("nothing");
    };

    let buffer = opened.snapshot.buffer();
    let line = buffer.line_span(buffer.line_of(first.span.start));
    let before = opened.slice(Span::new(line.start, first.span.start));
    let after = opened.slice(Span::new(first.span.end, line.end));
    let written = first.snippet.as_ref().unwrap_or(&first.text);
    let accepted = written.lines().next().unwrap();

    let labels = series(items.iter().map(|item| &item.label), "and", 5);
    let shown = format!("{labels}\n{before}{accepted}{after}\n{}", first.detail);
    expected.assert_eq(shown.trim_end());
}

#[test]
fn the_nearest_instances_come_first_and_a_long_list_is_cut() {
    let points: String = (1..=500)
        .map(|id| format!("#{id}=CARTESIAN_POINT('',(0.));\n"))
        .collect();
    let text = fragment(
        "ap214",
        &points.replace("#300=", "#900=VERTEX_POINT('',#$0);\n#300="),
    );
    assert_eq!(labels(&text)[..3], ["#300", "#299", "#301"]);
    let opened = Opened::new(&text);
    assert!(
        completions(&opened.snapshot, opened.offset).is_incomplete && labels(&text).len() == 100
    );
    assert_eq!(labels(&text.replace("#$0", "#50$0")), ["#500", "#50"]);
}

#[test]
fn references_of_the_slots_type() {
    check(
        &pdm("#30=PRODUCT('a','b',$,(#$0));"),
        expect![[r#"
        #2
        #30=PRODUCT('a','b',$,(#2));
        PRODUCT_CONTEXT 'mechanical'"#]],
    );
    check(
        &pdm("#30=PRODUCT_DEFINITION_FORMATION('A',$,\n  $0\n);"),
        expect![[r#"
            #11 and #10
              #11
            PRODUCT 'piston' (P-2)"#]],
    );
    check(
        &pdm("#30=PRODUCT_DEFINITION_FORMATION('A',#$0,#10);"),
        expect!["nothing"],
    );
    check(
        "#1=A('x');#2=(B()C());#3=D(#$0);",
        expect![[r#"
        #2 and #1
        #1=A('x');#2=(B()C());#3=D(#2);
        B and C"#]],
    );
    check(
        &fragment(
            "ap214",
            "#1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.));\n#2=MEASURE_WITH_UNIT(COUNT_MEASURE(1.),$0);",
        ),
        expect![[r#"
            #1
            #2=MEASURE_WITH_UNIT(COUNT_MEASURE(1.),#1);
            LENGTH_UNIT and SI_UNIT m"#]],
    );
}

#[test]
fn enumeration_values_and_markers() {
    check(
        &fragment("ap214", "#1=SI_UNIT(*,$0,.METRE.);"),
        expect![[r#"
        .EXA., .PETA., .TERA., .GIGA., .MEGA. and 12 more
        #1=SI_UNIT(*,.EXA.,.METRE.);
        SI_PREFIX"#]],
    );
    check(
        &fragment("ap214", "#1=SI_UNIT(*,$,.$0);"),
        expect![[r#"
        .METRE., .GRAM., .SECOND., .AMPERE., .KELVIN. and 23 more
        #1=SI_UNIT(*,$,.METRE.);
        SI_UNIT_NAME"#]],
    );
    check(
        &fragment("ap214", "#1=SI_UNIT(*,$,.ME$0TRE.);"),
        expect![[r#"
        .METRE., .GRAM., .SECOND., .AMPERE., .KELVIN. and 23 more
        #1=SI_UNIT(*,$,.METRE.);
        SI_UNIT_NAME"#]],
    );
    check(
        &fragment("ap214", "#1=(NAMED_UNIT(*)SI_UNIT($,.ME$0"),
        expect![[r#"
        .METRE., .GRAM., .SECOND., .AMPERE., .KELVIN. and 23 more
        #1=(NAMED_UNIT(*)SI_UNIT($,.METRE.
        SI_UNIT_NAME"#]],
    );
    check(
        &fragment("ap214", "#1=SI_UNIT($0"),
        expect![[r#"
        *
        #1=SI_UNIT(*
        derived"#]],
    );
    check(
        &fragment("ap214", "#1=ORIENTED_EDGE('',*,*,#2,$0);"),
        expect![[r#"
        .T. and .F.
        #1=ORIENTED_EDGE('',*,*,#2,.T.);
        true"#]],
    );
    check(
        &fragment("ap239-arm", "#1=PART('$0');"),
        expect![[r#"
        /IGNORE
        #1=PART('/IGNORE');
        the information is assigned instead"#]],
    );
    check(
        &fragment("ap214", "#1=CARTESIAN_POINT('',(1.$0));"),
        expect!["nothing"],
    );
}

#[test]
fn typed_parameters() {
    check(
        &fragment("ap214", "#1=MEASURE_WITH_UNIT($0,#2);"),
        expect![[r#"
        AMOUNT_OF_SUBSTANCE_MEASURE, AREA_MEASURE, CELSIUS_TEMPERATURE_MEASURE, CONTEXT_DEPENDENT_MEASURE, COUNT_MEASURE and 17 more
        #1=MEASURE_WITH_UNIT(AMOUNT_OF_SUBSTANCE_MEASURE($1),#2);
        REAL"#]],
    );
    check(
        &fragment("ap214", "#1=MEASURE_WITH_UNIT(LEN$0(1.),#2);"),
        expect![[r#"
        AMOUNT_OF_SUBSTANCE_MEASURE, AREA_MEASURE, CELSIUS_TEMPERATURE_MEASURE, CONTEXT_DEPENDENT_MEASURE, COUNT_MEASURE and 17 more
        #1=MEASURE_WITH_UNIT(AMOUNT_OF_SUBSTANCE_MEASURE(1.),#2);
        REAL"#]],
    );
    check(
        &fragment("ifc4", "#1=IFCPROPERTYSINGLEVALUE('a',$,IFCBOOLEAN($0),$);"),
        expect![[r#"
        .T. and .F.
        #1=IFCPROPERTYSINGLEVALUE('a',$,IFCBOOLEAN(.T.),$);
        true"#]],
    );
}

#[test]
fn entity_names() {
    check(
        &pdm("#30=PRODUCT_DEFINITION_F$0"),
        expect![[r#"
            PRODUCT_DEFINITION_FORMATION, PRODUCT_DEFINITION_FORMATION_RELATIONSHIP, PRODUCT_DEFINITION_FORMATION_WITH_SPECIFIED_SOURCE and PRODUCT_DEFINITION_EFFECTIVITY
            #30=PRODUCT_DEFINITION_FORMATION('$1',${2:\$},${3:#11});
            (id, description, of_product)"#]],
    );
    check(
        &pdm("#30=pdf$0;"),
        expect![[r#"
            PRODUCT_DEFINITION_FORMATION, PRODUCT_DEFINITION_FORMATION_RELATIONSHIP, PRODUCT_DEFINITION_FORMATION_WITH_SPECIFIED_SOURCE, PRODUCT_DEFINITION, PROPERTY_DEFINITION and 17 more
            #30=PRODUCT_DEFINITION_FORMATION('$1',${2:\$},${3:#11});
            (id, description, of_product)"#]],
    );
    check(
        &pdm("#30=PRODUCT_CAT$0('a',$);"),
        expect![[r#"
        PRODUCT_CATEGORY, PRODUCT_CATEGORY_RELATIONSHIP, PRODUCT_RELATED_PRODUCT_CATEGORY, DOCUMENT_PRODUCT_ASSOCIATION, PRODUCT_DEFINITION_CONTEXT_ASSOCIATION and 1 more
        #30=PRODUCT_CATEGORY('a',$);
        (name, description)"#]],
    );
    check(
        &pdm("#30=$0\n#31=PRODUCT_CATEGORY('a',$);"),
        expect![[r#"
            PRODUCT, PRODUCT_CONTEXT, PRODUCT_CATEGORY, APPLICATION_CONTEXT, DATE and 188 more
            #30=PRODUCT('$1','$2',${3:\$},(${4:#2}));
            (id, name, description, frame_of_reference)"#]],
    );
    check(
        &pdm("#30= $0\n"),
        expect![[r#"
            PRODUCT, PRODUCT_CONTEXT, APPLICATION_CONTEXT, DATE, POINT and 188 more
            #30= PRODUCT('$1','$2',${3:\$},(${4:#2}));
            (id, name, description, frame_of_reference)"#]],
    );
    check(
        &pdm("PRODUCT_CAT$0\n#31=PRODUCT_CATEGORY('a',$);"),
        expect![[r#"
            PRODUCT_CATEGORY, PRODUCT_CATEGORY_RELATIONSHIP, PRODUCT_RELATED_PRODUCT_CATEGORY, DOCUMENT_PRODUCT_ASSOCIATION, PRODUCT_DEFINITION_CONTEXT_ASSOCIATION and 1 more
            #32=PRODUCT_CATEGORY('$1',${2:\$});
            (name, description)"#]],
    );
    check(
        &fragment("ap214", "#1=ORIENTED_ED$0"),
        expect![[r#"
            ORIENTED_EDGE and ORIENTED_CLOSED_SHELL
            #1=ORIENTED_EDGE('$1',*,*,${2:#2},${3|.T.,.F.|});
            (name, edge_start, edge_end, edge_element, orientation)"#]],
    );
    check("#1=PRO$0", expect!["nothing"]);
}

#[test]
fn the_records_of_a_complex_instance() {
    check(
        &fragment("ap214", "#1=(LENGTH_UNIT()NAMED_UNIT(*)SI_U$0);"),
        expect![[r#"
            SI_UNIT, QUASI_UNIFORM_CURVE, QUASI_UNIFORM_SURFACE, SIN_FUNCTION, ASIN_FUNCTION and 78 more
            #1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(${1:\$},${2|.METRE.,.GRAM.,.SECOND.,.AMPERE.,.KELVIN.,.MOLE.,.CANDELA.,.RADIAN.,.STERADIAN.,.HERTZ.,.NEWTON.,.PASCAL.,.JOULE.,.WATT.,.COULOMB.,.VOLT.,.FARAD.,.OHM.,.SIEMENS.,.WEBER.,.TESLA.,.HENRY.,.DEGREE_CELSIUS.,.LUMEN.,.LUX.,.BECQUEREL.,.GRAY.,.SIEVERT.|}));
            (prefix, name)"#]],
    );
    check(
        &fragment("ap214", "#1=(NAMED_U$0"),
        expect![[r#"
            NAMED_UNIT, NAMED_UNIT_VARIABLE, RECTANGULAR_TRIMMED_SURFACE and SURFACE_STYLE_REFLECTANCE_AMBIENT_DIFFUSE_SPECULAR
            #1=(NAMED_UNIT(${1:#2})
            (dimensions)"#]],
    );
    check(
        &fragment("ap214", "#1=(LENGTH_UNT()SI_UNIT($,$0));"),
        expect![[r#"
        .METRE., .GRAM., .SECOND., .AMPERE., .KELVIN. and 23 more
        #1=(LENGTH_UNT()SI_UNIT($,.METRE.));
        SI_UNIT_NAME"#]],
    );
}

#[test]
fn the_next_free_id() {
    check(
        &pdm("$0"),
        expect![[r#"
            #12, part, owner of 'piston' (P-2) and ENDSEC;
            #12=
            next free id"#]],
    );
    check(
        &pdm("#$0"),
        expect![[r#"
        #12
        #12=
        next free id"#]],
    );
    check(
        &pdm("#1$0"),
        expect![[r#"
        #12
        #12=
        next free id"#]],
    );
    check(
        &pdm("#12$0"),
        expect![[r#"
        #12
        #12=
        next free id"#]],
    );
    check(
        &pdm("#12=PRODUCT('','',$,(#13));\n#$0\n"),
        expect![[r#"
        #14
        #14=
        next free id"#]],
    );
    check(&pdm("#1$02=PRODUCT('','',$,(#2));"), expect!["nothing"]);
}

#[test]
fn the_header() {
    check(
        &mark(&file("PDM_SCHEMA", ""), "'PDM$0_SCHEMA'"),
        expect![[r#"
        CONFIG_CONTROL_DESIGN, AP203_CONFIGURATION_CONTROLLED_3D_DESIGN_OF_MECHANICAL_PARTS_AND_ASSEMBLIES_MIM_LF, AP209_MULTIDISCIPLINARY_ANALYSIS_AND_DESIGN_MIM_LF, AUTOMOTIVE_DESIGN, AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF and 7 more
        FILE_SCHEMA(('CONFIG_CONTROL_DESIGN'));
        AP203 edition 1"#]],
    );
    check(
        "ISO-10303-21;\nHEADER;\nFILE_SCHEMA($0);",
        expect![[r#"
        CONFIG_CONTROL_DESIGN, AP203_CONFIGURATION_CONTROLLED_3D_DESIGN_OF_MECHANICAL_PARTS_AND_ASSEMBLIES_MIM_LF, AP209_MULTIDISCIPLINARY_ANALYSIS_AND_DESIGN_MIM_LF, AUTOMOTIVE_DESIGN, AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF and 7 more
        FILE_SCHEMA(('CONFIG_CONTROL_DESIGN'));
        AP203 edition 1"#]],
    );
    check(
        "ISO-10303-21;\nHEADER;\nFILE_N$0\nENDSEC;",
        expect![[r#"
            FILE_NAME, FILE_POPULATION and FILE_DESCRIPTION
            FILE_NAME('$1','$2',('$3'),('$4'),'$5','$6','$7');
            (name, time_stamp, author, organization, preprocessor_version, originating_system, authorization)"#]],
    );
    check(
        &mark(&file("PDM_SCHEMA", ""), "FILE_N$0AME"),
        expect![[r#"
        FILE_NAME, FILE_POPULATION and FILE_DESCRIPTION
        FILE_NAME('','',(''),(''),'','','');
        (name, time_stamp, author, organization, preprocessor_version, originating_system, authorization)"#]],
    );
    check(
        &mark(&file("PDM_SCHEMA", ""), "$0END-ISO").replace("$0", "$0\n"),
        expect![[r#"
        END-ISO-10303-21; and DATA;
        END-ISO-10303-21;"#]],
    );
    check(
        "ISO-10303-21;\n$0",
        expect![[r#"
        HEADER;
        HEADER;"#]],
    );
    check(
        "ISO-10303-21;\nHEADER;\nENDSEC;\nDA$0",
        expect![[r#"
        DATA;, ANCHOR; and REFERENCE;
        DATA;"#]],
    );
}

#[test]
fn skeletons_in_an_empty_file() {
    check(
        "$0",
        expect![[r#"
            ap242 skeleton, ap214 skeleton, ap203e2 skeleton, ap203e1 skeleton, pdm skeleton and 10 more
            ISO-10303-21;
            AP242 edition 3"#]],
    );
    check(
        "ap2$0",
        expect![[r#"
            ap242 skeleton, ap214 skeleton, ap203e2 skeleton, ap203e1 skeleton, pdm skeleton and 10 more
            ISO-10303-21;
            AP242 edition 3"#]],
    );
    check(
        "ISO$0",
        expect![[r#"
            ap242 skeleton, ap214 skeleton, ap203e2 skeleton, ap203e1 skeleton, pdm skeleton and 10 more
            ISO-10303-21;
            AP242 edition 3"#]],
    );
}

#[test]
fn directives_and_no_other_comment() {
    check(
        "/* part21: $0 */",
        expect![[r#"
            allow, allow-file, expect and schema
            /* part21: allow */
            silence a finding"#]],
    );
    check(
        "/* part21: schema=ap$0 */",
        expect![[r#"
        ap203e1, ap203e2, ap209, ap214, ap239-arm and 10 more
        /* part21: schema=ap203e1 */
        AP203 edition 1"#]],
    );
    check(
        "/* part21: allow(duplicate-id, cat$0) */",
        expect![[r#"
            syntax-error, unterminated-string, unterminated-comment, missing-parameter, invalid-number and 76 more
            /* part21: allow(duplicate-id, syntax-error) */
            error"#]],
    );
    check(&pdm("#30=PRODUCT(/* #$0 */);"), expect!["nothing"]);
}

#[test]
fn the_likeliest_entities_come_with_their_meaning() {
    let opened = Opened::new(&fragment("ap214", "#1=CLOSED_SHELL('',());\n#2=$0"));
    let items = completions(&opened.snapshot, opened.offset).items;

    let first = items[0].documentation.as_ref().unwrap();
    assert!(first.plain.starts_with("A watertight skin"));
    assert!(items[200..].iter().all(|it| it.documentation.is_none()));
}

#[test]
fn endsec_is_offered_only_while_it_is_being_typed() {
    for (typed, is_offered) in [("", true), ("e", true), ("ENDS", true), ("PROD", false)] {
        let labels = labels(&pdm(&format!("{typed}$0")));
        assert_eq!(
            labels.contains(&"ENDSEC;".to_owned()),
            is_offered,
            "{typed}"
        );
    }
}

#[test]
fn additions_are_offered_for_the_products_nearby() {
    let definitions = "#3=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#12=PRODUCT_DEFINITION_FORMATION('A',$,#11);#13=PRODUCT_DEFINITION('design',$,#12,#3);
#14=PRODUCT_DEFINITION_FORMATION('A',$,#10);#15=PRODUCT_DEFINITION('design',$,#14,#3);\n";
    let offered = |typed: &str| {
        let mut labels = labels(&pdm(&format!("{definitions}{typed}$0")));
        labels.retain(|label| label.contains(" of "));
        labels.join("\n")
    };

    expect![[r#"
        component of 'pump' (P-1, A): a new part
        document of 'pump' (P-1, A)
        owner of 'pump' (P-1, A)
        date of 'pump' (P-1, A)
        approval of 'pump' (P-1, A)"#]]
    .assert_eq(&offered(""));
    expect![[r#"
        component of 'pump' (P-1, A): a new part
        component of 'pump' (P-1, A): 'piston' (P-2, A)
        component of 'piston' (P-2, A): a new part
        component of 'piston' (P-2, A): 'pump' (P-1, A)"#]]
    .assert_eq(&offered("comp"));
    assert_eq!(offered("c"), "");
}
