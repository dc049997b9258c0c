//! Editions that share a name: those of AP242, and those of AP210.

use part21_test_support::file as file_of;

use super::row;
use crate::sandbox::Sandbox;

const AP242: &str = "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF";
const AP210: &str = "AP210_ELECTRONIC_ASSEMBLY_INTERCONNECT_AND_PACKAGING_DESIGN_MIM_LF";
const KEPT: &str = ".home/data/part21/schemas";

/// Only edition 4 has this entity.
const NEW: &str = "#1=EXPERIENCE_TYPE('e1','welding',$);";
/// It breaks the rule of each schema that [`express`] makes.
const ROLE: &str = "#1=ORGANIZATION_ROLE('');";

/// A schema of so many entities, which is all that tells editions apart, with the rule `label`.
fn express(name: &str, entity_count: usize, label: &str) -> String {
    let mut text = format!(
        "SCHEMA {name};
         ENTITY organization_role; name : STRING; WHERE {label} : name <> ''; END_ENTITY;\n"
    );
    for number in 1..entity_count {
        text += &format!("ENTITY e{number}; END_ENTITY;\n");
    }
    text + "END_SCHEMA;\n"
}

/// Something like an edition of AP242, whose rule is `e1` to `e5`.
fn edition(number: usize) -> String {
    let entity_count = [1726, 2122, 2140, 2407, 2600][number - 1];
    express(AP242, entity_count, &format!("e{number}"))
}

fn with_editions(numbers: &[usize]) -> Sandbox {
    let sandbox = Sandbox::new();
    for &number in numbers {
        let added = sandbox
            .write("x.exp", edition(number))
            .run("schema add x.exp");
        assert_eq!(added.status, 0, "{added:?}");
    }
    sandbox
}

/// Writes `a.stp` with this version in its object identifier, or without one if that is empty.
fn write(sandbox: &Sandbox, version: &str, instances: &str) {
    let name = match version {
        "" => AP242.to_owned(),
        _ => format!("{AP242} {{ 1 0 10303 442 {version} 1 4 }}"),
    };
    sandbox.write("a.stp", file_of(&name, instances));
}

/// Whose rule is broken in the files of editions 1 to 4, and in one that names none.
fn rules(sandbox: &Sandbox) -> [String; 5] {
    ["1", "3", "4", "7", ""].map(|version| {
        write(sandbox, version, ROLE);
        let rules = sandbox.check("a.stp").each("rule").concat();
        rules.replace("organization_role.", "")
    })
}

#[test]
fn the_object_identifier_tells_the_edition() {
    let sandbox = Sandbox::new();

    for (version, edition) in [
        ("1", 1),
        ("2", 2),
        ("3", 2),
        ("4", 3),
        ("5", 4),
        ("07", 4),
        ("", 4),
    ] {
        write(&sandbox, version, "#1=CRATE();");
        let message = format!("CRATE is not an entity of AP242 edition {edition}");
        assert_eq!(sandbox.check("a.stp").each("message"), [message]);
    }
}

#[test]
fn the_name_ap242_still_means_edition_3() {
    let sandbox = Sandbox::new();
    write(&sandbox, "7", NEW);

    sandbox.run("check a.stp").assert_silent();
    sandbox.run("check --schema ap242e4 a.stp").assert_silent();
    for name in ["ap242", "ap242e3"] {
        let run = sandbox.check(&format!("--schema {name} a.stp"));
        assert_eq!(run.codes(), ["unknown-entity"]);
    }
}

#[test]
fn an_entity_that_edition_4_dropped_is_no_error() {
    let sandbox = Sandbox::new();
    write(&sandbox, "", "#1=RIGHT_TO_USAGE_ASSOCIATION('a',$,$,$);");

    let run = sandbox.check("a.stp");
    assert_eq!(run.each("severity"), ["warning"]);
    assert!(run.out.contains("edition 4, but of"), "{}", run.out);
}

#[test]
fn a_newer_edition_is_approximate_until_it_is_supplied() {
    for version in ["8", "99999999999999999999999"] {
        let sandbox = Sandbox::new();
        write(&sandbox, version, NEW);

        let run = sandbox.check("a.stp");
        assert_eq!(run.codes(), ["approximate-schema"]);
        assert!(run.out.contains("against AP242 edition 4"), "{}", run.out);
    }

    let sandbox = with_editions(&[4, 5]);
    assert_eq!(rules(&sandbox), ["", "", "", "e4", "e5"]);
    write(&sandbox, "8", ROLE);
    assert_eq!(
        sandbox.check("a.stp").each("rule"),
        ["organization_role.e5"]
    );
}

