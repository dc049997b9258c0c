//! The native category checks and the published rules are two implementations of the same thing.

mod rules_fixture;

use std::collections::BTreeSet;

use part21_analysis::{Code, Finding};
use part21_test_support::{check_property, file, shared};
use proptest::array::uniform4;
use proptest::bool::weighted;
use proptest::collection::vec;
use proptest::prelude::{Strategy, any};
use proptest::sample::{Index, select};
use rules_fixture::{findings, label, published_in, with_off};

const NAMES: &[&str] = &[
    "part",
    "detail",
    "assembly",
    "tool",
    "raw material",
    "document",
    "cast",
    "Part",
    "oil filter",
];
const NATIVE: [&str; 4] = [
    "category-missing",
    "category-conflict",
    "category-name-not-allowed",
    "category-cycle",
];
const CONTEXT: &str = "#90=APPLICATION_CONTEXT('');\n#91=PRODUCT_CONTEXT('',#90,'mechanical');\n";

/// Categories of four products, and links between the categories.
#[derive(Debug)]
struct Graph {
    /// Each has a name, and says for each product whether it holds it.
    categories: Vec<(&'static str, [bool; 4])>,
    /// From a category to one below it.
    links: Vec<(Index, Index)>,
}

fn graphs() -> impl Strategy<Value = Graph> {
    let category = (select(NAMES), uniform4(weighted(1.0 / 3.0)));
    let parts = (vec(category, 1..6), vec(any::<(Index, Index)>(), 0..5));
    parts.prop_map(|(categories, links)| Graph { categories, links })
}

/// Products are #1 to #4, categories start at #10, and links at #30.
impl Graph {
    /// Each category's id, its name, and its products as the inside of a list.
    fn categories(&self) -> impl Iterator<Item = (usize, &str, String)> {
        self.categories.iter().zip(10..).map(|((name, holds), id)| {
            let held = (1..=4).filter(|product| holds[product - 1]);
            let products: Vec<String> = held.map(|product| format!("#{product}")).collect();
            (id, *name, products.join(","))
        })
    }

    fn as_mim(&self) -> String {
        let mut data = CONTEXT.to_owned();
        for id in 1..=4 {
            data += &format!("#{id}=PRODUCT('{id}','','',(#91));\n");
        }

        for (id, name, products) in self.categories() {
            data += &if products.is_empty() {
                format!("#{id}=PRODUCT_CATEGORY('{name}','');\n")
            } else {
                format!("#{id}=PRODUCT_RELATED_PRODUCT_CATEGORY('{name}','',({products}));\n")
            };
        }

        for ((above, below), id) in self.links.iter().zip(30..) {
            let [above, below] = [above, below].map(|end| 10 + end.index(self.categories.len()));
            data += &format!("#{id}=PRODUCT_CATEGORY_RELATIONSHIP('','',#{above},#{below});\n");
        }
        data
    }

    /// Without the links, since the ARM has no rule against cycles to compare with.
    fn as_arm(&self) -> String {
        let mut data = String::new();
        for id in 1..=3 {
            data += &format!("#{id}=PART('{id}',$,$);\n");
        }
        data += "#4=DOCUMENT('d',$,$);\n";

        for (id, name, products) in self.categories() {
            data += &format!("#{id}=PRODUCT_CATEGORY($,'{name}',$);\n");
            if !products.is_empty() {
                data += &format!("#{id}0=PRODUCT_CATEGORY_ASSIGNMENT(#{id},({products}));\n");
            }
        }
        data
    }
}

#[derive(Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Verdict {
    /// The ids of products and categories.
    at_fault: BTreeSet<u64>,
    has_cycle: bool,
}

fn native_verdict(findings: &[Finding]) -> Verdict {
    let mut verdict = Verdict::default();
    for finding in findings {
        if finding.code == Code::CategoryCycle {
            verdict.has_cycle = true;
        } else if NATIVE.contains(&finding.code.name()) {
            verdict.at_fault.insert(finding.instance.unwrap().0);
        }
    }
    verdict
}

/// `rules` are the starts of the names of the rules that blame a product or a category.
fn evaluated_verdict(findings: &[Finding], rules: &[&str]) -> Verdict {
    let mut verdict = Verdict::default();
    for finding in findings {
        if !matches!(finding.code, Code::WhereRule | Code::GlobalRule) {
            continue;
        }

        let name = finding.rule.as_ref().unwrap();
        if name.starts_with("product_category_relationship.") {
            verdict.has_cycle = true;
        } else if rules.iter().any(|rule| name.starts_with(rule)) {
            verdict.at_fault.insert(finding.instance.unwrap().0);
        }
    }
    verdict
}

#[test]
fn the_evaluator_and_the_native_checks_agree() {
    let Some(shared) = shared() else { return };
    for (express, schema, rules) in [
        (
            "ap203e1.exp",
            "CONFIG_CONTROL_DESIGN",
            &[
                "product_requires_product_category.",
                "restrict_product_category_value.",
            ][..],
        ),
        (
            "ap214e3.exp",
            "AUTOMOTIVE_DESIGN",
            &[
                "restrict_product_category_for_product.",
                "product_requires_category.",
            ],
        ),
        (
            "ap239_mim.exp",
            "AP239_PRODUCT_LIFE_CYCLE_SUPPORT_MIM_LF",
            &["ap239_prdi_restrict_product_category_for_product."],
        ),
        (
            "ap239_arm.exp",
            "AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF",
            &["part."],
        ),
    ] {
        let is_arm = express.contains("arm");
        let config = published_in(&shared, &[express]);
        let without_native = with_off(&config, &NATIVE);

        let mut verdicts = BTreeSet::new();
        check_property(300, graphs(), |graph| {
            let data = if is_arm {
                graph.as_arm()
            } else {
                graph.as_mim()
            };
            let text = file(schema, &data);
            let by_both = findings(&text, &config);
            let by_rules = findings(&text, &without_native);

            let native = native_verdict(&by_both);
            assert_eq!(evaluated_verdict(&by_rules, rules), native, "{text}");
            let repeated = evaluated_verdict(&by_both, rules);
            assert_eq!(repeated, Verdict::default(), "reported twice: {text}");
            verdicts.insert(native);
        });

        let has_cycle = verdicts.iter().any(|verdict| verdict.has_cycle);
        assert!(verdicts.len() >= 8, "{schema}: {verdicts:?}");
        assert_eq!(has_cycle, !is_arm, "{schema}");
    }
}

#[test]
fn a_rule_behind_two_codes_reports_for_the_one_that_is_off() {
    let Some(shared) = shared() else { return };
    let data = "#1=PRODUCT('1','','',(#91));#2=PRODUCT('2','','',(#91));
        #3=PRODUCT_RELATED_PRODUCT_CATEGORY('detail','',(#2));
        #4=PRODUCT_RELATED_PRODUCT_CATEGORY('assembly','',(#2));";
    let config = with_off(
        &published_in(&shared, &["ap203e1.exp"]),
        &["category-conflict"],
    );
    let found = findings(
        &file("CONFIG_CONTROL_DESIGN", &format!("{CONTEXT}{data}")),
        &config,
    );
    let found = found
        .iter()
        .filter(|it| label(it).contains("category"))
        .map(|it| (it.code, it.instance.unwrap().0));
    assert_eq!(
        found.collect::<Vec<_>>(),
        [(Code::CategoryMissing, 1), (Code::GlobalRule, 2)]
    );
}
