//! What a file uses against its implementation level, and the values of its header.

use expect_test::expect;
use part21_analysis::{Code, Config, Severity};
use part21_test_support::file;

use crate::{check, check_with, findings, with_schema};

const SCHEMA: &str = "SCHEMA s; CONSTANT inch : REAL := 25.4; END_CONSTANT;
    ENTITY size; v : REAL; END_ENTITY; END_SCHEMA;";

const LEVELS: [&str; 5] = ["2;1", "3;1", "4;1", "4;2", "4;3"];

#[test]
fn each_feature_is_reported_below_its_level_and_not_from_there_on() {
    let features = [
        ("2;1", "DATA;", "DATA;"),
        ("3;1", "DATA;", "DATA('a',('S'));"),
        ("3;1", "ENDSEC;", "SECTION_LANGUAGE($,'ger');ENDSEC;"),
        ("3;1", "ENDSEC;", "SECTION_CONTEXT($,('a'));ENDSEC;"),
        (
            "3;1",
            "ENDSEC;",
            "FILE_POPULATION('S','SECTION_BOUNDARY',$);ENDSEC;",
        ),
        (
            "4;1",
            "ENDSEC;",
            "SCHEMA_POPULATION((('a.stp',$,$)));ENDSEC;",
        ),
        ("4;1", "DATA;", "ANCHOR;<a>=#1;ENDSEC;DATA;"),
        (
            "4;1",
            "END-ISO-10303-21;",
            "END-ISO-10303-21;SIGNATURE YQ== ENDSEC;",
        ),
        ("4;1", "DATA;\n#1=SIZE(1.);\nENDSEC;", ""),
        ("4;2", "DATA;", "REFERENCE;#2=<b.stp#a>;ENDSEC;DATA;"),
        ("4;3", "DATA;", "REFERENCE;@2=<b.stp#a>;ENDSEC;DATA;"),
        ("4;3", "1.", "@INCH"),
    ];

    for (needed, old, new) in features {
        for level in LEVELS {
            let text = file("S", "#1=SIZE(1.);").replacen(old, new, 1);
            let found = findings(&text.replace("2;1", level), with_schema(SCHEMA));

            assert!(
                found.iter().all(|it| it.code == Code::ImplementationLevel),
                "{found:?}"
            );
            assert_eq!(found.is_empty(), level >= needed, "{new} at {level}");
        }
    }
}

#[test]
fn constants_are_one_finding_and_a_slip_is_none_of_them() {
    let text = file("S", "#1=SIZE(@INCH);\n#2=SIZE(@INCH);\n#3=SIZE(@I0);");
    check_with(
        with_schema(SCHEMA),
        &text,
        expect![[r#"
            8 `@INCH` warning implementation-level: a named constant needs implementation level '4;3', but FILE_DESCRIPTION has '2;1' (and 1 more like it)
            10 `@I0` error undefined-reference: @I0 is not defined: an id has digits only, and named constants need implementation level '4;3'
        "#]],
    );
}

#[test]
fn what_silenced_a_constant_as_an_undefined_reference_still_does() {
    for directive in ["allow", "expect", "allow-file"] {
        let data = format!("/* part21: {directive}(undefined-reference) */ #1=SIZE(@INCH);");
        assert_eq!(findings(&file("S", &data), with_schema(SCHEMA)), []);
    }

    let severities = |settings: &[(&str, Severity)]| -> Vec<Severity> {
        let mut config = with_schema(SCHEMA);
        let levels = settings
            .iter()
            .map(|&(code, level)| (code.to_owned(), level));
        config.settings.severity.extend(levels);
        let found = findings(&file("S", "#1=SIZE(@INCH);"), config);
        found.iter().map(|finding| finding.severity).collect()
    };
    let off = ("undefined-reference", Severity::Off);
    assert_eq!(severities(&[off]), []);
    assert_eq!(
        severities(&[off, ("implementation-level", Severity::Info)]),
        [Severity::Info]
    );
}

#[test]
fn an_ill_formed_level_is_a_hint_and_forbids_nothing() {
    let text = file("PDM_SCHEMA", "").replace("DATA;", "ANCHOR;ENDSEC;DATA;");
    check(
        &text.replace("2;1", "2.1"),
        expect![[r#"
        3 `'2.1'` hint header-value: '2.1' is no implementation level; most files have '2;1', and the others are '3;1', '4;1', '4;2' and '4;3'
    "#]],
    );

    for level in ["1", "2", "2;2", "2; 1", " "] {
        let text = file("PDM_SCHEMA", "").replace("2;1", level);
        assert_eq!(findings(&text, Config::default()), [], "{level}");
    }
}

#[test]
fn a_time_stamp_is_judged_only_in_its_place() {
    let stamped = |name: &str| file("PDM_SCHEMA", "").replace("FILE_NAME('','',", name);
    check(
        &stamped("FILE_NAME('','2024-13-45T99:00:00',"),
        expect![[r#"
            4 `'2024-13-45T99:00:00'` hint header-value: the time stamp '2024-13-45T99:00:00' is no real date and time: there is no month 13
        "#]],
    );
    check(
        &stamped("FILE_NAME('','Mon Jan 1',"),
        expect![[r#"
        4 `'Mon Jan 1'` hint header-value: the time stamp 'Mon Jan 1' is not a date and time of the form '2024-01-31T13:45:00'
    "#]],
    );
    check(
        &stamped("FILE_NAME('','a','',"),
        expect![[r#"
        4 `''` error attribute-count: FILE_NAME takes 7 parameters (name, time_stamp, author, organization, preprocessor_version, originating_system and authorization), but has 8
    "#]],
    );
}

#[test]
fn print_directives_are_legal_but_among_anchors_and_references() {
    let sections =
        r#"\N\ANCHOR;\F\<a>=\N\"0\N\F";\N\ENDSEC;\N\REFERENCE;#2=\F\<b>;ENDSEC;\N\DATA;\F\"#;
    let text = file("PDM_SCHEMA", r"#1=ORGANIZATION($,\N\'o',$);").replace("2;1", "4;2");
    check(
        &text.replace("DATA;", sections),
        expect![[r#"
            7 `\F\` error syntax-error: the ANCHOR and REFERENCE sections take no print directive (`\N\`, `\F\`)
            7 `\N\` error syntax-error: the ANCHOR and REFERENCE sections take no print directive (`\N\`, `\F\`)
            7 `"0\N\F"` error syntax-error: the ANCHOR and REFERENCE sections take no print directive (`\N\`, `\F\`)
            7 `\N\` error syntax-error: the ANCHOR and REFERENCE sections take no print directive (`\N\`, `\F\`)
            7 `\F\` error syntax-error: the ANCHOR and REFERENCE sections take no print directive (`\N\`, `\F\`)
        "#]],
    );
}
