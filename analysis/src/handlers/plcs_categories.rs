//! What PLCS uses categories for: to tell the kinds of Product apart, and nothing else.

use indoc::indoc;
use part21_syntax::Id;

use super::actions::{likely, mentions};
use super::{Handler, TableRow};
use crate::authoring::action::Action;
use crate::authoring::assign::Assignable;
use crate::authoring::assign::writer::{Assigner, Text};
use crate::authoring::plan::Plan;
use crate::authoring::restructure::categories::remove_instance;
use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::base::wording::quoted;
use crate::snapshot::Snapshot;

pub(super) const HANDLERS: &[Handler] = &[
    Handler {
        code: Code::PlcsCategoryTooSpecific,
        explanation: indoc! {"
            In PLCS, categories only tell the kinds of Product apart. A finer type belongs in a
            Classification_assignment to an External_class of a shared library.
        "},
        example: indoc! {"
            /* part21: schema=ap239-arm */
            #1=PRODUCT_CATEGORY($,'oil filter',$);
        "},
        schema: None,
        fix: Some(turn_into_class),
        table_row: Some(TableRow {
            profiles: "ap239-arm",
            error_in: None,
            finds: "A name that is no kind of Product",
            quick_fix: "Turn it into an external class",
        }),
    },
    Handler {
        code: Code::PlcsCategoryKind,
        explanation: indoc! {"
            In PLCS, a product's category repeats what its entity says: a DOCUMENT is in `document`,
            and only a PART in `part`, `raw material` or `tool`. Readers may go by either.
        "},
        example: indoc! {"
            /* part21: schema=ap239-arm */
            #1=DOCUMENT('',$,$);
            #2=PRODUCT_CATEGORY($,'part',$);
            #3=PRODUCT_CATEGORY_ASSIGNMENT(#2,(#1));
        "},
        schema: None,
        fix: Some(move_to_own_kind),
        table_row: Some(TableRow {
            profiles: "ap239-arm",
            error_in: None,
            finds: "A product in the category of another entity",
            quick_fix: "Move it",
        }),
    },
];

/// The class gets the category's name, id and description, and all products in or below it.
fn turn_into_class(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let graph = snapshot.category_graph();
    let index = graph.category_index(finding.instance?)?;
    let category = &graph.categories[index];

    let below: Vec<usize> = graph.downwards(&[index]).collect();
    let products = graph.products_in(&below).into_iter();
    let mut products: Vec<Id> = products.map(|it| graph.products[it].id).collect();
    if !products
        .iter()
        .all(|&it| Assignable::Class.suits(snapshot, it))
    {
        return None;
    }

    let mut plan = Plan::after(snapshot, category.id)?;
    remove_instance(&mut plan, category)?;
    plan.delete_category(category);

    let parsed = snapshot.db.parse(category.id)?;
    let name = Text::as_written(parsed.value("name")?)?;
    let [id, description] = ["id", "description"].map(|attribute| {
        parsed.text(attribute)?;
        Text::as_written(parsed.value(attribute)?)
    });

    let mut assigner = Assigner::new(plan);
    let library = assigner.library_for(&name, None);
    let class = match (id, description) {
        (None, None) => assigner.class(&name, library)?,
        (id, description) => {
            assigner.new_class(id.as_ref(), &name, description.as_ref(), library)?
        }
    };
    products.retain(|&it| {
        snapshot
            .external_classes(it)
            .iter()
            .all(|own| own.instance != class)
    });
    if !products.is_empty() {
        assigner.assign_class(class, &products)?;
    }
    Some(likely(
        "Turn it into an external class",
        assigner.plan.finish()?,
    ))
}

/// Clue: the product's categories that are for other entities.
fn move_to_own_kind(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let product = snapshot.category_graph().product(finding.instance?)?;
    let mut plan = Plan::after(snapshot, product.id)?;
    for &wrong in finding.clue_ids() {
        plan.remove(wrong, product.id);
    }

    let suits = |name: &str| product.is_of_kind(&snapshot.db, name) == Some(true);
    let own = plan.named_categories_of(product.id);
    if own.iter().any(|(_, name)| suits(name)) {
        let wrong = mentions(plan.graph, finding.clue_ids().iter().copied());
        return Some(likely(format!("Remove it from {wrong}"), plan.finish()?));
    }

    let mut terms = snapshot.vocabulary().terms.iter();
    let kind = &terms.find(|term| suits(&term.name))?.name;
    plan.classify(product.id, kind)?;
    Some(likely(
        format!("Move it to {}", quoted(kind)),
        plan.finish()?,
    ))
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::handlers::testing::*;

    #[test]
    fn plcs_category_too_specific_is_found() {
        check_category_case(CategoryCase {
            code: Code::PlcsCategoryTooSpecific,
            profiles: "ap239-arm",
            faulty: "part: 1; oil filter: 1",
            instance: 11,
            sound: "part: 1; requirement",
        });
    }

    #[test]
    fn a_category_becomes_a_class_with_all_that_it_said() {
        let text = graph(
            "ap239-arm",
            "part: 1 2; filter: 1; oil filter: 2; 10>11; 11>12",
        );
        check_category_fixes(
            Code::PlcsCategoryTooSpecific,
            &text,
            expect![[r#"
            Turn it into an external class
              - #11=CATEGORY($,'filter',$);
              - #21=CATEGORY_ASSIGNMENT(#11,(#1));
              - #30=CATEGORY_HIERARCHY(#10,#11);
              - #31=CATEGORY_HIERARCHY(#11,#12);
              + #32=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std',$);
              + #33=EXTERNAL_CLASS('/NULL','filter','/IGNORE',#32);
              + #34=CLASSIFICATION_ASSIGNMENT(#33,(#1,#2),'/IGNORE');
              + #31=CATEGORY_HIERARCHY(#10,#12);
        "#]],
        );

        let text = graph("ap239-arm", "part: 1; filter: 1")
            .replace("$,'filter',$", "'F','filter','It cleans.'");
        check_category_fixes(
            Code::PlcsCategoryTooSpecific,
            &text,
            expect![[r#"
            Turn it into an external class
              - #11=CATEGORY('F','filter','It cleans.');
              - #21=CATEGORY_ASSIGNMENT(#11,(#1));
              + #22=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std',$);
              + #23=EXTERNAL_CLASS('F','filter','It cleans.',#22);
              + #24=CLASSIFICATION_ASSIGNMENT(#23,(#1),'/IGNORE');
        "#]],
        );
    }

    #[test]
    fn a_product_in_the_category_of_another_entity_is_moved() {
        let text = graph("ap239-arm", "part: 1 2").replace("#2=PART", "#2=DOCUMENT");
        assert_eq!(labels(&open(&text)), "plcs-category-kind#2");
        check_category_fixes(
            Code::PlcsCategoryKind,
            &text,
            expect![[r#"
            Move it to 'document'
              - #20=CATEGORY_ASSIGNMENT(#10,(#1,#2));
              + #21=CATEGORY($,'document',$);
              + #20=CATEGORY_ASSIGNMENT(#10,(#1));
              + #22=CATEGORY_ASSIGNMENT(#21,(#2));
        "#]],
        );

        let text = graph("ap239-arm", "tool: 1; document: 1");
        check_category_fixes(
            Code::PlcsCategoryKind,
            &text,
            expect![[r#"
            Remove it from 'document' (#11)
              - #21=CATEGORY_ASSIGNMENT(#11,(#1));
        "#]],
        );
    }
}
