//! Short forms, whose `USE FROM` and `REFERENCE FROM` lead to other files.

use part21_test_support::{file as file_of, shared};

use super::row;
use crate::sandbox::{BINARY, Run, Sandbox, YARD};

const PORT: &str = "SCHEMA port;
USE FROM ship;
END_SCHEMA;
";

const SHIP: &str = "(* It has a remark,\r\nand lines that end in other ways. *)\rSCHEMA ship;
USE FROM yard (crate AS box);
REFERENCE FROM port;
ENTITY hold; boxes : SET OF box; END_ENTITY;
END_SCHEMA;";

/// A file that breaks the rule of `yard`, and the three modules in `s`.
fn harbour() -> Sandbox {
    let sandbox = Sandbox::with(file_of("PORT", "#1=BOX(-1.);\n#2=HOLD((#1));"));
    sandbox
        .write("s/port.exp", PORT)
        .write("s/ship.exp", SHIP)
        .write("s/deep/yard.exp", YARD);
    sandbox
}

fn check(sandbox: &Sandbox) -> Run {
    sandbox.check("--schema-path s a.stp")
}

#[test]
fn modules_are_found_in_folders_and_in_named_files() {
    let sandbox = harbour();
    assert_eq!(check(&sandbox).codes(), ["where-rule"]);

    let paths = "schema-paths = ['s/port.exp', 's/ship.exp', 's/deep']";
    let run = sandbox.write("part21.toml", paths).check("a.stp");
    assert_eq!((run.codes(), run.status), (vec!["where-rule".into()], 0));
    assert_eq!(
        row(&sandbox, "", "port").unwrap(),
        "loaded PORT (s/port.exp)"
    );
}

#[test]
fn a_rule_is_shown_in_the_file_that_declares_it() {
    let sandbox = harbour();
    let ship = SHIP.replace("box; END", "box;\nWHERE full : SIZEOF(boxes) > 1; END");
    sandbox.write("s/ship.exp", ship);

    let findings = check(&sandbox).json();
    let human = sandbox.run("check --schema-path s a.stp").out;
    for (index, path, line) in [(0, "s/deep/yard.exp", 3), (1, "s/ship.exp", 7)] {
        let place = &findings[index]["related"][0];
        assert!(place["path"] == path && place["line"] == line, "{place}");
        assert!(human.contains(&format!("{path}:{line}: ")), "{human}");
    }
}

#[test]
fn a_rule_may_qualify_a_name_with_a_module_that_cannot_see_it() {
    let sandbox = harbour();
    let rule = "SIZEOF(USEDIN(SELF, 'YARD.HOLD.BOXES')) = 1";
    sandbox.write("s/deep/yard.exp", YARD.replace("mass > 0", rule));
    assert_eq!(check(&sandbox).out, "[]\n");

    sandbox.write("a.stp", file_of("PORT", "#1=BOX(1.);"));
    assert_eq!(check(&sandbox).codes(), ["where-rule"]);
}

#[test]
fn a_fault_is_named_with_the_file_and_line_that_it_is_in() {
    for (from, to, words) in [
        (
            "SET OF box",
            "SET OF bag_",
            "s/ship.exp:6: `bag_` is not declared",
        ),
        (
            "crate AS",
            "cart AS",
            "s/ship.exp:4: `cart` is not declared in",
        ),
        ("END_SCHEMA;", "", "s/ship.exp:7: expected"),
        (
            "hold;",
            "hold; '",
            "s/ship.exp:6: this string is never closed",
        ),
        (
            "FROM yard",
            "FROM dock",
            "s/ship.exp:4: SHIP needs the schema DOCK",
        ),
    ] {
        let sandbox = harbour();
        sandbox.write("s/ship.exp", SHIP.replace(from, to));

        let run = check(&sandbox);
        run.assert_failed(words);
        assert!(run.out.contains("its .exp file does not load"), "{run:?}");

        let listed = row(&sandbox, "--schema-path s", "port").unwrap();
        assert!(listed.starts_with(&format!("faulty PORT ({words}")));
    }
}

#[test]
fn only_what_is_needed_has_to_be_sound() {
    let sandbox = harbour();
    let neighbours = "SCHEMA crane; USE FROM nowhere; ENTITY ; END_SCHEMA;\n";
    sandbox
        .write("s/deep/yard.exp", format!("{neighbours}{YARD}"))
        .write("s/tug.exp", "SCHEMA tug; USE FROM port; ENTITY");

    let run = check(&sandbox);
    assert_eq!((run.codes(), &*run.err), (vec!["where-rule".into()], ""));
}

#[test]
fn a_long_form_wins_over_a_short_form_of_the_same_name() {
    let sandbox = harbour();
    let long_form = YARD.replace("yard", "port").replace("heavy", "long");
    sandbox.write("t/port.exp", long_form);
    sandbox.write("a.stp", file_of("PORT", "#1=CRATE(-1.);"));

    let run = sandbox.check("--schema-path s --schema-path t a.stp");
    assert_eq!(run.each("rule"), ["crate.long"]);

    sandbox.run("schema add t/port.exp s/port.exp");
    assert_eq!(sandbox.check("a.stp").each("rule"), ["crate.long"]);
}

