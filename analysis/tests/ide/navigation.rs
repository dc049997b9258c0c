use expect_test::{Expect, expect};
use part21_analysis::ide::{self, Declaration, Definition};
use part21_syntax::Id;
use part21_test_support::{file, fragment, mark};

use crate::fixture::{CATEGORIES, Opened, pdm};

/// Shows where "go to definition" leads.
fn check(text: &str, expected: Expect) {
    let opened = Opened::new(text);
    expected.assert_eq(&match ide::definition(&opened.snapshot, opened.offset) {
        Some(Definition::Names(spans)) => {
            spans.into_iter().map(|span| opened.in_line(span)).collect()
        }
        Some(Definition::Declaration {
            schema,
            declaration,
            ..
        }) => match declaration {
            Declaration::Entity(id) => format!("ENTITY {}", schema.entity(id).name),
            Declaration::Type(id) => format!("TYPE {}", schema.type_decl(id).name),
        },
        None => "nothing".to_owned(),
    });
}

fn check_references(text: &str, expected: Expect) {
    let opened = Opened::new(text);
    let found = ide::references(&opened.snapshot, opened.offset);
    expected.assert_eq(
        &found
            .iter()
            .map(|occurrence| opened.in_line(occurrence.span))
            .collect::<String>(),
    );
}

#[test]
fn a_reference_leads_to_each_definition() {
    check(
        "#1=A(#007$0);\n#7=B('unclosed);\n#7=C(",
        expect![[r#"
        «#7»=B('unclosed);
        «#7»=C(
    "#]],
    );
    check("#1=A(#$02);", expect![[""]]);
    check("#1=A('#$01');", expect!["nothing"]);
    check(
        "REFERENCE;\n@1=<a.stp#x>;\nENDSEC;DATA;#1=A(@$01);",
        expect![[r#"
        «@1»=<a.stp#x>;
    "#]],
    );
}

#[test]
fn a_name_leads_to_its_declaration() {
    check(
        &fragment("ap214", "#1=(NAMED_UNIT(*)si_$0unit($,.METRE.));"),
        expect!["ENTITY SI_UNIT"],
    );
    check(
        &fragment("ap214", "#1=MEASURE_WITH_UNIT(LENGTH_$0MEASURE(1.),#2);"),
        expect!["TYPE LENGTH_MEASURE"],
    );
    check(
        &mark(&file("PDM_SCHEMA", ""), "FILE_N$0AME"),
        expect!["ENTITY FILE_NAME"],
    );
    check("#1=PRO$0DUCT();", expect!["nothing"]);
}

#[test]
fn references_leave_out_strings_and_comments() {
    check_references(
        "#2=B((#1,C(#01)),'#1'/* #1 */);\n#$01=A();",
        expect![[r#"
        «#1»=A();
        #2=B((«#1»,C(#01)),'#1'/* #1 */);
        #2=B((#1,C(«#01»)),'#1'/* #1 */);
    "#]],
    );
    check_references(
        "#1=A$0();\n#2=B(#1",
        expect![[r#"
        «#1»=A();
        #2=B(«#1»
    "#]],
    );
}

#[test]
fn highlights_are_those_nearest_the_cursor() {
    let opened = Opened::new(&format!("#1=A();#2=B(({}#1$0));", "#1,".repeat(3000)));
    let found = ide::highlights(&opened.snapshot, opened.offset);
    assert_eq!((found.len(), found[999].span.end), (1000, opened.offset));
}

#[test]
fn uses_are_grouped_by_instance() {
    let opened = Opened::new(&pdm(&CATEGORIES.replace("(#11)", "(#11,#10,#11)")));
    let counts = |uses: Vec<ide::Use>| {
        uses.iter()
            .map(|it| (it.id.0, it.spans.len()))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        counts(ide::used_by(&opened.snapshot, Id(11))),
        [(20, 1), (21, 2)]
    );
    assert_eq!(
        counts(ide::uses(&opened.snapshot, Id(21))),
        [(11, 2), (10, 1)]
    );
}

#[test]
fn links_are_document_files_and_external_references() {
    let text = file(
        "PDM_SCHEMA",
        "#2=DOCUMENT_FILE('a''s.stp','',$,#1,'',$);#3=DOCUMENT_FILE('','',$,#1,'',$);",
    );
    let opened = Opened::new(&text.replace("DATA;", "REFERENCE;#1=<b.stp#c>;ENDSEC;DATA;"));
    let links = ide::links(&opened.snapshot);
    let links: Vec<_> = links
        .iter()
        .map(|it| (opened.slice(it.span), it.target.as_str(), it.is_uri))
        .collect();
    assert_eq!(
        links,
        [
            ("b.stp#c".to_owned(), "b.stp#c", true),
            ("a''s.stp".to_owned(), "a's.stp", false)
        ]
    );
}
