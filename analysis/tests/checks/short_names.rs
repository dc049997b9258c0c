//! A file with short entity names is the same file.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock};

use expect_test::expect;
use part21_analysis::categories::TreeLimits;
use part21_analysis::edits::{quick_fixes, spell_out_all};
use part21_analysis::ide::search;
use part21_analysis::{Code, ReportOptions, Snapshot};
use part21_syntax::{Edit, Parser};
use part21_test_support::{fragment, shared};

use crate::check;

static SHORT_NAMES: LazyLock<HashMap<&str, &str>> = LazyLock::new(|| {
    let rows = include_str!("../../../schema/src/short_names.txt").lines();
    let pairs = rows.filter_map(|row| row.split_once(' '));
    pairs.map(|(short, long)| (long, short)).collect()
});

fn open(text: &str) -> Snapshot {
    Snapshot::of(text, Arc::default()).for_editor()
}

/// The text with the short names of the entities that `is_wanted`. Spaces keep all offsets.
fn shortened(text: &str, is_wanted: impl Fn(&str) -> bool) -> String {
    let mut edits = Vec::new();
    Parser::for_each(text, |statement| {
        for keyword in statement.records().map(|record| record.keyword()) {
            if let Some(short) = SHORT_NAMES.get(keyword.raw())
                && is_wanted(keyword.raw())
                && !statement.is_broken()
            {
                let width = keyword.raw().len();
                edits.push(Edit::replace(keyword.span(), format!("{short:>width$}")));
            }
        }
    });
    Edit::apply_all(text, &edits)
}

/// The findings, the product structure and the categories.
fn understanding(snapshot: &Snapshot) -> Vec<String> {
    let mut lines = Vec::new();
    for it in snapshot.findings(&ReportOptions::default()) {
        lines.push(format!(
            "{} {} {:?} {}",
            it.span.end, it.code, it.instance, it.message
        ));
    }
    for node in snapshot.product_tree().nodes() {
        let children: Vec<_> = node.components().map(|it| it.node().product()).collect();
        let title = node.identity().title();
        lines.push(format!("{title} {:?} {children:?}", node.categories()));
    }
    lines.push(format!("{:?}", snapshot.category_tree(TreeLimits::NONE)));
    lines.push(format!("{:?}", snapshot.length_units()));
    lines
}

/// Tells whether there was anything to shorten.
#[track_caller]
fn assert_same_when_short(name: &str, text: &str) -> bool {
    let long = open(text);
    let is_known = |name: &str| {
        let schema = long.dialect().schema();
        schema.is_some_and(|schema| schema.entity_id(name).is_some())
    };
    let short_text = shortened(text, is_known);
    if short_text == text {
        return false;
    }

    let short = open(&short_text);
    for (short, long) in understanding(&short).iter().zip(understanding(&long)) {
        assert_eq!(*short, long, "{name}");
    }

    // Spelling out also sorts the records that are out of order.
    let found = long.findings(&ReportOptions::default());
    if found.iter().all(|it| it.code != Code::ComplexOrder) {
        let spelt_out = Edit::apply_all(&short_text, &spell_out_all(&short));
        assert!(
            spelt_out.replace(' ', "") == text.replace(' ', ""),
            "{name}"
        );
    }
    true
}

#[test]
fn the_cases_mean_the_same() {
    let mut count = 0;
    for folder in ["meaning", "categories"] {
        let folder = format!("{}/../tests/cases/{folder}", env!("CARGO_MANIFEST_DIR"));
        for entry in std::fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let text = std::fs::read_to_string(&path).unwrap();
            count += usize::from(assert_same_when_short(&path.to_string_lossy(), &text));
        }
    }
    assert!(count > 15, "{count}");
}

#[test]
fn real_files_mean_the_same() {
    const MAX_LEN: usize = 150_000;
    let Some(shared) = shared() else { return };
    let corpus = shared.path("corpus");

    let mut count = 0;
    let manifest = std::fs::read_to_string(corpus.join("MANIFEST.tsv")).unwrap();
    for name in manifest
        .lines()
        .skip(1)
        .filter_map(|it| it.split('\t').next())
    {
        let bytes = std::fs::read(corpus.join(name)).unwrap();
        if bytes.len() <= MAX_LEN {
            count += usize::from(assert_same_when_short(
                name,
                &String::from_utf8_lossy(&bytes),
            ));
        }
    }
    assert!(count > 40, "{count}");
}

#[test]
fn products_and_categories_are_read_without_a_schema() {
    let text = crate::meaning::case("sound-assembly").replace("AUTOMOTIVE_DESIGN", "OTHER");
    let (long, short) = (open(&text), open(&shortened(&text, |_| true)));

    assert!(long.dialect().schema().is_none());
    assert!(long.product_tree().nodes().len() > 1);
    assert!(!long.category_graph().categories.is_empty());
    assert_eq!(understanding(&short), understanding(&long));
    assert_eq!(spell_out_all(&short), []);
}

#[test]
fn a_search_finds_an_instance_by_either_name() {
    let snapshot = open(&fragment(
        "ap214",
        "#1=CRTPNT('tip',(0.));#2=DIRECTION('',(1.,0.));",
    ));
    for query in ["cartesian", "CRTPNT", "crtpnt 1", "point 1"] {
        let found: Vec<u64> = search(&snapshot, query, 10)
            .iter()
            .map(|it| it.id.0)
            .collect();
        assert_eq!(found, [1], "{query}");
    }
}

#[test]
fn long_names_decide_the_order_of_a_complex_instance() {
    let right =
        "#1=(BNDCRV()BSPCR(1,(#2,#2),.UNSPECIFIED.,.F.,.F.)CURVE()GMRPIT()RPRITM('')UNFCRV());";
    let right = fragment("ap214", &format!("{right}#2=CRTPNT('',(0.));"));
    check(&right, expect![""]);

    // These are in the order of their short names.
    let wrong = fragment("ap214", "#1=(NMDUNT(*) SLANUN() SUNT($,.STERADIAN.));");
    let snapshot = open(&wrong);
    let finding = &snapshot.findings(&ReportOptions::default())[0];
    assert_eq!(finding.code, Code::ComplexOrder);
    expect![[r#"
        /* part21: schema=ap214 */
        #1=(NMDUNT(*) SUNT($,.STERADIAN.) SLANUN());"#]]
    .assert_eq(&Edit::apply_all(
        &wrong,
        &quick_fixes(&snapshot, finding)[0].edits,
    ));
    expect![[r#"
        /* part21: schema=ap214 */
        #1=(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT());"#]]
    .assert_eq(&Edit::apply_all(&wrong, &spell_out_all(&snapshot)));
}

#[test]
fn the_short_name_of_an_entity_that_the_schema_lacks() {
    check(
        &fragment("ap203e1", "#1=CLRRGB('',0.,0.,0.);\n#2=FMTR();"),
        expect![[r#"
            2 `CLRRGB` warning unknown-entity: CLRRGB (short for COLOUR_RGB) is not an entity of AP203 edition 1, but of AP214 edition 3; mainstream exporters write this, and readers take it
            3 `FMTR` error unknown-entity: FMTR (short for FEA_MODEL_TOPOLOGICAL_RELATIONSHIP) is not an entity of AP203 edition 1
        "#]],
    );
    check(
        &fragment("ifc4", "#1=CRTPNT((0.,0.));"),
        expect![[r#"
            2 `CRTPNT` error unknown-entity: CRTPNT (short for CARTESIAN_POINT) is not an entity of IFC4
        "#]],
    );
}
