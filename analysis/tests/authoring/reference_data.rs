//! PLCS identifiers, names, owners and classes: reading them back, and writing them.

use std::sync::Arc;

use expect_test::expect;
use part21_analysis::categories::TreeLimits;
use part21_analysis::edits::{Assignment, assign, refactorings};
use part21_analysis::ide::{category_outline, completions, hover, product_symbols};
use part21_analysis::{Config, Snapshot};
use part21_syntax::{Cancel, Changes, Edit, Id};
use part21_test_support::{check_property, shared};
use proptest::collection::vec;
use proptest::prelude::any;
use proptest::sample::Index;

use crate::fixture::*;
use crate::rules_fixture::{self, published_in};

const OIL_FILTER: &str = include_str!("../../../tests/cases/categories/plcs-part.stp");
const IN_THE_MIM: &str = include_str!("../../../tests/cases/categories/plcs-mim.stp");

fn hover_on(snapshot: &Snapshot, text: &str) -> String {
    let offset = snapshot.buffer().text().find(text).unwrap() + 1;
    hover(snapshot, offset as u32).unwrap().contents.plain
}

/// `OF-100 Part_type_code Example`
fn identifiers(snapshot: &Snapshot, item: u64) -> Vec<String> {
    let all = snapshot.identifiers(Id(item));
    all.map(|it| {
        [Some(it.text), it.class, it.owner]
            .map(Option::unwrap_or_default)
            .join(" ")
    })
    .collect()
}

