use expect_test::{Expect, expect};
use part21_analysis::ide::{inlay_hints, signature};
use part21_syntax::{Edit, Span};
use part21_test_support::{file, fragment, mark};

use crate::fixture::Opened;

/// Shows the signature with marks around the active parameter.
fn check(text: &str, expected: Expect) {
    let opened = Opened::new(text);
    let Some(mut help) = signature(&opened.snapshot, opened.offset) else {
        return expected.assert_eq("nothing");
    };
    if let Some(active) = help.parameters.get(help.active) {
        help.label.insert(active.end, '»');
        help.label.insert(active.start, '«');
    }
    expected.assert_eq(&help.label);
}

/// Shows the text with its inlay hints from the cursor on.
fn check_inlays(text: &str, expected: Expect) {
    let opened = Opened::new(text);
    let hints = inlay_hints(
        &opened.snapshot,
        Span::new(opened.offset, opened.whole().end),
    )
    .into_iter();
    let edits: Vec<Edit> = hints
        .map(|hint| Edit::insert(hint.offset, format!("«{}»", hint.attribute)))
        .collect();
    expected.assert_eq(&Edit::apply_all(&opened.slice(opened.whole()), &edits));
}

#[test]
fn the_active_parameter_follows_the_records_own_commas() {
    check(
        &fragment("ap214", "#1=CARTESIAN_POINT('a,$0b',(0.));"),
        expect!["CARTESIAN_POINT(«name: LABEL», coordinates: LIST [1:3] OF LENGTH_MEASURE)"],
    );
    check(
        &fragment("ap214", "#1=CARTESIAN_POINT('',(0.,1.,$0));"),
        expect!["CARTESIAN_POINT(name: LABEL, «coordinates: LIST [1:3] OF LENGTH_MEASURE»)"],
    );
    check(
        &fragment("ap214", "#1=CARTESIAN_POINT('',(0.),$0);"),
        expect!["CARTESIAN_POINT(name: LABEL, coordinates: LIST [1:3] OF LENGTH_MEASURE)"],
    );
    check(
        &fragment("ap214", "#1=CARTESIAN_POINT('',(0.))$0;"),
        expect!["nothing"],
    );
}

#[test]
fn signatures_of_half_typed_instances() {
    check(
        &fragment("ap214", "#1=SI_UNIT($0"),
        expect![
            "SI_UNIT(«dimensions: * (derived)», prefix: OPTIONAL SI_PREFIX, name: SI_UNIT_NAME)"
        ],
    );
    check(
        &fragment("ap214", "#1=SI_UNIT(*,\n  $0\n#2=A();"),
        expect![
            "SI_UNIT(dimensions: * (derived), «prefix: OPTIONAL SI_PREFIX», name: SI_UNIT_NAME)"
        ],
    );
    check(
        &fragment("ap214", "#1=PRODUCT('a','b$0"),
        expect![
            "PRODUCT(id: IDENTIFIER, «name: LABEL», description: OPTIONAL TEXT, frame_of_reference: SET [1:?] OF PRODUCT_CONTEXT)"
        ],
    );
    check(
        &fragment("ap214", "DIRECTION('',$0)"),
        expect!["DIRECTION(name: LABEL, «direction_ratios: LIST [2:3] OF REAL»)"],
    );
}

#[test]
fn signatures_in_a_complex_instance_the_header_and_with_no_schema() {
    check(
        &fragment("ap214", "#1=(NAMED_UNIT(*)SI_UNIT($,$0));"),
        expect!["SI_UNIT(prefix: OPTIONAL SI_PREFIX, «name: SI_UNIT_NAME»)"],
    );
    check(
        &mark(&file("PDM_SCHEMA", ""), "'2;$01'"),
        expect![
            "FILE_DESCRIPTION(description: LIST [1:?] OF STRING(256), «implementation_level: STRING(256)»)"
        ],
    );
    check("#1=A($0);", expect!["nothing"]);
}

#[test]
fn inlay_hints_name_each_parameter_in_range() {
    let data = "#1=DIRECTION('',$0(1.));\n#2=(NAMED_UNIT(*)SI_UNIT(,.METRE.,1));\n#3=NO_SUCH(1);\n#4=PRODUCT('a','b";
    check_inlays(
        &fragment("ap214", data),
        expect![[r#"
            /* part21: schema=ap214 */
            #1=DIRECTION('',«direction_ratios»(1.));
            #2=(NAMED_UNIT(*)SI_UNIT(«prefix»,«name».METRE.,1));
            #3=NO_SUCH(1);
            #4=PRODUCT(«id»'a',«name»'b"#]],
    );
    check_inlays(
        "FILE_SCHEMA(('X'));\n#1=PRODUCT_CATEGORY('part',$);#2=A(1);",
        expect![[r#"
            FILE_SCHEMA(«schema_identifiers»('X'));
            #1=PRODUCT_CATEGORY(«name»'part',$);#2=A(1);"#]],
    );
}

#[test]
fn inlay_hints_reach_the_end_of_a_long_file() {
    let lines = (1..9000).map(|id| format!("#{id}=DIRECTION('NONE',(1.,0.));\n"));
    let opened = Opened::new(&fragment("ap214", &lines.collect::<String>()));
    let hints = inlay_hints(&opened.snapshot, opened.whole());

    assert_eq!(hints.len(), 8999);
    assert!(
        hints
            .iter()
            .all(|hint| hint.attribute == "direction_ratios")
    );
}
