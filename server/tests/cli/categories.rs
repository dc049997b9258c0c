//! `categories`.

use std::collections::HashSet;

use expect_test::expect;
use part21_test_support::file as file_of;

use crate::sandbox::{CLEAN, Sandbox, file};

const PARTS: &str = "#1=PRODUCT('P-1','pin',$,(#9));
#2=PRODUCT('P-2','loose washer',$,(#9));
#3=PRODUCT_CATEGORY('part',$);
#4=PRODUCT_RELATED_PRODUCT_CATEGORY('detail',$,(#1));
#5=PRODUCT_CATEGORY_RELATIONSHIP('',$,#3,#4);";

fn printed(instances: &str, format: &str) -> String {
    let sandbox = Sandbox::with(file_of("PDM_SCHEMA", instances));
    let run = sandbox.run(&format!("categories a.stp --format {format}"));

    assert_eq!((run.status, &*run.err), (0, ""));
    run.out
}

#[test]
fn tree() {
    expect![[r#"
        part (#3)
        └── detail (#4)
            └── #1 pin [P-1]
        (no category)
        └── #2 loose washer [P-2]
    "#]]
    .assert_eq(&printed(PARTS, "tree"));
    assert_eq!(printed("", "tree"), "no categories and no products\n");
}

#[test]
fn json() {
    expect![[r#"
        {"categories":[{"children":[4],"instance":3,"line":10,"name":"part","parents":[],"products":[]},{"children":[],"instance":4,"line":11,"name":"detail","parents":[3],"products":[{"id":"P-1","instance":1,"line":8,"name":"pin"}]}],"profile":"pdm","schema":"PDM_SCHEMA","uncategorized":[{"id":"P-2","instance":2,"line":9,"name":"loose washer"}]}
    "#]].assert_eq(&printed(PARTS, "json"));
}

#[test]
fn mermaid() {
    expect![[r#"
        flowchart TD
          c3["part"]
          c4["detail"]
          p1(["pin"])
          p2(["loose washer"])
          c3 --> c4
          c4 -.-> p1
    "#]]
    .assert_eq(&printed(PARTS, "mermaid"));
}

#[test]
fn a_cycle_ends() {
    let cycle = format!("{PARTS}#6=PRODUCT_CATEGORY_RELATIONSHIP('',$,#4,#3);");

    expect![[r#"
        part (#3)
        └── detail (#4)
            ├── part (#3)
            │   └── … 1 more, shown above or nested too deep
            └── #1 pin [P-1]
        (no category)
        └── #2 loose washer [P-2]
    "#]]
    .assert_eq(&printed(&cycle, "tree"));
}

#[test]
fn names_stay_text_in_mermaid() {
    let names = [
        r#"a"] --> b["<i>&#35;"#,
        r"`x`\X\0A%%{init}",
        "_a_ *b*",
        "1. M8-1.25_x",
        "",
        "Größe",
    ];
    let instances = names
        .iter()
        .zip(1..)
        .map(|(name, id)| format!("#{id}=PRODUCT_CATEGORY('{name}',$);"));

    expect![[r##"
        flowchart TD
          c1["a#34;#93; #45;#45;#62; b#91;#34;#60;i#62;#38;#35;35#59;"]
          c2["#96;x#96; #37;#37;#123;init#125;"]
          c3["#95;a#95; #42;b#42;"]
          c4["1#46; M8-1.25_x"]
          c5[" "]
          c6["Größe"]
    "##]]
    .assert_eq(&printed(&instances.collect::<String>(), "mermaid"));
}

#[test]
fn a_fragment_on_standard_input_takes_the_schema_flag() {
    let run = Sandbox::new().run_on("categories --schema pdm -", PARTS);
    assert_eq!(run.out, printed(PARTS, "tree"));
}

#[test]
fn what_cannot_be_read_is_named() {
    let sandbox = Sandbox::with(file(CLEAN));
    sandbox
        .run("categories gone.stp")
        .assert_failed("cannot read gone.stp");
    sandbox
        .run("categories a.stp --schema nope")
        .assert_failed("unknown schema");

    sandbox.write("b.stp", "<?xml version='1.0'?>");
    let run = sandbox.run("categories b.stp");
    assert!(
        run.status == 1 && run.out.is_empty() && run.err.contains("XML"),
        "{run:?}"
    );
}

fn folder() -> Sandbox {
    let sandbox = Sandbox::new();
    let spare = PARTS
        .replace("'detail'", "'spare part'")
        .replace("'pin'", "'=pin, long'");
    sandbox.write("parts/a.stp", file_of("PDM_SCHEMA", PARTS));
    sandbox.write("parts/sub/b.stp", file_of("PDM_SCHEMA", &spare));
    sandbox
}

#[test]
fn csv_of_a_folder_tells_which_file_has_a_spare_part() {
    let run = folder().run("categories parts --format csv");
    assert_eq!((run.status, &*run.err), (0, ""));
    expect![[r#"
        path,category,id,name
        parts/a.stp,detail,P-1,pin
        parts/a.stp,part,P-1,pin
        parts/a.stp,,P-2,loose washer
        parts/sub/b.stp,spare part,P-1,"'=pin, long"
        parts/sub/b.stp,part,P-1,"'=pin, long"
        parts/sub/b.stp,,P-2,loose washer
    "#]]
    .assert_eq(&run.out);
}

#[test]
fn several_files_are_told_apart_in_every_format() {
    let sandbox = folder();
    expect![[r#"
        parts/a.stp:
        part (#3)
        └── detail (#4)
            └── #1 pin [P-1]
        (no category)
        └── #2 loose washer [P-2]

        parts/sub/b.stp:
        part (#3)
        └── spare part (#4)
            └── #1 =pin, long [P-1]
        (no category)
        └── #2 loose washer [P-2]
    "#]]
    .assert_eq(&sandbox.run("categories parts").out);

    let both = sandbox.run("categories parts --format json");
    assert_eq!(both.each("path"), ["parts/a.stp", "parts/sub/b.stp"]);
    assert!(
        sandbox
            .run("categories parts/sub --format json")
            .json()
            .is_array()
    );

    let chart = sandbox.run("categories parts --format mermaid").out;
    let boxes: HashSet<&str> = chart
        .lines()
        .filter_map(|it| Some(it.split_once('[')?.0))
        .collect();
    assert_eq!((chart.matches("flowchart").count(), boxes.len()), (1, 10));
}

#[test]
fn one_bad_file_among_several_is_named_and_the_rest_are_printed() {
    let sandbox = folder();
    sandbox.write("parts/0.stp", "<?xml version='1.0'?>");

    let run = sandbox.run("categories parts --format json");
    assert!(run.status == 1 && run.err.contains("0.stp"), "{run:?}");
    assert_eq!(run.each("path").len(), 2);
}

#[test]
fn instances_of_one_name_and_a_repeated_relationship_are_shown_once() {
    let more = "#6=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#2));
#7=PRODUCT_CATEGORY_RELATIONSHIP('',$,#3,#4);";
    expect![[r#"
        part (#3 and 1 more)
        ├── detail (#4)
        │   └── #1 pin [P-1]
        └── #2 loose washer [P-2]
    "#]]
    .assert_eq(&printed(&format!("{PARTS}{more}"), "tree"));
}

#[test]
fn a_plcs_part_has_its_assigned_number_name_and_class() {
    let sandbox = Sandbox::with(include_str!(
        "../../../tests/cases/categories/plcs-part.stp"
    ));
    let printed = ["tree", "csv", "json"]
        .map(|it| sandbox.run(&format!("categories a.stp --format {it}")).out);
    expect![[r#"
        part (#2)
        └── class Oil_filter (#15) urn:plcs:rdl:std
            └── #1 Oil filter, long [OF-100]
        path,category,id,name
        a.stp,part,OF-100,"Oil filter, long"
        a.stp,Oil_filter,OF-100,"Oil filter, long"
        {"categories":[{"children":[],"instance":2,"line":9,"name":"part","parents":[],"products":[{"classes":[{"instance":15,"library":"urn:plcs:rdl:std","name":"Oil_filter"}],"id":"OF-100","identifiers":[{"class":"Part_type_code","instance":4,"owner":"Example","text":"OF-100"},{"class":"Name","instance":17,"owner":null,"text":"Oil filter, long"}],"instance":1,"line":8,"name":"Oil filter, long"}]}],"profile":"ap239-arm","schema":"AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF","uncategorized":[]}
    "#]].assert_eq(&printed.concat());

    let structure = sandbox.run("tree a.stp --format json").json();
    assert_eq!(structure["nodes"][0]["classes"][0]["name"], "Oil_filter");
}
