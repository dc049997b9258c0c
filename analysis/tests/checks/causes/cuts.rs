//! `truncated`.

use std::sync::Arc;

use expect_test::expect;
use part21_analysis::edits::{quick_fixes, safe_edits};
use part21_analysis::{Code, Finding, ReportOptions, Severity, Snapshot};
use part21_test_support::{file, rounds, shared};

use super::{case, codes, names, open};
use crate::{check, findings, meaning, render};

/// Checks that a cut gives one error, and no finding that the whole file lacks. Returns its code.
fn check_cut(text: &[u8], of_whole: &[Finding], name: &str) -> Code {
    let text = String::from_utf8_lossy(text);
    let (errors, others): (Vec<Finding>, Vec<Finding>) = findings(&text, Default::default())
        .into_iter()
        .partition(|finding| finding.severity == Severity::Error);

    // What an exporter does throughout is reported at the first place that can be judged.
    let is_old = |new: &Finding| of_whole.iter().any(|old| old.code == new.code);
    // Of the schemas near an unknown one, another may fit the part that is left.
    let may_differ = of_whole.iter().any(|it| it.code == Code::ApproximateSchema);
    assert!(
        errors.len() == 1 && (may_differ || others.iter().all(is_old)),
        "{name} cut at {}:\n{}{}",
        text.len(),
        render(&text, &errors),
        render(&text, &others)
    );
    errors[0].code
}

#[test]
fn a_cut_at_any_byte_is_one_error() {
    let data = "#1=PRODUCT('it''s; \\S\\'','Größe',\n'',(#12));\n\
                /* Old:\n#5=DIRECTION('',(1.));\n#6=DIRECTION('',(1.));\n*/\n\
                #12=MECHANICAL_CONTEXT('a;\nb',#123,'mechanical');\n\
                #123=APPLICATION_CONTEXT('');\n\
                #14=CARTESIAN_POINT('',(-1.5E-03,0.));\n\
                #15=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.));\n\
                #16=PRODUCT_RELATED_PRODUCT_CATEGORY('detail',$,(#1));";
    let whole = file("CONFIG_CONTROL_DESIGN", data).replace("2;1", "4;1");
    assert_eq!(codes(&whole), "");

    let last_keyword_end = whole.trim_end().len() - ";".len();
    for len in "ISO-10303-21".len()..last_keyword_end {
        let cut = &whole.as_bytes()[..len];
        let code = check_cut(cut, &[], "the sample");
        let content = cut.trim_ascii_end();
        let may_be_whole = content.ends_with(b";") || content.ends_with(b"*/");
        assert!(
            code == Code::Truncated || (may_be_whole && code == Code::MissingHeader),
            "{code} at {len}"
        );

        let padded = check_cut(&[cut, &[0; 300]].concat(), &[], "the padded sample");
        assert!(
            padded == code || padded == Code::Truncated,
            "{padded} at {len}"
        );
    }
}

#[test]
fn a_real_file_that_is_cut_anywhere_gives_one_error() {
    let Some(shared) = shared() else { return };
    let mut random = fastrand::Rng::with_seed(21);
    let mut truncated = 0;

    for row in shared.read("corpus/MANIFEST.tsv").lines().skip(1) {
        let name = row.split('\t').next().unwrap();
        let bytes = std::fs::read(shared.path("corpus").join(name)).unwrap();
        let whole = findings(&String::from_utf8_lossy(&bytes), Default::default());
        let end = bytes.windows(7).rposition(|it| it == b"END-ISO");
        let Some(end) = end.filter(|_| whole.iter().all(|it| it.severity != Severity::Error))
        else {
            continue;
        };

        for _ in 0..rounds(3) {
            let mut cut = bytes[..random.usize(1..end)].to_vec();
            if random.u8(..4) == 0 {
                cut.resize(bytes.len(), 0);
            }
            truncated += usize::from(check_cut(&cut, &whole, name) == Code::Truncated);
        }
    }
    assert!(truncated > 300, "only {truncated} cuts were told as such");
}

