//! The instances of the scaffolds: for each schema, those that parts share and those of one part.

use part21_schema::{Builtin, Published};

/// The object identifier that follows the name in FILE_SCHEMA.
pub(super) fn identifier(schema: Published) -> &'static str {
    let builtin = match schema {
        Published::Builtin(builtin) => builtin,
        Published::Ap242e4 => return " { 1 0 10303 442 7 1 4 }",
        _ => return "",
    };
    match builtin {
        Builtin::Ap214 => " { 1 0 10303 214 3 1 1 }",
        Builtin::Ap203e2 => " { 1 0 10303 403 2 1 2 }",
        Builtin::Ap242e1 => " { 1 0 10303 442 1 1 4 }",
        Builtin::Ap242e2 => " { 1 0 10303 442 3 1 4 }",
        Builtin::Ap242e3 => " { 1 0 10303 442 4 1 4 }",
        Builtin::Pdm => " {1.2}",
        _ => "",
    }
}

/// `$protocol` is spelt as the rule of the published schema demands.
macro_rules! contexts {
    ($application:literal, $status:literal, $protocol:literal, $year:literal) => {
        concat!(
            "#application=APPLICATION_CONTEXT('",
            $application,
            "');\n",
            "#protocol=APPLICATION_PROTOCOL_DEFINITION('",
            $status,
            "','",
            $protocol,
            "',",
            $year,
            ",#application);\n",
            "#context=PRODUCT_CONTEXT('',#application,'mechanical');\n",
            "#view=PRODUCT_DEFINITION_CONTEXT('part definition',#application,'design');\n",
        )
    };
}

macro_rules! part {
    () => {
        "#product=PRODUCT('<P-1>','<new part>',$,(#context));
#version=PRODUCT_DEFINITION_FORMATION('<A>',$,#product);
#definition=PRODUCT_DEFINITION('design',$,#version,#view);
#category=PRODUCT_RELATED_PRODUCT_CATEGORY('<part>',$,(#product));
"
    };
}

const AP214_SHARED: &str = concat!(
    contexts!(
        "mechanical design",
        "international standard",
        "AUTOMOTIVE_DESIGN_LF",
        2010
    ),
    "#company=ORGANIZATION($,'<company>',$);\n#owner=ORGANIZATION_ROLE('id owner');\n",
);

const AP214_PART: &str = concat!(
    part!(),
    "#ownership=APPLIED_ORGANIZATION_ASSIGNMENT(#company,#owner,(#product));\n",
);

/// This edition's rule on dimensions fails in a file that has no geometric context.
const AP242E2_SHARED: &str = concat!(
    contexts!(
        "mechanical design",
        "international standard",
        "ap242_managed_model_based_3d_engineering_mim_lf",
        2020
    ),
    "#space=GEOMETRIC_REPRESENTATION_CONTEXT('','3D',3);\n",
    "#origin=CARTESIAN_POINT('origin',(0.,0.,0.));\n",
    "#geometry=REPRESENTATION('',(#origin),#space);\n",
);

/// The first edition's rules want people, dates, an approval and a security classification for
/// every part.
const AP203E1_SHARED: &str = "\
#application=APPLICATION_CONTEXT(\
    'configuration controlled 3d designs of mechanical parts and assemblies');
#protocol=APPLICATION_PROTOCOL_DEFINITION(\
    'international standard','config_control_design',1994,#application);
#context=MECHANICAL_CONTEXT('',#application,'mechanical');
#view=DESIGN_CONTEXT('',#application,'design');
#person=PERSON('<user>','<surname>',$,$,$,$);
#company=ORGANIZATION($,'<company>','');
#member=PERSON_AND_ORGANIZATION(#person,#company);
#day=CALENDAR_DATE(<1970>,<day:1>,<month:1>); /* year, day, month */
#zone=COORDINATED_UNIVERSAL_TIME_OFFSET(0,$,.AHEAD.);
#time=LOCAL_TIME(0,0,0.,#zone);
#moment=DATE_AND_TIME(#day,#time);
#owner=PERSON_AND_ORGANIZATION_ROLE('design_owner');
#creator=PERSON_AND_ORGANIZATION_ROLE('creator');
#supplier=PERSON_AND_ORGANIZATION_ROLE('design_supplier');
#officer=PERSON_AND_ORGANIZATION_ROLE('classification_officer');
#created=DATE_TIME_ROLE('creation_date');
#classified=DATE_TIME_ROLE('classification_date');
#approver=APPROVAL_ROLE('approver');
#status=APPROVAL_STATUS('not_yet_approved');
#level=SECURITY_CLASSIFICATION_LEVEL('unclassified');
";

