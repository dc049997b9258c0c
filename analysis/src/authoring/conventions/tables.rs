//! The conventional strings of each attribute, with their meanings.

use super::{Convention, Usage};

#[rustfmt::skip]
pub(super) const CONVENTIONS: &[Convention] = &[
    Convention {
        entities: &["APPLICATION_CONTEXT"],
        attribute: "application",
        usage: Usage::Pdm,
        phrases: &[
            ("mechanical design",
                "The data describes the design of mechanical parts and assemblies."),
            ("core data for automotive mechanical design processes",
                "What exporters of AP214 write."),
            ("managed model based 3d engineering", "What exporters of AP242 write."),
        ],
    },
    Convention {
        entities: &["APPLICATION_CONTEXT"],
        attribute: "application",
        usage: Usage::Ap203,
        phrases: &[
            ("configuration controlled 3d designs of mechanical parts and assemblies",
                "What exporters of AP203 write."),
        ],
    },
    Convention {
        entities: &["PRODUCT_CONTEXT"],
        attribute: "discipline_type",
        usage: Usage::Step,
        phrases: &[
            ("mechanical", "The product is seen as a mechanical part or assembly."),
        ],
    },
    Convention {
        entities: &["PRODUCT_CONTEXT"],
        attribute: "discipline_type",
        usage: Usage::Pdm,
        phrases: &[
            ("electrical", "The product is seen as a piece of electrical equipment."),
        ],
    },
    Convention {
        entities: &["PRODUCT_DEFINITION_CONTEXT"],
        attribute: "name",
        usage: Usage::Pdm,
        phrases: &[
            ("part definition", "A view of a part or an assembly. Readers look for shapes here."),
            ("assembly definition",
                "Says of a part's view, as a further context, that it has components."),
            ("part occurrence", "One use of a part at one place."),
            ("digital document definition", "A document as one or more files."),
            ("physical document definition", "A document on paper or another physical medium."),
            ("functional definition", "What something has to do, whichever part does it."),
            ("conceptual definition",
                "An element of a product's plan that no part has been chosen for."),
            ("alternative definition", "One of several ways to realize a function or an element."),
            ("design constraint definition", "A requirement that a design has to meet."),
            ("physical occurrence", "One item that has really been built."),
        ],
    },
    Convention {
        entities: &["PRODUCT_DEFINITION_CONTEXT"],
        attribute: "life_cycle_stage",
        usage: Usage::Step,
        phrases: &[
            ("design", "The product as its designers mean it."),
        ],
    },
    Convention {
        entities: &["PRODUCT_DEFINITION_CONTEXT"],
        attribute: "life_cycle_stage",
        usage: Usage::Pdm,
        phrases: &[
            ("manufacturing", "The product as it is prepared for making."),
            ("recycling", "The product as it is taken apart at the end of its life."),
        ],
    },
    Convention {
        entities: &["PRODUCT_DEFINITION"],
        attribute: "id",
        usage: Usage::Step,
        phrases: &[
            ("design", "The view that holds the design, which is often the only one."),
        ],
    },
    Convention {
        entities: &["PRODUCT_DEFINITION_CONTEXT_ROLE"],
        attribute: "name",
        usage: Usage::Pdm,
        phrases: &[
            ("part definition type",
                "The context says what sort of view this is, such as an assembly."),
            ("additional context", "The view also holds in this context."),
        ],
    },
    Convention {
        entities: &["ORGANIZATION_ROLE", "PERSON_AND_ORGANIZATION_ROLE"],
        attribute: "name",
        usage: Usage::Pdm,
        phrases: &[
            ("id owner", "Gave out the item's number, which is unique only among theirs."),
            ("creator", "Made the item or its data."),
            ("custodian", "Keeps the master copy and looks after it."),
            ("customer", "Ordered the item."),
            ("design supplier", "Delivered the design."),
            ("manufacturer", "Makes the physical item."),
            ("supplier", "Delivers the physical item."),
            ("classification officer", "Answers for a security classification."),
            ("alias scope", "Knows the item under another number."),
        ],
    },
    Convention {
        entities: &["PERSON_AND_ORGANIZATION_ROLE"],
        attribute: "name",
        usage: Usage::Ap203Only,
        phrases: &[
            ("design_owner", "Owns the design of a product."),
            ("creator", "Made a version or a definition."),
            ("design_supplier", "Delivered the design of a version."),
            ("part_supplier", "Delivers the physical parts of a version."),
            ("classification_officer", "Answers for a security classification."),
            ("configuration_manager", "Looks after a configuration item."),
            ("contractor", "Does the work of a contract."),
            ("initiator", "Started a request, a change or a piece of work."),
            ("request_recipient", "Is asked to act on a request."),
        ],
    },
    Convention {
        entities: &["DATE_ROLE", "DATE_TIME_ROLE"],
        attribute: "name",
        usage: Usage::Pdm,
        phrases: &[
            ("creation", "When the item was made."),
            ("update", "When the item was last changed."),
            ("sign off", "When an approver gave their decision."),
            ("classification date", "When a security classification was set."),
            ("actual start", "When the work really began."),
            ("actual end", "When the work really ended."),
            ("planned start", "When the work is meant to begin."),
            ("planned end", "When the work is meant to end."),
        ],
    },
    Convention {
        entities: &["DATE_TIME_ROLE"],
        attribute: "name",
        usage: Usage::Ap203Only,
        phrases: &[
            ("creation_date", "When a definition was made."),
            ("classification_date", "When a security classification was set."),
            ("declassification_date", "When a security classification ends."),
            ("sign_off_date", "When an approver gave their decision."),
            ("request_date", "When a change or new work was asked for."),
            ("start_date", "When a change or a piece of work began."),
            ("release_date", "When a change or a piece of work was released."),
            ("contract_date", "When a contract came into force."),
            ("certification_date", "When a certificate was given."),
        ],
    },
    Convention {
        entities: &["APPROVAL_STATUS"],
        attribute: "name",
        usage: Usage::Pdm,
        phrases: &[
            ("approved", "It has been accepted."),
            ("not yet approved", "Nobody has decided yet."),
            ("disapproved", "It has been turned down."),
            ("withdrawn", "An earlier approval no longer holds."),
        ],
    },
    Convention {
        entities: &["APPROVAL_STATUS"],
        attribute: "name",
        usage: Usage::Ap203Only,
        phrases: &[
            ("approved", "It has been accepted."),
            ("not_yet_approved", "Nobody has decided yet."),
            ("disapproved", "It has been turned down."),
            ("withdrawn", "An earlier approval no longer holds."),
        ],
    },
    Convention {
        entities: &["APPROVAL_ROLE"],
        attribute: "role",
        usage: Usage::Step,
        phrases: &[
            ("approver", "Decides whether the item is accepted."),
        ],
    },
    Convention {
        entities: &["SECURITY_CLASSIFICATION_LEVEL"],
        attribute: "name",
        usage: Usage::Pdm,
        phrases: &[
            ("unclassified", "Anyone may see it."),
            ("proprietary", "It is a company's own knowledge, and is not to be passed on."),
            ("confidential", "Only those who need it may see it."),
            ("secret", "Its disclosure would do serious harm."),
        ],
    },
    Convention {
        entities: &["SECURITY_CLASSIFICATION_LEVEL"],
        attribute: "name",
        usage: Usage::Ap203Only,
        phrases: &[
            ("unclassified", "Anyone may see it."),
            ("classified", "It is restricted, at a level that is not stated."),
            ("proprietary", "It is a company's own knowledge, and is not to be passed on."),
            ("confidential", "Only those who need it may see it."),
            ("secret", "Its disclosure would do serious harm."),
            ("top_secret", "Its disclosure would do the gravest harm."),
        ],
    },
    Convention {
        entities: &["DOCUMENT_TYPE"],
        attribute: "product_data_type",
        usage: Usage::Pdm,
        phrases: &[
            ("configuration controlled document version",
                "Stands for one version of a document that is a product."),
            ("configuration controlled document",
                "Stands for a document that is a product, in any version."),
            ("configuration controlled document definition",
                "Stands for one form of a version, such as its files."),
            ("geometry", "A file that holds a shape."),
        ],
    },
    Convention {
        entities: &["DOCUMENT_TYPE"],
        attribute: "product_data_type",
        usage: Usage::Ap203Only,
        phrases: &[
            ("design_specification", "Says what the design has to achieve."),
            ("material_specification", "Says what the part is made of."),
            ("process_specification", "Says how the part is made or treated."),
            ("surface_finish_specification", "Says what the part's surfaces must be like."),
            ("drawing", "A technical drawing."),
            ("cad_filename", "Names the CAD file that the data comes from."),
        ],
    },
    Convention {
        entities: &["DOCUMENT_REPRESENTATION_TYPE"],
        attribute: "name",
        usage: Usage::Pdm,
        phrases: &[
            ("digital", "The document is a file."),
            ("physical", "The document is on paper or another physical medium."),
        ],
    },
    Convention {
        entities: &["DOCUMENT_PRODUCT_EQUIVALENCE"],
        attribute: "name",
        usage: Usage::Pdm,
        phrases: &[
            ("equivalence",
                "The document and the product are one thing. The schema allows no other name."),
        ],
    },
    Convention {
        entities: &["OBJECT_ROLE"],
        attribute: "name",
        usage: Usage::Pdm,
        phrases: &[
            ("mandatory", "The item has to follow the document."),
            ("informative", "The document only helps to understand the item."),
            ("description", "The document describes the item."),
            ("actual", "The date on which an approval was really given."),
            ("planned", "The date on which an approval is expected."),
        ],
    },
    Convention {
        entities: &["IDENTIFICATION_ROLE"],
        attribute: "name",
        usage: Usage::Pdm,
        phrases: &[
            ("alias", "Another number for the same item, as a partner knows it."),
            ("version", "The version of an item that has no attribute for one."),
            ("external document id and location", "The name of a file, and where it is found."),
        ],
    },
    Convention {
        entities: &["CLASSIFICATION_ROLE"],
        attribute: "name",
        usage: Usage::Pdm,
        phrases: &[
            ("class system membership", "The item comes from this system of classes."),
        ],
    },
    Convention {
        entities: &["PRODUCT_DEFINITION_FORMATION_RELATIONSHIP"],
        attribute: "name",
        usage: Usage::Pdm,
        phrases: &[
            ("sequence", "The related version follows the relating one."),
            ("hierarchy", "The related version is a step within the relating one."),
            ("derivation", "The related version was worked out from the relating one."),
            ("supplied item", "The two are one item, as a customer and a supplier know it."),
        ],
    },
    Convention {
        entities: &["ACTION_REQUEST_STATUS"],
        attribute: "status",
        usage: Usage::Ap203Only,
        phrases: &[
            ("proposed", "The request has been put forward."),
            ("in_work", "The request is being looked into."),
            ("issued", "The request has been passed on to be carried out."),
            ("hold", "Work on the request has been stopped for now."),
        ],
    },
    Convention {
        entities: &["CERTIFICATION_TYPE"],
        attribute: "description",
        usage: Usage::Ap203Only,
        phrases: &[
            ("design_supplier", "Certifies whoever delivers the design."),
            ("part_supplier", "Certifies whoever delivers the parts."),
        ],
    },
    Convention {
        entities: &["CONTRACT_TYPE"],
        attribute: "description",
        usage: Usage::Ap203Only,
        phrases: &[
            ("fixed_price", "The price is agreed beforehand."),
            ("cost_plus", "The costs are paid, with a fee on top."),
        ],
    },
    Convention {
        entities: &["UNCERTAINTY_MEASURE_WITH_UNIT"],
        attribute: "name",
        usage: Usage::Step,
        phrases: &[
            ("distance_accuracy_value", "Points that are closer than this count as one."),
        ],
    },
];