#[test]
fn the_message_says_what_is_lost() {
    let solid = meaning::case("sound-solid");
    let up_to = |end: &str| &solid[..solid.rfind(end).unwrap()];
    let texts = [
        up_to("#35=").to_owned(),
        up_to("#35=").replace("(#9,#37)", "(#9,#37,#38,#39,#40)") + "\0\0",
        up_to("ple'").to_owned(),
        up_to("SEC;").to_owned(),
        up_to("303-21;").to_owned(),
        "ISO-103".to_owned(),
    ];
    let shown = texts.map(|text| render(&text, &findings(&text, Default::default())));
    expect![[r#"
        32 `;` error truncated: the file is cut off here, as by an unfinished download or copy: the rest is lost, including 1 instance that the file still refers to (#37); download, copy or export it again
        32 `;` error truncated: the file is cut off here and filled up with zero bytes, as by an unfinished download or copy: the rest is lost, including 4 instances that the file still refers to (#37, #38, #39 and 1 more); download, copy or export it again
        4 `m` error truncated: the file is cut off here, as by an unfinished download or copy: the rest is lost; download, copy or export it again
        36 `D` error truncated: the file is cut off here, as by an unfinished download or copy: its instances are all there, but it must end in `ENDSEC;` and `END-ISO-10303-21;`
        37 `0` error truncated: the file is cut off here, as by an unfinished download or copy: its instances are all there, but it must end in `ENDSEC;` and `END-ISO-10303-21;`
        1 `` error not-part21: this is not a Part 21 file: it seems to be the first bytes of one, as an unfinished download or copy leaves them
    "#]].assert_eq(&shown.concat());
}

#[test]
fn a_fault_that_the_cut_does_not_explain_still_shows() {
    let cut = case("truncated");
    for (right, wrong, code) in [
        (
            "VERTEX_POINT('',#30)",
            "VERTEX_POINT('',#7)",
            "reference-type",
        ),
        ("VERTEX_LOOP(''", "VERTEX_LOOP('x", "unterminated-string"),
        ("#32,.T.);", "#32,.T.)", "syntax-error"),
        ("(1.,0.,0.)", "(0.,0.,0.)", "direction-zero"),
    ] {
        assert_eq!(
            codes(&cut.replace(right, wrong)),
            format!("{code} truncated")
        );
    }

    // No instance is lost once the section is closed.
    let mistyped = meaning::case("sound-solid").replace("#32,.T.", "#99,.T.");
    check(
        &mistyped.replace("END-ISO-10303-21;", ""),
        expect![[r#"
        31 `#99` error undefined-reference: #99 is not defined
        36 `;` error missing-header: the file stops without `END-ISO-10303-21;`
    "#]],
    );
}

#[test]
fn the_limit_keeps_the_cut() {
    let snapshot = open(&case("truncated").replace("('',(", "(1,("));
    let found = snapshot.findings(&ReportOptions {
        limit: Some(1),
        ..ReportOptions::default()
    });
    assert_eq!(names(&found), "truncated too-many-findings");
}

#[test]
fn typing_fragments_and_open_strings_are_no_cuts() {
    let in_editor = |text: &str| {
        let snapshot = Snapshot::of(text, Arc::default()).for_editor();
        names(&snapshot.findings(&ReportOptions::default()))
    };
    let cut = case("truncated");
    assert_eq!(in_editor(&cut), "truncated");

    let typed = cut.replace("(#9,#37)", "(#9)");
    assert_eq!(codes(&typed), "truncated");
    assert_eq!(in_editor(&typed), "syntax-error");
    let finished = format!("{typed}'',#99,5.);");
    assert_eq!(in_editor(&finished), "undefined-reference missing-header");

    let fragment = format!("/* part21: schema=ap214 */\n{cut}");
    assert_eq!(codes(&fragment), "undefined-reference syntax-error");

    let open_string = meaning::case("sound-solid").replace("'ball'", "'ball");
    assert_eq!(codes(&open_string), "unterminated-string");
    assert!(!codes(&open_string.replace('\n', "")).contains("truncated"));
}

#[test]
fn no_fix_hides_the_loss() {
    let snapshot = open(&(case("truncated") + "'',#9,5.)"));
    let found = snapshot.findings(&ReportOptions::default());

    assert_eq!(names(&found), "truncated");
    assert!(quick_fixes(&snapshot, &found[0]).is_empty());
    assert_eq!(safe_edits(&snapshot, true), []);
}
