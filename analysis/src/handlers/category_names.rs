//! The names of categories. Each finding is on a category.

use std::collections::BTreeSet;

use indoc::indoc;
use part21_syntax::Id;

use super::actions::{likely, mentions, ranked};
use super::{Handler, TableRow};
use crate::authoring::action::Action;
use crate::authoring::plan::Plan;
use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::base::wording::quoted;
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
            profiles: "all but ap203e1",
            error_in: None,
            finds: "A near miss of a known name",
            quick_fix: "Correct it",
        }),
    },
    Handler {
        code: Code::CategoryDuplicate,
        explanation: indoc! {"
            The PDM usage guide wants each category once in a file, listing all its products.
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
            profiles: "pdm",
            error_in: None,
            finds: "Two instances of one name",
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
    Some(likely(title, plan.finish()?))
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

/// Clue: the first category of the name.
fn merge_into_first(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let graph = snapshot.category_graph();
    let duplicate = graph.category(finding.instance?)?;
    let original = graph.category(*finding.clue_ids().first()?)?;

    let mut plan = Plan::after(snapshot, original.id)?;
    merge(&mut plan, duplicate, original)?;
    Some(likely(
        format!("Merge into {}", original.mention()),
        plan.finish()?,
    ))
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
