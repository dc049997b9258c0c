//! One mistake gives one error, at the mistake, and the statements around it are untouched.

use part21_syntax::{Document, ErrorKind, ErrorKind::*, Parser, SyntaxKind};

fn errors(text: &str) -> Vec<(ErrorKind, String)> {
    let mut found = Vec::new();
    Parser::for_each(text, |statement| {
        found.extend(
            statement
                .errors()
                .iter()
                .map(|error| (error.kind, statement.text(error.span).to_owned())),
        );
    });
    assert_eq!(Document::parse(text).tree().to_string(), text);
    found
}

#[track_caller]
fn check(faulty: &str, kind: ErrorKind, at: &str) {
    for separator in ["\n", "\r\n", "\n/* it's a note */\n"] {
        let separator = if kind == UnterminatedComment {
            "\n"
        } else {
            separator
        };
        let text = [
            "#1=A('first');",
            faulty,
            "#3=C('',(#2));",
            "#4=D('last',1.);",
            "ENDSEC;",
        ]
        .join(separator);
        assert_eq!(errors(&text), [(kind, at.to_owned())], "{text}");
        let mut ids = Vec::new();
        Parser::for_each(&text, |statement| ids.extend(statement.id().map(|id| id.0)));
        let expected: &[u64] = if faulty.starts_with("#2") {
            &[1, 2, 3, 4]
        } else {
            &[1, 3, 4]
        };
        assert_eq!(ids, expected, "{text}");
    }
}

#[test]
fn lost_apostrophes() {
    check("#2=B('name,#1);", UnterminatedString, "'name");
    check("#2=B('a,'b','',(#1));", UnterminatedString, "'a");
    check("#2=B('a,'',(#1));", UnterminatedString, "'a");
    check("#2=B(','b');", UnterminatedString, "'");
    check(
        "#2=B('Screw, M3 (short),$,(#1));",
        UnterminatedString,
        "'Screw, M3 (short)",
    );
    check("#2=B('spare par", UnterminatedString, "'spare par");
    check("#2=(B('x)C(1));", UnterminatedString, "'x");
    check(
        "FILE_SCHEMA(('PDM_SCHEMA {1.2}));",
        UnterminatedString,
        "'PDM_SCHEMA {1.2}",
    );
    check("#2=B(name','b');", UnopenedString, "name'");
    check("#2=B(12 mm',#1);", UnopenedString, "12 mm'");
    check("#2=B('a',Bolt (M6)','');", UnopenedString, "Bolt (M6)'");
    check("#2=B(A, Inc.',1);", UnopenedString, "A, Inc.'");
    check("#2=B(2;1');", UnopenedString, "2;1'");
    check("#2=B('it's fine','b');", LoneApostrophe, "'it's fine'");
}

#[test]
fn pasted_characters() {
    check("#2=B(‘name’,#1);", WrongQuotes, "‘name’");
    check("#2=B('name’,#1);", WrongQuotes, "'name’");
    check("#2=B(\"name\",#1);", WrongQuotes, "\"name\"");
    check("#2=B(1,\u{A0}2);", UnicodeSpace, "\u{A0}");
}

#[test]
fn lost_and_extra_punctuation() {
    check("#2=B(1)", MissingSemicolon, ")");
    check("#2=B((1,2);", MissingParens(1), ")");
    check("#2=B((1,2;", MissingParens(2), "2");
    check("#2=(B(1)C(2);", MissingParens(1), ")");
    check("#2=B(1));", ExtraParen, ")");
    check("#2=B(1);;", ExtraSemicolon, ";");
    check("#2=B('a' 'b');", MissingComma, "'a'");
    check("#2=B(1;2;3);", Expected("`,` or `)`"), ";");
    check("#2 B(1);", MissingEquals, "#2");
    check("#2=B(1,,2);", MissingParameter, ",,");
    check("#2=B(1,?,2);", Expected("a parameter"), "?");
    check("/* a note", UnterminatedComment, "/*");
    check("#2=B(1, /* it's\n2);", UnterminatedComment, "/*");
}

#[test]
fn every_prefix_of_an_instance_is_one_mistake() {
    let whole = "#2=B('a b',(#1,#3),T(1.E-3),.X.,$);";
    for len in 1..whole.len() {
        let text = format!(
            "#1=A('first');\n{}\n#3=C('',(#1));\nENDSEC;\n",
            &whole[..len]
        );
        let mut faulty = 0;
        let mut sound = Vec::new();
        Parser::for_each(&text, |statement| match statement.errors() {
            [] => sound.extend(statement.id().map(|id| id.0)),
            [_] => faulty += 1,
            many => panic!("{text}: {many:?}"),
        });
        assert_eq!((faulty, sound), (1, vec![1, 3]), "{text}");
    }
}

