//! `part21 extract`.

use part21_test_support::file;

use crate::sandbox::Sandbox;

/// Two parts in one category. `name` is that of the second.
fn parts(name: &str) -> String {
    let instances = format!(
        "#10=APPLICATION_CONTEXT('mechanical design');
#11=PRODUCT_CONTEXT('',#10,'mechanical');
#20=PRODUCT('P-1','pump',$,(#11));
#21=PRODUCT('P-2','{name}',$,(#11));
#30=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#20,#21));"
    );
    file("PDM_SCHEMA", &instances)
}

fn piston() -> String {
    file(
        "PDM_SCHEMA",
        "#1=APPLICATION_CONTEXT('mechanical design');
#2=PRODUCT_CONTEXT('',#1,'mechanical');
#3=PRODUCT('P-2','piston',$,(#2));
#4=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#3));",
    )
}

fn files_in(sandbox: &Sandbox) -> Vec<String> {
    let entries = std::fs::read_dir(sandbox.path("")).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<String> = names.collect();
    names.sort();
    names
}

#[test]
fn a_product_goes_to_standard_output_by_any_of_its_names() {
    let sandbox = Sandbox::with(parts("piston"));
    for arguments in ["a.stp piston", "a.stp P-2", "a.stp #21 -o -", "- piston"] {
        let run = sandbox.run_on(&format!("extract {arguments}"), parts("piston"));
        assert_eq!((run.status, run.out, &*run.err), (0, piston(), ""));
    }
}

#[test]
fn the_output_file_is_made_or_replaced_and_passes_the_check() {
    let sandbox = Sandbox::with(parts("piston"));
    sandbox
        .run("extract a.stp pump piston -o b.stp")
        .assert_silent();
    sandbox
        .run("extract a.stp piston --output b.stp")
        .assert_silent();

    assert_eq!(sandbox.text("b.stp"), piston());
    assert_eq!(sandbox.run("check --deny warnings b.stp").status, 0);
    assert_eq!(files_in(&sandbox), ["a.stp", "b.stp"]);
}

#[test]
fn a_run_that_fails_leaves_the_output_alone() {
    let sandbox = Sandbox::with(parts("piston"));
    sandbox
        .write("b.stp", "old")
        .write("broken.stp", parts("piston').."));

    let run = sandbox.run("extract a.stp pump pistn #99 -o b.stp");
    run.assert_failed("a.stp: no product has the id or name 'pistn'; did you mean 'piston'?");
    run.assert_failed("a.stp: #99 is not defined");
    sandbox
        .run("extract a.stp -o b.stp")
        .assert_failed("with the quotes");
    sandbox
        .run("extract none.stp pump -o b.stp")
        .assert_failed("cannot read none.stp");
    sandbox
        .run("extract a.stp pump -o no/b.stp")
        .assert_failed("cannot write no/b.stp");

    let run = sandbox.run("extract broken.stp #21 -o b.stp");
    assert!(
        run.status == 1 && run.err.contains("line 11 has a syntax error"),
        "{run:?}"
    );

    assert_eq!(sandbox.text("b.stp"), "old");
    assert_eq!(files_in(&sandbox), ["a.stp", "b.stp", "broken.stp"]);
}

#[test]
#[cfg(target_os = "linux")]
fn the_input_is_never_overwritten_under_any_name() {
    let sandbox = Sandbox::with(parts("piston"));
    sandbox
        .shell("ln -s a.stp soft.stp && ln a.stp hard.stp")
        .assert_silent();

    for arguments in [
        "a.stp pump -o ./a.stp",
        "a.stp pump -o soft.stp",
        "- pump -o a.stp <a.stp",
    ] {
        let run = sandbox.shell(&format!("\"$PART21\" extract {arguments}"));
        run.assert_failed("is the file to extract from");
    }
    sandbox
        .run("extract a.stp piston -o hard.stp")
        .assert_silent();

    assert_eq!(sandbox.text("hard.stp"), piston());
    assert_eq!(sandbox.text("a.stp"), parts("piston"));
}

#[test]
#[cfg(target_os = "linux")]
fn the_output_has_the_usual_permissions_and_may_be_a_link_or_a_pipe() {
    let script = r#"
        umask 027
        echo old >old.stp; chmod 604 old.stp; ln -s old.stp link.stp
        "$PART21" extract a.stp piston -o new.stp
        "$PART21" extract a.stp piston -o link.stp
        "$PART21" extract a.stp piston -o /dev/stdout | cmp - old.stp
        stat -c '%a %F' new.stp old.stp link.stp
    "#;

    let run = Sandbox::with(parts("piston")).shell(script);
    assert_eq!(
        run.out, "640 regular file\n604 regular file\n777 symbolic link\n",
        "{run:?}"
    );
}

#[test]
fn text_in_a_code_page_keeps_its_bytes() {
    // The second byte of the first character in Shift-JIS is a backslash.
    for name in [&b"\x95\x5C\x8E\xA6\x94\xC2"[..], b"Geh\xE4use"] {
        let with_name = |text: String| {
            let (before, after) = text.split_once("piston").unwrap();
            [before.as_bytes(), name, after.as_bytes()].concat()
        };

        let run = Sandbox::with(with_name(parts("piston"))).run("extract a.stp P-2");
        assert_eq!(run.bytes, with_name(piston()));
    }
}

#[test]
#[cfg(unix)]
fn a_compressed_file_gives_a_plain_one() {
    let script = r#"gzip <a.stp >a.stpz && "$PART21" extract a.stpz piston"#;
    assert_eq!(Sandbox::with(parts("piston")).shell(script).out, piston());
}

#[test]
fn plain_text_is_not_written_under_the_name_of_a_compressed_file() {
    let sandbox = Sandbox::with(parts("piston"));
    for (name, extension) in [
        ("b.stpZ", "stp"),
        ("b.ifczip", "ifc"),
        ("b.step.gz", "step"),
    ] {
        let run = sandbox.run(&format!("extract a.stp piston -o {name}"));
        run.assert_failed(&format!("choose a name that ends in .{extension}"));
    }
    assert_eq!(files_in(&sandbox), ["a.stp"]);
}

#[test]
fn anonymizing_takes_the_whole_file_if_nothing_is_named() {
    let sandbox = Sandbox::with(parts("piston"));
    for (arguments, products) in [("", 2), ("piston", 1)] {
        let run = sandbox.run(&format!("extract a.stp --anonymize {arguments}"));

        assert_eq!(run.out.matches("=PRODUCT('product-").count(), products);
        assert!(
            !run.out.contains("piston") && run.out.contains("'part'"),
            "{run:?}"
        );
    }
}

#[test]
fn an_anonymized_file_names_no_file_that_is_then_missed() {
    let instances = "#1=DOCUMENT_FILE('b.stp','',$,#2,'',$);
#2=DOCUMENT_TYPE('geometry');
#3=DOCUMENT_REPRESENTATION_TYPE('digital',#1);";
    let sandbox = Sandbox::with(file("PDM_SCHEMA", instances));
    assert_eq!(sandbox.check("a.stp").codes(), ["external-file-missing"]);

    sandbox
        .run("extract a.stp --anonymize -o c.stp")
        .assert_silent();
    assert!(sandbox.check("c.stp").codes().is_empty());
}
