//! One small file for each family of schemas.

use part21_analysis::Snapshot;
use part21_test_support::{file, fragment};

pub fn open(text: &str) -> Snapshot {
    Snapshot::of(text, Default::default())
}

/// A pump in millimetres with two pistons in inches, and half a kilogram of grease.
pub fn step() -> String {
    file("AUTOMOTIVE_DESIGN", STEP)
}

const STEP: &str = r"#1=APPLICATION_CONTEXT('design');
#2=PRODUCT_CONTEXT('',#1,'mechanical');
#3=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#4=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#5=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#4);
#6=(CONVERSION_BASED_UNIT('INCH',#5)LENGTH_UNIT()NAMED_UNIT(*));
#7=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
#8=(MASS_UNIT()NAMED_UNIT(*)SI_UNIT(.KILO.,.GRAM.));
#9=DIRECTION('',(0.,0.,1.));
#10=PRODUCT('P-100','pump',$,(#2));
#11=PRODUCT_DEFINITION_FORMATION('',$,#10);
#12=PRODUCT_DEFINITION('design',$,#11,#3);
#13=PRODUCT_DEFINITION_SHAPE('','',#12);
#14=SHAPE_DEFINITION_REPRESENTATION(#13,#15);
#15=SHAPE_REPRESENTATION('',(#17),#16);
#16=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#4,#7))REPRESENTATION_CONTEXT('',''));
#17=AXIS2_PLACEMENT_3D('',#18,#9,$);
#18=CARTESIAN_POINT('',(10.,0.,-2.5E-07));
#20=PRODUCT('P-110','piston',$,(#2));
#21=PRODUCT_DEFINITION_FORMATION('A',$,#20);
#22=PRODUCT_DEFINITION('design',$,#21,#3);
#23=PRODUCT_DEFINITION_SHAPE('','',#22);
#24=SHAPE_DEFINITION_REPRESENTATION(#23,#25);
#25=SHAPE_REPRESENTATION('',(#27),#26);
#26=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#6,#7))REPRESENTATION_CONTEXT('',''));
#27=AXIS2_PLACEMENT_3D('',#28,#9,$);
#28=CARTESIAN_POINT('',(0.,0.,0.));
#30=SHAPE_REPRESENTATION_RELATIONSHIP('','',#25,#31);
#31=SHAPE_REPRESENTATION('',(#32),#26);
#32=CONICAL_SURFACE('crown',#27,1.5,0.2);
#33=STYLED_ITEM('',(#34),#32);
#34=PRESENTATION_STYLE_ASSIGNMENT((NULL_STYLE(.NULL.)));
#40=NEXT_ASSEMBLY_USAGE_OCCURRENCE('1','',$,#12,#22,$);
#41=NEXT_ASSEMBLY_USAGE_OCCURRENCE('2','',$,#12,#22,$);
#42=PRODUCT_DEFINITION_SHAPE('Placement','',#40);
#43=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#44,#42);
#44=(REPRESENTATION_RELATIONSHIP('','',#25,#15)REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#45)SHAPE_REPRESENTATION_RELATIONSHIP());
#45=ITEM_DEFINED_TRANSFORMATION('','',#27,#17);
#50=PRODUCT('G-1','Fett f\X2\00FC\X0\r Lager',$,(#2));
#51=PRODUCT_DEFINITION_FORMATION('',$,#50);
#52=PRODUCT_DEFINITION('design',$,#51,#3);
#53=QUANTIFIED_ASSEMBLY_COMPONENT_USAGE('3','',$,#22,#52,$,#54);
#54=MEASURE_WITH_UNIT(MASS_MEASURE(0.25),#8);
#55=DERIVED_UNIT((#56,#57));
#56=DERIVED_UNIT_ELEMENT(#8,1.);
#57=DERIVED_UNIT_ELEMENT(#4,-3.);
#60=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#10,#20,#50));
#61=PERSON('1','Lovelace','Ada',$,$,$);
#62=CALENDAR_DATE(2024,31,1);";

pub fn arm() -> String {
    fragment("ap239-arm", ARM)
}

