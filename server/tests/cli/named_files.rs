//! `external-file-missing`.

use part21_test_support::shared;

use crate::sandbox::{BINARY, Sandbox, edition_3_file, file};

fn naming(name: &str) -> String {
    file(&format!(
        "#1=DOCUMENT_TYPE('');#2=DOCUMENT_FILE('{name}','',$,#1,'',$);\
         #3=DOCUMENT_REPRESENTATION_TYPE('digital',#2);"
    ))
}

#[test]
fn a_missing_file_is_reported_with_the_path_that_was_tried() {
    let sandbox = Sandbox::new();
    sandbox.write("top/a.stp", naming(r"parts\\pin.STEP"));
    let run = sandbox.check("top/a.stp");
    assert_eq!(run.codes(), ["external-file-missing"]);
    let message = run.each("message")[0].replace('\\', "/");
    assert!(message.contains("not at top/parts/pin.STEP;"), "{message}");

    sandbox.write("top/parts/pin.STEP", "");
    sandbox.run("check top/a.stp").assert_silent();
}

#[test]
fn a_path_of_another_machine_is_also_tried_beside_the_file() {
    let sandbox = Sandbox::with(naming(r"Q:\\work\\pin.stp"));
    assert_eq!(sandbox.check("a.stp").codes(), ["external-file-missing"]);

    sandbox.write("pin.stp", "");
    sandbox.run("check a.stp").assert_silent();
}

#[test]
fn the_name_and_folder_that_are_assigned_to_the_file_count_too() {
    let assigned = "#4=IDENTIFICATION_ROLE('',$);#5=EXTERNAL_SOURCE(IDENTIFIER('parts'));\
        #6=APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT('pin.stp',#4,#5,(#2));#3=";
    let sandbox = Sandbox::with(naming("D-1").replace("#3=", assigned));
    assert_eq!(sandbox.check("a.stp").codes(), ["external-file-missing"]);

    sandbox.write("parts/pin.stp", "");
    sandbox.run("check a.stp").assert_silent();
}

#[test]
fn urls_other_kinds_of_file_and_standard_input_are_not_looked_at() {
    for name in ["https://example.invalid/pin.stp", "pin.CATPart", ""] {
        Sandbox::with(naming(name))
            .run("check a.stp")
            .assert_silent();
    }
    let sandbox = Sandbox::new();
    sandbox.run_on("check -", naming("pin.stp")).assert_silent();
}

#[test]
fn the_reference_section_names_files_by_uri() {
    let references = "REFERENCE;\n#1=<my%20pin.stp#tip>;\n@2=<nut.stp#size>;\n#3=<#own>;\nENDSEC;";
    let text = edition_3_file("")
        .replace("4;1", "4;3")
        .replace("DATA;", &format!("{references}\nDATA;"));
    let sandbox = Sandbox::with(text);
    assert_eq!(sandbox.check("a.stp").each("line"), ["8", "9"]);

    sandbox.write("my pin.stp", "").write("nut.stp", "");
    sandbox.run("check a.stp").assert_silent();
}

#[test]
fn a_real_assembly_lacks_only_the_file_that_is_taken_away() {
    let Some(shared) = shared() else { return };
    let sandbox = Sandbox::new();
    for entry in std::fs::read_dir(shared.path("corpus/assembly")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        if name != "HEAD_BACK.stp" {
            sandbox.write(&name, shared.read(format!("corpus/assembly/{name}")));
        }
    }

    let run = sandbox.finish(
        sandbox
            .command(BINARY)
            .args(["check", "--format=json", "."]),
    );
    let findings = run.codes().into_iter().zip(run.each("path"));
    let missing: Vec<_> = findings
        .filter(|(code, _)| code == "external-file-missing")
        .collect();
    assert!(
        matches!(&missing[..], [(_, path)] if path.ends_with("HEAD.stp")),
        "{missing:?}"
    );
}
