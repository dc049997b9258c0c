//! Which categories list a product. Each finding is on a product.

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
use crate::dialect::vocabulary::contradict;
use crate::snapshot::Snapshot;

pub(super) const HANDLERS: &[Handler] = &[
    Handler {
        code: Code::CategoryMissing,
        explanation: indoc! {"
            The schema requires a category for each product, so that a reader can tell a part from a
            document or a tool. It is an error in AP203 edition 1. [Categories](categories.md) lists
            the names that count in each profile.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            #1=APPLICATION_CONTEXT('');
            #2=PRODUCT_CONTEXT('',#1,'mechanical');
            #3=PRODUCT('p1','pin','',(#2));
            #4=PRODUCT_RELATED_PRODUCT_CATEGORY('detail',$,(#3));
        "},
        schema: None,
        fix: Some(classify),
        table_row: Some(TableRow {
            profiles: "all but ap242",
            error_in: Some("ap203e1"),
            finds: "A product without the required category",
            quick_fix: "Add it to one",
        }),
    },
    Handler {
        code: Code::CategoryConflict,
        explanation: indoc! {"
            The product is in more than one of the categories of which it may have only one. It is
            an error in AP203 edition 1, where even two instances named `detail` conflict. In the
            PDM Schema, `detail` excludes `assembly` and a part is no `document`.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            #1=APPLICATION_CONTEXT('');
            #2=PRODUCT_CONTEXT('',#1,'mechanical');
            #3=PRODUCT('p1','pin','',(#2));
            #4=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#3));
            #5=PRODUCT_RELATED_PRODUCT_CATEGORY('tool',$,(#3));
        "},
        schema: None,
        fix: Some(leave_one),
        table_row: Some(TableRow {
            profiles: "all but ap242",
            error_in: Some("ap203e1"),
            finds: "A product in two; in pdm, a detail and assembly, or a part and document",
            quick_fix: "Remove it from one",
        }),
    },
    Handler {
        code: Code::CategoryNotInParent,
        explanation: indoc! {"
            The PDM usage guide has a category also list the products of its sub-categories, so that
            a reader that ignores the hierarchy still finds them.
        "},
        example: indoc! {"
            /* part21: schema=pdm */
            #1=APPLICATION_CONTEXT('');
            #2=PRODUCT_CONTEXT('',#1,'mechanical');
            #3=PRODUCT('p1','pin','',(#2));
            #4=PRODUCT('p2','bolt','',(#2));
            #5=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#4));
            #6=PRODUCT_RELATED_PRODUCT_CATEGORY('detail',$,(#3));
            #7=PRODUCT_CATEGORY_RELATIONSHIP('',$,#5,#6);
        "},
        schema: None,
        fix: Some(list_above),
        table_row: Some(TableRow {
            profiles: "pdm",
            error_in: None,
            finds: "A product that a related category above its own does not list",
            quick_fix: "Add it",
        }),
    },
    Handler {
        code: Code::CategoryDetailHasComponents,
        explanation: indoc! {"
            A `detail` is a single piece, yet this one is the parent in an assembly usage. The
            reverse is fine: an `assembly` need not have its components in the file.
        "},
        example: indoc! {"
            /* part21: schema=pdm */
            #1=APPLICATION_CONTEXT('');
            #2=PRODUCT_CONTEXT('',#1,'mechanical');
            #3=PRODUCT('p1','pin','',(#2));
            #4=PRODUCT('p2','bolt','',(#2));
            #5=PRODUCT_RELATED_PRODUCT_CATEGORY('detail',$,(#3,#4));
            #6=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
            #7=PRODUCT_DEFINITION_FORMATION('A',$,#3);
            #8=PRODUCT_DEFINITION_FORMATION('A',$,#4);
            #9=PRODUCT_DEFINITION('design',$,#7,#6);
            #10=PRODUCT_DEFINITION('design',$,#8,#6);
            #11=NEXT_ASSEMBLY_USAGE_OCCURRENCE('1','',$,#9,#10,$);
        "},
        schema: None,
        fix: Some(move_to_assembly),
        table_row: Some(TableRow {
            profiles: "pdm, ap203e1",
            error_in: None,
            finds: "A detail that is the parent in an assembly",
            quick_fix: "Move it to `assembly`",
        }),
    },
];

const MAX_NAMES_OFFERED: usize = 4;

/// Offers the default name first, then those that the file has.
fn classify(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let (product, vocabulary) = (finding.instance?, snapshot.vocabulary());
    let mut plan = Plan::after(snapshot, product)?;
    let own = plan.named_categories_of(product);

    let mut names: Vec<&str> = Vec::new();
    for term in &vocabulary.terms {
        let counts = vocabulary.meets_requirement(&term.name) && (term.is_base || term.is_root());
        if counts && own.iter().all(|(_, own)| !contradict(&term.name, own)) {
            names.push(&term.name);
        }
    }

    let default = plan.default_name(product);
    names.sort_by_cached_key(|&name| (name != default, plan.existing(name).is_none()));
    names.truncate(MAX_NAMES_OFFERED);
    Some(ranked(
        names
            .into_iter()
            .map(|name| add_to(snapshot, product, name)),
    ))
}

fn add_to<'a>(snapshot: &'a Snapshot, product: Id, name: &'a str) -> Option<Vec<Action>> {
    let vocabulary = snapshot.vocabulary();
    let mut plan = Plan::after(snapshot, product)?;

    // A `detail` that the product is in goes under the new `part`.
    let mut lowest = name;
    if !vocabulary.is_closed() && !vocabulary.is_arm() {
        let mut own = plan
            .named_categories_of(product)
            .into_iter()
            .map(|(_, own)| own);
        lowest = own
            .find(|own| vocabulary.lineage(own).get(1) == Some(&name))
            .unwrap_or(name);
    }
    plan.classify(product, lowest)?;

    let title = match plan.existing(name) {
        Some(category) => format!("Add it to {}", category.mention()),
        None => format!("Add it to a new category {}", quoted(name)),
    };
    Some(likely(title, plan.finish()?))
}

/// Clue: the categories in conflict, of which any one may stay.
fn leave_one(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let product = finding.instance?;
    let categories = finding.clue_ids().iter();
    Some(ranked(
        categories.map(|&kept| keep(snapshot, product, kept)),
    ))
}

/// Ends every conflict among the product's categories, in favour of `kept`.
fn keep(snapshot: &Snapshot, product: Id, kept: Id) -> Option<Vec<Action>> {
    let vocabulary = snapshot.vocabulary();
    let mut plan = Plan::after(snapshot, product)?;
    let mut by_priority = vec![(kept, plan.name(kept))];
    by_priority.extend(plan.named_categories_of(product));

    let mut rivals = Vec::new();
    let mut settled_names = BTreeSet::new();
    for (id, name) in by_priority {
        let is_still_in = plan.categories_of(product).contains(&id);
        if is_still_in && vocabulary.term(name).is_some() && settled_names.insert(name) {
            rivals.extend(plan.evict(product, id, |a, b| vocabulary.conflict(a, b)));
        }
    }
    plan.meet_requirement(product)?;

    let title = format!("Remove it from {}", mentions(plan.graph, rivals));
    Some(likely(title, plan.finish()?))
}

fn list_above(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let product = finding.instance?;
    let mut plan = Plan::after(snapshot, product)?;

    let own: Vec<Id> = plan.categories_of(product).iter().copied().collect();
    plan.list_above(product, &own)?;
    Some(likely("Add it to the categories above", plan.finish()?))
}

fn move_to_assembly(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let product = finding.instance?;
    let mut plan = Plan::after(snapshot, product)?;

    plan.classify(product, "assembly")?;
    Some(likely("Move it to 'assembly'", plan.finish()?))
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::base::code::Severity;
    use crate::handlers::testing::*;

    #[test]
    fn category_missing_is_found() {
        check_category_case(CategoryCase {
            code: Code::CategoryMissing,
            profiles: "ap203e1 pdm ap214 ap239-arm ap239-mim",
            faulty: "BASE: 1; 2",
            instance: 2,
            sound: "BASE: 1 2",
        });
        check_category_case(CategoryCase {
            code: Code::CategoryMissing,
            profiles: "ap203e1 ap214 ap239-arm ap239-mim",
            faulty: "BASE; cast: 1; 10>11",
            instance: 1,
            sound: "BASE: 1; cast: 1; 10>11",
        });
    }

    #[test]
    fn category_missing_is_mended() {
        check_category_fixes(
            Code::CategoryMissing,
            &graph("ap203e1", "1; detail: 2; 1 has 2"),
            expect![[r#"
                Add it to a new category 'assembly'
                  + #56=RELATED('assembly',$,(#1));
                  + #57=CATEGORY('part',$);
                  + #58=CATEGORY_RELATIONSHIP('','',#57,#56);
                Add it to 'detail' (#10)
                  - #10=RELATED('detail',$,(#2));
                  + #10=RELATED('detail',$,(#2,#1));
                  + #56=CATEGORY('part',$);
                  + #57=CATEGORY_RELATIONSHIP('','',#56,#10);
                Add it to a new category 'inseparable_assembly'
                  + #56=RELATED('inseparable_assembly',$,(#1));
                  + #57=CATEGORY('part',$);
                  + #58=CATEGORY_RELATIONSHIP('','',#57,#56);
                Add it to a new category 'customer_furnished_equipment'
                  + #56=RELATED('customer_furnished_equipment',$,(#1));
                  + #57=CATEGORY('part',$);
                  + #58=CATEGORY_RELATIONSHIP('','',#57,#56);
            "#]],
        );
        check_category_fixes(
            Code::CategoryMissing,
            &graph("ap214", "detail: 1"),
            expect![[r#"
                Add it to a new category 'part'
                  + #11=RELATED('part',$,(#1));
                  + #12=CATEGORY_RELATIONSHIP('','',#11,#10);
                Add it to a new category 'raw material'
                  + #11=RELATED('raw material',$,(#1));
                Add it to a new category 'tool'
                  + #11=RELATED('tool',$,(#1));
                Add it to a new category 'functionality'
                  + #11=RELATED('functionality',$,(#1));
            "#]],
        );
        check_category_fixes(
            Code::CategoryMissing,
            &graph("ap239-arm", "1; part: 2; tool"),
            expect![[r#"
                Add it to 'part' (#10)
                  - #20=CATEGORY_ASSIGNMENT(#10,(#2));
                  + #20=CATEGORY_ASSIGNMENT(#10,(#2,#1));
                Add it to 'tool' (#11)
                  + #21=CATEGORY_ASSIGNMENT(#11,(#1));
                Add it to a new category 'raw material'
                  + #22=CATEGORY_ASSIGNMENT(#21,(#1));
                  + #21=CATEGORY($,'raw material',$);
            "#]],
        );
    }

    #[test]
    fn category_conflict_is_found() {
        check_category_case(CategoryCase {
            code: Code::CategoryConflict,
            profiles: "ap203e1 pdm ap214 ap239-arm ap239-mim",
            faulty: "BASE: 1; RIVAL: 1",
            instance: 1,
            sound: "BASE: 1; RIVAL: 2",
        });
        check_category_case(CategoryCase {
            code: Code::CategoryConflict,
            profiles: "ap203e1 ap214 ap239-mim",
            faulty: "BASE: 1; BASE: 1",
            instance: 1,
            sound: "BASE: 1; BASE: 2",
        });
        check_category_case(CategoryCase {
            code: Code::CategoryConflict,
            profiles: "ap203e1 pdm ap239-mim",
            faulty: "detail: 1; assembly: 1",
            instance: 1,
            sound: "detail: 1; cast: 1",
        });
        check_category_case(CategoryCase {
            code: Code::CategoryConflict,
            profiles: "pdm ap239-mim",
            faulty: "standard: 1; document: 1",
            instance: 1,
            sound: "module: 1; document: 1",
        });
    }

    #[test]
    fn category_conflict_is_mended() {
        check_category_fixes(
            Code::CategoryConflict,
            &graph("ap203e1", "detail: 1 2; detail: 1"),
            expect![[r#"
                Remove it from 'detail' (#11)
                  - #11=RELATED('detail',$,(#1));
                Remove it from 'detail' (#10)
                  - #10=RELATED('detail',$,(#1,#2));
                  + #10=RELATED('detail',$,(#2));
            "#]],
        );
        check_category_fixes(
            Code::CategoryConflict,
            &graph("pdm", "part: 1; detail: 1; document: 1; 10>11"),
            expect![[r#"
                Remove it from 'document' (#12)
                  - #12=RELATED('document',$,(#1));
                Remove it from 'part' (#10) and 'detail' (#11)
                  - #10=RELATED('part',$,(#1));
                  - #11=RELATED('detail',$,(#1));
                  - #30=CATEGORY_RELATIONSHIP('','',#10,#11);
            "#]],
        );
        check_category_fixes(
            Code::CategoryConflict,
            &graph("ap239-arm", "part: 1 2; tool: 1"),
            expect![[r#"
                Remove it from 'tool' (#11)
                  - #21=CATEGORY_ASSIGNMENT(#11,(#1));
                Remove it from 'part' (#10)
                  - #20=CATEGORY_ASSIGNMENT(#10,(#1,#2));
                  + #20=CATEGORY_ASSIGNMENT(#10,(#2));
            "#]],
        );
    }

    #[test]
    fn category_not_in_parent_is_found() {
        check_category_case(CategoryCase {
            code: Code::CategoryNotInParent,
            profiles: "pdm",
            faulty: "part: 1; detail: 1 2; 10>11",
            instance: 2,
            sound: "part: 1 2; detail: 1 2; 10>11",
        });
        check_category_case(CategoryCase {
            code: Code::CategoryNotInParent,
            profiles: "pdm",
            faulty: "part: 1; a; b: 2; 10>11; 11>12",
            instance: 2,
            sound: "part; a; b: 2; 10>11; 11>12",
        });
        check_category_case(CategoryCase {
            code: Code::CategoryNotInParent,
            profiles: "pdm",
            faulty: "part: 1; a: 1 2; b: 2; 10>11; 11>12",
            instance: 2,
            sound: "document: 1; detail: 2; 10>11",
        });
    }

    #[test]
    fn category_not_in_parent_is_mended() {
        check_category_fixes(
            Code::CategoryNotInParent,
            &graph("pdm", "part: 1; a; b: 1; c: 2; 10>11; 11>12; 12>13"),
            expect![[r#"
                Add it to the categories above
                  - #10=RELATED('part',$,(#1));
                  - #12=RELATED('b',$,(#1));
                  + #10=RELATED('part',$,(#1,#2));
                  + #12=RELATED('b',$,(#1,#2));
            "#]],
        );
    }

    #[test]
    fn category_detail_has_components_is_found() {
        check_category_case(CategoryCase {
            code: Code::CategoryDetailHasComponents,
            profiles: "pdm ap203e1",
            faulty: "detail: 1 2; 1 has 2",
            instance: 1,
            sound: "assembly: 1 3; detail: 2; 1 has 2",
        });
    }

    #[test]
    fn category_detail_has_components_is_mended() {
        check_category_fixes(
            Code::CategoryDetailHasComponents,
            &graph("pdm", "part: 1 2; detail: 1 2; 10>11; 1 has 2"),
            expect![[r#"
                Move it to 'assembly'
                  - #11=RELATED('detail',$,(#1,#2));
                  + #11=RELATED('detail',$,(#2));
                  + #56=RELATED('assembly',$,(#1));
                  + #57=CATEGORY_RELATIONSHIP('','',#10,#56);
            "#]],
        );
        check_category_fixes(
            Code::CategoryDetailHasComponents,
            &graph("ap203e1", "detail: 1; assembly: 2; 1 has 2"),
            expect![[r#"
                Move it to 'assembly'
                  - #10=RELATED('detail',$,(#1));
                  - #11=RELATED('assembly',$,(#2));
                  + #11=RELATED('assembly',$,(#2,#1));
                  + #56=CATEGORY('part',$);
                  + #57=CATEGORY_RELATIONSHIP('','',#56,#11);
            "#]],
        );
    }

    #[test]
    fn a_broken_rule_on_products_is_an_error_only_in_ap203e1() {
        for profile in PROFILES.into_iter().filter(|&profile| profile != "ap242") {
            let expected = if profile == "ap203e1" {
                Severity::Error
            } else {
                Severity::Warning
            };
            let found = findings(&open(&graph(
                profile,
                "1; detail: 2; assembly: 2; part: 2; tool: 2",
            )));
            let severity = |code| {
                found
                    .iter()
                    .find(|finding| finding.code == code)
                    .unwrap()
                    .severity
            };
            assert_eq!(
                [Code::CategoryMissing, Code::CategoryConflict].map(severity),
                [expected; 2],
                "{profile}"
            );
        }
    }
}
