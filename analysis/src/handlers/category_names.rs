//! The names of categories. Each finding is on a category.

use std::collections::BTreeSet;

use indoc::indoc;
use part21_syntax::{Edit, Id};

use super::actions::{likely, mentions, ranked};
use super::{Handler, TableRow};
use crate::authoring::action::{Action, Certainty};
use crate::authoring::plan::Plan;
use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::base::wording::quoted;
use crate::layout::layouts::attribute;
use crate::model::categories::{Category, Graph, Relationship};
use crate::snapshot::Snapshot;

pub(super) const HANDLERS: &[Handler] = &[
    Handler {
        code: Code::CategoryNameNotAllowed,
        explanation: indoc! {"
            AP203 edition 1 has a closed list of 14 names for a category that lists products. Any
            other name goes on a plain PRODUCT_CATEGORY, related to one of those.
        "},
        example: indoc! {"
            /* part21: schema=ap203e1 */
            #1=APPLICATION_CONTEXT('');
            #2=PRODUCT_CONTEXT('',#1,'mechanical');
            #3=PRODUCT('p1','pin','',(#2));
            #4=PRODUCT_RELATED_PRODUCT_CATEGORY('detail',$,(#3));
            #5=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#3));
        "},
        schema: None,
        fix: Some(use_allowed_name),
        table_row: Some(TableRow {
            profiles: "ap203e1",
            error_in: None,
            finds: "A related category outside the 14 names",
            quick_fix: "Use the nearest name, or make it plain",
        }),
    },
    Handler {
        code: Code::CategoryNameTypo,
        explanation: indoc! {"
            The name nearly matches a known one. Readers compare names exactly, so `Part` or
            `raw_material` means nothing to them.
        "},
        example: indoc! {"
            /* part21: schema=ap242 */
            #1=APPLICATION_CONTEXT('');
            #2=PRODUCT_CONTEXT('',#1,'mechanical');
            #3=PRODUCT('p1','pin','',(#2));
            #4=PRODUCT_RELATED_PRODUCT_CATEGORY('Part',$,(#3));
        "},
        schema: None,
        fix: Some(correct_name),
        table_row: Some(TableRow {
            profiles: "all but ap203e1 and iso-1016",
            error_in: None,
            finds: "A near miss of a known name",
            quick_fix: "Correct it",
        }),
    },
    Handler {
        code: Code::CategoryDuplicate,
        explanation: indoc! {"
            The PDM usage guide wants each category once in a file, listing all its products. In the
            AP239 ARM and ISO/TS 10303-1016, no two categories should have one id. In all three, one
            relationship is enough to put a category under another.
        "},
        example: indoc! {"
            /* part21: schema=pdm */
            #1=APPLICATION_CONTEXT('');
            #2=PRODUCT_CONTEXT('',#1,'mechanical');
            #3=PRODUCT('p1','pin','',(#2));
            #4=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#3));
            #5=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#3));
        "},
        schema: None,
        fix: Some(merge_into_first),
        table_row: Some(TableRow {
            profiles: "pdm, ap239-arm, iso-1016",
            error_in: None,
            finds: "A relationship written twice; in pdm a name, and in the others an id",
            quick_fix: "Merge them",
        }),
    },
    Handler {
        code: Code::CategoryCustomName,
        explanation: indoc! {"
            The name is not one that the PDM usage guide recommends, so it has meaning only by
            agreement. Record agreed names under `[categories.agreed]` in `part21.toml`.
        "},
        example: indoc! {"
            /* part21: schema=pdm */
            #1=APPLICATION_CONTEXT('');
            #2=PRODUCT_CONTEXT('',#1,'mechanical');
            #3=PRODUCT('p1','pin','',(#2));
            #4=PRODUCT_RELATED_PRODUCT_CATEGORY('oil filter',$,(#3));
        "},
        schema: None,
        fix: None,
        table_row: Some(TableRow {
            profiles: "pdm",
            error_in: None,
            finds: "A name that is neither recommended nor agreed",
            quick_fix: "",
        }),
    },
];

/// Clue: the nearest allowed name, if one is near.
fn use_allowed_name(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    Some(ranked([
        correct_name(snapshot, finding),
        make_plain(snapshot, finding),
    ]))
}

/// Clue: the right name. The file may have a category of that name already, and the name may
/// conflict with another category of the products.
fn correct_name(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let (id, name) = (finding.instance?, finding.clue_name()?);
    let mut plan = Plan::after(snapshot, id)?;
    let (category, vocabulary) = (plan.graph.category(id)?, plan.vocabulary);

    let mut kept = id;
    let mut title = format!("Change to {}", quoted(name));
    if vocabulary.follows_pdm
        && let Some(original) = plan.existing(name)
    {
        merge(&mut plan, category, original)?;
        kept = original.id;
        title = format!("Merge into {}", original.mention());
    }
    plan.rename(id, name);

    let mut rivals = BTreeSet::new();
    for product in products_of(plan.graph, category) {
        let left = plan.evict(product, kept, |a, b| vocabulary.conflict(a, b));
        if !left.is_empty() {
            plan.meet_requirement(product)?;
        }
        rivals.extend(left);
    }
    if !rivals.is_empty() {
        title += &format!(
            ", and remove its products from {}",
            mentions(plan.graph, rivals)
        );
    }

    // Where letters differ, the name may be meant, and a merge would leave no trace of it.
    let is_guess = !vocabulary.term(name)?.is_spelling_of(category.name());
    let certainty = if is_guess && kept != id {
        Certainty::Possible
    } else {
        Certainty::Likely
    };
    Some(vec![Action::new(title, certainty, plan.finish()?)])
}

/// In AP203 edition 1, a name of one's own can only be that of a plain category.
fn make_plain(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let id = finding.instance?;
    let mut plan = Plan::after(snapshot, id)?;

    let products = products_of(plan.graph, plan.graph.category(id)?);
    for &product in &products {
        plan.remove(id, product);
    }
    plan.put_below(id, &products)?;

    let title = "Make it a plain category above the product's default one";
    Some(likely(title, plan.finish()?))
}

/// Clue: the first category of the name or id, or the first such relationship.
fn merge_into_first(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let graph = snapshot.category_graph();
    let (repeat, first) = (finding.instance?, *finding.clue_ids().first()?);
    let Some(duplicate) = graph.category(repeat) else {
        let mut plan = Plan::after(snapshot, first)?;
        plan.replace(repeat, first);
        return Some(likely("Remove this relationship", plan.finish()?));
    };

    let original = graph.category(first)?;
    if duplicate.name() != original.name() {
        return give_own_id(snapshot, duplicate);
    }

    let mut plan = Plan::after(snapshot, original.id)?;
    merge(&mut plan, duplicate, original)?;
    Some(likely(
        format!("Merge into {}", original.mention()),
        plan.finish()?,
    ))
}

/// Two categories of different names are not the same, though their ids are.
fn give_own_id(snapshot: &Snapshot, category: &Category) -> Option<Vec<Action>> {
    let statement = snapshot.db.statement_of(category.id)?;
    let (layouts, layout) = snapshot.db.layout_in_tree(&statement)?;
    let id = attribute(&layouts.schema, "PRODUCT_CATEGORY", "id")?;
    let closing_quote = layout.parameter(&statement, id)?.span().end - 1;

    let shared = category.identifier.as_deref()?;
    let categories = snapshot.category_graph().categories.iter();
    let taken: BTreeSet<&str> = categories
        .filter_map(|it| it.identifier.as_deref())
        .collect();
    let suffix = (2..)
        .map(|number| format!("-{number}"))
        .find(|suffix| !taken.contains(format!("{shared}{suffix}").as_str()))?;

    let title = format!("Change its id to {}", quoted(&format!("{shared}{suffix}")));
    Some(likely(title, [Edit::insert(closing_quote, suffix)]))
}

/// Gives the products and relationships of `duplicate` to `original`, and deletes it.
fn merge(plan: &mut Plan<'_>, duplicate: &Category, original: &Category) -> Option<()> {
    let graph = plan.graph;
    let may_list = original.is_related || plan.vocabulary.allows_related(original.name());
    if duplicate.is_related && !may_list {
        return None;
    }

    for product in products_of(graph, duplicate) {
        plan.remove(duplicate.id, product);
        plan.add(original.id, product);
    }

    let mut known: BTreeSet<[Id; 2]> = graph
        .links_of(original)
        .map(|link| ends(graph, link))
        .collect();
    for link in graph.links_of(duplicate) {
        let [parent, child] = ends(graph, link).map(|end| {
            if end == duplicate.id {
                original.id
            } else {
                end
            }
        });

        // A relationship goes if it would repeat another, or close a cycle.
        let is_new = known.insert([parent, child]);
        if !is_new || plan.is_above(child, parent)? {
            plan.delete(link.id);
        }
    }

    for &assignment in &duplicate.assignments {
        plan.delete(assignment);
    }
    plan.replace(duplicate.id, original.id);
    Some(())
}

/// The category and the sub-category.
fn ends(graph: &Graph, link: &Relationship) -> [Id; 2] {
    [link.parent, link.child].map(|index| graph.categories[index].id)
}

fn products_of(graph: &Graph, category: &Category) -> Vec<Id> {
    category
        .products
        .iter()
        .map(|&index| graph.products[index].id)
        .collect()
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::handlers::testing::*;

    #[test]
    fn category_name_not_allowed_is_found() {
        check_category_case(CategoryCase {
            code: Code::CategoryNameNotAllowed,
            profiles: "ap203e1",
            faulty: "BASE: 1; oil filter: 1",
            instance: 11,
            sound: "BASE: 1; oil filter; 11>10; sheared: 1",
        });
    }

    #[test]
    fn category_name_not_allowed_is_mended() {
        check_category_fixes(
            Code::CategoryNameNotAllowed,
            &graph("ap203e1", "Detail: 1"),
            expect![[r#"
                Change to 'detail'
                  - #10=RELATED('Detail',$,(#1));
                  + #10=RELATED('detail',$,(#1));
                Make it a plain category above the product's default one
                  - #10=RELATED('Detail',$,(#1));
                  + #10=CATEGORY('Detail',$);
                  + #11=RELATED('detail',$,(#1));
                  + #12=CATEGORY_RELATIONSHIP('','',#10,#11);
            "#]],
        );
        check_category_fixes(
            Code::CategoryNameNotAllowed,
            &graph("ap203e1", "part: 1; detail: 1 2"),
            expect![[r#"
                Make it a plain category above the product's default one
                  - #10=RELATED('part',$,(#1));
                  + #10=CATEGORY('part',$);
                  + #12=CATEGORY_RELATIONSHIP('','',#10,#11);
            "#]],
        );
        check_category_fixes(
            Code::CategoryNameNotAllowed,
            &graph("ap203e1", "gear: 1; detail: 1 2; part; 12>11"),
            expect![[r#"
                Make it a plain category above the product's default one
                  - #10=RELATED('gear',$,(#1));
                  - #11=RELATED('detail',$,(#1,#2));
                  + #10=CATEGORY('gear',$);
                  + #11=RELATED('detail',$,(#2));
                  + #31=RELATED('detail',$,(#1));
                  + #32=CATEGORY_RELATIONSHIP('','',#10,#31);
                  + #33=CATEGORY_RELATIONSHIP('','',#12,#31);
            "#]],
        );
    }

    #[test]
    fn category_name_typo_is_found() {
        check_category_case(CategoryCase {
            code: Code::CategoryNameTypo,
            profiles: "pdm ap214 ap242 ap239-arm ap239-mim",
            faulty: "Part: 1",
            instance: 10,
            sound: "part: 1",
        });
        check_category_case(CategoryCase {
            code: Code::CategoryNameTypo,
            profiles: "pdm ap214 ap242 ap239-arm ap239-mim",
            faulty: "raw_material: 1",
            instance: 10,
            sound: "raw casting: 1",
        });
        check_category_case(CategoryCase {
            code: Code::CategoryNameTypo,
            profiles: "pdm ap214 ap242 ap239-arm ap239-mim",
            faulty: "docmuent: 1",
            instance: 10,
            sound: "pool: 1",
        });
        check_category_case(CategoryCase {
            code: Code::CategoryNameTypo,
            profiles: "pdm ap214 ap242 ap239-arm ap239-mim",
            faulty: "documnetz: 1",
            instance: 10,
            sound: "documentation: 1",
        });
    }

    #[test]
    fn category_name_typo_is_mended() {
        check_category_fixes(
            Code::CategoryNameTypo,
            &graph("ap242", "Raw_Material: 1"),
            expect![[r#"
                Change to 'raw material'
                  - #10=RELATED('Raw_Material',$,(#1));
                  + #10=RELATED('raw material',$,(#1));
            "#]],
        );
        check_category_fixes(
            Code::CategoryNameTypo,
            &graph("pdm", "part: 1; Part: 2"),
            expect![[r#"
                Merge into 'part' (#10)
                  - #10=RELATED('part',$,(#1));
                  - #11=RELATED('Part',$,(#2));
                  + #10=RELATED('part',$,(#1,#2));
            "#]],
        );
        check_category_fixes(
            Code::CategoryNameTypo,
            &graph("ap214", "tool: 1 2; prat: 1"),
            expect![[r#"
                Change to 'part', and remove its products from 'tool' (#10)
                  - #10=RELATED('tool',$,(#1,#2));
                  - #11=RELATED('prat',$,(#1));
                  + #10=RELATED('tool',$,(#2));
                  + #11=RELATED('part',$,(#1));
            "#]],
        );
    }

    #[test]
    fn its_place_in_the_tree_tells_a_word_from_a_slip() {
        for (items, is_slip) in [
            ("part: 1; port: 1; 10>11", false),
            ("part: 1; detail: 1; port: 1; 10>11; 11>12", false),
            ("part: 1; detail: 1; derail: 1; 10>11; 11>12", false),
            ("document: 1; docmuent: 1; 10>11", true),
            ("part: 1; Part: 1; 10>11", true),
            ("part: 1; detial: 1; 10>11", true),
            ("prat: 1; detail: 1; 10>11", true),
        ] {
            let found = labels(&open(&graph("pdm", items)));
            assert_eq!(found.contains("category-name-typo"), is_slip, "{items}");
        }
    }

    #[test]
    fn a_merge_that_rests_on_a_guess_is_not_preferred() {
        for (name, certainty) in [("port", Certainty::Possible), ("Part", Certainty::Likely)] {
            let snapshot = open(&graph("pdm", &format!("part: 1; {name}: 2")));
            let finding = first_finding(&snapshot, Code::CategoryNameTypo);
            assert_eq!(repairs(&snapshot, &finding)[0].certainty, certainty);
        }
    }

    #[test]
    fn a_repeated_relationship_is_found_and_removed() {
        for (profile, expected) in [
            ("pdm", "category-duplicate#31"),
            ("ap239-arm", "category-duplicate#31"),
            ("ap242", ""),
        ] {
            let below = if profile == "pdm" {
                "detail: 1"
            } else {
                "tool"
            };
            let text = graph(profile, &format!("part: 1; {below}; 10>11; 10>11"));
            assert_eq!(labels(&open(&text)), expected, "{profile}");
        }
        check_category_fixes(
            Code::CategoryDuplicate,
            &graph("pdm", "part: 1; detail: 1; 10>11; 10>11"),
            expect![[r#"
                Remove this relationship
                  - #31=CATEGORY_RELATIONSHIP('','',#10,#11);
            "#]],
        );
    }

    #[test]
    fn a_repeated_id_is_merged_only_if_the_names_are_the_same() {
        let with_ids = |items| graph("ap239-arm", items).replace("CATEGORY($,", "CATEGORY('C',");
        check_category_fixes(
            Code::CategoryDuplicate,
            &with_ids("part: 1; tool: 2"),
            expect![[r#"
                Change its id to 'C-2'
                  - #11=CATEGORY('C','tool',$);
                  + #11=CATEGORY('C-2','tool',$);
            "#]],
        );
        check_category_fixes(
            Code::CategoryDuplicate,
            &with_ids("part: 1; part: 2"),
            expect![[r#"
                Merge into 'part' (#10)
                  - #20=CATEGORY_ASSIGNMENT(#10,(#1));
                  - #11=CATEGORY('C','part',$);
                  - #21=CATEGORY_ASSIGNMENT(#11,(#2));
                  + #20=CATEGORY_ASSIGNMENT(#10,(#1,#2));
            "#]],
        );

        let ignored = with_ids("part: 1; tool: 2").replace("'C'", "'/IGNORE'");
        assert_eq!(labels(&open(&ignored)), "");
    }

    #[test]
    fn category_duplicate_is_found() {
        check_category_case(CategoryCase {
            code: Code::CategoryDuplicate,
            profiles: "pdm",
            faulty: "BASE: 1; BASE: 2",
            instance: 11,
            sound: "BASE: 1; RIVAL: 2",
        });
    }

    #[test]
    fn category_duplicate_is_mended() {
        check_category_fixes(
            Code::CategoryDuplicate,
            &graph(
                "pdm",
                "part: 1; detail: 1; part: 2; assembly: 2; 10>11; 12>11; 12>13",
            ),
            expect![[r#"
                Merge into 'part' (#10)
                  - #10=RELATED('part',$,(#1));
                  - #12=RELATED('part',$,(#2));
                  - #31=CATEGORY_RELATIONSHIP('','',#12,#11);
                  - #32=CATEGORY_RELATIONSHIP('','',#12,#13);
                  + #10=RELATED('part',$,(#1,#2));
                  + #32=CATEGORY_RELATIONSHIP('','',#10,#13);
            "#]],
        );
    }

    #[test]
    fn category_custom_name_is_found() {
        check_category_case(CategoryCase {
            code: Code::CategoryCustomName,
            profiles: "pdm",
            faulty: "oil filter: 1",
            instance: 10,
            sound: "prototype part: 1",
        });
    }
}
