//! What anonymizing replaces, and what it keeps.

use std::path::PathBuf;
use std::sync::Arc;

use expect_test::expect;
use part21_analysis::edits::extract;
use part21_analysis::{Config, Snapshot};
use part21_test_support::file;

use crate::fixture::*;

/// The lines that have a string with something in it.
fn with_text(text: &str) -> String {
    let has_text = |line: &&str| line.split('\'').skip(1).step_by(2).any(|it| !it.is_empty());
    let lines = text.lines().filter(has_text);
    lines.map(|line| format!("{line}\n")).collect()
}

#[test]
fn a_product_keeps_its_roles_categories_and_contexts() {
    expect![[r#"
        FILE_DESCRIPTION((''),'2;1');
        FILE_NAME('','1970-01-01T00:00:00',(''),(''),'','','');
        FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));
        #1=APPLICATION_CONTEXT('mechanical design');
        #2=APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2010,#1);
        #3=PRODUCT_CONTEXT('',#1,'mechanical');
        #4=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
        #6=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#5))REPRESENTATION_CONTEXT('','3D'));
        #9=PRODUCT('product-1','product-2',$,(#3));
        #10=PRODUCT_DEFINITION_FORMATION('version-1',$,#9);
        #11=PRODUCT_DEFINITION('design',$,#10,#4);
        #13=SHAPE_REPRESENTATION('product-2',(#8,#47),#6);
        #15=PRODUCT('product-3','product-4',$,(#3));
        #16=PRODUCT_DEFINITION_FORMATION('version-2',$,#15);
        #17=PRODUCT_DEFINITION('design',$,#16,#4);
        #19=SHAPE_REPRESENTATION('product-4',(#8),#6);
        #23=MANIFOLD_SOLID_BREP('solid-1',#24);
        #25=ADVANCED_FACE('name-1',(#26),#30,.T.);
        #31=PRODUCT('product-5','product-6',$,(#3));
        #32=PRODUCT_DEFINITION_FORMATION('version-1',$,#31);
        #33=PRODUCT_DEFINITION('design',$,#32,#4);
        #35=GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION('product-6',(#8,#37),#6);
        #38=CIRCLE('name-2',#8,6.);
        #39=NEXT_ASSEMBLY_USAGE_OCCURRENCE('usage-1','','',#11,#17,$);
        #44=NEXT_ASSEMBLY_USAGE_OCCURRENCE('usage-2','','',#11,#17,$);
        #45=NEXT_ASSEMBLY_USAGE_OCCURRENCE('usage-3','','',#11,#33,$);
        #48=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#9,#15,#31,#66));
        #49=PRODUCT_RELATED_PRODUCT_CATEGORY('category-1',$,(#15));
        #50=PRODUCT_RELATED_PRODUCT_CATEGORY('category-2',$,(#31));
        #51=PRODUCT_CATEGORY('category-3',$);
        #54=ORGANIZATION($,'organization-1',$);
        #55=ORGANIZATION_ROLE('id owner');
        #57=DRAUGHTING_PRE_DEFINED_COLOUR('red');
        #58=DRAUGHTING_PRE_DEFINED_CURVE_FONT('continuous');
        #61=STYLED_ITEM('name-3',(#60),#23);
        #62=OVER_RIDING_STYLED_ITEM('name-4',(#60),#25,#61);
        #63=STYLED_ITEM('name-5',(#60),#38);
        #65=PRESENTATION_LAYER_ASSIGNMENT('layer-1','',(#23,#37));
        #66=PRODUCT('product-7','product-8',$,(#3));
        #67=PRODUCT_DEFINITION_FORMATION('version-1',$,#66);
        #68=PRODUCT_DEFINITION('design',$,#67,#4);
        #70=MAKE_FROM_USAGE_OPTION('','make from','',#17,#68,1,'',#69);
        #71=PRODUCT('product-9','product-10',$,(#3));
        #72=PRODUCT_RELATED_PRODUCT_CATEGORY('document',$,(#71));
        #73=DOCUMENT_TYPE('configuration controlled document');
        #74=DOCUMENT('product-9','',$,#73);
        #75=DOCUMENT_PRODUCT_EQUIVALENCE('equivalence',$,#74,#71);
    "#]].assert_eq(&with_text(&checked(PUMP, &["pump"], &anonymizing())));
}

