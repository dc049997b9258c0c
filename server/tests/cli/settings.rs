//! `part21.toml`.

use part21_test_support::file as file_of;

use crate::encodings::utf16;
use crate::sandbox::{CLEAN, FAULTY, SLOPPY, Sandbox, YARD, file};

#[test]
fn the_nearest_file_above_applies_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("part21.toml", "[severity]\ninteger-for-real = 'error'");
    sandbox
        .write("lax/part21.toml", "[severity]\ninteger-for-real = 'off'")
        .write("plain/part21.toml", "");
    for name in ["deep/er/a.stp", "lax/a.stp", "plain/a.stp"] {
        sandbox.write(name, file(SLOPPY));
    }

    let run = sandbox.check("deep lax plain");
    assert_eq!(
        [run.each("path"), run.each("severity")],
        [["deep/er/a.stp", "plain/a.stp"], ["error", "warning"]]
    );
    assert_eq!(run.status, 1);
}

#[test]
#[cfg(unix)]
fn it_is_found_above_the_working_folder() {
    let sandbox = Sandbox::new();
    sandbox
        .write("part21.toml", "severity.undefined-reference = 'off'")
        .write("a/b/a.stp", file(FAULTY));
    sandbox
        .shell(r#"cd a/b && "$PART21" check a.stp"#)
        .assert_silent();
}

#[test]
fn its_schema_serves_only_files_that_name_none() {
    let sandbox = Sandbox::with(file(CLEAN));
    sandbox
        .write("part21.toml", "schema = 'ifc4'")
        .write("b.stp", file_of("", CLEAN));
    sandbox.write("c.stp", format!("/* part21: schema=ap214 */{CLEAN}"));

    let run = sandbox.check(".");
    assert_eq!(
        [run.each("path"), run.codes()],
        [["./b.stp"], ["unknown-entity"]]
    );
    sandbox.run("check --schema ap214 b.stp").assert_silent();
}

#[test]
fn unknown_keys_are_reported_once_and_the_rest_applies() {
    let sandbox = Sandbox::with(file(FAULTY));
    let settings = "schema_paths = []
        [severity]
        undefined-reference = 'off'
        enum-valeu = 'off'
        [categories.agreed.x]
        parnt = 'a'";
    sandbox.write("part21.toml", settings);
    sandbox.write("d/b.stp", file(FAULTY));

    let run = sandbox.run("check .");
    assert_eq!((run.status, &*run.out), (0, ""));
    expect_test::expect![[r#"
        warning: part21.toml: unknown key `categories.agreed.x.parnt`; did you mean parent?
        warning: part21.toml: unknown key `schema_paths`; did you mean schema-paths?
        warning: part21.toml: unknown key `severity.enum-valeu`, which is no diagnostic code; did you mean enum-value?
    "#]]
    .assert_eq(&run.err);
}

#[test]
fn broken_settings_stop_the_run() {
    let sandbox = Sandbox::with(file(CLEAN));
    for (settings, words) in [
        ("\nschema = ", "part21.toml:2: "),
        ("schema-paths = 'a'", "part21.toml:1: invalid type"),
        (
            "[severity]\n\nencoding = 'loud'",
            "part21.toml:3: unknown variant `loud`, expected one of `error`",
        ),
        (
            "[severity]\nencoding = false",
            r#"part21.toml:2: invalid type: boolean `false`, expected "error""#,
        ),
        ("schema = 'nope'", "unknown schema `nope`"),
        (
            "schema-paths = ['gone']",
            "cannot read the schema path gone",
        ),
    ] {
        let run = sandbox.write("part21.toml", settings).check("a.stp");
        run.assert_failed(words);
        assert_eq!(run.out, "");
    }
}

#[test]
fn it_may_be_saved_by_notepad() {
    let sandbox = Sandbox::with(file(FAULTY));
    let settings = "\u{FEFF}[severity]\r\nundefined-reference = 'off'\r\n";

    for bytes in [settings.as_bytes(), &utf16(settings, u16::to_le_bytes)] {
        sandbox
            .write("part21.toml", bytes)
            .run("check a.stp")
            .assert_silent();
    }
}

#[test]
fn schema_paths_start_at_it_or_at_home() {
    let sandbox = Sandbox::new();
    sandbox.write("p/data/a.stp", file_of("YARD", "#1=CRATE(-1.);"));
    for (path, schema) in [
        ("schemas", "p/schemas/more/YARD.EXP"),
        ("../y.exp", "y.exp"),
        ("~/s", ".home/s/y.exp"),
    ] {
        sandbox
            .write("p/part21.toml", format!("schema-paths = ['{path}']"))
            .write(schema, YARD);
        assert_eq!(sandbox.check("p/data/a.stp").each("rule"), ["crate.heavy"]);
    }
}

#[test]
fn a_rule_has_a_level_by_its_name_its_entity_or_its_code() {
    let sandbox = Sandbox::with(file_of("YARD", "#1=CRATE(-1.);"));
    sandbox.write("yard.exp", YARD);
    for levels in [
        "'crate.heavy' = 'hint'\ncrate = 'off'",
        "crate.heavy = 'hint'",
        "CRATE = 'hint'\nwhere-rule = 'off'",
        "where-rule = 'hint'",
    ] {
        sandbox.write(
            "part21.toml",
            format!("schema-paths = ['.']\n[severity]\n{levels}"),
        );
        assert_eq!(
            sandbox.check("a.stp").each("severity"),
            ["hint"],
            "{levels}"
        );
    }
}

#[test]
fn categories_take_recommendations_and_agreed_names() {
    let instances = "/* part21: schema=ap242 */
        /* part21: allow(undefined-reference) */ #1=PRODUCT('','',$,(#9));
        #2=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#1));
        #3=PRODUCT_RELATED_PRODUCT_CATEGORY('oil filter',$,(#1));
        #4=PRODUCT_CATEGORY_RELATIONSHIP('',$,#2,#3);";
    let sandbox = Sandbox::with(instances);
    sandbox.run("check a.stp").assert_silent();

    let pdm = "[categories]\nrecommendations = 'pdm'\n";
    assert_eq!(
        sandbox.write("part21.toml", pdm).check("a.stp").codes(),
        ["category-custom-name"]
    );

    let agreed = "[categories.agreed.'oil filter']\nparent = 'part'\ndescription = 'A cartridge.'";
    sandbox
        .write("part21.toml", format!("{pdm}{agreed}"))
        .run("check a.stp")
        .assert_silent();
}

#[test]
fn findings_about_the_bytes_have_levels_too() {
    let sandbox = Sandbox::with(format!("\u{FEFF}{}", file(CLEAN)));
    sandbox
        .write("b.stp", "PK\x03\x04")
        .write("c.stp", "SELECT 1");
    sandbox
        .write(
            "part21.toml",
            "[severity]\nencoding = 'off'\nnot-part21 = 'off'",
        )
        .run("check .")
        .assert_silent();
}
