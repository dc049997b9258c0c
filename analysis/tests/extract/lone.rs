//! Geometry that is extracted without its product.

use expect_test::expect;
use part21_analysis::Snapshot;
use part21_analysis::edits::extract;
use part21_analysis::rules::RuleSession;
use part21_syntax::{Cancel, Id};
use part21_test_support::{fragment, shared};

use crate::fixture::*;
use crate::rules_fixture::{all_findings, label, published_in};

#[test]
fn a_face_gets_an_open_shell_a_representation_and_a_product_and_keeps_its_style() {
    expect![[r#"
        #1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
        #2=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#1))REPRESENTATION_CONTEXT('','3D'));
        #3=CARTESIAN_POINT('',(0.,0.,0.));
        #4=AXIS2_PLACEMENT_3D('',#3,$,$);
        #5=ADVANCED_FACE('skin',(#6),#10,.T.);
        #6=FACE_BOUND('',#7,.T.);
        #7=VERTEX_LOOP('',#8);
        #8=VERTEX_POINT('',#9);
        #9=CARTESIAN_POINT('',(0.,0.,5.0E0));
        #10=SPHERICAL_SURFACE('',#4,5.00);
        #11=DRAUGHTING_PRE_DEFINED_COLOUR('red');
        #12=DRAUGHTING_PRE_DEFINED_CURVE_FONT('continuous');
        #13=CURVE_STYLE('',#12,POSITIVE_LENGTH_MEASURE(0.1),#11);
        #14=PRESENTATION_STYLE_ASSIGNMENT((#13));
        #15=STYLED_ITEM('stripe',(#14),#5);
        #16=MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(#15),#2);
        #17=OPEN_SHELL('',(#5));
        #18=SHELL_BASED_SURFACE_MODEL('',(#17));
        #19=MANIFOLD_SURFACE_SHAPE_REPRESENTATION('',(#18),#2);
        #20=APPLICATION_CONTEXT('mechanical design');
        #21=APPLICATION_PROTOCOL_DEFINITION('international standard','AUTOMOTIVE_DESIGN_LF',2010,#20);
        #22=PRODUCT_CONTEXT('',#20,'mechanical');
        #23=PRODUCT_DEFINITION_CONTEXT('part definition',#20,'design');
        #24=ORGANIZATION($,'company',$);
        #25=ORGANIZATION_ROLE('id owner');
        #26=PRODUCT('P-26','new part',$,(#22));
        #27=PRODUCT_DEFINITION_FORMATION('A',$,#26);
        #28=PRODUCT_DEFINITION('design',$,#27,#23);
        #29=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#26));
        #30=APPLIED_ORGANIZATION_ASSIGNMENT(#24,#25,(#26));
        #31=PRODUCT_DEFINITION_SHAPE('','',#28);
        #32=SHAPE_DEFINITION_REPRESENTATION(#31,#19);
    "#]].assert_eq(data(&cut(PUMP, &["#210"])));
}

#[test]
fn each_kind_of_geometry_gets_the_representation_for_it() {
    for (item, representation, products) in [
        ("#207", "ADVANCED_BREP_SHAPE_REPRESENTATION", 1),
        ("#208", "ADVANCED_BREP_SHAPE_REPRESENTATION", 1),
        ("#604", "ADVANCED_BREP_SHAPE_REPRESENTATION", 1),
        ("#209", "MANIFOLD_SURFACE_SHAPE_REPRESENTATION", 1),
        (
            "#307",
            "GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION",
            1,
        ),
        (
            "#214",
            "GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION",
            1,
        ),
        ("#215", "SHAPE_REPRESENTATION", 1),
        ("#8", "REPRESENTATION", 0),
        ("#6", "REPRESENTATION", 0),
    ] {
        let text = cut(PUMP, &[item]);
        assert!(text.contains(&format!("={representation}(")), "{text}");
        assert_eq!(count(&open(&text), "PRODUCT"), products, "{text}");
        assert_eq!(strings_among(&text, "pump piston seal"), "");
    }
}

#[test]
fn only_what_no_other_item_has_gets_a_product() {
    let products = |items| count(&open(&cut(PUMP, items)), "PRODUCT");
    assert_eq!(cut(PUMP, &["piston", "#210"]), cut(PUMP, &["piston"]));
    assert_eq!(cut(PUMP, &["#208", "#210"]), cut(PUMP, &["#208"]));
    assert_eq!(products(&["#210", "#307"]), 1);
    assert_eq!(products(&["#210", "bronze"]), 2);
}

#[test]
fn an_instance_that_is_no_geometry_has_only_what_it_refers_to() {
    expect![[r#"
        #1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
        #2=MEASURE_WITH_UNIT(LENGTH_MEASURE(10.),#1);
    "#]]
    .assert_eq(data(&cut(PUMP, &["#703"])));
}

#[test]
fn a_fragment_without_units_gets_millimetres() {
    let text = cut(
        &fragment("ap242", "#5=CARTESIAN_POINT('',(1.,2.,3.));"),
        &["#5"],
    );
    assert_eq!(open(&text).length_units(), ["mm"]);
}

#[test]
fn a_solid_of_a_building_gets_an_element() {
    expect![[r#"
        #1=IFCPERSON($,'Writer',$,$,$,$,$,$);
        #2=IFCORGANIZATION($,'Builders Ltd',$,$,$);
        #3=IFCPERSONANDORGANIZATION(#1,#2,$);
        #4=IFCAPPLICATION(#2,'9','Modeller','modeller');
        #5=IFCOWNERHISTORY(#3,#4,$,.NOCHANGE.,$,$,$,1709633472);
        #6=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
        #7=IFCUNITASSIGNMENT((#6));
        #8=IFCCARTESIANPOINT((0.,0.,0.));
        #9=IFCAXIS2PLACEMENT3D(#8,$,$);
        #10=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,#9,$);
        #11=IFCPROJECT('0House0000000000000011',#5,'house',$,$,$,$,(#10),#7);
        #12=IFCEXTRUDEDAREASOLID(#13,#9,#16,3.);
        #13=IFCRECTANGLEPROFILEDEF(.AREA.,$,#14,5.,0.3);
        #14=IFCAXIS2PLACEMENT2D(#15,$);
        #15=IFCCARTESIANPOINT((0.,0.));
        #16=IFCDIRECTION((0.,0.,1.));
        #17=IFCSHAPEREPRESENTATION(#10,'Body','SweptSolid',(#12));
        #18=IFCCARTESIANPOINT((0.,0.,0.));
        #19=IFCAXIS2PLACEMENT3D(#18,$,$);
        #20=IFCLOCALPLACEMENT($,#19);
        #21=IFCPRODUCTDEFINITIONSHAPE($,$,(#17));
        #22=IFCBUILDINGELEMENTPROXY('300000000000000000000L',#5,'new element',$,$,#20,#21,$,$);
        #23=IFCBUILDING('300000000000000000000M',#5,'new building',$,$,$,$,$,.ELEMENT.,$,$,$);
        #24=IFCRELAGGREGATES('300000000000000000000N',#5,$,$,#11,(#23));
        #25=IFCRELCONTAINEDINSPATIALSTRUCTURE('300000000000000000000O',#5,$,$,(#22),#23);
    "#]]
    .assert_eq(data(&cut(HOUSE, &["#44"])));
}

#[test]
fn what_is_written_around_geometry_breaks_no_published_rule() {
    let Some(shared) = shared() else { return };
    let config = published_in(&shared, &["ap203e1.exp", "ap214e3.exp", "ifc2x3.exp"]);
    let real = shared.read("corpus/files/pzfreo+draftwright/plain-block.step");
    let geometry = real.replace("AUTOMOTIVE_DESIGN", "CONFIG_CONTROL_DESIGN");

    let mut failures = Vec::new();
    for (text, entities) in [
        (&*real, "MANIFOLD_SOLID_BREP CLOSED_SHELL ADVANCED_FACE"),
        (&*geometry, "MANIFOLD_SOLID_BREP ADVANCED_FACE"),
        (HOUSE, "IfcExtrudedAreaSolid IfcShapeRepresentation"),
    ] {
        let snapshot = open(text);
        for entity in entities.split(' ') {
            let mut ids = snapshot.instances().map(|it| it.instance.id);
            let id = ids.find(|&id| snapshot.label(id).unwrap().entity() == entity);

            let extracted = extract(&snapshot, &[id.unwrap()], &Default::default()).unwrap();
            let last_old = Id(extracted.instance_count as u64);
            let extracted = Snapshot::of(&extracted.text, config.clone());
            let rules = RuleSession::new().run(&extracted, &Cancel::default());
            let findings = all_findings(&extracted, &rules.unwrap());
            let faults = findings.iter().filter(is_fault);
            let faults = faults.filter(|it| it.instance.is_none_or(|id| id > last_old));
            failures.extend(faults.map(|it| format!("{entity}: {}", label(it))));
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}
