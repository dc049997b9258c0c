//! The formatter.

use expect_test::expect;
use part21_analysis::edits::format;
use part21_analysis::{Config, Snapshot};
use part21_syntax::Span;
use part21_test_support::check_property;
use proptest::prelude::any;
use proptest::sample::{Index, select};

use crate::fixture::*;

pub fn formatted(snapshot: &Snapshot) -> Snapshot {
    apply(snapshot, &format(snapshot, whole(snapshot)))
}

#[track_caller]
fn check(text: &str, expected: &str) {
    let once = formatted(&open(text));
    assert_eq!(once.buffer().text(), expected);
    assert_eq!(format(&once, whole(&once)), []);
}

#[test]
fn a_whole_file() {
    let text = "

  ISO-10303-21; HEADER ;
FILE_DESCRIPTION( ( 'two  spaces' ) ,
    /* level */ '2;1' ) ;
ENDSEC;   DATA;



   /* a group,
      over two lines */
#1 = POINT ( '' , ( 1.50E+00 , -0.0 , +007 ) ) ;   /* trailing */
\t#2 = ( A ( ) B ( * )
   C ( .T. , $ /* why */ ) ) ; #3=A('wrapped
 string');
ENDSEC;END-ISO-10303-21;


";
    expect![[r#"
        ISO-10303-21;
        HEADER;
        FILE_DESCRIPTION(('two  spaces'), /* level */ '2;1');
        ENDSEC;
        DATA;

        /* a group,
              over two lines */
        #1=POINT('',(1.50E+00,-0.0,+007)); /* trailing */
        #2=(A()B(*)C(.T.,$ /* why */));
        #3=A('wrapped
         string');
        ENDSEC;
        END-ISO-10303-21;
    "#]]
    .assert_eq(&formatted(&open(text)).buffer().text());
    check(STEP, STEP);
}

#[test]
fn line_ends_are_kept() {
    for ending in ["\n", "\r\n", "\r", "\r\r\n"] {
        let with = |text: &str| text.replace('\n', ending);
        check(
            &with("#1 = A(1,\n2); \n\n\n\n/* a\nb */\n #2=B();#3=C();"),
            &with("#1=A(1,2);\n\n/* a\nb */\n#2=B();\n#3=C();\n"),
        );
    }
    check(
        "#1=A( );\r\n#2=B( );\n#3=C( );\r\n",
        "#1=A();\r\n#2=B();\n#3=C();\r\n",
    );
}

#[test]
fn a_statement_with_a_syntax_error_is_left_alone() {
    for broken in [
        "#2 = B( 'open , 1 );",
        "#2 = B( 1 , , 2 );",
        "#2 = B( 1 )",
        "#2 = B( 1 2 ;",
        "#2 = B( 2e-6 );",
    ] {
        check(
            &format!("#1 = A( );\n  {broken}\n#3 = C( );\n"),
            &format!("#1=A();\n  {broken}\n#3=C();\n"),
        );
    }
    check("#1 = a( 'é\\' );\n", "#1=a('é\\');\n");
}

#[test]
fn a_comment_that_is_wrapped_inside_its_marks_stays_whole() {
    for comment in ["/\x0C* a  b */", "/\n* a  b */", "/* a  b *\r\n/"] {
        check(
            &format!("#1 = A( );\n{comment}\n#2 = B( {comment} );\n"),
            &format!("#1=A();\n{comment}\n#2=B({comment});\n"),
        );
    }
}

#[test]
fn print_directives_and_wrapped_signatures_stay() {
    check(
        "#1 = A( \\F\\ \"0\\N\\F\" ) ;\\N\\\n  #2=&SCOPE\\N\\ENDSCOPE \\\nF\\ B( );\\F\\",
        "#1=A(\\F\\\"0\\N\\F\");\\N\\\n#2=&SCOPE\\N\\\nENDSCOPE\\\nF\\B();\\F\\\n",
    );
    let signed = "#1=A();\nSIGNA\nTURE  YQ==  END\nSEC;\n";
    check(signed, signed);
}

#[test]
fn other_text_is_left_alone() {
    for text in ["", "  \n", "<?xml version=\"1.0\"?>\n  <a  b = 'c'/>"] {
        check(text, text);
    }
}

#[test]
fn a_range_formats_the_statements_that_it_meets() {
    let text = "#1 = A( );\n\n\n\n  #2 = B( );\n  #3 = C( );\n  #4 = D( );\n";
    let within = |from: &str, to: &str| {
        let (snapshot, span) = (
            open(text),
            Span::of(text.find(from).unwrap(), text.find(to).unwrap()),
        );
        apply(&snapshot, &format(&snapshot, span))
            .buffer()
            .text()
            .into_owned()
    };
    assert_eq!(
        within("B", "B"),
        "#1 = A( );\n\n\n\n#2=B();\n  #3 = C( );\n  #4 = D( );\n"
    );
    assert_eq!(
        within("B", "C"),
        "#1 = A( );\n\n\n\n#2=B();\n#3=C();\n  #4 = D( );\n"
    );
    assert_eq!(
        within("  #3", "  #4"),
        "#1 = A( );\n\n\n\n  #2 = B( );\n#3=C();\n  #4 = D( );\n"
    );
}

fn visible(snapshot: &Snapshot) -> String {
    snapshot
        .buffer()
        .text()
        .replace([' ', '\t', '\r', '\n'], "")
}

#[test]
fn any_text_keeps_its_findings_and_values_and_settles_at_once() {
    let block_sizes = select(vec![40, 4096]);
    let cases = (damaged_sample(6), block_sizes, any::<Index>(), 0..200u32);

    check_property(800, cases, |(text, block_size, start, length)| {
        let config = Config {
            block_size,
            ..Config::default()
        };
        let before = Snapshot::of(&text, config.into());

        let after = formatted(&before);
        assert_eq!(visible(&before), visible(&after));
        assert_eq!(content(&text), content(&after.buffer().text()));
        assert_eq!(labels(&before), labels(&after));
        assert_eq!(format(&after, whole(&after)), []);

        let start = start.index(text.len()) as u32;
        let selection = before.buffer().clamp(Span::new(start, start + length));
        let in_part = apply(&before, &format(&before, selection));
        assert_eq!(visible(&before), visible(&in_part));
    });
}
