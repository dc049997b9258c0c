//! What mainstream exporters write is a warning, and what only looks like it stays an error.

use expect_test::expect;
use part21_analysis::{Code, Config, Severity};
use part21_test_support::{file, fragment};

use crate::{check, findings};

const STYLED: &str = "\
#1=REPRESENTATION_CONTEXT('','');
#2=CARTESIAN_POINT('',(0.));
#3=SHAPE_REPRESENTATION('body',(#2),#1);
#4=PRESENTATION_STYLE_ASSIGNMENT((NULL_STYLE(.NULL.)));
#5=STYLED_ITEM('',(#4),#3);
#6=STYLED_ITEM('',(#4),#1);
#7=ANNOTATION_CURVE_OCCURRENCE('',(#4),#3);";

fn severities(text: &str, code: Code, config: Config) -> Vec<Severity> {
    let mut found = findings(text, config);
    found.retain(|finding| finding.code == code);
    found.iter().map(|finding| finding.severity).collect()
}

#[test]
fn a_style_may_be_on_a_representation() {
    check(
        &fragment("ap214", STYLED),
        expect![[r#"
        6 `#3` warning reference-type: STYLED_ITEM.item expects a REPRESENTATION_ITEM, but #3 is a SHAPE_REPRESENTATION 'body'; mainstream exporters write this, and readers take it
        7 `#1` error reference-type: STYLED_ITEM.item expects a REPRESENTATION_ITEM, but #1 is a REPRESENTATION_CONTEXT
        8 `#3` error reference-type: ANNOTATION_CURVE_OCCURRENCE.item expects a CURVE, but #3 is a SHAPE_REPRESENTATION 'body'
    "#]],
    );
}

#[test]
fn the_settings_win_over_a_habit() {
    let mut config = Config::default();
    let levels = &mut config.settings.severity;
    levels.insert("reference-type".into(), Severity::Error);

    let found = severities(&fragment("ap214", STYLED), Code::ReferenceType, config);
    assert_eq!(found, [Severity::Error; 3]);
}

#[test]
fn an_approval_may_be_of_a_definition_or_a_version() {
    let data = "\
        #1=APPLICATION_CONTEXT('');
        #2=PRODUCT_CONTEXT('',#1,'');
        #3=PRODUCT('p','p','',(#2));
        #4=PRODUCT_DEFINITION_FORMATION('','',#3);
        #5=PRODUCT_DEFINITION_CONTEXT('',#1,'');
        #6=PRODUCT_DEFINITION('','',#4,#5);
        #7=APPROVAL_STATUS('approved');
        #8=APPROVAL(#7,'');
        #9=CC_DESIGN_APPROVAL(#8,(#4,#6,#1));";

    let text = fragment("ap203e2", data);
    assert_eq!(
        severities(&text, Code::ReferenceType, Config::default()),
        [Severity::Warning, Severity::Warning, Severity::Error]
    );
}

#[test]
fn a_face_may_be_on_an_offset_surface() {
    let data = "\
        #1=CARTESIAN_POINT('',(0.,0.,0.));
        #2=AXIS2_PLACEMENT_3D('',#1,$,$);
        #3=PLANE('',#2);
        #4=OFFSET_SURFACE('',#3,1.,.F.);
        #5=VERTEX_POINT('',#1);
        #6=VERTEX_LOOP('',#5);
        #7=FACE_BOUND('',#6,.T.);
        #8=ADVANCED_FACE('',(#7),#4,.T.);
        #9=ADVANCED_FACE('',(#7),#2,.T.);";

    let text = fragment("ap242e4", data);
    assert_eq!(
        severities(&text, Code::ReferenceType, Config::default()),
        [Severity::Warning, Severity::Error]
    );
}

#[test]
fn an_empty_list_may_stand_for_nobody_or_for_no_value() {
    let data = "#1=PERSON('p','Last',$,(),$,$);\n#2=CARTESIAN_POINT('',());";
    let text = file("AUTOMOTIVE_DESIGN", data).replace("('')", "()");
    check(
        &text,
        expect![[r#"
        3 `()` error aggregate-size: FILE_DESCRIPTION.description takes at least 1 element (LIST [1:?] OF STRING(256)), but has 0
        4 `()` warning aggregate-size: FILE_NAME.author takes at least 1 element (LIST [1:?] OF STRING(256)), but has 0; mainstream exporters write this, and readers take it
        4 `()` warning aggregate-size: FILE_NAME.organization takes at least 1 element (LIST [1:?] OF STRING(256)), but has 0; mainstream exporters write this, and readers take it
        8 `()` warning aggregate-size: PERSON.middle_names takes at least 1 element (LIST [1:?] OF LABEL), but has 0; mainstream exporters write this, and readers take it
        9 `()` error aggregate-size: CARTESIAN_POINT.coordinates takes at least 1 element (LIST [1:3] OF LENGTH_MEASURE), but has 0
    "#]],
    );
}

#[test]
fn an_entity_of_a_sibling_schema_names_that_schema() {
    let data = "\
#1=COLOUR_RGB('',0.,0.,0.);
#2=COLOUR_RBG('',0.,0.,0.);
#3=COLOUR_RGB('',0.);
#4=IFCDIRECTION((0.,1.));";
    check(
        &fragment("ap203e1", data),
        expect![[r#"
        2 `COLOUR_RGB` warning unknown-entity: COLOUR_RGB is not an entity of AP203 edition 1, but of AP214 edition 3; mainstream exporters write this, and readers take it
        3 `COLOUR_RBG` error unknown-entity: COLOUR_RBG is not an entity of AP203 edition 1
        4 `COLOUR_RGB` error unknown-entity: COLOUR_RGB is not an entity of AP203 edition 1
        5 `IFCDIRECTION` error unknown-entity: IFCDIRECTION is not an entity of AP203 edition 1; did you mean DIRECTION?
    "#]],
    );
    check(
        &fragment("ifc2x3", "#1=IFCCOLOURRGBLIST(((0.,0.,0.)));"),
        expect![[r#"
            2 `IFCCOLOURRGBLIST` error unknown-entity: IFCCOLOURRGBLIST is not an entity of IFC2X3, but of IFC4
        "#]],
    );
}

#[test]
fn only_a_conversion_based_unit_may_give_its_dimensions_or_a_star() {
    let units = |converted: &str, standard: &str| {
        format!(
            "#1=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);
            #2=(LENGTH_UNIT()NAMED_UNIT({standard})SI_UNIT(.MILLI.,.METRE.));
            #3=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#2);
            #4=(CONVERSION_BASED_UNIT('inch',#3)LENGTH_UNIT()NAMED_UNIT({converted}));
            #5=CONVERSION_BASED_UNIT({converted},'inch',#3);"
        )
    };

    for schema in ["ap203e1", "ap203e2", "ap209", "ap214", "ap242", "pdm"] {
        let codes = |data: String| -> Vec<Code> {
            let found = findings(&fragment(schema, &data), Config::default());
            found.iter().map(|finding| finding.code).collect()
        };
        assert_eq!(codes(units("*", "*")), [], "{schema}");
        assert_eq!(codes(units("#1", "*")), [], "{schema}");
        assert_eq!(codes(units("#2", "*")), [Code::ReferenceType; 2]);
        assert_eq!(codes(units("*", "#1")), [Code::DerivedValue]);
    }
}
