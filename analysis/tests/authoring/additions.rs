//! Components, documents, owners, dates and approvals, as actions and as snippets.

use std::sync::Arc;

use expect_test::expect;
use part21_analysis::Config;
use part21_syntax::Id;
use part21_test_support::shared;

use crate::fixture::*;
use crate::rules_fixture::{self, published_in};
use crate::session::Session;

/// Each schema's short name, with the name of its published file.
const SCHEMAS: [(&str, &str); 10] = [
    ("pdm", "pdm12"),
    ("ap203e1", "ap203e1"),
    ("ap242", "ap242e3"),
    ("ap203e2", "ap203e2"),
    ("ap214", "ap214e3"),
    ("ap242e1", "ap242e1"),
    ("ap242e2", "ap242e2"),
    ("ap209", "ap209e2"),
    ("ap239-mim", "ap239_mim"),
    ("ap239-arm", "ap239_arm"),
];

/// A schema's skeleton, whose part is a pump.
fn skeleton(schema: &str, config: Arc<Config>) -> Session {
    let mut session = Session::new("", config);
    let typed = [("new part", "pump"), ("P-1", "pump")];
    session.complete("", &format!("{schema} skeleton"), &typed);
    session
}

/// Where the cursor is on the pump.
fn pump(schema: &str) -> &'static str {
    if schema == "ap239-arm" {
        "PART("
    } else {
        "PRODUCT('pump'"
    }
}

/// A pump of a housing and two pistons, with a manual.
fn write_assembly(schema: &str) -> Session {
    let mut session = skeleton(schema, plain());
    session.complete("comp", "component of 'pump'", &[("new part", "housing")]);
    session.complete("part", "part", &[("new part", "piston")]);
    session.act(pump(schema), "Add 'piston'");
    session.act(pump(schema), "Add another 'piston'");
    session.complete("doc", "document of 'pump'", &[("new document", "manual")]);
    session
}

/// Each root with its components and their numbers.
fn structure(session: &Session) -> String {
    let mut lines = Vec::new();
    for root in session.snapshot.product_tree().roots() {
        lines.push(root.identity().title());
        for component in root.components() {
            let title = component.node().identity().title();
            lines.push(format!("  {} {title}", component.quantity().amount));
        }
    }
    lines.join("\n")
}

/// Fails on any finding, with the published rules where they are at hand.
#[track_caller]
fn assert_valid(stem: &str, texts: &[String]) {
    let config = shared().map_or(plain(), |it| published_in(&it, &[&format!("{stem}.exp")]));

    for text in texts {
        let mut found = findings(&open(text));
        found.extend(rules_fixture::findings(text, &config));

        let broken: Vec<String> = found.iter().map(rules_fixture::label).collect();
        assert!(broken.is_empty(), "{stem}: {broken:?}\n{text}");
    }
}

#[test]
fn an_assembly_with_a_document_is_written_from_an_empty_file() {
    for (schema, stem) in &SCHEMAS[..3] {
        let session = write_assembly(schema);
        assert_valid(stem, &[session.text()]);

        // In AP203 edition 1 a document is no product.
        let manual = if *schema == "ap203e1" { "" } else { "\nmanual" };
        assert_eq!(
            structure(&session),
            format!("pump\n  1 housing\n  2 piston{manual}")
        );
        assert!(session.text().contains("'manual'"));
    }
}

