//! Symbols, folds, selections and semantic tokens.

use expect_test::{Expect, expect};
use part21_analysis::ide::{self, Symbol};
use part21_test_support::file;

use crate::fixture::{CATEGORIES, Opened, PRODUCTS, pdm};

fn render(symbols: &[Symbol], depth: usize) -> String {
    let line = |it: &Symbol| format!("{}{} [{}]\n", "  ".repeat(depth), it.name, it.detail);
    symbols
        .iter()
        .map(|symbol| line(symbol) + &render(&symbol.children, depth + 1))
        .collect()
}

fn check(text: &str, expected: Expect) {
    expected.assert_eq(&render(
        &ide::document_symbols(&Opened::new(text).snapshot),
        0,
    ));
}

#[test]
fn the_header_the_products_and_the_category_tree() {
    check(
        &file("PDM_SCHEMA", &format!("{PRODUCTS}{CATEGORIES}")),
        expect![[r#"
        Header [PDM Schema 1.2]
          FILE_DESCRIPTION []
          FILE_NAME []
          FILE_SCHEMA []
        Products [2 products]
          pump [#10 P-1]
          piston [#11 P-2]
        Categories [2 categories]
          part [#20 2 products]
            detail [#21 1 product]
    "#]],
    );
}

#[test]
fn blank_names_a_cycle_and_no_schema() {
    let data = "#1=PRODUCT('',' ',$,());#2=PRODUCT_CATEGORY('',$);#3=PRODUCT_CATEGORY_RELATIONSHIP('',$,#2,#2);";
    check(
        data,
        expect![[r#"
        Products [1 product]
          #1 [#1]
        Categories [1 category]
          '' [#2]
            '' [#2]
    "#]],
    );
}

#[test]
fn products_are_found_by_name_number_or_id() {
    let opened = Opened::new(&pdm(""));
    let found = |query, limit| render(&ide::product_symbols(&opened.snapshot, query, limit), 0);
    for query in ["PIST", "p-2 ton", "#11"] {
        assert_eq!(found(query, 9), "piston [#11 P-2]\n");
    }
    assert_eq!(found("", 1), "pump [#10 P-1]\n");
}

#[test]
fn sections_and_whatever_takes_several_lines_fold() {
    let opened =
        Opened::new("HEADER;\nENDSEC;\nDATA;\n/* a\nb */ /* c */\n#1=A(\n1);#2=B();\nENDSEC;");
    let folds = ide::folds(&opened.snapshot);
    let folds: String = folds
        .iter()
        .map(|it| format!("{:?} {}\n", opened.slice(it.span), it.is_comment))
        .collect();
    expect![[r##"
        "HEADER;\nENDSEC;" false
        "DATA;\n/* a\nb */ /* c */\n#1=A(\n1);#2=B();\nENDSEC;" false
        "/* a\nb */" true
        "#1=A(\n1);" false
    "##]]
    .assert_eq(&folds);
}

#[test]
fn a_selection_grows_from_a_strings_text_to_the_file() {
    let opened = Opened::new("DATA; #1=A(1,(B('x$0y'),2)); ENDSEC; ");
    let spans = ide::selection_spans(&opened.snapshot, opened.offset);
    expect![[r#"
        [xy]
        ['xy']
        [('xy')]
        [B('xy')]
        [(B('xy'),2)]
        [(1,(B('xy'),2))]
        [A(1,(B('xy'),2))]
        [#1=A(1,(B('xy'),2));]
        [DATA; #1=A(1,(B('xy'),2)); ENDSEC;]
        [DATA; #1=A(1,(B('xy'),2)); ENDSEC; ]
    "#]]
    .assert_eq(
        &spans
            .iter()
            .map(|&span| format!("[{}]\n", opened.slice(span)))
            .collect::<String>(),
    );
}

#[test]
fn tokens_tell_entities_from_types_and_definitions_from_references() {
    let opened = Opened::new("DATA;/**/#1=(A(#1,B(1.),.T.,*,\"0F\"));#2=C('open");
    let tokens = ide::semantic_tokens(&opened.snapshot, opened.whole());
    let tokens: Vec<_> = tokens
        .iter()
        .map(|it| format!("{} {:?}\n", opened.slice(it.span), it.kind))
        .collect();
    expect![[r#"
        DATA Keyword
        /**/ Comment
        #1 Definition
        A Entity
        #1 Reference
        B Type
        1. Number
        .T. Enumeration
        * Placeholder
        "0F" Number
        #2 Definition
        C Entity
        'open String
    "#]]
    .assert_eq(&tokens.concat());
}

#[test]
fn no_symbol_spans_the_statements_of_others() {
    fn spans(opened: &Opened, symbols: &[Symbol]) -> Vec<String> {
        let of_one = |it: &Symbol| [vec![opened.slice(it.span)], spans(opened, &it.children)];
        symbols.iter().flat_map(of_one).flatten().collect()
    }
    let opened = Opened::new(&pdm(CATEGORIES));
    let spans = spans(&opened, &ide::document_symbols(&opened.snapshot));

    assert_eq!(spans.len(), 6);
    assert!(
        spans.iter().all(|text| text.matches(';').count() == 1),
        "{spans:?}"
    );
}