#[test]
fn editions_are_kept_side_by_side() {
    let sandbox = with_editions(&[1, 2, 3, 4]);

    assert_eq!(rules(&sandbox), ["e1", "e2", "e3", "e4", "e4"]);
    for name in ["ap242e1", "ap242e2", "ap242", "ap242e4"] {
        let expected = format!("loaded {AP242} ({KEPT}/{name}.exp)");
        assert_eq!(row(&sandbox, "", name).unwrap(), expected);
    }
}

#[test]
fn an_edition_never_serves_a_later_one_and_edition_4_no_other() {
    assert_eq!(rules(&with_editions(&[1])), ["e1", "", "", "", "e1"]);
    assert_eq!(rules(&with_editions(&[2, 3])), ["e2", "e2", "e3", "", "e3"]);
    assert_eq!(rules(&with_editions(&[4])), ["", "", "", "e4", "e4"]);
}

#[test]
fn a_later_edition_gives_way_where_the_file_does_not_fit_it() {
    let sandbox = with_editions(&[3]);
    write(&sandbox, "1", "#1=DIRECTION('',(1.,0.));");

    sandbox.run("check a.stp").assert_silent();
    let listed = row(&sandbox, "", "ap242e1").unwrap();
    assert!(listed.ends_with("which is AP242 edition 3)"), "{listed}");
}

#[test]
fn what_release_0_1_0_kept_as_ap242_goes_on_serving() {
    let stored = format!("{KEPT}/ap242.exp");
    let sandbox = Sandbox::new();

    sandbox.write(&stored, edition(3));
    assert_eq!(rules(&sandbox), ["e3", "e3", "e3", "", "e3"]);
    sandbox.write(&stored, express(AP242, 5, "own"));
    assert_eq!(rules(&sandbox), ["own", "own", "own", "", "own"]);

    // It kept edition 4 under that name too. Adding edition 3 does not lose it.
    sandbox.write(&stored, edition(4));
    assert_eq!(rules(&sandbox), ["e4"; 5]);
    sandbox.write("x.exp", edition(3)).run("schema add x.exp");
    assert_eq!(rules(&sandbox), ["e3", "e3", "e3", "e4", "e4"]);
}

#[test]
fn a_schema_of_ones_own_with_that_name_serves_every_edition() {
    let sandbox = Sandbox::new();
    sandbox.write("x.exp", express(AP242, 5, "own"));
    sandbox.run("schema add x.exp");

    assert_eq!(rules(&sandbox), ["own"; 5]);
}

#[test]
fn a_projects_own_schema_wins_over_a_kept_one_that_is_more_like_the_published() {
    let sandbox = with_editions(&[3]);
    sandbox
        .write("part21.toml", "schema-paths = ['own']")
        .write("own/a.exp", express(AP242, 5, "own"));
    assert_eq!(rules(&sandbox), ["own"; 5]);

    sandbox
        .write("own/b.exp", express("PDM_SCHEMA", 5, "own"))
        .write("x.exp", express("PDM_SCHEMA", 210, "kept"))
        .write("a.stp", file_of("PDM_SCHEMA", ROLE))
        .run("schema add x.exp");
    assert_eq!(
        sandbox.check("a.stp").each("rule"),
        ["organization_role.own"]
    );
}

#[test]
fn a_file_of_ap210_gets_the_fetched_edition_that_it_fits() {
    let sandbox = Sandbox::with(file_of(AP210, ROLE));
    let run = sandbox.check("a.stp");
    assert_eq!(run.codes(), ["unknown-schema"]);
    assert!(run.out.contains("`part21 schema fetch ap210e3`"));

    let older = express(AP210, 2, "e2").replace("ENTITY e1;", "ENTITY dropped;");
    sandbox.write(&format!("{KEPT}/ap210e2.exp"), older);
    sandbox.write(&format!("{KEPT}/ap210e3.exp"), express(AP210, 3, "e3"));

    let rule = |flags: &str| sandbox.check(&format!("{flags} a.stp")).each("rule");
    assert_eq!(rule(""), ["organization_role.e3"]);
    assert_eq!(rule("--schema ap210e2"), ["organization_role.e2"]);

    sandbox.write("a.stp", file_of(AP210, &format!("{ROLE}#2=DROPPED();")));
    assert_eq!(rule(""), ["organization_role.e2"]);

    sandbox.write("a.stp", file_of(AP210.trim_end_matches("_LF"), ""));
    assert_eq!(sandbox.check("a.stp").codes(), ["approximate-schema"]);
}
