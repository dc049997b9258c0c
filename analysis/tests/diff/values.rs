//! Which values are the same, and how those that differ are told.

use std::sync::Arc;

use part21_analysis::{Snapshot, diff};
use part21_test_support::{file, file_with_schemas, fragment};

use crate::report::{compare, edited, lines, step_lines};
use crate::{rules_fixture, samples};

const NONE: [&str; 0] = [];

fn is_same_value(old: &str, new: &str) -> bool {
    let [old, new] = [old, new].map(|value| file("OWN", &format!("#1=A({value});")));
    compare(&old, &new).is_same()
}

#[test]
fn spelling_is_ignored() {
    for (old, new) in [
        ("1.", "+0.100E+01"),
        ("1", "1."),
        ("0.", "-0.0E5"),
        ("0.1", "0.10000000000000001"),
        ("9007199254740993", "+09007199254740993"),
        (r"'f\X2\00FC\X0\r'", "'für'"),
        (r"'\S\|'", r"'\X\FC'"),
        ("'wrap\r\nped'", "'wrapped'"),
        (".T.", ".t."),
        ("\"0AF\"", "\"0af\""),
        ("LENGTH_MEASURE(1.)", "length_measure ( /* mm */ 1.0 )"),
    ] {
        assert!(is_same_value(old, new), "{old} {new}");
    }
}

#[test]
fn nothing_else_is() {
    for (old, new) in [
        ("1.", "1.0000000000000002"),
        ("9007199254740993", "9007199254740992"),
        ("1.E999", "2.E999"),
        ("1.E999", "-1.E999"),
        ("1.E-999", "0."),
        ("'a'", "'A'"),
        ("'a'", "'a '"),
        ("'a','b'", "'ab',''"),
        ("''", "$"),
        ("$", "*"),
        (".A.", "'A'"),
        ("(1,2)", "(2,1)"),
        ("((1),2)", "((1,2))"),
        ("1", "1,$"),
        ("B(1)", "C(1)"),
        ("B(1)", "(1)"),
        ("<a.stp>", "<A.stp>"),
    ] {
        assert!(!is_same_value(old, new), "{old} {new}");
        assert!(!is_same_value(new, old), "{new} {old}");
    }
}

#[test]
fn the_parts_of_a_complex_instance_have_no_order_but_keep_their_values() {
    let [old, reordered, shifted] =
        ["A(1)B()", "B()A(1)", "A()B(1)"].map(|it| file("OWN", &format!("#1=({it});")));

    assert_eq!(lines(&old, &reordered), NONE);
    assert_eq!(
        lines(&old, &shifted),
        ["changed (A B); parameter 1 of B: none → 1; parameter 1 of A: 1 → none"]
    );
}

#[test]
fn a_short_name_is_the_same_entity() {
    let short = step_lines("#1=CARTESIAN_POINT('',(0.,1.));", "#1=CRTPNT('',(0.,1.));");
    assert_eq!(short, NONE);
}

#[test]
fn each_data_section_has_the_sets_of_its_own_schema() {
    let text = |members: &str| {
        let data = format!(
            "#1=VERTEX('');\nENDSEC;\nDATA('b',('IFC4'));
             #2=IFCCARTESIANPOINT((0.,0.)); #3=IFCCARTESIANPOINT((1.,0.));
             #4=IFCGEOMETRICSET(({members}));"
        );
        file_with_schemas(&["AUTOMOTIVE_DESIGN", "IFC4"], &data)
            .replace("DATA;", "DATA('a',('AUTOMOTIVE_DESIGN'));")
    };
    assert_eq!(lines(&text("#2,#3"), &text("#3,#2")), NONE);
}

#[test]
fn only_the_time_stamp_of_the_header_is_ignored() {
    let old = samples::step();
    let later = edited(&old, &[("FILE_NAME('',''", "FILE_NAME('','2030-01-01'")]);
    let renamed = edited(&old, &[("FILE_NAME('',''", "FILE_NAME('b','2030-01-01'")]);

    assert_eq!(lines(&old, &later), NONE);
    assert_eq!(lines(&old, &renamed), ["changed FILE_NAME; name: '' → 'b'"]);
}

#[test]
fn a_change_has_both_places() {
    let old = samples::step();
    let new = edited(
        &old,
        &[("#32", "#320"), ("1.5,", "\n2.,"), ("DATA;", "DATA;\n")],
    );
    let diff = compare(&old, &new);

    let [change] = &diff.instances[..] else {
        panic!("{diff:?}");
    };
    assert!(old[change.old.unwrap().offset as usize..].starts_with("#32="));
    assert!(new[change.new.unwrap().offset as usize..].starts_with("#320="));
    assert_eq!(
        &new[change.attributes[0].new.as_ref().unwrap().span.range()],
        "2."
    );
    assert_eq!(
        lines(&old, &new),
        ["changed CONICAL_SURFACE in piston; radius: 1.5 → 2."]
    );
}

