//! A reference to an instance that the file lacks.

use indoc::indoc;
use part21_schema::{EntityId, Type};
use part21_syntax::{Id, Span};

use super::Handler;
use super::actions::finish_with_categories;
use crate::authoring::action::{Action, Certainty};
use crate::authoring::plan::Plan;
use crate::base::code::Code;
use crate::base::finding::{Finding, Repair};
use crate::base::wording::with_article;
use crate::facts::Instance;
use crate::glossary::display_name;
use crate::layout::layouts::Layouts;
use crate::layout::role::Role;
use crate::snapshot::Snapshot;

pub(super) const HANDLERS: &[Handler] = &[Handler {
    code: Code::UndefinedReference,
    explanation: indoc! {"
            No instance has this id. A reference may point forwards, or into another DATA section,
            but not out of the file unless a REFERENCE section says where.
        "},
    example: indoc! {"
            /* part21: schema=ap214 */
            #1=VERTEX_POINT('',#40);
        "},
    schema: None,
    fix: Some(create),
    table_row: None,
}];

const MAX_ENTITIES_OFFERED: usize = 3;

/// Offers instances that suit every attribute that refers to the id.
fn create(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let Repair::Create(id) = finding.repair else {
        return None;
    };
    let layouts = snapshot.db.layouts_at(finding.span.start)?;
    let statement = snapshot.db.document.statement_at(finding.span.start)?;
    if !statement.is_terminated() {
        return None;
    }

    let types = wanted_types(snapshot, layouts, id, finding.span)?;
    let author = Plan::new(snapshot, statement.clone()).author;
    let classified = Some(id).filter(|&id| is_classified(snapshot, id));

    let mut actions: Vec<Action> = author
        .entities_for(layouts, &types)
        .into_iter()
        .filter_map(|entity| {
            create_as(
                Plan::new(snapshot, statement.clone()),
                layouts,
                id,
                entity,
                classified,
            )
        })
        .take(MAX_ENTITIES_OFFERED)
        .collect();
    actions.first_mut()?.certainty = Certainty::Likely;
    Some(actions)
}

fn create_as(
    mut plan: Plan<'_>,
    layouts: &Layouts,
    id: Id,
    entity: EntityId,
    classified: Option<Id>,
) -> Option<Action> {
    plan.author.create(layouts, id, entity)?;

    let name = display_name(&layouts.schema, entity);
    let title = format!("Create {id} as {}", with_article(name));
    let edits = finish_with_categories(plan, classified)?;
    Some(Action::new(title, Certainty::Possible, edits))
}

/// The types of the attributes that refer to `id`, of which one is at `span`.
fn wanted_types(snapshot: &Snapshot, layouts: &Layouts, id: Id, span: Span) -> Option<Vec<Type>> {
    let mut types = Vec::new();
    let schema = snapshot.db.dialect_at(span.start).number;
    for (placed, reference) in snapshot.references_to(id) {
        if placed.facts().schema_at(reference.span().start) != schema {
            continue;
        }
        for expected in placed.facts().expectations(reference) {
            let ty = layouts.expected_type(expected);
            if ty != Type::Generic && !types.contains(&ty) {
                types.push(ty);
            }
        }
    }
    if !types.is_empty() {
        return Some(types);
    }

    // A faulty statement gives its references no types, but the attribute may be plain to see.
    let site = snapshot.db.site(span.end)?;
    if !std::ptr::eq(site.declaration?.layouts, layouts) {
        return None;
    }
    Some(site.wanted?.types().to_vec())
}

/// Whether a category that lists the id already gives it what the profile requires.
fn is_classified(snapshot: &Snapshot, id: Id) -> bool {
    snapshot
        .references_to(id)
        .filter_map(|(placed, reference)| placed.facts().owner(reference.span().start))
        .filter_map(|user| category_name_of(snapshot, user))
        .any(|name| snapshot.vocabulary().meets_requirement(name))
}

/// The name of the category that an instance with a list of products is, or assigns.
fn category_name_of<'a>(snapshot: &'a Snapshot, user: &Instance) -> Option<&'a str> {
    if !matches!(
        snapshot.layout(user)?.role,
        Role::RelatedCategory | Role::Assignment
    ) {
        return None;
    }

    let mut category = user.id;
    if snapshot.vocabulary().is_arm() {
        let assignment = snapshot.read(user.id)?;
        category = assignment
            .get()
            .records()
            .next()?
            .parameters()
            .next()?
            .id()?;
    }
    Some(snapshot.category_graph().category(category)?.name())
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::handlers::testing::*;

    #[test]
    fn undefined_reference_is_mended() {
        check_fix(
            Code::UndefinedReference,
            &slip("#6=CARTESIAN_POINT('origin',(0.,1.5,2.E-03));\n", ""),
            expect![[r#"
                Create #6 as a CARTESIAN_POINT
                  + #6=CARTESIAN_POINT('',(0.,0.,0.));
            "#]],
        );
        check_fix(
            Code::UndefinedReference,
            &slip(
                "#3=PRODUCT('P-1','pin \\X2\\00D8\\X0\\4','in C:\\\\work',(#2));\n",
                "",
            ),
            expect![[r#"
                Create #3 as a PRODUCT
                  + #3=PRODUCT('','',$,(#2));
            "#]],
        );
    }

    #[test]
    fn a_new_product_gets_the_category_that_its_profile_requires() {
        for profile in PROFILES {
            let users = match profile {
                "ap239-arm" => ["#1=PART_VERSION('',$,#2);", "#1=DOCUMENT_VERSION('',$,#2);"],
                _ => [
                    "#1=PRODUCT_DEFINITION_FORMATION('','',#2);",
                    "#1=PRODUCT_RELATED_PRODUCT_CATEGORY('detail',$,(#2));",
                ],
            };
            for user in users {
                let snapshot = open(&fragment(profile, user));
                let (_, action) = mend(&snapshot).unwrap();
                let change = show(&snapshot, &action);
                assert!(
                    !(user.contains("DOCUMENT") && change.contains("'part'")),
                    "{change}"
                );
            }
        }
    }

    #[test]
    fn an_ifc_entity_is_named_in_its_usual_case_and_written_in_capitals() {
        let snapshot = open(&fragment("ifc4", "#1=IFCVECTOR(#2,1.);"));
        let action = &repairs(&snapshot, &faults(&snapshot)[0])[0];
        let change = show(&snapshot, action);
        let start = "Create #2 as an IfcDirection\n  + #2=IFCDIRECTION(";
        assert!(change.starts_with(start), "{change}");
    }

    #[test]
    fn a_missing_category_is_created_plain_and_with_a_free_name() {
        let snapshot = open(&graph("pdm", "detail: 1; 11>10"));
        let action = &repairs(&snapshot, &faults(&snapshot)[0])[0];
        assert_eq!(
            show(&snapshot, action),
            "Create #11 as a PRODUCT_CATEGORY\n  + #11=PRODUCT_CATEGORY('part',$);\n"
        );
    }
}