const ARM: &str = "#1=VIEW_DEFINITION_CONTEXT('/IGNORE','/IGNORE',$);
#2=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std',$);
#3=EXTERNAL_CLASS('/NULL','Name',$,#2);
#10=PART('/IGNORE','/IGNORE',$);
#11=PART_VERSION('/IGNORE',$,#10);
#12=PART_VIEW_DEFINITION('/IGNORE',$,$,#1,(),#11);
#13=IDENTIFICATION_ASSIGNMENT('Engine','/IGNORE',$,(#10));
#14=CLASSIFICATION_ASSIGNMENT(#3,(#13),$);
#15=IDENTIFICATION_ASSIGNMENT('E-1','/IGNORE',$,(#10));
#16=IDENTIFICATION_ASSIGNMENT('B','/IGNORE',$,(#11));
#20=PART('OF-100','Oil filter',$);
#21=PART_VERSION('A',$,#20);
#22=PART_VIEW_DEFINITION('/IGNORE',$,$,#1,(),#21);
#30=NEXT_ASSEMBLY_USAGE($,$,$,#12,#22,#31,$);
#31=VALUE_WITH_UNIT(#32,ANY_NUMBER_VALUE(2.));
#32=CONTEXT_DEPENDENT_UNIT('each',.F.);";

pub fn ifc() -> String {
    file("IFC4", IFC)
}

const IFC: &str = "#1=IFCPROJECT('0000000000000000000001',$,'House',$,$,$,$,$,#2);
#2=IFCUNITASSIGNMENT((#3,#4));
#3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
#4=IFCSIUNIT(*,.AREAUNIT.,$,.SQUARE_METRE.);
#10=IFCBUILDINGSTOREY('0000000000000000000010',$,'Ground floor',$,$,#11,$,$,$,0.);
#11=IFCLOCALPLACEMENT($,#12);
#12=IFCAXIS2PLACEMENT3D(#13,$,$);
#13=IFCCARTESIANPOINT((0.,0.,0.));
#20=IFCWALLSTANDARDCASE('0000000000000000000020',$,'North wall',$,$,#21,$,$,$);
#21=IFCLOCALPLACEMENT(#11,#22);
#22=IFCAXIS2PLACEMENT3D(#23,$,$);
#23=IFCCARTESIANPOINT((500.,0.,0.));
#24=IFCOPENINGELEMENT('0000000000000000000024',$,$,$,$,$,$,$,$);
#25=IFCRELVOIDSELEMENT('0000000000000000000025',$,$,$,#20,#24);
#26=IFCPROPERTYSINGLEVALUE('Face',$,IFCAREAMEASURE(12.5),$);
#27=IFCPROPERTYSET('0000000000000000000027',$,'Sizes',$,(#26));
#28=IFCRELDEFINESBYPROPERTIES('0000000000000000000028',$,$,$,(#20),#27);
#30=IFCRELAGGREGATES('0000000000000000000030',$,$,$,#1,(#10));
#31=IFCRELCONTAINEDINSPATIALSTRUCTURE('0000000000000000000031',$,$,$,(#20),#10);";

/// Products named `p0`, `p1`… with a usage for each pair of parent and child.
pub fn assembly(products: usize, usages: impl IntoIterator<Item = (usize, usize)>) -> String {
    let mut data = String::new();
    for product in 0..products {
        let [own, version, definition] = [1, 2, 3].map(|offset| product * 3 + offset);
        data += &format!("#{own}=PRODUCT('{product}','p{product}',$,());\n");
        data += &format!("#{version}=PRODUCT_DEFINITION_FORMATION('',$,#{own});\n");
        data += &format!("#{definition}=PRODUCT_DEFINITION('',$,#{version},$);\n");
    }
    for ((parent, child), id) in usages.into_iter().zip(products * 3 + 1..) {
        let [parent, child] = [parent, child].map(|product| product * 3 + 3);
        data += &format!("#{id}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','',$,#{parent},#{child},$);\n");
    }
    fragment("ap214", &data)
}