#[test]
fn a_long_list_is_narrowed_down() {
    let list = |points: &str| fragment("ifc4", &format!("#1=IFCCARTESIANPOINTLIST2D(({points}));"));
    let old = list("(1.,1.),(2.,2.),(3.,3.),(4.,4.)");

    for (points, expected) in [
        ("(1.,1.),(2.,2.),(3.,9.),(4.,4.)", "[3]: (3.,3.) → (3.,9.)"),
        ("(1.,1.),(3.,3.),(4.,4.)", "[2]: (2.,2.) → none"),
        (
            "(0.,0.),(1.,1.),(2.,2.),(3.,3.),(8.,8.),(4.,4.)",
            "[1]: none → (0.,0.); CoordList[5]: none → (8.,8.)",
        ),
    ] {
        let expected = format!("changed IfcCartesianPointList2D; CoordList{expected}");
        assert_eq!(lines(&old, &list(points)), [expected]);
    }
}

#[test]
fn another_entity_is_compared_by_the_names_of_its_attributes() {
    let old = "#1=FACE_BOUND('',#2,.T.); #2=EDGE_LOOP('',()); #3=FACE('',(#1));";
    let new = old.replace("FACE_BOUND('',#2,.T.", "FACE_OUTER_BOUND('',#2,.F.");

    assert_eq!(
        step_lines(old, &new),
        [
            "changed FACE_OUTER_BOUND; (entity): FACE_BOUND → FACE_OUTER_BOUND; orientation: .T. → .F."
        ]
    );
}

#[test]
fn an_unknown_schema_borrows_the_sets_of_the_other_file() {
    let data = |set: &str| format!("#1=VERTEX('a'); #2=VERTEX('b'); #3=GEOMETRIC_SET('',({set}));");
    let unknown = file("OWN", &data("#2,#1"));

    assert_eq!(
        lines(&file("AUTOMOTIVE_DESIGN", &data("#1,#2")), &unknown),
        ["changed FILE_SCHEMA; schema_identifiers: ('AUTOMOTIVE_DESIGN') → ('OWN')"]
    );

    let diff = compare(&file("OWN", &data("#1,#2")), &unknown);
    assert!(!diff.is_same());
    assert_eq!(diff.old_caveats.undeclared_instances, 3);
}

#[test]
fn sets_inside_other_aggregates_have_no_order_either() {
    let config = rules_fixture::config(["SCHEMA own;
         TYPE tags = BAG OF STRING; END_TYPE;
         TYPE note = SELECT (tags, peg); END_TYPE;
         ENTITY peg; name : STRING; END_ENTITY;
         ENTITY rack; rows : LIST OF SET OF peg; END_ENTITY;
         ENTITY net; pairs : SET OF LIST OF peg; END_ENTITY;
         ENTITY label; text : note; END_ENTITY;
         END_SCHEMA;"]);
    let is_same = |old: &str, new: &str| {
        let [old, new] = [old, new].map(|it| {
            let data = format!("#1=PEG('a');#2=PEG('b');#3=PEG('c');#4=PEG('d');#5={it};");
            Snapshot::of(&file("OWN", &data), Arc::clone(&config))
        });
        diff::compare(&old, &new).is_same()
    };

    assert!(is_same("RACK(((#1,#2),(#3)))", "RACK(((#2,#1),(#3)))"));
    assert!(!is_same(
        "RACK(((#1,#2),(#3,#4)))",
        "RACK(((#3,#4),(#1,#2)))"
    ));
    assert!(is_same("NET(((#1,#2),(#3,#4)))", "NET(((#3,#4),(#1,#2)))"));
    assert!(!is_same("NET(((#1,#2),(#3,#4)))", "NET(((#1,#4),(#3,#2)))"));
    assert!(is_same(
        "LABEL(TAGS(('x','y','x')))",
        "LABEL(TAGS(('y','x','x')))"
    ));
    assert!(!is_same(
        "LABEL(TAGS(('x','y','x')))",
        "LABEL(TAGS(('y','x','y')))"
    ));
}

#[test]
fn anchors_and_references_are_compared_without_their_ids() {
    let text = |a: u32, b: u32, uri: &str| {
        let sections = format!(
            "ANCHOR;<tip>=#{a};ENDSEC;\nREFERENCE;#{b}=<{uri}>;@{a}=<b.stp#size>;ENDSEC;\nDATA;"
        );
        file("OWN", &format!("#{a}=A(#{b},@{a});")).replace("DATA;", &sections)
    };

    assert_eq!(lines(&text(1, 2, "a.stp"), &text(7, 1, "a.stp")), NONE);
    assert_eq!(
        lines(&text(1, 2, "a.stp"), &text(7, 1, "c.stp")),
        ["changed external reference; parameter 1: <a.stp> → <c.stp>"]
    );
}

#[test]
fn it_counts_which_data_section_an_instance_is_in() {
    let text = |first: &str, second: &str| {
        let data = format!("{first}\nENDSEC;\nDATA('b',('OWN'));\n{second}");
        file("OWN", &data).replace("DATA;", "DATA('a',('OWN'));")
    };
    let old = text("#1=A(1); #2=A(2);", "#3=A(3);");

    assert_eq!(lines(&old, &text("#3=A(2); #2=A(1);", "#1=A(3);")), NONE);
    assert_eq!(
        lines(&old, &text("#1=A(1);", "#2=A(2); #3=A(3);")),
        ["changed A; (section): DATA('a',('OWN')); → DATA('b',('OWN'));"]
    );
}
