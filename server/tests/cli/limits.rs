//! Input past a limit, or very long, under a cap on memory and processor time.

use std::fs::File;

use flate2::{Compress, Compression, FlushCompress};
use part21_test_support::file as file_of;

use crate::compressed::gzip;
use crate::sandbox::{CLEAN, Run, Sandbox, YARD, file};

const MANY: usize = 100_000;

/// A process that passes a cap or overflows its stack dies of a signal, which fails the test.
fn capped(sandbox: &Sandbox, arguments: &str) -> Run {
    // Each thread and each arena reserves address space, which counts against the cap.
    sandbox.shell(&format!(
        r#"ulimit -v 1000000; ulimit -t 30
        RAYON_NUM_THREADS=2 MALLOC_ARENA_MAX=2 exec "$PART21" {arguments}"#
    ))
}

/// Writes a file that goes on with zeros up to `size` bytes, which take no room on disk.
fn write_sparse(sandbox: &Sandbox, name: &str, start: &str, size: u64) {
    let path = sandbox.write(name, start).path(name);
    let file = File::options().write(true).open(path).unwrap();
    file.set_len(size).unwrap();
}

fn check(sandbox: &Sandbox) -> Run {
    capped(sandbox, "check --format json --schema-path . a.stp")
}

#[test]
fn a_file_of_3_gb_is_not_read() {
    let sandbox = Sandbox::new();
    write_sparse(&sandbox, "a.stp", &file(CLEAN), 3 << 30);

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
    write_sparse(&sandbox, "huge.exp", "", (256 << 20) + 1);

    check(&sandbox).assert_failed("huge.exp: limit-exceeded");
}

#[test]
fn a_file_larger_than_memory_is_refused() {
    const SIZE: u64 = 1_900_000_000;
    let sandbox = Sandbox::new();

    write_sparse(&sandbox, "a.stp", &file(CLEAN), SIZE);
    check(&sandbox).assert_failed("out of memory");

    write_sparse(&sandbox, "a.stp", "%PDF-", SIZE);
    assert_eq!(check(&sandbox).codes(), ["not-part21"]);
}

/// A gzip stream of so many megabytes of zeros. Its checksum is wrong, which shows only at its end.
fn gzip_of_zeros(megabytes: usize) -> Vec<u8> {
    let mut encoder = Compress::new(Compression::best(), false);
    let mut block = Vec::with_capacity(1 << 16);
    let zeros = vec![0; 1_000_000];
    encoder
        .compress_vec(&zeros, &mut block, FlushCompress::Full)
        .unwrap();
    assert_eq!(encoder.total_in(), 1_000_000);

    let (header, last_block) = (b"\x1F\x8B\x08\0\0\0\0\0\0\x03", b"\x03\0");
    [&header[..], &block.repeat(megabytes), last_block, &[0; 8]].concat()
}

#[test]
fn an_archive_of_10_gb_is_not_unpacked_into_memory() {
    let sandbox = Sandbox::with(gzip_of_zeros(10_000));
    let run = check(&sandbox);
    assert_eq!(run.codes(), ["limit-exceeded"]);
    assert!(run.out.contains("when it is unpacked"), "{run:?}");
}

#[test]
fn a_large_archive_within_the_limit_is_read_whole() {
    let megabyte = gzip(" ".repeat(1 << 20));
    let sandbox = Sandbox::with([megabyte.repeat(130), gzip("end")].concat());
    let run = capped(&sandbox, "unpack a.stp > text");
    assert_eq!(run.status, 0);
    let text = sandbox.read("text");
    assert_eq!(
        (text.len(), text.ends_with(b" end")),
        ((130 << 20) + 3, true)
    );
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
        FUNCTION depth(l : link) : INTEGER;
            IF EXISTS(l.next) THEN RETURN (depth(l.next) + 1); END_IF;
            RETURN (1);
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
    let mut ring = String::new();
    for id in (1..MANY).step_by(2) {
        let link = id + 1;
        let next = if link == MANY { 1 } else { link + 1 };
        ring += &format!("#{id}=PRODUCT_CATEGORY('c{id}',$);");
        ring += &format!("#{link}=PRODUCT_CATEGORY_RELATIONSHIP('',$,#{id},#{next});\n");
    }
    let sandbox = Sandbox::with(file_of("PDM_SCHEMA", &ring));

    let codes = check(&sandbox).codes();
    assert!(codes.contains(&"category-cycle".to_owned()));

    for format in ["tree", "mermaid"] {
        let run = capped(&sandbox, &format!("categories --format {format} a.stp"));
        assert_eq!(run.status, 0);
    }
}
