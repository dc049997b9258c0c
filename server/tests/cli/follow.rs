//! `part21 tree --follow`.

use std::collections::BTreeSet;

use expect_test::expect;
use part21_test_support::shared;

use crate::compressed::{gzip, zip};
use crate::sandbox::{BINARY, Sandbox, edition_3_file, file};

/// A product whose definition is `#{n}3`.
fn product(n: usize, name: &str) -> String {
    format!(
        "#{n}1=PRODUCT('{name}','{name}',$,());#{n}2=PRODUCT_DEFINITION_FORMATION('',$,#{n}1);\
         #{n}3=PRODUCT_DEFINITION('',$,#{n}2,$);\n"
    )
}

fn usage(id: usize, child: usize) -> String {
    format!("#{id}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('{id}','',$,#13,#{child},$);\n")
}

/// A file of one product, whose parts each have a name, a file and a quantity.
fn assembly(name: &str, parts: &[(&str, &str, usize)]) -> String {
    let mut text = product(1, name);
    for (&(part, path, quantity), n) in parts.iter().zip(2..) {
        text += &product(n, part);
        text += &format!(
            "#{n}4=DOCUMENT_FILE('{path}','',$,$,'',$);\
             #{n}5=APPLIED_DOCUMENT_REFERENCE(#{n}4,'',(#{n}3));\n"
        );
        text.extend((0..quantity).map(|piece| usage(n * 100 + piece, n * 10 + 3)));
    }
    file(&text)
}

/// The drawing below the heading.
fn drawn(sandbox: &Sandbox) -> String {
    let run = sandbox.run("tree --follow a.stp");
    assert_eq!(run.status, 0, "{run:?}");
    let (_, tree) = run.out.split_once("\n\n").unwrap();
    format!("{}{tree}", run.err).replace('\\', "/")
}

fn cart() -> Sandbox {
    let parts = [("axle", "sub/axle.stp", 2), ("bolt", "bolt.stp", 1)];
    let sandbox = Sandbox::with(assembly("cart", &parts));
    let parts = [("wheel", "wheel.stpZ", 2), ("BOLT", "../bolt.stp", 3)];
    sandbox
        .write("sub/axle.stp", assembly("axle", &parts))
        .write("sub/wheel.stpZ", gzip(assembly("wheel", &[])))
        .write("bolt.stp", assembly("bolt", &[]));
    sandbox
}

