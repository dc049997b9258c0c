//! `part21 schema fetch`, against mirrors on loopback.

use std::io::{self, Write};
use std::net::TcpListener;
use std::{fs, thread};

use part21_test_support::{file as file_of, shared};

use crate::mirror::{Mirror, response};
use crate::sandbox::{BINARY, Run, Sandbox, YARD};

const KEPT: &str = ".home/data/part21/schemas";

fn run(sandbox: &Sandbox, address: &str, arguments: &str) -> Run {
    let mut command = sandbox.command(BINARY);
    command.env("PART21_SCHEMA_MIRROR", address);
    sandbox.finish(command.args(arguments.split_whitespace()))
}

/// The names of all the files in the data folder, hidden ones too.
fn kept(sandbox: &Sandbox) -> Vec<String> {
    let entries = fs::read_dir(sandbox.path(KEPT)).into_iter().flatten();
    let mut names: Vec<String> = entries
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[test]
fn a_fetched_schema_brings_its_rules() {
    let Some(shared) = shared() else { return };
    let mirror = Mirror::of(shared.clone());
    let sandbox = Sandbox::with(file_of("PDM_SCHEMA", "#1=DIRECTION('',(0.,0.));"));
    let has_rule_finding = || sandbox.check("a.stp").out.contains("\"rule\":");
    assert!(!has_rule_finding());

    let address = format!("{}/", mirror.address);
    let fetched = run(&sandbox, &address, "schema fetch pdm PDM12");
    let said = format!("fetched PDM Schema 1.2 with its rules as {KEPT}/pdm.exp\n");
    assert_eq!((fetched.status, fetched.out, &*fetched.err), (0, said, ""));
    assert_eq!(mirror.requests().len(), 1);

    let published = fs::read(shared.path("schemas/pdm12.exp")).unwrap();
    assert!(sandbox.read(&format!("{KEPT}/pdm.exp")) == published);
    assert!(has_rule_finding());

    // `schema add` of the same file replaces it.
    sandbox.write("p.exp", published).run("schema add p.exp");
    assert_eq!(kept(&sandbox), ["pdm.exp"]);
}

#[test]
fn all_goes_on_after_a_file_that_the_mirror_lacks() {
    let Some(shared) = shared() else { return };
    let mirror = Mirror::of(shared);
    let sandbox = Sandbox::new();

    let fetched = run(&sandbox, &mirror.address, "schema fetch --all");
    fetched.assert_failed("cannot fetch AP238 from 127.0.0.1: the server answered 404 Not Found");
    assert_eq!(fetched.err.lines().count(), 3, "{}", fetched.err);
    assert_eq!(
        kept(&sandbox).join(" ").replace(".exp", ""),
        "ap203e1 ap203e2 ap209 ap214 ap239-arm ap239-mim ap242 ap242e1 ap242e2 ap242e4 ifc2x3 \
         ifc4 ifc4x3 pdm"
    );
}

#[test]
fn a_failure_keeps_nothing_and_spares_the_earlier_copy() {
    let schema = YARD.replace("yard", "pdm_schema");
    let body = schema.as_bytes();

    for (answer, words) in [
        (response("200 OK", body.len(), body), "SHA-256 checksum is"),
        (response("200 OK", 0, b""), "SHA-256 checksum is e3b0c442"),
        (response("200 OK", 9999, body), "the download broke off"),
        (response("200 OK", 1 << 30, body), "the limit of 32 MiB"),
        (response("503 Busy", 0, b""), "503 Service Unavailable"),
        (Vec::new(), "you may be offline"),
    ] {
        let mirror = Mirror::start(move |_| answer.clone());
        let sandbox = Sandbox::new();

        let failed = run(&sandbox, &mirror.address, "schema fetch pdm");
        failed.assert_failed(words);
        failed.assert_failed("; nothing was kept");
        assert!(!sandbox.path(".home").exists());

        let earlier = format!("{KEPT}/pdm.exp");
        sandbox.write(&earlier, "earlier");
        run(&sandbox, &mirror.address, "schema fetch pdm").assert_failed(words);
        assert_eq!(sandbox.text(&earlier), "earlier");
        assert_eq!(kept(&sandbox), ["pdm.exp"]);
    }
}

#[test]
fn a_mirror_that_does_not_answer_is_asked_once() {
    let mirror = Mirror::start(|_| Vec::new());
    let failed = run(
        &Sandbox::new(),
        &mirror.address,
        "schema fetch pdm ap214 ifc4",
    );

    failed.assert_failed("note: not tried: ap214, ifc4\n");
    assert_eq!(mirror.requests().len(), 1);
}

#[test]
fn https_is_spoken_with_tls() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("https://{}", listener.local_addr().unwrap());
    thread::spawn(move || {
        let (mut stream, _) = listener.accept()?;
        stream.write_all(&response("200 OK", 0, b""))?;
        io::copy(&mut stream, &mut io::sink())
    });

    run(&Sandbox::new(), &address, "schema fetch pdm")
        .assert_failed("no secure connection could be made");
}

#[test]
fn the_proxy_of_the_environment_is_used() {
    let [mirror, proxy] = ["404 Not Found", "403 Forbidden"]
        .map(|status| Mirror::start(move |_| response(status, 0, b"")));
    let sandbox = Sandbox::new();

    for (exceptions, words) in [("", "403"), ("127.0.0.1", "404")] {
        let mut command = sandbox.command(BINARY);
        command
            .args(["schema", "fetch", "pdm"])
            .env("PART21_SCHEMA_MIRROR", &mirror.address)
            .env("HTTP_PROXY", &proxy.address)
            .env("NO_PROXY", exceptions);
        sandbox.finish(&mut command).assert_failed(words);
    }
    assert_eq!(mirror.requests().len(), 1);
}

#[test]
fn nothing_is_downloaded_unasked_or_after_a_wrong_name() {
    let mirror = Mirror::start(|_| Vec::new());
    let sandbox = Sandbox::with(file_of("INTEGRATED_CNC_SCHEMA", ""));

    for (arguments, words) in [
        ("schema fetch", "<NAME>"),
        ("schema fetch --all pdm", "cannot be used with"),
        ("schema fetch pdm ap241", "did you mean"),
        ("schema fetch AP203", "did you mean ap203e1 or ap203e2?"),
        ("schema fetch ap239", "did you mean ap239-arm or ap239-mim?"),
        ("schema fetch ships", "can be fetched: ap203e1, "),
        (
            "schema fetch product-categorization-arm",
            "nothing to fetch",
        ),
        ("check --schema ap238 a.stp", "`part21 schema fetch ap238`"),
    ] {
        run(&sandbox, &mirror.address, arguments).assert_failed(words);
    }
    for arguments in ["check a.stp", "schema list"] {
        let said = run(&sandbox, &mirror.address, arguments).out;
        assert!(
            said.contains("`part21 schema fetch ap238` downloads"),
            "{said}"
        );
    }
    assert!(mirror.requests().is_empty());
}

#[test]
fn a_mirror_that_is_no_address_is_refused() {
    let words = "PART21_SCHEMA_MIRROR must be an address";
    let sandbox = Sandbox::new();

    sandbox.run("schema fetch --all").assert_failed(words);
    run(&sandbox, "file:///schemas", "schema fetch pdm").assert_failed(words);
}
