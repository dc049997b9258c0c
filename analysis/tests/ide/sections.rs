//! The editor features go by the schema of the cursor's section, and know short names.

use expect_test::expect;
use part21_analysis::edits::{Reading, refactorings, repairs};
use part21_analysis::ide::{
    Declaration, Definition, completions, definition, hierarchy_entities_at, hover, inlay_hints,
    signature,
};
use part21_analysis::{Code, ReportOptions};
use part21_syntax::{Edit, Span};
use part21_test_support::{file_with_schemas, fragment};

use crate::fixture::Opened;

/// `data` is in an IFC section, after one of AP214.
fn in_second_section(data: &str) -> Opened {
    let sections = format!(
        "DATA('a',('AUTOMOTIVE_DESIGN'));#1=CARTESIAN_POINT('',(0.));ENDSEC;\n\
         DATA('b',('IFC4'));#2=IFCCARTESIANPOINT((0.));\n{data}"
    );
    let file = file_with_schemas(&["AUTOMOTIVE_DESIGN", "IFC4"], "");
    Opened::new(&file.replace("DATA;", &sections))
}

fn labels(opened: &Opened) -> Vec<String> {
    let items = completions(&opened.snapshot, opened.offset).items;
    items.into_iter().map(|item| item.label).collect()
}

fn hovered(opened: &Opened) -> String {
    hover(&opened.snapshot, opened.offset)
        .unwrap()
        .contents
        .markdown
}

fn declared_entity(opened: &Opened) -> String {
    match definition(&opened.snapshot, opened.offset) {
        Some(Definition::Declaration {
            schema,
            declaration: Declaration::Entity(entity),
            ..
        }) => schema.entity(entity).name.to_string(),
        _ => String::new(),
    }
}

#[test]
fn what_is_written_is_explained_by_its_own_schema() {
    let opened = in_second_section("#3=IFCVERTEX$0POINT(#2);");
    assert!(hovered(&opened).starts_with("**IfcVertexPoint**"));
    assert_eq!(declared_entity(&opened), "IFCVERTEXPOINT");

    let hints = inlay_hints(&opened.snapshot, opened.whole());
    assert_eq!(hints.last().unwrap().attribute, "VertexGeometry");

    let opened = in_second_section("#3=IFCVERTEXPOINT(#$02);");
    assert!(hovered(&opened).contains("IfcCartesianPoint"));
    let help = signature(&opened.snapshot, opened.offset).unwrap();
    expect!["IfcVertexPoint(VertexGeometry: IfcPoint)"].assert_eq(&help.label);
    let entities = hierarchy_entities_at(&opened.snapshot, opened.offset);
    assert_eq!(entities[0].name(), "IfcCartesianPoint");

    let opened = in_second_section("#3=IFCMEASUREWITHUNIT(IFCLA$0BEL(''),#2);");
    assert!(hovered(&opened).contains("STRING"));
}

#[test]
fn completion_offers_what_the_section_takes() {
    assert_eq!(
        labels(&in_second_section("#3=IFCVERTEXP$0"))[0],
        "IFCVERTEXPOINT"
    );
    assert_eq!(labels(&in_second_section("#3=IFCVERTEXPOINT($0);")), ["#2"]);
    assert!(!labels(&in_second_section("par$0")).contains(&"part".to_owned()));
}

/// The number of an entity in one schema is another's in the next, or past its end.
#[test]
fn nothing_takes_an_entity_of_one_schema_for_that_of_another() {
    let small = "DATA('a',('PRODUCT_CATEGORIZATION_ARM'));\n\
        #1=PRODUCT_CATEGORY($,'tool',$);#2=PRODUCT_CATEGORY_HIERARCHY(#1,#15);\n\
        #3=PRODUCT_CATEGORY_HIERARCHY(#90,#13);#4=PRODUCT_CATEGORY();ENDSEC;\n";
    let large = "DATA('b',('AUTOMOTIVE_DESIGN'));\n\
        #11=APPCNT('');#12=PRDCNT('',#11,'');#13=PRDCT('p','',$,(#12));#14=PRPC('prat',$,(#13,#90));\n\
        #15=&SCOPE #16=VRTPNT('',#1);ENDSCOPE PRDCTG('part',$);#17=VRTPNT($);\n\
        #18=PRDFFR('','',#13);#19=(LNGUNT()NMDUNT(*)SUNT($,.METRE.));ENDSEC;\n";
    let file = file_with_schemas(&["PRODUCT_CATEGORIZATION_ARM", "AUTOMOTIVE_DESIGN"], "");

    for sections in [[small, large], [large, small]] {
        let text = file.replace("DATA;\n\nENDSEC;\n", &sections.concat());
        let snapshot = Opened::new(&text).snapshot.for_editor();

        let mut actions = Vec::new();
        for finding in snapshot.findings(&ReportOptions::default()) {
            actions.extend(repairs(&snapshot, &finding, &Reading::Certain));
        }
        for (at, _) in text.match_indices(['#', '(', '=']) {
            let offset = at as u32 + 1;
            hover(&snapshot, offset);
            signature(&snapshot, offset);
            completions(&snapshot, offset);
            hierarchy_entities_at(&snapshot, offset);
            actions.extend(refactorings(&snapshot, Span::empty(offset)));
        }

        assert!(actions.len() > 10);
        for action in actions {
            let changed = Opened::new(&Edit::apply_all(&text, &action.edits)).snapshot;
            let found = changed.findings(&ReportOptions::default());
            let unknown = found.iter().find(|it| it.code == Code::UnknownEntity);
            assert_eq!(unknown, None, "{}", action.title);
        }
    }
}

#[test]
fn a_short_name_works_as_its_entity() {
    let open = |data: &str| Opened::new(&fragment("ap214", data));
    let opened = open("#1=CRT$0PNT('',(0.));");
    expect![[r#"
        **CARTESIAN_POINT**

        `CRTPNT` is its short name.

        A position given by its coordinates. They are in the coordinate system and unit of the shape that uses it, so a part's points do not show where it sits in an assembly.

        Subtype of POINT, GEOMETRIC_REPRESENTATION_ITEM and REPRESENTATION_ITEM

        Attributes:
        - **name**: `LABEL` = `''` – A label. On geometry it is mostly empty or 'NONE'.
        - **coordinates**: `LIST [1:3] OF LENGTH_MEASURE` = `(0.)` – x, y and z. In a plane, or in a surface's parameters, there are two."#]].assert_eq(&hovered(&opened));
    assert_eq!(declared_entity(&opened), "CARTESIAN_POINT");

    assert_eq!(labels(&open("#1=A2PL3D$0"))[0], "AXIS2_PLACEMENT_3D");
    assert_eq!(
        labels(&open("#1=CRTPNT('',(0.));#2=VRTPNT('',$0);")),
        ["#1"]
    );
}

#[test]
fn the_record_of_a_scope_is_completed() {
    let opened = Opened::new(&fragment("ap214", "#1=&SCOPE ENDSCOPE VERTEX_P$0"));
    assert_eq!(labels(&opened)[0], "VERTEX_POINT");
}
