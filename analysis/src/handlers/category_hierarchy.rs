//! How categories relate to each other.

use std::collections::BTreeSet;

use indoc::indoc;
use part21_syntax::{Edit, Id};

use super::actions::likely;
use super::{Handler, TableRow};
use crate::authoring::action::Action;
use crate::authoring::plan::Plan;
use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::base::wording::quoted;
use crate::dialect::vocabulary::{Term, Vocabulary, contradict};
use crate::snapshot::Snapshot;

pub(super) const HANDLERS: &[Handler] = &[
    Handler {
        code: Code::CategoryCycle,
        explanation: indoc! {"
            Following the sub-categories leads back to the start. A reader that walks the hierarchy
            would never finish.
        "},
        example: indoc! {"
            /* part21: schema=ap242 */
            #1=PRODUCT_CATEGORY('part',$);
            #2=PRODUCT_CATEGORY('detail',$);
            #3=PRODUCT_CATEGORY_RELATIONSHIP('',$,#1,#2);
            #4=PRODUCT_CATEGORY_RELATIONSHIP('',$,#2,#1);
        "},
        schema: None,
        fix: Some(remove_relationship),
        table_row: Some(TableRow {
            profiles: "all",
            error_in: None,
            finds: "A category below itself",
            quick_fix: "Remove the relationship",
        }),
    },
    Handler {
        code: Code::CategoryPartMissing,
        explanation: indoc! {"
            `detail`, `assembly` and `standard` are kinds of part. The PDM usage guide puts such a
            product in `part` too, with the finer category below it.
        "},
        example: indoc! {"
            /* part21: schema=pdm */
            #1=APPLICATION_CONTEXT('');
            #2=PRODUCT_CONTEXT('',#1,'mechanical');
            #3=PRODUCT('p1','pin','',(#2));
            #4=PRODUCT_RELATED_PRODUCT_CATEGORY('detail',$,(#3));
        "},
        schema: None,
        fix: Some(put_under_part),
        table_row: Some(TableRow {
            profiles: "pdm",
            error_in: None,
            finds: "A detail, assembly or standard part that is not in or under `part`",
            quick_fix: "Put it under `part`",
        }),
    },
    Handler {
        code: Code::CategoryUnattached,
        explanation: indoc! {"
            The PDM usage guide has all categories in one tree below the basic ones: `part`,
            `document`, `tool`, `raw material` and `module`.
        "},
        example: indoc! {"
            /* part21: schema=pdm */
            #1=APPLICATION_CONTEXT('');
            #2=PRODUCT_CONTEXT('',#1,'mechanical');
            #3=PRODUCT('p1','pin','',(#2));
            #4=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#3));
            #5=PRODUCT_RELATED_PRODUCT_CATEGORY('spare part',$,(#3));
        "},
        schema: None,
        fix: Some(attach),
        table_row: Some(TableRow {
            profiles: "pdm",
            error_in: None,
            finds: "A category with no level 1 name above it",
            quick_fix: "Relate it to one",
        }),
    },
    Handler {
        code: Code::CategoryMisplaced,
        explanation: indoc! {"
            A specific category is above a more general one; in a relationship the general one comes
            first, then its sub-category. Or a category is below one that excludes it, as `document`
            under `part` or `assembly` under `detail`.
        "},
        example: indoc! {"
            /* part21: schema=pdm */
            #1=APPLICATION_CONTEXT('');
            #2=PRODUCT_CONTEXT('',#1,'mechanical');
            #3=PRODUCT('p1','pin','',(#2));
            #4=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#3));
            #5=PRODUCT_RELATED_PRODUCT_CATEGORY('detail',$,(#3));
            #6=PRODUCT_CATEGORY_RELATIONSHIP('',$,#5,#4);
        "},
        schema: None,
        fix: Some(put_in_order),
        table_row: Some(TableRow {
            profiles: "pdm",
            error_in: None,
            finds: "A specific name above a general one, or a name below one that excludes it",
            quick_fix: "Swap them, or move it",
        }),
    },
    Handler {
        code: Code::CategoryEmptyLeaf,
        explanation: indoc! {"
            A plain PRODUCT_CATEGORY cannot list products. With no sub-category that does, it
            classifies nothing.
        "},
        example: indoc! {"
            /* part21: schema=pdm */
            #1=PRODUCT_CATEGORY('tool',$);
        "},
        schema: None,
        fix: Some(remove_category),
        table_row: Some(TableRow {
            profiles: "pdm, ap203e1",
            error_in: None,
            finds: "A plain category with nothing below it",
            quick_fix: "Remove it",
        }),
    },
    Handler {
        code: Code::CategoryDepth,
        explanation: indoc! {"
            Readers of the PDM Schema need only support two levels of categories, and may ignore
            deeper ones. Reported once for a tree.
        "},
        example: indoc! {"
            /* part21: schema=pdm */
            #1=APPLICATION_CONTEXT('');
            #2=PRODUCT_CONTEXT('',#1,'mechanical');
            #3=PRODUCT('p1','pin','',(#2));
            #4=PRODUCT_CATEGORY('part',$);
            #5=PRODUCT_CATEGORY('detail',$);
            #6=PRODUCT_RELATED_PRODUCT_CATEGORY('spare part',$,(#3));
            #7=PRODUCT_CATEGORY_RELATIONSHIP('',$,#4,#5);
            #8=PRODUCT_CATEGORY_RELATIONSHIP('',$,#5,#6);
        "},
        schema: None,
        fix: None,
        table_row: Some(TableRow {
            profiles: "pdm",
            error_in: None,
            finds: "A third level, which readers may ignore",
            quick_fix: "",
        }),
    },
];

fn remove_relationship(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let relationship = finding.instance?;
    let mut plan = Plan::after(snapshot, relationship)?;

    plan.delete(relationship);
    Some(likely("Remove this relationship", plan.finish()?))
}

fn remove_category(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let category = snapshot.category_graph().category(finding.instance?)?;
    let mut plan = Plan::after(snapshot, category.id)?;

    plan.delete_category(category);
    Some(likely("Remove this category", plan.finish()?))
}

/// Clue: the category that is a kind of part.
fn put_under_part(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    put_under(snapshot, *finding.clue_ids().first()?, &["part"])
}

/// Attaches a tree at its top: to the names that the top usually goes under, or else to the kind
/// of its products.
fn attach(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let (graph, vocabulary) = (snapshot.category_graph(), snapshot.vocabulary());
    let top = graph
        .upwards(&[graph.category_index(finding.instance?)?])
        .find(|&index| graph.categories[index].up.is_empty())?;

    let mut above = vocabulary
        .lineage(graph.categories[top].name())
        .split_off(1);
    if !above.last().is_some_and(|name| is_root(vocabulary, name)) {
        above = vec![kind_of_products(snapshot, top).unwrap_or("part")];
    }
    put_under(snapshot, graph.categories[top].id, &above)
}

fn is_root(vocabulary: &Vocabulary, name: &str) -> bool {
    vocabulary.term(name).is_some_and(Term::is_root)
}

/// The basic category, such as `document`, of the first product in or below a category.
fn kind_of_products(snapshot: &Snapshot, category: usize) -> Option<&str> {
    let graph = snapshot.category_graph();
    let &product = graph
        .downwards(&[category])
        .find_map(|index| graph.categories[index].products.first())?;

    let own = graph.products[product].categories.iter();
    own.map(|&index| graph.categories[index].name())
        .find(|name| is_root(snapshot.vocabulary(), name))
}

/// Relates a category to a chain of names, nearest first, which then list all the products below.
fn put_under<'a>(snapshot: &'a Snapshot, category: Id, names: &[&'a str]) -> Option<Vec<Action>> {
    let graph = snapshot.category_graph();
    let mut plan = Plan::after(snapshot, category)?;

    let mut below = category;
    for name in names {
        let parent = plan.category(name)?;
        if !plan.link(parent, below)? {
            return None;
        }
        below = parent;
    }

    let products: BTreeSet<&usize> = graph
        .downwards(&[graph.category_index(category)?])
        .flat_map(|index| &graph.categories[index].products)
        .collect();
    for &product in products {
        plan.list_above(graph.products[product].id, &[category])?;
    }

    let nearest = *names.first()?;
    let parent = match plan.existing(nearest) {
        Some(parent) => parent.mention(),
        None => format!("a new category {}", quoted(nearest)),
    };
    let title = format!("Put {} under {parent}", quoted(plan.name(category)));
    Some(likely(title, plan.finish()?))
}

fn put_in_order(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    match finding.clue_name() {
        Some(_) => move_to_usual_place(snapshot, finding),
        None => swap(snapshot, finding),
    }
}

/// Clues: the category that is below one that excludes it, and the known name that it has.
fn move_to_usual_place(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let (relationship, &category) = (finding.instance?, finding.clue_ids().first()?);
    let term = snapshot.vocabulary().term(finding.clue_name()?)?;
    let mut plan = Plan::after(snapshot, relationship)?;
    let name = quoted(plan.name(category));

    let mut parents = Vec::new();
    let mut title = format!("Move {name} to the top");
    if let Some(usual) = &term.parent {
        // One that is misplaced itself would be no better a place.
        parents.push(plan.category(usual).filter(|&it| !plan.has_parent(it))?);
        title = format!("Move {name} under {}", quoted(usual));
    }

    let (_, wrong) = plan.links_above(category).find(|it| it.0 == relationship)?;
    plan.reparent(category, &[wrong], &parents)?;
    Some(likely(title, plan.finish()?))
}

/// Clue: the relationship, if it is the one that has the two categories in the wrong order.
fn swap(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let relationship = *finding.clue_ids().first()?;
    let mut plan = Plan::after(snapshot, relationship)?;

    let statement = snapshot.db.statement_of(relationship)?;
    let ends: Vec<_> = statement
        .tokens()
        .skip(1)
        .filter_map(|token| Some((token.id()?, token.span())))
        .collect();
    let &[(parent, parent_span), (child, child_span)] = ends.as_slice() else {
        return None;
    };

    // With another way down from one to the other, the swap would close a cycle.
    let mut other_parents: Vec<Id> = plan.parents(child).collect();
    other_parents.remove(other_parents.iter().position(|&other| other == parent)?);
    let above = plan.upwards(&other_parents)?;
    if above.contains(&parent) {
        return None;
    }

    // Nor does it help to end up below a name that excludes it.
    let meant = |id| Some(&plan.vocabulary.near_miss(plan.name(id), |_| true)?.name);
    let mut names_above = above.into_iter().filter_map(meant);
    if meant(parent).is_some_and(|name| names_above.any(|it| contradict(it, name))) {
        return None;
    }

    plan.edits
        .push(Edit::replace(parent_span, child.to_string()));
    plan.edits
        .push(Edit::replace(child_span, parent.to_string()));
    Some(likely("Swap category and sub-category", plan.finish()?))
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::handlers::testing::*;

    #[test]
    fn category_cycle_is_found() {
        check_category_case(CategoryCase {
            code: Code::CategoryCycle,
            profiles: "all",
            faulty: "BASE: 1; a; b; 10>11; 11>12; 12>10",
            instance: 32,
            sound: "BASE: 1; a; b; 10>11; 11>12; 10>12",
        });
        check_category_case(CategoryCase {
            code: Code::CategoryCycle,
            profiles: "all",
            faulty: "BASE: 1; 10>10",
            instance: 30,
            sound: "BASE: 1; a; 11>10; 11>10",
        });
    }

    #[test]
    fn category_cycle_is_mended() {
        check_category_fixes(
            Code::CategoryCycle,
            &graph("ap239-arm", "part; tool; 10>11; 11>10"),
            expect![[r#"
                Remove this relationship
                  - #31=CATEGORY_HIERARCHY(#11,#10);
            "#]],
        );
    }

    #[test]
    fn category_part_missing_is_found() {
        check_category_case(CategoryCase {
            code: Code::CategoryPartMissing,
            profiles: "pdm",
            faulty: "standard: 1",
            instance: 1,
            sound: "part; standard: 1; 10>11",
        });
        check_category_case(CategoryCase {
            code: Code::CategoryPartMissing,
            profiles: "pdm",
            faulty: "part: 2; assembly: 1",
            instance: 1,
            sound: "part: 1; assembly: 1",
        });
    }

    #[test]
    fn category_part_missing_is_mended() {
        check_category_fixes(
            Code::CategoryPartMissing,
            &graph("pdm", "detail: 1 2"),
            expect![[r#"
                Put 'detail' under a new category 'part'
                  + #11=RELATED('part',$,(#1,#2));
                  + #12=CATEGORY_RELATIONSHIP('','',#11,#10);
            "#]],
        );
    }

    #[test]
    fn category_unattached_is_found() {
        check_category_case(CategoryCase {
            code: Code::CategoryUnattached,
            profiles: "pdm",
            faulty: "part: 1; spare part: 1",
            instance: 11,
            sound: "module: 1; a; spare part: 1; 10>11; 11>12",
        });
    }

    #[test]
    fn category_unattached_is_mended() {
        check_category_fixes(
            Code::CategoryUnattached,
            &graph("pdm", "a: 1; b: 2; 11>10"),
            expect![[r#"
                Put 'b' under a new category 'part'
                  + #31=RELATED('part',$,(#1,#2));
                  + #32=CATEGORY_RELATIONSHIP('','',#31,#11);
            "#]],
        );
        check_category_fixes(
            Code::CategoryUnattached,
            &graph("pdm", "document: 1; manual: 1"),
            expect![[r#"
                Put 'manual' under 'document' (#10)
                  + #12=CATEGORY_RELATIONSHIP('','',#10,#11);
            "#]],
        );
    }

    #[test]
    fn category_misplaced_is_found() {
        check_category_case(CategoryCase {
            code: Code::CategoryMisplaced,
            profiles: "pdm",
            faulty: "part: 1; detail: 1; 11>10",
            instance: 30,
            sound: "standard: 1; detail: 1; 11>10",
        });
        check_category_case(CategoryCase {
            code: Code::CategoryMisplaced,
            profiles: "pdm",
            faulty: "spare part: 1; a; detail: 1; 10>11; 11>12",
            instance: 31,
            sound: "a; part: 1; 10>11",
        });
    }

    #[test]
    fn category_misplaced_is_mended() {
        check_category_fixes(
            Code::CategoryMisplaced,
            &graph("pdm", "part: 1; detail: 1; 11>10"),
            expect![[r#"
                Swap category and sub-category
                  - #30=CATEGORY_RELATIONSHIP('','',#11,#10);
                  + #30=CATEGORY_RELATIONSHIP('','',#10,#11);
            "#]],
        );
    }

    #[test]
    fn a_name_below_one_that_excludes_it_is_misplaced() {
        for (items, expected) in [
            ("part: 1; document: 2; 10>11", Some(30)),
            ("part: 1; tool: 2; 10>11", Some(30)),
            ("document: 1; detail: 2; 10>11", Some(30)),
            ("part; assembly; detail: 1; 10>11; 11>12", Some(31)),
            ("detail; standard; assembly: 1; 10>11; 11>12", Some(31)),
            ("part; detail: 1; assembly: 2; 10>11; 10>12", None),
            ("goods; part: 1; document: 2; 10>11; 10>12", None),
        ] {
            let mut found = findings(&open(&graph("pdm", items)));
            found.retain(|it| it.code == Code::CategoryMisplaced);
            let instances: Vec<u64> = found.iter().map(|it| it.instance.unwrap().0).collect();
            assert_eq!(instances, Vec::from_iter(expected), "{items}");
        }
    }

    #[test]
    fn an_excluded_name_is_moved_and_not_swapped() {
        check_category_fixes(
            Code::CategoryMisplaced,
            &graph("pdm", "part: 1; document: 2; 10>11"),
            expect![[r#"
                Move 'document' to the top
                  - #30=CATEGORY_RELATIONSHIP('','',#10,#11);
            "#]],
        );
        check_category_fixes(
            Code::CategoryMisplaced,
            &graph("pdm", "part: 1 2; detail: 1; assembly: 2; 10>11; 11>12"),
            expect![[r#"
                Move 'assembly' under 'part'
                  - #31=CATEGORY_RELATIONSHIP('','',#11,#12);
                  + #31=CATEGORY_RELATIONSHIP('','',#10,#12);
            "#]],
        );
    }

    #[test]
    fn category_empty_leaf_is_found() {
        check_category_case(CategoryCase {
            code: Code::CategoryEmptyLeaf,
            profiles: "pdm ap203e1",
            faulty: "detail: 1; part",
            instance: 11,
            sound: "detail: 1; part; 11>10",
        });
    }

    #[test]
    fn category_empty_leaf_is_mended() {
        check_category_fixes(
            Code::CategoryEmptyLeaf,
            &graph("pdm", "part: 1; standard; 10>11"),
            expect![[r#"
                Remove this category
                  - #11=CATEGORY('standard',$);
                  - #30=CATEGORY_RELATIONSHIP('','',#10,#11);
            "#]],
        );
    }

    #[test]
    fn category_depth_is_found() {
        check_category_case(CategoryCase {
            code: Code::CategoryDepth,
            profiles: "pdm",
            faulty: "part; a; b: 1; c: 1; 10>11; 11>12; 11>13",
            instance: 12,
            sound: "part; a: 1; b: 1; 10>11; 10>12",
        });
    }
}
