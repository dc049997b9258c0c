use std::sync::Arc;

use part21_analysis::explain::{category_table, explanation, manual_page};
use part21_analysis::rules::RuleSession;
use part21_analysis::{Code, ReportOptions, Snapshot};

#[test]
fn each_example_gives_its_code() {
    for &code in Code::ALL {
        let explanation = explanation(code);
        assert!(explanation.text.len() > 40, "{code}");
        let snapshot = Snapshot::of(
            explanation.example,
            Arc::new(
                explanation
                    .schema
                    .map(crate::with_schema)
                    .unwrap_or_default(),
            ),
        )
        .for_editor();
        snapshot.look_for_files(&Default::default(), |name| Some(name.text.clone()));
        let rules = RuleSession::new().run(&snapshot, &Default::default());
        let limit = (code == Code::TooManyFindings).then_some(1);
        let findings = snapshot.findings(&ReportOptions {
            rules: rules.as_ref(),
            limit,
            ..ReportOptions::default()
        });
        let found = crate::render(explanation.example, &findings);
        assert!(
            findings.iter().any(|finding| finding.code == code),
            "{code}: {found}"
        );
        let is_stray = |finding: &part21_analysis::Finding| {
            finding.code != code && finding.severity <= part21_analysis::Severity::Warning
        };
        assert!(
            limit.is_some() || !findings.iter().any(is_stray),
            "{code}: {found}"
        );
    }
}

#[test]
fn the_manual_page_is_current() {
    expect_test::expect_file![concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../docs/diagnostics.md"
    )]
    .assert_eq(&manual_page());
}

#[test]
fn the_table_of_category_checks_is_current() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/categories.md");
    let page = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    let (before, rest) = page.split_at(page.find("| Code |").unwrap());
    let (_, after) = rest.split_once("\n\n").unwrap();

    expect_test::expect_file![path].assert_eq(&format!("{before}{}\n{after}", category_table()));
}
