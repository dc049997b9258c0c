//! Files that cannot be read in full are never the same while their unreadable text differs.

use part21_test_support::{check_property, file, random};

use crate::report::{compare, edited, lines, step_lines};
use crate::samples;

#[test]
fn a_broken_statement_is_compared_as_text() {
    let old = "#1=DIRECTION('',(1.,0.)); #2=VECTOR('' #1 ?,1.);";

    let renumbered = edited(old, &[("#1", "#8"), ("#2", "#9")]);
    assert!(step_lines(old, &renumbered).is_empty());
    assert_eq!(
        step_lines(old, &old.replace('?', "%")),
        ["changed VECTOR; (text): #2=VECTOR('' #1 ?,1.); → #2=VECTOR('' #1 %,1.);"]
    );
    assert_eq!(
        step_lines(old, &old.replace(" #1 ?", ",#1")),
        ["changed VECTOR; (text): #2=VECTOR('' #1 ?,1.); → #2=VECTOR('',#1,1.);"]
    );
}

#[test]
fn no_unreadable_text_is_passed_over() {
    for (old, new) in [
        ("#1=A(1); some words", "#1=A(1); other words"),
        ("#1=A(1); /* open #2=B(1);", "#1=A(1); /* open #2=B(2);"),
        ("#1=A(1, /* open 2);", "#1=A(1, /* open 3);"),
        ("#1=A('open 1);", "#1=A('open 2);"),
        ("#1=A(1)\n#2=B();", "#1=A(1);\n#2=B();"),
        ("#1=A(1);;", "#1=A(1);"),
        ("1=A(1);", "#1=A(1);"),
        ("#1=A(2e-06);", "#1=A(3e-06);"),
        ("#1=A(1,,2);", "#1=A(1,$,2);"),
        ("#1=A(#8);", "#1=A(#9);"),
        ("#1=A(@8);", "#1=A(@9);"),
        ("#1=A(#2); #2=B();", "#1=A(#3); #2=B();"),
        ("#1=A(); #1=B();", "#1=A(); #2=B();"),
        ("#1=A(); #1=B(1);", "#1=A(); #1=B(2);"),
        ("#99999999999999999999=A();", "#99999999999999999998=A();"),
        (
            "#1=&SCOPE #2=B(); ENDSCOPE A(1);",
            "#1=&SCOPE ENDSCOPE A(1); #2=B();",
        ),
        (
            "#1=&SCOPE #2=B(); ENDSCOPE A(1);",
            "#1=&SCOPE #2=B(); ENDSCOPE A(2);",
        ),
    ] {
        let [old, new] = [old, new].map(|data| file("OWN", data));
        assert!(compare(&old, &old).is_same(), "{old}");
        assert!(!compare(&old, &new).is_same(), "{old}\n{new}");
        assert!(!compare(&new, &old).is_same(), "{new}\n{old}");
    }
}

#[test]
fn a_lost_end_is_a_difference() {
    let whole = samples::step();
    let cut = edited(&whole, &[("END-ISO-10303-21;", "")]);
    assert_eq!(lines(&whole, &cut), ["removed END-ISO-10303-21"]);
}

#[test]
fn the_caveats_are_counted() {
    let text = file("IFC4", "#1=IFCNOTHING(#7,#7); #2=IFCDIRECTION((1. 2.));");
    let caveats = compare(&text, &text).new_caveats;

    assert_eq!(caveats.undeclared_instances, 1);
    assert_eq!(caveats.undefined_references, 2);
    assert_eq!(caveats.unreadable_statements, 1);
}

#[test]
fn any_damaged_text_equals_itself_and_differs_from_another_both_ways_or_neither() {
    let samples = [samples::step(), samples::arm(), samples::ifc()];
    let samples = samples.each_ref().map(String::as_str);
    let texts = (
        random::damaged_file(&samples, 4),
        random::edits(random::PART21_PIECES, 1..3),
    );

    let mut different = 0;
    check_property(150, texts, |(old, edits)| {
        let mut new = old.clone();
        for edit in edits {
            edit.apply(&mut new);
        }

        assert!(compare(&old, &old).is_same());
        let is_same = compare(&old, &new).is_same();
        assert_eq!(compare(&new, &old).is_same(), is_same);
        different += usize::from(!is_same);
    });
    assert!(different > 50, "{different}");
}
