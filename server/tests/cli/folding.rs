//! `check` shows each kind of finding once, and counts them all.

use expect_test::expect;
use part21_test_support::{file as file_of, shared};

use crate::sandbox::{BINARY, Sandbox, YARD, file};

/// Thirty references to nothing, then faults of one code in two attributes.
fn noisy() -> Sandbox {
    let mut data: String = (1..=30)
        .map(|id| format!("#{id}=VECTOR('',#9{id:02},1.);\n"))
        .collect();
    data += "#31=DIRECTION($,(1,2));\n#32=CARTESIAN_POINT($,(0.));\n#33=VECTOR('',$,1.);";
    Sandbox::with(file(&data))
}

fn titles(output: &str) -> Vec<&str> {
    let titles = output.lines().filter_map(|line| line.split_once("]: "));
    titles.map(|(_, message)| message).collect()
}

#[test]
fn repeats_are_folded_into_the_first_of_their_kind() {
    expect![[r#"
        error[undefined-reference]: #901 is not defined
         --> a.stp:8:14
          |
        8 | #1=VECTOR('',#901,1.);
          |              ^^^^
          |
          = note: 29 more like this, next at 9:14, 10:14 and 11:14

        warning[missing-value]: DIRECTION.name is `$`, but needs a value: a LABEL (a STRING)
          --> a.stp:38:15
           |
        38 | #31=DIRECTION($,(1,2));
           |               ^
           |
           = note: 1 more like this, at 39:21

        warning[integer-for-real]: DIRECTION.direction_ratios expects a REAL, which is written with a point: `1.`
          --> a.stp:38:18
           |
        38 | #31=DIRECTION($,(1,2));
           |                  ^
           |
           = note: 1 more like this, at 38:20

        warning[missing-value]: VECTOR.orientation is `$`, but needs a value: a reference to a DIRECTION
          --> a.stp:40:15
           |
        40 | #33=VECTOR('',$,1.);
           |               ^

        30 errors and 5 warnings in 1 file; `--fix` would mend 2. `--verbose` shows each one. `part21 explain CODE` tells more.
    "#]].assert_eq(&noisy().run("check a.stp").out);
}

#[test]
fn verbose_and_the_formats_for_programs_give_each_place() {
    let sandbox = noisy();
    assert_eq!(titles(&sandbox.run("check --verbose a.stp").out).len(), 35);
    assert_eq!(sandbox.check("a.stp").codes().len(), 35);

    let log = sandbox.run("check --format sarif a.stp").json();
    assert_eq!(log["runs"][0]["results"].as_array().unwrap().len(), 35);
    let annotations = sandbox.run("check --format github a.stp").out;
    assert_eq!(annotations.matches(" file=a.stp").count(), 35);
}

#[test]
fn the_limit_changes_no_count_and_lets_no_habit_push_out_another_kind() {
    let errors: String = (2..1502)
        .map(|id| format!("#{id}=VECTOR('',#9{id}000,1.);\n"))
        .collect();
    let rest = "#1=DIRECTION('',(1,0.));\n#2000=DIRECTON('',(1.,0.));";
    let sandbox = Sandbox::with(file(&(errors + rest)));

    let out = sandbox.run("check a.stp").out;
    assert_eq!(titles(&out).len(), 3);
    assert!(out.contains("1499 more like this"), "{out}");
    assert_eq!(titles(&sandbox.run("check -v a.stp").out).len(), 1502);

    let capped = sandbox.run("check --max-findings 1 a.stp").out;
    assert_eq!(titles(&capped)[1], "2 more findings are left out (1 error)");
    assert!(capped.contains("1501 errors and 1 warning in 1 file"));

    assert_eq!(
        sandbox.check("--max-findings 2 a.stp").codes(),
        ["undefined-reference", "unknown-entity", "too-many-findings"]
    );
}

#[test]
fn rules_are_folded_by_name_whatever_their_reasons() {
    let data = "#1=CRATE(-1.);\n#2=CRATE(-2.);\n#3=CRATE(99.);";
    let sandbox = Sandbox::with(file_of("YARD", data));
    sandbox.write("yard.exp", YARD.replace("> 0;", "> 0; light : mass < 9;"));

    let folded = sandbox.run("check --schema-path yard.exp a.stp").out;
    expect![[r##"
        [
            "#1 breaks crate.heavy: mass = -1., needs more than 0",
            "#3 breaks crate.light: mass = 99., needs less than 9",
        ]
    "##]]
    .assert_debug_eq(&titles(&folded));

    let all = sandbox.run("check -v --schema-path yard.exp a.stp").out;
    assert!(all.contains("mass = -2., needs more than 0"), "{all}");
}

#[test]
fn statistics_count_by_code_over_all_files() {
    let sandbox = noisy();
    sandbox.write("b.stp", sandbox.read("a.stp"));

    let table = sandbox.run("check --statistics .");
    assert_eq!(table.status, 1);
    expect![[r#"
        60  undefined-reference
         6  missing-value
         4  integer-for-real (`--fix` would mend 4)

        60 errors and 10 warnings in 2 files; `--fix` would mend 4. `part21 explain CODE` tells more.
    "#]].assert_eq(&table.out);
    expect![[r#"
        [{"code":"undefined-reference","count":30,"fixable":0},{"code":"missing-value","count":3,"fixable":0},{"code":"integer-for-real","count":2,"fixable":2}]
    "#]].assert_eq(&sandbox.check("--statistics a.stp").out);

    sandbox.write("c.stp", file(""));
    sandbox.run("check --statistics c.stp").assert_silent();
    assert_eq!(sandbox.check("--statistics c.stp").out, "[]\n");
    let sarif = sandbox.run("check --statistics --format sarif a.stp");
    sarif.assert_failed("--format human or json");
}

#[test]
fn the_summary_promises_what_fix_then_mends() {
    // The slip in the name has a fix too, but that is a guess.
    let data = "#1=direction('a\\b',(1,2));\n#2=DIRECTON('',(1.,0.));\n#3=DIRECTION('',(1.,0.))";
    let sandbox = Sandbox::with(file(data));
    let before = sandbox.check("a.stp").codes().len();

    let promise = sandbox.run("check a.stp").out;
    let mended = before - sandbox.check("--fix a.stp").codes().len();
    assert_eq!(mended, 5);
    assert!(promise.contains("`--fix` would mend 5."), "{promise}");

    assert!(!sandbox.run("check a.stp").out.contains("--fix"));
    assert!(!sandbox.run_on("check -", file(data)).out.contains("--fix"));
}

#[test]
fn a_solidworks_export_passes() {
    let Some(shared) = shared() else { return };
    let export = shared.read("corpus/files/sparkfun+SparkFun-KiCad-Libraries/DE9-Female.step");

    let run = Sandbox::with(export).run("check a.stp");
    assert_eq!(run.status, 0);
    assert!(run.out.contains("mainstream exporters write this"));
}

#[test]
fn no_real_file_prints_more_than_200_lines() {
    let Some(shared) = shared() else { return };
    let sandbox = Sandbox::new();

    for row in shared.read("corpus/MANIFEST.tsv").lines().skip(1) {
        let (name, _) = row.split_once('\t').unwrap();
        let path = shared.path("corpus").join(name);
        let run = sandbox.finish(sandbox.command(BINARY).arg("check").arg(path));
        assert!(run.status < 2, "{name}: {}", run.err);
        assert!(run.out.lines().count() <= 200, "{name}: {}", run.out);
    }
}
