//! What comes along with an element or a place in IFC.

use crate::fixture::*;

const NAMES: &str = "house plot terrain ground attic front back corner doorway door \
    cavity brick Pset_WallCommon Price outside";

#[test]
fn an_element_has_its_places_openings_type_and_properties() {
    for (item, expected) in [
        (
            "front",
            "house plot ground front doorway door cavity brick Pset_WallCommon outside",
        ),
        (
            "0House0000000000000050",
            "house plot ground back cavity brick Pset_WallCommon Price",
        ),
        ("attic", "house plot attic"),
        (
            "ground",
            "house plot ground front back corner doorway door cavity brick Pset_WallCommon Price \
             outside",
        ),
        ("plot", NAMES),
        ("house", NAMES),
        // A type, by its GlobalId.
        ("0House0000000000000070", "house cavity brick"),
    ] {
        assert_eq!(
            strings_among(&cut(HOUSE, &[item]), NAMES),
            expected,
            "{item}"
        );
    }
}

#[test]
fn a_place_that_is_only_around_the_element_loses_its_shape() {
    let text = cut(HOUSE, &["back"]);
    let site = text.lines().find(|line| line.contains("IFCSITE")).unwrap();
    assert!(site.contains(",$,$,.ELEMENT.,(51,28,38),"), "{site}");
}

#[test]
fn a_door_brings_its_wall_only_where_the_schema_needs_that_for_its_placement() {
    let names = "ground front back doorway door";
    assert_eq!(
        strings_among(&cut(HOUSE, &["door"]), names),
        "ground front doorway door"
    );

    let later = HOUSE.replace("IFC2X3", "IFC4");
    assert_eq!(strings_among(&cut(&later, &["door"]), names), "ground door");
}

#[test]
fn a_place_has_its_elements_of_entities_that_the_schema_lacks() {
    let unknown = "#90=IFCRAILING2('0House0000000000000090',#5,'fence',$,$,$,$,$);\n#80=";
    let text = HOUSE
        .replace("#80=", unknown)
        .replace("(#40,#50,#64)", "(#40,#50,#64,#90)");

    for (item, expected) in [("house", "fence"), ("ground", "fence"), ("back", "")] {
        let names = strings_among(&cut(&text, &[item]), "fence");
        assert_eq!(names, expected, "{item}");
    }
}

#[test]
fn a_project_has_the_types_that_it_declares_and_an_element_only_its_own() {
    let declared = "
        #90=IFCWALLTYPE('0House0000000000000090',#5,'spare',$,$,$,$,$,$,.STANDARD.);
        #91=IFCRELDECLARES('0House0000000000000091',#5,$,$,#11,(#70,#90));
        #80=";
    let text = HOUSE.replace("IFC2X3", "IFC4").replace("#80=", declared);

    let types = |item| strings_among(&cut(&text, &[item]), "cavity spare");
    assert_eq!(types("house"), "cavity spare");
    assert_eq!(types("back"), "cavity");
}

#[test]
fn an_element_that_is_placed_on_a_grid_brings_the_grid() {
    let grid = "
        #90=IFCGRID('0House0000000000000090',#5,'raster',$,$,#91,$,(#92),(#93),$);
        #91=IFCLOCALPLACEMENT(#21,#9);
        #92=IFCGRIDAXIS('A',#94,.T.); #93=IFCGRIDAXIS('1',#95,.T.);
        #94=IFCPOLYLINE((#47,#96)); #96=IFCCARTESIANPOINT((9.,0.));
        #95=IFCPOLYLINE((#47,#97)); #97=IFCCARTESIANPOINT((0.,9.));
        #98=IFCVIRTUALGRIDINTERSECTION((#92,#93),(0.,0.));
        #99=IFCGRIDPLACEMENT(#98,$);
        #80=";
    let text = HOUSE
        .replace("#80=", grid)
        .replace("'back',$,$,$", "'back',$,$,#99")
        .replace("(#40,#50,#64)", "(#40,#50,#64,#90)");

    let names = |item| strings_among(&cut(&text, &[item]), "front back raster");
    assert_eq!(names("back"), "back raster");
    assert_eq!(names("front"), "front");
    assert_eq!(names("raster"), "raster");
}
