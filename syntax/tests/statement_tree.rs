//! A statement's own node is the one that its block's tree has.

use part21_syntax::{Document, Parser, Span, SyntaxKind, ast};
use part21_test_support::{check_property, file, random};

fn describe(statement: ast::Statement) -> (rowan::GreenNode, Vec<(SyntaxKind, Span)>) {
    let tokens = statement.tokens().map(|token| (token.kind(), token.span()));
    (statement.syntax().green().into_owned(), tokens.collect())
}

#[test]
fn a_statement_alone_equals_its_node_in_the_block() {
    let data = "#1=A('x',(#2,$),/* c */B(1.));\n/* d */ #2 = (C()D(.T.,*));";
    let texts = random::damaged_file(&[&file("S", data)], 4);

    check_property(300, texts, |text| {
        let document = Document::parse(&text);
        let mut in_blocks = document.statements_in(Span::of(0, text.len()));

        Parser::for_each(&text, |statement| {
            let Some(alone) = statement.to_tree(0) else {
                assert_eq!(statement.kind(), SyntaxKind::Tail);
                return;
            };
            assert_eq!(describe(alone), describe(in_blocks.next().unwrap()));

            let shifted = statement.to_tree(7).unwrap();
            assert_eq!(shifted.span(), statement.span().shifted(7));
        });
        assert_eq!(in_blocks.next(), None);
    });
}
