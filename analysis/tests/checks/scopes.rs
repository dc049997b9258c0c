//! An instance with a `&SCOPE` is checked like any other.

use std::sync::Arc;

use expect_test::{Expect, expect};
use part21_analysis::edits::{format, renumber};
use part21_analysis::{Config, ReportOptions, Snapshot};
use part21_syntax::{Edit, Id, Span};
use part21_test_support::fragment;

use crate::{findings, render};

/// Each finding with its instance. They must be the same where every statement is a block.
#[track_caller]
fn check(data: &str, expected: Expect) {
    let text = fragment("ap214", data);
    let found = findings(&text, Config::default());
    let in_small_blocks = Config {
        block_size: 1,
        ..Config::default()
    };
    assert_eq!(findings(&text, in_small_blocks), found);

    let mut shown = String::new();
    for finding in found.chunks(1) {
        let id = finding[0].instance.map_or("-".into(), |id| id.to_string());
        shown += &format!("{id} {}", render(&text, finding));
    }
    expected.assert_eq(&shown);
}

#[test]
fn references_to_it_and_from_it_are_checked() {
    check(
        "#1=&SCOPE #2=DIRECTION('',(1.,0.));\n\
         #3=&SCOPE ENDSCOPE CARTESIAN_POINT(3,(0.));\n\
         ENDSCOPE /#2,#3/ VERTEX_POINT('',#2);\n\
         #4=VERTEX_POINT('',#1);\n\
         #5=VERTEX_POINT('',#3);\n\
         #6=&SCOPE ENDSCOPE VERTEX_POINT('',#9);",
        expect![[r#"
            #3 3 `3` error attribute-type: CARTESIAN_POINT.name expects a LABEL (a STRING), but has the integer 3
            #1 4 `#2` error reference-type: VERTEX_POINT.vertex_geometry expects a POINT, but #2 is a DIRECTION (1, 0)
            #4 5 `#1` error reference-type: VERTEX_POINT.vertex_geometry expects a POINT, but #1 is a VERTEX_POINT at (1, 0)
            #6 7 `#9` error undefined-reference: #9 is not defined
        "#]],
    );
}

#[test]
fn nothing_follows_from_a_scope_that_is_broken() {
    check(
        "#1=&SCOPE ENDSCOPE NO_SUCH();\n\
         #2=&SCOPE ENDSCOPE DIRECTION('',(1.,0.);\n\
         #3=&SCOPE\n\
         #4=EDGE_LOOP('',(#1,#2,#3));",
        expect![[r#"
            #1 2 `NO_SUCH` error unknown-entity: NO_SUCH is not an entity of AP214 edition 3
            #2 3 `)` error syntax-error: a `)` is missing
            #3 4 `#3` error syntax-error: this `&SCOPE` lacks its `ENDSCOPE`
        "#]],
    );
}

const PRODUCT: &str = "#10=&SCOPE\n\
    #7=APPLICATION_CONTEXT('');\n\
    #8=PRODUCT_CONTEXT('',#7,'');\n\
    ENDSCOPE /#7/ PRODUCT('P-1','pump',$,(#8));\n\
    #20=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#10));\n";

#[test]
fn a_product_with_a_scope_has_its_name_and_categories() {
    let snapshot = Snapshot::of(&fragment("ap214", PRODUCT), Arc::default());
    assert_eq!(snapshot.findings(&ReportOptions::default()), []);
    expect!["PRODUCT 'pump' (P-1)"].assert_eq(&snapshot.label(Id(10)).unwrap().to_string());

    let product = snapshot.product_tree().nodes().next().unwrap();
    assert_eq!(product.product(), Id(10));
    assert_eq!(product.categories(), ["part"]);
}

#[test]
fn renumbering_and_formatting_keep_it_whole() {
    let text = fragment("ap214", &PRODUCT.replace("/#7/", "/\\N\\#7/ /* c *\n/"));
    let renumbered = Edit::apply_all(&text, &renumber(&Snapshot::of(&text, Arc::default())));
    let snapshot = Snapshot::of(&renumbered, Arc::default());
    let edits = format(&snapshot, Span::of(0, renumbered.len()));

    expect![[r#"
        /* part21: schema=ap214 */
        #1=&SCOPE
        #2=APPLICATION_CONTEXT('');
        #3=PRODUCT_CONTEXT('',#2,'');
        ENDSCOPE /\N\#2/ /* c *
        / PRODUCT('P-1','pump',$,(#3));
        #4=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#1));
    "#]]
    .assert_eq(&Edit::apply_all(&renumbered, &edits));
}
