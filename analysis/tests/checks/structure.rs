use expect_test::expect;
use part21_test_support::{file, fragment};

use crate::{check, findings, render};

fn whole() -> String {
    file(
        "AUTOMOTIVE_DESIGN",
        "#1=CARTESIAN_POINT('',(0.));\n#2=VERTEX_POINT('',#1);",
    )
}

/// What each change to a right file gives.
fn each(changes: impl Iterator<Item = (String, String)>) -> String {
    let describe = |(title, text): (String, String)| {
        format!(
            "{title}\n  {}",
            render(&text, &findings(&text, Default::default()))
        )
    };
    changes
        .map(|change| describe(change).trim_end().to_owned() + "\n")
        .collect()
}

#[test]
fn each_missing_line_is_one_finding() {
    let whole = whole();
    let lines: Vec<&str> = whole.lines().collect();
    let without = |index: usize| {
        (
            format!("without {}", lines[index]),
            [&lines[..index], &lines[index + 1..]].concat().join("\n"),
        )
    };
    expect![[r#"
        without ISO-10303-21;
          1 `HEADER` error missing-header: the file does not start with `ISO-10303-21;`
        without HEADER;
          2 `FILE_DESCRIPTION` error missing-header: expected `HEADER;` to open the section before this
        without FILE_DESCRIPTION((''),'2;1');
          2 `HEADER` error missing-header: the header lacks FILE_DESCRIPTION
        without FILE_NAME('','',(''),(''),'','','');
          2 `HEADER` error missing-header: the header lacks FILE_NAME
        without FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));
          2 `HEADER` error missing-header: the header lacks FILE_SCHEMA
        without ENDSEC;
          6 `DATA` error syntax-error: expected `ENDSEC;` to close the HEADER section before this
        without DATA;
          7 `#1` error syntax-error: expected `DATA;` to open the section before this
        without #1=CARTESIAN_POINT('',(0.));
          8 `#1` error undefined-reference: #1 is not defined
        without ENDSEC;
          10 `END-ISO-10303-21` error syntax-error: expected `ENDSEC;` to close the DATA section before this
        without END-ISO-10303-21;
          10 `;` error missing-header: the file stops without `END-ISO-10303-21;`
    "#]]
    .assert_eq(&each((0..lines.len()).filter(|&index| index != 8).map(without)));
}

#[test]
fn each_missing_punctuation_mark_is_one_finding() {
    let whole = whole();
    for (at, mark) in whole
        .match_indices([';', '(', ')', '\'', '='])
        .filter(|&(at, _)| !whole[..at].ends_with("'2"))
    {
        let text = format!("{}{}", &whole[..at], &whole[at + 1..]);
        let found = findings(&text, Default::default());
        assert_eq!(
            found.len(),
            1,
            "without the {mark} at {at}:\n{text}\n{}",
            render(&text, &found)
        );
        let line = |offset: usize| text[..offset].matches('\n').count();
        assert_eq!(line(found[0].span.start as usize), line(at), "{text}");
    }
}

