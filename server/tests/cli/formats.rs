//! The four formats of `check`.

use expect_test::expect;
use part21_test_support::file as file_of;
use serde_json::json;

use crate::sandbox::{BINARY, CLEAN, FAULTY, Sandbox, YARD, file};

fn two_findings() -> Sandbox {
    Sandbox::with(file(
        "#1=DIRECTION('',(1.,0.));\n/* é🔧 */\t#1=DIRECTION('',(1,0.));",
    ))
}

#[test]
fn human() {
    expect![[r#"
        error[duplicate-id]: #1 is already defined
         --> a.stp:9:10
          |
        9 | /* é🔧 */ #1=DIRECTION('',(1,0.));
          |           ^^
          |
         ::: a.stp:8:1
          |
        8 | #1=DIRECTION('',(1.,0.));
          | -- first defined here

        warning[integer-for-real]: DIRECTION.direction_ratios expects a REAL, which is written with a point: `1.`
         --> a.stp:9:27
          |
        9 | /* é🔧 */ #1=DIRECTION('',(1,0.));
          |                            ^

        1 error and 1 warning in 1 file; `--fix` would mend 1. `part21 explain CODE` tells more.
    "#]]
    .assert_eq(&two_findings().run("check a.stp").out);
}

#[test]
fn human_shows_only_a_part_of_a_long_line() {
    let others: String = (10..200)
        .map(|id| format!("#{id}=DIRECTION('',(1.,0.));"))
        .collect();
    let text = file(&format!("{others}{FAULTY}{CLEAN}/*{}*/", "é".repeat(500)));
    expect![[r#"
        error[undefined-reference]: #9 is not defined
         --> a.stp:8:5054
          |
          |
        8 | …,(1.,0.));#199=DIRECTION('',(1.,0.));#1=VECTOR('',#9,1.);#1=DIRECTION('',(1.,0.));/*éééééééééééééééééééééééééééééééééééééé…
          |                                                    ^^

        error[duplicate-id]: #1 is already defined
         --> a.stp:8:5061
          |
          |
        8 | …));#199=DIRECTION('',(1.,0.));#1=VECTOR('',#9,1.);#1=DIRECTION('',(1.,0.));/*ééééééééééééééééééééééééééééééééééééééééé…
          |                                                    ^^
         ::: a.stp:8:5041
          |
        8 | …=DIRECTION('',(1.,0.));#199=DIRECTION('',(1.,0.));#1=VECTOR('',#9,1.);#1=DIRECTION('',(1.,0.));/*ééééééééééééééééééééééééééééééé…
          |                                                    -- first defined here

        2 errors in 1 file. `part21 explain CODE` tells more.
    "#]].assert_eq(&Sandbox::with(text).run("check a.stp").out);
}

#[test]
fn human_says_how_to_see_the_rest() {
    let run = two_findings().run("check --max-findings 1 a.stp");
    let second_finding = run.out.split("\n\n").nth(1).unwrap();

    expect![[r#"
        info[too-many-findings]: 1 more finding is left out (0 errors)
        --> a.stp
         = note: `--max-findings 0` shows them all"#]]
    .assert_eq(second_finding);
}

#[test]
fn json_counts_characters() {
    expect![[r##"
        [
        {"path":"a.stp","line":9,"column":10,"end_line":9,"end_column":12,"severity":"error","code":"duplicate-id","message":"#1 is already defined","instance":1,"related":[{"path":"a.stp","line":8,"column":1,"end_line":8,"end_column":3,"message":"first defined here"}]},
        {"path":"a.stp","line":9,"column":27,"end_line":9,"end_column":28,"severity":"warning","code":"integer-for-real","message":"DIRECTION.direction_ratios expects a REAL, which is written with a point: `1.`","instance":1}
        ]
    "##]].assert_eq(&two_findings().check("a.stp").out);
}

#[test]
fn a_rule_finding_points_into_its_schema() {
    let sandbox = Sandbox::with(file_of("YARD", "#1=CRATE(-1.);"));
    sandbox.write("yard.exp", YARD);
    expect![[r##"
        [
        {"path":"a.stp","line":8,"column":1,"end_line":8,"end_column":3,"severity":"warning","code":"where-rule","message":"#1 breaks crate.heavy: mass = -1., needs more than 0","instance":1,"rule":"crate.heavy","related":[{"path":"yard.exp","line":3,"column":1,"end_line":3,"end_column":1,"message":"crate.heavy is declared here"}]}
        ]
    "##]].assert_eq(&sandbox.check("--schema-path yard.exp a.stp").out);
    expect![[r#"
        warning[where-rule]: #1 breaks crate.heavy: mass = -1., needs more than 0
         --> a.stp:8:1
          |
        8 | #1=CRATE(-1.);
          | ^^
          |
          = note: yard.exp:3: crate.heavy is declared here

        1 warning in 1 file. `part21 explain CODE` tells more.
    "#]]
    .assert_eq(&sandbox.run("check --schema-path yard.exp a.stp").out);
}

#[test]
fn github() {
    expect![[r#"
        ::error file=a.stp,line=9,col=10,endColumn=11,endLine=9,title=duplicate-id::a.stp:9:10: #1 is already defined
        ::warning file=a.stp,line=9,col=27,endColumn=27,endLine=9,title=integer-for-real::a.stp:9:27: DIRECTION.direction_ratios expects a REAL, which is written with a point: `1.`
        ::notice title=part21::1 error and 1 warning in 1 file. GitHub shows ten annotations of each level; the rest are in this step's log.
    "#]].assert_eq(&two_findings().run("check --format github .").out);
}

#[test]
fn sarif() {
    let log = two_findings().run("check --format sarif .").json();
    let run = &log["runs"][0];
    assert_eq!(
        (&log["version"], &run["columnKind"]),
        (&json!("2.1.0"), &json!("unicodeCodePoints"))
    );

    for result in run["results"].as_array().unwrap() {
        let rule = &run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize];
        assert_eq!(rule["id"], result["ruleId"]);

        let description = rule["shortDescription"]["text"].as_str().unwrap();
        assert!(description.ends_with('.'), "{description}");
    }

    expect![[r##"
        {"level":"error","locations":[{"physicalLocation":{"artifactLocation":{"uri":"a.stp"},"region":{"endColumn":12,"endLine":9,"startColumn":10,"startLine":9}}}],"message":{"text":"#1 is already defined ([first defined here](0))"},"relatedLocations":[{"id":0,"message":{"text":"first defined here"},"physicalLocation":{"artifactLocation":{"uri":"a.stp"},"region":{"endColumn":3,"endLine":8,"startColumn":1,"startLine":8}}}],"ruleId":"duplicate-id","ruleIndex":19}
        {"level":"warning","locations":[{"physicalLocation":{"artifactLocation":{"uri":"a.stp"},"region":{"endColumn":28,"endLine":9,"startColumn":27,"startLine":9}}}],"message":{"text":"DIRECTION.direction_ratios expects a REAL, which is written with a point: `1.`"},"relatedLocations":[],"ruleId":"integer-for-real","ruleIndex":32}
    "##]].assert_eq(&format!("{}\n{}\n", run["results"][0], run["results"][1]));
}

#[test]
fn github_counts_what_it_cannot_show_and_is_silent_on_a_correct_file() {
    let errors: String = (1..=12)
        .map(|id| format!("#{id}=VECTOR('',#{id}00,1.);\n"))
        .collect();
    let sandbox = Sandbox::with(file(&errors));
    sandbox.write("b.stp", file(CLEAN));

    let run = sandbox.run("check --format github .");
    let lines: Vec<&str> = run.out.lines().collect();
    assert_eq!(lines.len(), 13);
    assert!(lines[11].ends_with("::a.stp:19:15: #1200 is not defined"));
    assert!(lines[12].starts_with("::notice title=part21::12 errors in 2 files."));

    sandbox.run("check --format github b.stp").assert_silent();
}

#[test]
fn sarif_records_an_unreadable_input_as_a_failed_invocation() {
    let sandbox = Sandbox::with(file(FAULTY));

    let log = sandbox.run("check --format sarif a.stp").json();
    assert_eq!(
        log["runs"][0]["invocations"],
        json!([{ "executionSuccessful": true, "toolExecutionNotifications": [] }])
    );

    let run = sandbox.run("check --format sarif gone[1].stp a.stp");
    run.assert_failed("cannot read gone[1].stp");
    let log = run.json();
    assert_eq!(log["runs"][0]["results"].as_array().unwrap().len(), 1);

    let invocation = &log["runs"][0]["invocations"][0];
    assert_eq!(invocation["executionSuccessful"], false);

    let notification = &invocation["toolExecutionNotifications"][0];
    let message = notification["message"]["text"].as_str().unwrap();
    assert!(message.starts_with(r"cannot read gone\[1\].stp: "));
    assert_eq!(notification["level"], "error");
    assert_eq!(
        notification["locations"][0]["physicalLocation"]["artifactLocation"]["uri"],
        "gone%5B1%5D.stp"
    );
}

#[test]
fn sarif_records_a_faulty_schema_as_a_failed_invocation() {
    let sandbox = Sandbox::with(file_of("YARD", "#1=CRATE(1.);"));
    sandbox.write("s/bad.exp", YARD.replace("mass > 0", "mass >"));

    let run = sandbox.run("check --format sarif --schema-path s a.stp");

    let invocation = &run.json()["runs"][0]["invocations"][0];
    let message = &invocation["toolExecutionNotifications"][0]["message"]["text"];
    assert_eq!(invocation["executionSuccessful"], false);
    assert!(message.as_str().unwrap().contains("bad.exp:3: "));
}

#[test]
fn arrays_are_well_formed_for_any_mix_of_files() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a", file(CLEAN))
        .write("b", file(FAULTY))
        .write("c", file(CLEAN))
        .write("d", file(FAULTY));

    for (paths, count) in [("a", 0), ("a c", 0), ("a b c", 1), ("b a d", 2)] {
        assert_eq!(sandbox.check(paths).codes().len(), count);
        let log = sandbox.run(&format!("check --format sarif {paths}")).json();
        assert_eq!(log["runs"][0]["results"].as_array().unwrap().len(), count);
    }
}

#[test]
#[cfg(unix)]
fn text_from_the_file_stays_text_in_github_and_sarif() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "d/a,b: 5%\n.stp",
        file_of(r"A\X\0A::ERROR::%0A[X](Y)\\[Z\\](Y)", CLEAN),
    );
    expect![[r#"
        ::warning file=d/a%2Cb%3A 5%25%0A.stp,line=5,col=14,endColumn=49,endLine=5,title=unknown-schema::d/a,b: 5%25%0A.stp:5:14: schema 'A ::ERROR::%250A[X](Y)\[Z\](Y' is not known, so entities and their attributes are not checked; the entities fit AP214 edition 3: select it with `--schema ap214`; or, if the name is right, supply its .exp file with `part21 schema add` or `schema-paths`
        ::notice title=part21::1 warning in 1 file. GitHub shows ten annotations of each level; the rest are in this step's log.
    "#]].assert_eq(&sandbox.run("check --format github d").out);

    let log = sandbox.run("check --format sarif d").json();
    let result = &log["runs"][0]["results"][0];
    assert_eq!(
        result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"],
        "d/a%2Cb%3A%205%25%0A.stp"
    );
    let message = result["message"]["text"].as_str().unwrap();
    assert!(message.contains(r"\[X\](Y)\\\[Z\\\](Y"), "{message}");
}

#[test]
fn braces_are_no_placeholders_in_sarif() {
    let text = "/* part21: schema=ap203e1 */ #1=PRODUCT_RELATED_PRODUCT_CATEGORY('{0}',$,(#2));";
    let run = Sandbox::with(text).run("check --format sarif a.stp");
    assert!(
        run.out.contains("'{{0}}'") && !run.out.contains("'{0}'"),
        "{run:?}"
    );
}

#[test]
#[cfg(unix)]
fn control_characters_are_never_printed() {
    const CONTROLS: &str = "\x1B[2J\x07\x08\x7F\u{9B}\u{202E}";
    let name = format!("a{CONTROLS}.stp");
    let gone = format!("gone{CONTROLS}.stp");
    let text = format!(
        r"/* part21: schema=ap203e1 {CONTROLS} */
        #1=PRODUCT('{CONTROLS}','\X\1B[2J\X2\009B\X0\',$,(#7)); /* {CONTROLS} */
        #2=PRODUCT_RELATED_PRODUCT_CATEGORY('{CONTROLS}\X\1B[2J',$,(#1)); {CONTROLS}"
    );

    let sandbox = Sandbox::new();
    sandbox.write(&name, text);
    sandbox.write("part21.toml", r#""\u001B[2J" = 1"#);

    let mut commands = vec![vec!["fmt", "--check", &gone, &name]];
    for format in ["human", "json", "github", "sarif"] {
        commands.push(vec!["check", &gone, "--format", format, &name]);
    }
    for format in ["tree", "json", "mermaid"] {
        commands.push(vec!["categories", "--format", format, &name]);
    }

    for arguments in commands {
        // With colours off, escape sequences would be taken out on the way.
        let mut command = sandbox.command(BINARY);
        let run = sandbox.finish(command.args(&arguments).env("CLICOLOR_FORCE", "1"));
        assert!(run.out.contains("2J"), "{arguments:?}: {run:?}");

        let printed = run.out + &run.err;
        let has_control = printed.contains(['\x07', '\x08', '\x7F', '\u{9B}', '\u{202E}']);
        assert!(!has_control, "{arguments:?}: {printed:?}");

        for after_escape in printed.split('\x1B').skip(1) {
            let rest = after_escape.trim_start_matches(|next| "[;0123456789".contains(next));
            let is_colour = rest.starts_with('m');
            assert!(is_colour, "{arguments:?}: {printed:?}");
        }
    }
}
