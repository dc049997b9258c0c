//! Files that are legal, and open empty.

use indoc::indoc;
use part21_syntax::Id;
use rustc_hash::FxHashMap;

use super::Handler;
use super::actions::possible;
use crate::authoring::action::{Action, Certainty};
use crate::authoring::additions::{Holder, give_shape};
use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::base::wording::quoted;
use crate::db::Db;
use crate::db::node::Node;
use crate::layout::shape::ShapeRole;
use crate::snapshot::Snapshot;

/// A whole file, since a deliberate fragment is not judged by what it lacks.
macro_rules! whole_file {
    ($data:literal) => {
        concat!(
            indoc! {"
                ISO-10303-21;
                HEADER;
                FILE_DESCRIPTION((''),'2;1');
                FILE_NAME('','',(''),(''),'','','');
                FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));
                ENDSEC;
                DATA;
                #1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
                #2=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#1))
                  REPRESENTATION_CONTEXT('',''));
                #3=CARTESIAN_POINT('',(0.,0.,0.));
            "},
            indoc! {$data},
            "ENDSEC;\nEND-ISO-10303-21;\n"
        )
    };
}
pub(super) use whole_file;

pub(super) const HANDLERS: &[Handler] = &[
    Handler {
        code: Code::ShapeUnused,
        explanation: indoc! {"
            Readers start from the products, and follow each SHAPE_DEFINITION_REPRESENTATION to its
            shape. A solid or a surface model that they do not reach is not shown, so a file with no
            product opens empty. The quick fix gives the shape to a product that lacks one, or writes
            a new product. A deliberate fragment is not judged.
        "},
        example: whole_file! {"
            #4=SPHERE('',5.,#3);
            #5=CSG_SOLID('ball',#4);
            #6=SHAPE_REPRESENTATION('',(#5),#2);
        "},
        schema: None,
        fix: Some(give_to_product),
        table_row: None,
    },
    Handler {
        code: Code::ShapeEmpty,
        explanation: indoc! {"
            The file has shapes, but nothing in them except placements, and it names no other file
            that has the geometry. Exporters write this when nothing was selected or visible, or when
            they cannot convert a mesh. A deliberate fragment is not judged.
        "},
        example: whole_file! {"
            #4=AXIS2_PLACEMENT_3D('',#3,$,$);
            #5=SHAPE_REPRESENTATION('',(#4),#2);
        "},
        schema: None,
        fix: None,
        table_row: None,
    },
];

const MAX_PRODUCTS_OFFERED: usize = 3;

/// The clue is the representation that holds the body, if there is one.
fn give_to_product(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let (db, body) = (&snapshot.db, finding.instance?);
    let representation = finding.clue_ids().first().copied();
    if let Some(id) = representation
        && !db.is_a(db.node(id)?.instance, "SHAPE_REPRESENTATION")
    {
        return None;
    }

    let shapeless = shapeless_parts(snapshot, representation);
    let mut choices = Vec::new();
    for &(holder, definition) in shapeless.iter().take(MAX_PRODUCTS_OFFERED) {
        let name = snapshot.product_tree().node(definition)?.identity().title();
        let title = format!("Make it the shape of {}", quoted(&name));
        choices.push((title, holder));
    }
    choices.push(("Write a product for it".to_owned(), Holder::NewPart));

    let mut actions = Vec::new();
    for (title, holder) in choices {
        let edits = give_shape(snapshot, body, representation, holder)?;
        actions.push(possible(title, edits));
    }
    // Beside other products, a new one is more likely a double of one that has lost its link.
    if shapeless.len() == 1 || snapshot.category_graph().products.is_empty() {
        actions[0].certainty = Certainty::Likely;
    }
    Some(actions)
}

/// The definitions of the parts that have no geometry, each with the way to give it some.
fn shapeless_parts(snapshot: &Snapshot, stray: Option<Id>) -> Vec<(Holder, Id)> {
    let (db, tree) = (&snapshot.db, snapshot.product_tree());
    let by_definition = |entity: &str| -> FxHashMap<Id, Node<'_>> {
        let nodes = db
            .instances_of(&[entity])
            .filter_map(|it| db.any_node(it.instance.id));
        nodes
            .filter_map(|node| Some((node.target("definition")?, node)))
            .collect()
    };
    let properties = by_definition("PRODUCT_DEFINITION_SHAPE");
    let attachments = by_definition("PROPERTY_DEFINITION_REPRESENTATION");

    let mut parts = Vec::new();
    for part in tree.nodes().filter(|it| it.components().len() == 0) {
        let definition = part.id();
        let is_document = part.categories().iter().any(|name| name == "document");
        if definition == part.product() || is_document {
            continue;
        }

        let holder = match properties.get(&definition).map(|it| it.id()) {
            None => Some(Holder::Definition(definition)),
            Some(property) => match attachments.get(&property) {
                None => Some(Holder::Property(property)),
                Some(attachment) => lone_axes(db, *attachment, stray).map(Holder::Shape),
            },
        };
        parts.extend(holder.map(|holder| (holder, definition)));
    }
    parts
}

/// The attached representation, if it has only axes, is joined to no other, and is in the same
/// space as `stray`. Many exporters keep the solid in a second representation beside it.
fn lone_axes(db: &Db, attachment: Node<'_>, stray: Option<Id>) -> Option<Id> {
    let shape = db.follow(attachment, "used_representation")?;
    let is_axes = |id| {
        db.any_node(id)
            .is_some_and(|it| db.is_a(it.instance, "PLACEMENT"))
    };
    if shape.target("context_of_items") != db.node(stray?)?.target("context_of_items")
        || !shape.targets("items").all(is_axes)
    {
        return None;
    }

    let ids = [shape.id()];
    let mut users = db
        .links_to(&ids)
        .filter_map(|link| db.any_node(link.user.id));
    if users.any(|user| user.role() == Some(ShapeRole::Join)) {
        return None;
    }
    Some(shape.id())
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::handlers::testing::*;

    const ATTACHMENT: &str = "#19=SHAPE_DEFINITION_REPRESENTATION(#18,#20);\n";

    #[test]
    fn a_file_without_products_gets_one() {
        check_meaning(
            &meaning_case("no-product-structure", &[]),
            expect![[r#"
            shape-unused#37 `#37`: no product has the solid #37 ['ball'] in its shape; readers start from the products, so they do not show it
            Likely: Write a product for it
              + #38=APPLICATION_CONTEXT('configuration controlled 3d designs of mechanical parts and assemblies');
              + #39=MECHANICAL_CONTEXT('',#38,'mechanical');
              + #40=DESIGN_CONTEXT('',#38,'design');
              + #41=PERSON('user','surname',$,$,$,$);
              + #42=ORGANIZATION($,'company','');
              + #43=PERSON_AND_ORGANIZATION(#41,#42);
              + #44=CALENDAR_DATE(1970,1,1); /* year, day, month */
              + #45=COORDINATED_UNIVERSAL_TIME_OFFSET(0,$,.AHEAD.);
              + #46=LOCAL_TIME(0,0,0.,#45);
              + #47=DATE_AND_TIME(#44,#46);
              + #48=PERSON_AND_ORGANIZATION_ROLE('design_owner');
              + #49=PERSON_AND_ORGANIZATION_ROLE('creator');
              + #50=PERSON_AND_ORGANIZATION_ROLE('design_supplier');
              + #51=PERSON_AND_ORGANIZATION_ROLE('classification_officer');
              + #52=DATE_TIME_ROLE('creation_date');
              + #53=DATE_TIME_ROLE('classification_date');
              + #54=APPROVAL_ROLE('approver');
              + #55=APPROVAL_STATUS('not_yet_approved');
              + #56=SECURITY_CLASSIFICATION_LEVEL('unclassified');
              + #57=APPLICATION_PROTOCOL_DEFINITION('international standard','config_control_design',1994,#38);
              + #58=PRODUCT('P-58','ball','',(#39));
              + #59=PRODUCT_DEFINITION_FORMATION_WITH_SPECIFIED_SOURCE('A','',#58,.MADE.);
              + #60=PRODUCT_DEFINITION('design','',#59,#40);
              + #61=SECURITY_CLASSIFICATION('','',#56);
              + #62=CC_DESIGN_SECURITY_CLASSIFICATION(#61,(#59));
              + #63=CC_DESIGN_PERSON_AND_ORGANIZATION_ASSIGNMENT(#43,#48,(#58));
              + #64=CC_DESIGN_PERSON_AND_ORGANIZATION_ASSIGNMENT(#43,#49,(#59,#60));
              + #65=CC_DESIGN_PERSON_AND_ORGANIZATION_ASSIGNMENT(#43,#50,(#59));
              + #66=CC_DESIGN_PERSON_AND_ORGANIZATION_ASSIGNMENT(#43,#51,(#61));
              + #67=CC_DESIGN_DATE_AND_TIME_ASSIGNMENT(#47,#52,(#60));
              + #68=CC_DESIGN_DATE_AND_TIME_ASSIGNMENT(#47,#53,(#61));
              + #69=APPROVAL(#55,'');
              + #70=CC_DESIGN_APPROVAL(#69,(#59,#60,#61));
              + #71=APPROVAL_PERSON_ORGANIZATION(#43,#69,#54);
              + #72=APPROVAL_DATE_TIME(#47,#69);
              + #73=PRODUCT_DEFINITION_SHAPE('','',#60);
              + #74=SHAPE_DEFINITION_REPRESENTATION(#73,#20);
              + #75=PRODUCT_RELATED_PRODUCT_CATEGORY('detail',$,(#58));
              + #76=PRODUCT_CATEGORY('part',$);
              + #77=PRODUCT_CATEGORY_RELATIONSHIP('','',#76,#75);
        "#]],
        );
    }

    #[test]
    fn a_product_that_has_lost_its_shape_is_offered_first() {
        let text = meaning_case("sound-solid", &[(ATTACHMENT, "")]);
        check_meaning(
            &text,
            expect![[r#"
            shape-unused#37 `#37`: no product has the solid #37 ['ball'] in its shape; readers start from the products, so they do not show it
            Likely: Make it the shape of 'plate'
              + #38=SHAPE_DEFINITION_REPRESENTATION(#18,#20);
            Possible: Write a product for it
              - #15=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#14));
              + #15=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#14,#40));
              + #38=ORGANIZATION($,'company',$);
              + #39=ORGANIZATION_ROLE('id owner');
              + #40=PRODUCT('P-40','ball',$,(#12));
              + #41=PRODUCT_DEFINITION_FORMATION('A',$,#40);
              + #42=PRODUCT_DEFINITION('design',$,#41,#13);
              + #43=APPLIED_ORGANIZATION_ASSIGNMENT(#38,#39,(#40));
              + #44=PRODUCT_DEFINITION_SHAPE('','',#42);
              + #45=SHAPE_DEFINITION_REPRESENTATION(#44,#20);
        "#]],
        );
    }

    #[test]
    fn a_solid_in_no_representation_gets_one() {
        let changes = [("(#9,#37)", "(#9)"), ("'ball'", "'<it''s #1>'")];
        check_meaning(
            &meaning_case("sound-solid", &changes),
            expect![[r#"
                shape-unused#37 `#37`: no product has the solid #37 ['<it's #1>'] in its shape; readers start from the products, so they do not show it
                Possible: Write a product for it
                  - #15=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#14));
                  + #15=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#14,#40));
                  + #38=ORGANIZATION($,'company',$);
                  + #39=ORGANIZATION_ROLE('id owner');
                  + #40=PRODUCT('P-40','<it''s #1>',$,(#12));
                  + #41=PRODUCT_DEFINITION_FORMATION('A',$,#40);
                  + #42=PRODUCT_DEFINITION('design',$,#41,#13);
                  + #43=APPLIED_ORGANIZATION_ASSIGNMENT(#38,#39,(#40));
                  + #44=PRODUCT_DEFINITION_SHAPE('','',#42);
                  + #45=SHAPE_REPRESENTATION('',(#37),#5);
                  + #46=SHAPE_DEFINITION_REPRESENTATION(#44,#45);
            "#]],
        );
    }

    #[test]
    fn a_shape_is_reached_through_a_relationship_or_a_mapped_item() {
        let plain = "#19=SHAPE_DEFINITION_REPRESENTATION(#18,#21);\n\
                     #21=SHAPE_REPRESENTATION('',(#22),#5);\n";
        let axes = "#22=AXIS2_PLACEMENT_3D('',#6,$,$);";
        for (link, expected) in [
            (axes.to_owned(), "shape-unused#37"),
            (
                format!("{axes}#23=SHAPE_REPRESENTATION_RELATIONSHIP('','',#20,#21);"),
                "",
            ),
            (
                "#22=MAPPED_ITEM('',#23,#9);#23=REPRESENTATION_MAP(#9,#20);".to_owned(),
                "",
            ),
        ] {
            let text = meaning_case("sound-solid", &[(ATTACHMENT, &format!("{plain}{link}"))]);
            check_labels(&text, expected);
        }
    }

    #[test]
    fn what_a_fault_cuts_off_is_not_blamed() {
        for (old, new, expected) in [
            ("(#18,#20)", "(#18,#99)", "undefined-reference#19"),
            ("(#18,#20)", "(#18,#9)", "reference-type#19"),
            ("(#18,#20)", "(#18,#20,$)", "attribute-count#19"),
            ("(#9,#37)", "(#9,#99)", "undefined-reference#20"),
            ("#19=SHAPE_", "#19=SHAPY_", "unknown-entity#19"),
            ("#20=ADVANCED_", "#20=ADVANSED_", "unknown-entity#20"),
        ] {
            check_labels(&meaning_case("sound-solid", &[(old, new)]), expected);
        }
    }

    #[test]
    fn a_deliberate_fragment_may_lack_products_and_geometry() {
        let directive = ("DATA;", "DATA;/* part21: schema=ap214 */");
        check_labels(
            &meaning_case("sound-solid", &[directive, (ATTACHMENT, "")]),
            "",
        );
        check_labels(&meaning_case("empty-export", &[directive]), "");
    }

    #[test]
    fn a_file_is_empty_unless_it_has_geometry_or_names_a_file() {
        check_meaning(
            &meaning_case("empty-export", &[]),
            expect![[r#"
            shape-empty#20 `#20`: the shape of 'plate' holds no geometry, nor does any other in the file, and no other file is named to take it from; readers open an empty model
        "#]],
        );

        let file = "(#9),#5);#30=DOCUMENT_TYPE('');#31=DOCUMENT_FILE('a.stp','',$,#30,'',$);\
                    #32=DOCUMENT_REPRESENTATION_TYPE('digital',#31);";
        let circle = "(#30),#5);#30=CIRCLE('',#9,1.);";
        for items in [file, circle, "(#9,#6),#5);"] {
            check_labels(&meaning_case("empty-export", &[("(#9),#5);", items)]), "");
        }
    }

    #[test]
    fn a_part_that_has_lost_the_link_to_its_solid_gets_it_back() {
        let axes =
            "#19=SHAPE_DEFINITION_REPRESENTATION(#18,#21);#21=SHAPE_REPRESENTATION('',(#9),#5);";
        let text = meaning_case(
            "sound-solid",
            &[("#19=SHAPE_DEFINITION_REPRESENTATION(#18,#20);", axes)],
        );
        let (_, fix) = mend(&open(&text)).unwrap();
        assert_eq!(fix.title, "Make it the shape of 'plate'");
        assert!(
            fix.edits[0]
                .text
                .contains("SHAPE_REPRESENTATION_RELATIONSHIP('','',#21,#20)")
        );

        let assembly = meaning_case("sound-assembly", &[]);
        let kept = assembly
            .split_inclusive('\n')
            .filter(|it| !it.starts_with("#24=") && !it.starts_with("#25="));
        let (_, fix) = mend(&open(&kept.collect::<String>())).unwrap();
        assert_eq!(fix.title, "Make it the shape of 'ball'");
    }
}