#[test]
fn the_assembly_in_the_pdm_schema() {
    let text = write_assembly("pdm").text();
    expect![[r#"
        #1=APPLICATION_CONTEXT('mechanical design');
        #2=APPLICATION_PROTOCOL_DEFINITION('version 1.2','pdm_schema',2000,#1);
        #3=PRODUCT_CONTEXT('',#1,'mechanical');
        #4=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');

        #5=PRODUCT('pump','pump',$,(#3));
        #6=PRODUCT_DEFINITION_FORMATION('A',$,#5);
        #7=PRODUCT_DEFINITION('design',$,#6,#4);
        #8=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#5,#9,#13));
        #26=PRODUCT_RELATED_PRODUCT_CATEGORY('document',$,(#20));
        #9=PRODUCT('P-9','housing',$,(#3));
        #10=PRODUCT_DEFINITION_FORMATION('A',$,#9);
        #11=PRODUCT_DEFINITION('design',$,#10,#4);
        #12=NEXT_ASSEMBLY_USAGE_OCCURRENCE('U-12','','',#7,#11,$);
        #16=NEXT_ASSEMBLY_USAGE_OCCURRENCE('U-16','','',#7,#15,$);
        #17=NEXT_ASSEMBLY_USAGE_OCCURRENCE('U-17','','',#7,#15,$);
        #13=PRODUCT('P-13','piston',$,(#3));
        #14=PRODUCT_DEFINITION_FORMATION('A',$,#13);
        #15=PRODUCT_DEFINITION('design',$,#14,#4);
        #18=DOCUMENT_TYPE('configuration controlled document version');
        #19=OBJECT_ROLE('mandatory',$);
        #20=PRODUCT('D-20','manual',$,(#3));
        #21=PRODUCT_DEFINITION_FORMATION('A',$,#20);
        #22=DOCUMENT('D-20','manual',$,#18);
        #23=DOCUMENT_PRODUCT_EQUIVALENCE('equivalence',$,#22,#21);
        #24=APPLIED_DOCUMENT_REFERENCE(#22,'',(#7));
        #25=ROLE_ASSOCIATION(#19,#24);
        ENDSEC;
        END-ISO-10303-21;

    "#]]
    .assert_eq(text.split_once("DATA;\n").unwrap().1);
}

/// Shapes for the definitions in a text. The first has no axes at its origin.
fn with_shapes(session: &Session) -> String {
    let mut lines = String::from(
        "#900=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#901=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
#902=(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT());
",
    );
    for (index, node) in session.snapshot.product_tree().nodes().enumerate() {
        let (n, x, definition) = (91 + index, usize::from(index == 0), node.id());
        lines += &format!(
            "#{n}0=(GEOMETRIC_REPRESENTATION_CONTEXT(3)\
             GLOBAL_UNIT_ASSIGNED_CONTEXT((#900,#901,#902))REPRESENTATION_CONTEXT('{n}','3D'));
#{n}1=CARTESIAN_POINT('',({x}.,0.,0.));
#{n}2=AXIS2_PLACEMENT_3D('',#{n}1,$,$);
#{n}3=SHAPE_REPRESENTATION('',(#{n}2),#{n}0);
#{n}4=PRODUCT_DEFINITION_SHAPE('','',{definition});
#{n}5=SHAPE_DEFINITION_REPRESENTATION(#{n}4,#{n}3);
"
        );
    }
    session
        .text()
        .replace("ENDSEC;\nEND-", &format!("{lines}ENDSEC;\nEND-"))
}

/// A pump and a piston that both have shapes.
fn two_shapes(schema: &str) -> Session {
    let mut session = skeleton(schema, plain());
    session.complete("part", "part", &[("new part", "piston")]);
    Session::new(&with_shapes(&session), plain())
}

#[test]
fn every_addition_meets_the_rules_of_every_schema() {
    for (schema, stem) in SCHEMAS {
        let mut session = skeleton(schema, plain());
        session.complete("part", "part", &[]);

        // Each alone, and then all on top of each other.
        let mut texts = Vec::new();
        let menu = session.menu(pump(schema));
        assert!(menu.len() >= 3, "{schema}: {menu:?}");
        for title in &menu {
            let mut alone = Session::new(&session.text(), plain());
            alone.act(pump(schema), title);
            texts.push(alone.text());
        }
        for title in &menu {
            session.act(pump(schema), title);
        }
        texts.push(session.text());
        assert_valid(stem, &texts);
    }
}

#[test]
fn a_placement_meets_the_rules_of_every_schema() {
    for (schema, stem) in &SCHEMAS[..9] {
        let config = shared().map_or(plain(), |it| published_in(&it, &[&format!("{stem}.exp")]));
        let broken = |text: &str| -> Vec<String> {
            let found = rules_fixture::findings(text, &config);
            found.iter().map(rules_fixture::label).collect()
        };

        for (parent, title) in [(pump(schema), "Add 'piston'"), ("'piston'", "Add 'pump'")] {
            let mut session = two_shapes(schema);
            let before = broken(&session.text());
            session.act(parent, title);

            let text = session.text();
            assert!(text.contains("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION"));
            assert_eq!(broken(&text), before, "{text}");
        }
    }
}

#[test]
fn a_component_is_placed_by_axes_at_its_own_origin() {
    let session = two_shapes("ap242");
    let shown = |needle: &str| show(&session.snapshot, &session.actions(needle)[1]);

    expect![[r#"
        Add 'piston' (P-9, A) as a component
          - #913=SHAPE_REPRESENTATION('',(#912),#910);
          + #926=NEXT_ASSEMBLY_USAGE_OCCURRENCE('U-926','','',#7,#11,$);
          + #927=CARTESIAN_POINT('',(0.,0.,0.));
          + #928=DIRECTION('',(0.,0.,1.));
          + #929=DIRECTION('',(1.,0.,0.));
          + #930=AXIS2_PLACEMENT_3D('',#927,#928,#929);
          + #931=ITEM_DEFINED_TRANSFORMATION('','',#922,#930);
          + #932=(REPRESENTATION_RELATIONSHIP('','',#923,#913)REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#931)SHAPE_REPRESENTATION_RELATIONSHIP());
          + #933=PRODUCT_DEFINITION_SHAPE('','',#926);
          + #934=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#932,#933);
          + #913=SHAPE_REPRESENTATION('',(#912,#930),#910);
    "#]].assert_eq(&shown("PRODUCT('pump'"));
    expect![[r#"
        Add 'pump' (A) as a component
          - #913=SHAPE_REPRESENTATION('',(#912),#910);
          - #923=SHAPE_REPRESENTATION('',(#922),#920);
          + #926=NEXT_ASSEMBLY_USAGE_OCCURRENCE('U-926','','',#11,#7,$);
          + #927=CARTESIAN_POINT('',(0.,0.,0.));
          + #928=DIRECTION('',(0.,0.,1.));
          + #929=DIRECTION('',(1.,0.,0.));
          + #930=AXIS2_PLACEMENT_3D('',#927,#928,#929);
          + #931=CARTESIAN_POINT('',(0.,0.,0.));
          + #932=DIRECTION('',(0.,0.,1.));
          + #933=DIRECTION('',(1.,0.,0.));
          + #934=AXIS2_PLACEMENT_3D('',#931,#932,#933);
          + #935=ITEM_DEFINED_TRANSFORMATION('','',#930,#934);
          + #936=(REPRESENTATION_RELATIONSHIP('','',#913,#923)REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#935)SHAPE_REPRESENTATION_RELATIONSHIP());
          + #937=PRODUCT_DEFINITION_SHAPE('','',#926);
          + #938=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#936,#937);
          + #913=SHAPE_REPRESENTATION('',(#912,#930),#910);
          + #923=SHAPE_REPRESENTATION('',(#922,#934),#920);
    "#]].assert_eq(&shown("'piston'"));
}

#[test]
fn shapes_in_one_context_get_no_transformation() {
    let text = two_shapes("ap242")
        .text()
        .replace("(#922),#920", "(#922),#910");
    let mut session = Session::new(&text, plain());

    session.act("PRODUCT('pump'", "Add 'piston'");
    assert!(!session.text().contains("TRANSFORMATION"));
}

#[test]
fn the_menu_is_the_same_on_a_product_its_version_and_its_definition() {
    let session = write_assembly("pdm");
    let menu = session.menu("#5=");
    expect![[r#"
        Add a new part as a component
        Add another 'housing' (P-9, A) as a component
        Add another 'piston' (P-13, A) as a component
        Add a document
        Add an owner
        Add a creation date to fill in
        Add an approval"#]]
    .assert_eq(&menu.join("\n"));

    assert_eq!(session.menu("#6="), menu);
    assert_eq!(session.menu("#7="), menu);
    assert_eq!(session.actions("#5=")[0].title, menu[0]);
    assert!(session.menu("#4=").is_empty());
}

#[test]
fn no_component_closes_a_cycle() {
    let mut session = write_assembly("pdm");
    session.complete("comp", "component of 'piston'", &[("new part", "ring")]);
    let offered = |session: &Session, name: &str| {
        let menu = session.menu("'ring'");
        menu.iter().any(|title| title.contains(name))
    };
    assert!(offered(&session, "'housing'"));
    for name in ["'pump'", "'piston'", "'ring'", "'manual'"] {
        assert!(!offered(&session, name), "{name}");
    }

    // The housing now holds the ring, but only by way of a cycle.
    let tree = session.snapshot.product_tree();
    let housing = tree.nodes().find(|it| it.identity().title() == "housing");
    let usage = format!(
        "#99=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',{},#7,$);\nENDSEC;\nEND-",
        housing.unwrap().id()
    );
    let cyclic = Session::new(&session.text().replace("ENDSEC;\nEND-", &usage), plain());
    assert!(!offered(&cyclic, "'housing'"));
}

#[test]
fn a_detail_that_gets_a_component_becomes_an_assembly() {
    for (schema, expected) in [("ap203e1", "assembly"), ("pdm", "assembly part")] {
        let mut session = skeleton(schema, plain());
        if schema == "pdm" {
            session.act(pump(schema), "Classify as 'detail'");
        }
        session.act(pump(schema), "Add a new part");

        let root = session.snapshot.product_tree().roots().next().unwrap();
        let mut names = root.categories();
        names.sort();
        assert_eq!(names.join(" "), expected);
        assert_eq!(labels(&session.snapshot), "");
    }
}

#[test]
fn numbers_that_are_taken_are_passed_over() {
    let text = skeleton("pdm", plain())
        .text()
        .replace("'pump','pump'", "'P-9','pump'");
    let mut session = Session::new(&text, plain());
    session.act("#5=", "Add a new part");
    assert!(session.text().contains("#9=PRODUCT('P-10'"));

    let mut session = Session::new(&session.text().replace("'U-12'", "'U-13'"), plain());
    session.act("#5=", "Add another");
    assert!(
        session
            .text()
            .contains("#13=NEXT_ASSEMBLY_USAGE_OCCURRENCE('U-14'")
    );
}

#[test]
fn what_a_product_has_is_not_offered_again_and_what_the_file_has_is_used() {
    for schema in ["pdm", "ap239-arm"] {
        let mut session = skeleton(schema, plain());
        session.complete("own", "owner of 'pump'", &[]);
        session.complete("date", "date of 'pump'", &[("1970", "2024")]);
        let menu = session.menu(pump(schema)).join("\n");
        assert!(!menu.contains("owner") && !menu.contains("date"), "{menu}");

        session.complete("part", "part", &[]);
        let last = session.snapshot.product_tree().nodes().last().unwrap();
        let needle = format!("{}=", last.id());
        session.act(&needle, "Add 'company' as owner");
        session.act(&needle, "Add a creation date");

        let text = session.text();
        let role = if schema == "pdm" {
            "'id owner'"
        } else {
            "'Owner_of'"
        };
        assert_eq!(text.matches("=ORGANIZATION(").count(), 1);
        assert_eq!(text.matches(role).count(), 1);
        assert_eq!(text.matches("CALENDAR_DATE(1970,").count(), 1, "{text}");
    }
}

#[test]
fn a_new_part_is_not_given_the_date_or_the_approval_of_another() {
    let mut session = Session::new("", plain());
    session.complete("", "ap203e1 skeleton", &[("1970", "2024")]);
    let text = session.text().replace("not_yet_approved", "approved");

    let mut session = Session::new(&text, plain());
    session.complete("part", "part", &[]);
    let text = session.text();
    assert!(text.contains("CALENDAR_DATE(1970,") && text.contains("'not_yet_approved'"));
}

#[test]
fn a_bare_product_of_ap203e1_is_given_what_it_lacks() {
    let data = "#1=PRODUCT('1','pump','',(#9));
#2=PRODUCT_DEFINITION_FORMATION('','',#1);
#3=PRODUCT_DEFINITION('','',#2,#4);
#4=DESIGN_CONTEXT('',#8,'design');
#5=PRODUCT('2','piston','',(#9));
#6=PRODUCT_DEFINITION_FORMATION('','',#5);
#7=PRODUCT_DEFINITION('','',#6,#4);
#10=PRODUCT_RELATED_PRODUCT_CATEGORY('detail',$,(#1,#5));";
    let mut session = Session::new(&fragment("ap203e1", data), plain());
    for title in [
        "'piston'",
        "'surname' as owner",
        "a creation",
        "an approval",
        "an approval",
    ] {
        session.act("#1=", &format!("Add {title}"));
    }
    assert_eq!(labels(&session.snapshot), "");
    assert_eq!(session.menu("#1=").len(), 3);

    let Some(shared) = shared() else { return };
    let found = rules_fixture::findings(&session.text(), &published_in(&shared, &["ap203e1.exp"]));
    let on_new = found.iter().filter(|it| it.instance > Some(Id(10)));
    assert_eq!(
        on_new.map(rules_fixture::label).collect::<Vec<_>>(),
        [""; 0]
    );
}

#[test]
fn where_there_are_two_versions_none_is_guessed() {
    let second = "#20=PRODUCT_DEFINITION_FORMATION('B',$,#5);
#21=PRODUCT_DEFINITION('design',$,#20,#4);\nENDSEC;\nEND-";
    let text = skeleton("pdm", plain())
        .text()
        .replace("ENDSEC;\nEND-", second);
    let session = Session::new(&text, plain());

    assert_eq!(session.menu("#5="), ["Add an owner"]);
    assert_eq!(session.menu("#20=").len(), 5);
}

#[test]
fn new_instances_are_spaced_and_ended_as_the_file_is() {
    let text = skeleton("pdm", plain()).text();
    let text = text
        .replace('=', " = ")
        .replace(',', ", ")
        .replace('\n', "\r\n");
    let mut session = Session::new(&text, plain());

    session.act("#5 =", "Add a creation date");
    let line = "\r\n#9 = CALENDAR_DATE(1970, 1, 1); /* year, day, month */\r\n";
    assert!(session.text().contains(line), "{}", session.text());
}