#[test]
fn an_earlier_path_overrides_a_module() {
    let sandbox = harbour();
    sandbox.write("own/yard.exp", YARD.replace("heavy", "own"));

    let run = sandbox.check("--schema-path own --schema-path s a.stp");
    assert_eq!(run.each("rule"), ["crate.own"]);

    // It is not passed over when it lacks a module.
    sandbox.write(
        "own/yard.exp",
        YARD.replace("yard;", "yard; USE FROM dock;"),
    );
    sandbox.write(
        "s/deep/yard.exp",
        YARD.replace("yard;", "yard; USE FROM ship;"),
    );
    sandbox
        .check("--schema-path own --schema-path s a.stp")
        .assert_failed("own/yard.exp:1: YARD needs the schema DOCK");
}

#[test]
fn of_two_editions_of_a_module_the_larger_is_taken_if_its_own_modules_are_there() {
    let sandbox = harbour();
    let first = YARD.replace("yard;", "yard; USE FROM ship;");
    let second = first.replace("ship;", "dock; ENTITY gate; END_ENTITY;");
    sandbox
        .write("s/deep/yard.exp", first)
        .write("s/a.exp", second.replace("heavy", "second"));
    assert_eq!(check(&sandbox).each("rule"), ["crate.heavy"]);

    sandbox.write("s/dock.exp", "SCHEMA dock; END_SCHEMA;");
    assert_eq!(check(&sandbox).each("rule"), ["crate.second"]);
}

#[test]
fn modules_can_be_added_in_any_order() {
    let sandbox = harbour();

    let run = sandbox.run("schema add s/port.exp s/ship.exp");
    assert!(run.status == 0 && run.out.starts_with("added PORT (a short form)"));
    assert!(run.err.contains("SHIP needs the schema YARD"), "{run:?}");

    assert_eq!(sandbox.run("schema add s/deep/yard.exp").err, "");
    assert_eq!(sandbox.check("a.stp").codes(), ["where-rule"]);

    sandbox
        .write("bad.exp", PORT.replace("END_SCHEMA", "END"))
        .run("schema add bad.exp")
        .assert_failed("bad.exp:3: ");
}

#[test]
fn a_chain_may_be_long() {
    const LENGTH: usize = 3000;
    let links = (0..LENGTH).map(|at| format!("SCHEMA m{at}; USE FROM m{}; END_SCHEMA;\n", at + 1));

    let sandbox = Sandbox::with(file_of("M0", "#1=CRATE(-1.);"));
    sandbox
        .write("s/links.exp", links.collect::<String>())
        .write("s/end.exp", YARD.replace("yard", &format!("m{LENGTH}")));
    assert_eq!(check(&sandbox).codes(), ["where-rule"]);
}

#[test]
fn the_expressions_of_iso_13584_are_built_in_for_whoever_lacks_them() {
    const NAME: &str = "iso13584_expressions_schema";
    let sandbox = Sandbox::with(file_of("PORT", "#1=INT_LITERAL('one');"));
    sandbox.write("s/port.exp", PORT.replace("ship", NAME));
    assert_eq!(check(&sandbox).codes(), ["attribute-type"]);

    sandbox.write("s/own.exp", YARD.replace("yard", NAME));
    assert_eq!(check(&sandbox).codes(), ["unknown-entity"]);
}

/// Runs a command with the published module library.
fn with_library(sandbox: &Sandbox, arguments: &str) -> Option<Run> {
    let mut command = sandbox.command(BINARY);
    command.args(arguments.split(' ')).arg("--schema-path");
    Some(sandbox.finish(command.arg(shared()?.path("schemas-modular"))))
}

#[test]
fn the_published_library_loads() {
    let Some(listed) = with_library(&Sandbox::new(), "schema list") else {
        return;
    };

    let modules = listed.out.lines().filter(|it| it.contains("/modules/"));
    let (loaded, faulty): (Vec<&str>, Vec<&str>) =
        modules.partition(|row| row.split_whitespace().nth(1) == Some("loaded"));
    assert!(loaded.len() >= 458, "{}", faulty.join("\n"));
    assert_eq!(listed.status, 0);
}

#[test]
fn the_modules_that_use_product_categorization_have_its_checks() {
    const ARM: &str = "#1=PRODUCT_CATEGORY($,'a',$);#2=PRODUCT_CATEGORY_HIERARCHY(#1,#1);";
    const MIM: &str = "#1=PRODUCT_CATEGORY('a',$);#2=PRODUCT_CATEGORY_RELATIONSHIP('',$,#1,#1);";

    for (schema, instances) in [
        ("PRODUCT_CATEGORIZATION_ARM", ARM),
        ("PRODUCT_IDENTIFICATION_ARM", ARM),
        ("PRODUCT_CATEGORIZATION_MIM", MIM),
        ("PRODUCT_IDENTIFICATION_MIM", MIM),
    ] {
        let sandbox = Sandbox::with(file_of(schema, instances));
        let Some(run) = with_library(&sandbox, "check --format json a.stp") else {
            return;
        };
        assert_eq!(run.codes(), ["category-cycle"], "{schema}");
    }
}
