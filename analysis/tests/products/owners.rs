//! Owners and units, and the hovers that give them.

use expect_test::{Expect, expect};
use part21_analysis::ide;
use part21_syntax::Id;
use part21_test_support::{Fixture, mark, shared};

use crate::samples::{self, open};

fn owners(text: &str) -> String {
    let snapshot = open(text);
    let mut by_owners: std::collections::BTreeMap<String, String> = Default::default();
    for id in snapshot.instances().map(|located| located.instance.id) {
        let owners = snapshot.product_tree().owners(id).nodes;
        let mut titles: Vec<String> = owners.iter().map(|it| it.identity().title()).collect();
        titles.sort();
        *by_owners.entry(titles.join(" + ")).or_default() += &format!(" {id}");
    }
    by_owners
        .iter()
        .map(|(owners, ids)| format!("[{owners}]{ids}\n"))
        .collect()
}

#[test]
fn an_instance_belongs_to_the_products_that_reach_it() {
    expect![[r#"
        [] #55 #56 #57 #60 #61 #62
        [Fett für Lager] #50 #51 #52
        [Fett für Lager + piston + pump] #1 #2 #3
        [piston] #5 #6 #8 #20 #21 #22 #23 #24 #25 #26 #27 #28 #30 #31 #32 #33 #34 #53 #54
        [piston + pump] #4 #7 #9
        [pump] #10 #11 #12 #13 #14 #15 #16 #17 #18 #40 #41 #42 #43 #44 #45
    "#]]
    .assert_eq(&owners(&samples::step()));
    expect![[r#"
        [] #2 #3 #13 #14 #15 #16
        [Engine] #10 #11 #12 #30 #31 #32
        [Engine + Oil filter] #1
        [Oil filter] #20 #21 #22
    "#]]
    .assert_eq(&owners(&samples::arm()));
    expect![[r#"
        [#24] #24
        [Ground floor] #10 #11 #12 #13 #31
        [House] #1 #2 #3 #4 #30
        [North wall] #20 #21 #22 #23 #25 #26 #27 #28
    "#]]
    .assert_eq(&owners(&samples::ifc()));
}

fn hover(text: &str, marked: &str) -> String {
    let fixture = Fixture::parse(&mark(text, marked));
    ide::hover(&open(&fixture.text), fixture.offset())
        .unwrap()
        .contents
        .plain
}

fn check_first_lines(text: &str, places: &[&str], expected: Expect) {
    let first_line = |marked: &&str| format!("{}\n", hover(text, marked).lines().next().unwrap());
    expected.assert_eq(&places.iter().map(first_line).collect::<String>());
}

#[test]
fn a_hover_on_an_id_gives_its_owners_and_its_users() {
    let hovers = ["#3$02=CONICAL", "#$09=DIRECTION", "#2$02=PRODUCT_DEF"]
        .map(|it| hover(&samples::step(), it));
    expect![[r#"
        CONICAL_SURFACE 'crown'

        #32=CONICAL_SURFACE('crown',#27,1.5,0.2);

        Belongs to piston
        - pump › piston

        Used by:
        - #31 SHAPE_REPRESENTATION
        - #33 STYLED_ITEM
        ----
        DIRECTION (0, 0, 1)

        #9=DIRECTION('',(0.,0.,1.));

        Shared by 2 products:
        - pump
        - pump › piston

        Used by:
        - #17 AXIS2_PLACEMENT_3D at (10, 0, -2.5e-7)
        - #27 AXIS2_PLACEMENT_3D at (0, 0, 0)
        ----
        PRODUCT_DEFINITION of 'piston' (P-110, A)

        #22=PRODUCT_DEFINITION('design',$,#21,#3);

        Is part of:
        - pump › piston

        Contains 0.25 kg of Fett für Lager.

        Used by:
        - #23 PRODUCT_DEFINITION_SHAPE of 'piston' (P-110, A)
        - #40 NEXT_ASSEMBLY_USAGE_OCCURRENCE of 'piston' (P-110, A) in 'pump' (P-100)
        - #41 NEXT_ASSEMBLY_USAGE_OCCURRENCE of 'piston' (P-110, A) in 'pump' (P-100)
        - #53 QUANTIFIED_ASSEMBLY_COMPONENT_USAGE of 'Fett für Lager' (G-1) in 'piston' (P-110, A)"#]].assert_eq(&hovers.join("\n----\n"));
}

#[test]
fn a_hover_on_a_number_gives_its_unit() {
    check_first_lines(
        &samples::step(),
        &[
            "(1$00.,0.,-2",
            "#27,1.$05",
            "1.5,0.$02",
            "(0.$025)",
            "(25.$04)",
            "'',$0(10.",
            "(0.,0.,1$0.)",
        ],
        expect![[r#"
            10 mm
            1.5 inch
            0.2 rad
            0.25 kg
            25.4 mm
            In mm
            In DIRECTION.direction_ratios: LIST [2:3] OF REAL, required
        "#]],
    );
    check_first_lines(
        &samples::ifc(),
        &["(5$000.", "(12$0.5"],
        expect![[r#"
        500 mm
        12.5 m²
    "#]],
    );
}

#[test]
fn a_number_gets_no_unit_that_is_not_its_own() {
    let measure = "#63=MEASURE_REPRESENTATION_ITEM('',LENGTH_MEASURE(7.),#64);\n\
                   #64=(LENGTH_UNIT()NAMED_UNIT(*));\n#61=";
    let step = samples::step()
        .replace("(#17),#16", "(#17,#63),#16")
        .replace("#61=", measure);
    assert!(!hover(&step, "#4,-$03.").contains("3 mm"));
    assert!(!hover(&step, "MEASURE($07.").contains("7 mm"));

    let in_metres = "#40=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
#41=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,#40);
#42=IFCMAPCONVERSION($,#41,41.,42.,43.,$,$,$);
#43=IFCPROPERTYTABLEVALUE('',$,(IFCLENGTHMEASURE(51.)),(IFCLENGTHMEASURE(52.)),$,#40,$,$);
#44=IFCPROPERTYENUMERATION('',(IFCLENGTHMEASURE(61.)),#40);
#45=IFCPROPERTYENUMERATEDVALUE('',$,(IFCLENGTHMEASURE(61.0)),#44);
#30=";
    check_first_lines(
        &samples::ifc().replace("#30=", in_metres),
        &["4$01.,", "5$01.", "5$02.", "6$01.)", "6$01.0"],
        expect![[r#"
            41 m
            51 m
            52 mm
            61 m
            61.0 m
        "#]],
    );
}

#[test]
fn what_only_points_at_a_products_instances_belongs_to_it() {
    let tolerance = "#70=SHAPE_ASPECT('',$,#23,.T.);
#71=DIMENSIONAL_SIZE(#70,'diameter');
#72=PLUS_MINUS_TOLERANCE(#73,#71);
#73=TOLERANCE_VALUE(#74,#74);
#74=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.1),#6);
#75=MEASURE_QUALIFICATION('','',#74,(#76));
#76=TYPE_QUALIFIER('maximum');
#61=";
    let step = samples::step().replace("#61=", tolerance);
    assert!(owners(&step).contains("#54 #70 #71 #72 #73 #74 #75 #76\n"));

    let material = "#40=IFCMATERIAL('Brick',$,$);
#41=IFCRELASSOCIATESMATERIAL('0000000000000000000041',$,$,$,(#20),#40);
#42=IFCMATERIALDEFINITIONREPRESENTATION($,$,(#43),#40);
#43=IFCSTYLEDREPRESENTATION($,$,$,(#44));
#44=IFCSTYLEDITEM($,(#45),$);
#45=IFCSURFACESTYLE('Red',.BOTH.,());
#30=";
    let ifc = samples::ifc().replace("#30=", material);
    assert!(owners(&ifc).contains("#28 #40 #41 #42 #43 #44 #45\n"));
}

#[test]
fn the_objects_that_share_a_property_are_listed_in_their_order() {
    let text = samples::ifc().replace("(#20),#27", "(#10,#20),#27");
    let list = "Shared by 2 objects:\n- House › Ground floor\n- House › Ground floor › North wall";
    assert!(hover(&text, "#2$06=").contains(list));
}

#[test]
fn one_owner_is_not_said_to_share() {
    let placements = (100..10_000).map(|id| format!("#{id}=AXIS2_PLACEMENT_3D('',#28,$,$);\n"));
    let text = samples::step().replace("#61=", &(placements.collect::<String>() + "#61="));
    assert!(hover(&text, "#2$08=").contains("Belongs to piston, and perhaps to others"));
}

#[test]
fn a_direction_that_most_of_a_file_uses_still_finds_owners() {
    let placements = (100..10_000).map(|id| format!("#{id}=AXIS2_PLACEMENT_3D('',#28,#9,$);\n"));
    let snapshot =
        open(&samples::step().replace("#61=", &(placements.collect::<String>() + "#61=")));
    let owners = snapshot.product_tree().owners(Id(9));
    assert_eq!((owners.nodes.len(), owners.may_be_more), (2, true));
}

#[test]
fn in_a_real_assembly_a_face_has_its_part_and_a_point_its_unit() {
    let Some(shared) = shared() else { return };
    let text = shared.read("corpus/files/stepcode+stepcode/as1-oc-214.stp");

    assert!(hover(&text, "#35$038 =").contains("as1 › l-bracket-assembly › l-bracket"));
    assert!(hover(&text, "#16 = CARTESIAN_POINT('',(-1$00.").starts_with("-10 mm"));
}
