//! The instances of each addition, as [templates](crate::authoring::template) for each family of
//! schemas. They may also refer to the shared lines of the schema's skeleton.

use part21_schema::Builtin;

/// The schemas that say these things in the same way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Family {
    /// AP203 edition 1, with its `CC_DESIGN_` entities.
    ConfigControl,
    /// The PDM Schema and the later protocols, with their `APPLIED_` entities.
    Applied,
    /// The AP239 ARM, where names and roles are assigned and not written in attributes.
    Plcs,
}

pub(super) struct Recipes {
    pub family: Family,
    /// Written only where a recipe needs them and the file lacks their like.
    pub shared: &'static str,
    /// Puts `#definition` into the subject.
    pub usage: &'static str,
    pub document: &'static str,
    pub owner: &'static str,
    /// For `#item`.
    pub date: &'static str,
    /// For `#item`.
    pub approval: &'static str,
}

pub(super) fn of(builtin: Builtin) -> Option<&'static Recipes> {
    use Builtin::*;
    match builtin {
        Ap203e1 => Some(&CONFIG_CONTROL),
        Pdm | Ap203e2 | Ap209 | Ap214 | Ap239Mim | Ap242e1 | Ap242e2 | Ap242e3 => Some(&APPLIED),
        Ap239Arm => Some(&PLCS),
        ProductCategorizationArm | Ifc2x3 | Ifc4 | Ifc4x3 => None,
    }
}

const USAGE: &str =
    "#usage=NEXT_ASSEMBLY_USAGE_OCCURRENCE('<U-1>','','',#subject_definition,#definition,$);";

const CONFIG_CONTROL: Recipes = Recipes {
    family: Family::ConfigControl,
    shared: "#document_kind=DOCUMENT_TYPE('<design_specification>');",
    usage: USAGE,
    document: "\
#document=DOCUMENT('<D-1>','<new document>','',#document_kind);
#reference=CC_DESIGN_SPECIFICATION_REFERENCE(#document,'',(#subject_definition));",
    owner: "#owned_by=CC_DESIGN_PERSON_AND_ORGANIZATION_ASSIGNMENT(#member,#owner,(#subject));",
    date: "#created_on=CC_DESIGN_DATE_AND_TIME_ASSIGNMENT(#moment,#created,(#item));",
    approval: "\
#approval=APPROVAL(#status,'');
#approved_by=APPROVAL_PERSON_ORGANIZATION(#member,#approval,#approver);
#approved_on=APPROVAL_DATE_TIME(#moment,#approval);
#approved=CC_DESIGN_APPROVAL(#approval,(#item));",
};

/// A security classification in AP203 edition 1, with all that its rules want for one.
pub(super) const USAGE_SECURITY: &str = "\
#usage_security=SECURITY_CLASSIFICATION('','',#level);
#classified_by=CC_DESIGN_PERSON_AND_ORGANIZATION_ASSIGNMENT(#member,#officer,(#usage_security));
#classified_on=CC_DESIGN_DATE_AND_TIME_ASSIGNMENT(#moment,#classified,(#usage_security));
#approval=APPROVAL(#status,'');
#approved_by=APPROVAL_PERSON_ORGANIZATION(#member,#approval,#approver);
#approved_on=APPROVAL_DATE_TIME(#moment,#approval);
#approved=CC_DESIGN_APPROVAL(#approval,(#usage_security));";

pub(super) const USAGE_CLASSIFIED: &str =
    "#usage_secured=CC_DESIGN_SECURITY_CLASSIFICATION(#usage_security,(#usage));";

/// A document is a product of its own, for which a DOCUMENT stands in the reference. AP214 wants
/// a date for each approver.
const APPLIED: Recipes = Recipes {
    family: Family::Applied,
    shared: "\
#company=ORGANIZATION($,'<company>',$);
#owner=ORGANIZATION_ROLE('id owner');
#document_kind=DOCUMENT_TYPE('configuration controlled document version');
#mandatory=OBJECT_ROLE('<mandatory>',$);
#day=CALENDAR_DATE(<1970>,<day:1>,<month:1>); /* year, day, month */
#created=DATE_ROLE('creation');
#signed=DATE_ROLE('sign off');
#status=APPROVAL_STATUS('<not yet approved>');
#approver=APPROVAL_ROLE('approver');",
    usage: USAGE,
    document: "\
#document=PRODUCT('<D-1>','<new document>',$,(#context));
#issue=PRODUCT_DEFINITION_FORMATION('<A>',$,#document);
#stand_in=DOCUMENT('<D-1>','<new document>',$,#document_kind);
#equivalence=DOCUMENT_PRODUCT_EQUIVALENCE('equivalence',$,#stand_in,#issue);
#reference=APPLIED_DOCUMENT_REFERENCE(#stand_in,'',(#subject_definition));
#reference_role=ROLE_ASSOCIATION(#mandatory,#reference);",
    owner: "#ownership=APPLIED_ORGANIZATION_ASSIGNMENT(#company,#owner,(#subject));",
    date: "#created_on=APPLIED_DATE_ASSIGNMENT(#day,#created,(#item));",
    approval: "\
#approval=APPROVAL(#status,'');
#approved_by=APPROVAL_PERSON_ORGANIZATION(#company,#approval,#approver);
#approved_on=APPLIED_DATE_ASSIGNMENT(#day,#signed,(#approved_by));
#approved=APPLIED_APPROVAL_ASSIGNMENT(#approval,(#item));",
};

