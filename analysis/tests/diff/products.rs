//! What happened to products, in STEP, the AP239 ARM and IFC.

use crate::report::{edited, lines, product_lines};
use crate::samples;

const WASHER: &str = "#70=PRODUCT('W-1','washer',$,(#2));
#71=PRODUCT_DEFINITION_FORMATION('',$,#70);
#72=PRODUCT_DEFINITION('design',$,#71,#3);
#73=PRODUCT_DEFINITION_SHAPE('','',#72);
#74=SHAPE_DEFINITION_REPRESENTATION(#73,#75);
#75=SHAPE_REPRESENTATION('',(#76),#16);
#76=AXIS2_PLACEMENT_3D('',#77,#9,$);
#77=CARTESIAN_POINT('',(1.,2.,3.));
#78=NEXT_ASSEMBLY_USAGE_OCCURRENCE('4','',$,#12,#72,$);
#61=";

#[track_caller]
fn check(old: &str, replacements: &[(&str, &str)], expected: &[&str]) {
    assert_eq!(product_lines(old, &edited(old, replacements)), expected);
}

#[test]
fn an_added_or_removed_product_takes_its_instances_with_it() {
    let old = samples::step();
    let new = edited(&old, &[("#61=", WASHER)]);

    assert_eq!(lines(&old, &new), ["added washer: [1 in pump] +8"]);
    assert_eq!(lines(&new, &old), ["removed washer: [1 in pump] +8"]);
}

#[test]
fn a_new_name_and_number_make_another_product_unless_the_shape_stays() {
    let old = edited(&samples::step(), &[("#61=", WASHER)]);
    let renamed = ("'W-1','washer'", "'S-1','shim'");

    check(&old, &[renamed], &["renamed shim: from washer"]);
    check(
        &old,
        &[renamed, ("(1.,2.,3.)", "(4.,5.,6.)")],
        &[
            "added shim: [1 in pump] +7",
            "removed washer: [1 in pump] +7",
        ],
    );
}

#[test]
fn a_product_is_found_under_another_exporters_spelling_of_its_name() {
    let old = edited(&samples::step(), &[("#61=", WASHER)]);
    let changes = [
        ("'W-1','washer'", "'7','WASHER'"),
        ("(1.,2.,3.)", "(4.,5.,6.)"),
    ];
    check(&old, &changes, &["renamed WASHER: from washer"]);
}

#[test]
fn renamed_assemblies_are_found_by_their_components() {
    let old = samples::assembly(5, [(0, 1), (1, 2), (2, 3), (2, 4)]);
    check(
        &old,
        &[
            ("'1','p1'", "'A','upper'"),
            ("'2','p2'", "'B','lower'"),
            ("'3','p3'", "'C','P3'"),
            ("'4','p4'", "'D','P4'"),
        ],
        &[
            "renamed upper: from p1",
            "renamed lower: from p2",
            "renamed P3: from p3",
            "renamed P4: from p4",
        ],
    );
}