#[test]
fn misplaced_and_misspelt_statements() {
    let changes = [
        ("ENDSEC;\nEND", "ENDSCE;\nEND"),
        ("FILE_SCHEMA", "FILE_SHEMA"),
        (
            "FILE_SCHEMA",
            "FILE_INFO(1);\n!MINE(1);\nSECTION_LANGUAGE($,'en');\nFILE_SCHEMA",
        ),
        ("#2=", ""),
        ("#2=", "FILE_NAME('','',(''),(''),'','','');\n#2="),
        ("#2=", "ENDSEC;\nDATA('more',('AUTOMOTIVE_DESIGN'));\n#2="),
        (
            "END-ISO-10303-21;",
            "END-ISO-10303-21;\n#3=VERTEX_POINT('',#1);\n#4=VERTEX_POINT('',#1);",
        ),
        ("END-ISO-10303-21;", "ANCHOR;\nENDSEC;\nEND-ISO-10303-21;"),
        ("ENDSEC;\nEND-ISO-10303-21;", ""),
        (
            "END-ISO-10303-21;",
            "#3=VERTEX_POINT('',#1);\nEND-ISO-10303-21;",
        ),
        ("_DESIGN'));", ""),
        (
            "ISO-10303-21;\nHEADER",
            "/* first */\nISO-10303-21;\nHEADER",
        ),
    ];
    expect![[r##"
        "ENDSEC;\nEND" as "ENDSCE;\nEND"
          10 `ENDSCE` error syntax-error: expected an instance such as #1=NAME(...); or a section keyword, found `ENDSCE`
        "FILE_SCHEMA" as "FILE_SHEMA"
          5 `FILE_SHEMA` error unknown-entity: FILE_SHEMA is not a header entity; did you mean FILE_SCHEMA?
        "FILE_SCHEMA" as "FILE_INFO(1);\n!MINE(1);\nSECTION_LANGUAGE($,'en');\nFILE_SCHEMA"
          5 `FILE_INFO` error unknown-entity: FILE_INFO is not a header entity; the name of a user-defined one starts with `!`
        7 `SECTION_LANGUAGE` warning implementation-level: SECTION_LANGUAGE needs implementation level '3;1', but FILE_DESCRIPTION has '2;1'
        "#2=" as ""
          9 `VERTEX_POINT` error syntax-error: an instance starts with its id, as in #1=VERTEX_POINT(...);
        "#2=" as "FILE_NAME('','',(''),(''),'','','');\n#2="
          9 `FILE_NAME` error syntax-error: FILE_NAME belongs in the HEADER section
        "#2=" as "ENDSEC;\nDATA('more',('AUTOMOTIVE_DESIGN'));\n#2="
          7 `DATA` warning data-section: of several DATA sections, each needs a name and a schema, as in DATA('name',('SCHEMA'));
        10 `DATA` warning implementation-level: a DATA section with a name needs implementation level '3;1', but FILE_DESCRIPTION has '2;1'
        "END-ISO-10303-21;" as "END-ISO-10303-21;\n#3=VERTEX_POINT('',#1);\n#4=VERTEX_POINT('',#1);"
          12 `#3` error syntax-error: only signatures may follow `END-ISO-10303-21;`
        "END-ISO-10303-21;" as "ANCHOR;\nENDSEC;\nEND-ISO-10303-21;"
          11 `ANCHOR` error syntax-error: sections come in the order HEADER, ANCHOR, REFERENCE, DATA, and only DATA may repeat
        "ENDSEC;\nEND-ISO-10303-21;" as ""
          9 `;` error missing-header: the file stops without `ENDSEC;` and `END-ISO-10303-21;`; it may be cut short
        "END-ISO-10303-21;" as "#3=VERTEX_POINT('',#1);\nEND-ISO-10303-21;"
          11 `#3` error syntax-error: expected `DATA;` to open the section before this
        "_DESIGN'));" as ""
          5 `'AUTOMOTIVE` error unterminated-string: this string lacks its closing apostrophe
        "ISO-10303-21;\nHEADER" as "/* first */\nISO-10303-21;\nHEADER"
    "##]].assert_eq(&each(
        changes.into_iter().map(|(old, new)| (format!("{old:?} as {new:?}"), whole().replace(old, new))),
    ));
}

#[test]
fn a_fragment_is_one_finding_unless_it_is_marked() {
    check(
        "#1=ANYTHING();\n#2=ELSE(#1);",
        expect![[r#"
        1 `#1` error missing-header: the file has no `ISO-10303-21;` wrapper and no header; for a deliberate fragment, start with /* part21: schema=NAME */
    "#]],
    );
    check(
        &fragment("ap214", "DATA;\n#1=CARTESIAN_POINT('',(0.));"),
        expect![""],
    );
}

#[test]
fn a_file_in_lower_case_is_one_warning() {
    check(
        &whole().to_lowercase(),
        expect![[r#"
        1 `iso-10303-21` warning letter-case: `iso-10303-21` has lower-case letters; Part 21 writes names in upper case (and 10 more like it)
    "#]],
    );
}

#[test]
fn raw_text_is_legal_from_edition_3_on() {
    let text = whole().replace("POINT('',(", "POINT('é',(");
    check(
        &text,
        expect![[r#"
        8 `'é'` warning non-ascii: this string has raw non-ASCII text (`é`), which needs implementation level '4;1'; before that it is written with `\X2\`
    "#]],
    );
    check(&text.replace("2;1", "4;1"), expect![""]);
}