const PLCS: Recipes = Recipes {
    family: Family::Plcs,
    shared: "\
#document_code=EXTERNAL_CLASS('/NULL','Document_identification_code','/IGNORE',#library);
#owner=EXTERNAL_CLASS('/NULL','Owner_of','/IGNORE',#library);
#created=EXTERNAL_CLASS('/NULL','Date_actual_creation','/IGNORE',#library);
#pending=EXTERNAL_CLASS('/NULL','<Not_yet_approved>','/IGNORE',#library);
#day=CALENDAR_DATE(<1970>,<month:1>,<day:1>); /* year, month, day */",
    usage: "#usage=NEXT_ASSEMBLY_USAGE($,$,$,#subject_definition,#definition,$,$);",
    document: "\
#document=DOCUMENT('/IGNORE','/IGNORE',$);
#number=IDENTIFICATION_ASSIGNMENT('<D-1>','/IGNORE',$,(#document));
#number_class=CLASSIFICATION_ASSIGNMENT(#document_code,(#number),'/IGNORE');
#issue=DOCUMENT_VERSION('/IGNORE',$,#document);
#revision=IDENTIFICATION_ASSIGNMENT('<A>','/IGNORE',$,(#issue));
#revision_class=CLASSIFICATION_ASSIGNMENT(#version_code,(#revision),'/IGNORE');
#given_by=ORGANIZATION_OR_PERSON_IN_ORGANIZATION_ASSIGNMENT(#company,'/IGNORE',(#number,#revision));
#given_by_class=CLASSIFICATION_ASSIGNMENT(#id_owner,(#given_by),'/IGNORE');
#reference=DOCUMENT_ASSIGNMENT(#issue,#subject_definition,'');",
    owner: "\
#ownership=ORGANIZATION_OR_PERSON_IN_ORGANIZATION_ASSIGNMENT(#company,'/IGNORE',(#subject));
#role=CLASSIFICATION_ASSIGNMENT(#owner,(#ownership),'/IGNORE');",
    date: "\
#created_on=DATE_OR_DATE_TIME_ASSIGNMENT(#day,'/IGNORE',(#item));
#role=CLASSIFICATION_ASSIGNMENT(#created,(#created_on),'/IGNORE');",
    approval: "\
#status=APPROVAL_STATUS('/IGNORE');
#state=CLASSIFICATION_ASSIGNMENT(#pending,(#status),'/IGNORE');
#approval=APPROVAL(#status,'/IGNORE',$,$);
#approved_by=APPROVING_PERSON_ORGANIZATION(#company,$,#approval,'/IGNORE');
#approved=APPROVAL_ASSIGNMENT(#approval,(#item),$);",
};

/// For a component whose shape has no axes at its origin.
pub(super) const CHILD_AXES: &str = "\
#child_origin=CARTESIAN_POINT('',(0.,0.,0.));
#child_z=DIRECTION('',(0.,0.,1.));
#child_x=DIRECTION('',(1.,0.,0.));
#child_axes=AXIS2_PLACEMENT_3D('',#child_origin,#child_z,#child_x);";

/// The first representation and the first item of the transformation are the component's.
pub(super) const PLACEMENT: &str = "\
#position=CARTESIAN_POINT('',(<x:0.>,<y:0.>,<z:0.>));
#z_axis=DIRECTION('',(0.,0.,1.));
#x_axis=DIRECTION('',(1.,0.,0.));
#parent_axes=AXIS2_PLACEMENT_3D('',#position,#z_axis,#x_axis);
#transformation=ITEM_DEFINED_TRANSFORMATION('','',#child_axes,#parent_axes);
#relation=(REPRESENTATION_RELATIONSHIP('','',#child_shape,#parent_shape)\
    REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#transformation)\
    SHAPE_REPRESENTATION_RELATIONSHIP());
#usage_shape=PRODUCT_DEFINITION_SHAPE('','',#usage);
#placed=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#relation,#usage_shape);";