#[test]
fn each_event_in_step() {
    let old = samples::step();

    check(
        &old,
        &[("'piston'", "'ram'")],
        &["renamed ram: from piston"],
    );
    check(
        &old,
        &[("'P-110'", "'P-111'")],
        &["renamed piston: from piston"],
    );
    check(
        &old,
        &[("('A',", "('B',")],
        &[r#"revised piston: ["A"] → ["B"]"#],
    );
    check(
        &old,
        &[("$,#22,#52", "$,#12,#52")],
        &["moved Fett für Lager: [0.25 kg in piston] → [0.25 kg in pump]"],
    );
    check(
        &old,
        &[("(#10,#20,#50)", "(#50,#10)")],
        &[r#"recategorised piston: ["part"] → []"#],
    );
    check(
        &old,
        &[(
            "#41=NEXT_ASSEMBLY_USAGE_OCCURRENCE('2','',$,#12,#22,$);",
            "",
        )],
        &["quantity piston: in pump 2 → 1"],
    );
    check(
        &old,
        &[("(0.25)", "(0.5)")],
        &["quantity Fett für Lager: in piston 0.25 kg → 0.5 kg"],
    );
    check(
        &old,
        &[("(10.,0.,", "(12.,0.,")],
        &["repositioned piston: (10, 0, 0) → (12, 0, 0)"],
    );
    check(&old, &[("-2.5E-07", "1.E-12")], &[]);
}

#[test]
fn each_event_in_the_arm() {
    let old = samples::arm();

    check(
        &old,
        &[("'Engine'", "'Motor'")],
        &["renamed Motor: from Engine"],
    );
    check(
        &old,
        &[("VALUE(2.)", "VALUE(3.)")],
        &["quantity Oil filter: in Engine 2 each → 3 each"],
    );
    check(
        &old,
        &[(
            "#30=",
            "#40=EXTERNAL_CLASS('/NULL','Filter',$,#2); #41=CLASSIFICATION_ASSIGNMENT(#40,(#20),$); #30=",
        )],
        &[r#"recategorised Oil filter: [] → ["Filter"]"#],
    );
}

#[test]
fn each_event_in_ifc() {
    let old = samples::ifc();

    check(
        &old,
        &[("North", "South")],
        &["renamed South wall: from North wall"],
    );
    check(
        &old,
        &[("IFCWALLSTANDARDCASE", "IFCWALL")],
        &[r#"recategorised North wall: ["IfcWallStandardCase"] → ["IfcWall"]"#],
    );
    check(
        &old,
        &[("(#20),#10)", "(#20),#1)")],
        &["moved North wall: [1 in Ground floor] → [1 in House]"],
    );
    check(
        &old,
        &[("(500.,", "(700.,")],
        &["repositioned North wall: (500, 0, 0) → (700, 0, 0)"],
    );
}

#[test]
fn a_new_global_id_makes_another_object_unless_all_else_stays() {
    let old = samples::ifc();
    let new_id = ("0000020'", "0000099'");

    check(&old, &[new_id], &[]);
    let new = edited(&old, &[new_id, ("(500.,", "(700.,")]);
    let lines = product_lines(&old, &new);
    assert!(lines[0].starts_with("added North wall"), "{lines:?}");
    assert!(lines[1].starts_with("removed North wall"), "{lines:?}");
}

#[test]
fn the_time_of_the_export_does_not_make_another_object() {
    let history = "#90=IFCOWNERHISTORY($,$,$,$,$,$,$,1111); #30=";
    let old = edited(
        &samples::ifc(),
        &[("020',$", "020',#90"), ("#30=", history)],
    );
    check(&old, &[("0000020'", "0000099'"), ("1111", "2222")], &[]);
}

#[test]
fn objects_go_by_entity_and_name_where_most_global_ids_are_new() {
    let old = samples::ifc();
    let new_ids = ("('00000", "('11111");

    check(
        &old,
        &[new_ids, ("(500.,", "(700.,")],
        &["repositioned North wall: (500, 0, 0) → (700, 0, 0)"],
    );
    let new = edited(&old, &[new_ids, ("North", "South")]);
    let lines = product_lines(&old, &new);
    assert!(lines[0].starts_with("added South wall"), "{lines:?}");
    assert!(lines[1].starts_with("removed North wall"), "{lines:?}");
}

#[test]
fn each_change_has_its_owner() {
    let step = samples::step();
    for (from, to, expected) in [
        ("'crown'", "'top'", "CONICAL_SURFACE in piston;"),
        (
            "STYLED_ITEM(''",
            "STYLED_ITEM('a'",
            "STYLED_ITEM in piston;",
        ),
        ("'Placement'", "'Place'", "SHAPE in pump;"),
        ("(0.,0.,1.)", "(0.,1.,0.)", " and others;"),
        ("'Ada'", "'A.'", "changed PERSON;"),
    ] {
        let lines = lines(&step, &edited(&step, &[(from, to)]));
        assert!(lines.last().unwrap().contains(expected), "{lines:?}");
    }

    let ifc = samples::ifc();
    for (from, to, expected) in [
        ("12.5", "13.", " in North wall;"),
        ("(0.,0.,0.)", "(0.,0.,3.)", " in Ground floor;"),
    ] {
        let lines = lines(&ifc, &edited(&ifc, &[(from, to)]));
        assert!(lines.last().unwrap().contains(expected), "{lines:?}");
    }
}