#[test]
fn a_part_that_two_files_use_is_one_product() {
    let sandbox = cart();
    expect![[r#"
        cart #11
        ├── 2 × axle #11 in sub/axle.stp
        │   ├── 2 × wheel #11 in sub/wheel.stpZ
        │   └── 3 × bolt #11 in bolt.stp
        └── bolt #11 in bolt.stp
    "#]]
    .assert_eq(&drawn(&sandbox));

    expect![[r#"
        id,name,quantity,categories
        cart,cart,1,
        axle,axle,2,
        bolt,bolt,7,
        wheel,wheel,4,
    "#]]
    .assert_eq(&sandbox.run("tree --follow --format csv a.stp").out);

    let mermaid = sandbox.run("tree --follow --format mermaid a.stp").out;
    assert!(mermaid.contains("f1n13 -->|\"3\"| f2n13"), "{mermaid}");
}

#[test]
fn json_says_which_file_each_id_is_in() {
    let json = cart().run("tree --follow --format json a.stp").json();
    assert_eq!(json["files"][2], "bolt.stp");
    assert_eq!(json["roots"].to_string(), r#"[{"file":0,"instance":13}]"#);

    let bolts = &json["nodes"][1]["components"][1];
    assert_eq!(
        (&bolts["file"], &bolts["usages_file"]),
        (&2.into(), &1.into())
    );
    assert_eq!(bolts["usages"].to_string(), "[300,301,302]");
}

#[test]
fn without_the_flag_no_other_file_is_read() {
    let run = cart().run("tree --format json a.stp");
    assert!(
        !run.out.contains("wheel") && !run.out.contains("file"),
        "{run:?}"
    );
}

#[test]
fn a_cycle_of_files_ends() {
    let sandbox = Sandbox::with(assembly("a", &[("b", "b.stp", 1)]));
    sandbox
        .write(
            "b.stp",
            assembly("b", &[("c", "c.stp", 1), ("d", "b.stp", 1)]),
        )
        .write("c.stp", assembly("c", &[("a", "./a.stp", 1)]));
    expect![[r#"
        a #11
        └── b #11 in b.stp
            ├── c #11 in c.stp
            │   └── a #11, which contains its own parent
            └── d #31 in b.stp
    "#]]
    .assert_eq(&drawn(&sandbox));
}

#[test]
fn a_file_that_is_not_followed_is_named_with_the_reason() {
    let parts = [
        ("pin", "pin.stp", 1),
        ("nut", "https://example.invalid/nut.stp", 1),
        ("cap", "file://example.invalid/cap.stp", 1),
        ("lid", "lid.CATPart", 1),
    ];
    let sandbox = Sandbox::with(assembly("a", &parts));
    sandbox.write("nut.stp", assembly("nut", &[]));
    expect![[r#"
        warning: a.stp names 'pin.stp', but there is no file at pin.stp
        warning: a.stp names 'https://example.invalid/nut.stp', which is no local file
        warning: a.stp names 'file://example.invalid/cap.stp', which is no local file
        a #11
        ├── pin #21, whose file 'pin.stp' is not read
        ├── nut #31, whose file 'https://example.invalid/nut.stp' is not read
        ├── cap #41, whose file 'file://example.invalid/cap.stp' is not read
        └── lid #51
    "#]]
    .assert_eq(&drawn(&sandbox));

    sandbox.write("pin.stp", "<html>");
    let run = sandbox.run("tree --follow a.stp");
    assert!(
        run.status == 1 && run.err.contains("pin.stp: this is not"),
        "{run:?}"
    );
    assert!(run.out.contains("lid #51"), "{run:?}");

    let run = sandbox.run_on("tree --follow -", file(""));
    run.assert_failed("standard input");
}

#[test]
fn a_file_with_another_product_is_what_the_part_is_made_of() {
    let parts = [("left", "arm.stp", 1), ("right", "arm.stp", 2)];
    let sandbox = Sandbox::with(assembly("a", &parts));
    sandbox.write("arm.stp", assembly("arm", &[]));
    expect![[r#"
        a #11
        ├── left #21
        │   └── arm #11 in arm.stp
        └── 2 × right #31
            └── arm #11 in arm.stp
    "#]]
    .assert_eq(&drawn(&sandbox));
}

#[test]
fn components_that_both_files_give_count_once() {
    let own_pin = product(3, "pin") + &usage(900, 33).replace("#13", "#23");
    let text = assembly("a", &[("b", "b.stp", 1)]).replace("#24=", &format!("{own_pin}#24="));
    let sandbox = Sandbox::with(text);
    sandbox.write("b.stp", assembly("b", &[("pin", "", 1)]));
    expect![[r#"
        a #11
        └── b #11 in b.stp
            └── pin #31
    "#]]
    .assert_eq(&drawn(&sandbox));
}

#[test]
fn a_part_may_reach_its_file_by_a_managed_document_or_by_its_shape() {
    let reference = "#25=APPLIED_DOCUMENT_REFERENCE(#24,'',(#23));";
    let managed = "#30=DOCUMENT('','',$,$);#25=APPLIED_DOCUMENT_REFERENCE(#30,'',(#23));\
        #31=PRODUCT('D','D',$,());#32=PRODUCT_DEFINITION_FORMATION('',$,#31);\
        #33=PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS('',$,#32,$,(#24));\
        #34=DOCUMENT_PRODUCT_EQUIVALENCE('equivalence',$,#30,#32);";
    let by_shape = "#30=SHAPE_REPRESENTATION('',(),$);#31=PRODUCT_DEFINITION_SHAPE('',$,#23);\
        #32=SHAPE_DEFINITION_REPRESENTATION(#31,#30);\
        #33=PROPERTY_DEFINITION('external definition',$,#24);\
        #34=PROPERTY_DEFINITION_REPRESENTATION(#33,#30);";

    for way in [managed, by_shape] {
        let sandbox = Sandbox::with(assembly("a", &[("b", "b.stp", 1)]).replace(reference, way));
        sandbox.write("b.stp", assembly("b", &[]));
        let tree = drawn(&sandbox);
        assert!(tree.starts_with("a #11\n└── b #11 in b.stp\n"), "{tree}");
    }
}

/// A product with parts that the REFERENCE section names, by anchor and by number.
fn referring_file() -> String {
    let references = "REFERENCE;#7=<parts/b.p21#top>;#8=<parts/b.p21#23>;#9=<gone.p21#x>;ENDSEC;";
    let usages = [usage(1, 7), usage(2, 7), usage(3, 8), usage(4, 9)].concat();
    edition_3_file(&(product(1, "a") + &usages)).replace("DATA;", &format!("{references}DATA;"))
}

fn anchored_file() -> String {
    assembly("b", &[("pin", "", 1)]).replace("DATA;", "ANCHOR;<top>=#13;ENDSEC;DATA;")
}

#[test]
fn the_reference_section_is_followed_to_the_anchor() {
    let sandbox = Sandbox::with(referring_file());
    sandbox.write("parts/b.p21", anchored_file());
    expect![[r#"
        warning: a.stp names 'gone.p21', but there is no file at gone.p21
        a #11
        ├── 2 × b #11 in parts/b.p21
        │   └── pin #21 in parts/b.p21
        ├── pin #21 in parts/b.p21
        └── gone.p21#x #9, whose file 'gone.p21' is not read
    "#]]
    .assert_eq(&drawn(&sandbox));
}

#[test]
fn the_other_files_of_a_zip_archive_are_found_in_it() {
    let members = [
        ("ISO-10303.p21", &*referring_file()),
        ("parts/b.p21", &*anchored_file()),
    ];
    let sandbox = Sandbox::with(zip(&members));
    assert!(drawn(&sandbox).contains("2 × b #11 in a.stp/parts/b.p21"));

    let findings = sandbox.check("a.stp").out;
    assert!(
        findings.contains("gone.p21") && !findings.contains("b.p21"),
        "{findings}"
    );
}

#[test]
fn a_real_assembly_reaches_all_of_its_files() {
    let Some(shared) = shared() else { return };
    let folder = shared.path("corpus/assembly");
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(BINARY);
    command.current_dir(&folder);
    let run = sandbox.finish(command.args(["tree", "--follow", "--format=json", "s1-c5-214.stp"]));
    assert_eq!((run.status, run.err.as_str()), (0, ""));

    let json = run.json();
    let reached = json["files"].as_array().unwrap().iter();
    let reached: BTreeSet<&str> = reached.map(|it| it.as_str().unwrap()).collect();
    let on_disk = std::fs::read_dir(folder).unwrap();
    let on_disk = Vec::from_iter(on_disk.map(|it| it.unwrap().file_name().into_string().unwrap()));
    assert_eq!(reached, on_disk.iter().map(String::as_str).collect());

    assert_eq!(json["roots"].as_array().unwrap().len(), 1);
    assert_eq!(json["nodes"].as_array().unwrap().len(), 13);
}
