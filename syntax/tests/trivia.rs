//! Line breaks and print directives mean nothing, wherever they fall.

use part21_syntax::{Document, ErrorKind, Parser, SyntaxKind};

/// Every kind of statement, with a `¦` at each gap between tokens and in a binary.
const FILE: &str = "¦ISO-10303-21¦;¦HEADER¦;¦FILE_NAME¦(¦'a;b'¦,¦(¦)¦)¦;¦ENDSEC¦;¦\
    /* a * b */¦DATA¦(¦'d'¦,¦(¦'S'¦)¦)¦;¦\
    #1¦=¦A¦(¦/**/¦*¦,¦/* c */*¦,¦\"¦0¦F¦F¦\"¦,¦T¦(¦-1.5E2¦)¦,¦.X.¦,¦$¦)¦;¦\
    #2¦=¦&SCOPE¦ #3¦=¦(¦B¦(¦)¦C¦(¦#1¦)¦)¦;¦ENDSCOPE¦/¦#3¦/¦D¦(¦#3¦)¦;¦\
    ENDSEC¦;¦END-ISO-10303-21¦;¦\
    SIGNATURE¦ /* who */¦QU+/=¦ ENDSEC¦;¦SIGNATURE¦YQ¦ENDSEC¦;¦SIGNATURE¦;¦YQ/* when */ENDSEC¦;¦";

/// The kind of each statement and the text of each token, in a text that must have no error.
#[track_caller]
fn read(text: &str) -> Vec<(SyntaxKind, String)> {
    let mut found = Vec::new();
    Parser::for_each(text, |statement| {
        assert_eq!(statement.errors(), [], "{text}");
        if statement.kind() != SyntaxKind::Tail {
            found.push((statement.kind(), String::new()));
        }

        let values = statement.name().into_iter().chain(statement.descendants());
        for value in values.filter(|value| value.kind().is_token()) {
            found.push((value.kind(), value.text().replace(['\r', '\n'], "")));
        }
    });

    let tree = Document::parse(text).tree();
    assert_eq!(tree.to_string(), text);
    let mut elements = tree.descendants_with_tokens();
    assert!(!elements.any(|it| it.kind() == SyntaxKind::Junk), "{text}");
    found
}

fn errors(text: &str) -> Vec<ErrorKind> {
    let mut found = Vec::new();
    Parser::for_each(text, |it| found.extend(it.errors().iter().map(|e| e.kind)));
    found
}

#[test]
fn print_directives_go_between_any_tokens_and_into_binaries() {
    let plain = read(&FILE.replace('¦', ""));
    assert!(plain.contains(&(SyntaxKind::Binary, "\"0FF\"".into())));

    for directive in [r"\N\", r"\F\", r"\F\\N\", "\\\nN\r\n\\"] {
        assert_eq!(read(&FILE.replace('¦', directive)), plain, "{directive}");
    }
}

#[test]
fn a_line_break_may_fall_anywhere_in_a_file() {
    for text in [FILE.replace('¦', ""), FILE.replace('¦', r"\N\")] {
        let whole = read(&text);
        for at in 0..text.len() {
            let wrapped = format!("{}\r\n{}", &text[..at], &text[at..]);
            assert_eq!(read(&wrapped), whole, "{wrapped}");
        }
    }
}

#[test]
fn a_wrapped_comment_ends_where_it_is_closed() {
    let wrapped = read("/\n* a *\r\n/#1=A();/* b */#2=B();");
    assert_eq!(wrapped, read("#1=A();#2=B();"));
    assert_eq!(errors("/*\n/#1=A();"), [ErrorKind::UnterminatedComment]);
    assert_eq!(errors("/* * /#1=A();"), [ErrorKind::UnterminatedComment]);
}

#[test]
fn the_lines_of_a_banner_close_no_comment() {
    for banner in [
        "/********\n/* By us *\n/********/\n#1=A();",
        "/********\r\n/*\r\n/* By us\r\n/* \r\n/********/\r\n#1=A();",
    ] {
        assert_eq!(read(banner), read("#1=A();"));
    }

    assert_eq!(read("#1=A(/* a *\n/* /* b */);"), read("#1=A(*);"));
}

#[test]
fn other_backslashes_are_still_mistakes() {
    for text in [
        r"#1=A(\n\1);",
        r"#1=A(\N1);",
        r"#1=A(1\N\2);",
        r#"#1=A("0\X\F");"#,
    ] {
        assert_eq!(errors(text).len(), 1, "{text}");
    }
}

#[test]
fn a_print_directive_does_not_hinder_recovery() {
    let text = "#1=A((1,2);\\N\\\n#2=B('a'\\F\\)\\N\\\n#3=C();";
    let expected = [ErrorKind::MissingParens(1), ErrorKind::MissingSemicolon];
    assert_eq!(errors(text), expected);
}

#[test]
fn a_name_that_starts_like_a_signature_is_none() {
    let (kind, _) = read("SIGNATURES('ENDSEC');")[0];
    assert_eq!(kind, SyntaxKind::HeaderEntity);
}
