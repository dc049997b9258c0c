//! The quick fixes outside categories, and the safe edits.

use expect_test::expect;
use part21_analysis::edits::{Certainty, quick_fixes, safe_edits};
use part21_analysis::{Code, ReportOptions, Snapshot};
use part21_syntax::{Document, SyntaxKind as K, Value};

use crate::fixture::*;

/// A piece of the STEP sample, and the slip that replaces it.
const SLIPS: &[(&str, &str)] = &[
    ("#6=CARTESIAN_POINT('origin',(0.,1.5,2.E-03));\n", ""),
    (
        "#3=PRODUCT('P-1','pin \\X2\\00D8\\X0\\4','in C:\\\\work',(#2));\n",
        "",
    ),
    ("#10=", "#7="),
    ("#10=", ""),
    ("#10=", "#10 "),
    ("'origin'", "'origin"),
    ("'origin'", "origin'"),
    ("'origin'", "origin"),
    ("'origin'", "“origin”"),
    ("'origin'", "\"origin\""),
    ("'origin'", ""),
    ("'origin'", "$"),
    ("'part'", ""),
    ("'origin',", "'origin' "),
    ("'origin',", ""),
    ("it''s", "it's"),
    ("#7,$);", "#7,$)"),
    ("#7,$);", "#7,$;"),
    ("#7,$);", "#7,$));"),
    ("#7,$);", "#7,$);;"),
    ("#7,$);", "#7);"),
    ("#7,$);", "#7,);"),
    ("#7,$);", "#7,$,);"),
    ("#7,$);", "#7,$,$);"),
    ("'',#6,", "'',,"),
    ("1.));", "1."),
    ("(#3)", "(#3,#3)"),
    ("(#3)", "#3"),
    ("=DIRECTION", "=DIRECTON"),
    ("=DIRECTION", "=Direction"),
    (".MILLI.", ".MILI."),
    (".MILLI.", ".milli."),
    (".MILLI.", ".MILLI"),
    (".MILLI.", "MILLI"),
    ("NAMED_UNIT(*)", "NAMED_UNIT($)"),
    ("2.E-03", "2e-03"),
    ("2.E-03", "2.e-03"),
    ("2.E-03", "2"),
    ("2.E-03", "−2."),
    ("1.5", "1,5"),
    ("LENGTH_MEASURE(25.4)", "25.4"),
    (r"C:\\", r"C:\"),
    (r"\X2\00D8\X0\", "Ø"),
    ("00D8", "00d8"),
    ("00D8", "0D8"),
    ("#7=", "#7\u{A0}="),
    ("LENGTH_UNIT()NAMED_UNIT(*)", "NAMED_UNIT(*)LENGTH_UNIT()"),
    ("geometry */", "geometry"),
    ("ISO-10303-21;\nHEADER;", "\u{FEFF}ISO-10303-21;\nHEADER;"),
    ("ISO-10303-21;\nHEADER;", "HEADER;"),
    (
        "FILE_NAME('pin.stp','2024-01-01',('me'),(''),'','','');\n",
        "",
    ),
    ("FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\n", ""),
    ("ENDSEC;\nDATA;\n", ""),
    ("ENDSEC;\nEND-ISO-10303-21;\n", ""),
];

/// The change that the preferred fix for the gravest fault makes, or why that is no good.
fn mended(snapshot: &Snapshot) -> Result<String, String> {
    let finding = faults(snapshot)
        .into_iter()
        .min_by_key(|finding| finding.severity)
        .ok_or("no finding")?;
    let action = repairs(snapshot, &finding)
        .into_iter()
        .next()
        .ok_or_else(|| format!("no fix for {finding:?}"))?;
    // A mistyped id also leaves the instance that was meant unused, which is another fault.
    let others: Vec<String> = faults(snapshot)
        .iter()
        .map(label)
        .filter(|other| finding.code == Code::UndefinedReference && *other != label(&finding))
        .collect();
    let mut left = faults(&apply(snapshot, &action.edits));
    left.retain(|found| !others.contains(&label(found)));
    match &left[..] {
        [] if action.certainty != Certainty::Possible => {
            Ok(format!("{}: {}", finding.code, show(snapshot, &action)))
        }
        left => Err(format!(
            "{:?} after {}",
            left.iter().map(|it| &it.message).collect::<Vec<_>>(),
            show(snapshot, &action)
        )),
    }
}

#[test]
fn each_slip_is_mended() {
    let (mut shown, mut failures) = (String::new(), Vec::new());
    for (right, wrong) in SLIPS {
        assert!(STEP.contains(right), "{right}");
        match mended(&open(&STEP.replacen(right, wrong, 1))) {
            Ok(change) => shown.extend(
                change
                    .split_inclusive('\n')
                    .filter(|line| !line.starts_with("  - ")),
            ),
            Err(why) => failures.push(format!("{wrong:?} for {right:?}: {why}")),
        }
    }
    expect![[r#"
        undefined-reference: Create #6 as a CARTESIAN_POINT
          + #6=CARTESIAN_POINT('',(0.,0.,0.));
        undefined-reference: Create #3 as a PRODUCT
          + #3=PRODUCT('','',$,(#2));
        duplicate-id: Give this instance the free id #10
          + #10=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#9);
        syntax-error: Give this instance the free id #10
          + #10=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#9);
        syntax-error: Add `=`
          + #10= LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#9);
        unterminated-string: Close the string
          + #6=CARTESIAN_POINT('origin',(0.,1.5,2.E-03));
        unterminated-string: Open the string
          + #6=CARTESIAN_POINT('origin',(0.,1.5,2.E-03));
        syntax-error: Change to 'origin'
          + #6=CARTESIAN_POINT('origin',(0.,1.5,2.E-03));
        syntax-error: Use plain apostrophes
          + #6=CARTESIAN_POINT('origin',(0.,1.5,2.E-03));
        syntax-error: Use plain apostrophes
          + #6=CARTESIAN_POINT('origin',(0.,1.5,2.E-03));
        missing-parameter: Fill in ''
          + #6=CARTESIAN_POINT('',(0.,1.5,2.E-03));
        missing-value: Fill in ''
          + #6=CARTESIAN_POINT('',(0.,1.5,2.E-03));
        missing-parameter: Fill in 'part'
          + #4=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#3));
        syntax-error: Add `,`
          + #6=CARTESIAN_POINT('origin', (0.,1.5,2.E-03));
        attribute-count: Add name
          + #6=CARTESIAN_POINT('',(0.,1.5,2.E-03));
        unterminated-string: Double the apostrophe
          + #5=PRODUCT_DEFINITION_FORMATION('A','it''s new',#3);
        syntax-error: Add `;`
          + #8=AXIS2_PLACEMENT_3D('',#6,#7,$);
        syntax-error: Add `)`
          + #8=AXIS2_PLACEMENT_3D('',#6,#7,$);
        syntax-error: Remove `)`
          + #8=AXIS2_PLACEMENT_3D('',#6,#7,$);
        syntax-error: Remove `;`
          + #8=AXIS2_PLACEMENT_3D('',#6,#7,$);
        attribute-count: Add ref_direction
          + #8=AXIS2_PLACEMENT_3D('',#6,#7,$);
        missing-parameter: Fill in $
          + #8=AXIS2_PLACEMENT_3D('',#6,#7,$);
        missing-parameter: Remove the extra comma
          + #8=AXIS2_PLACEMENT_3D('',#6,#7,$);
        attribute-count: Remove what is extra
          + #8=AXIS2_PLACEMENT_3D('',#6,#7,$);
        missing-parameter: Fill in #6
          + #8=AXIS2_PLACEMENT_3D('',#6,#7,$);
        syntax-error: Add `));`
          + #7=DIRECTION('',(0.,0.,1.));
        duplicate-member: Remove the repeated member
          + #4=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#3));
        attribute-type: Change to (#3)
          + #4=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#3));
        unknown-entity: Change to DIRECTION
          + #7=DIRECTION('',(0.,0.,1.));
        letter-case: Change to DIRECTION
          + #7=DIRECTION('',(0.,0.,1.));
        enum-value: Change to .MILLI.
          + #9=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
        letter-case: Change to .MILLI.
          + #9=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
        syntax-error: Add the closing `.`
          + #9=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
        syntax-error: Change to .MILLI.
          + #9=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
        derived-value: Change to *
          + #9=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
        invalid-number: Change to 2.E-03
          + #6=CARTESIAN_POINT('origin',(0.,1.5,2.E-03));
        letter-case: Change to 2.E-03
          + #6=CARTESIAN_POINT('origin',(0.,1.5,2.E-03));
        integer-for-real: Change to 2.
          + #6=CARTESIAN_POINT('origin',(0.,1.5,2.));
        syntax-error: Use a plain `-`
          + #6=CARTESIAN_POINT('origin',(0.,1.5,-2.));
        aggregate-size: Change to (0.,1.5,2.E-03)
          + #6=CARTESIAN_POINT('origin',(0.,1.5,2.E-03));
        attribute-type: Change to LENGTH_MEASURE(25.4)
          + #10=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#9);
        invalid-escape: Double the backslash
          + #3=PRODUCT('P-1','pin \X2\00D8\X0\4','in C:\\work',(#2));
        non-ascii: Encode as \X2\
          + #3=PRODUCT('P-1','pin \X2\00D8\X0\4','in C:\\work',(#2));
        letter-case: Change to \X2\00D8\X0\
          + #3=PRODUCT('P-1','pin \X2\00D8\X0\4','in C:\\work',(#2));
        invalid-escape: Double the backslashes
          + #3=PRODUCT('P-1','pin \\X2\\0D8\\X0\\4','in C:\\work',(#2));
        syntax-error: Use a plain space
          + #7 =DIRECTION('',(0.,0.,1.));
        complex-order: Put the entities in alphabetical order
          + #9=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
        unterminated-comment: Close the comment
          + /* geometry */
        encoding: Remove the byte order mark
          + ISO-10303-21;
        missing-header: Add ISO-10303-21;
          + ISO-10303-21;
        missing-header: Complete the header
          + FILE_NAME('','',(''),(''),'','','');
        missing-header: Complete the header for AP242 edition 3
          + FILE_SCHEMA(('AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF'));
        syntax-error: Add ENDSEC; and DATA;
          + DATA;
        missing-header: Add ENDSEC; and END-ISO-10303-21;
          + END-ISO-10303-21;
    "#]]
    .assert_eq(&shown);
    assert_none(&failures);
}

#[test]
fn a_finding_can_be_allowed_or_expected() {
    for (right, wrong) in [
        ("'origin'", "$"),
        ("#6,#7", "#66,#7"),
        ("'part'", "'detail'"),
        ("2.E-03", "2e-03"),
    ] {
        for ending in ["\n", "\r\n", " "] {
            let snapshot = open(&STEP.replacen(right, wrong, 1).replace('\n', ending));
            let [finding] = &findings(&snapshot)[..] else {
                panic!("{wrong}")
            };
            let actions = quick_fixes(&snapshot, finding);
            for word in ["Allow", "Expect"] {
                let action = actions
                    .iter()
                    .find(|action| action.title == format!("{word} {} here", finding.code));
                assert_eq!(
                    labels(&apply(&snapshot, &action.unwrap().edits)),
                    "",
                    "{wrong}"
                );
            }
        }
    }
}

#[test]
fn a_fragment_is_wrapped_or_marked() {
    let mut titles = String::new();
    for sample in [STEP, IFC] {
        let data = sample
            .split_once("DATA;\n")
            .unwrap()
            .1
            .split_once("\nENDSEC")
            .unwrap()
            .0;
        let snapshot = open(data);
        for action in repairs(&snapshot, &faults(&snapshot)[0]) {
            assert_eq!(
                labels(&apply(&snapshot, &action.edits)),
                "",
                "{}",
                show(&snapshot, &action)
            );
            titles += &format!("{}\n", action.title);
        }
    }
    expect![[r#"
        Wrap in a header for AP242 edition 3
        Wrap in a header for AP214 edition 3
        Wrap in a header for PDM Schema 1.2
        Wrap in a header for AP209 edition 2
        Mark as a fragment of AP242 edition 3
        Wrap in a header for IFC4
        Wrap in a header for IFC4X3 ADD2
        Mark as a fragment of IFC4
    "#]]
    .assert_eq(&titles);
}

#[test]
fn one_fix_mends_the_case_of_all_names() {
    let snapshot = open(&STEP.replace("PRODUCT", "Product"));
    let [finding] = &snapshot.findings(&ReportOptions::default())[..] else {
        panic!()
    };
    assert_eq!(
        apply(&snapshot, &repairs(&snapshot, finding)[0].edits)
            .buffer()
            .text(),
        STEP
    );
}

#[test]
fn a_new_product_gets_the_category_that_its_profile_requires() {
    for profile in PROFILES {
        let users = match profile {
            "ap239-arm" => ["#1=PART_VERSION('',$,#2);", "#1=DOCUMENT_VERSION('',$,#2);"],
            _ => [
                "#1=PRODUCT_DEFINITION_FORMATION('','',#2);",
                "#1=PRODUCT_RELATED_PRODUCT_CATEGORY('detail',$,(#2));",
            ],
        };
        for user in users {
            let change = mended(&open(&fragment(profile, user))).unwrap();
            assert!(
                !(user.contains("DOCUMENT") && change.contains("'part'")),
                "{change}"
            );
        }
    }
}

/// Every way to make one small slip in the data of a sample.
fn slips(sample: &str) -> Vec<String> {
    let (document, mut texts) = (Document::parse(sample), Vec::new());
    let statements = document.statements_in(part21_syntax::Span::of(0, sample.len()));
    for token in statements
        .filter(|statement| statement.id().is_some())
        .flat_map(|statement| statement.tokens())
    {
        let (raw, span) = (token.raw(), token.span());
        let (all_but_last, rest) = (raw[..raw.len() - 1].to_owned(), &sample[span.range().end..]);
        let wrong = match token.kind() {
            K::Semicolon | K::Equals | K::Unset | K::Derived => vec![String::new()],
            K::RightParen if rest.starts_with(';') => vec![String::new(), "))".into()],
            K::Comma => vec![" ".into(), ",,".into()],
            K::String if raw.len() > 2 => vec![
                all_but_last,
                format!("‘{}’", &raw[1..raw.len() - 1]),
                String::new(),
            ],
            K::Keyword => vec![raw.to_lowercase(), format!("{raw}Q")],
            K::Enumeration => vec![
                raw.to_lowercase(),
                format!("{all_but_last}Q."),
                all_but_last,
            ],
            K::Real => vec![raw.replace('.', ""), format!("{}e0", raw.replace("E-", ""))],
            K::InstanceName if !token.is_definition() => vec!["#99".into()],
            _ => vec![],
        };
        texts.extend(
            wrong
                .iter()
                .map(|wrong| format!("{}{wrong}{rest}", &sample[..span.range().start])),
        );
    }
    texts
}

#[test]
fn the_preferred_fix_mends_any_small_slip() {
    let (mut rng, mut failures) = (fastrand::Rng::with_seed(21), Vec::new());
    for text in [STEP, IFC].into_iter().flat_map(slips) {
        let snapshot = open(&text.replace('\n', ["\n", "\r\n"][rng.usize(..2)]));
        let Some(finding) = faults(&snapshot).into_iter().next() else {
            continue;
        };
        failures.extend(
            mended(&snapshot)
                .err()
                .map(|why| format!("{}: {why}", finding.message)),
        );
    }
    assert_none(&failures);
}

/// What each instance means, however it is spelt.
pub fn meaning(text: &str) -> Vec<String> {
    let value = |value: Value<'_>| match (value.string(), value.kind()) {
        (Some(text), _) => format!("{text:?}"),
        (_, K::List | K::Record) => format!("({}", value.items().count()),
        _ => value
            .text()
            .parse::<f64>()
            .map_or_else(|_| value.text().to_uppercase(), |number| number.to_string()),
    };
    let (document, mut instances) = (Document::parse(text), Vec::new());
    for placed in document.blocks() {
        document.for_each_statement(placed, |statement| {
            let words = |record: Value<'_>| {
                record
                    .descendants()
                    .map(value)
                    .collect::<Vec<_>>()
                    .join(" ")
            };
            let mut records: Vec<String> = statement.records().map(words).collect();
            records.sort();
            instances.extend(statement.id().map(|id| format!("{id} {records:?}")));
        });
    }
    instances
}

#[test]
fn safe_edits_mend_spelling_only() {
    let slips = [
        ("=DIRECTION", "=direction"),
        ("2.E-03", "2e-03"),
        (r"\X2\00D8\X0\", "Ø"),
        (r"C:\\", r"C:\"),
        ("#7,$);", "#7,$)"),
    ];
    let snapshot = open(&slips.iter().fold(STEP.to_owned(), |text, (right, wrong)| {
        text.replace(right, wrong)
    }));
    assert_eq!(
        apply(&snapshot, &safe_edits(&snapshot, true))
            .buffer()
            .text(),
        STEP
    );
    assert_eq!(
        labels(&apply(&snapshot, &safe_edits(&snapshot, false))),
        "non-ascii#3"
    );
    for (right, wrong) in [
        ("=DIRECTION", "=DIRECTON"),
        ("'part'", "'Part'"),
        ("#6,", "#66,"),
        ("origin", "\u{FFFD}\\é"),
    ] {
        assert_eq!(
            safe_edits(&open(&STEP.replace(right, wrong)), true),
            [],
            "{wrong}"
        );
    }
}

#[test]
fn on_any_text_fixes_are_well_formed_and_safe_ones_keep_the_meaning() {
    let (mut rng, mut failures) = (fastrand::Rng::with_seed(10303), Vec::new());
    for _ in 0..rounds(500) {
        let text = mangled(&mut rng, 4);
        let snapshot = open(&text);
        for action in findings(&snapshot)
            .iter()
            .flat_map(|finding| repairs(&snapshot, finding))
        {
            apply(&snapshot, &action.edits);
            assert!(
                action
                    .edits
                    .iter()
                    .all(|edit| !edit.text.contains('\u{FFFD}')),
                "{text:?}"
            );
        }
        let edits = safe_edits(&snapshot, true);
        assert!(
            edits.iter().all(|edit| !edit.text.contains('\u{FFFD}')
                && !text[edit.span.range()].contains('\u{FFFD}'))
        );
        let (before, after) = (
            meaning(&text),
            meaning(&apply(&snapshot, &edits).buffer().text()),
        );
        if before != after {
            let (old, new) = (
                before.iter().find(|it| !after.contains(it)),
                after.iter().find(|it| !before.contains(it)),
            );
            failures.push(format!("{old:?} became {new:?} by {edits:?} in {text:?}"));
        }
    }
    assert_none(&failures);
}
