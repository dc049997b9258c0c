//! Labels, and the features that show them.

use expect_test::expect;
use part21_analysis::{ReportOptions, ide};
use part21_syntax::{Edit, Span};
use part21_test_support::{Fixture, fragment};

use crate::samples::{self, open};

fn labels(text: &str) -> String {
    let snapshot = open(text);
    let ids = snapshot.instances().map(|located| located.instance.id);
    ids.map(|id| format!("{id} {}\n", snapshot.label(id).unwrap()))
        .collect()
}

#[test]
fn each_instance_is_called_what_a_person_would_call_it() {
    expect![[r#"
        #1 APPLICATION_CONTEXT 'design'
        #2 PRODUCT_CONTEXT 'mechanical'
        #3 PRODUCT_DEFINITION_CONTEXT 'part definition'
        #4 LENGTH_UNIT and SI_UNIT mm
        #5 LENGTH_MEASURE_WITH_UNIT 25.4 mm
        #6 CONVERSION_BASED_UNIT and LENGTH_UNIT inch
        #7 PLANE_ANGLE_UNIT and SI_UNIT rad
        #8 MASS_UNIT and SI_UNIT kg
        #9 DIRECTION (0, 0, 1)
        #10 PRODUCT 'pump' (P-100)
        #11 PRODUCT_DEFINITION_FORMATION of 'pump' (P-100)
        #12 PRODUCT_DEFINITION of 'pump' (P-100)
        #13 PRODUCT_DEFINITION_SHAPE of 'pump' (P-100)
        #14 SHAPE_DEFINITION_REPRESENTATION of 'pump' (P-100)
        #15 SHAPE_REPRESENTATION of 'pump' (P-100)
        #16 GEOMETRIC_REPRESENTATION_CONTEXT and GLOBAL_UNIT_ASSIGNED_CONTEXT mm, rad
        #17 AXIS2_PLACEMENT_3D at (10, 0, -2.5e-7)
        #18 CARTESIAN_POINT (10, 0, -2.5e-7)
        #20 PRODUCT 'piston' (P-110)
        #21 PRODUCT_DEFINITION_FORMATION of 'piston' (P-110, A)
        #22 PRODUCT_DEFINITION of 'piston' (P-110, A)
        #23 PRODUCT_DEFINITION_SHAPE of 'piston' (P-110, A)
        #24 SHAPE_DEFINITION_REPRESENTATION of 'piston' (P-110, A)
        #25 SHAPE_REPRESENTATION of 'piston' (P-110, A)
        #26 GEOMETRIC_REPRESENTATION_CONTEXT and GLOBAL_UNIT_ASSIGNED_CONTEXT inch, rad
        #27 AXIS2_PLACEMENT_3D at (0, 0, 0)
        #28 CARTESIAN_POINT (0, 0, 0)
        #30 SHAPE_REPRESENTATION_RELATIONSHIP
        #31 SHAPE_REPRESENTATION
        #32 CONICAL_SURFACE 'crown'
        #33 STYLED_ITEM
        #34 PRESENTATION_STYLE_ASSIGNMENT
        #40 NEXT_ASSEMBLY_USAGE_OCCURRENCE of 'piston' (P-110, A) in 'pump' (P-100)
        #41 NEXT_ASSEMBLY_USAGE_OCCURRENCE of 'piston' (P-110, A) in 'pump' (P-100)
        #42 PRODUCT_DEFINITION_SHAPE of 'piston' (P-110, A) in 'pump' (P-100)
        #43 CONTEXT_DEPENDENT_SHAPE_REPRESENTATION of 'piston' (P-110, A) in 'pump' (P-100)
        #44 REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION and SHAPE_REPRESENTATION_RELATIONSHIP
        #45 ITEM_DEFINED_TRANSFORMATION
        #50 PRODUCT 'Fett für Lager' (G-1)
        #51 PRODUCT_DEFINITION_FORMATION of 'Fett für Lager' (G-1)
        #52 PRODUCT_DEFINITION of 'Fett für Lager' (G-1)
        #53 QUANTIFIED_ASSEMBLY_COMPONENT_USAGE of 'Fett für Lager' (G-1) in 'piston' (P-110, A)
        #54 MEASURE_WITH_UNIT 0.25 kg
        #55 DERIVED_UNIT kg/mm³
        #56 DERIVED_UNIT_ELEMENT
        #57 DERIVED_UNIT_ELEMENT
        #60 PRODUCT_RELATED_PRODUCT_CATEGORY 'part'
        #61 PERSON 'Ada Lovelace'
        #62 CALENDAR_DATE 2024-01-31
    "#]]
    .assert_eq(&labels(&samples::step()));
    expect![[r#"
        #1 VIEW_DEFINITION_CONTEXT
        #2 EXTERNAL_CLASS_LIBRARY 'urn:plcs:rdl:std'
        #3 EXTERNAL_CLASS 'Name'
        #10 PART 'Engine' (E-1)
        #11 PART_VERSION of 'Engine' (E-1, B)
        #12 PART_VIEW_DEFINITION of 'Engine' (E-1, B)
        #13 IDENTIFICATION_ASSIGNMENT 'Engine'
        #14 CLASSIFICATION_ASSIGNMENT
        #15 IDENTIFICATION_ASSIGNMENT 'E-1'
        #16 IDENTIFICATION_ASSIGNMENT 'B'
        #20 PART 'Oil filter' (OF-100)
        #21 PART_VERSION of 'Oil filter' (OF-100, A)
        #22 PART_VIEW_DEFINITION of 'Oil filter' (OF-100, A)
        #30 NEXT_ASSEMBLY_USAGE of 'Oil filter' (OF-100, A) in 'Engine' (E-1, B)
        #31 VALUE_WITH_UNIT 2 each
        #32 CONTEXT_DEPENDENT_UNIT each
    "#]]
    .assert_eq(&labels(&samples::arm()));
    expect![[r#"
        #1 IfcProject 'House'
        #2 IfcUnitAssignment mm, m²
        #3 IfcSIUnit mm
        #4 IfcSIUnit m²
        #10 IfcBuildingStorey 'Ground floor'
        #11 IfcLocalPlacement at (0, 0, 0)
        #12 IfcAxis2Placement3D at (0, 0, 0)
        #13 IfcCartesianPoint (0, 0, 0)
        #20 IfcWallStandardCase 'North wall'
        #21 IfcLocalPlacement at (500, 0, 0)
        #22 IfcAxis2Placement3D at (500, 0, 0)
        #23 IfcCartesianPoint (500, 0, 0)
        #24 IfcOpeningElement
        #25 IfcRelVoidsElement
        #26 IfcPropertySingleValue 'Face'
        #27 IfcPropertySet 'Sizes'
        #28 IfcRelDefinesByProperties
        #30 IfcRelAggregates of 'House'
        #31 IfcRelContainedInSpatialStructure of 'Ground floor'
    "#]]
    .assert_eq(&labels(&samples::ifc()));
}

#[test]
fn an_unknown_schema_and_a_circle_of_references_still_give_labels() {
    let data = "#1=PRODUCT('P','pin',$,());#2=PRODUCT_DEFINITION_FORMATION('A',$,#1);\
                #3=SHIP(1,'Titanic');#4=PRODUCT_DEFINITION_SHAPE('','',#4);#5=";
    expect![[r#"
        #1 PRODUCT 'pin' (P)
        #2 PRODUCT_DEFINITION_FORMATION of 'pin' (P, A)
        #3 SHIP 'Titanic'
        #4 PRODUCT_DEFINITION_SHAPE
        #5 instance
    "#]]
    .assert_eq(&labels(data));
}

#[test]
fn a_name_that_an_exporter_gives_to_everything_is_left_out() {
    let data = "#1=CARTESIAN_POINT('',(1.,2.));#2=VERTEX_POINT('#2',#1);\
                #3=AXIS2_PLACEMENT_3D('Circle Axis2P3D',#1,$,$);\
                #4=CIRCLE('generated circle',#3,1.);\
                #5=CLOSED_SHELL('Closed Shell',());#6=STYLED_ITEM('color',(),#5);\
                #7=MANIFOLD_SOLID_BREP('Cylinder',#5);#8=AXIS2_PLACEMENT_3D('datum A',#1,$,$);\
                #9=PRODUCT('','Line',$,());#10=PRODUCT_DEFINITION_FORMATION('ANY',$,#9);";
    expect![[r#"
        #1 CARTESIAN_POINT (1, 2)
        #2 VERTEX_POINT at (1, 2)
        #3 AXIS2_PLACEMENT_3D at (1, 2)
        #4 CIRCLE
        #5 CLOSED_SHELL
        #6 STYLED_ITEM
        #7 MANIFOLD_SOLID_BREP 'Cylinder'
        #8 AXIS2_PLACEMENT_3D 'datum A'
        #9 PRODUCT 'Line'
        #10 PRODUCT_DEFINITION_FORMATION of 'Line'
    "#]]
    .assert_eq(&labels(&fragment("ap214", data)));
}

#[test]
fn a_huge_number_is_written_short() {
    let data = "#1=CALENDAR_DATE(1.E300,2,3);#2=DERIVED_UNIT((#3));\
                #3=DERIVED_UNIT_ELEMENT(#4,1.E300);#4=SI_UNIT(*,$,.METRE.);";
    let labels = labels(&fragment("ap214", data));
    assert!(labels.starts_with("#1 CALENDAR_DATE 1e300-03-02\n#2 DERIVED_UNIT m^1e300\n"));
}

#[test]
fn a_message_about_an_id_itself_has_no_label() {
    let text = fragment("ap214", "#0=CARTESIAN_POINT('',(0.));");
    let findings = open(&text).findings(&ReportOptions::default());
    assert!(findings[0].message.ends_with("take #0 for no instance"));
}

#[test]
fn an_id_within_a_label_is_no_mention() {
    let wall = |id, name| format!("#{id}=IFCWALL('{:022}',$,'{name}',$,$,$,$,$,$);\n", 0);
    let text = fragment("ifc4", &(wall(1, "old") + &wall(2, "copy of #1")));
    let findings = open(&text).findings(&ReportOptions::default());

    let start = "#2 ['copy of #1'] has the same GlobalId as #1 ['old'],";
    assert!(
        findings.iter().any(|it| it.message.starts_with(start)),
        "{findings:?}"
    );
}

#[test]
fn messages_name_the_instances_that_they_mention() {
    let text = samples::step()
        .replace(
            "#17=AXIS2_PLACEMENT_3D('',#18",
            "#17=AXIS2_PLACEMENT_3D('',#22",
        )
        .replace("#61=", "#63=PRODUCT_DEFINITION_FORMATION('A',$,#20);\n#61=");
    let findings = open(&text).findings(&ReportOptions::default());
    let messages: Vec<String> = findings.into_iter().map(|it| it.message + "\n").collect();
    expect![[r#"
        AXIS2_PLACEMENT_3D.location expects a CARTESIAN_POINT, but #22 is a PRODUCT_DEFINITION of 'piston' (P-110, A)
        #63 [of 'piston' (P-110, A)] has the same id and of_product as #21 [of 'piston' (P-110, A)], which no two PRODUCT_DEFINITION_FORMATION instances may (UNIQUE ur1)
    "#]].assert_eq(&messages.concat());
}

#[test]
fn messages_spell_ifc_names_as_usual_but_cite_the_file_as_it_is() {
    let text = samples::ifc()
        .replace("'North wall'", "IFCLABEL('IFCWALL')")
        .replace("($,#12);", "($,#13);")
        .replace("#4=IFCSIUNIT", "#4=IFCSIUNITS");
    let findings = open(&text).findings(&ReportOptions::default());
    let messages: Vec<String> = findings.into_iter().map(|it| it.message + "\n").collect();
    expect![[r#"
        IFCSIUNITS is not an entity of IFC4; did you mean IFCSIUNIT?
        IfcLocalPlacement.RelativePlacement expects an IfcAxis2Placement (IfcAxis2Placement2D or IfcAxis2Placement3D), but #13 is an IfcCartesianPoint (0, 0, 0)
        IfcWallStandardCase.Name expects an IfcLabel (a STRING(255)), but has the typed parameter IFCLABEL('IFCWALL'); only a value in a SELECT names its type
    "#]].assert_eq(&messages.concat());
}

#[test]
fn a_word_after_the_hash_finds_an_instance_by_its_label() {
    const TYPED: [&str; 9] = [
        "#", "#pump", "#PIS", "#110", "#2", "#P-11", "#für", "#f", "'#pump",
    ];
    let offered = |typed: &str| {
        let usage = format!("#70=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','',$,{typed}$0,#22,$);\n#61=");
        let fixture = Fixture::parse(&samples::step().replace("#61=", &usage));
        let items = ide::completions(&open(&fixture.text), fixture.offset()).items;
        let line = |it: &ide::Completion| {
            format!(
                "{typed}: {} {} [{}]\n",
                it.text,
                it.detail,
                it.filter.as_deref().unwrap_or("")
            )
        };
        items.iter().map(line).collect::<String>()
    };
    expect![[r#"
        #: #52 PRODUCT_DEFINITION of 'Fett für Lager' (G-1) []
        #: #22 PRODUCT_DEFINITION of 'piston' (P-110, A) []
        #: #12 PRODUCT_DEFINITION of 'pump' (P-100) []
        #pump: #12 PRODUCT_DEFINITION of 'pump' (P-100) [#pump #12]
        #PIS: #22 PRODUCT_DEFINITION of 'piston' (P-110, A) [#PIS #22]
        #2: #22 PRODUCT_DEFINITION of 'piston' (P-110, A) []
        #P-11: #22 PRODUCT_DEFINITION of 'piston' (P-110, A) [#P-11 #22]
        #für: #52 PRODUCT_DEFINITION of 'Fett für Lager' (G-1) [#für #52]
        #f: #52 PRODUCT_DEFINITION of 'Fett für Lager' (G-1) [#f #52]
        #f: #22 PRODUCT_DEFINITION of 'piston' (P-110, A) [#f #22]
        #f: #12 PRODUCT_DEFINITION of 'pump' (P-100) [#f #12]
    "#]]
    .assert_eq(&TYPED.map(offered).concat());
}

#[test]
fn a_searched_word_is_replaced_whole_and_nothing_else() {
    for (typed, replaced) in [
        ("#P-1$010", "#P-110"),
        ("#pump$0#12", "#pump"),
        ("/* 🔧 */#für$0", "#für"),
    ] {
        let usage = format!("#70=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','',$,{typed},#22,$);\n#61=");
        let fixture = Fixture::parse(&samples::step().replace("#61=", &usage));
        let items = ide::completions(&open(&fixture.text), fixture.offset()).items;
        let span = items[0].span;
        assert_eq!(
            &fixture.text[span.start as usize..span.end as usize],
            replaced
        );
    }
}

#[test]
fn a_hint_after_a_reference_gives_its_targets_label() {
    let text = samples::step();
    let range = Span::of(text.find("#27=").unwrap(), text.find("#42=").unwrap());
    let hints = ide::label_hints(&open(&text), range).into_iter();
    let edits: Vec<Edit> = hints
        .map(|it| Edit::insert(it.offset - range.start, format!("«{}»", it.text)))
        .collect();
    expect![[r#"
        #27=AXIS2_PLACEMENT_3D('',#28«(0, 0, 0)»,#9«(0, 0, 1)»,$);
        #28=CARTESIAN_POINT('',(0.,0.,0.));
        #30=SHAPE_REPRESENTATION_RELATIONSHIP('','',#25«'piston' (P-110, A)»,#31);
        #31=SHAPE_REPRESENTATION('',(#32«'crown'»),#26«inch, rad»);
        #32=CONICAL_SURFACE('crown',#27«(0, 0, 0)»,1.5,0.2);
        #33=STYLED_ITEM('',(#34),#32«'crown'»);
        #34=PRESENTATION_STYLE_ASSIGNMENT((NULL_STYLE(.NULL.)));
        #40=NEXT_ASSEMBLY_USAGE_OCCURRENCE('1','',$,#12«'pump' (P-100)»,#22«'piston' (P-110, A)»,$);
        #41=NEXT_ASSEMBLY_USAGE_OCCURRENCE('2','',$,#12«'pump' (P-100)»,#22«'piston' (P-110, A)»,$);
    "#]]
    .assert_eq(&Edit::apply_all(&text[range.range()], &edits));
}

#[test]
fn a_hint_that_is_cut_closes_its_name() {
    let text = samples::step().replace("'crown'", &format!("'{}'", "crown ".repeat(8)));
    let at = text.find("#33=").unwrap();
    let hints = ide::label_hints(&open(&text), Span::of(at, text.find("#34=").unwrap()));
    assert_eq!(hints[0].text, "'crown crown crown crown crown crown cro…'");
}

#[test]
fn the_points_of_a_long_list_get_no_hints() {
    let text = fragment(
        "ap214",
        "#1=CARTESIAN_POINT('',(0.));#2=POLYLINE('',(#1,#1,#1,#1,#1));",
    );
    assert_eq!(ide::label_hints(&open(&text), Span::of(0, text.len())), []);
}

#[test]
fn search_finds_an_id_an_entitys_instances_and_any_label() {
    let found = |text: &str, query: &str| {
        let found = ide::search(&open(text), query, 6).into_iter();
        let ids: Vec<String> = found.map(|it| it.id.to_string()).collect();
        format!("{query}: {}\n", ids.join(" "))
    };
    let queries = [
        "",
        "#4",
        "cartesian_point",
        "PISTON",
        "definition p-110",
        "FÜR",
        "mm",
        "crown",
        "#crown",
        "(10, 0",
        "nothing",
    ];
    let mut shown = queries.map(|query| found(&samples::step(), query)).concat();
    shown += &found(&samples::step().replace("crown", "it''s"), "it's");
    shown += &found(&samples::ifc(), "IfcWall");
    shown += &found(&samples::arm(), "engine");
    expect![[r#"
        : #10 #20 #50
        #4: #4 #40 #41 #42 #43 #44
        cartesian_point: #18 #28
        PISTON: #20 #21 #22 #23 #40 #41
        definition p-110: #21 #22 #23 #24 #42
        FÜR: #50 #51 #52 #53
        mm: #4 #55
        crown: #32
        #crown: #32
        (10, 0: #18 #17
        nothing: 
        it's: #32
        IfcWall: #20
        engine: #13 #10 #11 #12 #30
    "#]]
    .assert_eq(&shown);
}
