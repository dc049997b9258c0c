//! What is offered while an instance is being written: snippets, and fixes for values that are left
//! out.

use expect_test::{Expect, expect};
use part21_analysis::edits::{Reading, fix_all_like, waivers};
use part21_analysis::ide::{Completion, completions};
use part21_analysis::{Code, Family};
use part21_syntax::Edit;
use part21_test_support::Fixture;

use crate::fixture::*;

fn items(marked: &str) -> Vec<Completion> {
    let fixture = Fixture::parse(marked);
    completions(&open(&fixture.text), fixture.offset()).items
}

/// The text that an editor inserts for a snippet.
fn accepted(snippet: &str) -> String {
    let mut pieces = snippet
        .replace(r"\$", "\0")
        .split('$')
        .map(str::to_owned)
        .collect::<Vec<_>>();
    for piece in &mut pieces[1..] {
        let (stop, rest) = match piece.strip_prefix('{') {
            Some(open) => open.split_once('}').unwrap(),
            None => ("", piece.trim_start_matches(|it: char| it.is_ascii_digit())),
        };
        let default = stop.split([':', '|', ',']).nth(1).unwrap_or("");
        *piece = format!("{default}{rest}");
    }
    pieces.concat().replace('\0', "$")
}

#[test]
fn each_placeholder_is_a_value_of_its_type() {
    let data = "#1=PRODUCT_DEFINITION('a',$,#7,#7);\n#2=PRODUCT_DEFINITION('b',$,#7,#7);\n#3=";
    let snippet = |name: &str| {
        let item = items(&fragment("ap214", &format!("{data}{name}$0"))).remove(0);
        item.snippet.unwrap() + "\n"
    };
    let names = [
        "NEXT_ASSEMBLY_USAGE_OCCURRENCE",
        "SI_UNIT",
        "DIRECTION",
        "EDGE_CURVE",
        "prpc",
        "MEASURE_WITH_UNIT",
    ];
    expect![[r#"
        NEXT_ASSEMBLY_USAGE_OCCURRENCE('$1','$2',${3:\$},${4:#2},${5:#1},${6:\$});
        SI_UNIT(*,${1:\$},${2|.METRE.,.GRAM.,.SECOND.,.AMPERE.,.KELVIN.,.MOLE.,.CANDELA.,.RADIAN.,.STERADIAN.,.HERTZ.,.NEWTON.,.PASCAL.,.JOULE.,.WATT.,.COULOMB.,.VOLT.,.FARAD.,.OHM.,.SIEMENS.,.WEBER.,.TESLA.,.HENRY.,.DEGREE_CELSIUS.,.LUMEN.,.LUX.,.BECQUEREL.,.GRAY.,.SIEVERT.|});
        DIRECTION('$1',(${2:0.},${3:0.},${4:1.}));
        EDGE_CURVE('$1',${2:#10},${3:#11},${4:#12},${5|.T.,.F.|});
        PRODUCT_RELATED_PRODUCT_CATEGORY('$1',${2:\$},(${3:#10}));
        MEASURE_WITH_UNIT(LENGTH_MEASURE(${1:0.}),${2:#10});
    "#]].assert_eq(&names.map(snippet).concat());
}

#[test]
fn no_snippet_is_ill_formed_or_has_a_value_of_the_wrong_type() {
    for schema in ["ap214", "ap239-arm", "ifc4"] {
        let start = fragment(schema, "#100000=");
        let snippets = items(&format!("{}$0", start.trim_end()));
        assert!(snippets.len() > 300);

        let mut data = String::new();
        for (item, id) in snippets.iter().zip(200_000..) {
            data += &format!("#{id}={}\n", accepted(item.snippet.as_ref().unwrap()));
        }
        let is_wrong = |code: Code| {
            code.family() == Family::Syntax
                || matches!(
                    code,
                    Code::AttributeCount
                        | Code::AttributeType
                        | Code::EnumValue
                        | Code::MissingValue
                        | Code::DerivedValue
                        | Code::ReferenceType
                        | Code::StringWidth
                )
        };
        let mut found = findings(&open(&fragment(schema, &data)));
        found.retain(|finding| is_wrong(finding.code));
        assert_none(&found.into_iter().map(|it| it.message).collect::<Vec<_>>());
    }
}

#[test]
fn snippets_have_no_carriage_return() {
    for text in [
        "\r\n$0",
        &STEP
            .replace("/* geometry */", "part$0")
            .replace('\n', "\r\n"),
    ] {
        let snippet = items(text).remove(0).snippet.unwrap();
        assert!(snippet.contains('\n') && !snippet.contains('\r'));
    }
}

#[test]
fn what_is_offered_matches_what_is_typed_so_that_editors_keep_it_and_its_order() {
    let on_unset = items(&STEP.replace("#7,$)", "#7,$$0)"));
    assert_eq!(on_unset[0].label, "#7");
    assert_eq!(on_unset[0].filter.as_deref(), Some("$ #7"));

    let by_initials = items(&STEP.replace("/* geometry */", "prpc$0"));
    assert_eq!(by_initials[0].label, "PRODUCT_RELATED_PRODUCT_CATEGORY");
    let mut entities = by_initials.iter().filter(|item| item.snippet.is_some());
    assert!(entities.all(|item| item.filter.as_ref().unwrap().starts_with("prpc ")));
}

/// The message and the fixes of each syntax error, where a piece of the sample is replaced.
fn check_slips(slips: &[(&str, &str)], expected: Expect) {
    let mut shown = String::new();
    for (right, wrong) in slips {
        let snapshot = open(&STEP.replacen(right, wrong, 1));
        for finding in findings(&snapshot) {
            if finding.code.family() == Family::Syntax {
                let titles: Vec<String> = repairs(&snapshot, &finding)
                    .into_iter()
                    .map(|it| it.title)
                    .collect();
                shown += &format!("{} {titles:?}\n", finding.message);
            }
        }
    }
    expected.assert_eq(&shown);
}

#[test]
fn unset_is_offered_only_where_it_is_allowed() {
    check_slips(
        &[
            ("'origin'", ""),
            ("'origin'", "NULL"),
            ("#7,$)", "#7,)"),
            ("#7,$)", "#7,null)"),
            ("#7,$)", "#7,$,)"),
            ("'',#6,", "'',,"),
            ("0.,1.5,", "0.,,"),
            ("NAMED_UNIT(*)", "NAMED_UNIT(NIL)"),
            ("('me'),(''),", "('me'),,"),
        ],
        expect![[r#"
            a parameter is missing: CARTESIAN_POINT.name needs a string, if only `''` ["Fill in ''"]
            `NULL` is no value: CARTESIAN_POINT.name needs a string, if only `''` ["Fill in ''"]
            a parameter is missing: AXIS2_PLACEMENT_3D.ref_direction takes a reference to a DIRECTION, or `$` for none ["Fill in $"]
            `null` is no value: AXIS2_PLACEMENT_3D.ref_direction takes a reference to a DIRECTION, or `$` for none ["Fill in $"]
            there is no parameter here; remove the comma ["Remove the extra comma"]
            a parameter is missing: AXIS2_PLACEMENT_3D.location needs a reference to a CARTESIAN_POINT ["Fill in #6"]
            an element is missing here; write it, or remove the comma ["Remove the extra comma"]
            `NIL` is no value: NAMED_UNIT.dimensions is derived, so its place takes `*` ["Fill in *"]
            a parameter is missing: FILE_NAME.organization needs a LIST [1:?] OF STRING(256) ["Fill in ('')"]
        "#]],
    );
}

#[test]
fn an_attributes_name_is_never_written_as_its_value() {
    check_slips(
        &[
            ("'origin'", "name"),
            ("'',#6,", "'',location,"),
            (".METRE.", "name"),
            ("'',#6,", "'',here,"),
        ],
        expect![[r#"
            `name` is the attribute's name, not a value: CARTESIAN_POINT.name needs a string, if only `''` ["Fill in ''"]
            `location` is the attribute's name, not a value: AXIS2_PLACEMENT_3D.location needs a reference to a CARTESIAN_POINT ["Fill in #6"]
            `name` is the attribute's name, not a value: SI_UNIT.name needs a SI_UNIT_NAME ["Fill in .METRE."]
            `here` is no value: AXIS2_PLACEMENT_3D.location needs a reference to a CARTESIAN_POINT ["Fill in #6"]
        "#]],
    );
}

#[test]
fn a_half_typed_line_is_told_what_its_section_takes() {
    check_slips(
        &[
            ("ENDSEC;\nDATA;", "FILE_POP\nENDSEC;\nDATA;"),
            ("HEADER;", "HEAD\nHEADER;"),
            ("DATA;", "DAT\nDATA;"),
            ("/* geometry */", "PROD"),
        ],
        expect![[r#"
            expected a header line such as FILE_NAME(...); or `ENDSEC;`, found `FILE_POP` []
            expected `HEADER;`, found `HEAD` []
            expected a keyword such as `DATA;` or `END-ISO-10303-21;`, found `DAT` []
            expected an instance such as #1=NAME(...); or a section keyword, found `PROD` []
        "#]],
    );
}

/// Fixes all findings like the first, and returns the findings that are left.
fn fix_all(text: &str) -> (String, String) {
    let snapshot = open(text);
    let action = fix_all_like(&snapshot, &findings(&snapshot)[0], &Reading::Certain).unwrap();
    let after = apply(&snapshot, &action.edits);
    (show(&snapshot, &action), labels(&after))
}

#[test]
fn fixes_that_build_on_each_other_are_all_made() {
    let (change, left) = fix_all(&graph("pdm", "1; 2; 3"));
    expect![[r#"
        Fix all 3 category-missing findings like this
          + #10=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#1,#2,#3));
    "#]]
    .assert_eq(&change);
    assert_eq!(left, "");

    let (change, left) = fix_all(&fragment(
        "ap214",
        "#1=VERTEX_POINT('',#5);\n#2=VECTOR('',#6,1.);\n#3=VERTEX_POINT('',#5);",
    ));
    expect![[r#"
        Fix all 3 undefined-reference findings like this
          + #5=CARTESIAN_POINT('',(0.,0.,0.));
          + #6=DIRECTION('',(0.,0.,1.));
    "#]]
    .assert_eq(&change);
    assert_eq!(left, "");

    let (change, left) = fix_all(&fragment(
        "ap214",
        "#1=VERTEX_POINT('',$);\n#2=VECTOR($,$,1.);",
    ));
    expect![[r#"
        Fix all 3 missing-value findings like this
          - #1=VERTEX_POINT('',$);
          - #2=VECTOR($,$,1.);
          + #1=VERTEX_POINT('',#10);
          + #10=CARTESIAN_POINT('',(0.,0.,0.));
          + #2=VECTOR('',#11,1.);
          + #11=DIRECTION('',(0.,0.,1.));
    "#]]
    .assert_eq(&change);
    assert_eq!(left, "");
}

#[test]
fn a_kind_of_finding_can_be_allowed_in_the_whole_file() {
    let slips = STEP.replace("0.,", "0,").replace("'origin'", "$");
    let data = slips
        .split_once("DATA;\n")
        .unwrap()
        .1
        .split_once("ENDSEC")
        .unwrap()
        .0;
    for text in [slips.clone(), format!("/* part21: schema=ap214 */\n{data}")] {
        let snapshot = open(&text);
        let last = findings(&snapshot).pop().unwrap();
        let action = waivers(&snapshot, &last).pop().unwrap();

        assert_eq!(action.title, "Allow integer-for-real in this file");
        assert_eq!(labels(&apply(&snapshot, &action.edits)), "missing-value#6");
        assert_eq!(
            Edit::apply_all(&text, &action.edits).lines().next(),
            text.lines().next()
        );
    }
}
