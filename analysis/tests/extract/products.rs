//! What comes along with a product in STEP, and what does not.

use std::fmt::Write;

use expect_test::expect;
use part21_analysis::edits::{ExtractIndex, ExtractOptions, FileType, extract, skeleton_actions};
use part21_syntax::{Edit, Id};
use part21_test_support::{check_property, file, random};

use crate::fixture::*;

const NAMES: &str = "pump piston seal bronze manual new old left right middle ball ring";

#[test]
fn a_part_has_what_points_back_at_it_with_shared_lists_cut_down() {
    expect![[r#"
        #1=APPLICATION_CONTEXT('mechanical design');
        #2=APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2010,#1);
        #3=PRODUCT_CONTEXT('',#1,'mechanical');
        #4=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
        #5=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
        #6=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#5))REPRESENTATION_CONTEXT('','3D'));
        #7=CARTESIAN_POINT('',(0.,0.,0.));
        #8=AXIS2_PLACEMENT_3D('',#7,$,$);
        #9=PRODUCT('P-2','piston',$,(#3));
        #10=PRODUCT_DEFINITION_FORMATION('new',$,#9);
        #11=PRODUCT_DEFINITION('design',$,#10,#4);
        #12=PRODUCT_DEFINITION_SHAPE('','',#11);
        #13=SHAPE_REPRESENTATION('piston',(#8),#6);
        #14=SHAPE_DEFINITION_REPRESENTATION(#12,#13);
        #15=SHAPE_REPRESENTATION_RELATIONSHIP('','',#13,#16);
        #16=ADVANCED_BREP_SHAPE_REPRESENTATION('',(#17),#6);
        #17=MANIFOLD_SOLID_BREP('ball',#18);
        #18=CLOSED_SHELL('',(#19));
        #19=ADVANCED_FACE('skin',(#20),#24,.T.);
        #20=FACE_BOUND('',#21,.T.);
        #21=VERTEX_LOOP('',#22);
        #22=VERTEX_POINT('',#23);
        #23=CARTESIAN_POINT('',(0.,0.,5.0E0));
        #24=SPHERICAL_SURFACE('',#8,5.00);
        #25=PRODUCT_DEFINITION_FORMATION('old',$,#9);
        #26=PRODUCT_DEFINITION('design',$,#25,#4);
        #27=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#9,#44));
        #28=PRODUCT_RELATED_PRODUCT_CATEGORY('moving',$,(#9));
        #29=PRODUCT_CATEGORY('bought',$);
        #30=PRODUCT_CATEGORY('stock',$);
        #31=PRODUCT_CATEGORY_RELATIONSHIP('','',#29,#28);
        #32=PRODUCT_CATEGORY_RELATIONSHIP('','',#30,#29);
        #33=ORGANIZATION($,'Pumpworks',$);
        #34=ORGANIZATION_ROLE('id owner');
        #35=APPLIED_ORGANIZATION_ASSIGNMENT(#33,#34,(#9));
        #36=DRAUGHTING_PRE_DEFINED_COLOUR('red');
        #37=DRAUGHTING_PRE_DEFINED_CURVE_FONT('continuous');
        #38=CURVE_STYLE('',#37,POSITIVE_LENGTH_MEASURE(0.1),#36);
        #39=PRESENTATION_STYLE_ASSIGNMENT((#38));
        #40=STYLED_ITEM('paint',(#39),#17);
        #41=OVER_RIDING_STYLED_ITEM('stripe',(#39),#19,#40);
        #42=MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(#40,#41),#6);
        #43=PRESENTATION_LAYER_ASSIGNMENT('bodies','',(#17));
        #44=PRODUCT('M-1','bronze',$,(#3));
        #45=PRODUCT_DEFINITION_FORMATION('A',$,#44);
        #46=PRODUCT_DEFINITION('design',$,#45,#4);
        #47=MEASURE_WITH_UNIT(LENGTH_MEASURE(10.),#5);
        #48=MAKE_FROM_USAGE_OPTION('','make from','',#11,#46,1,'',#47);
    "#]].assert_eq(data(&cut(PUMP, &["piston"])));
}

#[test]
fn each_kind_of_item_takes_its_share_of_the_structure() {
    for (items, expected) in [
        (
            &["pump"][..],
            "pump piston seal bronze manual new left right middle ball ring",
        ),
        (&["seal"], "seal manual ring"),
        (
            &["seal", "P-2"],
            "piston seal bronze manual new old ball ring",
        ),
        (&["bronze"], "bronze"),
        (&["manual"], "manual"),
        // A version, a definition, a product's shape and what attaches it.
        (&["#220"], "piston old"),
        (&["#202"], "piston bronze new ball"),
        (&["#204"], "piston bronze new ball"),
        (&["#205"], "piston bronze new ball"),
        // A usage and its placement, without the other usages or the mapped shape of the seal.
        (&["#400"], "pump piston bronze manual new left ball"),
        (&["#404"], "pump piston bronze manual new left ball"),
        (&["#409"], "pump seal manual middle ring"),
        // A category stands for its products.
        (&["#502"], "seal manual ring"),
    ] {
        assert_eq!(
            strings_among(&cut(PUMP, items), NAMES),
            expected,
            "{items:?}"
        );
    }
}

#[test]
fn a_category_brings_those_above_it_and_none_below() {
    let names = "part moving bought stock";
    assert_eq!(strings_among(&cut(PUMP, &["piston"]), names), names);
    assert_eq!(
        strings_among(&cut(PUMP, &["seal"]), names),
        "part bought stock"
    );
}

#[test]
fn a_shape_that_uses_another_products_geometry_keeps_it() {
    let mapped = PUMP
        .replace("#409=", "/* #409=")
        .replace("#410=", "*/ #410=");
    assert_eq!(count(&open(&cut(&mapped, &["pump"])), "CIRCLE"), 1);

    // The seal has the solid as its own shape, and the piston only through a relationship.
    let joined = PUMP.replace("(#303,#304)", "(#303,#207)");
    assert_eq!(
        strings_among(&cut(&joined, &["piston"]), "seal ball"),
        "ball"
    );
}

#[test]
fn an_assembly_whose_shape_has_only_other_components_does_without_it() {
    let text = PUMP.replace("(#8,#411)", "(#411)");
    let text = cut(&text, &["#405"]);

    assert_eq!(strings_among(&text, "pump right seal ring"), "pump right");
    assert!(!text.contains("SHAPE_REPRESENTATION('pump'"), "{text}");
}

#[test]
fn a_view_of_several_products_keeps_only_the_annotations_of_the_one() {
    let annotations = "
        #900=SHAPE_ASPECT('','',#203,.T.);
        #901=ANNOTATION_CURVE_OCCURRENCE('of-piston',(#603),#908);
        #902=DRAUGHTING_MODEL_ITEM_ASSOCIATION('','',#900,#907,#901);
        #903=SHAPE_ASPECT('','',#303,.T.);
        #904=ANNOTATION_CURVE_OCCURRENCE('of-seal',(#603),#909);
        #905=DRAUGHTING_MODEL_ITEM_ASSOCIATION('','',#903,#907,#904);
        #906=ANNOTATION_CURVE_OCCURRENCE('of-none',(#603),#910);
        #907=DRAUGHTING_MODEL('',(#901,#904,#906),#6);
        #908=CIRCLE('',#8,1.); #909=CIRCLE('',#8,2.); #910=CIRCLE('',#8,3.);
        #911=DRAUGHTING_MODEL('seal-view',(#904),#6);
        #912=REPRESENTATION_RELATIONSHIP('','',#911,#907);
        #800=";
    let text = cut(&PUMP.replace("#800=", annotations), &["piston"]);

    let names = "of-piston of-seal of-none seal-view seal";
    assert_eq!(strings_among(&text, names), "of-piston of-none");
}

#[test]
fn the_skeleton_of_each_schema_comes_out_whole() {
    let mut schemas = 0;
    for action in skeleton_actions(&open(""), FileType::Any) {
        let text = Edit::apply_all("", &action.edits);
        let snapshot = open(&text);
        let Some(top) = snapshot.product_tree().roots().next() else {
            continue;
        };

        // One skeleton has a point that belongs to no product, only to meet a rule.
        let extracted = cut(&text, &[&top.product().to_string()]);
        let unowned = if text.contains("'origin'") { 3 } else { 0 };
        let expected = snapshot.instance_count() - unowned;
        assert_eq!(open(&extracted).instance_count(), expected, "{extracted}");
        schemas += 1;
    }
    assert!(schemas > 10);
}

#[test]
fn plcs_assignments_follow_their_items() {
    let text = file(
        "AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF",
        "#1=PART('/IGNORE','/IGNORE',$); #2=PART('/IGNORE','/IGNORE',$);
        #3=IDENTIFICATION_ASSIGNMENT('filter','/IGNORE',$,(#1));
        #4=IDENTIFICATION_ASSIGNMENT('hose','/IGNORE',$,(#2));
        #5=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std',$);
        #6=EXTERNAL_CLASS('/NULL','Part_type_code','/IGNORE',#5);
        #7=CLASSIFICATION_ASSIGNMENT(#6,(#3,#4),'/IGNORE');
        #8=PRODUCT_CATEGORY($,'part',$);
        #9=PRODUCT_CATEGORY_ASSIGNMENT(#8,(#1,#2));",
    );
    expect![[r#"
        #1=PART('/IGNORE','/IGNORE',$);
        #2=IDENTIFICATION_ASSIGNMENT('id-1','/IGNORE',$,(#1));
        #3=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std',$);
        #4=EXTERNAL_CLASS('/NULL','Part_type_code','/IGNORE',#3);
        #5=CLASSIFICATION_ASSIGNMENT(#4,(#2),'/IGNORE');
        #6=PRODUCT_CATEGORY($,'part',$);
        #7=PRODUCT_CATEGORY_ASSIGNMENT(#6,(#1));
    "#]]
    .assert_eq(data(&checked(&text, &["hose"], &anonymizing())));
}

#[test]
fn a_selection_maps_old_ids_to_new() {
    let snapshot = open(PUMP);
    let index = ExtractIndex::new(&snapshot).unwrap();
    let selection = index.select(&[Id(300)]).unwrap();
    let extracted = open(&selection.write(&ExtractOptions::default()).unwrap().text);

    assert_eq!(selection.new_id(Id(200)), None);
    assert_eq!(selection.instances().len(), extracted.instance_count());
    for (old, number) in selection.instances().zip(1..) {
        assert_eq!(selection.new_id(old), Some(Id(number)));
        assert_eq!(snapshot.label(old), extracted.label(Id(number)));
    }
}

#[test]
fn a_deep_assembly_that_ends_in_a_cycle_comes_out_whole() {
    const DEPTH: usize = 10_000;
    let mut instances = String::new();
    for level in 1..=DEPTH {
        let next = level % DEPTH + 1;
        let _ = writeln!(
            instances,
            "#{level}0=PRODUCT('{level}','',$,());
            #{level}1=PRODUCT_DEFINITION_FORMATION('',$,#{level}0);
            #{level}2=PRODUCT_DEFINITION('',$,#{level}1,$);
            #{level}3=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','',$,#{level}2,#{next}2,$);"
        );
    }

    let snapshot = open(&file("PDM_SCHEMA", &instances));
    let extracted = extract(&snapshot, &[Id(50)], &anonymizing()).unwrap();
    assert_eq!(extracted.instance_count, 4 * DEPTH);
}

#[test]
fn a_damaged_file_is_refused_or_gives_one_without_a_new_undefined_reference() {
    let mut written = 0;
    for sample in [PUMP, HOUSE] {
        let texts = random::damaged(sample, random::PART21_PIECES, 3);
        check_property(60, (texts, 0..60_usize), |(text, index)| {
            let snapshot = open(&text);
            let items = Vec::from_iter(snapshot.instances().nth(index).map(|it| it.instance.id));
            let Ok(extracted) = extract(&snapshot, &items, &anonymizing()) else {
                return;
            };

            let undefined = |snapshot: &part21_analysis::Snapshot| {
                let blocks = snapshot.document().blocks().iter();
                let references = blocks.flat_map(|block| &block.facts().references);
                references
                    .filter(|it| snapshot.instance(it.target).is_none())
                    .count()
            };
            assert!(undefined(&open(&extracted.text)) <= undefined(&snapshot));
            assert!(!extracted.text.contains("Writer"), "{}", extracted.text);
            written += 1;
        });
    }
    assert!(written > 20);
}