const AP203E1_PART: &str = "\
#product=PRODUCT('<P-1>','<new part>','',(#context));
#version=PRODUCT_DEFINITION_FORMATION_WITH_SPECIFIED_SOURCE('<A>','',#product,.MADE.);
#definition=PRODUCT_DEFINITION('design','',#version,#view);
#category=PRODUCT_RELATED_PRODUCT_CATEGORY('<detail>',$,(#product));
#security=SECURITY_CLASSIFICATION('','',#level);
#secured=CC_DESIGN_SECURITY_CLASSIFICATION(#security,(#version));
#owned_by=CC_DESIGN_PERSON_AND_ORGANIZATION_ASSIGNMENT(#member,#owner,(#product));
#created_by=CC_DESIGN_PERSON_AND_ORGANIZATION_ASSIGNMENT(#member,#creator,(#version,#definition));
#supplied_by=CC_DESIGN_PERSON_AND_ORGANIZATION_ASSIGNMENT(#member,#supplier,(#version));
#classified_by=CC_DESIGN_PERSON_AND_ORGANIZATION_ASSIGNMENT(#member,#officer,(#security));
#created_on=CC_DESIGN_DATE_AND_TIME_ASSIGNMENT(#moment,#created,(#definition));
#classified_on=CC_DESIGN_DATE_AND_TIME_ASSIGNMENT(#moment,#classified,(#security));
#approval=APPROVAL(#status,'');
#approved=CC_DESIGN_APPROVAL(#approval,(#version,#definition,#security));
#approved_by=APPROVAL_PERSON_ORGANIZATION(#member,#approval,#approver);
#approved_on=APPROVAL_DATE_TIME(#moment,#approval);
";

/// Each identifier has a class and an owner, whose name is an identifier too.
const AP239_ARM_SHARED: &str = "\
#view=VIEW_DEFINITION_CONTEXT('/IGNORE','/IGNORE',$);
#kind=PRODUCT_CATEGORY($,'part',$);
#library=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std',$);
#part_code=EXTERNAL_CLASS('/NULL','Part_type_code','/IGNORE',#library);
#version_code=EXTERNAL_CLASS('/NULL','Version_identification_code','/IGNORE',#library);
#id_owner=EXTERNAL_CLASS('/NULL','Id_owner','/IGNORE',#library);
#name_code=EXTERNAL_CLASS('/NULL','Organization_name','/IGNORE',#library);
#company=ORGANIZATION('/IGNORE','/IGNORE');
+#company_name=IDENTIFICATION_ASSIGNMENT('<company>','/IGNORE',$,(#company));
+#name_class=CLASSIFICATION_ASSIGNMENT(#name_code,(#company_name),'/IGNORE');
";

const AP239_ARM_PART: &str = "\
#product=PART('/IGNORE','/IGNORE',$);
#number=IDENTIFICATION_ASSIGNMENT('<P-1>','/IGNORE',$,(#product));
#number_class=CLASSIFICATION_ASSIGNMENT(#part_code,(#number),'/IGNORE');
#version=PART_VERSION('/IGNORE',$,#product);
#revision=IDENTIFICATION_ASSIGNMENT('<A>','/IGNORE',$,(#version));
#revision_class=CLASSIFICATION_ASSIGNMENT(#version_code,(#revision),'/IGNORE');
#given_by=ORGANIZATION_OR_PERSON_IN_ORGANIZATION_ASSIGNMENT(#company,'/IGNORE',(#number,#revision));
#given_by_class=CLASSIFICATION_ASSIGNMENT(#id_owner,(#given_by),'/IGNORE');
#definition=PART_VIEW_DEFINITION('/IGNORE',$,$,#view,(),#version);
#category=PRODUCT_CATEGORY_ASSIGNMENT(#kind,(#product));
";

const CATEGORIZATION: &str = "\
#general=PRODUCT_CATEGORY($,'<part>',$);
#specific=PRODUCT_CATEGORY($,'<detail>',$);
#hierarchy=PRODUCT_CATEGORY_HIERARCHY(#general,#specific);
";

