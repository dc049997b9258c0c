//! Input past a limit, or very long, under a cap on memory and processor time.

use std::fs::File;

use crate::sandbox::{CLEAN, Run, Sandbox, YARD, file, file_of};

const MANY: usize = 100_000;

/// A process that passes a cap or overflows its stack dies of a signal, which fails the test.
fn capped(sandbox: &Sandbox, arguments: &str) -> Run {
    // Each thread and each arena reserves address space, which counts against the cap.
    sandbox.shell(&format!(
        r#"ulimit -v 1000000; ulimit -t 30; RAYON_NUM_THREADS=2 MALLOC_ARENA_MAX=2 exec "$PART21" {arguments}"#
    ))
}

fn check(sandbox: &Sandbox) -> Run {
    capped(sandbox, "check --format json --schema-path . a.stp")
}

#[test]
fn a_file_of_3_gb_is_not_read() {
    let sandbox = Sandbox::with(file(CLEAN));
    File::options()
        .write(true)
        .open(sandbox.path("a.stp"))
        .unwrap()
        .set_len(3 << 30)
        .unwrap();
    assert_eq!(check(&sandbox).codes(), ["limit-exceeded"]);
    for command in ["check --fix", "fmt", "categories"] {
        let run = capped(&sandbox, &format!("{command} a.stp"));
        assert!(
            run.status == 1 && (run.out + &run.err).contains("2 GB"),
            "{command}"
        );
    }
}

#[test]
fn a_huge_schema_is_not_read() {
    let sandbox = Sandbox::with(file(CLEAN));
    File::create(sandbox.path("huge.exp"))
        .unwrap()
        .set_len((256 << 20) + 1)
        .unwrap();
    check(&sandbox).assert_failed("huge.exp: limit-exceeded");
}

#[test]
fn a_file_larger_than_memory_is_refused() {
    let sandbox = Sandbox::new();
    let grow = |start: &str| {
        let path = sandbox.write("a.stp", start).path("a.stp");
        File::options()
            .write(true)
            .open(path)
            .unwrap()
            .set_len(1_900_000_000)
            .unwrap();
    };
    grow(&file(CLEAN));
    check(&sandbox).assert_failed("out of memory");
    grow("PK\x03\x04");
    assert_eq!(check(&sandbox).codes(), ["not-part21"]);
}

#[test]
fn parentheses_nest_128_deep() {
    let nested = |opening: &str, depth: usize| {
        let instance = format!(
            "#1=A({}1{});\n#2=A(#9);",
            opening.repeat(depth - 1),
            ")".repeat(depth - 1)
        );
        Sandbox::with(file_of("OTHER", &instance))
    };
    assert_eq!(
        check(&nested("(", 128)).codes(),
        ["unknown-schema", "undefined-reference"]
    );
    for sandbox in [nested("(", 129), nested("(", 10 * MANY), nested("T(", MANY)] {
        assert_eq!(
            check(&sandbox).codes(),
            ["unknown-schema", "limit-exceeded", "undefined-reference"]
        );
        capped(&sandbox, "fmt --renumber a.stp").assert_silent();
        assert_eq!(capped(&sandbox, "check --fix a.stp").status, 1);
    }
}

#[test]
fn what_is_opened_without_end_is_survived() {
    for opening in ["(", "#1=&SCOPE ", "#1=A(", "'", "/*", "{", "<"] {
        let sandbox = Sandbox::with(file(&format!("#1=A({}", opening.repeat(MANY))));
        assert_eq!(capped(&sandbox, "check a.stp").status, 1, "{opening}");
    }
}

#[test]
fn an_id_has_64_bits() {
    let with_id = |digits: &str| {
        check(&Sandbox::with(file(
            &CLEAN.replace("#1", &format!("#{digits}")),
        )))
    };
    assert_eq!(with_id("18446744073709551615").out, "[]\n");
    assert_eq!(with_id("18446744073709551616").codes(), ["limit-exceeded"]);
    assert_eq!(with_id(&"9".repeat(10 * MANY)).codes(), ["limit-exceeded"]);
}

#[test]
fn nesting_in_express_is_limited() {
    let nested =
        |open: &str, core: &str, close: &str| open.repeat(MANY) + core + &close.repeat(MANY);
    let function = |body: String| format!("FUNCTION f : REAL; {body} END_FUNCTION; END_SCHEMA;");
    for schema in [
        YARD.replace("mass > 0", &nested("(", "TRUE", ")")),
        YARD.replace("mass > 0", &nested("[", "1", "]")),
        YARD.replace("mass > 0", &nested("ABS(", "1", ")")),
        YARD.replace("REAL", &nested("LIST OF ", "REAL", "")),
        YARD.replace(
            "crate;",
            &format!("crate SUPERTYPE OF {};", nested("(", "crate", ")")),
        ),
        YARD.replace(
            "END_SCHEMA;",
            &function(nested("IF TRUE THEN ", "RETURN (1);", " END_IF;")),
        ),
    ] {
        let sandbox = Sandbox::with(file_of("YARD", "#1=CRATE(1.);"));
        check(sandbox.write("yard.exp", schema)).assert_failed("limit-exceeded");
    }
}

#[test]
fn a_long_chain_of_references_is_followed() {
    let schema = "SCHEMA chain; ENTITY link; next : OPTIONAL link; END_ENTITY;
        ENTITY hook; first : link; WHERE ends : depth(first) > 0; END_ENTITY;
        FUNCTION depth(l : link) : INTEGER; IF EXISTS(l.next) THEN RETURN (depth(l.next) + 1); END_IF; RETURN (1);
        END_FUNCTION; END_SCHEMA;";
    let links: String = (2..=MANY)
        .map(|id| format!("#{id}=LINK(#{});\n", id + 1))
        .collect();
    let sandbox = Sandbox::with(file_of(
        "CHAIN",
        &format!("#1=HOOK(#2);\n{links}#{}=LINK($);", MANY + 1),
    ));
    let run = check(sandbox.write("chain.exp", schema));
    assert_eq!(
        (run.status, run.codes()),
        (0, vec!["rule-skipped".to_owned()])
    );
    capped(&sandbox, "fmt --check --renumber a.stp").assert_silent();
}

#[test]
fn a_long_chain_of_categories_is_followed() {
    let pair = |id| {
        format!(
            "#{id}=PRODUCT_CATEGORY('c{id}',$);#{}=PRODUCT_CATEGORY_RELATIONSHIP('',$,#{id},#{});\n",
            id + 1,
            id + 2
        )
    };
    let chain: String = (1..MANY).step_by(2).map(pair).collect();
    let ring = chain.replace(&format!(",#{});", MANY + 1), ",#1);");
    let sandbox = Sandbox::with(file_of("PDM_SCHEMA", &ring));
    assert!(
        check(&sandbox)
            .codes()
            .contains(&"category-cycle".to_owned())
    );
    for format in ["tree", "mermaid"] {
        assert_eq!(
            capped(&sandbox, &format!("categories --format {format} a.stp")).status,
            0
        );
    }
}