#[test]
fn a_building_keeps_its_identifiers_and_standard_sets_and_loses_its_position() {
    let text = checked(HOUSE, &[], &anonymizing());
    assert!(text.contains(".NOCHANGE.,$,$,$,0);"));
    expect![[r#"
        FILE_DESCRIPTION(('ViewDefinition [CoordinationView]'),'2;1');
        FILE_NAME('','1970-01-01T00:00:00',(''),(''),'','','');
        FILE_SCHEMA(('IFC2X3'));
        #1=IFCPERSON($,'person-1',$,$,$,$,$,$);
        #2=IFCORGANIZATION($,'organization-1',$,$,$);
        #4=IFCAPPLICATION(#2,'application-1','application-2','application-3');
        #10=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,#9,$);
        #11=IFCPROJECT('1000000000000000000001',#5,'name-1',$,$,$,$,(#10),#7);
        #12=IFCSITE('1000000000000000000002',#5,'name-2',$,$,#13,#14,$,.ELEMENT.,(0,0,0),(0,0,0),0.,$,$);
        #14=IFCPRODUCTDEFINITIONSHAPE('name-3',$,(#15));
        #15=IFCSHAPEREPRESENTATION(#10,'Box','BoundingBox',(#16));
        #17=IFCRELAGGREGATES('1000000000000000000003',#5,$,$,#11,(#12));
        #18=IFCBUILDINGSTOREY('1000000000000000000004',#5,'name-4',$,$,$,$,$,.ELEMENT.,0.);
        #19=IFCBUILDINGSTOREY('1000000000000000000005',#5,'name-5',$,$,$,$,$,.ELEMENT.,3.);
        #20=IFCRELAGGREGATES('1000000000000000000006',#5,$,$,#12,(#18,#19));
        #21=IFCWALL('1000000000000000000007',#5,'name-6',$,$,#22,#23,$);
        #24=IFCSHAPEREPRESENTATION(#10,'Body','SweptSolid',(#25));
        #30=IFCWALL('1000000000000000000008',#5,'name-7',$,$,$,$,$);
        #31=IFCRELCONNECTSPATHELEMENTS('1000000000000000000009',#5,'name-8',$,$,#21,#30,(),(),.ATEND.,.ATSTART.);
        #32=IFCRELCONTAINEDINSPATIALSTRUCTURE('100000000000000000000A',#5,$,$,(#21,#30,#37),#18);
        #33=IFCOPENINGELEMENT('100000000000000000000B',#5,'name-9',$,'Opening',#34,$,$);
        #35=IFCRELVOIDSELEMENT('100000000000000000000C',#5,$,$,#21,#33);
        #36=IFCRELFILLSELEMENT('100000000000000000000D',#5,$,$,#33,#37);
        #37=IFCDOOR('100000000000000000000E',#5,'name-10',$,$,#38,$,$,$,$);
        #39=IFCWALLTYPE('100000000000000000000F',#5,'name-11',$,$,$,$,$,$,.STANDARD.);
        #40=IFCRELDEFINESBYTYPE('100000000000000000000G',#5,$,$,(#21,#30),#39);
        #41=IFCMATERIAL('material-1');
        #42=IFCRELASSOCIATESMATERIAL('100000000000000000000H',#5,$,$,(#39),#41);
        #43=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.T.),$);
        #44=IFCPROPERTYSET('100000000000000000000I',#5,'Pset_WallCommon',$,(#43));
        #45=IFCRELDEFINESBYPROPERTIES('100000000000000000000J',#5,$,$,(#21,#30),#44);
        #46=IFCPROPERTYSINGLEVALUE('property-1',$,IFCLABEL('text-1'),$);
        #47=IFCPROPERTYSET('100000000000000000000K',#5,'set-1',$,(#46));
        #48=IFCRELDEFINESBYPROPERTIES('100000000000000000000L',#5,$,$,(#30),#47);
        #49=IFCPRESENTATIONLAYERASSIGNMENT('layer-1',$,(#15,#24),$);
    "#]].assert_eq(&with_text(&text));
}

#[test]
fn the_words_that_ifc_allows_for_text_and_boundaries_stay() {
    let text = file(
        "IFC2X3",
        "#1=IFCTEXTLITERALWITHEXTENT('left',$,.LEFT.,$,'bottom-left');
#2=IFCTEXTSTYLEFONTMODEL('Sans',('Sans'),'italic','small-caps','700',IFCLENGTHMEASURE(2.));
#3=IFCTEXTSTYLETEXTMODEL($,'center','underline',$,$,'uppercase',$);
#4=IFCPREDEFINEDTERMINATORSYMBOL('filled arrow');
#5=IFCRELSPACEBOUNDARY($,$,'2ndLevel','2a',$,$,$,.VIRTUAL.,.INTERNAL.);
#6=IFCRELSPACEBOUNDARY($,$,'kitchen',$,$,$,$,.VIRTUAL.,.INTERNAL.);",
    );
    expect![[r#"
        #1=IFCTEXTLITERALWITHEXTENT('text-1',$,.LEFT.,$,'bottom-left');
        #2=IFCTEXTSTYLEFONTMODEL('name-1',('name-1'),'italic','small-caps','700',IFCLENGTHMEASURE(2.));
        #3=IFCTEXTSTYLETEXTMODEL($,'center','underline',$,$,'uppercase',$);
        #4=IFCPREDEFINEDTERMINATORSYMBOL('filled arrow');
        #5=IFCRELSPACEBOUNDARY($,$,'2ndLevel','2a',$,$,$,.VIRTUAL.,.INTERNAL.);
        #6=IFCRELSPACEBOUNDARY($,$,'boundary-1',$,$,$,$,.VIRTUAL.,.INTERNAL.);
    "#]]
    .assert_eq(data(&checked(&text, &[], &anonymizing())));
}

#[test]
fn a_global_id_gets_the_same_replacement_in_a_tag_and_in_a_property() {
    let id = "'0House0000000000000050'";
    let text = HOUSE
        .replace("'back',$,$,$,$,$", &format!("'back',$,$,$,$,{id}"))
        .replace("IFCLABEL('Model')", &format!("IFCLABEL({id})"));

    let text = checked(&text, &[], &anonymizing());
    assert_eq!(text.matches("'1000000000000000000008'").count(), 3);
}

#[test]
fn a_building_loses_its_position_and_dates_whatever_schema_it_names() {
    let house = HOUSE.replace("#80=", "#90=IFCCALENDARDATE(5,3,2024);\n#80=");
    for schema in ["", "BUILDERS_OWN", "IFC4"] {
        let text = checked(&house.replace("IFC2X3", schema), &[], &anonymizing());

        assert!(text.contains("(0,0,0),(0,0,0),0.,"), "{text}");
        assert!(text.contains(".NOCHANGE.,$,$,$,0);"), "{text}");
        assert!(text.contains("IFCCALENDARDATE(1,1,1970)"), "{text}");
        assert!(text.contains("'Body','SweptSolid'"), "{text}");
    }
}

#[test]
fn a_standard_word_goes_where_it_is_a_products_name() {
    let text = checked(
        &PUMP.replace("'piston'", "'Gear'"),
        &["Gear"],
        &anonymizing(),
    );
    assert!(!text.contains("Gear"), "{text}");

    let text = checked(
        &PUMP.replace("'piston'", "'part'"),
        &["part"],
        &anonymizing(),
    );
    assert_eq!(text.matches("'part'").count(), 1, "{text}");
    assert!(text.contains("CATEGORY('part',"));
}

#[test]
fn dates_comments_unknown_entities_and_binaries_tell_nothing() {
    let text = file(
        "AUTOMOTIVE_DESIGN",
        "#1=CALENDAR_DATE(2024,5,3); /* launch */
#2=LOCAL_TIME(10,11,12.5,/* summer */#3);
#3=COORDINATED_UNIVERSAL_TIME_OFFSET(2,30,.AHEAD.);
/* part21: allow(unknown-entity) - for our customer */
#4=VENDOR_NOTE('part',\"1A3F\",(TEXT('secret')),2e-06);
#5=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);
#6=CONTEXT_DEPENDENT_UNIT(#5,'SQUARE INCHES');
#7=CONTEXT_DEPENDENT_UNIT(#5,'pumpworks inch');
#8=DOCUMENT_FILE('C:\\\\work\\\\seal.stp','',$,#9,'',$);
#9=DOCUMENT_TYPE('geometry');",
    );
    expect![[r##"
        #1=CALENDAR_DATE(1970,1,1);
        #2=LOCAL_TIME(0,0,0.,#3);
        #3=COORDINATED_UNIVERSAL_TIME_OFFSET(0,0,.AHEAD.);
        /* part21: allow(unknown-entity) */
        #4=VENDOR_NOTE('text-1',"1000",(TEXT('text-2')),2e-06);
        #5=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);
        #6=CONTEXT_DEPENDENT_UNIT(#5,'SQUARE INCHES');
        #7=CONTEXT_DEPENDENT_UNIT(#5,'unit-1');
        #8=DOCUMENT_FILE('file-1','',$,#9,'',$);
        #9=DOCUMENT_TYPE('geometry');
    "##]]
    .assert_eq(data(&checked(&text, &[], &anonymizing())));
}

#[test]
fn a_replacement_fits_the_width_of_its_attribute_and_stays_unique() {
    let express = "SCHEMA yard; ENTITY crate; code : STRING(2) FIXED; mark : STRING(9) FIXED;
        UNIQUE one : code; END_ENTITY; END_SCHEMA;";
    let schema = part21_schema::compile(express).unwrap().remove(0);
    let config = Arc::new(Config {
        schemas: Arc::new(vec![(Arc::new(schema), PathBuf::from("yard.exp"))]),
        ..Config::default()
    });

    let text = file(
        "YARD",
        "#1=CRATE('QA','top-shelf');\n#2=CRATE('QB','top-shelf');",
    );
    let extracted = extract(&Snapshot::of(&text, config.clone()), &[], &anonymizing()).unwrap();

    expect![[r#"
        #1=CRATE('00','text-2___');
        #2=CRATE('02','text-2___');
    "#]]
    .assert_eq(data(&extracted.text));
    assert!(findings(&Snapshot::of(&extracted.text, config)).is_empty());
}