macro_rules! ifc_contexts {
    () => {
        "#length=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
#area=IFCSIUNIT(*,.AREAUNIT.,$,.SQUARE_METRE.);
#volume=IFCSIUNIT(*,.VOLUMEUNIT.,$,.CUBIC_METRE.);
#angle=IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.);
#units=IFCUNITASSIGNMENT((#length,#area,#volume,#angle));
#origin=IFCCARTESIANPOINT((0.,0.,0.));
#axes=IFCAXIS2PLACEMENT3D(#origin,$,$);
#context=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,#axes,$);
"
    };
}

const IFC_SHARED: &str = ifc_contexts!();

/// This edition wants an owner for everything.
const IFC2X3_SHARED: &str = concat!(
    ifc_contexts!(),
    "#person=IFCPERSON($,'<surname>',$,$,$,$,$,$);
#company=IFCORGANIZATION($,'<company>',$,$,$);
#member=IFCPERSONANDORGANIZATION(#person,#company,$);
#application=IFCAPPLICATION(#company,'1','text editor','text editor');
#history=IFCOWNERHISTORY(#member,#application,$,.NOCHANGE.,$,$,$,0);
"
);

/// A project with one site, building and storey. The GlobalIds are only unique within the file.
#[rustfmt::skip]
macro_rules! ifc_building {
    ($owner:literal) => {
        concat!(
            "#project=IFCPROJECT('0000000000000000000001',", $owner,
            ",'<new project>',$,$,$,$,(#context),#units);\n",
            "#site=IFCSITE('0000000000000000000002',", $owner,
            ",'<site>',$,$,$,$,$,.ELEMENT.,$,$,$,$,$);\n",
            "#building=IFCBUILDING('0000000000000000000003',", $owner,
            ",'<building>',$,$,$,$,$,.ELEMENT.,$,$,$);\n",
            "#storey=IFCBUILDINGSTOREY('0000000000000000000004',", $owner,
            ",'<ground floor>',$,$,$,$,$,.ELEMENT.,0.);\n",
            "#in_project=IFCRELAGGREGATES('0000000000000000000005',", $owner,
            ",$,$,#project,(#site));\n",
            "#in_site=IFCRELAGGREGATES('0000000000000000000006',", $owner,
            ",$,$,#site,(#building));\n",
            "#in_building=IFCRELAGGREGATES('0000000000000000000007',", $owner,
            ",$,$,#building,(#storey));\n",
        )
    };
}

/// As [`of`], for any schema that is built in.
pub(super) fn of_edition(schema: Published) -> Option<(&'static str, &'static str)> {
    if schema != Published::Ap242e4 {
        return schema.builtin().map(of);
    }
    let shared = contexts!(
        "mechanical design",
        "international standard",
        "ap242_managed_model_based_3d_engineering_mim_lf",
        2025
    );
    Some((shared, part!()))
}

/// The lines that parts share, and those of one part.
pub(crate) fn of(builtin: Builtin) -> (&'static str, &'static str) {
    use Builtin::*;
    match builtin {
        Ap203e1 => (AP203E1_SHARED, AP203E1_PART),
        Ap214 => (AP214_SHARED, AP214_PART),
        Ap203e2 => (
            contexts!(
                "mechanical design",
                "international standard",
                "ap203_configuration_controlled_3d_design_of_mechanical_parts_and_assemblies",
                2011
            ),
            part!(),
        ),
        Ap209 => (
            contexts!(
                "structural analysis",
                "international standard",
                "ap209_multidisciplinary_analysis_and_design",
                2014
            ),
            part!(),
        ),
        Ap242e1 => (
            contexts!(
                "mechanical design",
                "international standard",
                "ap242_managed_model_based_3d_engineering",
                2014
            ),
            part!(),
        ),
        Ap242e2 => (AP242E2_SHARED, part!()),
        Ap242e3 => (
            contexts!(
                "mechanical design",
                "international standard",
                "ap242_managed_model_based_3d_engineering_mim_lf",
                2022
            ),
            part!(),
        ),
        Pdm => (
            contexts!("mechanical design", "version 1.2", "pdm_schema", 2000),
            part!(),
        ),
        Ap239Mim => (
            contexts!(
                "product life cycle support",
                "international standard",
                "product_life_cycle_support",
                2005
            ),
            part!(),
        ),
        Ap239Arm => (AP239_ARM_SHARED, AP239_ARM_PART),
        ProductCategorizationArm => ("", CATEGORIZATION),
        Ifc4 | Ifc4x3 => (IFC_SHARED, ifc_building!("$")),
        Ifc2x3 => (IFC2X3_SHARED, ifc_building!("#history")),
    }
}