#[test]
fn misspelt_values() {
    for number in [
        "2e-06", "1.#INF", "-1.#IND", ".5", "-.5", "1.0D+00", "1.E", "NaN", "1.2.3",
    ] {
        check(&format!("#2=B({number},0.);"), InvalidNumber, number);
    }
    check("#2=B(1.e-6);", LowerCaseExponent, "1.e-6");
    check("#2=b(1);", LowerCaseName, "b");
    check("#2=B(.T,1);", UnclosedEnumeration, ".T");
    check("#2=B(\"7F\");", InvalidBinary, "\"7F\"");
    check("#2=B(core data);", BareWord, "core");
    check("#2=B(MILLI.,.METRE.);", BareWord, "MILLI");
    check("#2=B(# 1);", EmptyName, "#");
    check("#2=B(TRUE);", BareWord, "TRUE");
    check(
        "#2=B(#18446744073709551616);",
        IdTooLarge,
        "#18446744073709551616",
    );
    check(&format!("#2=B{};", "(".repeat(100_000)), TooDeep, "(");
}

#[test]
fn one_line_files_recover_too() {
    assert_eq!(
        errors("#1=A('p2#2=B('b');"),
        [(UnterminatedString, "'p2".into())]
    );
    assert_eq!(errors("#1=A()#2\n=B();"), [(MissingSemicolon, ")".into())]);
    assert_eq!(
        errors("#1=A('a,1);#2=B('b');#3=C(1)#4=D('');"),
        [
            (UnterminatedString, "'a".into()),
            (MissingSemicolon, ")".into())
        ]
    );
}

#[test]
fn a_misspelt_id_is_still_defined() {
    for name in ["20", "# 20"] {
        let text = format!("{name}=(\nA()\nNAMED_UNIT(#1)\n);");
        assert_eq!(
            errors(&text),
            [(Expected("an id such as #12"), name.to_owned())]
        );
        Parser::for_each(&text, |statement| {
            assert_eq!(statement.id().map(|id| id.0), Some(20))
        });
    }
    assert_eq!(errors("(\nLENGTH_UNIT()\nNAMED_UNIT(*)\n);").len(), 1);
}

#[test]
fn header_statements_recover() {
    assert_eq!(
        errors("#1=CARTESIAN_\nENDSEC;"),
        [(Expected("`(`"), String::new())]
    );
    assert_eq!(
        errors("FILE_NAME('a')FILE_SCHEMA(('X'));"),
        [(MissingSemicolon, ")".into())]
    );
    assert_eq!(
        errors("HEADER\nFILE_NAME('a');\n"),
        [(MissingSemicolon, "HEADER".into())]
    );
    assert_eq!(
        errors("FILE_NAME('a')\nFILE_SCHEMA(('X'));\n"),
        [(MissingSemicolon, ")".into())]
    );
    assert_eq!(
        errors("FILE_NAME('a\nFILE_SCHEMA(('X'));\n"),
        [(UnterminatedString, "'a".into())]
    );
}

#[test]
fn legal_text_is_never_misread() {
    for text in [
        "#1=A('x);\n#2=B(',1);",
        "#1=A('ENDSEC;\nDATA;\n','/*');",
        "/* #1=A(' /* */#007=/**/A/**/(/**/1/**/)/**/;",
        "#1=A('\\S\\'','\\X2\\00E4\\X0\\S\\\\',\"0\",\"3F\",+1,-1.E+005,#PI,@E,@1,!MINE(()));",
        "#18446744073709551615=!USER();",
        "ANCHOR;<a>=#1{tag:(1,'b')}{Other:<c.stp#d>};<e>=$;ENDSEC;\
         REFERENCE;#2=<b.stp#n>;@3=<#v>;ENDSEC;",
        "DATA('name',('SCHEMA'));ENDSEC;END-ISO-10303-21;\n\
         SIGNATURE\nMIIG+/pg==\nENDSEC;\nSIGNATURE;YQ==ENDSEC;",
        "#1=&SCOPE #2=A(); #3=&SCOPE ENDSCOPE B(); ENDSCOPE /#2,#3/ (C(#2)D());",
        "SIGNATURE /* who */ MII/ /* when */ ENDSEC;",
        "FILE_\nNAME();FILE_S\nCHEMA();#1=DOCUMENT_\nREFERENCE();END-\nISO-10303-21;",
        "ENDSEC;\n\u{1A}\0\0",
    ] {
        assert_eq!(errors(text), [], "{text}");
    }
}

#[test]
fn a_line_break_may_fall_anywhere() {
    let whole = "#120=CARTESIAN_POINT('it''s \\S\\'',(-12.5E-03,.TRUE.),#345,\"0FF\");";
    let tokens = |text: &str| {
        let mut tokens = Vec::new();
        Parser::for_each(text, |statement| {
            let values = statement
                .name()
                .into_iter()
                .chain(statement.descendants())
                .filter(|value| value.kind().is_token());
            tokens.extend(values.map(|value| {
                (
                    value.kind(),
                    value.string().unwrap_or(value.text()).into_owned(),
                )
            }));
        });
        tokens
    };
    assert!(tokens(whole).contains(&(SyntaxKind::String, "it's §".into())));
    for at in 0..whole.len() {
        let text = format!("{}\r\n{}", &whole[..at], &whole[at..]);
        assert_eq!(errors(&text), [], "{text}");
        assert_eq!(tokens(&text), tokens(whole), "{text}");
    }
}
