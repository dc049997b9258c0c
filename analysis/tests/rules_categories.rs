//! The native category checks and the published rules are two implementations of the same thing.

mod rules_fixture;

use std::collections::BTreeSet;

use part21_analysis::{Code, Finding};
use rules_fixture::{file, findings, label, published, shared, with_off};

const NAMES: [&str; 9] = [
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

/// Products are #1 to #4, categories from #10, and links between categories from #30.
fn random_graph(rng: &mut fastrand::Rng, is_arm: bool) -> String {
    let mut lines = vec![if is_arm {
        String::new()
    } else {
        CONTEXT.to_owned()
    }];
    lines.extend((1..=4).map(|id| match (is_arm, id) {
        (true, 4) => "#4=DOCUMENT('d',$,$);".to_owned(),
        (true, _) => format!("#{id}=PART('{id}',$,$);"),
        (false, _) => format!("#{id}=PRODUCT('{id}','','',(#91));"),
    }));
    let categories = 10..rng.u64(11..16);
    for id in categories.clone() {
        let name = NAMES[rng.usize(..NAMES.len())];
        let products = (1..=4)
            .filter(|_| rng.u8(..3) == 0)
            .map(|id| format!("#{id}"))
            .collect::<Vec<_>>()
            .join(",");
        lines.push(match (is_arm, products.is_empty()) {
            (true, true) => format!("#{id}=PRODUCT_CATEGORY($,'{name}',$);"),
            (true, false) => {
                format!("#{id}=PRODUCT_CATEGORY($,'{name}',$);#{id}0=PRODUCT_CATEGORY_ASSIGNMENT(#{id},({products}));")
            }
            (false, true) => format!("#{id}=PRODUCT_CATEGORY('{name}','');"),
            (false, false) => format!("#{id}=PRODUCT_RELATED_PRODUCT_CATEGORY('{name}','',({products}));"),
        });
    }
    // The ARM has no rule against cycles to compare with.
    for id in (30..rng.u64(30..35)).filter(|_| !is_arm) {
        let [above, below] = [(); 2].map(|()| rng.u64(categories.clone()));
        lines.push(format!(
            "#{id}=PRODUCT_CATEGORY_RELATIONSHIP('','',#{above},#{below});"
        ));
    }
    lines.join("\n")
}

/// The products and categories at fault, and whether there is a cycle.
fn verdict(
    findings: &[Finding],
    blames: impl Fn(&Finding) -> bool,
    is_cycle: impl Fn(&Finding) -> bool,
) -> (BTreeSet<u64>, bool) {
    (
        findings
            .iter()
            .filter(|it| blames(it))
            .map(|it| it.instance.unwrap().0)
            .collect(),
        findings.iter().any(is_cycle),
    )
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
        let (config, is_arm) = (published(&shared, &[express]), express.contains("arm"));
        let without_native = with_off(&config, &NATIVE);
        let by_rules = |findings: &[Finding]| {
            let is_of = |it: &Finding, prefix: &str| {
                matches!(it.code, Code::WhereRule | Code::GlobalRule)
                    && it.rule.as_ref().unwrap().starts_with(prefix)
            };
            verdict(
                findings,
                |it| rules.iter().any(|rule| is_of(it, rule)),
                |it| is_of(it, "product_category_relationship."),
            )
        };
        let mut rng = fastrand::Rng::with_seed(1016);
        let mut verdicts = BTreeSet::new();
        for _ in 0..300 {
            let text = file(schema, &random_graph(&mut rng, is_arm));
            let both = findings(&text, &config);
            let native = verdict(
                &both,
                |it| NATIVE[..3].contains(&it.code.name()),
                |it| it.code == Code::CategoryCycle,
            );
            assert_eq!(
                by_rules(&findings(&text, &without_native)),
                native,
                "{text}"
            );
            assert_eq!(
                by_rules(&both),
                (BTreeSet::new(), false),
                "reported twice: {text}"
            );
            verdicts.insert(native);
        }
        assert!(
            verdicts.len() >= 8 && verdicts.iter().any(|(_, has_cycle)| *has_cycle != is_arm),
            "{schema}: {verdicts:?}"
        );
    }
}

#[test]
fn a_rule_behind_two_codes_reports_for_the_one_that_is_off() {
    let Some(shared) = shared() else { return };
    let data = "#1=PRODUCT('1','','',(#91));#2=PRODUCT('2','','',(#91));
        #3=PRODUCT_RELATED_PRODUCT_CATEGORY('detail','',(#2));#4=PRODUCT_RELATED_PRODUCT_CATEGORY('assembly','',(#2));";
    let config = with_off(
        &published(&shared, &["ap203e1.exp"]),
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
