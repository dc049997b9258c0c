//! The skeletons, and the part that can be added to each.

use std::sync::Arc;

use expect_test::expect;
use part21_analysis::edits::refactorings;
use part21_analysis::ide::{Completion, completions};
use part21_analysis::{Config, Snapshot};
use part21_syntax::{Edit, Span};
use part21_test_support::shared;

use crate::fixture::*;
use crate::rules_fixture::{self, published_in};

fn skeletons() -> Vec<Completion> {
    completions(&open(""), 0).items
}

/// A skeleton, and the same with one and two more parts.
fn stages(skeleton: &Completion, config: &Arc<Config>) -> Vec<String> {
    let add_part = |text: &String| {
        let offset = text.rfind("ENDSEC;").unwrap();
        let snapshot = Snapshot::of(
            &format!("{}\n{}", &text[..offset], &text[offset..]),
            config.clone(),
        );
        let part = completions(&snapshot, offset as u32)
            .items
            .into_iter()
            .find(|item| item.label == "part")?;
        let edits = [vec![Edit::replace(part.span, part.text)], part.additional].concat();
        Some(apply(&snapshot, &edits).buffer().text().into_owned())
    };
    let stages: Vec<String> = std::iter::successors(Some(skeleton.text.clone()), add_part)
        .take(3)
        .collect();
    assert_eq!(
        stages.len(),
        if skeleton.label.starts_with("product-categorization") || skeleton.label.starts_with("ifc")
        {
            1
        } else {
            3
        }
    );
    stages
}

#[test]
fn an_empty_file_is_offered_each_schema() {
    let labels: Vec<String> = skeletons().into_iter().map(|item| item.label).collect();
    expect![[r#"
        ap242 skeleton
        ap214 skeleton
        ap203e2 skeleton
        ap203e1 skeleton
        pdm skeleton
        ap209 skeleton
        ap239-arm skeleton
        ap239-mim skeleton
        ap242e4 skeleton
        ap242e2 skeleton
        ap242e1 skeleton
        product-categorization-arm skeleton
        ifc4 skeleton
        ifc4x3 skeleton
        ifc2x3 skeleton"#]]
    .assert_eq(&labels.join("\n"));
    let actions = refactorings(&open("\n"), Span::default());
    let texts: Vec<String> = actions
        .iter()
        .map(|action| Edit::apply_all("\n", &action.edits))
        .collect();
    assert_eq!(
        texts,
        skeletons()
            .into_iter()
            .map(|item| item.text)
            .collect::<Vec<_>>()
    );
    assert_eq!(refactorings(&open(STEP), Span::default()), []);
}

#[test]
fn a_snippet_has_a_stop_for_each_thing_to_change() {
    let pdm = skeletons()
        .into_iter()
        .find(|item| item.label == "pdm skeleton")
        .unwrap();
    expect![[r#"
        ISO-10303-21;
        HEADER;
        FILE_DESCRIPTION((''),'2;1');
        FILE_NAME('','',(''),(''),'','','');
        FILE_SCHEMA(('PDM_SCHEMA {1.2}'));
        ENDSEC;
        DATA;
        #1=APPLICATION_CONTEXT('mechanical design');
        #2=APPLICATION_PROTOCOL_DEFINITION('version 1.2','pdm_schema',2000,#1);
        #3=PRODUCT_CONTEXT('',#1,'mechanical');
        #4=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');

        #5=PRODUCT('${1:P-1}','${2:new part}',\$,(#3));
        #6=PRODUCT_DEFINITION_FORMATION('${3:A}',\$,#5);
        #7=PRODUCT_DEFINITION('design',\$,#6,#4);
        #8=PRODUCT_RELATED_PRODUCT_CATEGORY('${4:part}',\$,(#5));
        ENDSEC;
        END-ISO-10303-21;
    "#]]
    .assert_eq(pdm.snippet.as_ref().unwrap());
    expect![[r#"
        #5=PRODUCT('P-1','new part',$,(#3));
        #6=PRODUCT_DEFINITION_FORMATION('A',$,#5);
        #7=PRODUCT_DEFINITION('design',$,#6,#4);
        #8=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#5,#9));
        #9=PRODUCT('P-9','new part',$,(#3));
        #10=PRODUCT_DEFINITION_FORMATION('A',$,#9);
        #11=PRODUCT_DEFINITION('design',$,#10,#4);
        ENDSEC;
        END-ISO-10303-21;
    "#]]
    .assert_eq(stages(&pdm, &plain())[1].split_once("\n\n").unwrap().1);
}

#[test]
fn scaffolds_have_no_findings() {
    for skeleton in skeletons() {
        for text in stages(&skeleton, &plain()) {
            let snapshot = open(&text);
            assert_eq!(labels(&snapshot), "", "{text}");
            assert_eq!(
                snapshot.dialect().known_schema().unwrap().title(),
                skeleton.detail
            );
        }
        let config = settings(true, &[]);
        for text in stages(&skeleton, &config) {
            assert_eq!(faults(&Snapshot::of(&text, config.clone())), [], "{text}");
        }
    }
}

#[test]
fn scaffolds_meet_the_published_rules() {
    let Some(shared) = shared() else { return };
    let mut broken = Vec::new();
    for skeleton in skeletons() {
        let stem = match skeleton.label.split(' ').next().unwrap() {
            "product-categorization-arm" => continue,
            "ap242" => "ap242e3",
            "ap214" => "ap214e3",
            "ap209" => "ap209e2",
            "pdm" => "pdm12",
            name => name,
        };
        let config = published_in(&shared, &[&format!("{}.exp", stem.replace('-', "_"))]);
        let text = stages(&skeleton, &config).pop().unwrap();
        let found = rules_fixture::findings(&text, &config);
        broken.extend(
            found
                .iter()
                .map(|it| format!("{stem}: {}: {}", rules_fixture::label(it), it.message)),
        );
    }
    assert_none(&broken);
}