#[test]
fn assignments_name_a_product_everywhere() {
    let snapshot = open(OIL_FILTER);
    assert_eq!(
        identifiers(&snapshot, 1),
        ["OF-100 Part_type_code Example", "Oil filter, long Name "]
    );
    expect![[r#"
        PART 'Oil filter, long' (OF-100)

        #1=PART('/IGNORE','/IGNORE','/IGNORE');

        Categories
        - part (#2): A physical item that is designed, made or bought, from a single screw to a whole machine.

        Identifiers
        - OF-100, as Part_type_code, given by Example
        - Oil filter, long, as Name

        Classes
        - Oil_filter from urn:plcs:rdl:std

        Used by:
        - #3 PRODUCT_CATEGORY_ASSIGNMENT
        - #4 IDENTIFICATION_ASSIGNMENT 'OF-100'
        - #16 CLASSIFICATION_ASSIGNMENT
        - #17 IDENTIFICATION_ASSIGNMENT 'Oil filter, long'
        - #20 PART_VERSION of 'Oil filter, long' (OF-100, A)"#]].assert_eq(&hover_on(&snapshot, "#1=PART"));
    assert!(hover_on(&snapshot, "'part'").contains("#1 Oil filter, long (OF-100)"));

    let symbols = product_symbols(&snapshot, "of-100", 10);
    assert_eq!(
        (&*symbols[0].name, &*symbols[0].detail),
        ("Oil filter, long", "#1 OF-100")
    );

    let slot = OIL_FILTER.find("#1);\n#21").unwrap() as u32 + 1;
    let offered = completions(&snapshot, slot).items;
    assert!(
        offered[0].detail.contains("'Oil filter, long' (OF-100)"),
        "{offered:?}"
    );
}

#[test]
fn a_class_is_below_the_category_with_its_library() {
    let outline = category_outline(&open(OIL_FILTER), TreeLimits::NONE);
    let [class] = &outline.roots[0].children[..] else {
        panic!("{outline:?}")
    };

    assert_eq!(
        (&*class.name, &*class.detail),
        ("Oil_filter", "urn:plcs:rdl:std")
    );
    assert_eq!(
        (&*class.children[0].name, &*class.children[0].detail),
        ("Oil filter, long", "OF-100")
    );
}

#[test]
fn in_the_mim_a_role_can_say_that_it_is_a_name_and_an_alias_comes_last() {
    assert_eq!(open(IN_THE_MIM).category_graph().products[0].title(), "P-7");

    let more = "#27=IDENTIFICATION_ROLE('alias',$);#28=IDENTIFICATION_ROLE('name',$);
#25=APPLIED_IDENTIFICATION_ASSIGNMENT('X-1',#27,(#10));
#26=APPLIED_IDENTIFICATION_ASSIGNMENT('pump',#28,(#10));#30=";
    let snapshot = open(&IN_THE_MIM.replace("#30=", more));
    assert_eq!(
        snapshot.label(Id(10)).unwrap().to_string(),
        "PRODUCT 'pump' (P-7)"
    );
}

fn class(items: &[u64], class: &str, library: Option<&str>) -> Assignment {
    Assignment::Class {
        items: items.iter().copied().map(Id).collect(),
        class: class.to_owned(),
        library: library.map(str::to_owned),
    }
}

fn identifier(item: u64, identifier: &str, owner: &str) -> Assignment {
    Assignment::Identifier {
        item: Id(item),
        identifier: identifier.to_owned(),
        class: "Part_type_code".to_owned(),
        library: None,
        owner: Some(owner.to_owned()),
    }
}

/// Two parts, after two identifiers and three classes were assigned to them.
fn with_assignments(profile: &str, config: Arc<Config>) -> Snapshot {
    let mut snapshot = Snapshot::of(&graph(profile, "part: 1 2"), config);
    for assignment in [
        identifier(1, "A <1>", "O'Neil"),
        identifier(2, "B", "O'Neil"),
        class(&[1], "Pump", Some("urn:example")),
        class(&[1, 2], "Pump", None),
    ] {
        snapshot = apply(&snapshot, &assign(&snapshot, &assignment).unwrap());
    }
    snapshot
}

#[test]
fn what_is_written_reads_back_and_shares_classes_libraries_and_owners() {
    let mut shown = String::new();
    for profile in ["ap239-arm", "ap239-mim"] {
        let snapshot = with_assignments(profile, plain());
        shown += &shortened(&snapshot.buffer().text());

        assert_eq!(labels(&snapshot), "");
        assert_eq!(identifiers(&snapshot, 1), ["A <1> Part_type_code O'Neil"]);
        assert_eq!(
            snapshot.external_classes(Id(2))[0].library,
            Some("urn:example")
        );
        assert_eq!(
            assign(&snapshot, &class(&[1, 2], "Pump", None)),
            Ok(Vec::new())
        );
    }
    expect![[r#"
        /* part21: schema=ap239-arm */
        #1=PART('','',$);
        #21=IDENTIFICATION_ASSIGNMENT('A <1>','/IGNORE',$,(#1));
        #22=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std',$);
        #23=EXTERNAL_CLASS('/NULL','Part_type_code','/IGNORE',#22);
        #24=CLASSIFICATION_ASSIGNMENT(#23,(#21),'/IGNORE');
        #25=ORGANIZATION('/IGNORE','/IGNORE');
        #26=IDENTIFICATION_ASSIGNMENT('O''Neil','/IGNORE',$,(#25));
        #27=EXTERNAL_CLASS('/NULL','Organization_name','/IGNORE',#22);
        #28=CLASSIFICATION_ASSIGNMENT(#27,(#26),'/IGNORE');
        #29=ORGANIZATION_OR_PERSON_IN_ORGANIZATION_ASSIGNMENT(#25,'/IGNORE',(#21));
        #30=EXTERNAL_CLASS('/NULL','Id_owner','/IGNORE',#22);
        #36=EXTERNAL_CLASS_LIBRARY('urn:example',$);
        #37=EXTERNAL_CLASS('/NULL','Pump','/IGNORE',#36);
        #31=CLASSIFICATION_ASSIGNMENT(#30,(#29),'/IGNORE');
        #38=CLASSIFICATION_ASSIGNMENT(#37,(#1),'/IGNORE');
        #39=CLASSIFICATION_ASSIGNMENT(#37,(#2),'/IGNORE');
        #2=PART('','',$);
        #10=CATEGORY($,'part',$);
        #20=CATEGORY_ASSIGNMENT(#10,(#1,#2));
        #32=IDENTIFICATION_ASSIGNMENT('B','/IGNORE',$,(#2));
        #33=CLASSIFICATION_ASSIGNMENT(#23,(#32),'/IGNORE');
        #34=ORGANIZATION_OR_PERSON_IN_ORGANIZATION_ASSIGNMENT(#25,'/IGNORE',(#32));
        #35=CLASSIFICATION_ASSIGNMENT(#30,(#34),'/IGNORE');
        /* part21: schema=ap239-mim */
        #8=APPLICATION_CONTEXT('');#9=CONTEXT('',#8,'mechanical');
        #1=PRODUCT('1','p1','',(#9));
        #11=IDENTIFICATION_ROLE('/IGNORE',$);
        #12=APPLIED_IDENTIFICATION_ASSIGNMENT('A <1>',#11,(#1));
        #13=EXTERNAL_CLASS_LIBRARY(IDENTIFIER('urn:plcs:rdl:std'));
        #14=EXTERNALLY_DEFINED_CLASS('Part_type_code','/IGNORE',IDENTIFIER('/NULL'),#13);
        #15=CLASSIFICATION_ROLE('/IGNORE',$);
        #16=APPLIED_CLASSIFICATION_ASSIGNMENT(#14,#15,(#12));
        #17=ORGANIZATION('/IGNORE','/IGNORE',$);
        #18=APPLIED_IDENTIFICATION_ASSIGNMENT('O''Neil',#11,(#17));
        #19=EXTERNALLY_DEFINED_CLASS('Organization_name','/IGNORE',IDENTIFIER('/NULL'),#13);
        #20=APPLIED_CLASSIFICATION_ASSIGNMENT(#19,#15,(#18));
        #21=ORGANIZATION_ROLE('/IGNORE');
        #22=APPLIED_ORGANIZATION_ASSIGNMENT(#17,#21,(#12));
        #23=EXTERNALLY_DEFINED_CLASS('Id_owner','/IGNORE',IDENTIFIER('/NULL'),#13);
        #29=EXTERNAL_CLASS_LIBRARY(IDENTIFIER('urn:example'));
        #30=EXTERNALLY_DEFINED_CLASS('Pump','/IGNORE',IDENTIFIER('/NULL'),#29);
        #24=APPLIED_CLASSIFICATION_ASSIGNMENT(#23,#15,(#22));
        #31=APPLIED_CLASSIFICATION_ASSIGNMENT(#30,#15,(#1));
        #32=APPLIED_CLASSIFICATION_ASSIGNMENT(#30,#15,(#2));
        #2=PRODUCT('2','p2','',(#9));
        #10=RELATED('part',$,(#1,#2));
        #25=APPLIED_IDENTIFICATION_ASSIGNMENT('B',#11,(#2));
        #26=APPLIED_CLASSIFICATION_ASSIGNMENT(#14,#15,(#25));
        #27=APPLIED_ORGANIZATION_ASSIGNMENT(#17,#21,(#25));
        #28=APPLIED_CLASSIFICATION_ASSIGNMENT(#23,#15,(#27));
    "#]]
    .assert_eq(&shown);
}

#[test]
fn what_is_written_keeps_the_published_rules() {
    let Some(shared) = shared() else { return };
    for (profile, file) in [
        ("ap239-arm", "ap239_arm.exp"),
        ("ap239-mim", "ap239_mim.exp"),
    ] {
        let config = published_in(&shared, &[file]);
        let broken = |text: &str| -> Vec<String> {
            let findings = rules_fixture::findings(text, &config);
            findings.iter().map(rules_fixture::label).collect()
        };

        let after = with_assignments(profile, Arc::clone(&config));
        assert_eq!(
            broken(&after.buffer().text()),
            broken(&graph(profile, "part: 1 2"))
        );
    }
}

#[test]
fn what_the_schema_does_not_allow_is_refused() {
    let refusal = |text: &str, it| assign(&open(text), &it).unwrap_err().to_string();
    let arm = graph("ap239-arm", "part: 1");

    assert_eq!(
        refusal(&arm, identifier(20, "A", "B")),
        "#20 is a PRODUCT_CATEGORY_ASSIGNMENT, which cannot have an identifier"
    );
    assert!(refusal(&arm, identifier(1, " ", "B")).contains("empty"));
    assert!(refusal(&graph("pdm", "part: 1"), class(&[1], "A", None)).contains("PLCS"));
}

/// Accepts the completion with this label where `typed` is put in before the end of the data.
fn complete(snapshot: &Snapshot, typed: &str, label: &str) -> Snapshot {
    let text = snapshot.buffer().text();
    let offset = text.rfind("ENDSEC;").unwrap_or(0);
    let newline = if text.is_empty() { "" } else { "\n" };
    let typing = open(&format!(
        "{}{typed}{newline}{}",
        &text[..offset],
        &text[offset..]
    ));

    let items = completions(&typing, (offset + typed.len()) as u32).items;
    let labels: Vec<String> = items.iter().map(|it| it.label.clone()).collect();
    let item = items.into_iter().find(|it| it.label.starts_with(label));
    let item = item.unwrap_or_else(|| panic!("no {label} among {labels:?}"));
    apply(
        &typing,
        &[vec![Edit::replace(item.span, item.text)], item.additional].concat(),
    )
}

#[test]
fn the_identification_example_is_written_by_completions_and_actions_alone() {
    let mut snapshot = complete(&open(""), "", "ap239-arm skeleton");
    let part = snapshot.category_graph().products[0].id;
    assert_eq!(
        identifiers(&snapshot, part.0),
        ["P-1 Part_type_code company"]
    );
    assert_eq!(labels(&snapshot), "");

    for (typed, label) in [
        ("ident", "identifier of"),
        ("class", "class of"),
        ("part", "part"),
    ] {
        snapshot = complete(&snapshot, typed, label);
        assert_eq!(labels(&snapshot), "", "after {label}");
    }
    assert_eq!(snapshot.external_classes(part)[0].name, "New_class");

    // Every addition to a part follows the conventions too.
    let at = snapshot.instance(part).unwrap().name;
    let actions = refactorings(&snapshot, at);
    for action in &actions {
        assert_eq!(
            labels(&apply(&snapshot, &action.edits)),
            "",
            "{}",
            action.title
        );
    }
    let titles: Vec<&str> = actions.iter().map(|it| it.title.as_str()).collect();
    expect![[r#"
        Add a new part as a component
        Add 'P-27' (A) as a component
        Add a document
        Add 'company' as owner
        Add a creation date to fill in
        Add an approval
        Classify as 'raw material'
        Classify as 'tool'
        Add identifier…"#]]
    .assert_eq(&titles.join("\n"));

    let text = snapshot.buffer().text();
    for shared in [
        "EXTERNAL_CLASS_LIBRARY(",
        "=ORGANIZATION(",
        "'Id_owner'",
        "'Part_type_code'",
    ] {
        assert_eq!(text.matches(shared).count(), 1, "{shared}");
    }
}

#[test]
fn following_every_fix_ends_with_no_finding_and_loses_no_text() {
    let data = "#1=DOCUMENT('D-1','manual',$);#2=ORGANIZATION('O-1','Example');
#3=IDENTIFICATION_ASSIGNMENT('7','drawing number',$,(#1));#4=DOCUMENT_VERSION('/IGNORE',$,#1);
#5=PRODUCT_CATEGORY($,'part',$);#6=PRODUCT_CATEGORY($,'leaflet','folded');
#7=PRODUCT_CATEGORY_ASSIGNMENT(#5,(#1));#8=PRODUCT_CATEGORY_ASSIGNMENT(#6,(#1));";
    let mut snapshot = open(&fragment("ap239-arm", data));

    let mut steps = 0;
    while let Some(finding) = findings(&snapshot).first() {
        let action = &repairs(&snapshot, finding)[0];
        snapshot = apply(&snapshot, &action.edits);
        steps += 1;
        assert!(steps < 20, "{}", labels(&snapshot));
    }

    let text = snapshot.buffer().text();
    for kept in [
        "D-1",
        "manual",
        "O-1",
        "Example",
        "drawing number",
        "leaflet",
        "folded",
    ] {
        assert_eq!(
            text.matches(&format!("'{kept}'")).count(),
            1,
            "{kept} in {text}"
        );
    }
    assert_eq!(snapshot.external_classes(Id(1))[0].name, "leaflet");
}

#[test]
fn class_names_and_libraries_are_completed_in_both_encodings() {
    for (profile, typed, wanted) in [
        (
            "ap239-arm",
            "#90=EXTERNAL_CLASS('/NULL','",
            &["Pump", "Part_type_code", "Id_owner"][..],
        ),
        (
            "ap239-mim",
            "#90=EXTERNALLY_DEFINED_CLASS('",
            &["Pump", "Part_type_code", "Id_owner"],
        ),
        (
            "ap239-arm",
            "#90=EXTERNAL_CLASS_LIBRARY('",
            &["urn:plcs:rdl:std", "urn:example"],
        ),
        (
            "ap239-mim",
            "#90=EXTERNAL_CLASS_LIBRARY(IDENTIFIER('",
            &["urn:plcs:rdl:std", "urn:example"],
        ),
    ] {
        let text = with_assignments(profile, plain())
            .buffer()
            .text()
            .into_owned()
            + typed;
        let items = completions(&open(&text), text.len() as u32).items;
        for &label in wanted {
            assert_eq!(
                items.iter().filter(|it| it.label == label).count(),
                1,
                "{typed}{label}"
            );
        }
    }
}

#[test]
fn the_categorization_module_hears_nothing_of_plcs() {
    let text = include_str!("../../../tests/cases/categories/module-1016.stp");
    let snapshot = open(text);
    let hovers = ["'part'", "'detail'", "PRODUCT_CATEGORY("].map(|it| hover_on(&snapshot, it));
    assert!(hovers.iter().all(|it| !it.contains("PLCS")));
    expect![[r#"
        Product category 'part'

        A physical item that is designed, made or bought, from a single screw to a whole machine. This is the broad kind, as opposed to a document or a tool.

        Allowed in ISO/TS 10303-1016, which takes any name and gives this one as an example.

        Path: part

        Sub-categories: 'detail' and 'assembly'

        PRODUCT_CATEGORY.name: STRING, required

        The words that it is known by.
        ----
        Product category 'detail'

        Allowed: ISO/TS 10303-1016 takes any name, and leaves its meaning to those who use it.

        Path: part › detail

        PRODUCT_CATEGORY.name: STRING, required

        The words that it is known by."#]].assert_eq(&hovers[..2].join("\n----\n"));

    let offered = completions(&snapshot, text.find("part'").unwrap() as u32).items;
    let labels: Vec<&str> = offered.iter().map(|it| it.label.as_str()).collect();
    assert_eq!(labels, ["part", "document"]);
}

#[test]
fn only_an_owner_owns_and_the_usual_class_names_a_product() {
    let data = "#1=DOCUMENT('/IGNORE',$,$);#2=ORGANIZATION($,'Acme');#3=ORGANIZATION($,'Beta');
#4=IDENTIFICATION_ASSIGNMENT('OLD-7','legacy',$,(#1));
#5=IDENTIFICATION_ASSIGNMENT('D-1','Document_identification_code',$,(#1));
#6=ORGANIZATION_OR_PERSON_IN_ORGANIZATION_ASSIGNMENT(#2,'supplier',(#4,#5));
#7=ORGANIZATION_OR_PERSON_IN_ORGANIZATION_ASSIGNMENT(#3,'Id_owner',(#5));";
    let snapshot = open(&fragment("ap239-arm", data));

    assert_eq!(
        identifiers(&snapshot, 1),
        ["OLD-7 legacy ", "D-1 Document_identification_code Beta"]
    );
    assert_eq!(snapshot.category_graph().products[0].title(), "D-1");
    let found = labels(&snapshot);
    assert!(found.contains("owner-missing#4") && !found.contains("owner-missing#5"));
}

#[test]
fn an_identifier_is_not_written_twice() {
    let same = identifier(1, "OF-100", "Example");
    assert_eq!(assign(&open(OIL_FILTER), &same), Ok(Vec::new()));
}

#[test]
fn what_is_assigned_follows_edits_as_a_fresh_open_would() {
    check_property(40, vec(any::<Index>(), 1..=6), |deletions| {
        let config = Config {
            block_size: 60,
            ..Config::default()
        };
        let mut snapshot = Snapshot::of(OIL_FILTER, Arc::new(config));

        for deletion in deletions {
            let (mut buffer, mut changes) = (snapshot.buffer().clone(), Changes::default());
            let line = buffer.line_span(deletion.index(buffer.line_count() as usize) as u32);
            buffer.replace(line, "");
            changes.record(line, 0);
            snapshot = snapshot
                .edited(buffer, &changes, &Cancel::default())
                .unwrap();

            let fresh = open(&snapshot.buffer().text());
            let [edited, fresh] = [&snapshot, &fresh].map(|it| {
                (
                    findings(it),
                    identifiers(it, 1),
                    category_outline(it, TreeLimits::NONE),
                )
            });
            assert_eq!(edited, fresh);
        }
    });
}
